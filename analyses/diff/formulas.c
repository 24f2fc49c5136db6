/* Compares observables, which are paired as parameters, and events, which are paired by what they
 * do. */
#include <math.h>

#include "analyses/diff/comparison.h"

typedef struct {
    rc_comparison *c;
    /* A flag for each parameter of the first model, or for each pair of events. */
    bool *differs;
    rc_state_kind state;
} findings;

/* `x` and `y` are the values of the formulas `a` and `b`. */
static bool same_value(const findings *f, double x, double y, const rc_expr *a, const rc_expr *b)
{
    if (isinf(x) || isinf(y) || rc_nearly_equal(x, y, 0)) return true;
    if (f->state != RC_EXTREME_STATE) return false;
    return isnan(x - y) || fabs(x - y) <= rc_rounding_error(&f->c->sides[0], a) +
                                              rc_rounding_error(&f->c->sides[1], b);
}

static bool is_assigned(const rc_compared *side, size_t parameter)
{
    return side->net->parameters.items[parameter].value.assignment != NULL;
}

/* Whether a parameter of the first model has a partner, and one of the two has a formula. */
static bool is_compared(const rc_comparison *c, size_t parameter)
{
    const size_t partner = c->sides[0].partners[parameter];
    return partner != RC_NONE &&
           (is_assigned(&c->sides[0], parameter) || is_assigned(&c->sides[1], partner));
}

static void sample_observables(void *data, rc_state_kind kind)
{
    findings *f = data;
    const rc_compared *a = &f->c->sides[0];
    const rc_compared *b = &f->c->sides[1];
    f->state = kind;
    for (size_t i = 0; kind != RC_WHOLE_STATE && i < a->net->parameters.count; i++) {
        if (f->differs[i] || !is_compared(f->c, i)) continue;
        const size_t j = a->partners[i];
        f->differs[i] = !same_value(f, a->values.parameters[i], b->values.parameters[j],
                                    rc_parameter_formula(a, i), rc_parameter_formula(b, j));
    }
}

static rc_status remark_on_lone_observables(rc_comparison *c, const rc_compared *side)
{
    for (size_t i = 0; i < side->net->parameters.count; i++) {
        const rc_parameter *parameter = &side->net->parameters.items[i];
        if (parameter->role != RC_PARAMETER_OBSERVABLE || side->partners[i] != RC_NONE) continue;
        RC_TRY(rc_comparison_remark(c, "the observable '%s' is only in %s",
                                    rc_entity_label(&parameter->entity), side->file));
    }
    return RC_OK;
}

rc_status rc_compare_observables(rc_comparison *c)
{
    const rc_network *net = c->sides[0].net;
    findings f = {.c = c, .differs = RC_NEW(&c->arena, bool, net->parameters.count)};
    RC_TRY(rc_allocated(f.differs != NULL));
    bool any = false;
    for (size_t i = 0; i < net->parameters.count; i++) any |= is_compared(c, i);
    if (any) RC_TRY(rc_each_sample(c, sample_observables, &f));
    for (size_t i = 0; i < net->parameters.count; i++) {
        if (f.differs[i])
            RC_TRY(rc_comparison_add(c, "observable", "the formula of '%s' differs",
                                     rc_entity_label(&net->parameters.items[i].entity)));
    }
    RC_TRY(remark_on_lone_observables(c, &c->sides[0]));
    return remark_on_lone_observables(c, &c->sides[1]);
}

static bool same_formula(const findings *f, const rc_expr *a, const rc_expr *b)
{
    if (a == NULL || b == NULL) return a == b;
    return same_value(f, rc_values_evaluate(&f->c->sides[0].values, a),
                      rc_values_evaluate(&f->c->sides[1].values, b), a, b);
}

/* Any number but 0 is true. */
static bool same_condition(const findings *f, const rc_expr *a, const rc_expr *b)
{
    const bool x = rc_values_evaluate(&f->c->sides[0].values, a) != 0;
    const bool y = rc_values_evaluate(&f->c->sides[1].values, b) != 0;
    if (x == y || f->state != RC_EXTREME_STATE) return x == y;
    /* Rounding may have made the false one 0, or moved the true one away from 0. */
    rc_compared *is_true = &f->c->sides[x ? 0 : 1], *is_false = &f->c->sides[x ? 1 : 0];
    const double value = rc_values_evaluate(&is_true->values, x ? a : b);
    return isnan(value) || rc_rounding_error(is_false, x ? b : a) > 0 ||
           rc_rounding_error(is_true, x ? a : b) >= fabs(value);
}

