// Learns what a normal shower is from simulated observations, then judges new ones and says why. It uses no heap.
//
//     cargo build --release -p fortalice-ffi
//     cc -Iinclude examples/showering.c target/release/libfortalice.a -lm -o showering && ./showering

#include <fortalice.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define TRY(call) require(call, #call)

enum { SHOWERS = 300 };
// Ids count from 0 in the order of declaration.
enum { MINUTES, WINTER, PROPERTIES };
enum { NORMAL, ABNORMAL, LABELS };

static uint8_t learner_buffer[32 * 1024];
static uint8_t model_bytes[1024];
static uint8_t model_buffer[FORTALICE_MODEL_BYTES];
static uint8_t observation_buffer[FORTALICE_OBSERVATION_BYTES + 128];

static void require(fortalice_status status, const char *call) {
    if (status != FORTALICE_STATUS_OK) {
        fprintf(stderr, "%s: %s\n", call, fortalice_status_text(status));
        exit(1);
    }
}

// Stands in for the sensors, and for the resident who says which showers were normal.
static void add_showers(fortalice_learner *learner) {
    uint32_t random = 1;
    for (int i = 0; i < SHOWERS; i++) {
        random = random * 1664525 + 1013904223;
        uint32_t minutes = 1 + (random >> 8) % 30, shower;
        int winter = random >> 30 == 0;
        int normal = minutes >= 5 && minutes <= (winter ? 15 : 19);
        TRY(fortalice_learner_add_individual(learner, &shower));
        TRY(fortalice_learner_add_fact(learner, shower, MINUTES, fortalice_number(minutes)));
        TRY(fortalice_learner_add_fact(learner, shower, WINTER, fortalice_boolean(winter)));
        TRY(fortalice_learner_add_example(learner, shower, normal ? NORMAL : ABNORMAL));
    }
}

static size_t learn(void) {
    const fortalice_capacity capacity = {
        .size = sizeof capacity,
        .individuals = SHOWERS,
        .values = SHOWERS,
        .properties = PROPERTIES,
        .labels = LABELS,
        .name_bytes = 32,
    };
    fortalice_learner *learner;
    uint32_t id;
    TRY(fortalice_learner_init(learner_buffer, sizeof learner_buffer, &capacity, &learner));
    TRY(fortalice_learner_declare(learner, "minutes", FORTALICE_KIND_NUMBER, &id));
    TRY(fortalice_learner_declare(learner, "winter", FORTALICE_KIND_BOOLEAN, &id));
    TRY(fortalice_learner_declare_label(learner, "normal", &id));
    TRY(fortalice_learner_declare_label(learner, "abnormal", &id));
    add_showers(learner);

    fortalice_progress progress;
    TRY(fortalice_learner_begin(learner, NULL));
    do {
        // Firmware would feed its watchdog and serve its radio between steps.
        TRY(fortalice_learner_step(learner, 100, &progress));
    } while (progress.stop == FORTALICE_STOP_RUNNING);

    size_t size;
    TRY(fortalice_learner_write_model(learner, model_bytes, sizeof model_bytes, &size));
    TRY(fortalice_close(learner));
    printf("Learned a model of %zu bytes in %lu bytes of memory.\n", size, (unsigned long)progress.peak_bytes);
    return size;
}

static const char *name_of(const fortalice_model *model, uint32_t predicate) {
    fortalice_signature signature;
    TRY(fortalice_model_signature(model, predicate, &signature));
    return signature.name;
}

// Covers the constructors that rules over numbers and booleans use.
static void print_concept(const fortalice_model *model, uint32_t concept_id) {
    fortalice_term term;
    TRY(fortalice_model_term(model, concept_id, &term));
    switch (term.constructor) {
    case FORTALICE_CONSTRUCTOR_EQUALS:
        printf("%s%s", term.low.integer ? "" : "not ", name_of(model, term.predicate));
        break;
    case FORTALICE_CONSTRUCTOR_RANGE:
        printf("%s", name_of(model, term.predicate));
        if (isfinite(term.low.number)) printf(" from %g", term.low.number);
        if (isfinite(term.high.number)) printf(" up to %g", term.high.number);
        break;
    case FORTALICE_CONSTRUCTOR_NOT:
        printf("not ");
        print_concept(model, term.first);
        break;
    case FORTALICE_CONSTRUCTOR_AND:
    case FORTALICE_CONSTRUCTOR_OR:
        printf("(");
        print_concept(model, term.first);
        printf(term.constructor == FORTALICE_CONSTRUCTOR_AND ? " and " : " or ");
        print_concept(model, term.second);
        printf(")");
        break;
    default:
        printf("concept %lu", (unsigned long)concept_id);
    }
}

static void print_rules(const fortalice_model *model) {
    fortalice_summary summary;
    TRY(fortalice_model_summary(model, &summary));
    for (uint32_t index = 0; index < summary.rules; index++) {
        fortalice_rule rule;
        const char *label;
        TRY(fortalice_model_rule(model, index, &rule));
        TRY(fortalice_model_label_name(model, rule.label, &label));
        printf("Rule %lu: %s", (unsigned long)index, label);
        for (uint32_t place = 0; place < rule.conditions; place++) {
            fortalice_condition condition;
            TRY(fortalice_model_condition(model, index, place, &condition));
            printf(condition.sense == FORTALICE_SENSE_REQUIRED ? ", if " : ", unless ");
            print_concept(model, condition.concept_id);
        }
        printf("\n");
    }
}

static void judge(const fortalice_model *model, fortalice_observation *observation, const char *story,
                  fortalice_value minutes, int winter) {
    const fortalice_value row[PROPERTIES] = {[MINUTES] = minutes, [WINTER] = fortalice_boolean(winter)};
    const char *answer = "unknown";
    uint32_t label;
    TRY(fortalice_observation_classify_row(observation, row, PROPERTIES, &label));
    if (label != FORTALICE_NONE) TRY(fortalice_model_label_name(model, label, &answer));
    printf("%s: %s", story, answer);

    fortalice_explanation why;
    TRY(fortalice_observation_explain(observation, 0, &why));
    if (why.reason == FORTALICE_REASON_RULE) {
        printf(", by rule %lu", (unsigned long)why.rule);
    } else if (why.reason == FORTALICE_REASON_UNKNOWN) {
        printf(", for want of %s", name_of(model, why.predicate));
    } else if (why.reason != FORTALICE_REASON_DEFAULT) {
        printf(why.reason == FORTALICE_REASON_EXCEPTION ? ", by the exception " : ", because it fails ");
        print_concept(model, why.condition.concept_id);
    }
    printf("\n");
}

int main(void) {
    size_t size = learn();

    fortalice_model *model;
    fortalice_observation *observation;
    TRY(fortalice_model_load(model_buffer, sizeof model_buffer, model_bytes, size, &model));
    TRY(fortalice_observation_init(observation_buffer, sizeof observation_buffer, model, 1, 0, &observation));
    print_rules(model);

    judge(model, observation, "18 minutes in summer", fortalice_number(18), 0);
    judge(model, observation, "18 minutes in winter", fortalice_number(18), 1);
    judge(model, observation, "48 minutes in summer", fortalice_number(48), 0);
    judge(model, observation, "A dead flow sensor", fortalice_unknown(), 0);
    return 0;
}
