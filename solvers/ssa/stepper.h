/* One run of a network at a time, with its events: the direct, ticket and rejection methods. */
#ifndef RC_SSA_STEPPER_H
#define RC_SSA_STEPPER_H

#include "solvers/ssa/jumps.h"
#include "solvers/ssa/runs.h"

/* Each takes an rc_jumps, which it borrows. The direct method needs one that is not timed, and the
 * ticket method one with no code. */
rc_machine_maker rc_direct_machine, rc_ticket_machine, rc_rejection_machine;

#endif
