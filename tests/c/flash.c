#include "flash.h"
#include <string.h>

static int is_dead(const flash_chip *chip) {
    return chip->cut_at != 0 && chip->operations >= chip->cut_at;
}

// Programs `bytes`, or erases if they are null.
static int32_t change(flash_chip *chip, uint32_t slot, uint32_t offset, const uint8_t *bytes, size_t size) {
    CHECK(slot < 2 && offset + size <= SLOT_BYTES);
    if (is_dead(chip)) return -1;
    chip->operations++;
    enum tear tear = is_dead(chip) ? chip->tear : COMPLETED;
    for (size_t i = 0; i < size; i++) {
        if (tear == UNTOUCHED || (tear == FIRST_HALF && i >= size / 2) || (tear == LAST_HALF && i < size / 2)) continue;
        uint8_t *cell = &chip->cells[slot][offset + i];
        uint8_t reached = tear == SOME_BITS ? (uint8_t)((i + chip->operations) * 37) : 0xff;
        CHECK(!bytes || !chip->used[slot][offset + i]);
        *cell = (uint8_t)(bytes ? *cell & (bytes[i] | ~reached) : *cell | reached);
        chip->used[slot][offset + i] = bytes || tear != COMPLETED;
        chip->unreadable[slot][offset + i] = tear == UNREADABLE;
    }
    return is_dead(chip) ? -1 : 0;
}

static int32_t read_cells(void *context, uint32_t slot, uint32_t offset, void *bytes, size_t size) {
    flash_chip *chip = context;
    CHECK(slot < 2 && offset + size <= SLOT_BYTES);
    if (is_dead(chip)) return -1;
    if (memchr(&chip->unreadable[slot][offset], 1, size)) return FORTALICE_STATUS_DAMAGED;
    memcpy(bytes, &chip->cells[slot][offset], size);
    return 0;
}

static int32_t erase_slot(void *context, uint32_t slot) {
    return change(context, slot, 0, NULL, SLOT_BYTES);
}

static int32_t program_unit(void *context, uint32_t slot, uint32_t offset, const void *bytes, size_t size) {
    flash_chip *chip = context;
    CHECK(size == chip->unit && offset % chip->unit == 0 && (uintptr_t)bytes % 8 == 0);
    return change(chip, slot, offset, bytes, size);
}

fortalice_flash driver_of(flash_chip *chip) {
    return (fortalice_flash){sizeof(fortalice_flash), SLOT_BYTES, chip->unit, 0, chip, read_cells, erase_slot,
        program_unit};
}
