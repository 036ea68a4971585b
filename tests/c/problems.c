// Feeds simulated problems to the library.

#include "problems.h"
#include <string.h>

static uint32_t dice;

void seed_dice(uint32_t seed) {
    dice = seed;
}

uint32_t roll(uint32_t sides) {
    dice ^= dice << 13;
    dice ^= dice >> 17;
    dice ^= dice << 5;
    return dice % sides;
}

uint32_t add_part(const sink *to) {
    uint32_t part;
    OK(to->learner ? fortalice_learner_add_individual(to->learner, &part)
                   : fortalice_observation_add_individual(to->observation, &part));
    return part;
}

void add_fact(const sink *to, uint32_t individual, uint32_t predicate, fortalice_value value) {
    if (to->learner) OK(fortalice_learner_add_fact(to->learner, individual, predicate, value));
    if (to->observation) OK(fortalice_observation_add_fact(to->observation, individual, predicate, value));
    if (to->row) to->row[predicate] = value;
}

uint32_t add_concept(fortalice_learner *learner, fortalice_term term) {
    uint32_t id;
    OK(fortalice_learner_add_concept(learner, &term, &id));
    return id;
}

// A plain loop would become a call of strlen, which would then count as the library's flash.
static uint32_t length_of(const volatile char *name) {
    uint32_t length = 0;
    while (name[length]) length++;
    return length;
}

static uint32_t count_names(const char *const *names, uint32_t *bytes) {
    uint32_t count = 0;
    for (; names && names[count]; count++) *bytes += length_of(names[count]);
    return count;
}

fortalice_capacity capacity_of(const problem *task) {
    fortalice_capacity capacity = {
        .size = sizeof capacity,
        .individuals = task->examples * task->individuals,
        .values = task->examples * task->values,
        .links = task->examples * task->links,
        .axioms = task->axioms,
        .concepts = task->concepts,
    };
    for (const column *each = task->predicates; each->name; each++) {
        capacity.classes += each->kind < FORTALICE_KIND_ROLE;
        capacity.roles += each->kind == FORTALICE_KIND_ROLE;
        capacity.properties += each->kind > FORTALICE_KIND_ROLE;
        capacity.name_bytes += length_of(each->name);
    }
    capacity.labels = count_names(task->labels, &capacity.name_bytes);
    capacity.texts = count_names(task->texts, &capacity.name_bytes);
    return capacity;
}

void declare_schema(const problem *task, fortalice_learner *learner) {
    uint32_t id;
    for (const column *each = task->predicates; each->name; each++) {
        OK(fortalice_learner_declare(learner, each->name, each->kind, &id));
    }
    for (const char *const *name = task->labels; *name; name++) {
        OK(fortalice_learner_declare_label(learner, *name, &id));
    }
    for (const char *const *name = task->texts; name && *name; name++) {
        OK(fortalice_learner_declare_text(learner, *name, &id));
    }
    if (task->add_axioms) task->add_axioms(learner);
    seed_dice(1);
}

void add_examples(const problem *task, fortalice_learner *learner, uint32_t count) {
    const sink to = {.learner = learner};
    uint32_t first = add_part(&to);
    for (uint32_t i = 1; i < count; i++) add_part(&to);
    for (uint32_t example = first; example < first + count; example++) {
        OK(fortalice_learner_add_example(learner, example, task->describe(&to, example)));
    }
}

fortalice_learner *prepare(const problem *task, void *buffer, size_t size) {
    const fortalice_capacity capacity = capacity_of(task);
    fortalice_learner *learner;
    OK(fortalice_learner_init(buffer, size, &capacity, &learner));
    declare_schema(task, learner);
    add_examples(task, learner, task->examples);
    return learner;
}

size_t learn(fortalice_learner *learner, const fortalice_options *options, void *bytes, size_t size) {
    fortalice_progress progress;
    OK(fortalice_learner_begin(learner, options));
    do OK(fortalice_learner_step(learner, 1000, &progress));
    while (progress.stop == FORTALICE_STOP_RUNNING);
    OK(fortalice_learner_write_model(learner, bytes, size, &size));
    OK(fortalice_learner_end(learner));
    return size;
}

uint32_t count_right(const problem *task, fortalice_observation *observation, uint32_t count) {
    const sink to = {.observation = observation};
    uint32_t right = 0;
    seed_dice(2024);
    for (uint32_t i = 0; i < count; i++) {
        OK(fortalice_observation_clear(observation));
        uint32_t example = add_part(&to), truth = task->describe(&to, example), label;
        OK(fortalice_observation_classify(observation, example, &label));
        right += label == truth;
    }
    return right;
}
