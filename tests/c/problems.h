// Simulated learning problems that give the same facts on every target.

#ifndef PROBLEMS_H
#define PROBLEMS_H

#include "check.h"

enum { MOST_COLUMNS = 8 };

// Where an example's facts go: to a learner, an observation, or a table's row. One of the three is set.
typedef struct {
    fortalice_learner *learner;
    fortalice_observation *observation;
    fortalice_value *row;
} sink;

typedef struct {
    const char *name;
    uint32_t kind;
} column;

typedef struct {
    const char *name;
    // Each list ends with a null name.
    const column *predicates;
    const char *const *labels;
    const char *const *texts;
    void (*add_axioms)(fortalice_learner *learner);
    // Makes up the facts about one example, and returns its label.
    uint32_t (*describe)(const sink *to, uint32_t example);
    uint32_t examples;
    // The most that one example takes.
    uint32_t individuals, values, links;
    uint32_t axioms, concepts;
} problem;

// Tables: a small one, and larger ones with two labels and with four.
extern const problem naps, showers, activities;
// Shaped like the benchmarks uca1, aunt and mubus-1: roles, numbers, texts and axioms.
extern const problem routines, families, journeys;

fortalice_capacity capacity_of(const problem *task);

// Declares the schema. The examples that follow are always the same.
void declare_schema(const problem *task, fortalice_learner *learner);
void add_examples(const problem *task, fortalice_learner *learner, uint32_t count);

// A learner with the schema and all examples.
fortalice_learner *prepare(const problem *task, void *buffer, size_t size);

// Learns to the end, writes the model, and ends the search. Returns the model's size.
size_t learn(fortalice_learner *learner, const fortalice_options *options, void *bytes, size_t size);

// How many of `count` new examples the observation's model gets right.
uint32_t count_right(const problem *task, fortalice_observation *observation, uint32_t count);

// For writing problems.
void seed_dice(uint32_t seed);
uint32_t roll(uint32_t sides);
uint32_t add_part(const sink *to);
void add_fact(const sink *to, uint32_t individual, uint32_t predicate, fortalice_value value);
uint32_t add_concept(fortalice_learner *learner, fortalice_term term);

#endif
