// Every way of calling wrongly gives its code, and changes nothing.

#include "heap.h"
#include "problems.h"
#include <math.h>
#include <string.h>

enum { MEMORY = 128 * 1024, MODEL = 8192, SCRATCH = 512 };

static uint8_t *bytes, *other_bytes;
static fortalice_progress progress;
static size_t size;
static uint32_t id;

static void statuses_have_distinct_texts(void) {
    const char *none = fortalice_status_text(-1);
    int known = 0;
    for (int32_t code = 0; code < 256; code++) {
        if (fortalice_status_text(code) == none) continue;
        known++;
        for (int32_t earlier = 0; earlier < code; earlier++) {
            CHECK(strcmp(fortalice_status_text(code), fortalice_status_text(earlier)) != 0);
        }
    }
    CHECK(known >= 39 &&
        strcmp(fortalice_status_text(FORTALICE_STATUS_BUFFER_TOO_SMALL), "the buffer is too small") == 0);
    CHECK(fortalice_version() == FORTALICE_VERSION);
}

static void structs_carry_their_size(void) {
    struct {
        fortalice_capacity known;
        uint32_t added;
    } later = {capacity_of(&showers), 0};
    later.known.size = sizeof later;
    OK(fortalice_learner_size(&later.known, &size));
    later.added = 1;
    GIVES(STRUCT_SIZE, fortalice_learner_size(&later.known, &size));
    later.known.size = 0;
    GIVES(STRUCT_SIZE, fortalice_learner_size(&later.known, &size));
    later.known.size = UINT32_MAX;
    GIVES(STRUCT_SIZE, fortalice_learner_size(&later.known, &size));
    later.known.size = sizeof later.known;
    later.known.labels = UINT32_MAX;
    GIVES(OUT_OF_RANGE, fortalice_learner_size(&later.known, &size));
    fortalice_options options;
    GIVES(STRUCT_SIZE, fortalice_options_init(&options, sizeof options - 1));
}

static void bad_handles_are_refused(void) {
    const fortalice_capacity capacity = capacity_of(&showers);
    fortalice_learner *learner = NULL;
    GIVES(NULL_POINTER, fortalice_learner_init(NULL, MEMORY, &capacity, &learner));
    GIVES(NULL_POINTER, fortalice_learner_init(BUFFER(MEMORY), NULL, &learner));
    GIVES(NULL_POINTER, fortalice_learner_init(BUFFER(MEMORY), &capacity, NULL));
    GIVES(BUFFER_TOO_SMALL, fortalice_learner_init(BUFFER(100), &capacity, &learner));
    CHECK(learner == NULL);

    void *memory = fresh(MEMORY), *copy = fresh(MEMORY);
    learner = prepare(&showers, memory, MEMORY);
    memcpy(copy, memory, MEMORY);
    fortalice_summary summary;
    GIVES(NULL_POINTER, fortalice_learner_begin(NULL, NULL));
    GIVES(MISALIGNED, fortalice_learner_begin((fortalice_learner *)((uintptr_t)learner + 1), NULL));
    GIVES(BAD_HANDLE, fortalice_learner_begin((fortalice_learner *)copy, NULL));
    GIVES(BAD_HANDLE, fortalice_model_summary((fortalice_model *)learner, &summary));
    GIVES(BAD_HANDLE, fortalice_close(copy));
    GIVES(NULL_POINTER, fortalice_close(NULL));
    OK(fortalice_close(learner));
    GIVES(BAD_HANDLE, fortalice_learner_begin(learner, NULL));
    GIVES(BAD_HANDLE, fortalice_close(learner));
}

