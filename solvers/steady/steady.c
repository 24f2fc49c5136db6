/* Integrates over ever longer stages, and tries Newton's method after each. A root counts as the
 * answer only when it is stable and the run has come close to it, since a model can have several.
 */
#include "solvers/steady/steady.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/network/features.h"
#include "solvers/steady/reduced_newton.h"

enum {
    MOST_DENSE_UNKNOWNS = 500,
    DEFAULT_STEP_BUDGET = 200000,
    LEAST_TURNS = 6, /* An unknown that turns this often within a stage oscillates. */
    STAGE_COUNT = 22 /* The last ends at the time 4e12. */
};

#define GROWTH 4.0 /* The ratio of one stage's end to the previous one's. */

/* With no root to go by, a run has settled when a stage changes nothing and ends after LONG_RUN. */
#define LONG_RUN 1e8

/* Two states are alike within a part of each value plus a part of its peak. */
typedef struct {
    double of_value, of_peak;
} closeness;

static const closeness worth_newton = {0.3, 1e-2}, near_root = {1e-3, 1e-6}, at_rest = {1e-6, 1e-9};

/* What a stage has seen of one unknown. */
typedef struct {
    double last, direction, integral;
    size_t turns;
} trace;

struct rc_steady_solver {
    rc_ode_solver *ode;
    rc_problem *problem;
    rc_reduced_newton *newton; /* It is NULL when Newton's method does not apply. */
    size_t n, column_count;
    bool autonomous;    /* There are no events, and the time is in no equation. */
    bool timed_columns; /* The time itself is in the formula of a column. */
    double *later_row;
    double *peaks, *scales, *present, *previous, *root, *starts;
    trace *traces;
    size_t steps, step_budget, start_count;
    rc_eigenvalue *eigenvalues;
    rc_diags *messages;
    rc_arena arena;
};

static rc_status prepare_newton(rc_steady_solver *self, const rc_network *net)
{
    if (self->n > MOST_DENSE_UNKNOWNS || rc_network_features(net) != 0) return RC_OK;
    /* The laws hold between events, and their totals are read after the last. */
    rc_network eventless = *net;
    eventless.events.count = 0;
    rc_invariants invariants;
    const rc_status status = rc_invariants_find(&eventless, NULL, &self->arena, NULL, &invariants);
    if (status == RC_ERR_MEMORY) return status;
    if (status != RC_OK) invariants = (rc_invariants){0};
    return rc_reduced_newton_create(self->problem, &invariants, &self->arena, &self->newton);
}

static rc_status prepare(rc_steady_solver *self, const rc_network *net)
{
    const size_t n = self->n = self->problem->equations.count;
    self->autonomous =
        net->events.count == 0 && !(self->problem->equations.rhs.code.varies & RC_VARIES_WITH_TIME);
    double **const vectors[] = {&self->peaks, &self->scales, &self->present, &self->previous,
                                &self->root};
    for (size_t i = 0; i < RC_COUNT_OF(vectors); i++)
        RC_TRY(rc_allocated((*vectors[i] = RC_NEW(&self->arena, double, n)) != NULL));
    self->starts = RC_NEW(&self->arena, double, n *(STAGE_COUNT + 1));
    self->timed_columns =
        rc_network_features(net) == 0 && (self->problem->columns.varies & RC_VARIES_WITH_TIME) != 0;
    self->later_row = RC_NEW(&self->arena, double, self->column_count);
    RC_TRY(rc_allocated(self->later_row != NULL));
    self->traces = RC_NEW(&self->arena, trace, n);
    self->eigenvalues = RC_NEW(&self->arena, rc_eigenvalue, n);
    RC_TRY(rc_allocated(self->starts != NULL && self->traces != NULL && self->eigenvalues != NULL));
    RC_TRY(rc_diags_create(&self->messages));
    return prepare_newton(self, net);
}

