// Each option, axiom and way of reading a model does what the header says.

#include "heap.h"
#include "problems.h"
#include <math.h>
#include <string.h>

#define TERM(what, ...) add_concept(learner, (fortalice_term){.constructor = FORTALICE_CONSTRUCTOR_##what, __VA_ARGS__})
#define AXIOM(what, first, second) OK(fortalice_learner_add_axiom(learner, FORTALICE_AXIOM_##what, first, second))

enum { MEMORY = 256 * 1024, MODEL = 32 * 1024, SCRATCH = 4096 };

static uint8_t *bytes, *other_bytes;
static fortalice_model *model;
static fortalice_observation *observation;
static fortalice_summary summary;
static fortalice_options options;

static void load(size_t size) {
    OK(fortalice_model_load(BUFFER(FORTALICE_MODEL_BYTES), bytes, MODEL, &model));
    OK(fortalice_observation_init(BUFFER(SCRATCH), model, 8, 32, &observation));
    OK(fortalice_model_summary(model, &summary));
    CHECK(summary.bytes == size);
}

static void reset_options(void) {
    OK(fortalice_options_init(&options, sizeof options));
    options.max_concepts = 20000;
}

static uint32_t percent_right(const problem *task) {
    bytes = fresh(MODEL);
    load(learn(prepare(task, BUFFER(MEMORY)), &options, bytes, MODEL));
    return count_right(task, observation, 100);
}

static void every_learner_learns(void) {
    for (reset_options(); options.algorithm <= FORTALICE_ALGORITHM_CELOE; options.algorithm++) {
        CHECK(percent_right(&showers) >= 90);
    }
    for (reset_options(); options.fortification <= FORTALICE_FORTIFICATION_RANDOM; options.fortification++) {
        options.algorithm = FORTALICE_ALGORITHM_PARCEL_EX;
        options.combination = options.fortification % 3;
        options.reduction = options.fortification % 2;
        CHECK(percent_right(&routines) >= 90);
    }
    const uint32_t methods[] = {FORTALICE_METHOD_POINTS, FORTALICE_METHOD_LIST, FORTALICE_METHOD_INTERSECTION,
                                FORTALICE_METHOD_UNION, FORTALICE_METHOD_SUM};
    for (reset_options(); options.multiclass <= FORTALICE_MULTICLASS_CN2; options.multiclass++) {
        CHECK(percent_right(&activities) >= 85 && summary.method == methods[options.multiclass]);
    }
}

static void a_model_is_there_throughout_the_search(void) {
    fortalice_learner *learner = prepare(&routines, BUFFER_AT(1, 64 * 1024));
    size_t expected = learn(learner, NULL, other_bytes, MODEL), size;
    fortalice_progress progress;
    OK(fortalice_learner_begin(learner, NULL));
    do {
        OK(fortalice_learner_step(learner, 50, &progress));
        fortalice_status status = fortalice_learner_write_model(learner, bytes, MODEL, &size);
        if (status == FORTALICE_STATUS_EMPTY && progress.concepts_tested == 0) continue;
        OK(status);
        load(size);
    } while (progress.stop == FORTALICE_STOP_RUNNING);
    CHECK(size == expected && !memcmp(bytes, other_bytes, size));
    CHECK(progress.stop == FORTALICE_STOP_COMPLETE && progress.rules > 0 && progress.peak_bytes <= 64 * 1024);

    OK(fortalice_learner_end(learner));
    OK(fortalice_learner_begin(learner, NULL));
    OK(fortalice_learner_stop(learner));
    OK(fortalice_learner_step(learner, UINT32_MAX, &progress));
    CHECK(progress.stop == FORTALICE_STOP_STOPPED);
}

