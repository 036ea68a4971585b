// Prints results without printf, so that any formatting code in an image is the library's.

#include "board.h"

static void print_digits(uint32_t value, uint32_t base, int least) {
    char text[11], *start = text + sizeof text - 1;
    *start = 0;
    for (; value > 0 || least > 0; value /= base, least--) *--start = "0123456789abcdef"[value % base];
    board_print(start);
}

void report(const char *name, uint32_t value) {
    board_print(name);
    board_print(" ");
    print_digits(value, 10, 1);
    board_print("\n");
}

void report_bytes(const char *name, const uint8_t *bytes, size_t size) {
    board_print(name);
    board_print(" ");
    for (size_t i = 0; i < size; i++) print_digits(bytes[i], 16, 2);
    board_print("\n");
}