rc_status rc_steady_solver_create(const rc_network *net, rc_ode_solver *ode, size_t column_count,
                                  rc_steady_solver **out)
{
    *out = malloc(sizeof **out);
    if (*out == NULL) return RC_ERR_MEMORY;
    **out = (rc_steady_solver){
        .ode = ode, .problem = rc_ode_solver_problem(ode), .column_count = column_count};
    const rc_status status = prepare(*out, net);
    if (status != RC_OK) {
        rc_steady_solver_destroy(*out);
        *out = NULL;
    }
    return status;
}

void rc_steady_solver_destroy(rc_steady_solver *solver)
{
    if (solver == NULL) return;
    rc_diags_destroy(solver->messages);
    rc_arena_free(&solver->arena);
    free(solver);
}

static void store(const rc_steady_solver *self, const double *x)
{
    for (size_t i = 0; i < self->n; i++)
        self->problem->state->values[self->problem->equations.slots[i]] = x[i];
}

/* An unknown that has always been 0 borrows the least scale of the others. */
static void read_present(rc_steady_solver *self)
{
    double least = INFINITY;
    for (size_t i = 0; i < self->n; i++) {
        self->present[i] = self->problem->state->values[self->problem->equations.slots[i]];
        self->peaks[i] = fmax(self->peaks[i], fabs(self->present[i]));
        if (self->peaks[i] > 0) least = fmin(least, self->peaks[i]);
    }
    for (size_t i = 0; i < self->n; i++)
        self->scales[i] = fmax(self->peaks[i] > 0 ? self->peaks[i] : fmin(least, 1), 1e-280);
}

/* Returns the greatest difference in units of `allowed`, and the unknown that has it. */
static double distance(const rc_steady_solver *self, const double *a, const double *b,
                       closeness allowed, size_t *worst)
{
    double greatest = 0;
    for (size_t i = 0; i < self->n; i++) {
        const double part =
            fabs(a[i] - b[i]) / (allowed.of_value * fabs(a[i]) + allowed.of_peak * self->scales[i]);
        if (part <= greatest) continue;
        greatest = isnan(part) ? (double)INFINITY : part;
        if (worst != NULL) *worst = i;
    }
    return greatest;
}

static rc_status watch_step(void *data, rc_ode_step *step, double from, double to, bool restarted)
{
    (void)restarted;
    rc_steady_solver *self = data;
    const double *values = rc_ode_step_values(step, to);
    for (size_t i = 0; i < self->n; i++) {
        const double value = values[self->problem->equations.slots[i]];
        trace *t = &self->traces[i];
        self->peaks[i] = fmax(self->peaks[i], fabs(value));
        t->integral += value * (to - from);
        if (fabs(value - t->last) <=
            near_root.of_value * fabs(value) + near_root.of_peak * self->peaks[i])
            continue;
        t->turns += (value - t->last) * t->direction < 0;
        t->direction = value - t->last;
        t->last = value;
    }
    return ++self->steps > self->step_budget ? RC_ERR_LIMIT : RC_OK;
}

static rc_status run_stage(rc_steady_solver *self, double until, const rc_options *options,
                           double *row)
{
    for (size_t i = 0; i < self->n; i++) self->traces[i] = (trace){.last = self->present[i]};
    const rc_time_course stage = {.start = until, .until = until};
    return rc_ode_solver_run(self->ode, &stage, options, &(rc_ode_observer){watch_step, self},
                             (rc_ode_rows){row, self->column_count}, self->messages);
}

/* The Jacobian does not describe a state that slides along a threshold. */
static bool has_jacobian(const rc_steady_solver *self)
{
    return self->newton != NULL && !rc_problem_is_confined(self->problem);
}

