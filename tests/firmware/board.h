// What a firmware program can ask of the machine under it: cortex_m.c, or hosted.c on Linux.

#ifndef BOARD_H
#define BOARD_H

#include "check.h"

void board_print(const char *text);

// Instructions executed so far, in steps of 40. It wraps round, and is always 0 on Linux.
uint32_t board_instructions(void);

// The most stack that has been in use since the start, the program's own frames included. It is 0 on Linux.
uint32_t board_stack_bytes(void);

// Each prints the line `name value`, which main.py reads.
void report(const char *name, uint32_t value);
void report_bytes(const char *name, const uint8_t *bytes, size_t size);

#endif
