// Cuts the power at every erasure and write of a save, in every way, and always finds the old model or the new.

#include "flash.h"
#include "heap.h"
#include "problems.h"
#include <string.h>

enum { MODELS = 3, NOTHING = -1, MEMORY = 128 * 1024, SCRATCH = 512 };

static uint8_t *models[MODELS], *store_buffer;
static size_t sizes[MODELS];
static flash_chip chip;

// It ends the store of the boot before.
static fortalice_store *boot(void) {
    const fortalice_flash flash = driver_of(&chip);
    fortalice_store *store;
    chip.cut_at = chip.operations = 0;
    free(store_buffer);
    CHECK((store_buffer = malloc(1 + FORTALICE_STORE_BYTES(chip.unit))) != NULL);
    OK(fortalice_store_init(store_buffer + 1, FORTALICE_STORE_BYTES(chip.unit), &flash, &store));
    return store;
}

static int current_model(fortalice_store *store) {
    fortalice_saved saved;
    fortalice_status status = fortalice_store_find(store, &saved);
    if (status == FORTALICE_STATUS_EMPTY) return NOTHING;
    OK(status);
    uint8_t *found = malloc(saved.length);
    int model = 0;
    OK(fortalice_store_read(store, 0, found, saved.length));
    while (model < MODELS && (saved.length != sizes[model] || memcmp(found, models[model], saved.length))) model++;
    free(found);
    if (model == MODELS) fail(PLACE, "the record is none of the models");
    return model;
}

// Tries every cut of the next save. To `depth` more levels, it does the same again from each state that a cut leaves.
static void cut_everywhere(int depth) {
    const flash_chip before = chip;
    const int old = current_model(boot()), next = (old + 1) % MODELS;
    OK(fortalice_store_save(boot(), models[next], sizes[next]));
    const uint32_t operations = chip.operations;
    CHECK(operations > sizes[next] / chip.unit);
    for (uint32_t cut = 1; cut <= operations; cut++) {
        for (enum tear tear = UNTOUCHED; tear < TEARS; tear++) {
            chip = before;
            fortalice_store *store = boot();
            chip.cut_at = cut;
            chip.tear = tear;
            GIVES(STORAGE, fortalice_store_save(store, models[next], sizes[next]));

            // The handle that saw the failure agrees with a fresh one.
            chip.cut_at = 0;
            const int survivor = current_model(store);
            CHECK((survivor == old || survivor == next) && current_model(boot()) == survivor);
            CHECK(survivor == next || cut < operations || tear != COMPLETED);
            if (depth > 0) cut_everywhere(depth - 1);
        }
    }
    chip = before;
    OK(fortalice_store_save(boot(), models[next], sizes[next]));
    CHECK(current_model(boot()) == next);
}

static void the_old_model_classifies_while_a_new_one_is_learned_and_saved(void) {
    uint8_t *found = fresh(SLOT_BYTES);
    fortalice_store *store = boot();
    fortalice_saved saved;
    fortalice_model *model;
    fortalice_observation *observation;
    fortalice_progress progress;
    size_t size;
    OK(fortalice_store_save(store, models[0], sizes[0]));
    OK(fortalice_store_find(store, &saved));
    OK(fortalice_model_load(BUFFER(FORTALICE_MODEL_BYTES), &chip.cells[saved.slot][saved.offset], saved.length, &model));
    OK(fortalice_observation_init(BUFFER(SCRATCH), model, 1, 0, &observation));
    const uint32_t right = count_right(&showers, observation, 50);
    CHECK(right >= 45);

    fortalice_learner *learner = prepare(&routines, BUFFER(MEMORY));
    OK(fortalice_learner_begin(learner, NULL));
    do {
        OK(fortalice_learner_step(learner, 100, &progress));
        CHECK(count_right(&showers, observation, 50) == right);
    } while (progress.stop == FORTALICE_STOP_RUNNING);
    OK(fortalice_learner_write_model(learner, found, SLOT_BYTES, &size));
    OK(fortalice_store_save(store, found, size));
    CHECK(count_right(&showers, observation, 50) == right && current_model(store) == 1);
}

static void misuse_is_refused(void) {
    fortalice_store *store = boot();
    fortalice_flash flash = driver_of(&chip);
    const void *zeros = memset(fresh(SLOT_BYTES), 0, SLOT_BYTES);
    GIVES(BUFFER_TOO_SMALL, fortalice_store_save(store, zeros, SLOT_BYTES - chip.unit + 1));
    GIVES(OUT_OF_RANGE, fortalice_store_read(store, SIZE_MAX, BUFFER(2)));
    GIVES(BUFFER_TOO_SMALL, fortalice_store_init(BUFFER(FORTALICE_STORE_BYTES(chip.unit) - 1), &flash, &store));
    flash.unit = 0;
    GIVES(OUT_OF_RANGE, fortalice_store_init(BUFFER(FORTALICE_STORE_BYTES(256)), &flash, &store));
    flash.unit = 24;
    GIVES(OUT_OF_RANGE, fortalice_store_init(BUFFER(FORTALICE_STORE_BYTES(256)), &flash, &store));
    flash.erase = NULL;
    GIVES(NULL_POINTER, fortalice_store_init(BUFFER(FORTALICE_STORE_BYTES(256)), &flash, &store));
    CHECK(chip.operations == 0);
    OK(fortalice_store_save(store, zeros, SLOT_BYTES - chip.unit));
}

int main(void) {
    const problem *tasks[MODELS] = {&showers, &routines, &families};
    for (int i = 0; i < MODELS; i++) {
        models[i] = fresh(SLOT_BYTES);
        sizes[i] = learn(prepare(tasks[i], BUFFER(MEMORY)), NULL, models[i], SLOT_BYTES);
    }
    const uint32_t units[] = {1, 4, 16, 256};
    for (size_t i = 0; i < COUNT(units); i++) {
        memset(&chip, 0, sizeof chip);
        chip.unit = units[i];
        // The first save, the first into the other slot, and one over an older record.
        for (int save = 0; save < 3; save++) cut_everywhere(chip.unit == 256);
    }
    the_old_model_classifies_while_a_new_one_is_learned_and_saved();
    misuse_is_refused();
    free(store_buffer);
    free_buffers();
    return 0;
}
