// Buffers from malloc, so that Valgrind sees a read of unset bytes and any access past the end. Not for firmware.

#ifndef HEAP_H
#define HEAP_H

#include "check.h"
#include <stdlib.h>

// A new buffer and its size, as two arguments.
#define BUFFER(size) fresh(size), (size)
// The same, starting `offset` bytes past an aligned address.
#define BUFFER_AT(offset, size) (uint8_t *)fresh((offset) + (size)) + (offset), (size)

static void *taken[1024];
static size_t taken_count;

// It lasts until free_buffers.
static inline void *fresh(size_t size) {
    void *buffer = malloc(size);
    CHECK(buffer && taken_count < COUNT(taken));
    return taken[taken_count++] = buffer;
}

static inline void free_buffers(void) {
    while (taken_count > 0) free(taken[--taken_count]);
}

#endif
