// Firmware that monitors 32 sensors with roles and rooms in 64 KiB. It learns within a budget, takes a mark, restarts
// in the middle of a fall, and makes every call that a gateway needs.

#include "board.h"
#include "flash.h"

enum { HOUR = 60, DAY = 24 * HOUR, FAULT_DAY = 20, FALL = (FAULT_DAY + 1) * DAY + 12 * HOUR, BUDGET = 1000 };
enum { BED, DOOR, STOVE, SMOKE, PILLS, FIRST_OF_ROOMS, SENSORS = 32, ROOMS = 6 };
enum { RISING = 7 * HOUR, BEDTIME = 23 * HOUR, LUNCH = 13 * HOUR, TURN = 7 };

static const char *const ROOM_NAMES[ROOMS] = {"kitchen", "lounge", "bathroom", "study", "dining room", "hall"};
static const uint32_t EXPECTED[] = {FORTALICE_ALERT_KIND_HAZARD, FORTALICE_ALERT_KIND_TOO_LONG,
                                    FORTALICE_ALERT_KIND_SILENCE};

static uint8_t memory[64 * 1024], store_buffer[FORTALICE_STORE_BYTES(8)];
static flash_chip chip = {.unit = 8};
static fortalice_monitor *monitor;
static fortalice_store *store;
static uint32_t longest_step, longest_tick, alerts;

// She goes from room to room all day. On one day there is smoke and the stove stays on, and on the next she falls.
static int is_on(uint32_t sensor, uint32_t minute) {
    uint32_t day = minute / DAY, time = minute % DAY, turn = time / TURN + day * 5;
    if (minute >= FALL) return 0;
    if (time < RISING || time >= BEDTIME) return sensor == BED;
    switch (sensor) {
    case DOOR:
        return time == 10 * HOUR + day % 9;
    case STOVE:
        return time >= LUNCH && time < LUNCH + (day == FAULT_DAY ? 90 : 15 + day % 7);
    case SMOKE:
        return day == FAULT_DAY && time == 9 * HOUR;
    default:
        return sensor == FIRST_OF_ROOMS + turn % (SENSORS - FIRST_OF_ROOMS) && time % TURN < 2 + day % 3;
    }
}

static void boot(void) {
    static const uint32_t ROLES[FIRST_OF_ROOMS] = {FORTALICE_SENSOR_ROLE_BED, FORTALICE_SENSOR_ROLE_EXIT,
                                                   FORTALICE_SENSOR_ROLE_APPLIANCE, FORTALICE_SENSOR_ROLE_HAZARD,
                                                   FORTALICE_SENSOR_ROLE_USE};
    static const char *const PLACES[FIRST_OF_ROOMS] = {"bedroom", "hall", "kitchen", "hall", "kitchen"};
    const fortalice_flash flash = driver_of(&chip);
    fortalice_limits limits;
    OK(fortalice_store_init(store_buffer, sizeof store_buffer, &flash, &store));
    OK(fortalice_monitor_init(memory, sizeof memory, NULL, &monitor));
    OK(fortalice_limits_init(&limits, sizeof limits));
    OK(fortalice_monitor_set_limits(monitor, &limits));
    for (uint32_t sensor = 0, id; sensor < SENSORS; sensor++) {
        const char name[] = {'s', (char)('0' + sensor / 10), (char)('0' + sensor % 10), 0};
        uint32_t role = sensor < FIRST_OF_ROOMS + ROOMS ? FORTALICE_SENSOR_ROLE_MOTION : FORTALICE_SENSOR_ROLE_USE;
        OK(fortalice_monitor_sensor(monitor, name, &id));
        OK(sensor < FIRST_OF_ROOMS ? fortalice_monitor_assign(monitor, id, ROLES[sensor], PLACES[sensor])
                                   : fortalice_monitor_assign(monitor, id, role, ROOM_NAMES[sensor % ROOMS]));
    }
    OK(fortalice_monitor_set_threshold(monitor, STOVE, 50));
}

static void report_states(uint32_t minute, int as_found) {
    for (uint32_t sensor = 0; sensor < SENSORS; sensor++) {
        uint32_t on = is_on(sensor, minute);
        uint32_t reading = on + (as_found ? FORTALICE_READING_FOUND_OFF : FORTALICE_READING_OFF);
        if (!as_found && on == (uint32_t)is_on(sensor, minute - 1)) continue;
        OK(sensor == STOVE ? fortalice_monitor_measurement(monitor, sensor, on ? 1800.0f : 2.0f, minute * 60)
                           : fortalice_monitor_event(monitor, sensor, reading, minute * 60));
    }
    if (minute % DAY == 8 * HOUR) OK(fortalice_monitor_event(monitor, PILLS, FORTALICE_READING_PRESSED, minute * 60));
}

static void note(uint32_t *longest, uint32_t before) {
    uint32_t taken = board_instructions() - before;
    if (taken > *longest) *longest = taken;
}

static void pass(uint32_t minute) {
    static fortalice_update update;
    static char reason[160];
    uint32_t before = board_instructions();
    OK(fortalice_monitor_tick(monitor, minute * 60));
    note(&longest_tick, before);
    while (fortalice_monitor_next_update(monitor, &update, reason, sizeof reason) == FORTALICE_STATUS_OK) {
        if (update.severity == FORTALICE_SEVERITY_NOTICE) continue;
        CHECK(alerts < sizeof EXPECTED / sizeof *EXPECTED && update.alert.kind == EXPECTED[alerts]);
        CHECK(minute / DAY >= FAULT_DAY);
        alerts++;
    }
    before = board_instructions();
    fortalice_status status = fortalice_monitor_learn_within(monitor, BUDGET);
    note(&longest_step, before);
    CHECK(status == FORTALICE_STATUS_OK || status == FORTALICE_STATUS_EMPTY);
}

int main(void) {
    static fortalice_episode episode;
    static fortalice_overview overview;
    boot();
    report_states(0, 1);
    for (uint32_t minute = 1; minute < FALL + 2 * HOUR; minute++) {
        report_states(minute, 0);
        pass(minute);
        if (minute == 10 * DAY) OK(fortalice_monitor_relearn(monitor));
        if (minute == FAULT_DAY * DAY + 15 * HOUR) {
            for (uint32_t back = 0; episode.sensor != STOVE || episode.kind != FORTALICE_EPISODE_KIND_ACTIVITY; back++)
                OK(fortalice_monitor_episode(monitor, back, &episode));
            OK(fortalice_monitor_mark(monitor, &episode, FORTALICE_MARK_ABNORMAL));
        }
        if (minute == FALL + 20) {
            OK(fortalice_monitor_save(monitor, store));
            boot();
            OK(fortalice_monitor_restore(monitor, store));
            report_states(minute, 1);
        }
    }
    OK(fortalice_monitor_overview(monitor, &overview));
    CHECK(alerts == sizeof EXPECTED / sizeof *EXPECTED && overview.standing == FORTALICE_STANDING_ABNORMAL);
    CHECK(overview.blind_spots == 0);

    const void *model;
    size_t size, saved;
    OK(fortalice_monitor_model(monitor, BED, FORTALICE_EPISODE_KIND_SILENCE, &model, &size));
    report_bytes("model", model, size);
    OK(fortalice_monitor_size(NULL, &size, &saved));
    report("workspace", (uint32_t)size);
    report("longest_step", longest_step);
    report("longest_tick", longest_tick);
    report("stack", board_stack_bytes());
    return 0;
}
