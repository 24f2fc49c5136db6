/* Compiles observables for the driver. Each agent has a weight, and the driver keeps the sum,
 * minimum or maximum of the weights. */
#include <assert.h>
#include <math.h>

#include "converters/chromar/counters/counters.h"
#include "core/network/traverse.h"

/* These are two unknowns that no model can name: the running total of an aggregate, and a field of
 * any value. */
static const rc_expr total = {
    .op = RC_OP_REF, .uses = RC_USES_VARIABLE, .depth = 1, .size = 1, .ref = {RC_REF_VARIABLE, 0}};
static const rc_expr any_value = {
    .op = RC_OP_REF, .uses = RC_USES_SPECIES, .depth = 1, .size = 1, .ref = {RC_REF_AMOUNT, 0}};

rc_status rc_chromar_add_observable(rc_chromar_generator *g, rc_chromar_observable observable,
                                    size_t constructor, const char *name, rc_fn_value *out)
{
    rc_network *net = g->driver->network;
    if (g->started)
        return RC_FAIL(g->evaluator.diags, RC_ERR_UNSUPPORTED, observable.span,
                       "the state can be observed only by a top-level observable");
    size_t index = g->observables.count;
    observable.parameter = rc_network_add_parameter(net, name, NULL, observable.span);
    if (observable.parameter == RC_NONE || !RC_VEC_PUSH(&g->arena, g->observables, observable))
        return RC_ERR_MEMORY;
    if (observable.of_one_species)
        RC_TRY(rc_allocated(RC_VEC_PUSH(&g->arena, g->inlined, observable.parameter)));
    net->parameters.items[observable.parameter].role = RC_PARAMETER_AUXILIARY;
    net->parameters.items[observable.parameter].value.constant = false;
    bool all = constructor == RC_NONE;
    for (size_t i = all ? 0 : constructor;
         !observable.of_one_species && i < (all ? g->model->kinds.count : constructor + 1); i++)
        RC_TRY(rc_allocated(RC_VEC_PUSH(&g->arena, g->dependents[i].observables, index)));
    const rc_expr *ref = rc_expr_ref(&net->arena, RC_REF_PARAMETER, observable.parameter);
    if (ref == NULL) return RC_ERR_MEMORY;
    *out = rc_fn_symbolic(ref);
    return g->driver->ops->observable(g->driver,
                                      (rc_observable){observable.parameter, observable.kind});
}

static bool has_total(const rc_expr *expr)
{
    return expr->uses & RC_USES_VARIABLE;
}

/* Tests whether `expr` is the total plus something that does not depend on it. */
static bool adds_to_total(const rc_expr *expr)
{
    if (expr == &total) return true;
    size_t adding = 0;
    for (size_t i = 0; has_total(expr) && i < expr->count; i++) {
        const rc_expr *operand = expr->operands[i];
        bool piece = expr->op == RC_OP_PIECEWISE && i % 2 == 0;
        bool term = expr->op == RC_OP_ADD || (expr->op == RC_OP_SUBTRACT && i == 0);
        if (!piece && !has_total(operand)) continue;
        if (!(piece || term) || !adds_to_total(operand)) return false;
        adding++;
    }
    return adding > 0 && (adding == 1 || expr->op == RC_OP_PIECEWISE);
}

static const rc_expr *without_total(void *data, rc_arena *arena, const rc_expr *node)
{
    (void)data;
    return node == &total ? rc_expr_number(arena, 0) : node;
}

/* Derives the kind of observable and the weight from what one step of an aggregate did to the
 * total. */
static rc_status read_step(rc_chromar_generator *g, const rc_chromar_observable *observable,
                           rc_observable_kind *kind, rc_fn_value *value)
{
    const rc_expr *step = value->kind == RC_FN_SYMBOLIC ? value->expr : NULL, *weight = NULL;
    if (step == &total) {
        *value = (rc_fn_value){.kind = RC_FN_NOTHING};
        return RC_OK;
    }
    if (step != NULL && (step->op == RC_OP_MIN || step->op == RC_OP_MAX)) {
        *kind = step->op == RC_OP_MIN ? RC_OBSERVABLE_MIN : RC_OBSERVABLE_MAX;
        for (size_t i = 0; i < 2; i++) {
            if (step->operands[i] == &total && !has_total(step->operands[1 - i]))
                weight = step->operands[1 - i];
        }
    } else if (step != NULL && adds_to_total(step)) {
        *kind = RC_OBSERVABLE_SUM;
        weight = rc_expr_replace(g->evaluator.arena, step, without_total, NULL);
        if (weight != NULL && weight->op == RC_OP_ADD)
            weight = rc_expr_sum(g->evaluator.arena, weight->operands, weight->count);
        if (weight == NULL) return RC_ERR_MEMORY;
    }
    if (weight == NULL)
        return RC_FAIL(g->evaluator.diags, RC_ERR_UNSUPPORTED, observable->span,
                       "an aggregate must add to its total, or take a minimum or a maximum");
    double known;
    *value = rc_fn_symbolic(weight);
    if (weight->uses == 0 && rc_fn_peek(&g->evaluator, *value, &known))
        *value = rc_fn_number(known);
    return RC_OK;
}

