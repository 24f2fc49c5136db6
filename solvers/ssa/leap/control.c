/* The limits on the length of a leap. All tighten as the allowed error falls, so that the limit is
 * the exact process. */
#include <math.h>
#include <string.h>

#include "solvers/ssa/leap/state.h"

/* A local error of this part of the noise, or of one molecule, is lost in it. */
#define NOISE_SHARE 0.1

/* A trigger is watched over this many standard deviations of a leap's noise. */
#define TRIGGER_MARGIN 3

static double tolerance(const rc_leaper *l, size_t unknown)
{
    const double error = l->plan->error;
    const double size = fmax(fabs(l->present[unknown]), fabs(l->step.end[unknown]));
    const double noise = unknown < l->plan->species_count ? sqrt(size) : 0;
    return error * error / 4 * rc_leap_scale(l, unknown, size) +
           fmin(NOISE_SHARE * fmax(noise, l->noises[unknown]), error * size / 4) +
           (unknown < l->plan->species_count ? NOISE_SHARE : 0);
}

/* Noise keeps displacing the fast modes, and a strict test of their return would hold the leaps to
 * their time scale. An error in them does not add up, since the next leap damps it. So the strict
 * tolerance is for the error that outlasts a leap (Hairer and Wanner 1996, section IV.8). */
double rc_leap_error(rc_leaper *l)
{
    double *lasting = l->sums, worst = 0;
    memcpy(lasting, l->step.errors, l->plan->unknown_count * sizeof *lasting);
    l->step.factors->solve(l->step.factors, lasting);
    for (size_t i = 0; i < l->plan->unknown_count; i++) {
        const double strict = tolerance(l, i);
        const double loose = 4 * strict + l->plan->error / 8 * fabs(l->step.end[i]);
        const double ratio = fmax(fabs(lasting[i]) / strict, fabs(l->step.errors[i]) / loose);
        if (ratio > worst) worst = ratio;
    }
    return worst;
}

bool rc_leap_overshoots(const rc_leaper *l)
{
    for (size_t i = 0; i < l->plan->species_count; i++) {
        if (l->step.end[i] < -RC_LEAP_UNDERSHOOT) return true;
    }
    return false;
}

static bool is_scarce(const rc_leaper *l, size_t unknown)
{
    return unknown < l->plan->species_count && l->present[unknown] < l->few * l->few;
}

/* Exact firings take their rates from the prediction, which does not see them. So in a long leap
 * they can take more from a small pool than it has, and drawing again would bias the mean. The
 * step's matrix spreads what they take over the pool, and damps it in a species that is refilled.
 */
double rc_leap_drain(rc_leaper *l)
{
    const rc_leap_plan *plan = l->plan;
    double *lasting = l->sums, *net = l->influences, worst = 0;
    if (l->exact_count == 0 || plan->jumps->counts.settings.means_only) return 0;
    memset(net, 0, plan->unknown_count * sizeof *net);
    for (size_t k = 0; k < l->exact_count; k++) {
        const uint32_t j = l->exact_channels[k];
        for (size_t i = 0; i < plan->flows[j].changes.count; i++) {
            const rc_leap_term change = plan->flows[j].changes.items[i];
            net[change.unknown] += change.copies * l->step.extents[j];
        }
    }
    memcpy(lasting, net, plan->unknown_count * sizeof *lasting);
    l->step.factors->solve(l->step.factors, lasting);
    for (size_t i = 0; i < plan->species_count; i++) {
        const double size = fmax(l->present[i], l->step.end[i]);
        if (!l->discrete[i] && size < l->few && size > 0 && net[i] < -plan->error)
            worst = fmax(worst, -lasting[i] / (2 * plan->error * size));
    }
    return worst;
}

/* Sets sums[i] to the rate of the flows whose mean depends on the variance of the scarce species i,
 * and influences[i] to the rate at which that species promotes itself. */
static void find_nonlinearities(rc_leaper *l)
{
    const rc_leap_plan *plan = l->plan;
    for (size_t i = 0; i < plan->unknown_count; i++) l->sums[i] = l->influences[i] = 0;
    for (size_t j = 0; j < plan->flow_count; j++) {
        const rc_flow *flow = &plan->flows[j];
        const rc_leap_partial *partials = plan->partials.items;
        const size_t first = flow->first_partial, end = first + flow->partial_count;
        size_t scarce = 0;
        for (size_t k = first; k < end; k++) scarce += is_scarce(l, partials[k].unknown);
        if (scarce < (flow->curved ? 1U : 2U)) continue;
        for (size_t k = first; k < end; k++) {
            const size_t read = partials[k].unknown;
            l->sums[read] += j < plan->jumps->count ? fabs(l->step.rates[j]) : INFINITY;
            for (size_t i = 0; i < flow->changes.count; i++) {
                const double gain = flow->changes.items[i].copies * l->step.partials[k];
                if (flow->changes.items[i].unknown == read && gain > 0) l->influences[read] += gain;
            }
        }
    }
}

/* A leap of z relaxation times leaves a species the part 1 - z^2 / 12 of its variance. That matters
 * during a run for a scarce species in a nonlinear rate. Such a species is averaged only if it is
 * very fast beside the run, and more so if it promotes itself, as one that switches between states
 * does. */
