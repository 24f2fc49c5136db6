/* One state of both models, which is drawn or moved, and then shown to a visitor. */
#ifndef RC_DIFF_SAMPLER_H
#define RC_DIFF_SAMPLER_H

#include "analyses/diff/comparison.h"

typedef enum {
    RC_NEAR_START,
    RC_FAR_FROM_START,
    RC_NEAR_ONE,
    RC_FEW_COPIES,
    RC_MANY_COPIES,
    RC_BELOW_ZERO,  /* As near the start, but every amount that may be negative is. */
    RC_EITHER_SIGN, /* Each amount that may be negative has a random sign. */
    RC_SCALES
} rc_sample_scale;

static inline bool rc_scale_is_whole(rc_sample_scale scale)
{
    return scale == RC_FEW_COPIES || scale == RC_MANY_COPIES;
}

typedef struct {
    rc_comparison *c;
    rc_sample_visitor *visit;
    void *data;
    uint64_t draws;
    double *typical, *amounts; /* Both are indexed by shared species number. */
    bool *may_be_negative;     /* A flag for each species, or NULL if none may be negative. */
    double time;
} rc_sampler;

void rc_sampler_draw(rc_sampler *s, rc_sample_scale scale);

/* Puts one model in the state. */
void rc_sampler_load(const rc_sampler *s, rc_compared *side);

/* Puts both models in the state, and calls the visitor. */
void rc_sampler_show(const rc_sampler *s, rc_state_kind kind);

/* thresholds.c: shows the states around each threshold in the formulas of one model. */
RC_MUST_CHECK rc_status rc_sample_thresholds(rc_sampler *s, rc_compared *side);

/* extremes.c: shows states in which single amounts, or the time, are very large or very small. */
RC_MUST_CHECK rc_status rc_sample_extremes(rc_sampler *s);

#endif
