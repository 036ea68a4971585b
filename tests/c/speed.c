// Times fortalice_observation_classify_row on the simulated tables.

#define _POSIX_C_SOURCE 199309L
#include "problems.h"
#include <stdio.h>
#include <time.h>

enum { ROWS = 4096, ROUNDS = 200 };

static uint8_t memory[1024 * 1024], bytes[32 * 1024], handle[FORTALICE_MODEL_BYTES], scratch[1024];
static fortalice_value rows[ROWS][MOST_COLUMNS];

static double nanoseconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec * 1e9 + (double)now.tv_nsec;
}

static void time_rows(const problem *task) {
    fortalice_model *model;
    fortalice_observation *observation;
    fortalice_summary summary;
    size_t size = learn(prepare(task, memory, sizeof memory), NULL, bytes, sizeof bytes);
    OK(fortalice_model_load(handle, sizeof handle, bytes, size, &model));
    OK(fortalice_observation_init(scratch, sizeof scratch, model, 1, 0, &observation));
    OK(fortalice_model_summary(model, &summary));
    for (uint32_t i = 0; i < ROWS; i++) task->describe(&(sink){.row = rows[i]}, i);

    // The fastest round is the one that other processes disturbed least.
    double best = 1e18;
    for (int round = 0; round < ROUNDS; round++) {
        uint32_t label;
        double start = nanoseconds();
        for (int i = 0; i < ROWS; i++) {
            OK(fortalice_observation_classify_row(observation, rows[i], summary.predicates, &label));
        }
        double elapsed = nanoseconds() - start;
        if (elapsed < best) best = elapsed;
    }
    printf("%s: %u columns, %u rules, %.0f ns a row\n", task->name, summary.predicates, summary.rules, best / ROWS);
}

int main(void) {
    time_rows(&showers);
    time_rows(&activities);
    return 0;
}
