/* Visits or rewrites every expression of a network. */
#include "core/network/traverse.h"

size_t rc_network_count(const rc_network *net, rc_ref_kind kind)
{
    switch (kind) {
    case RC_REF_PARAMETER: return net->parameters.count;
    case RC_REF_COMPARTMENT: return net->compartments.count;
    case RC_REF_FLUX: return net->reactions.count;
    default: return net->species.count;
    }
}

bool rc_network_seek_variable(const rc_network *net, rc_ref *ref)
{
    while (ref->index >= rc_network_count(net, ref->kind)) {
        if (ref->kind == RC_REF_COMPARTMENT) return false;
        *ref = (rc_ref){ref->kind == RC_REF_AMOUNT ? RC_REF_PARAMETER : RC_REF_COMPARTMENT, 0};
    }
    return true;
}

typedef struct {
    rc_expr_visitor *visit;
    void *data;
    const rc_entity *owner;
} visitor;

static rc_status visit_one(const visitor *v, const rc_expr *expr)
{
    return expr == NULL ? RC_OK : v->visit(v->data, expr, v->owner);
}

static rc_status visit_three(const visitor *v, const rc_expr *a, const rc_expr *b, const rc_expr *c)
{
    RC_TRY(visit_one(v, a));
    RC_TRY(visit_one(v, b));
    return visit_one(v, c);
}

rc_status rc_network_each_expr(const rc_network *net, rc_expr_visitor *visit, void *data)
{
    visitor v = {.visit = visit, .data = data};
    for (RC_VARIABLES(ref, net)) {
        const rc_variable *variable = rc_network_variable(net, ref);
        v.owner = rc_network_entity(net, ref);
        RC_TRY(visit_three(&v, variable->initial, variable->assignment, variable->rate));
    }
    for (size_t i = 0; i < net->reactions.count; i++) {
        const rc_reaction *reaction = &net->reactions.items[i];
        v.owner = &reaction->entity;
        RC_TRY(visit_three(&v, reaction->constant, reaction->law, NULL));
        for (size_t j = 0; j < rc_reaction_term_count(reaction); j++)
            RC_TRY(visit_one(&v, rc_reaction_term(reaction, j)->variable));
    }
    for (size_t i = 0; i < net->events.count; i++) {
        const rc_event *event = &net->events.items[i];
        v.owner = &event->entity;
        RC_TRY(visit_three(&v, event->trigger, event->delay, event->priority));
        for (size_t j = 0; j < event->assignment_count; j++)
            RC_TRY(visit_one(&v, event->assignments[j].value));
    }
    for (size_t i = 0; i < net->algebraic_rules.count; i++) {
        const rc_algebraic_rule *rule = &net->algebraic_rules.items[i];
        const rc_entity owner = {.name = "an algebraic rule", .span = rule->span};
        RC_TRY(visit(data, rule->formula, &owner));
    }
    for (size_t i = 0; i < net->constraints.count; i++) {
        const rc_constraint *constraint = &net->constraints.items[i];
        const rc_entity owner = {.name = "a constraint", .span = constraint->span};
        RC_TRY(visit(data, constraint->condition, &owner));
    }
    return RC_OK;
}

typedef struct {
    rc_arena *arena;
    rc_formula_mapper *map;
    void *data;
} rewriter;

static bool rewrite(const rewriter *w, const rc_expr **slot)
{
    return *slot == NULL || (*slot = w->map(w->data, w->arena, *slot, false)) != NULL;
}

static bool rewrite_condition(const rewriter *w, const rc_expr **slot)
{
    return *slot == NULL || (*slot = w->map(w->data, w->arena, *slot, true)) != NULL;
}

static bool rewrite_variable(const rewriter *w, rc_variable *v)
{
    return rewrite(w, &v->initial) && rewrite(w, &v->assignment) && rewrite(w, &v->rate);
}

/* Terms and event assignments may be borrowed from another network, so they are copied first. */
static bool rewrite_side(const rewriter *w, rc_side *side)
{
    rc_term *terms = NULL;
    for (size_t i = 0; i < side->count; i++) {
        if (side->items[i].variable == NULL) continue;
        if (terms == NULL) terms = rc_arena_copy(w->arena, side->items, side->count, sizeof *terms);
        if (terms == NULL || !rewrite(w, &terms[i].variable)) return false;
        side->items = terms;
    }
    return true;
}

static bool rewrite_event(const rewriter *w, rc_event *event)
{
    rc_event_assignment *assignments =
        rc_arena_copy(w->arena, event->assignments, event->assignment_count, sizeof *assignments);
    if (assignments == NULL) return false;
    event->assignments = assignments;
    for (size_t i = 0; i < event->assignment_count; i++) {
        if (!rewrite(w, &assignments[i].value)) return false;
    }
    return rewrite_condition(w, &event->trigger) && rewrite(w, &event->delay) &&
           rewrite(w, &event->priority);
}

rc_status rc_network_map_formulas(rc_network *net, rc_formula_mapper *map, void *data)
{
    const rewriter w = {&net->arena, map, data};
    bool ok = true;
    for (RC_VARIABLES(ref, net))
        ok = ok && rewrite_variable(&w, rc_network_edit_variable(net, ref));
    for (size_t i = 0; ok && i < net->reactions.count; i++) {
        rc_reaction *r = &net->reactions.items[i];
        ok = rewrite(&w, &r->constant) && rewrite(&w, &r->law) && rewrite_side(&w, &r->reactants) &&
             rewrite_side(&w, &r->products);
    }
    for (size_t i = 0; ok && i < net->events.count; i++)
        ok = rewrite_event(&w, &net->events.items[i]);
    for (size_t i = 0; ok && i < net->algebraic_rules.count; i++)
        ok = rewrite(&w, &net->algebraic_rules.items[i].formula);
    for (size_t i = 0; ok && i < net->constraints.count; i++)
        ok = rewrite_condition(&w, &net->constraints.items[i].condition);
    return rc_allocated(ok);
}

typedef struct {
    rc_expr_replacer *replace;
    void *data;
} leaf_replacement;

static const rc_expr *replace_leaves(void *data, rc_arena *arena, const rc_expr *formula,
                                     bool is_condition)
{
    (void)is_condition;
    const leaf_replacement *leaves = data;
    return rc_expr_replace(arena, formula, leaves->replace, leaves->data);
}

rc_status rc_network_replace(rc_network *net, rc_expr_replacer *replace, void *data)
{
    return rc_network_map_formulas(net, replace_leaves, &(leaf_replacement){replace, data});
}
