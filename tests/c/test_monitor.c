// Misuse of the monitor gives error codes, and loses nothing.

#include <string.h>

#include "flash.h"
#include "heap.h"

enum { MEMORY = 64 * 1024, TEXT = 160 };

static flash_chip chip = {.unit = 8};

static void options_are_checked(void) {
    fortalice_monitor_options options;
    fortalice_monitor *monitor;
    size_t needed, saved;
    GIVES(STRUCT_SIZE, fortalice_monitor_options_init(&options, sizeof options - 4));
    OK(fortalice_monitor_options_init(&options, sizeof options));
    OK(fortalice_monitor_size(&options, &needed, &saved));
    CHECK(options.sensors == 32 && needed <= MEMORY);
    GIVES(BUFFER_TOO_SMALL, fortalice_monitor_init(BUFFER(needed - 1), &options, &monitor));
    OK(fortalice_monitor_init(BUFFER_AT(1, needed), &options, &monitor));
    options.sensors = 251;
    GIVES(OUT_OF_RANGE, fortalice_monitor_init(BUFFER(MEMORY), &options, &monitor));
}

static void the_home_is_checked(void) {
    fortalice_monitor *monitor;
    fortalice_limits limits;
    fortalice_update update;
    fortalice_overview overview;
    uint32_t stove, smoke;
    const void *model;
    size_t size;
    char *text = fresh(TEXT);
    OK(fortalice_monitor_init(BUFFER(MEMORY), NULL, &monitor));
    OK(fortalice_monitor_sensor(monitor, "stove", &stove));
    OK(fortalice_monitor_sensor(monitor, "smoke", &smoke));
    GIVES(OUT_OF_RANGE, fortalice_monitor_assign(monitor, stove, 99, "kitchen"));
    GIVES(NULL_POINTER, fortalice_monitor_assign(monitor, stove, FORTALICE_SENSOR_ROLE_APPLIANCE, NULL));
    GIVES(UNKNOWN_ID, fortalice_monitor_set_threshold(monitor, smoke + 1, 50));
    GIVES(OUT_OF_RANGE, fortalice_monitor_rename(monitor, stove, "smoke"));
    OK(fortalice_monitor_rename(monitor, stove, "hob"));
    OK(fortalice_monitor_assign(monitor, stove, FORTALICE_SENSOR_ROLE_APPLIANCE, "kitchen"));
    OK(fortalice_monitor_assign(monitor, smoke, FORTALICE_SENSOR_ROLE_HAZARD, ""));
    OK(fortalice_monitor_set_threshold(monitor, stove, 50));
    OK(fortalice_limits_init(&limits, sizeof limits));
    limits.appliance_seconds = 0;
    GIVES(OUT_OF_RANGE, fortalice_monitor_set_limits(monitor, &limits));
    limits.appliance_seconds = 600;
    OK(fortalice_monitor_set_limits(monitor, &limits));

    for (uint32_t minute = 0; minute <= 15; minute++)
        OK(fortalice_monitor_measurement(monitor, stove, minute < 5 ? 2.0f : 900.0f, minute * 60));
    GIVES(BUFFER_TOO_SMALL, fortalice_monitor_next_update(monitor, &update, BUFFER(10)));
    OK(fortalice_monitor_next_update(monitor, &update, text, TEXT));
    CHECK(update.severity == FORTALICE_SEVERITY_URGENT && update.situation == 1 && !update.ended);
    CHECK(strcmp(text, "hob in the kitchen on for 10 min; the limit is 10 min") == 0);
    OK(fortalice_monitor_situation(monitor, 0, &update, NULL, 0));
    GIVES(EMPTY, fortalice_monitor_situation(monitor, 1, &update, NULL, 0));
    OK(fortalice_monitor_overview(monitor, &overview));
    CHECK(overview.standing == FORTALICE_STANDING_ABNORMAL && overview.last_sensor == stove);
    CHECK(overview.blind_spots >> FORTALICE_BLIND_SPOT_NO_ROUTINE & 1);
    CHECK(!(overview.blind_spots >> FORTALICE_BLIND_SPOT_CLOCK & 1));
    GIVES(EMPTY, fortalice_monitor_model(monitor, FORTALICE_NONE, FORTALICE_EPISODE_KIND_HEALTH, &model, &size));
    OK(fortalice_monitor_learn_within(monitor, 100000));
    GIVES(EMPTY, fortalice_monitor_learn_within(monitor, 100000));
    OK(fortalice_monitor_model(monitor, FORTALICE_NONE, FORTALICE_EPISODE_KIND_HEALTH, &model, &size));
}