static void bad_facts_change_nothing(void) {
    fortalice_learner *learner = prepare(&showers, BUFFER(MEMORY));
    size_t expected = learn(learner, NULL, bytes, MODEL);
    learner = prepare(&showers, BUFFER(MEMORY));
    id = 77;
    GIVES(NULL_POINTER, fortalice_learner_declare(learner, NULL, FORTALICE_KIND_CLASS, &id));
    GIVES(NULL_POINTER, fortalice_learner_declare(learner, "x", FORTALICE_KIND_CLASS, NULL));
    GIVES(MISALIGNED, fortalice_learner_declare_label(learner, "normal", (uint32_t *)((uintptr_t)fresh(8) + 1)));
    GIVES(NOT_UTF8, fortalice_learner_declare(learner, "\xff", FORTALICE_KIND_CLASS, &id));
    GIVES(OUT_OF_RANGE, fortalice_learner_declare(learner, "x", 7, &id));
    GIVES(FULL_CLASSES, fortalice_learner_declare(learner, "x", FORTALICE_KIND_CLASS, &id));
    GIVES(FULL_ROLES, fortalice_learner_declare(learner, "x", FORTALICE_KIND_ROLE, &id));
    GIVES(FULL_PROPERTIES, fortalice_learner_declare(learner, "x", FORTALICE_KIND_TIME, &id));
    GIVES(FULL_LABELS, fortalice_learner_declare_label(learner, "x", &id));
    GIVES(FULL_TEXTS, fortalice_learner_declare_text(learner, "x", &id));
    GIVES(FULL_INDIVIDUALS, fortalice_learner_add_individual(learner, &id));
    GIVES(FULL_VALUES, fortalice_learner_add_fact(learner, 0, 0, fortalice_number(1)));
    GIVES(WRONG_KIND, fortalice_learner_add_fact(learner, 0, 0, fortalice_number(NAN)));
    GIVES(WRONG_KIND, fortalice_learner_add_fact(learner, 0, 0, fortalice_number(INFINITY)));
    GIVES(WRONG_KIND, fortalice_learner_add_fact(learner, 0, 0, fortalice_boolean(1)));
    GIVES(WRONG_KIND, fortalice_learner_add_fact(learner, 0, 2, fortalice_time(86400)));
    GIVES(WRONG_KIND, fortalice_learner_add_fact(learner, 0, 0, fortalice_value_of(99, 0, 0)));
    GIVES(UNKNOWN_ID, fortalice_learner_add_fact(learner, 300, 1, fortalice_boolean(1)));
    // These would be 1 and 0 if they were cut to the library's own widths.
    GIVES(UNKNOWN_ID, fortalice_learner_add_fact(learner, 0, 65537, fortalice_boolean(1)));
    GIVES(UNKNOWN_ID, fortalice_learner_add_example(learner, 0, 256));
    GIVES(UNKNOWN_ID, fortalice_learner_ignore(learner, 3));
    GIVES(UNKNOWN_ID, fortalice_learner_set_aside(learner, FORTALICE_NONE));
    CHECK(fortalice_learner_add_example(learner, 0, 0) + fortalice_learner_add_example(learner, 0, 1) ==
          FORTALICE_STATUS_RELABELLED);
    GIVES(OUT_OF_RANGE, fortalice_learner_add_axiom(learner, 7, 0, 0));
    GIVES(WRONG_KIND, fortalice_learner_add_axiom(learner, FORTALICE_AXIOM_TRANSITIVE, 0, 0));
    GIVES(UNKNOWN_ID, fortalice_learner_add_axiom(learner, FORTALICE_AXIOM_RULE, 99, 0));
    GIVES(OUT_OF_RANGE, fortalice_learner_add_concept(learner, &(fortalice_term){.constructor = 13}, &id));
    GIVES(UNKNOWN_ID, fortalice_learner_add_concept(
                          learner, &(fortalice_term){.constructor = FORTALICE_CONSTRUCTOR_NOT, .first = 99}, &id));
    CHECK(id == 77);
    CHECK(learn(learner, NULL, other_bytes, MODEL) == expected && !memcmp(bytes, other_bytes, expected));
}