static double longest_for_scarce_species(rc_leaper *l, double resolved)
{
    const double error = l->plan->error;
    const bool means_only = l->plan->jumps->counts.settings.means_only;
    const double very_fast = l->forcing.until * error * (means_only ? 1 : error) / 8;
    double longest = INFINITY;
    find_nonlinearities(l);
    for (size_t i = 0; i < l->plan->species_count; i++) {
        if (!is_scarce(l, i) || l->present[i] < 1 || l->sums[i] == 0) continue;
        const double speed = rc_rosenbrock_speed(&l->step, i);
        /* It is simulated exactly for as long as few molecules pass through it. */
        const double turnovers = fmax(resolved, l->few / l->present[i] / 2 - 1);
        const double length = fmax(turnovers / speed, 1 / l->sums[i]);
        if (length >= (l->influences[i] > speed / 4 ? error : 1) * very_fast)
            longest = fmin(longest, length);
    }
    return longest;
}

/* An implicit step that is longer than the time of a growth would damp it, or pass over a pole. */
static double longest_for_growth(const rc_leaper *l)
{
    const rc_matrix *jacobian = &l->step.jacobian;
    double fastest = 0;
    for (size_t i = 0; i < jacobian->size; i++) {
        if (l->present[i] != 0) fastest = fmax(fastest, jacobian->entries[jacobian->diagonals[i]]);
    }
    return 1 / fastest;
}

/* The variance matters for every species at a row. Leaps that shrink by the ratio r towards it lose
 * the part (ln r)^2 / 24 in each mode, until they resolve the fastest (Rathinam et al. 2003 call
 * this down-shifting). */
double rc_leap_longest(rc_leaper *l, const rc_leap_goal *goal)
{
    const double error = l->plan->error, resolved = sqrt(6 * error);
    const double longest = fmin(longest_for_growth(l), longest_for_scarce_species(l, resolved));
    if (l->plan->jumps->counts.settings.means_only) return longest;
    double fastest = 0;
    for (size_t i = 0; i < l->plan->unknown_count; i++) {
        if (l->present[i] != 0) fastest = fmax(fastest, rc_rosenbrock_speed(&l->step, i));
    }
    const double left = goal->row - l->step.time, log_ratio = sqrt(16 * error);
    const double share = log_ratio / (1 + log_ratio / 2 + log_ratio * log_ratio / 12);
    return fmin(longest, fmax(fmax(share * left, resolved / fastest), 0x1p-40 * goal->row));
}

/* Sets `sums` to the variance that the leap adds to each unknown, not counting exact channels,
 * whose firings are watched one by one. */
static void find_variances(rc_leaper *l, double length)
{
    const rc_leap_plan *plan = l->plan;
    for (size_t i = 0; i < plan->unknown_count; i++) l->sums[i] = 0;
    for (size_t j = 0; j < plan->jumps->count; j++) {
        const rc_flow *flow = &plan->flows[j];
        for (size_t i = 0; !l->exact[j] && i < flow->changes.count; i++) {
            const rc_leap_term change = flow->changes.items[i];
            l->sums[change.unknown] += change.copies * change.copies * fabs(l->step.extents[j]);
        }
    }
    for (size_t i = 0; i < plan->species_count; i++) {
        l->sums[i] /= 1 + 2 * length * rc_rosenbrock_speed(&l->step, i);
    }
}

bool rc_leap_hides_trigger(rc_leaper *l, double length)
{
    const rc_leap_plan *plan = l->plan;
    const rc_code *triggers = &plan->jumps->system->triggers;
    if ((triggers->varies & RC_VARIES_WITH_STATE) == 0) return false;
    rc_interval *bounds = l->state->bounds;
    find_variances(l, length);
    for (size_t i = 0; i < triggers->input_count; i++) {
        const double value = l->state->values[triggers->inputs[i]];
        bounds[triggers->inputs[i]] = (rc_interval){value, value};
    }
    const double time = l->step.time, end = fmin(time + length, l->step.horizon);
    bounds[RC_SLOT_TIME] = (rc_interval){time, fmax(time, nextafter(end, 0))};
    bool located = (triggers->varies & RC_VARIES_WITH_TIME) == 0 ||
                   length <= plan->error * plan->error * l->forcing.until;
    for (size_t i = 0; i < plan->unknown_count; i++) {
        const double first = l->present[i], last = l->discrete[i] ? first : l->step.end[i];
        const double margin = TRIGGER_MARGIN * sqrt(l->sums[i]);
        bounds[plan->slots[i]] =
            (rc_interval){fmin(first, last) - margin, fmax(first, last) + margin};
        if (i < plan->species_count && bounds[plan->slots[i]].low < 0)
            bounds[plan->slots[i]].low = 0;
        if (!plan->watched[i]) continue;
        located = located && fmax(fabs(last - first), sqrt(l->sums[i])) <= tolerance(l, i);
    }
    if (located) return false;
    rc_code_bound(triggers, bounds);
    for (size_t i = 0; i < triggers->result_count; i++) {
        const rc_interval bound = bounds[triggers->results[i]];
        if (bound.low < bound.high && bound.low <= 0 && bound.high >= 0) return true;
    }
    return false;
}
