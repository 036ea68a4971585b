// Failing on a machine with a C library.

#include "check.h"
#include <stdio.h>
#include <stdlib.h>

void fail(const char *place, const char *cause) {
    fprintf(stderr, "%s: %s\n", place, cause);
    exit(1);
}