static rc_status varying_weight(rc_chromar_generator *g, const rc_chromar_observable *observable)
{
    return RC_FAIL(
        g->evaluator.diags, RC_ERR_UNSUPPORTED, observable->span,
        "what an agent adds to an observable cannot depend on time or on the state in this way");
}

static rc_status take_coefficient(rc_chromar_generator *g, const rc_chromar_observable *observable,
                                  rc_fn_value *weight)
{
    assert(observable->power <= observable->degree && observable->degree < RC_CHROMAR_MOST_POWERS);
    rc_chromar_polynomial polynomial;
    const rc_expr *expr = rc_fn_to_expr(&g->evaluator, *weight);
    if (expr == NULL) return RC_ERR_MEMORY;
    rc_status status =
        rc_chromar_expand(&g->evaluator, expr, observable->unknown, observable->span, &polynomial);
    if (status == RC_ERR_UNSUPPORTED || (status == RC_OK && polynomial.degree > observable->degree))
        return varying_weight(g, observable);
    if (status == RC_OK) *weight = polynomial.coefficients[observable->power];
    return status;
}

/* Finds the weight of an agent that the filters accept. */
static rc_status weight_of(rc_chromar_generator *g, const rc_chromar_observable *observable,
                           rc_fn_value agent, rc_fn_value *out)
{
    rc_fn_evaluator *evaluator = &g->evaluator;
    rc_fn_value arguments[2] = {agent, rc_fn_symbolic(&total)};
    bool by_step = observable->weighing == RC_CHROMAR_BY_STEP ||
                   observable->weighing == RC_CHROMAR_BY_PRESENCE;
    *out = rc_fn_number(1);
    if (observable->weighing == RC_CHROMAR_BY_ONE) return RC_OK;
    RC_TRY(rc_fn_apply(evaluator, observable->function, arguments, by_step ? 2 : 1,
                       observable->span, out));
    if (!by_step) return RC_OK;
    rc_observable_kind kind = observable->kind;
    RC_TRY(read_step(g, observable, &kind, out));
    if (observable->weighing == RC_CHROMAR_BY_PRESENCE) {
        if (out->kind != RC_FN_NOTHING) *out = rc_fn_number(1);
    } else if (kind != observable->kind) {
        return RC_FAIL(evaluator->diags, RC_ERR_UNSUPPORTED, observable->span,
                       "this aggregate mixes sums, minima and maxima");
    }
    return observable->unknown != NULL && out->kind != RC_FN_NOTHING
               ? take_coefficient(g, observable, out)
               : RC_OK;
}

/* Applies the filters from `first` on. One that reads a counter becomes a condition in the weight.
 */
static rc_status filtered_weight(rc_chromar_generator *g, const rc_chromar_observable *observable,
                                 size_t first, rc_fn_value agent, rc_fn_value *out)
{
    rc_fn_evaluator *evaluator = &g->evaluator;
    for (size_t i = first; i < observable->filters.count; i++) {
        rc_fn_value pieces[3] = {[2] = rc_fn_number(0)};
        double known;
        RC_TRY(rc_fn_apply(evaluator, observable->filters.items[i], &agent, 1, observable->span,
                           &pieces[1]));
        if (g->counters != NULL && !rc_fn_peek(evaluator, pieces[1], &known)) {
            RC_TRY(filtered_weight(g, observable, i + 1, agent, &pieces[0]));
            return rc_fn_operate(evaluator, RC_OP_PIECEWISE, pieces, 3, observable->span, out);
        }
        RC_TRY(rc_fn_settle(evaluator, observable->span, &pieces[1]));
        *out = (rc_fn_value){.kind = RC_FN_NOTHING};
        if (pieces[1].number == 0) return RC_OK;
    }
    return weight_of(g, observable, agent, out);
}

