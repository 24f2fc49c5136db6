/* Lists of reactions for each slot of a jump process. */
#ifndef RC_SSA_READERS_H
#define RC_SSA_READERS_H

#include "solvers/ssa/jumps.h"

typedef struct {
    uint32_t reaction;
    rc_slot partner; /* The other of its two counts. The propensity is 0 while that is. */
} rc_reading;

typedef struct {
    rc_reading *items;
    uint32_t *first; /* Of each slot up to the one that holds 1, and one more for the end. */
} rc_readers;

/* The reactions whose propensity reads each stored slot. */
RC_MUST_CHECK rc_status rc_readers_list(const rc_jumps *jumps, rc_arena *arena, rc_readers *out);

/* Each reaction once: under the one of its counts that fewer read in `all`, or with no counts under
 * the slot that holds 1. */
RC_MUST_CHECK rc_status rc_readers_share_out(const rc_jumps *jumps, rc_readers all, rc_arena *arena,
                                             rc_readers *out);

#endif