int main(void) {
    const fortalice_flash flash = driver_of(&chip);
    fortalice_monitor *monitor;
    fortalice_store *store;
    fortalice_alert alert;
    uint32_t shower, standing, days;
    char *text = fresh(TEXT);
    options_are_checked();
    the_home_is_checked();
    OK(fortalice_store_init(BUFFER(FORTALICE_STORE_BYTES(8)), &flash, &store));
    OK(fortalice_monitor_init(BUFFER(MEMORY), NULL, &monitor));
    OK(fortalice_monitor_sensor(monitor, "shower", &shower));
    GIVES(UNKNOWN_ID, fortalice_monitor_event(monitor, shower + 1, FORTALICE_READING_ON, 0));
    GIVES(OUT_OF_RANGE, fortalice_monitor_event(monitor, shower, 99, 0));
    GIVES(TOO_FEW_DAYS, fortalice_monitor_relearn(monitor));
    GIVES(EMPTY, fortalice_monitor_restore(monitor, store));
    GIVES(EMPTY, fortalice_monitor_next_alert(monitor, &alert, text, TEXT));
    GIVES(BAD_HANDLE, fortalice_monitor_tick((fortalice_monitor *)store, 0));
    GIVES(NULL_POINTER, fortalice_monitor_mark(monitor, NULL, FORTALICE_MARK_NORMAL));

    // A shower of ten minutes every two hours for four days, and then one that stays on.
    for (uint32_t minute = 0; minute <= 4 * 1440 + 60; minute++) {
        int on = minute % 120 < 10 || minute > 4 * 1440;
        OK(fortalice_monitor_event(monitor, shower, on ? FORTALICE_READING_ON : FORTALICE_READING_OFF, minute * 60));
        if (minute == 4 * 1440) OK(fortalice_monitor_relearn(monitor));
        fortalice_monitor_learn_step(monitor);
    }
    OK(fortalice_monitor_days(monitor, &days));
    OK(fortalice_monitor_standing(monitor, FORTALICE_NONE, &standing));
    CHECK(days == 4 && standing == FORTALICE_STANDING_ABNORMAL);
    GIVES(BUFFER_TOO_SMALL, fortalice_monitor_next_alert(monitor, &alert, BUFFER(10)));
    OK(fortalice_monitor_next_alert(monitor, &alert, text, TEXT));
    CHECK(alert.kind == FORTALICE_ALERT_KIND_TOO_LONG && alert.episode.seconds > alert.usual_to && text[0] == 's');
    OK(fortalice_monitor_event(monitor, shower, FORTALICE_READING_DEAD, (4 * 1440 + 61) * 60));
    OK(fortalice_monitor_standing(monitor, shower, &standing));
    CHECK(standing == FORTALICE_STANDING_UNKNOWN);
    fortalice_episode *partly_set = fresh(sizeof *partly_set);
    partly_set->kind = alert.episode.kind;
    partly_set->sensor = alert.episode.sensor;
    partly_set->start = alert.episode.start;
    OK(fortalice_monitor_mark(monitor, partly_set, FORTALICE_MARK_ABNORMAL));
    alert.episode.start++;
    GIVES(UNKNOWN_ID, fortalice_monitor_mark(monitor, &alert.episode, FORTALICE_MARK_NORMAL));

    fortalice_monitor *restored;
    OK(fortalice_monitor_save(monitor, store));
    OK(fortalice_monitor_init(BUFFER(MEMORY), NULL, &restored));
    OK(fortalice_monitor_restore(restored, store));
    OK(fortalice_monitor_days(restored, &days));
    CHECK(days == 4);
    OK(fortalice_close(monitor));
    GIVES(BAD_HANDLE, fortalice_monitor_tick(monitor, 0));
    free_buffers();
    return 0;
}
