// Runs a firmware program as a Linux process.

#include "board.h"
#include <stdio.h>

void board_print(const char *text) {
    fputs(text, stdout);
}

uint32_t board_instructions(void) {
    return 0;
}

uint32_t board_stack_bytes(void) {
    return 0;
}
