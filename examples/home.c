// A gateway's main loop: it watches a simulated home, learns its routine, raises alerts, takes a carer's feedback and
// survives a restart. It uses no heap. This is no medical or emergency device.
//
//     cargo build --release -p fortalice-ffi
//     cc -Iinclude examples/home.c target/release/libfortalice.a -lm -o home && ./home

#include <fortalice.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define TRY(call) require(call, #call)

enum { HOUR = 60, DAY = 24 * HOUR, TRAINING_DAYS = 10, LAST_DAY = 16 };
enum { BED, SHOWER, FRIDGE, FRONT_DOOR, SENSORS };
enum { SLOT_BYTES = 20 * 1024, UNIT = 8 };

static const struct {
    const char *name;
    uint32_t role;
    const char *room;
} HOME[SENSORS] = {
    {"bed", FORTALICE_SENSOR_ROLE_BED, "bedroom"},
    {"shower", FORTALICE_SENSOR_ROLE_USE, "bathroom"},
    {"fridge", FORTALICE_SENSOR_ROLE_USE, "kitchen"},
    {"front door", FORTALICE_SENSOR_ROLE_EXIT, "hall"},
};

static uint8_t monitor_buffer[64 * 1024];
static uint8_t store_buffer[FORTALICE_STORE_BYTES(UNIT)];
static fortalice_monitor *monitor;
static fortalice_store *store;

static void require(fortalice_status status, const char *call) {
    if (status != FORTALICE_STATUS_OK) {
        fprintf(stderr, "%s: %s\n", call, fortalice_status_text(status));
        exit(1);
    }
}

// Stands in for the sensors. From day 11 on she lets the cat out at five. On day 16 she falls in the shower.
static int is_on(int sensor, int minute) {
    int day = minute / DAY, time = minute % DAY, late = day * 7 % 40;
    if (day == 16 && time >= 8 * HOUR + 5) return 0;
    int is_up_for_cat = day >= 11 && time >= 5 * HOUR && time < 5 * HOUR + 3;
    switch (sensor) {
    case BED:
        return (time < 7 * HOUR + late || time >= 22 * HOUR + 30) && !is_up_for_cat;
    case SHOWER:
        return time >= 8 * HOUR && time < 8 * HOUR + 6 + day * 5 % 11;
    case FRIDGE:
        return time > 8 * HOUR + 20 && time < 22 * HOUR && (time < 10 * HOUR || time > 13 * HOUR) && time % 40 == late;
    default:
        return time == 10 * HOUR + late || time == 13 * HOUR - late || (is_up_for_cat && time == 5 * HOUR + 1);
    }
}

// Stands in for two sectors of flash.
static uint8_t cells[2][SLOT_BYTES];

static int32_t flash_read(void *context, uint32_t slot, uint32_t offset, void *bytes, size_t size) {
    (void)context;
    memcpy(bytes, &cells[slot][offset], size);
    return 0;
}

static int32_t flash_erase(void *context, uint32_t slot) {
    (void)context;
    memset(cells[slot], 0xff, SLOT_BYTES);
    return 0;
}

static int32_t flash_program(void *context, uint32_t slot, uint32_t offset, const void *bytes, size_t size) {
    (void)context;
    memcpy(&cells[slot][offset], bytes, size);
    return 0;
}

static void boot(int minute) {
    const fortalice_flash flash = {sizeof flash, SLOT_BYTES, UNIT, 0, NULL, flash_read, flash_erase, flash_program};
    TRY(fortalice_store_init(store_buffer, sizeof store_buffer, &flash, &store));
    TRY(fortalice_monitor_init(monitor_buffer, sizeof monitor_buffer, NULL, &monitor));
    for (int sensor = 0; sensor < SENSORS; sensor++) {
        uint32_t id;
        TRY(fortalice_monitor_sensor(monitor, HOME[sensor].name, &id));
        TRY(fortalice_monitor_assign(monitor, id, HOME[sensor].role, HOME[sensor].room));
    }
    fortalice_status restored = fortalice_monitor_restore(monitor, store);
    if (restored != FORTALICE_STATUS_EMPTY) TRY(restored);
    for (int sensor = 0; sensor < SENSORS; sensor++) {
        uint32_t reading = is_on(sensor, minute) ? FORTALICE_READING_FOUND_ON : FORTALICE_READING_FOUND_OFF;
        TRY(fortalice_monitor_event(monitor, sensor, reading, minute * 60));
    }
}

static void tell_carer(const fortalice_update *update, const char *reason) {
    static const char *const SEVERITIES[] = {"notice", "check", "urgent"};
    unsigned minute = update->alert.time / 60;
    printf("Day %u, %02u:%02u, %s, situation %u: %s\n", minute / DAY, minute % DAY / HOUR, minute % HOUR,
           SEVERITIES[update->severity], (unsigned)update->situation, reason);
    // Stands in for the carer, who knows about the cat.
    if (update->alert.kind == FORTALICE_ALERT_KIND_UNUSUAL_TIME && !update->ended) {
        printf("The carer marks that as normal.\n");
        TRY(fortalice_monitor_mark(monitor, &update->alert.episode, FORTALICE_MARK_NORMAL));
    }
}

int main(void) {
    boot(0);
    for (int minute = 1; minute < LAST_DAY * DAY + 14 * HOUR; minute++) {
        uint32_t now = minute * 60;
        for (int sensor = 0; sensor < SENSORS; sensor++) {
            int on = is_on(sensor, minute);
            if (on != is_on(sensor, minute - 1))
                TRY(fortalice_monitor_event(monitor, sensor, on ? FORTALICE_READING_ON : FORTALICE_READING_OFF, now));
        }
        TRY(fortalice_monitor_tick(monitor, now));

        fortalice_update update;
        char reason[160];
        while (fortalice_monitor_next_update(monitor, &update, reason, sizeof reason) == FORTALICE_STATUS_OK)
            tell_carer(&update, reason);

        if (minute == TRAINING_DAYS * DAY) TRY(fortalice_monitor_relearn(monitor));
        fortalice_status learned = fortalice_monitor_learn_step(monitor);
        if (learned != FORTALICE_STATUS_EMPTY) TRY(learned);
        if (minute % (6 * HOUR) == 0) TRY(fortalice_monitor_save(monitor, store));

        if (minute == LAST_DAY * DAY + 12 * HOUR) {
            printf("The power fails for half an hour.\n");
            minute += 30;
            boot(minute);
        }
    }
    fortalice_overview overview;
    TRY(fortalice_monitor_overview(monitor, &overview));
    if (overview.standing == FORTALICE_STANDING_ABNORMAL && overview.place == FORTALICE_PLACE_ROOM)
        printf("Still no sign of life in the %s.\n", HOME[overview.place_sensor].room);
    return 0;
}
