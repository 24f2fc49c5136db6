/* What the parts of tau-leaping share. docs/algorithms/stochastic.md explains the method. */
#ifndef RC_SSA_LEAP_STATE_H
#define RC_SSA_LEAP_STATE_H

#include "solvers/ssa/leap/method.h"
#include "solvers/ssa/leap/rosenbrock.h"
#include "solvers/ssa/ziggurat.h"

/* Between leaps a count may lie this far below 0. Rounding removes that. */
#define RC_LEAP_UNDERSHOOT 0.5

struct rc_leaper {
    const rc_leap_plan *plan;
    rc_state *state;
    rc_rosenbrock step;
    rc_forcing forcing;
    double few;      /* Fewer molecules or firings than this are simulated one by one. */
    double proposal; /* The length that error control allows the next leap. */

    /* These have an entry for each unknown. */
    double *present;   /* The unknowns before the leap. */
    double *peaks;     /* The greatest magnitude so far of a rate rule's variable. */
    double *predicted; /* The end of the leap with no noise. */
    double *noises;    /* How far the recent leaps have ended from their predictions. */
    bool *discrete;    /* The species is changed only by exact firings in this leap. */
    double *counts;    /* The count of a discrete species as the firings go on. */
    double *sums;      /* This is scratch space. */
    double *influences;

    /* These have an entry for each flow. */
    bool *exact;        /* The channel fires one reaction at a time in this leap. */
    double *forced;     /* The firings of an exact channel, or the noise of another. */
    double *remainders; /* The fraction of a firing that keeps the counts from being whole. */
    double *activities; /* The recent firings, which choose the channel that repairs a rounding. */
    double *propensities;
    uint32_t *exact_channels;
    size_t exact_count;

    double *trigger_values;
    rc_ziggurat ziggurat;
    rc_arena arena;
};

/* Gives the size against which a change in an unknown is measured. */
static inline double rc_leap_scale(const rc_leaper *l, size_t unknown, double value)
{
    const double floor = unknown < l->plan->species_count ? l->few : 0.01 * l->peaks[unknown];
    return (value < 0 ? -value : value) + floor;
}

/* control.c: the length of a leap. */

/* Gives the longest leap that resolves the fluctuations that matter, after linearizing. */
double rc_leap_longest(rc_leaper *l, const rc_leap_goal *goal);

/* Gives the error of the last step as a multiple of the tolerance. */
double rc_leap_error(rc_leaper *l);

/* Whether the last step took a count clearly below 0. */
bool rc_leap_overshoots(const rc_leaper *l);

/* Gives how far the exact channels drain a pool of few molecules in the predicted leap, as a
 * multiple of what is allowed. */
double rc_leap_drain(rc_leaper *l);

/* Whether a trigger may change within the predicted leap, which is too long to locate that. */
bool rc_leap_hides_trigger(rc_leaper *l, double length);

/* firing.c: the reactions of a leap that fire one by one. */

/* Marks the discrete species and the exact channels, by the predicted leap. Returns whether the
 * prediction must be repeated, because the state was rounded or a rate has changed its form. */
bool rc_leap_partition(rc_leaper *l, rc_random *random, double length, bool may_repeat);

/* Fires the exact channels for at most `length`, or only once, and returns the time that passed.
 * It leaves their firings in `forced`, and each discrete species' mean over time in step.start. */
double rc_leap_fire(rc_leaper *l, rc_run *run, double length, bool once);

/* rounding.c */

/* Makes `present` whole and not negative by rounding the extents, which keeps what is conserved. */
void rc_leap_round(rc_leaper *l, rc_random *random);

#endif
