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

enum { HOUR = 60, DAY = 24 * HOUR, TRAINING_DAYS = 10, DAYS = 17 };
enum { BED, SHOWER, FRIDGE, FRONT_DOOR, SENSORS };
enum { SLOT_BYTES = 20 * 1024, UNIT = 8 };

static const char *const NAMES[SENSORS] = {"bed", "shower", "fridge", "front door"};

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

// Stands in for the sensors. She has a snack at three from day 11 on. The front door opens at five on day 14, the
// shower stays on on day 15, and on day 16 she does not get up.
static int is_on(int sensor, int minute) {
    int day = minute / DAY, time = minute % DAY, late = day * 7 % 40;
    if (day == 16) return sensor == BED;
    switch (sensor) {
    case BED:
        return time < 7 * HOUR + late || time >= 22 * HOUR + 30;
    case SHOWER:
        return time >= 8 * HOUR && time < 8 * HOUR + (day == 15 ? 3 * HOUR : 6 + day * 5 % 11);
    case FRIDGE:
        return (time > 8 * HOUR && time < 21 * HOUR && time % 100 == late) || (day >= 11 && time == 3 * HOUR);
    default:
        return time == 10 * HOUR + late || time == 13 * HOUR - late || (day == 14 && time == 5 * HOUR);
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
    uint32_t id;
    for (int sensor = 0; sensor < SENSORS; sensor++) TRY(fortalice_monitor_sensor(monitor, NAMES[sensor], &id));
    fortalice_status restored = fortalice_monitor_restore(monitor, store);
    if (restored != FORTALICE_STATUS_EMPTY) TRY(restored);
    for (int sensor = 0; sensor < SENSORS; sensor++) {
        uint32_t reading = is_on(sensor, minute) ? FORTALICE_READING_FOUND_ON : FORTALICE_READING_FOUND_OFF;
        TRY(fortalice_monitor_event(monitor, sensor, reading, minute * 60));
    }
}

static void tell_carer(const fortalice_alert *alert, const char *reason) {
    unsigned minute = alert->time / 60;
    printf("Day %u, %02u:%02u: %s\n", minute / DAY, minute % DAY / HOUR, minute % HOUR, reason);
    // Stands in for the carer, who knows about the snacks.
    if (alert->episode.sensor == FRIDGE) {
        printf("The carer marks that as normal.\n");
        TRY(fortalice_monitor_mark(monitor, &alert->episode, FORTALICE_MARK_NORMAL));
    }
}

int main(void) {
    boot(0);
    for (int minute = 1; minute < DAYS * DAY; minute++) {
        uint32_t now = minute * 60;
        for (int sensor = 0; sensor < SENSORS; sensor++) {
            int on = is_on(sensor, minute);
            if (on != is_on(sensor, minute - 1))
                TRY(fortalice_monitor_event(monitor, sensor, on ? FORTALICE_READING_ON : FORTALICE_READING_OFF, now));
        }
        TRY(fortalice_monitor_tick(monitor, now));

        fortalice_alert alert;
        char reason[160];
        while (fortalice_monitor_next_alert(monitor, &alert, reason, sizeof reason) == FORTALICE_STATUS_OK)
            tell_carer(&alert, reason);

        if (minute == TRAINING_DAYS * DAY) TRY(fortalice_monitor_relearn(monitor));
        fortalice_status learned = fortalice_monitor_learn_step(monitor);
        if (learned != FORTALICE_STATUS_EMPTY) TRY(learned);
        if (minute % (6 * HOUR) == 0) TRY(fortalice_monitor_save(monitor, store));

        if (minute == 13 * DAY + HOUR) {
            printf("The power fails for half an hour.\n");
            minute += 30;
            boot(minute);
        }
    }
    return 0;
}