/* Tests whether all that varies in `expr` is counters. */
static bool varies_by_counters(const rc_chromar_generator *g, const rc_expr *expr)
{
    double known;
    for (size_t i = 0; i < expr->count; i++) {
        if (!varies_by_counters(g, expr->operands[i])) return false;
    }
    return expr->count > 0 || rc_fn_peek(&g->evaluator, rc_fn_symbolic(expr), &known) ||
           (expr->op == RC_OP_REF && rc_chromar_counter_of(g->counters, expr->ref) != RC_NONE);
}

/* A condition gives an agent the weight 0, which leaves it out of a sum but not of a minimum. */
static bool is_weight_over_counters(const rc_chromar_generator *g,
                                    const rc_chromar_observable *observable, const rc_expr *weight)
{
    return g->counters != NULL && varies_by_counters(g, weight) &&
           (observable->kind == RC_OBSERVABLE_SUM || weight->op != RC_OP_PIECEWISE);
}

rc_status rc_chromar_weigh(rc_chromar_generator *g, rc_form form, rc_fn_value agent)
{
    rc_driver *driver = g->driver;
    size_t own = g->amounts.count > 0 ? rc_map_get(&g->amounts, form.bytes, form.length) : RC_NONE;
    rc_indices observables = g->dependents[agent.id].observables;
    for (size_t i = 0; i < observables.count + (own != RC_NONE); i++) {
        size_t index = i < observables.count ? observables.items[i] : own;
        const rc_chromar_observable *observable = &g->observables.items[index];
        rc_fn_value weight;
        double known = 1;
        g->weighed_span = observable->span;
        RC_TRY(filtered_weight(g, observable, 0, agent, &weight));
        if (weight.kind == RC_FN_NOTHING) continue;
        if (!rc_fn_peek(&g->evaluator, weight, &known) &&
            !is_weight_over_counters(g, observable, weight.expr))
            return varying_weight(g, observable);
        if (!isfinite(known) && !g->has_unset)
            return RC_FAIL(driver->diags, RC_ERR_MODEL, observable->span,
                           "an agent adds %s to this observable",
                           isnan(known) ? "NaN" : "infinity");
        if (weight.kind == RC_FN_NUMBER && known == 0 && observable->kind == RC_OBSERVABLE_SUM)
            continue;
        const rc_expr *expr = rc_fn_to_expr(&g->evaluator, weight);
        RC_TRY(expr == NULL ? RC_ERR_MEMORY : driver->ops->weigh(driver, index, expr));
    }
    return RC_OK;
}

/* Builds an agent whose numbers and truth values are unknown. Any use of its other fields fails. */
static rc_status unknown_agent(rc_chromar_generator *g, size_t constructor, rc_span span,
                               rc_fn_value *out)
{
    const rc_fn_constructor *kind = &g->model->functional->constructors.items[constructor];
    rc_fn_value *fields;
    RC_TRY(rc_fn_allocate(&g->evaluator, kind->field_count, span, &fields));
    for (size_t i = 0; i < kind->field_count; i++) {
        fields[i] = rc_fn_symbolic(&any_value);
        fields[i].id = rc_fn_type_is(kind->fields[i].type, RC_FN_TYPE_BOOL);
    }
    *out = rc_fn_compound(RC_FN_RECORD, constructor, fields, kind->field_count);
    return RC_OK;
}

typedef struct {
    rc_chromar_generator *g;
    rc_chromar_observable *observable;
} unknown_search;

/* Keeps the first leaf that varies and is no field, and fails at a second. */
static const rc_expr *note_unknown(void *data, rc_arena *arena, const rc_expr *node)
{
    unknown_search *search = data;
    rc_chromar_observable *observable = search->observable;
    double known;
    (void)arena;
    if (node == &any_value || rc_fn_peek(&search->g->evaluator, rc_fn_symbolic(node), &known))
        return node;
    if (observable->unknown == NULL) observable->unknown = node;
    return rc_expr_equal(observable->unknown, node) ? node : NULL;
}

static rc_status classify_weight(rc_chromar_generator *g, rc_chromar_observable *observable,
                                 const rc_expr *weight)
{
    bool alone = rc_expr_replace(g->evaluator.arena, weight, note_unknown,
                                 &(unknown_search){g, observable}) != NULL;
    if (observable->unknown == NULL) return rc_allocated(alone);
    rc_chromar_polynomial polynomial;
    rc_status status = alone && observable->kind == RC_OBSERVABLE_SUM
                           ? rc_chromar_expand(&g->evaluator, weight, observable->unknown,
                                               observable->span, &polynomial)
                           : RC_ERR_UNSUPPORTED;
    RC_TRY(status == RC_ERR_UNSUPPORTED ? varying_weight(g, observable) : status);

    observable->is_square = (observable->is_square || observable->degree == 0) &&
                            weight->op == RC_OP_POWER && rc_expr_is_number(weight->operands[1], 2);
    observable->degree = rc_max_size(observable->degree, polynomial.degree);
    return RC_OK;
}