static bool same_assignments(const findings *f, const rc_event *a, const rc_event *b)
{
    const rc_comparison *c = f->c;
    for (size_t i = 0; i < a->assignment_count; i++) {
        const size_t target = c->sides[0].shared[a->assignments[i].target.index];
        size_t j = 0;
        while (j < b->assignment_count &&
               c->sides[1].shared[b->assignments[j].target.index] != target)
            j++;
        if (j == b->assignment_count ||
            !same_formula(f, a->assignments[i].value, b->assignments[j].value))
            return false;
    }
    return a->assignment_count == b->assignment_count;
}

static bool same_event(const findings *f, const rc_event *a, const rc_event *b)
{
    return a->initially_true == b->initially_true && a->persistent == b->persistent &&
           a->values_from_trigger_time == b->values_from_trigger_time &&
           same_condition(f, a->trigger, b->trigger) && same_formula(f, a->delay, b->delay) &&
           same_formula(f, a->priority, b->priority) && same_assignments(f, a, b);
}

static void sample_events(void *data, rc_state_kind kind)
{
    findings *f = data;
    f->state = kind;
    const rc_network *a = f->c->sides[0].net;
    const rc_network *b = f->c->sides[1].net;
    for (size_t pair = 0; pair < a->events.count * b->events.count; pair++) {
        f->differs[pair] =
            f->differs[pair] || !same_event(f, &a->events.items[pair / b->events.count],
                                            &b->events.items[pair % b->events.count]);
    }
}

static rc_status lone_event(rc_comparison *c, size_t side, size_t event)
{
    const size_t events = c->sides[side].original->events.count;
    if (event >= events)
        return rc_comparison_add(c, "constraint", "constraint %zu of %s has no equal in %s",
                                 event - events + 1, c->sides[side].file, c->sides[1 - side].file);
    return rc_comparison_add(c, "event", "the event '%s' of %s has no equal in %s",
                             rc_entity_label(&c->sides[side].net->events.items[event].entity),
                             c->sides[side].file, c->sides[1 - side].file);
}

/* Gives each event of the first model that has no equal yet the first one that is free. */
static void pair_events(const findings *f, bool *taken, bool by_id)
{
    rc_comparison *c = f->c;
    const rc_network *a = c->sides[0].net, *b = c->sides[1].net;
    for (size_t i = 0; i < a->events.count; i++) {
        const bool is_event = i < c->sides[0].original->events.count;
        for (size_t j = 0; c->equal_events[i] == RC_NONE && j < b->events.count; j++) {
            if (taken[j] || f->differs[i * b->events.count + j] ||
                is_event != (j < c->sides[1].original->events.count) ||
                (by_id && !rc_equal(a->events.items[i].entity.id, b->events.items[j].entity.id)))
                continue;
            taken[j] = true;
            c->equal_events[i] = j;
        }
    }
}

rc_status rc_compare_events(rc_comparison *c)
{
    const size_t here = c->sides[0].net->events.count;
    const size_t there = c->sides[1].net->events.count;
    findings f = {.c = c, .differs = rc_arena_alloc(&c->arena, here, there * sizeof(bool))};
    bool *taken = RC_NEW(&c->arena, bool, there);
    c->equal_events = rc_no_partners(&c->arena, here);
    RC_TRY(rc_allocated(f.differs != NULL && taken != NULL && c->equal_events != NULL));
    if (here > 0 && there > 0) RC_TRY(rc_each_sample(c, sample_events, &f));
    pair_events(&f, taken, true);
    pair_events(&f, taken, false);
    for (size_t i = 0; i < here; i++) {
        if (c->equal_events[i] == RC_NONE) RC_TRY(lone_event(c, 0, i));
    }
    for (size_t j = 0; j < there; j++) {
        if (!taken[j]) RC_TRY(lone_event(c, 1, j));
    }
    return RC_OK;
}
