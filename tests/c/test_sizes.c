// Every size of buffer from zero upward gives a valid model or a clean error, and nothing outside it is touched.

#include "heap.h"
#include "problems.h"
#include <string.h>

enum { GUARD = 64, LARGEST = 512 * 1024, PATTERN = 0xa5, MODEL = 32 * 1024, SCRATCH = 4096 };

static void learn_in(const problem *task, const fortalice_options *options, size_t size) {
    // This test is too slow for Valgrind, and ASan does not see the library's writes, so guards stand in for both.
    uint8_t *memory = fresh(size + 2 * GUARD), *bytes = fresh(MODEL);
    // The start moves through all alignments.
    uint8_t *start = memory + GUARD - size % 8;
    memset(memory, PATTERN, size + 2 * GUARD);
    size_t length = learn(prepare(task, start, size), options, bytes, MODEL);
    for (int i = 0; i < GUARD - 8; i++) CHECK(start[-1 - i] == PATTERN && start[size + i] == PATTERN);

    fortalice_model *model;
    fortalice_observation *observation;
    OK(fortalice_model_load(BUFFER(FORTALICE_MODEL_BYTES), bytes, length, &model));
    OK(fortalice_observation_init(BUFFER(SCRATCH), model, task->individuals, task->links, &observation));
    CHECK(count_right(task, observation, 40) >= 10);
    free_buffers();
}

static void sweep(const problem *task, uint32_t algorithm, uint32_t fortification) {
    const fortalice_capacity capacity = capacity_of(task);
    fortalice_learner *learner;
    fortalice_options options;
    size_t least, size;
    OK(fortalice_options_init(&options, sizeof options));
    options.algorithm = algorithm;
    options.fortification = fortification;
    options.max_concepts = 3000;
    OK(fortalice_learner_size(&capacity, &least));
    for (size = 0; size < least; size++) {
        GIVES(BUFFER_TOO_SMALL, fortalice_learner_init(size ? fresh(size) : NULL, size, &capacity, &learner));
        free_buffers();
    }
    // Byte by byte at first, and then in strides that grow.
    for (; size <= LARGEST; size += 1 + (size - least) / 16) learn_in(task, &options, size);
}

int main(void) {
    sweep(&naps, FORTALICE_ALGORITHM_AUTO, FORTALICE_FORTIFICATION_AUTO);
    sweep(&showers, FORTALICE_ALGORITHM_CELOE, FORTALICE_FORTIFICATION_VALIDATION);
    sweep(&activities, FORTALICE_ALGORITHM_AUTO, FORTALICE_FORTIFICATION_AUTO);
    sweep(&routines, FORTALICE_ALGORITHM_PARCEL_EX, FORTALICE_FORTIFICATION_TRAINING_COVERAGE);
    sweep(&families, FORTALICE_ALGORITHM_PARCEL, FORTALICE_FORTIFICATION_AUTO);
    return 0;
}
