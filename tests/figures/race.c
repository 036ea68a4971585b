// Times Fortalice's C interface against emlearn's loadable decision tree. speed.py writes rows.h and tree.h.

#define _POSIX_C_SOURCE 199309L
#include <fortalice.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include <rows.h>
#include <tree.h>

enum { ROUNDS = 300, ORDER = 1 << 14 };

static uint8_t bytes[1 << 18], handle[FORTALICE_MODEL_BYTES], scratch[4096];
static fortalice_value values[ROWS][COLUMNS];
static fortalice_observation *observation;
static uint32_t order[ORDER];
static volatile uint32_t answer;

static void require(int holds, const char *what) {
    if (!holds) {
        fprintf(stderr, "%s failed\n", what);
        exit(1);
    }
}

static void ours(uint32_t row) {
    uint32_t label;
    require(!fortalice_observation_classify_row(observation, values[row], COLUMNS, &label), "classifying");
    answer = label;
}

static void theirs(uint32_t row) {
    int32_t label = eml_trees_predict(&tree, ENCODED[row], FEATURES);
    require(label >= 0, "predicting");
    answer = (uint32_t)label;
}

static double nanoseconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec * 1e9 + (double)now.tv_nsec;
}

// The quickest round is the one that other processes disturbed least.
static double quickest(void (*classify)(uint32_t)) {
    double best = 1e18;
    for (int round = 0; round < ROUNDS; round++) {
        double start = nanoseconds();
        for (int i = 0; i < ORDER; i++) classify(order[i]);
        double elapsed = nanoseconds() - start;
        if (elapsed < best) best = elapsed;
    }
    return best / ORDER;
}

int main(int count, char **arguments) {
    FILE *file = count == 2 ? fopen(arguments[1], "rb") : NULL;
    require(file != NULL, "opening the model");
    fortalice_model *model;
    require(!fortalice_model_load(handle, sizeof handle, bytes, fread(bytes, 1, sizeof bytes, file), &model), "loading");
    require(!fortalice_observation_init(scratch, sizeof scratch, model, 1, 0, &observation), "observing");
    for (uint32_t column = 0; column < COLUMNS; column++) {
        fortalice_signature signature;
        require(!fortalice_model_signature(model, column, &signature), "reading a column");
        for (int row = 0; row < ROWS; row++) {
            uint32_t text;
            require(!fortalice_model_find_text(model, CELLS[row][column], &text), "finding a text");
            values[row][column] =
                signature.kind == FORTALICE_KIND_TEXT ? fortalice_text(text) : fortalice_number(atof(CELLS[row][column]));
        }
    }
    // Observations do not arrive sorted, as the rows of some tables are.
    for (int i = 0; i < ORDER; i++) order[i] = (uint32_t)rand() % ROWS;
    printf("%.1f %.1f\n", quickest(ours), quickest(theirs));
    return 0;
}
