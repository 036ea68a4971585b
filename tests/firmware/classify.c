// Firmware that only classifies, with a model that the desktop learned and wrote as model.h.

#include "board.h"
#include "model.h"

#ifndef OBSERVE
#define OBSERVE(size, model, observation) fortalice_observation_init(workspace, size, model, 1, 0, observation)
#endif

static uint8_t handle[FORTALICE_MODEL_BYTES], workspace[MODEL_OBSERVATION_BYTES(1, 0)];

// Constants, so that the program itself needs no floating-point code.
#define NUMBER(value) {FORTALICE_VALUE_TYPE_NUMBER, 0, value}
#define ROW(room, hour, minutes, watts)                                                                                \
    {[MODEL_PREDICATE_ROOM] = {FORTALICE_VALUE_TYPE_TEXT, room, 0},                                                    \
     [MODEL_PREDICATE_START] = {FORTALICE_VALUE_TYPE_TIME, (hour) * 3600, 0},                                          \
     [MODEL_PREDICATE_MINUTES] = NUMBER(minutes),                                                                      \
     [MODEL_PREDICATE_WATTS] = NUMBER(watts)}
#define DEAD {FORTALICE_VALUE_TYPE_UNKNOWN, 0, 0}

static const struct {
    fortalice_value row[MODEL_PREDICATES];
    uint32_t label;
} cases[] = {
    {ROW(MODEL_TEXT_KITCHEN, 18, 40, 1500), MODEL_LABEL_COOKING},
    {ROW(FORTALICE_OTHER_TEXT, 1, 500, 20), MODEL_LABEL_SLEEPING},
    {ROW(FORTALICE_OTHER_TEXT, 7, 6, 50), MODEL_LABEL_WASHING},
    {{DEAD, DEAD, DEAD, DEAD, DEAD}, FORTALICE_NONE},
};

// CHECK in place of OK keeps the texts of the statuses out of the image.
int main(void) {
    fortalice_model *model;
    fortalice_observation *observation;
    uint32_t label, most = 0;
    CHECK(!fortalice_model_load(handle, sizeof handle, model_bytes, sizeof model_bytes, &model));
    CHECK(OBSERVE(sizeof workspace - 1, model, &observation));
    CHECK(!OBSERVE(sizeof workspace, model, &observation));
    for (size_t i = 0; i < COUNT(cases); i++) {
        uint32_t before = board_instructions();
        CHECK(!fortalice_observation_classify_row(observation, cases[i].row, MODEL_PREDICATES, &label));
        uint32_t taken = board_instructions() - before;
        CHECK(label == cases[i].label);
        if (label != FORTALICE_NONE && taken > most) most = taken;
    }
    report("stack", board_stack_bytes());
    report("workspace", sizeof handle + sizeof workspace);
    report("instructions", most);
    return 0;
}
