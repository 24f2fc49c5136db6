/* The rows of a sparse matrix, laid out for multiplying. Short rows of like length go side by side
 * in slices (Kreutzer et al. 2014), so that they share a loop and fill vectors. */
#ifndef RC_ODE_SLICES_H
#define RC_ODE_SLICES_H

#include "core/base/memory.h"

typedef struct rc_slices rc_slices;

/* Row i has weights[k] at places[k], for k from starts[i] up to starts[i + 1]. Borrows the three.
 * The place `filler` always holds a finite value. NULL when memory runs out. */
const rc_slices *rc_slices_create(size_t rows, const uint32_t *starts, const uint32_t *places,
                                  const double *weights, uint32_t filler, rc_arena *arena);

/* Returns whether every row's product is finite. */
bool rc_slices_multiply(const rc_slices *slices, const double *x, double *out);

#endif
