// The firmware of learn.c, with every part of the learner, and the default one where there are roles.

#define ALL_PARTS
#include "learn.c"