static rc_status classify(rc_steady_solver *self, const double *x, rc_steady_state *state)
{
    state->stability = RC_STABILITY_UNKNOWN;
    state->leading = (rc_eigenvalue){NAN, NAN};
    size_t count = 0;
    if (!has_jacobian(self)) return RC_OK;
    const rc_status status =
        rc_reduced_newton_eigenvalues(self->newton, self->scales, x, self->eigenvalues, &count);
    if (status != RC_OK) return status == RC_ERR_SOLVER ? RC_OK : status;
    double radius = 0;
    for (size_t i = 0; i < count; i++) {
        const rc_eigenvalue value = self->eigenvalues[i];
        radius = fmax(radius, hypot(value.real, value.imaginary));
        if (!(value.real <= state->leading.real))
            state->leading = (rc_eigenvalue){value.real, fabs(value.imaginary)};
    }
    /* Rounding blurs every eigenvalue by a part of the greatest. */
    const double blur = 1e-13 * radius + 1e-9 * state->leading.imaginary;
    if (state->leading.imaginary <= 1e-13 * radius + 1e-7 * fabs(state->leading.real))
        state->leading.imaginary = 0;
    state->stability = count == 0 || state->leading.real < -blur ? RC_STABILITY_STABLE
                       : state->leading.real > blur              ? RC_STABILITY_UNSTABLE
                                                                 : RC_STABILITY_MARGINAL;
    if (state->stability == RC_STABILITY_MARGINAL) state->leading.real = 0;
    return RC_OK;
}

/* A root with a negative species is no state of the model, unless the run goes there too. */
static bool find_root(rc_steady_solver *self, const double *start)
{
    memcpy(self->root, start, self->n * sizeof *start);
    if (!has_jacobian(self) || !rc_reduced_newton_solve(self->newton, self->scales, self->root))
        return false;
    for (size_t i = 0; i < self->n; i++) {
        const rc_ref ref = rc_problem_ref(self->problem, i);
        const double least = -at_rest.of_peak * self->scales[i];
        if (rc_ref_is_species(ref) && self->root[i] < least && start[i] >= least) return false;
    }
    return true;
}

/* Accepts a stable root that the run has come close to. */
static rc_status try_newton(rc_steady_solver *self, rc_steady_state *state)
{
    rc_status status = RC_OK;
    if (find_root(self, self->present) &&
        distance(self, self->root, self->present, near_root, NULL) <= 1) {
        status = classify(self, self->root, state);
        state->found = state->by_newton = state->stability == RC_STABILITY_STABLE;
    }
    store(self, state->found ? self->root : self->present);
    return status;
}

/* A state where the run has come to rest is known only to `at_rest`. If moving it by that much can
 * move the leading real part to 0, as on a line of steady states, then its sign is not known. */
static rc_status classify_rest(rc_steady_solver *self, rc_steady_state *state)
{
    RC_TRY(classify(self, self->present, state));
    /* Two directions are tried, since the effects of the unknowns may cancel in one. */
    for (size_t stride = 1; stride <= 2 && fabs(state->leading.real) > 0; stride++) {
        for (size_t i = 0; i < self->n; i++)
            self->root[i] = self->present[i] * (1 + (i % stride == 0 ? 1 : -1) * at_rest.of_value);
        rc_steady_state moved;
        RC_TRY(classify(self, self->root, &moved));
        if (fabs(moved.leading.real - state->leading.real) > fabs(state->leading.real)) {
            state->stability = RC_STABILITY_MARGINAL;
            state->leading.real = 0;
        }
    }
    return RC_OK;
}

static rc_status accept_rest(rc_steady_solver *self, rc_steady_state *state)
{
    RC_TRY(try_newton(self, state));
    if (state->found) return RC_OK;
    state->found = true;
    /* What has decayed to 0 ends within the integrator's error of it, on either side. */
    for (size_t i = 0; i < self->n; i++) {
        if (self->present[i] < 0 && self->present[i] > -at_rest.of_peak * self->scales[i])
            self->present[i] = 0;
    }
    RC_TRY(classify_rest(self, state));
    store(self, self->present);
    return RC_OK;
}

/* The run does not settle, but there may be a state that it circles or leaves. The mean over a
 * stage is the best start for the first, so the latest start comes first. */
