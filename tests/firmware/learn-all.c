// The firmware of learn.c, with every part of the learner.

#define ALL_PARTS
#include "learn.c"
