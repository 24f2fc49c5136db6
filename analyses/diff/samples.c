/* The states in which two models are compared: seeded random ones at several scales, then those
 * that thresholds.c and extremes.c find. */
#include <math.h>

#include "analyses/diff/sampler.h"
#include "core/network/traverse.h"

enum { ROUNDS = 5 };

/* This keeps samples far from overflow, where equal formulas such as 0 * x and 0 differ. */
static const double largest_typical = 1e50;

/* A species that starts at 0 takes the geometric mean of those that do not. */
static rc_status find_typical_amounts(rc_sampler *s)
{
    double log_sum = 0;
    double count = 0;
    for (size_t side = 0; side < 2; side++) {
        const rc_compared *model = &s->c->sides[side];
        rc_values initial;
        const rc_status status = rc_values_initial(model->net, NULL, &initial);
        for (size_t i = 0; status == RC_OK && i < model->net->species.count; i++) {
            if (!isnormal(initial.amounts[i])) continue;
            const double size = fmin(fabs(initial.amounts[i]), largest_typical);
            s->typical[model->shared[i]] = copysign(size, initial.amounts[i]);
            log_sum += log(size);
            count++;
        }
        rc_values_free(&initial);
        RC_TRY(status);
    }
    for (size_t i = 0; i < s->c->species_count; i++) {
        if (s->typical[i] == 0) s->typical[i] = count > 0 ? exp(log_sum / count) : 1;
    }
    return RC_OK;
}

/* What a rate rule moves, such as a voltage, or a parameter that an event sets, is a species only
 * in plain form, and need not stay above 0. */
static rc_status find_signed_amounts(rc_sampler *s, const rc_compared *side)
{
    rc_map ids = {0};
    bool ok = true;
    for (RC_VARIABLES(ref, side->original)) {
        if (ref.kind != RC_REF_PARAMETER && rc_network_variable(side->original, ref)->rate == NULL)
            continue;
        ok = ok && rc_map_put_string(&ids, rc_network_entity(side->original, ref)->id, 0);
    }
    for (size_t i = 0; ok && i < side->net->species.count; i++) {
        if (rc_map_get_string(&ids, side->net->species.items[i].entity.id) == RC_NONE) continue;
        if (s->may_be_negative == NULL)
            s->may_be_negative = RC_NEW(&s->c->arena, bool, s->c->species_count);
        ok = s->may_be_negative != NULL;
        if (ok) s->may_be_negative[side->shared[i]] = true;
    }
    rc_map_free(&ids);
    return rc_allocated(ok);
}

static rc_status start_sampler(rc_comparison *c, rc_sampler *s)
{
    s->c = c;
    s->typical = RC_NEW(&c->arena, double, c->species_count);
    s->amounts = RC_NEW(&c->arena, double, c->species_count);
    return s->typical == NULL || s->amounts == NULL ? RC_ERR_MEMORY : find_typical_amounts(s);
}

rc_status rc_load_one_sample(rc_comparison *c)
{
    rc_sampler s = {0};
    RC_TRY(start_sampler(c, &s));
    rc_sampler_draw(&s, RC_NEAR_START);
    rc_sampler_load(&s, &c->sides[0]);
    rc_sampler_load(&s, &c->sides[1]);
    return RC_OK;
}

rc_status rc_each_sample(rc_comparison *c, rc_sample_visitor *visit, void *data)
{
    rc_sampler s = {.visit = visit, .data = data};
    RC_TRY(start_sampler(c, &s));
    RC_TRY(find_signed_amounts(&s, &c->sides[0]));
    RC_TRY(find_signed_amounts(&s, &c->sides[1]));
    for (int i = 0; i < ROUNDS * RC_SCALES; i++) {
        const rc_sample_scale scale = (rc_sample_scale)(i % RC_SCALES);
        if (scale >= RC_BELOW_ZERO && s.may_be_negative == NULL) continue;
        rc_sampler_draw(&s, scale);
        rc_sampler_show(&s, rc_scale_is_whole(scale) ? RC_WHOLE_STATE : RC_REAL_STATE);
        RC_TRY(rc_progress(c->options, "comparing", -1));
    }
    RC_TRY(rc_sample_thresholds(&s, &c->sides[0]));
    RC_TRY(rc_sample_thresholds(&s, &c->sides[1]));
    return rc_sample_extremes(&s);
}
