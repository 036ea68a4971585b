// Firmware that learns from a table with the default learner and classifies its rows, and links no other part.

#include "board.h"
#include "problems.h"

enum { WORK = 64, HELD_OUT = 1000 };

static uint8_t memory[8 * 1024], bytes[4096], handle[FORTALICE_MODEL_BYTES], scratch[512];

static size_t learn_in_steps(fortalice_learner *learner) {
    const fortalice_part *parts[] = {fortalice_part_auto()};
    fortalice_options options;
    fortalice_progress progress;
    size_t size;
    OK(fortalice_options_init(&options, sizeof options));
    options.simplify = 0;
    OK(fortalice_learner_begin_with(learner, &options, parts, COUNT(parts)));
    do OK(fortalice_learner_step(learner, WORK, &progress));
    while (progress.stop == FORTALICE_STOP_RUNNING);
    OK(fortalice_learner_write_model(learner, bytes, sizeof bytes, &size));
    return size;
}

static uint32_t classify_new_rows(const problem *task, size_t size) {
    fortalice_model *model;
    fortalice_observation *observation;
    OK(fortalice_model_load(handle, sizeof handle, bytes, size, &model));
    OK(fortalice_observation_init_row(scratch, sizeof scratch, model, &observation));
    return count_right(task, observation, HELD_OUT);
}

int main(void) {
    // With noise and four labels, the default learner chooses boosted rules over an exact definition.
    static uint8_t more_memory[96 * 1024];
    size_t size = learn_in_steps(prepare(&activities, more_memory, sizeof more_memory));
    CHECK(classify_new_rows(&activities, size) >= 900);

    size = learn_in_steps(prepare(&naps, memory, sizeof memory));
    report("workspace", sizeof memory);
    report("right_per_thousand", classify_new_rows(&naps, size));
    report_bytes("model", bytes, size);
    report("stack", board_stack_bytes());
    return 0;
}
