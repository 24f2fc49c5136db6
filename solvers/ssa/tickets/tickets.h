/* The ticket method, for networks whose propensities are all products of counts. It is a rejection
 * method whose draws are as cheap as can be: one random number picks a ticket and decides whether
 * it wins, with no search, no branch and no waiting time of its own.
 *
 * A scarce species with a very fast reaction makes most tickets lose. The method notices that and
 * gives up, and another must go on from there. */
#ifndef RC_SSA_TICKETS_H
#define RC_SSA_TICKETS_H

#include "core/model/machine.h"
#include "solvers/ssa/tickets/drum.h"
#include "solvers/ssa/ziggurat.h"

typedef struct {
    rc_drum drum;
    double *values;
    bool stale;     /* The drum must be filled before the next draw. */
    int64_t losses; /* Of tickets since it was filled. */
    int64_t credit; /* The work that it may still waste, in draws. */
    rc_ziggurat ziggurat;
} rc_tickets;

/* Borrows `jumps`, whose propensities have no code, and `values`. Lives as long as `arena`. */
RC_MUST_CHECK rc_status rc_tickets_init(const rc_jumps *jumps, double *values, rc_arena *arena,
                                        rc_tickets *out);

/* Forgets all that came before, after any of the values were changed. */
void rc_tickets_restart(rc_tickets *tickets);

/* The most work, in draws, that the method wastes between a restart and giving up. */
int64_t rc_tickets_stake(const rc_jumps *jumps);

typedef enum {
    RC_TICKETS_ARRIVED,
    RC_TICKETS_PAUSED, /* At `event_limit` or soon after, or where a trigger may have changed. */
    RC_TICKETS_GAVE_UP
} rc_tickets_end;

/* Fires reactions up to `until`, and counts them in `run`. */
rc_tickets_end rc_tickets_run(rc_tickets *tickets, rc_run *run, double until, uint64_t event_limit);

#endif
