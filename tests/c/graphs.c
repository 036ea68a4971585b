// Simulated problems whose examples have parts, joined by roles and described with axioms.

#include "problems.h"

#define TERM(what, ...) add_concept(learner, (fortalice_term){.constructor = FORTALICE_CONSTRUCTOR_##what, __VA_ARGS__})
#define AXIOM(what, first, second) OK(fortalice_learner_add_axiom(learner, FORTALICE_AXIOM_##what, first, second))

static const char *const two_labels[] = {"positive", "negative", 0};

static uint32_t add_linked(const sink *to, uint32_t from, uint32_t role) {
    uint32_t part = add_part(to);
    add_fact(to, from, role, fortalice_link(part));
    return part;
}

static uint32_t add_range(fortalice_learner *learner, uint32_t property, double low, double high) {
    return TERM(RANGE, .predicate = property, .low = fortalice_number(low), .high = fortalice_number(high));
}

enum { DURATION, TIMEPOINT, WINTER, SUMMER, HAS_DURATION, HAS_START, LENGTH, MONTH, HOUR };

static void add_routine_axioms(fortalice_learner *learner) {
    uint32_t top = TERM(TOP, .first = 0), timepoint = TERM(CLASS, .predicate = TIMEPOINT);
    AXIOM(SUB_CLASS, TERM(EXISTS, .predicate = HAS_DURATION, .inverse = 1, .first = top), DURATION);
    AXIOM(SUB_CLASS, TERM(EXISTS, .predicate = HAS_START, .inverse = 1, .first = top), TIMEPOINT);
    AXIOM(SUB_CLASS, TERM(AND, .first = timepoint, .second = add_range(learner, MONTH, 6, 8)), WINTER);
    AXIOM(SUB_CLASS, TERM(AND, .first = timepoint, .second = add_range(learner, MONTH, 1, 2)), SUMMER);
    AXIOM(DISJOINT, WINTER, SUMMER);
    AXIOM(DISJOINT, DURATION, TIMEPOINT);
}

static uint32_t describe_routine(const sink *to, uint32_t example) {
    uint32_t minutes = 1 + roll(26);
    uint32_t month = 1 + roll(12);
    add_fact(to, add_linked(to, example, HAS_DURATION), LENGTH, fortalice_number(minutes));
    uint32_t start = add_linked(to, example, HAS_START);
    add_fact(to, start, MONTH, fortalice_number(month));
    add_fact(to, start, HOUR, fortalice_number(roll(24)));
    return !(minutes >= 5 && minutes <= (month >= 6 && month <= 8 ? 15 : 19));
}

const problem routines = {
    .name = "routines",
    .predicates = (const column[]){{"Duration", FORTALICE_KIND_CLASS},
                                   {"Timepoint", FORTALICE_KIND_CLASS},
                                   {"Winter", FORTALICE_KIND_CLASS},
                                   {"Summer", FORTALICE_KIND_CLASS},
                                   {"hasDuration", FORTALICE_KIND_ROLE},
                                   {"hasStart", FORTALICE_KIND_ROLE},
                                   {"minutes", FORTALICE_KIND_NUMBER},
                                   {"month", FORTALICE_KIND_NUMBER},
                                   {"hour", FORTALICE_KIND_NUMBER},
                                   {0}},
    .labels = two_labels,
    .add_axioms = add_routine_axioms,
    .describe = describe_routine,
    .examples = 150,
    .individuals = 3,
    .values = 3,
    .links = 2,
    .axioms = 6,
    .concepts = 16,
};

enum { FEMALE, MALE, PERSON, MOTHER, FATHER, SIBLING, MARRIED, CHILD, PARENT };

static void add_family_axioms(fortalice_learner *learner) {
    uint32_t female = TERM(CLASS, .predicate = FEMALE), male = TERM(CLASS, .predicate = MALE);
    uint32_t has_child = TERM(EXISTS, .predicate = CHILD, .first = TERM(TOP, .first = 0));
    AXIOM(SUB_CLASS, female, PERSON);
    AXIOM(SUB_CLASS, male, PERSON);
    AXIOM(SUB_CLASS, TERM(AND, .first = female, .second = has_child), MOTHER);
    AXIOM(SUB_CLASS, TERM(AND, .first = male, .second = has_child), FATHER);
    AXIOM(DISJOINT, FEMALE, MALE);
    AXIOM(INVERSE_SUB_ROLE, SIBLING, SIBLING);
    AXIOM(INVERSE_SUB_ROLE, MARRIED, MARRIED);
    AXIOM(INVERSE_SUB_ROLE, CHILD, PARENT);
}

