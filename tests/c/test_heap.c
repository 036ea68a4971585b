// Running out of heap while learning with a theory. Link with --wrap for malloc, calloc, realloc and free.

#include "problems.h"
#include <string.h>

void *__real_malloc(size_t size);
void __real_free(void *block);

// Precedes each block, and keeps malloc's alignment.
typedef struct {
    size_t size, unused;
} header;

// The heap refuses the request numbered `failing`, and any that would take it past `limit` bytes.
static size_t requests, failing = SIZE_MAX, limit = SIZE_MAX, used, refusals, wanted;

void *__wrap_malloc(size_t size) {
    if (requests++ == failing || size > limit - used) {
        refusals++;
        wanted = used + size;
        return NULL;
    }
    header *block = __real_malloc(sizeof *block + size);
    CHECK(block);
    block->size = size;
    used += size;
    return block + 1;
}

void __wrap_free(void *block) {
    if (!block) return;
    used -= ((header *)block - 1)->size;
    __real_free((header *)block - 1);
}

void *__wrap_calloc(size_t count, size_t size) {
    void *block = __wrap_malloc(count * size);
    return block ? memset(block, 0, count * size) : NULL;
}

void *__wrap_realloc(void *old, size_t size) {
    void *block = __wrap_malloc(size);
    if (block && old) {
        size_t old_size = ((header *)old - 1)->size;
        memcpy(block, old, old_size < size ? old_size : size);
        __wrap_free(old);
    }
    return block;
}

enum { EXAMPLES = 8, MOST_CONCEPTS = 200, UNTOUCHED = 0xa5 };

static uint8_t memory[48 * 1024], memory_before[sizeof memory];
static fortalice_learner *learner;
static fortalice_options options;
static const char *theory;

// All that a call may write.
static struct {
    uint8_t bytes[4096];
    char message[80];
    size_t size;
    fortalice_progress progress;
} results, untouched, expected;

static fortalice_status run(void) {
    return fortalice_learner_run_with_theory(learner, &options, theory, results.bytes, sizeof results.bytes,
        &results.size, &results.progress);
}

static fortalice_status check(void) {
    return fortalice_learner_check_theory(learner, theory, results.message, sizeof results.message);
}

// Makes the call, and says whether the heap refused it anything. If so, it must have failed and changed nothing.
static int is_refused(fortalice_status (*call)(void), fortalice_status status) {
    size_t used_before = used;
    memset(&results, UNTOUCHED, sizeof results);
    requests = refusals = 0;
    fortalice_status found = call();
    expect_status(PLACE, refusals ? FORTALICE_STATUS_OUT_OF_MEMORY : status, found);
    CHECK(used == used_before && !memcmp(memory, memory_before, sizeof memory));
    CHECK(!refusals || !memcmp(&results, &untouched, sizeof results));
    return refusals > 0;
}

static void sweep(fortalice_status (*call)(void), fortalice_status status) {
    CHECK(!is_refused(call, status));
    size_t needed = requests;
    memcpy(&expected, &results, sizeof results);

    for (failing = 0; is_refused(call, status); failing++) {}
    CHECK(needed > 0 && failing == needed && !memcmp(&results, &expected, sizeof results));
    failing = SIZE_MAX;

    // Any limit between two of these is refused at the same request as the lower.
    for (limit = used; is_refused(call, status); limit = wanted) {}
    CHECK(limit > used && !memcmp(&results, &expected, sizeof results));
    limit = SIZE_MAX;
}

static void sweep_problem(problem task, uint32_t algorithm, const char *text) {
    task.examples = EXAMPLES;
    learner = prepare(&task, memory, sizeof memory);
    memcpy(memory_before, memory, sizeof memory);
    options.algorithm = algorithm;
    theory = text;
    sweep(check, FORTALICE_STATUS_OK);
    sweep(run, FORTALICE_STATUS_OK);
}

int main(void) {
    memset(&untouched, UNTOUCHED, sizeof untouched);
    OK(fortalice_options_init(&options, sizeof options));
    options.max_concepts = MOST_CONCEPTS;
    sweep_problem(activities, FORTALICE_ALGORITHM_ELENA,
        "default: room value \"bedroom\" -> start some (time[>= 21:00] or time[<= 02:00])\n"
        "default: weekend value true -> room some {\"lounge\", \"kitchen\"} and minutes <= 90");
    sweep_problem(routines, FORTALICE_ALGORITHM_ELENA,
        "default: hasStart min 1 -> hasStart only Summer\nincoherent: Summer and Winter");
    sweep_problem(families, FORTALICE_ALGORITHM_ELENA, "default: Mother -> inverse married exactly 1");
    options.fortification = FORTALICE_FORTIFICATION_VALIDATION;
    sweep_problem(showers, FORTALICE_ALGORITHM_ELENA, "");
    options.fortification = FORTALICE_FORTIFICATION_AUTO;
    sweep_problem(journeys, FORTALICE_ALGORITHM_AUTO, "default: Holiday -> day >= 6");
    theory = "default: Thing -> Mistaken name";
    sweep(check, FORTALICE_STATUS_BAD_THEORY);
    sweep(run, FORTALICE_STATUS_BAD_THEORY);
    return 0;
}
