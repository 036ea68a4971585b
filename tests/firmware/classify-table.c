// The firmware of classify.c, without the code for roles and axioms.

#define OBSERVE(size, model, observation) fortalice_observation_init_row(workspace, size, model, observation)
#include "classify.c"
