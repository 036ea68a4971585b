// Prints one of the simulated tables as CSV, so that the command can learn from the same rows.

#include "problems.h"
#include <stdio.h>
#include <string.h>

static void print_cell(const problem *task, fortalice_value value) {
    if (value.type == FORTALICE_VALUE_TYPE_NUMBER) printf("%.17g", value.number);
    if (value.type == FORTALICE_VALUE_TYPE_BOOLEAN) printf("%s", value.integer ? "true" : "false");
    if (value.type == FORTALICE_VALUE_TYPE_TEXT) printf("%s", task->texts[value.integer]);
    if (value.type == FORTALICE_VALUE_TYPE_TIME) printf("%02u:%02u", value.integer / 3600, value.integer / 60 % 60);
    printf(",");
}

int main(int count, char **arguments) {
    CHECK(count == 2);
    const problem *task = strcmp(arguments[1], showers.name) == 0 ? &showers : &activities;
    for (const column *each = task->predicates; each->name; each++) printf("%s,", each->name);
    printf("label\n");
    seed_dice(1);
    for (uint32_t example = 0; example < task->examples; example++) {
        fortalice_value row[MOST_COLUMNS];
        uint32_t label = task->describe(&(sink){.row = row}, example);
        for (int i = 0; task->predicates[i].name; i++) print_cell(task, row[i]);
        printf("%s\n", task->labels[label]);
    }
    return 0;
}