static uint32_t add_relative(const sink *to, uint32_t person, uint32_t role) {
    uint32_t relative = add_linked(to, person, role);
    add_fact(to, relative, roll(2) ? FEMALE : MALE, fortalice_member());
    return relative;
}

// Says whether the person has a niece or a nephew.
static int add_sibling(const sink *to, uint32_t person) {
    if (roll(4) == 0) return 0;
    uint32_t sibling = add_relative(to, person, SIBLING);
    if (roll(2) == 0) return 0;
    add_relative(to, sibling, CHILD);
    return 1;
}

// An aunt, by blood or by marriage.
static uint32_t describe_relative(const sink *to, uint32_t example) {
    int female = roll(3) != 0;
    add_fact(to, example, female ? FEMALE : MALE, fortalice_member());
    int has_niece = add_sibling(to, example);
    if (roll(3) != 0) has_niece |= add_sibling(to, add_relative(to, example, MARRIED));
    return !(female && has_niece);
}

const problem families = {
    .name = "families",
    .predicates = (const column[]){{"Female", FORTALICE_KIND_CLASS},
                                   {"Male", FORTALICE_KIND_CLASS},
                                   {"Person", FORTALICE_KIND_CLASS},
                                   {"Mother", FORTALICE_KIND_CLASS},
                                   {"Father", FORTALICE_KIND_CLASS},
                                   {"hasSibling", FORTALICE_KIND_ROLE},
                                   {"married", FORTALICE_KIND_ROLE},
                                   {"hasChild", FORTALICE_KIND_ROLE},
                                   {"hasParent", FORTALICE_KIND_ROLE},
                                   {0}},
    .labels = two_labels,
    .add_axioms = add_family_axioms,
    .describe = describe_relative,
    .examples = 120,
    .individuals = 6,
    .links = 10,
    .axioms = 8,
    .concepts = 8,
};

enum { HOLIDAY, TERM_TIME, NIGHT, STOP, DAY, DEPARTS };

static void add_journey_axioms(fortalice_learner *learner) {
    AXIOM(SUB_CLASS, TERM(NOT, .first = TERM(CLASS, .predicate = HOLIDAY)), TERM_TIME);
    AXIOM(SUB_CLASS, TERM(RANGE, .predicate = DEPARTS, .low = fortalice_time(21 * 3600),
        .high = fortalice_time(6 * 3600)),
          NIGHT);
}

// Whether a timetable has a bus. Each stop has hours of its own, so it takes many rules.
static uint32_t describe_journey(const sink *to, uint32_t example) {
    uint32_t stop = roll(5);
    uint32_t day = 1 + roll(7);
    uint32_t hour = roll(24);
    int holiday = roll(4) == 0;
    add_fact(to, example, STOP, fortalice_text(stop));
    add_fact(to, example, DAY, fortalice_number(day));
    add_fact(to, example, DEPARTS, fortalice_time(hour * 3600));
    if (holiday) add_fact(to, example, HOLIDAY, fortalice_member());
    int weekday_bus = day <= 5 && hour >= 6 + stop && hour <= 20 - stop && !(holiday && stop >= 3);
    int night_bus = day == 6 && stop == 0 && (hour >= 21 || hour <= 6);
    return !(weekday_bus || night_bus);
}

const problem journeys = {
    .name = "journeys",
    .predicates = (const column[]){{"Holiday", FORTALICE_KIND_CLASS},
                                   {"TermTime", FORTALICE_KIND_CLASS},
                                   {"Night", FORTALICE_KIND_CLASS},
                                   {"stop", FORTALICE_KIND_TEXT},
                                   {"day", FORTALICE_KIND_NUMBER},
                                   {"departs", FORTALICE_KIND_TIME},
                                   {0}},
    .labels = two_labels,
    .texts = (const char *const[]){"campus", "harbour", "library", "market", "school", 0},
    .add_axioms = add_journey_axioms,
    .describe = describe_journey,
    .examples = 2500,
    .individuals = 1,
    .values = 3,
    .axioms = 2,
    .concepts = 8,
};
