// Calls Fortalice and a second Rust library from one program.

#include "problems.h"

uint64_t neighbour_divide(uint64_t a, uint64_t b);

static uint8_t memory[48 * 1024], bytes[1024];

int main(void) {
    size_t size = learn(prepare(&showers, memory, sizeof memory), NULL, bytes, sizeof bytes);
    CHECK(size > 0 && neighbour_divide((uint64_t)size << 40, size) == 1ull << 40);
    return 0;
}
