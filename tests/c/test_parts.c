// Parts that are named give the models of the whole library, and options from the first release still work.

#include "heap.h"
#include "problems.h"
#include <string.h>

enum { MEMORY = 128 * 1024, TREE_MEMORY = 64 * 1024 * 1024, MODEL = 8 * 1024, SCRATCH = 512 };

static uint8_t *bytes, *expected;
static fortalice_model *model;
static fortalice_options options;

// Leaves the model in `bytes`, and gives its size.
static size_t check_same_model(const problem *task, const fortalice_part *const *parts, size_t count) {
    size_t memory = options.search == FORTALICE_SEARCH_TREE ? TREE_MEMORY : MEMORY;
    fortalice_learner *learner = prepare(task, BUFFER(memory));
    size_t expected_size = learn(learner, &options, expected, MODEL), size;
    fortalice_progress progress;
    OK(fortalice_learner_begin_with(learner, &options, parts, count));
    GIVES(WRONG_ORDER, fortalice_learner_begin_with(learner, &options, parts, count));
    do OK(fortalice_learner_step(learner, 1000, &progress));
    while (progress.stop == FORTALICE_STOP_RUNNING);
    OK(fortalice_learner_write_model(learner, bytes, MODEL, &size));
    CHECK(size == expected_size && !memcmp(bytes, expected, size));
    return size;
}

static fortalice_status observe_row(size_t size, fortalice_observation **observation) {
    OK(fortalice_model_load(BUFFER(FORTALICE_MODEL_BYTES), bytes, size, &model));
    GIVES(NULL_POINTER, fortalice_observation_init_row(BUFFER(SCRATCH), model, NULL));
    return fortalice_observation_init_row(BUFFER(SCRATCH), model, observation);
}

static void each_learner_works_alone(void) {
    const struct {
        uint32_t algorithm, search;
        const fortalice_part *part;
    } learners[] = {
        {FORTALICE_ALGORITHM_AUTO, FORTALICE_SEARCH_ROUNDS, fortalice_part_auto()},
        {FORTALICE_ALGORITHM_PARCEL_EX, FORTALICE_SEARCH_ROUNDS, fortalice_part_parcel_ex()},
        {FORTALICE_ALGORITHM_PARCEL, FORTALICE_SEARCH_ROUNDS, fortalice_part_parcel()},
        {FORTALICE_ALGORITHM_PARCEL_EX, FORTALICE_SEARCH_TREE, fortalice_part_tree()},
        {FORTALICE_ALGORITHM_PARCEL, FORTALICE_SEARCH_TREE, fortalice_part_tree()},
        {FORTALICE_ALGORITHM_CELOE, FORTALICE_SEARCH_ROUNDS, fortalice_part_celoe()},
        {FORTALICE_ALGORITHM_NORMAL_ONLY, FORTALICE_SEARCH_ROUNDS, fortalice_part_normal_only()},
    };
    for (size_t i = 0; i < COUNT(learners); i++) {
        fortalice_observation *row, *general;
        options.algorithm = learners[i].algorithm;
        options.search = learners[i].search;
        // In one tree, ParCEL first collects many narrow stretches of the day, which takes time and room.
        options.max_concepts = options.search == FORTALICE_SEARCH_TREE ? 1000000 : 10000;
        OK(observe_row(check_same_model(&showers, &learners[i].part, 1), &row));
        OK(fortalice_observation_init(BUFFER(SCRATCH), model, 1, 0, &general));
        uint32_t right = count_right(&showers, row, 100);
        CHECK(right >= 90 && right == count_right(&showers, general, 100));
    }
}

static void the_controls_reach_the_default_learner(void) {
    const fortalice_part *part = fortalice_part_auto();
    fortalice_observation *row;
    fortalice_summary summary;
    options.algorithm = FORTALICE_ALGORITHM_AUTO;
    options.search = FORTALICE_SEARCH_ROUNDS;
    options.max_concepts = 100000;
    options.max_rules = 2;
    size_t size = check_same_model(&activities, &part, 1);
    OK(observe_row(size, &row));
    OK(fortalice_model_summary(model, &summary));
    CHECK(summary.rules == 2);
    uint8_t *plain = memcpy(fresh(size), bytes, size);
    options.balance = 1;
    CHECK(check_same_model(&activities, &part, 1) == size && memcmp(plain, bytes, size));
    options.algorithm = FORTALICE_ALGORITHM_PARCEL;
    GIVES(OUT_OF_RANGE, fortalice_learner_begin(prepare(&activities, BUFFER(MEMORY)), &options));
    options.max_rules = options.balance = 0;
}

static void what_is_left_out_is_named(void) {
    const fortalice_part *parts[] = {fortalice_part_roles(), fortalice_part_axioms(), fortalice_part_ranking(),
                                     fortalice_part_simplifier(), fortalice_part_tree(), NULL};
    const fortalice_status needs[] = {FORTALICE_STATUS_NEEDS_ROLES, FORTALICE_STATUS_NEEDS_AXIOMS,
                                      FORTALICE_STATUS_NEEDS_RANKING, FORTALICE_STATUS_NEEDS_SIMPLIFIER,
                                      FORTALICE_STATUS_NEEDS_LEARNER};
    fortalice_learner *learner = prepare(&routines, BUFFER(MEMORY));
    fortalice_observation *observation;
    options.algorithm = FORTALICE_ALGORITHM_PARCEL_EX;
    options.search = FORTALICE_SEARCH_TREE;
    options.fortification = FORTALICE_FORTIFICATION_VALIDATION;
    options.simplify = 1;
    options.max_concepts = 10000;
    for (size_t count = 0; count < COUNT(needs); count++) {
        CHECK(fortalice_learner_begin_with(learner, &options, parts, count) == needs[count]);
    }
    GIVES(NULL_POINTER, fortalice_learner_begin_with(learner, &options, parts, COUNT(parts)));
    GIVES(NULL_POINTER, fortalice_learner_begin_with(learner, &options, NULL, 1));
    GIVES(NEEDS_ROLES, observe_row(check_same_model(&routines, parts, COUNT(needs)), &observation));
}

static void the_first_release_s_options_still_work(void) {
    const size_t first_size = offsetof(fortalice_options, search);
    fortalice_options *first = fresh(first_size);
    fortalice_learner *learner = prepare(&showers, BUFFER(MEMORY));
    CHECK(first_size == 56);
    OK(fortalice_options_init(first, first_size));
    size_t size = learn(learner, first, bytes, MODEL);
    CHECK(learn(learner, NULL, expected, MODEL) == size && !memcmp(bytes, expected, size));

    options.reserved = 1;
    GIVES(STRUCT_SIZE, fortalice_learner_begin(learner, &options));
    options.reserved = 0;
    options.search = FORTALICE_SEARCH_TREE + 1;
    GIVES(OUT_OF_RANGE, fortalice_learner_begin(learner, &options));
}

static void fifty_rows_of_two_columns_fit_eight_kibibytes(void) {
    fortalice_capacity capacity = capacity_of(&naps);
    size_t least;
    capacity.name_bytes = 64;
    OK(fortalice_learner_size(&capacity, &least));
    CHECK(least <= 8 * 1024);
}

int main(void) {
    bytes = fresh(MODEL);
    expected = fresh(MODEL);
    OK(fortalice_options_init(&options, sizeof options));
    options.max_concepts = 10000;
    options.simplify = 0;
    each_learner_works_alone();
    the_controls_reach_the_default_learner();
    what_is_left_out_is_named();
    the_first_release_s_options_still_work();
    fifty_rows_of_two_columns_fit_eight_kibibytes();
    free_buffers();
    return 0;
}
