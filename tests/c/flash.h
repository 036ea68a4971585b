// Simulated NOR flash that can lose power in the middle of any erasure or write.

#ifndef FLASH_H
#define FLASH_H

#include "check.h"

enum { SLOT_BYTES = 16 * 1024 };

// What the operation during which power fails leaves behind.
enum tear { UNTOUCHED, FIRST_HALF, LAST_HALF, SOME_BITS, UNREADABLE, COMPLETED, TEARS };

typedef struct {
    uint8_t cells[2][SLOT_BYTES];
    // Whether each cell has been programmed since it was erased, and whether error correction rejects it.
    uint8_t used[2][SLOT_BYTES], unreadable[2][SLOT_BYTES];
    uint32_t unit;
    // Power fails during this operation, counting from 1; 0 is never.
    uint32_t cut_at, operations;
    enum tear tear;
} flash_chip;

fortalice_flash driver_of(flash_chip *chip);

#endif