static rc_status find_unreached_root(rc_steady_solver *self, rc_steady_state *state)
{
    for (size_t k = self->start_count; self->autonomous && k-- > 0;) {
        if (!find_root(self, self->starts + k * self->n)) continue;
        RC_TRY(classify(self, self->root, state));
        /* Newton's method also stops where the rates are only too small to see. */
        if (state->stability == RC_STABILITY_MARGINAL && state->leading.imaginary == 0) continue;
        state->found = state->by_newton = true;
        store(self, self->root);
        return RC_OK;
    }
    state->stability = RC_STABILITY_UNKNOWN;
    state->leading = (rc_eigenvalue){NAN, NAN};
    return RC_OK;
}

/* Notes what the stage says of the run's fate, in case that it is the last. */
static void note_fate(const rc_steady_solver *self, bool complete, rc_steady_state *state)
{
    size_t worst = 0, most_turns = 0;
    distance(self, self->present, self->previous, at_rest, &worst);
    for (size_t i = 0; i < self->n; i++) {
        if (self->traces[i].turns < LEAST_TURNS || self->traces[i].turns <= most_turns) continue;
        most_turns = self->traces[i].turns;
        worst = i;
    }
    if (self->n == 0 || (most_turns == 0 && !complete)) return;
    state->fate = most_turns > 0 ? RC_FATE_OSCILLATES : RC_FATE_DRIFTS;
    state->changing = rc_problem_ref(self->problem, worst);
}

/* Rounding can defeat the integrator in a very long run that has come to rest. Where an event or
 * the time can end the rest, or an unknown has moved, the failure is the model's own. */
static bool failed_at_rest(const rc_steady_solver *self)
{
    for (size_t i = 0; i < self->n; i++) {
        if (self->traces[i].direction != 0) return false;
    }
    return self->autonomous;
}

/* Integrates until the state is found, the budget is spent, or the integrator fails. */
static rc_status search(rc_steady_solver *self, const rc_options *options, double *row,
                        rc_steady_state *state)
{
    const double origin = rc_ode_solver_time(self->ode);
    bool resting = false;
    for (int stage = 0; stage < STAGE_COUNT; stage++) {
        const double end = pow(GROWTH, stage);
        memcpy(self->previous, self->present, self->n * sizeof *self->present);
        const rc_status status = run_stage(self, origin + end, options, row);
        if (status == RC_ERR_MEMORY || status == RC_ERR_CANCELLED) return status;
        if (status != RC_OK) {
            note_fate(self, false, state);
            if (resting && end > sqrt(LONG_RUN) && failed_at_rest(self))
                return accept_rest(self, state);
            if ((status != RC_ERR_LIMIT || resting) && state->fate != RC_FATE_OSCILLATES)
                state->fate = RC_FATE_FAILS;
            return RC_OK;
        }
        read_present(self);
        double *mean = self->starts + self->start_count++ * self->n;
        for (size_t i = 0; i < self->n; i++)
            mean[i] = self->traces[i].integral / (end - state->time);
        state->time = end;
        note_fate(self, true, state);
        resting = state->fate != RC_FATE_OSCILLATES &&
                  distance(self, self->present, self->previous, at_rest, NULL) <= 1;
        if (resting && end >= LONG_RUN) return accept_rest(self, state);
        if (self->autonomous &&
            distance(self, self->present, self->previous, worth_newton, NULL) <= 1)
            RC_TRY(try_newton(self, state));
        if (state->found) return RC_OK;
    }
    return RC_OK;
}

static rc_status settle(rc_steady_solver *self, const rc_options *options, rc_diags *diags,
                        double *row, rc_steady_state *state)
{
    /* The first stage takes no time. It executes the events that are due, and finds bad values. */
    const rc_status status = run_stage(self, rc_ode_solver_time(self->ode), options, row);
    if (status != RC_OK) rc_diags_append(diags, self->messages);
    RC_TRY(status);
    read_present(self);
    memcpy(self->starts, self->present, self->n * sizeof *self->present);
    self->start_count = 1;
    RC_TRY(search(self, options, row, state));
    if (!state->found) return find_unreached_root(self, state);
    state->fate = RC_FATE_SETTLES;
    return RC_OK;
}

