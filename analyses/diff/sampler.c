/* Draws seeded random states at several scales, and puts both models in them. */
#include "analyses/diff/sampler.h"

#include <math.h>

static double uniform(rc_sampler *s)
{
    s->draws++;
    return (double)(rc_hash(&s->draws, sizeof s->draws) >> 11) * 0x1p-53;
}

static double within_decades(rc_sampler *s, double decades)
{
    return pow(10, decades * (2 * uniform(s) - 1));
}

void rc_sampler_draw(rc_sampler *s, rc_sample_scale scale)
{
    s->time = 10 * within_decades(s, scale == RC_NEAR_START ? 1 : 3);
    for (size_t i = 0; i < s->c->species_count; i++) {
        switch (scale) {
        case RC_NEAR_START: s->amounts[i] = s->typical[i] * within_decades(s, 0.5); break;
        case RC_FAR_FROM_START: s->amounts[i] = s->typical[i] * within_decades(s, 3); break;
        case RC_NEAR_ONE: s->amounts[i] = within_decades(s, 1); break;
        case RC_FEW_COPIES: s->amounts[i] = floor(4 * uniform(s)); break;
        case RC_MANY_COPIES: s->amounts[i] = ceil(30 * within_decades(s, 1)); break;
        default:
            s->amounts[i] = fabs(s->typical[i]) * within_decades(s, 1);
            if (s->may_be_negative[i] && (scale == RC_BELOW_ZERO || uniform(s) < 0.5))
                s->amounts[i] = -s->amounts[i];
        }
    }
}

void rc_sampler_load(const rc_sampler *s, rc_compared *side)
{
    rc_values *values = &side->values;
    side->has_errors = false;
    values->time = s->time;
    for (size_t i = 0; i < side->net->species.count; i++)
        values->amounts[i] = s->amounts[side->shared[i]];
    for (size_t i = 0; i < side->net->parameters.count; i++) {
        const size_t p = side->parameter_order[i];
        const rc_expr *assignment = side->net->parameters.items[p].value.assignment;
        if (assignment != NULL) values->parameters[p] = rc_values_evaluate(values, assignment);
    }
}

void rc_sampler_show(const rc_sampler *s, rc_state_kind kind)
{
    rc_sampler_load(s, &s->c->sides[0]);
    rc_sampler_load(s, &s->c->sides[1]);
    s->visit(s->data, kind);
}