/* Tests whether the step, or one of its pieces, is a minimum or a maximum with the total. */
static bool takes_extreme(const rc_expr *step)
{
    if (step->op == RC_OP_PIECEWISE)
        return takes_extreme(step->operands[0]) || takes_extreme(step->operands[2]);
    return has_total(step) && (step->op == RC_OP_MIN || step->op == RC_OP_MAX);
}

rc_status rc_chromar_classify_observable(rc_chromar_generator *g, rc_chromar_observable *observable)
{
    rc_fn_evaluator *evaluator = &g->evaluator;
    for (size_t i = 0; i < g->model->kinds.count; i++) {
        rc_fn_value arguments[2] = {[1] = rc_fn_symbolic(&total)}, result;
        if (!g->model->kinds.items[i].is_agent) continue;
        RC_TRY(unknown_agent(g, i, observable->span, &arguments[0]));
        rc_diags *diags = evaluator->diags;
        evaluator->diags = NULL;
        rc_status status =
            rc_fn_apply(evaluator, observable->function, arguments, 2, observable->span, &result);
        evaluator->diags = diags;
        /* The function may be meant for other agents, or need to know a field. */
        if (status == RC_ERR_MEMORY) return status;
        if (status != RC_OK) continue;
        while (result.kind == RC_FN_SYMBOLIC && result.expr->op == RC_OP_PIECEWISE &&
               takes_extreme(result.expr))
            result.expr = result.expr->operands[takes_extreme(result.expr->operands[0]) ? 0 : 2];
        RC_TRY(read_step(g, observable, &observable->kind, &result));
        if (result.kind == RC_FN_SYMBOLIC) RC_TRY(classify_weight(g, observable, result.expr));
    }
    return RC_OK;
}

/* `data` holds the expression that replaces each old parameter. */
static const rc_expr *renumbered(void *data, rc_arena *arena, const rc_expr *node)
{
    const rc_expr *const *replacements = data;
    (void)arena;
    return rc_expr_is_ref(node, RC_REF_PARAMETER) ? replacements[node->ref.index] : node;
}

/* The concentration of an agent that has no compartment is its amount. */
static rc_status renumber_targets(rc_network *net, const rc_chromar_event *text, rc_event *event,
                                  const rc_expr *const *replacements)
{
    rc_event_assignment *all =
        rc_arena_copy(&net->arena, event->assignments, event->assignment_count, sizeof *all);
    if (all == NULL) return RC_ERR_MEMORY;
    for (size_t i = 0; i < event->assignment_count; i++) {
        if (all[i].target.kind != RC_REF_PARAMETER) continue;
        assert(replacements[all[i].target.index]->op == RC_OP_REF);
        all[i].target = replacements[all[i].target.index]->ref;
        if (text->assignments.items[i].concentration &&
            net->species.items[all[i].target.index].compartment != net->default_compartment)
            all[i].target.kind = RC_REF_CONCENTRATION;
    }
    event->assignments = all;
    return RC_OK;
}

rc_status rc_chromar_inline_amounts(rc_chromar_generator *g)
{
    rc_network *net = g->driver->network;
    if (g->inlined.count == 0) return RC_OK;
    const rc_expr **replacements = RC_NEW(&g->arena, const rc_expr *, net->parameters.count);
    if (replacements == NULL) return RC_ERR_MEMORY;
    for (size_t i = 0; i < g->inlined.count; i++) {
        const size_t parameter = g->inlined.items[i];
        replacements[parameter] = net->parameters.items[parameter].value.assignment;
    }
    size_t kept = 0;
    bool done = true;
    for (size_t i = 0; done && i < net->parameters.count; i++) {
        if (replacements[i] != NULL) continue;
        net->parameters.items[kept] = net->parameters.items[i];
        replacements[i] = rc_expr_ref(&net->arena, RC_REF_PARAMETER, kept++);
        done = replacements[i] != NULL;
    }
    net->parameters.count = kept;
    if (!done) return RC_ERR_MEMORY;
    for (size_t i = 0; i < net->events.count; i++)
        RC_TRY(
            renumber_targets(net, &g->model->events.items[i], &net->events.items[i], replacements));
    return rc_network_replace(net, renumbered, replacements);
}
