// Simulated problems whose examples are rows.

#include "problems.h"

// A nap is usual from 12:00 to 16:00, for up to an hour and a half.
static uint32_t describe_nap(const sink *to, uint32_t example) {
    uint32_t start = 9 * 60 + roll(10 * 60), minutes = 10 + roll(120);
    add_fact(to, example, 0, fortalice_time(start * 60));
    add_fact(to, example, 1, fortalice_number(minutes));
    return !(start >= 12 * 60 && start <= 16 * 60 && minutes <= 90);
}

const problem naps = {
    .name = "naps",
    .predicates = (const column[]){{"start", FORTALICE_KIND_TIME}, {"minutes", FORTALICE_KIND_NUMBER}, {0}},
    .labels = (const char *const[]){"normal", "abnormal", 0},
    .describe = describe_nap,
    .examples = 50,
    .individuals = 1,
    .values = 2,
};

// Normal from 5 to 19 minutes, but only up to 15 in winter.
static uint32_t describe_shower(const sink *to, uint32_t example) {
    uint32_t minutes = 1 + roll(30);
    int winter = roll(4) == 0;
    add_fact(to, example, 0, fortalice_number(minutes));
    add_fact(to, example, 1, fortalice_boolean(winter));
    add_fact(to, example, 2, fortalice_time(roll(24 * 60) * 60));
    return !(minutes >= 5 && minutes <= (winter ? 15 : 19));
}

const problem showers = {
    .name = "showers",
    .predicates = (const column[]){{"minutes", FORTALICE_KIND_NUMBER},
                                   {"winter", FORTALICE_KIND_BOOLEAN},
                                   {"start", FORTALICE_KIND_TIME},
                                   {0}},
    .labels = (const char *const[]){"normal", "abnormal", 0},
    .describe = describe_shower,
    .examples = 300,
    .individuals = 1,
    .values = 2,
};

// Habits overlap, and one activity in ten happens in any room, so no rules are exact.
static uint32_t describe_activity(const sink *to, uint32_t example) {
    enum { BATHROOM, BEDROOM, KITCHEN, LOUNGE, ROOMS };
    static const struct {
        uint32_t room, hour, hours, minutes, watts;
    } habits[] = {
        {KITCHEN, 11, 9, 30, 900}, {LOUNGE, 14, 9, 90, 120}, {BEDROOM, 21, 5, 300, 10}, {BATHROOM, 6, 16, 8, 60},
    };
    uint32_t label = roll(COUNT(habits));
    uint32_t room = roll(10) == 0 ? roll(ROOMS) : habits[label].room;
    // The command numbers texts as it meets them, so the first rows meet them in the order declared.
    if (!to->observation && example < ROOMS) room = example;
    add_fact(to, example, 0, fortalice_text(room));
    add_fact(to, example, 1, fortalice_time((habits[label].hour * 60 + roll(habits[label].hours * 60)) % 1440 * 60));
    add_fact(to, example, 2, fortalice_number(habits[label].minutes / 2 + roll(2 * habits[label].minutes)));
    add_fact(to, example, 3, fortalice_number(roll(2 * habits[label].watts + 200)));
    add_fact(to, example, 4, fortalice_boolean(roll(7) < 2));
    return label;
}

const problem activities = {
    .name = "activities",
    .predicates = (const column[]){{"room", FORTALICE_KIND_TEXT},
                                   {"start", FORTALICE_KIND_TIME},
                                   {"minutes", FORTALICE_KIND_NUMBER},
                                   {"watts", FORTALICE_KIND_NUMBER},
                                   {"weekend", FORTALICE_KIND_BOOLEAN},
                                   {0}},
    .labels = (const char *const[]){"cooking", "resting", "sleeping", "washing", 0},
    .texts = (const char *const[]){"bathroom", "bedroom", "kitchen", "lounge", 0},
    .describe = describe_activity,
    .examples = 400,
    .individuals = 1,
    .values = 4,
};