static void calls_have_an_order(void) {
    const fortalice_capacity capacity = capacity_of(&showers);
    fortalice_learner *learner;
    OK(fortalice_learner_init(BUFFER(MEMORY), &capacity, &learner));
    GIVES(NO_EXAMPLES, fortalice_learner_begin(learner, NULL));
    declare_schema(&showers, learner);
    add_examples(&showers, learner, 1);
    GIVES(ONE_CLASS, fortalice_learner_begin(learner, NULL));
    add_examples(&showers, learner, 50);
    GIVES(WRONG_ORDER, fortalice_learner_step(learner, 1, &progress));
    GIVES(WRONG_ORDER, fortalice_learner_stop(learner));
    GIVES(WRONG_ORDER, fortalice_learner_write_model(learner, bytes, MODEL, &size));
    GIVES(WRONG_ORDER, fortalice_learner_end(learner));

    fortalice_options options;
    OK(fortalice_options_init(&options, sizeof options));
    options.noise = NAN;
    GIVES(OUT_OF_RANGE, fortalice_learner_begin(learner, &options));
    options.noise = 0;
    options.algorithm = FORTALICE_ALGORITHM_ELENA;
    GIVES(OUT_OF_RANGE, fortalice_learner_begin(learner, &options));

    OK(fortalice_learner_begin(learner, NULL));
    GIVES(WRONG_ORDER, fortalice_learner_begin(learner, NULL));
    GIVES(WRONG_ORDER, fortalice_learner_add_individual(learner, &id));
    GIVES(NULL_POINTER, fortalice_learner_step(learner, 1, NULL));
    GIVES(EMPTY, fortalice_learner_write_model(learner, bytes, MODEL, &size));
    OK(fortalice_learner_step(learner, 100, &progress));
    OK(fortalice_learner_write_model(learner, NULL, 0, &size));
    memset(bytes, 7, MODEL);
    GIVES(BUFFER_TOO_SMALL, fortalice_learner_write_model(learner, bytes, size - 1, &size));
    CHECK(bytes[0] == 7);
    OK(fortalice_learner_write_model(learner, BUFFER(size), &size));
}

static void damaged_models_are_refused(void) {
    size_t length = learn(prepare(&showers, BUFFER(MEMORY)), NULL, bytes, MODEL);
    void *handle = fresh(FORTALICE_MODEL_BYTES);
    fortalice_model *model = NULL;
    GIVES(NOT_A_MODEL, fortalice_model_load(handle, FORTALICE_MODEL_BYTES, NULL, 0, &model));
    GIVES(NULL_POINTER, fortalice_model_load(handle, FORTALICE_MODEL_BYTES, NULL, length, &model));
    GIVES(OUT_OF_RANGE, fortalice_model_load(handle, FORTALICE_MODEL_BYTES, bytes, SIZE_MAX, &model));
    GIVES(BUFFER_TOO_SMALL, fortalice_model_load(BUFFER(FORTALICE_MODEL_BYTES - 1), bytes, length, &model));
    for (size_t at = 0; at < length; at++) {
        CHECK(fortalice_model_load(handle, FORTALICE_MODEL_BYTES, bytes, at, &model) != FORTALICE_STATUS_OK);
        bytes[at] ^= 0x10;
        CHECK(fortalice_model_load(handle, FORTALICE_MODEL_BYTES, bytes, length, &model) != FORTALICE_STATUS_OK);
        bytes[at] ^= 0x10;
    }
    CHECK(model == NULL);
    OK(fortalice_model_load(BUFFER_AT(1, FORTALICE_MODEL_BYTES), bytes, length, &model));

    const char *name;
    fortalice_signature signature;
    fortalice_rule rule;
    fortalice_condition condition;
    fortalice_term term;
    GIVES(UNKNOWN_NAME, fortalice_model_find(model, "minutes", FORTALICE_KIND_TIME, &id));
    GIVES(UNKNOWN_NAME, fortalice_model_find_label(model, "odd", &id));
    GIVES(UNKNOWN_ID, fortalice_model_signature(model, 3, &signature));
    GIVES(UNKNOWN_ID, fortalice_model_label_name(model, 2, &name));
    GIVES(UNKNOWN_ID, fortalice_model_text_name(model, 0, &name));
    GIVES(UNKNOWN_ID, fortalice_model_rule(model, FORTALICE_NONE, &rule));
    GIVES(UNKNOWN_ID, fortalice_model_condition(model, 0, 99, &condition));
    GIVES(UNKNOWN_ID, fortalice_model_term(model, FORTALICE_NONE, &term));
}

