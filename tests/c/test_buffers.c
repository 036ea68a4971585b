// Each call clears what it may read of a buffer, and no more. One that fails clears nothing.

#include "flash.h"
#include "heap.h"
#include "problems.h"
#include <string.h>

enum { MEMORY = 64 * 1024, MODEL = 8192, EXTRA = 64, PATTERN = 0xa5 };

static flash_chip chip = {.unit = 8};

static uint8_t *patterned(size_t size) {
    return memset(fresh(size), PATTERN, size);
}

static int is_all(const uint8_t *bytes, size_t from, size_t to, uint8_t value) {
    while (from < to && bytes[from] == value) from++;
    return from == to;
}

static fortalice_model *showers_model(void) {
    void *bytes = fresh(MODEL);
    fortalice_model *model;
    size_t length = learn(prepare(&showers, BUFFER(MEMORY)), NULL, bytes, MODEL);
    OK(fortalice_model_load(BUFFER(FORTALICE_MODEL_BYTES), bytes, length, &model));
    return model;
}

static void learners_and_models(void) {
    const fortalice_capacity capacity = capacity_of(&showers);
    uint8_t *memory = patterned(MEMORY), *bytes = patterned(MODEL);
    size_t least;
    OK(fortalice_learner_size(&capacity, &least));
    fortalice_learner *learner = prepare(&showers, memory, MEMORY);
    CHECK(is_all(memory, least, MEMORY, 0));
    GIVES(BUFFER_TOO_SMALL, fortalice_learner_init(memory, least - 1, &capacity, &learner));
    size_t length = learn(learner, NULL, bytes, MODEL);
    CHECK(is_all(bytes, length, MODEL, PATTERN));
    // At the least size, Valgrind sees any step past the end.
    learn(prepare(&showers, BUFFER(least)), NULL, BUFFER(MODEL));

    const size_t needed = FORTALICE_MODEL_BYTES;
    uint8_t *handle = patterned(needed + EXTRA);
    fortalice_model *model;
    fortalice_summary summary;
    OK(fortalice_model_load(handle, needed + EXTRA, bytes, length, &model));
    CHECK(handle[needed - 1] == 0 && is_all(handle, needed, needed + EXTRA, PATTERN));
    GIVES(DAMAGED, fortalice_model_load(handle, needed, bytes, length - 1, &model));
    OK(fortalice_model_summary(model, &summary));
}

static void observations(void) {
    const fortalice_model *model = showers_model();
    fortalice_observation *observation;
    size_t needed;
    OK(fortalice_observation_size(model, 2, 2, &needed));
    uint8_t *memory = patterned(needed + EXTRA);
    OK(fortalice_observation_init(memory, needed + EXTRA, model, 2, 2, &observation));
    CHECK(is_all(memory, FORTALICE_OBSERVATION_BYTES, needed, 0) && is_all(memory, needed, needed + EXTRA, PATTERN));
    GIVES(BUFFER_TOO_SMALL, fortalice_observation_init(memory, needed - 1, model, 2, 2, &observation));
    OK(fortalice_observation_clear(observation));

    // Only a buffer that is large enough gets as far as the limit on individuals. Little of it is touched.
    const uint32_t too_many = 16000001;
    OK(fortalice_observation_size(model, too_many, 0, &needed));
    memory = fresh(needed);
    OK(fortalice_observation_init(memory, needed, model, 1, 0, &observation));
    GIVES(OUT_OF_RANGE, fortalice_observation_init(memory, needed, model, too_many, 0, &observation));
    OK(fortalice_observation_clear(observation));
}

static void stores(void) {
    const size_t needed = FORTALICE_STORE_BYTES(8), ample = FORTALICE_STORE_BYTES(65536);
    fortalice_flash flash = driver_of(&chip);
    fortalice_store *store;
    uint8_t *memory = patterned(ample), *bytes = patterned(8);
    OK(fortalice_store_init(memory, ample, &flash, &store));
    CHECK(is_all(memory, needed - 16, needed, 0) && is_all(memory, needed, ample, PATTERN));
    GIVES(BUFFER_TOO_SMALL, fortalice_store_init(memory, needed - 1, &flash, &store));
    const uint32_t bad_sizes[][2] = {{0, 64}, {24, 64}, {8, 16}, {65536, 131072}};
    for (size_t i = 0; i < COUNT(bad_sizes); i++) {
        flash.unit = bad_sizes[i][0];
        flash.slot_bytes = bad_sizes[i][1];
        GIVES(OUT_OF_RANGE, fortalice_store_init(memory, ample, &flash, &store));
    }
    GIVES(EMPTY, fortalice_store_read(store, 0, bytes, 8));
    OK(fortalice_store_save(store, "record", 7));
    GIVES(OUT_OF_RANGE, fortalice_store_read(store, 0, bytes, 8));
    CHECK(is_all(bytes, 0, 8, PATTERN));
    char *record = fresh(7);
    OK(fortalice_store_read(store, 0, record, 7));
    CHECK(!strcmp(record, "record"));
}

static void monitors(void) {
    fortalice_monitor_options options;
    fortalice_monitor *monitor;
    size_t needed, saved;
    OK(fortalice_monitor_options_init(&options, sizeof options));
    OK(fortalice_monitor_size(&options, &needed, &saved));
    uint8_t *memory = patterned(needed + EXTRA);
    OK(fortalice_monitor_init(memory, needed + EXTRA, &options, &monitor));
    CHECK(is_all(memory, needed, needed + EXTRA, 0));
    GIVES(BUFFER_TOO_SMALL, fortalice_monitor_init(memory, needed - 1, &options, &monitor));
    options.sensors = 251;
    GIVES(OUT_OF_RANGE, fortalice_monitor_init(memory, needed, &options, &monitor));
    OK(fortalice_monitor_tick(monitor, 0));
}

static void unused_fields_may_be_unset(void) {
    const fortalice_capacity capacity = {
        .size = sizeof capacity, .individuals = 1, .properties = 1, .values = 1, .name_bytes = 1, .concepts = 8};
    fortalice_learner *learner;
    fortalice_term *term = fresh(sizeof *term);
    uint32_t individual, label, expected;
    OK(fortalice_learner_init(BUFFER(MEMORY), &capacity, &learner));
    OK(fortalice_learner_declare(learner, "x", FORTALICE_KIND_NUMBER, &term->predicate));
    term->constructor = FORTALICE_CONSTRUCTOR_RANGE;
    term->low.type = term->high.type = FORTALICE_VALUE_TYPE_NUMBER;
    term->low.number = term->high.number = 10;
    // The result goes into the term itself.
    OK(fortalice_learner_add_concept(learner, term, &term->first));
    CHECK(term->first == add_concept(learner, (fortalice_term){.constructor = FORTALICE_CONSTRUCTOR_RANGE,
                                                               .low = fortalice_number(10),
                                                               .high = fortalice_number(10)}));
    OK(fortalice_learner_add_individual(learner, &individual));
    OK(fortalice_learner_add_fact(learner, individual, term->predicate, term->low));

    const fortalice_value whole = fortalice_number(10);
    fortalice_observation *observation;
    OK(fortalice_observation_init(BUFFER(512), showers_model(), 1, 0, &observation));
    OK(fortalice_observation_classify_row(observation, &whole, 1, &expected));
    OK(fortalice_observation_classify_row(observation, &term->low, 1, &label));
    CHECK(label == expected);
}

int main(void) {
    learners_and_models();
    observations();
    stores();
    monitors();
    unused_fields_may_be_unset();
    free_buffers();
    return 0;
}
