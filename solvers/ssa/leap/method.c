/* A leap first predicts the rate equations with no noise. That prediction alone decides its length
 * and which reactions are exact, so that no choice depends on the noise that is then drawn. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "solvers/ssa/leap/state.h"
#include "solvers/ssa/variates.h"

/* A leap is worth taking if it replaces this many times the events that one step costs. */
#define LEAST_GAIN 2

rc_status rc_leaper_create(const rc_leap_plan *plan, rc_state *state, rc_leaper **out)
{
    rc_leaper *l = *out = calloc(1, sizeof *l);
    if (l == NULL) return RC_ERR_MEMORY;
    const size_t size = plan->unknown_count, flows = plan->flow_count;
    l->plan = plan;
    l->state = state;
    l->few = fmax(1 / plan->error, 10);
    rc_ziggurat_build(&l->ziggurat);
    double **by_unknown[] = {&l->present, &l->peaks, &l->predicted, &l->noises,
                             &l->counts,  &l->sums,  &l->influences};
    double **by_flow[] = {&l->forced, &l->remainders, &l->activities, &l->propensities};
    bool ok = true;
    for (size_t i = 0; i < RC_COUNT_OF(by_unknown); i++)
        ok &= (*by_unknown[i] = RC_NEW(&l->arena, double, size)) != NULL;
    for (size_t i = 0; i < RC_COUNT_OF(by_flow); i++)
        ok &= (*by_flow[i] = RC_NEW(&l->arena, double, flows)) != NULL;
    l->discrete = RC_NEW(&l->arena, bool, size);
    l->exact = RC_NEW(&l->arena, bool, flows);
    l->exact_channels = RC_NEW(&l->arena, uint32_t, flows);
    l->trigger_values = RC_NEW(&l->arena, double, state->system->trigger_changes.result_count);
    rc_status status = rc_allocated(ok && l->discrete != NULL && l->exact != NULL &&
                                    l->exact_channels != NULL && l->trigger_values != NULL);
    if (status == RC_OK) status = rc_forcing_copy(&plan->forcing, state, &l->arena, &l->forcing);
    if (status == RC_OK) status = rc_rosenbrock_init(plan, state->values, &l->arena, &l->step);
    if (status == RC_OK) return RC_OK;
    rc_leaper_destroy(l);
    *out = NULL;
    return status;
}

void rc_leaper_destroy(rc_leaper *l)
{
    if (l == NULL) return;
    rc_rosenbrock_free(&l->step);
    rc_arena_free(&l->arena);
    free(l);
}

void rc_leaper_reset(rc_leaper *l)
{
    const rc_leap_plan *plan = l->plan;
    rc_forcing_reset(&l->forcing);
    l->proposal = l->forcing.until / 100;
    memset(l->noises, 0, plan->unknown_count * sizeof *l->noises);
    memset(l->activities, 0, plan->flow_count * sizeof *l->activities);
    for (size_t i = plan->species_count; i < plan->unknown_count; i++) {
        l->peaks[i] = plan->jumps->rules.scales[i - plan->species_count];
    }
    for (size_t i = 0; i < plan->species_count; i++) {
        if (plan->depletions[i] != RC_NO_SLOT) l->state->values[plan->depletions[i]] = 1;
    }
    rc_leaper_restart(l);
}

void rc_leaper_restart(rc_leaper *l)
{
    const rc_leap_plan *plan = l->plan;
    l->step.time = l->state->values[RC_SLOT_TIME];
    l->forcing.stop = 0;
    memset(l->remainders, 0, plan->flow_count * sizeof *l->remainders);
    for (size_t i = 0; i < plan->unknown_count; i++)
        l->present[i] = l->state->values[plan->slots[i]];
}

/* Shows the leaper's own state in the run's values. */
static void publish(rc_leaper *l)
{
    double *values = l->state->values;
    values[RC_SLOT_TIME] = l->step.time;
    for (size_t i = 0; i < l->plan->unknown_count; i++) values[l->plan->slots[i]] = l->present[i];
}

static bool linearize(rc_leaper *l)
{
    l->step.idle = l->step.frozen = NULL;
    memcpy(l->step.start, l->present, l->plan->unknown_count * sizeof *l->present);
    return rc_rosenbrock_linearize(&l->step);
}

/* A propensity may be invalid only between whole counts, so they are rounded before it is judged.
 */
