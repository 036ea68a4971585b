// Firmware that learns from a table with the default learner and classifies its rows, and links no other part.

#include "board.h"
#include "problems.h"

enum { WORK = 64, HELD_OUT = 1000 };

// main.py gives the command the same sizes.
static const struct {
    const problem *task;
    uint32_t kibibytes;
} runs[] = {{&naps, 8}, {&activities, 96}};

static uint8_t memory[96 * 1024], bytes[4096], handle[FORTALICE_MODEL_BYTES], scratch[512];

static size_t learn_in_steps(fortalice_learner *learner) {
    const fortalice_part *parts[] = {fortalice_part_auto(), fortalice_part_simplifier()};
    fortalice_progress progress;
    size_t size;
    OK(fortalice_learner_begin_with(learner, NULL, parts, COUNT(parts)));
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
    for (size_t i = 0; i < COUNT(runs); i++) {
        board_print("problem ");
        board_print(runs[i].task->name);
        board_print("\n");
        size_t size = learn_in_steps(prepare(runs[i].task, memory, runs[i].kibibytes * 1024));
        report("workspace", runs[i].kibibytes * 1024);
        report("right_per_thousand", classify_new_rows(runs[i].task, size));
        report_bytes("model", bytes, size);
        report("stack", board_stack_bytes());
    }
    return 0;
}