/* A column such as sin(time) has no steady value, even when all the unknowns are at rest. */
static void read_row(rc_steady_solver *self, double *row)
{
    double *time = &self->problem->state->values[RC_SLOT_TIME];
    const double now = *time;
    if (self->timed_columns) *time = now + LONG_RUN;
    rc_ode_solver_read_columns(self->ode, row);
    if (!self->timed_columns) return;
    *time *= M_SQRT2;
    rc_ode_solver_read_columns(self->ode, self->later_row);
    *time = now;
    for (size_t i = 0; i < self->column_count; i++) {
        if (fabs(self->later_row[i] - row[i]) > at_rest.of_value * fabs(row[i])) row[i] = NAN;
    }
}

rc_status rc_steady_solve(rc_steady_solver *solver, const rc_options *options, rc_diags *diags,
                          double *row, rc_steady_state *out)
{
    *out = (rc_steady_state){.fate = RC_FATE_FAILS};
    memset(solver->peaks, 0, solver->n * sizeof *solver->peaks);
    solver->steps = 0;
    solver->step_budget = rc_option_given(options, RC_OPT_MAX_SOLVER_STEPS)
                              ? rc_option_size(options, RC_OPT_MAX_SOLVER_STEPS)
                              : DEFAULT_STEP_BUDGET;
    rc_diags_clear(solver->messages);
    RC_TRY(settle(solver, options, diags, row, out));
    if (out->found) read_row(solver, row);
    for (size_t i = 0; !out->found && i < solver->column_count; i++) row[i] = NAN;
    /* The integrator's errors only explain why the run did not settle. */
    if (rc_diags_count_of(solver->messages, RC_ERROR) == 0)
        rc_diags_append(diags, solver->messages);
    for (size_t i = 0; out->fate == RC_FATE_FAILS && i < rc_diags_count(solver->messages); i++) {
        const rc_diagnostic *message = rc_diags_at(solver->messages, i);
        if (message->severity == RC_ERROR)
            rc_diag_warning(diags, RC_NOWHERE, "%s", message->message);
    }
    return RC_OK;
}

const char *rc_stability_name(rc_stability stability)
{
    static const char *const names[] = {[RC_STABILITY_UNKNOWN] = "unknown",
                                        [RC_STABILITY_STABLE] = "stable",
                                        [RC_STABILITY_MARGINAL] = "marginal",
                                        [RC_STABILITY_UNSTABLE] = "unstable"};
    return names[stability];
}

static void describe_stability(const rc_steady_state *state, rc_text *out)
{
    static const char *const phrases[] = {
        [RC_STABILITY_UNKNOWN] = "is of unknown stability",
        [RC_STABILITY_STABLE] = "is stable",
        [RC_STABILITY_MARGINAL] = "is marginally stable, so a disturbance may not die away",
        [RC_STABILITY_UNSTABLE] = "is unstable"};
    rc_text_append(out, phrases[state->stability]);
    if (isnan(state->leading.real)) return;
    rc_text_printf(out, " (leading eigenvalue %.3g", state->leading.real);
    if (state->leading.imaginary != 0)
        rc_text_printf(out, " \u00b1 %.3gi", state->leading.imaginary);
    rc_text_append_char(out, ')');
}

void rc_steady_describe(const rc_steady_state *state, const rc_network *net, rc_text *out)
{
    if (state->fate == RC_FATE_SETTLES) {
        rc_text_append(out, "the steady state ");
        describe_stability(state, out);
        return;
    }
    rc_text_append(out, "the model reaches no steady state: ");
    if (state->fate == RC_FATE_FAILS) {
        rc_text_printf(out, "the integration fails after time %g", state->time);
    } else {
        if (net != NULL)
            rc_text_printf(out, "'%s'", rc_entity_label(rc_network_entity(net, state->changing)));
        rc_text_printf(out, "%s still %s at time %g", net == NULL ? "it" : "",
                       state->fate == RC_FATE_OSCILLATES ? "oscillates" : "changes", state->time);
    }
    if (!state->found) return;
    rc_text_append(out, "; the values are those of a steady state that it does not reach, which ");
    describe_stability(state, out);
}