static bool linearize_valid(rc_leaper *l, rc_run *run)
{
    const bool finite = linearize(l);
    bool negative = false;
    for (size_t j = 0; j < l->plan->jumps->count; j++) {
        negative |= -l->step.rates[j] * l->forcing.until > RC_NEGLIGIBLE_FIRINGS;
    }
    for (size_t i = 0; negative && i < l->plan->species_count; i++) negative = l->present[i] >= 0;
    if (finite && !negative) return true;
    rc_leap_round(l, &run->random);
    publish(l);
    const rc_fault fault = rc_jump_process_find_fault(l->plan->jumps, l->state->values);
    return linearize(l) && !(fault.value < 0);
}

static rc_status take_step(rc_leaper *l, rc_run *run, double length, const double *forced)
{
    run->events += l->plan->cost;
    return rc_rosenbrock_step(&l->step, length, forced);
}

static bool is_worth_leaping(const rc_leaper *l, double length)
{
    const rc_jump_process *jumps = l->plan->jumps;
    double total = 0;
    for (size_t j = 0; j < jumps->count; j++) total += fabs(l->step.rates[j]);
    return jumps->rules.count > 0 || total * length >= (double)(LEAST_GAIN * l->plan->cost);
}

/* Predicts a leap, and adjusts the proposal. *accepted tells whether its error is small enough. */
static rc_status try_length(rc_leaper *l, rc_run *run, double length, bool *accepted)
{
    const rc_status status = take_step(l, run, length, NULL);
    if (status == RC_ERR_MEMORY) return status;
    const double error = status == RC_OK ? rc_leap_error(l) : INFINITY;
    /* The error grows as the cube of the length. These roots give the power -5/16. */
    const double root = sqrt(sqrt(error));
    const double factor = fmin(fmax(0.85 / (root * sqrt(sqrt(root))), 0.1), 5);
    *accepted = error <= 1 && !rc_leap_overshoots(l);
    if (!*accepted) {
        l->proposal = length * fmin(factor, error <= 1 ? 0.5 : 0.8);
    } else if (factor < 1 || length * factor > l->proposal) {
        l->proposal = length * factor;
    }
    return RC_OK;
}

/* Leaves an accepted prediction of at most *length in the step, or else sets *end. */
static rc_status predict(rc_leaper *l, rc_run *run, double *length, rc_leap_end *end)
{
    for (bool first = true;;) {
        *length = fmin(*length, l->proposal);
        if (rc_is_instant(l->step.time, l->step.time + *length)) *end = RC_LEAP_STALLED;
        if (!is_worth_leaping(l, *length)) *end = RC_LEAP_NOT_WORTH_IT;
        if (*end != RC_LEAP_ARRIVED) return RC_OK;
        bool accepted;
        RC_TRY(try_length(l, run, *length, &accepted));
        if (!accepted) continue;
        if (rc_leap_partition(l, &run->random, *length, first)) {
            first = false;
            if (!linearize(l)) *end = RC_LEAP_INVALID;
            continue;
        }
        /* The proposal stays, since a longer leap may have no exact channel. */
        const double drain = rc_leap_drain(l);
        if (drain > 1) {
            *length *= fmax(0.8 / drain, 0.1);
            continue;
        }
        if (*length < 0x1p-40 * l->step.time || !rc_leap_hides_trigger(l, *length)) return RC_OK;
        l->proposal = *length / 2;
    }
}

/* Completes a predicted leap with noise. It may shorten *length. RC_ERR_SOLVER means that the
 * result cannot be used. */
static rc_status draw(rc_leaper *l, rc_run *run, double *length, bool once)
{
    const rc_leap_plan *plan = l->plan;
    bool predicted = true;
    *length = rc_leap_fire(l, run, *length, once);
    for (size_t k = 0; k < l->exact_count; k++) {
        const uint32_t j = l->exact_channels[k];
        predicted &= l->forced[j] == 0 && l->step.extents[j] == 0;
    }
    if (!predicted) {
        l->step.idle = l->exact;
        l->step.frozen = l->discrete;
        if (!rc_rosenbrock_linearize(&l->step)) return RC_ERR_SOLVER;
        RC_TRY(take_step(l, run, *length, l->forced));
    }
    for (size_t j = 0; j < plan->jumps->count; j++) {
        const double mean = l->step.extents[j];
        if (l->exact[j] || mean <= 0) continue;
        l->forced[j] = rc_draw_poisson(&l->ziggurat, &run->random, mean) - mean;
    }
    RC_TRY(take_step(l, run, *length, l->forced));
    return rc_leap_overshoots(l) ? RC_ERR_SOLVER : RC_OK;
}

