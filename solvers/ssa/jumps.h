/* A network compiled as a jump process: what every stochastic method reads. Threads share it. */
#ifndef RC_SSA_JUMPS_H
#define RC_SSA_JUMPS_H

#include "solvers/ssa/counts.h"
#include "solvers/ssa/propensity.h"
#include "solvers/system/system.h"

typedef struct {
    rc_slot slot;
    double delta;
} rc_change;

/* Slots that no propensity or column reads, for a method to use as it likes. */
enum { RC_SPARE_SLOTS = 5 };

typedef struct {
    rc_counted_network counts;
    rc_system *system;
    size_t count; /* Of reactions. */
    rc_propensity *propensities;
    RC_VEC(rc_change) changes;
    uint32_t *first_change; /* Of each reaction, and one more for the end. */
    bool *triggers;         /* Whether a reaction changes what an event's trigger reads. */
    rc_slot one;   /* Holds 1. It comes after the stored slots, and before the spare ones. */
    bool coded;    /* Some propensity is more than a product of counts. */
    bool timed;    /* Some propensity changes between reactions and events. */
    rc_code rests; /* The code of all propensities together. */
    rc_code columns;
    rc_arena arena;
} rc_jumps;

/* The arguments are as for rc_ensemble_create. Free *out after a failure too. */
RC_MUST_CHECK rc_status rc_jumps_compile(const rc_network *net, const rc_course *course,
                                         double size, const rc_options *options, rc_diags *diags,
                                         rc_jumps *out);
void rc_jumps_free(rc_jumps *jumps);

/* Reports a fault, whose channel is a reaction. */
RC_MUST_CHECK rc_status rc_jumps_report(const rc_jumps *jumps, const rc_fault *fault,
                                        rc_diags *diags);

/* Finds and reports the first propensity that is not valid. */
RC_MUST_CHECK rc_status rc_jumps_report_invalid(const rc_jumps *jumps, double *values,
                                                rc_diags *diags);

#endif
