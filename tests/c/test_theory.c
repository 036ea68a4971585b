// Learning with a theory, under the `alloc` feature.

#include "problems.h"
#include <string.h>

enum { WORKDAY, LEAVES };

static uint8_t memory[128 * 1024], bytes[8192], other_bytes[8192], handle[FORTALICE_MODEL_BYTES], scratch[2048];
static fortalice_progress progress;
static size_t size;

// Leaving by 10:00 is normal. On a workday that is the default, so leaving later is an exception and normal too.
static uint32_t describe_morning(const sink *to, uint32_t example) {
    int workday = roll(2) == 0;
    uint32_t hour = 6 + roll(9);
    if (workday) add_fact(to, example, WORKDAY, fortalice_member());
    add_fact(to, example, LEAVES, fortalice_time(hour * 3600));
    return !(workday || hour <= 10);
}

static const problem mornings = {
    .predicates = (const column[]){{"Workday", FORTALICE_KIND_CLASS}, {"leaves", FORTALICE_KIND_TIME}, {0}},
    .labels = (const char *const[]){"normal", "abnormal", 0},
    .describe = describe_morning,
    .examples = 60,
    .individuals = 1,
    .values = 1,
};

// Going to bed from 23:00 to 01:00 is normal.
static uint32_t describe_night(const sink *to, uint32_t example) {
    uint32_t half_hours = roll(12);
    add_fact(to, example, 0, fortalice_time((21 * 3600 + half_hours * 1800) % 86400));
    return half_hours < 4 || half_hours > 8;
}

static const problem nights = {
    .predicates = (const column[]){{"bed", FORTALICE_KIND_TIME}, {0}},
    .labels = (const char *const[]){"normal", "abnormal", 0},
    .describe = describe_night,
    .examples = 60,
    .individuals = 1,
    .values = 1,
};

// Learns a model that must be right, and returns how many rules it has.
static uint32_t count_rules(const problem *task, uint32_t algorithm, const char *theory) {
    fortalice_options options;
    fortalice_model *model;
    fortalice_observation *observation;
    fortalice_summary summary;
    OK(fortalice_options_init(&options, sizeof options));
    options.algorithm = algorithm;
    fortalice_learner *learner = prepare(task, memory, sizeof memory);
    OK(fortalice_learner_run_with_theory(learner, &options, theory, bytes, sizeof bytes, &size, &progress));
    OK(fortalice_model_load(handle, sizeof handle, bytes, size, &model));
    OK(fortalice_observation_init(scratch, sizeof scratch, model, task->individuals, task->links, &observation));
    OK(fortalice_model_summary(model, &summary));
    CHECK(progress.stop == FORTALICE_STOP_COMPLETE && count_right(task, observation, 100) >= 95);
    return summary.rules;
}

int main(void) {
    const char *theory = "default: Workday -> leaves <= \"10:00\"";
    CHECK(count_rules(&mornings, FORTALICE_ALGORITHM_ELENA, theory) == 1);
    CHECK(count_rules(&mornings, FORTALICE_ALGORITHM_ELENA, "") == 2);
    CHECK(count_rules(&mornings, FORTALICE_ALGORITHM_PARCEL, theory) == 1);
    CHECK(count_rules(&nights, FORTALICE_ALGORITHM_ELENA, "") == 1);
    const char *bedtime = "default: Thing -> bed some (time[>= 23:00] or time[<= 01:00])";
    CHECK(count_rules(&nights, FORTALICE_ALGORITHM_ELENA, bedtime) == 1);
    // Links and axioms of each kind reach the heap too.
    CHECK(count_rules(&routines, FORTALICE_ALGORITHM_AUTO, "") > 0);
    CHECK(count_rules(&families, FORTALICE_ALGORITHM_AUTO, "") > 0);

    // With no theory, the detour through the heap changes nothing.
    fortalice_learner *learner = prepare(&activities, memory, sizeof memory);
    OK(fortalice_learner_run_with_theory(learner, NULL, "", bytes, sizeof bytes, &size, &progress));
    CHECK(learn(learner, NULL, other_bytes, sizeof other_bytes) == size && !memcmp(bytes, other_bytes, size));

    char message[8];
    learner = prepare(&mornings, memory, sizeof memory);
    OK(fortalice_learner_check_theory(learner, theory, message, sizeof message));
    GIVES(BAD_THEORY, fortalice_learner_check_theory(learner, "\ndefault: Holiday -> Workday", message,
        sizeof message));
    CHECK(!strcmp(message, "line 2,"));
    GIVES(BAD_THEORY, fortalice_learner_check_theory(learner, "?", NULL, 0));
    GIVES(BAD_THEORY, fortalice_learner_run_with_theory(learner, NULL, "?", bytes, sizeof bytes, &size, &progress));
    GIVES(BUFFER_TOO_SMALL, fortalice_learner_run_with_theory(learner, NULL, theory, bytes, 10, &size, &progress));
    return 0;
}