static void observations_check_their_input_and_their_model(void) {
    size_t length = learn(prepare(&showers, BUFFER(MEMORY)), NULL, bytes, MODEL);
    void *handle = fresh(FORTALICE_MODEL_BYTES);
    fortalice_model *model;
    fortalice_observation *observation;
    float probability;
    OK(fortalice_model_load(handle, FORTALICE_MODEL_BYTES, bytes, length, &model));
    OK(fortalice_observation_size(model, 0, 0, &size));
    CHECK(size > FORTALICE_OBSERVATION_BYTES && size < FORTALICE_OBSERVATION_BYTES + 64);
    OK(fortalice_observation_size(model, 1, 0, &size));
    GIVES(BUFFER_TOO_SMALL, fortalice_observation_init(BUFFER(size - 1), model, 1, 0, &observation));
    GIVES(BUFFER_TOO_SMALL, fortalice_observation_init(BUFFER(size), model, UINT32_MAX, UINT32_MAX, &observation));
    OK(fortalice_observation_init(BUFFER_AT(3, size), model, 1, 0, &observation));

    GIVES(UNKNOWN_ID, fortalice_observation_classify(observation, 0, &id));
    GIVES(WRONG_ORDER, fortalice_observation_probability(observation, 0, &probability));
    GIVES(WRONG_ORDER, fortalice_observation_next_fired(observation, 0, &id));
    fortalice_value row[] = {fortalice_number(10), fortalice_boolean(0), fortalice_absent(), fortalice_number(1)};
    GIVES(NULL_POINTER, fortalice_observation_classify_row(observation, NULL, 3, &id));
    GIVES(UNKNOWN_ID, fortalice_observation_classify_row(observation, row, 4, &id));
    OK(fortalice_observation_classify_row(observation, row, 3, &id));
    GIVES(UNKNOWN_ID, fortalice_observation_probability(observation, 2, &probability));
    GIVES(FULL_INDIVIDUALS, fortalice_observation_add_individual(observation, &id));
    GIVES(FULL_LINKS, fortalice_observation_add_fact(observation, 0, 0, fortalice_number(11)));
    row[1] = fortalice_number(1);
    GIVES(WRONG_KIND, fortalice_observation_classify_row(observation, row, 2, &id));
    GIVES(UNKNOWN_ID, fortalice_observation_classify(observation, 0, &id));
    row[0] = fortalice_number(NAN);
    GIVES(WRONG_KIND, fortalice_observation_classify_row(observation, row, 1, &id));

    GIVES(NOT_A_MODEL, fortalice_model_load(handle, FORTALICE_MODEL_BYTES, "other", 5, &model));
    OK(fortalice_observation_clear(observation));
    size = learn(prepare(&routines, BUFFER(MEMORY)), NULL, other_bytes, MODEL);
    OK(fortalice_model_load(handle, FORTALICE_MODEL_BYTES, other_bytes, size, &model));
    GIVES(BAD_HANDLE, fortalice_observation_clear(observation));
    OK(fortalice_observation_init(BUFFER(SCRATCH), model, 1, 0, &observation));
    OK(fortalice_close(model));
    GIVES(BAD_HANDLE, fortalice_observation_clear(observation));
}

static void run(void (*test)(void)) {
    bytes = fresh(MODEL);
    other_bytes = fresh(MODEL);
    test();
    free_buffers();
}

int main(void) {
    run(statuses_have_distinct_texts);
    run(structs_carry_their_size);
    run(bad_handles_are_refused);
    run(bad_facts_change_nothing);
    run(calls_have_an_order);
    run(damaged_models_are_refused);
    run(observations_check_their_input_and_their_model);
    return 0;
}