static void commit(rc_leaper *l, double time, bool as_planned)
{
    const rc_leap_plan *plan = l->plan;
    l->step.time = time;
    for (size_t i = 0; i < plan->unknown_count; i++) {
        l->present[i] = l->discrete[i] ? l->counts[i] : l->step.end[i];
        if (as_planned)
            l->noises[i] = fmax(0.8 * l->noises[i], fabs(l->present[i] - l->predicted[i]));
        l->peaks[i] = fmax(l->peaks[i], fabs(l->present[i]));
    }
    for (size_t j = 0; j < plan->jumps->count; j++) {
        const double extent = l->step.extents[j];
        l->activities[j] = fabs(extent) + l->activities[j] / 2;
        if (l->exact[j]) continue;
        l->remainders[j] += extent - round(extent);
        l->remainders[j] -= round(l->remainders[j]);
    }
}

/* If the noise takes a count below 0, exact firings have most likely drained an averaged pool. So
 * the same draws are tried up to their first firing, and only then a shorter leap. */
static rc_status leap(rc_leaper *l, rc_run *run, const rc_leap_goal *goal, rc_leap_end *end)
{
    const double time = l->step.time;
    const double stop = rc_forcing_next_stop(&l->forcing, l->state, goal->stop);
    if (rc_is_instant(time, stop)) {
        l->step.time = stop;
        return RC_OK;
    }
    l->step.horizon = l->forcing.horizon;
    if (!linearize_valid(l, run)) *end = RC_LEAP_INVALID;
    double planned = fmin(stop - time, rc_leap_longest(l, goal));
    RC_TRY(predict(l, run, &planned, end));
    if (*end != RC_LEAP_ARRIVED) return RC_OK;
    memcpy(l->predicted, l->step.end, l->plan->unknown_count * sizeof *l->predicted);
    const rc_random random = run->random;
    double length = planned;
    rc_status status = draw(l, run, &length, false);
    if (status == RC_ERR_SOLVER && l->exact_count > 0) {
        run->random = random;
        length = planned;
        status = linearize(l) ? take_step(l, run, length, NULL) : RC_ERR_SOLVER;
        if (status == RC_OK) status = draw(l, run, &length, true);
    }
    if (status == RC_OK)
        commit(l, length == stop - time ? stop : fmin(time + length, stop), length == planned);
    /* The partition must suit the leaps that are taken, and not only those that are planned. */
    if (8 * length < planned) l->proposal = fmax(8 * length, planned / 4);
    if (status == RC_ERR_SOLVER) l->proposal = planned / 2;
    return status == RC_ERR_SOLVER ? RC_OK : status;
}

static bool has_trigger_changed(rc_leaper *l)
{
    const rc_code *triggers = &l->state->system->trigger_changes;
    bool changed = false;
    rc_code_run(triggers, l->state->values);
    for (size_t i = 0; i < triggers->result_count; i++) {
        changed |= (l->state->values[triggers->results[i]] != 0) != (l->trigger_values[i] != 0);
    }
    return changed;
}

rc_status rc_leaper_run(rc_leaper *l, rc_run *run, const rc_leap_goal *goal, rc_leap_end *end)
{
    bool triggered = false;
    *end = RC_LEAP_ARRIVED;
    publish(l);
    rc_code_read(&l->state->system->trigger_changes, l->state->values, l->trigger_values);
    while (l->step.time < goal->stop && *end == RC_LEAP_ARRIVED) {
        RC_TRY(leap(l, run, goal, end));
        publish(l);
        triggered = has_trigger_changed(l);
        const bool pauses =
            triggered || (run->events >= goal->event_limit && l->step.time < goal->stop);
        if (pauses && *end == RC_LEAP_ARRIVED) *end = RC_LEAP_PAUSED;
    }
    const bool seen = goal->event_at_stop || !l->plan->jumps->counts.settings.means_only;
    if (*end == RC_LEAP_PAUSED ? triggered : *end != RC_LEAP_ARRIVED || seen) {
        rc_leap_round(l, &run->random);
        publish(l);
        if (*end == RC_LEAP_ARRIVED && has_trigger_changed(l)) *end = RC_LEAP_PAUSED;
    }
    /* The next try starts from a longer leap, or the exact method would never be left. */
    if (*end == RC_LEAP_NOT_WORTH_IT) l->proposal = fmin(4 * l->proposal, l->forcing.until);
    return RC_OK;
}