static void learning_again_equals_learning_once(void) {
    const fortalice_capacity capacity = capacity_of(&activities);
    size_t expected = learn(prepare(&activities, BUFFER(MEMORY)), NULL, other_bytes, MODEL);
    fortalice_learner *learner;
    OK(fortalice_learner_init(BUFFER(MEMORY), &capacity, &learner));
    declare_schema(&activities, learner);
    add_examples(&activities, learner, 100);
    learn(learner, NULL, bytes, MODEL);
    add_examples(&activities, learner, activities.examples - 100);
    CHECK(learn(learner, NULL, bytes, MODEL) == expected && !memcmp(bytes, other_bytes, expected));
}

static void answers_come_with_probabilities_and_rules(void) {
    reset_options();
    percent_right(&activities);
    uint32_t kitchen, cellar, cooking, watts, label, fired = 0;
    const char *name;
    OK(fortalice_model_find_text(model, "kitchen", &kitchen));
    OK(fortalice_model_find_text(model, "cellar", &cellar));
    OK(fortalice_model_find_label(model, "cooking", &cooking));
    OK(fortalice_model_find(model, "watts", FORTALICE_KIND_NUMBER, &watts));
    OK(fortalice_model_text_name(model, kitchen, &name));
    CHECK(!strcmp(name, "kitchen") && cellar == FORTALICE_OTHER_TEXT && watts == 3 && summary.predicates == 5);

    fortalice_value row[] = {fortalice_text(kitchen), fortalice_time(18 * 3600), fortalice_number(40),
        fortalice_number(1500)};
    fortalice_explanation why;
    float own, total = 0;
    OK(fortalice_observation_classify_row(observation, row, COUNT(row), &label));
    OK(fortalice_observation_explain(observation, 0, &why));
    CHECK(label == cooking && why.label == cooking && why.reason == FORTALICE_REASON_RULE);
    for (uint32_t rule = 0; rule != FORTALICE_NONE; fired |= rule == why.rule, rule += rule != FORTALICE_NONE) {
        OK(fortalice_observation_next_fired(observation, rule, &rule));
    }
    for (uint32_t each = summary.labels; each-- > 0; total += own) {
        OK(fortalice_observation_probability(observation, each, &own));
    }
    CHECK(fired && own > 0.8f && total > 0.999f && total < 1.001f);

    row[0] = fortalice_text(cellar);
    OK(fortalice_observation_classify_row(observation, row, COUNT(row), &label));
    row[0] = row[1] = row[2] = row[3] = fortalice_unknown();
    OK(fortalice_observation_classify_row(observation, row, COUNT(row), &label));
    CHECK(label == FORTALICE_NONE);
    GIVES(UNDECIDED, fortalice_observation_probability(observation, cooking, &own));
}

enum { ALARM, INSIDE, HOLDS, WITHIN, SMOKE, READING, PREDICATES };

static fortalice_learner *begin_schema(void) {
    const fortalice_capacity capacity = {sizeof capacity, 40, 1, 3, 2, 2, 80, 8, 0, 64, 8, 32};
    const column predicates[PREDICATES] = {{"Alarm", FORTALICE_KIND_CLASS},  {"inside", FORTALICE_KIND_ROLE},
                                           {"holds", FORTALICE_KIND_ROLE},   {"within", FORTALICE_KIND_ROLE},
                                           {"smoke", FORTALICE_KIND_NUMBER}, {"reading", FORTALICE_KIND_NUMBER}};
    fortalice_learner *learner;
    uint32_t id;
    OK(fortalice_learner_init(BUFFER(MEMORY), &capacity, &learner));
    for (int i = 0; i < PREDICATES; i++) {
        OK(fortalice_learner_declare(learner, predicates[i].name, predicates[i].kind, &id));
    }
    OK(fortalice_learner_declare_label(learner, "yes", &id));
    OK(fortalice_learner_declare_label(learner, "no", &id));
    reset_options();
    return learner;
}

