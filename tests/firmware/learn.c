// Firmware that adds observations, learns in steps, fortifies, saves, reloads and classifies.

#include "board.h"
#include "flash.h"
#include "problems.h"

enum { WORK = 64, HELD_OUT = 1000 };

#ifdef ALL_PARTS
#define FOR_ROLES FORTALICE_ALGORITHM_AUTO
#else
#define FOR_ROLES FORTALICE_ALGORITHM_PARCEL_EX
#endif

// main.py gives the command the same options for the two tables.
static const struct {
    const problem *task;
    uint32_t kibibytes, algorithm, fortification;
} runs[] = {
    {&showers, 48, FORTALICE_ALGORITHM_PARCEL_EX, FORTALICE_FORTIFICATION_TRAINING_COVERAGE},
    {&activities, 96, FORTALICE_ALGORITHM_AUTO, FORTALICE_FORTIFICATION_AUTO},
    {&routines, 64, FOR_ROLES, FORTALICE_FORTIFICATION_AUTO},
    {&families, 128, FOR_ROLES, FORTALICE_FORTIFICATION_AUTO},
    {&journeys, 256, FORTALICE_ALGORITHM_PARCEL_EX, FORTALICE_FORTIFICATION_AUTO},
};

static uint8_t memory[256 * 1024], bytes[SLOT_BYTES], handle[FORTALICE_MODEL_BYTES], scratch[1024];
static uint8_t store_buffer[FORTALICE_STORE_BYTES(8)];
static flash_chip chip = {.unit = 8};

static size_t learn_in_steps(fortalice_learner *learner, const fortalice_options *options) {
    fortalice_progress progress;
    uint32_t most = 0, thousands = 0;
    size_t size;
#ifdef ALL_PARTS
    OK(fortalice_learner_begin(learner, options));
#else
    const fortalice_part *parts[] = {fortalice_part_auto(),   fortalice_part_parcel_ex(),  fortalice_part_roles(),
                                     fortalice_part_axioms(), fortalice_part_simplifier(), fortalice_part_ranking()};
    OK(fortalice_learner_begin_with(learner, options, parts, COUNT(parts)));
#endif
    do {
        uint32_t before = board_instructions();
        OK(fortalice_learner_step(learner, WORK, &progress));
        uint32_t taken = board_instructions() - before;
        thousands += taken / 1000;
        if (taken > most) most = taken;
    } while (progress.stop == FORTALICE_STOP_RUNNING);
    OK(fortalice_learner_write_model(learner, bytes, sizeof bytes, &size));
    report("workspace", (uint32_t)progress.peak_bytes);
    report("longest_step", most);
    report("thousand_instructions", thousands);
    return size;
}

static fortalice_store *open_store(void) {
    const fortalice_flash flash = driver_of(&chip);
    fortalice_store *store;
    OK(fortalice_store_init(store_buffer, sizeof store_buffer, &flash, &store));
    return store;
}

static void reload_and_classify(const problem *task) {
    fortalice_saved saved;
    fortalice_model *model;
    fortalice_observation *observation;
    OK(fortalice_store_find(open_store(), &saved));
    const uint8_t *stored = &chip.cells[saved.slot][saved.offset];
    OK(fortalice_model_load(handle, sizeof handle, stored, saved.length, &model));
    OK(fortalice_observation_init(scratch, sizeof scratch, model, task->individuals, task->links, &observation));
    report("right_per_thousand", count_right(task, observation, HELD_OUT));
    report_bytes("model", stored, saved.length);
}

int main(void) {
    for (size_t i = 0; i < COUNT(runs); i++) {
        static fortalice_options options;
        OK(fortalice_options_init(&options, sizeof options));
        options.algorithm = runs[i].algorithm;
        options.fortification = runs[i].fortification;
        board_print("problem ");
        board_print(runs[i].task->name);
        board_print("\n");
        report("buffer", runs[i].kibibytes * 1024);
        size_t size = learn_in_steps(prepare(runs[i].task, memory, runs[i].kibibytes * 1024), &options);
        OK(fortalice_store_save(open_store(), bytes, size));
        reload_and_classify(runs[i].task);
        report("stack", board_stack_bytes());
    }
    return 0;
}
