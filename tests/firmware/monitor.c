// Firmware written for the first release, which must keep working as it is. It monitors 32 sensors with no roles in
// 64 KiB: it learns in steps, takes feedback, restarts, and raises alerts.

#include "board.h"
#include "flash.h"

enum { SENSORS = 32, HOUR = 60, DAY = 24 * HOUR, FAULT_DAY = 12, DOOR = 5, SHOWER = 9, FAULTS = 3 };

static uint8_t memory[64 * 1024], store_buffer[FORTALICE_STORE_BYTES(8)];
static flash_chip chip = {.unit = 8};
static fortalice_monitor *monitor;
static fortalice_store *store;
static uint32_t longest_step;

// Each sensor is on for some minutes in every fourth hour of the waking day. On one day the door opens at five and
// the shower stays on, and on the next nothing happens at all.
static int is_on(uint32_t sensor, uint32_t minute) {
    uint32_t day = minute / DAY, time = minute % DAY, start = sensor * 7 % 230 + day * 3 % 5;
    if (day == FAULT_DAY && sensor == DOOR && time == 5 * HOUR) return 1;
    if (day > FAULT_DAY || time < 7 * HOUR || time >= 23 * HOUR) return 0;
    uint32_t length = day == FAULT_DAY && sensor == SHOWER && time < 11 * HOUR ? 150 : 2 + (day + sensor) % 4;
    return (time - 7 * HOUR) % 240 - start < length;
}

static void boot(void) {
    const fortalice_flash flash = driver_of(&chip);
    OK(fortalice_store_init(store_buffer, sizeof store_buffer, &flash, &store));
    OK(fortalice_monitor_init(memory, sizeof memory, NULL, &monitor));
    for (uint32_t sensor = 0, id; sensor < SENSORS; sensor++) {
        const char name[] = {'s', (char)('0' + sensor / 10), (char)('0' + sensor % 10), 0};
        OK(fortalice_monitor_sensor(monitor, name, &id));
    }
}

static void learn_step(void) {
    uint32_t before = board_instructions();
    fortalice_status status = fortalice_monitor_learn_step(monitor);
    uint32_t taken = board_instructions() - before;
    CHECK(status == FORTALICE_STATUS_OK || status == FORTALICE_STATUS_EMPTY);
    if (taken > longest_step) longest_step = taken;
}

int main(void) {
    static const uint32_t expected[FAULTS] = {FORTALICE_ALERT_KIND_UNUSUAL_TIME, FORTALICE_ALERT_KIND_TOO_LONG,
                                              FORTALICE_ALERT_KIND_SILENCE};
    static fortalice_episode episode;
    static fortalice_alert alert;
    static char reason[160];
    uint32_t alerts = 0;
    boot();
    for (uint32_t minute = 1; minute < (FAULT_DAY + 1) * DAY + 12 * HOUR; minute++) {
        for (uint32_t sensor = 0; sensor < SENSORS; sensor++) {
            int on = is_on(sensor, minute);
            if (on != is_on(sensor, minute - 1))
                OK(fortalice_monitor_event(monitor, sensor, on ? FORTALICE_READING_ON : FORTALICE_READING_OFF, minute * 60));
        }
        OK(fortalice_monitor_tick(monitor, minute * 60));
        while (fortalice_monitor_next_alert(monitor, &alert, reason, sizeof reason) == FORTALICE_STATUS_OK) {
            CHECK(alerts < FAULTS && alert.kind == expected[alerts] && minute / DAY >= FAULT_DAY);
            alerts++;
        }
        if (minute == 10 * DAY) {
            OK(fortalice_monitor_relearn(monitor));
            OK(fortalice_monitor_episode(monitor, 1, &episode));
            OK(fortalice_monitor_mark(monitor, &episode, FORTALICE_MARK_NORMAL));
        }
        if (minute == 11 * DAY) {
            OK(fortalice_monitor_save(monitor, store));
            boot();
            OK(fortalice_monitor_restore(monitor, store));
        }
        learn_step();
    }
    CHECK(alerts == FAULTS);

    const void *model;
    size_t size, saved;
    OK(fortalice_monitor_model(monitor, SHOWER, FORTALICE_EPISODE_KIND_ACTIVITY, &model, &size));
    report_bytes("model", model, size);
    OK(fortalice_monitor_size(NULL, &size, &saved));
    report("workspace", (uint32_t)size);
    report("longest_step", longest_step);
    report("stack", board_stack_bytes());
    return 0;
}