// A house is in danger if it holds, at any depth, two things whose reading is 50 or more.
static void axioms_apply_to_observations(void) {
    fortalice_learner *learner = begin_schema();
    uint32_t high = TERM(RANGE, .predicate = READING, .low = fortalice_number(50), .high = fortalice_number(INFINITY));
    AXIOM(SUB_PROPERTY, SMOKE, READING);
    AXIOM(SUB_CLASS, high, ALARM);
    AXIOM(SUB_ROLE, INSIDE, WITHIN);
    AXIOM(INVERSE_SUB_ROLE, WITHIN, HOLDS);
    AXIOM(TRANSITIVE, HOLDS, 0);
    AXIOM(RULE, TERM(AT_LEAST, .count = 2, .predicate = HOLDS, .first = TERM(CLASS, .predicate = ALARM)), 0);
    OK(fortalice_learner_add_example(learner, add_part(&(sink){.learner = learner}), 1));
    options.algorithm = FORTALICE_ALGORITHM_GIVEN;
    load(learn(learner, &options, bytes, MODEL));

    const sink to = {.observation = observation};
    uint32_t house = add_part(&to);
    uint32_t room = add_part(&to);
    uint32_t sensor = add_part(&to);
    fortalice_explanation why;
    fortalice_term term;
    add_fact(&to, room, INSIDE, fortalice_link(house));
    add_fact(&to, sensor, INSIDE, fortalice_link(room));
    add_fact(&to, sensor, SMOKE, fortalice_number(50));
    OK(fortalice_observation_explain(observation, house, &why));
    CHECK(why.label == 1 && why.reason == FORTALICE_REASON_MISSED && why.condition.sense == FORTALICE_SENSE_REQUIRED);
    OK(fortalice_model_term(model, why.condition.concept_id, &term));
    CHECK(term.constructor == FORTALICE_CONSTRUCTOR_AT_LEAST && term.count == 2 && term.predicate == HOLDS);
    add_fact(&to, room, READING, fortalice_number(70));
    OK(fortalice_observation_explain(observation, house, &why));
    CHECK(why.label == 0 && why.reason == FORTALICE_REASON_RULE && why.rule == 0);
}

static void normal_examples_alone_give_bounds(void) {
    fortalice_learner *learner = begin_schema();
    const sink to = {.learner = learner};
    for (uint32_t i = 0; i < 40; i++) {
        add_fact(&to, add_part(&to), SMOKE, fortalice_number(10 + i % 10));
        add_fact(&to, i, READING, fortalice_number(i));
        OK(fortalice_learner_add_example(learner, i, 0));
    }
    OK(fortalice_learner_ignore(learner, READING));
    options.algorithm = FORTALICE_ALGORITHM_NORMAL_ONLY;
    load(learn(learner, &options, bytes, MODEL));

    const fortalice_value row[PREDICATES] = {[SMOKE] = fortalice_number(500)};
    fortalice_signature signature;
    fortalice_explanation why;
    fortalice_term term;
    OK(fortalice_observation_classify_row(observation, row, PREDICATES, &why.label));
    OK(fortalice_observation_explain(observation, 0, &why));
    OK(fortalice_model_term(model, why.condition.concept_id, &term));
    CHECK(why.label == 1 && term.constructor == FORTALICE_CONSTRUCTOR_RANGE && term.predicate == SMOKE);
    CHECK(term.low.number <= 10 && term.high.number >= 19 && term.high.number < 500);
    OK(fortalice_model_signature(model, READING, &signature));
    CHECK(!signature.needed && signature.kind == FORTALICE_KIND_NUMBER && !strcmp(signature.name, "reading"));
}

static void run(void (*test)(void)) {
    bytes = fresh(MODEL);
    other_bytes = fresh(MODEL);
    test();
    free_buffers();
}

int main(void) {
    run(every_learner_learns);
    run(a_model_is_there_throughout_the_search);
    run(learning_again_equals_learning_once);
    run(answers_come_with_probabilities_and_rules);
    run(axioms_apply_to_observations);
    run(normal_examples_alone_give_bounds);
    return 0;
}
