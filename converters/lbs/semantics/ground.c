/* Grounds a normal form to a network, with a reaction for each value of the site variables (section
 * 6.1). */
#include <math.h>

#include "converters/lbs/semantics/grounder.h"

enum { REACTIONS_PER_REPORT = 4096 };

static rc_status ground_side(rc_lbs_grounder *g, rc_side patterns, rc_side *out)
{
    rc_term *terms = rc_arena_copy(&g->scratch, patterns.items, patterns.count, sizeof *terms);
    if (terms == NULL) return RC_ERR_MEMORY;
    for (size_t i = 0; i < patterns.count; i++) {
        RC_TRY(rc_lbs_ground_species(g, patterns.items[i].species, &terms[i].species));
        g->facts.items[terms[i].species].changes = true;
    }
    *out = (rc_side){terms, patterns.count};
    return RC_OK;
}

/* The paper's ODEs (Definition 8) take the constant as it is; its CTMC (Definition 10) counts equal
 * reactants with binomials, which divides it by their factorials. */
static rc_status set_constant(rc_lbs_grounder *g, rc_reaction *reaction, const rc_expr *rate)
{
    double orderings = 1;
    for (size_t i = 0; i < reaction->reactants.count; i++) {
        const double copies = reaction->reactants.items[i].coefficient;
        if (copies > 1) orderings *= round(tgamma(copies + 1));
    }
    if (orderings > 1 && rc_option_given(g->options, RC_OPT_STOCHASTIC_CONSTANTS)) {
        if (isinf(orderings))
            return RC_FAIL(
                g->diags, RC_ERR_UNSUPPORTED, reaction->entity.span,
                "--stochastic-constants cannot count the orders of so many equal reactants");
        rate = rc_expr_divide(&g->net->arena, rate, rc_expr_number(&g->net->arena, orderings));
    } else if (orderings > 1 && !g->noted_repeats) {
        rc_diag_remark(g->diags, reaction->entity.span,
                       "a reactant repeats here: '2 A ->{r}' has the flux r*A^2, as in the LBS "
                       "paper's ODEs; --stochastic-constants gives its Markov chain's r*A^2/2");
        g->noted_repeats = true;
    }
    reaction->constant = rate;
    return rc_allocated(rate != NULL);
}

static rc_status too_many_reactions(const rc_lbs_grounder *g, const rc_lbs_statement *statement)
{
    return RC_FAIL(g->diags, RC_ERR_LIMIT, g->normal->tree->rules.items[statement->rule].span,
                   "this reaction, with %zu site variable%s, takes the model past %zu reactions "
                   "(--max-reactions)",
                   statement->variable_count, statement->variable_count == 1 ? "" : "s",
                   rc_option_size(g->options, RC_OPT_MAX_REACTIONS));
}

/* A guard that compares amounts or time cannot be decided here, and switches the rate instead. */
static rc_status add_reaction(rc_lbs_grounder *g, const rc_lbs_statement *statement, bool switched)
{
    rc_network *net = g->net;
    const rc_lbs_rule *rule = &g->normal->tree->rules.items[statement->rule];
    if (net->reactions.count >= rc_option_size(g->options, RC_OPT_MAX_REACTIONS))
        return too_many_reactions(g, statement);
    size_t *rule_index = &g->rules[statement->rule];
    if (*rule_index == RC_NONE) *rule_index = rc_network_add_rule(net, rule->label, rule->span);
    if (*rule_index == RC_NONE) return RC_ERR_MEMORY;

    rc_side reactants, products;
    const rc_expr *rate = NULL, *guard = NULL;
    rc_arena_reset(&g->scratch);
    RC_TRY(ground_side(g, statement->reactants, &reactants));
    RC_TRY(ground_side(g, statement->products, &products));
    const size_t index = rc_network_add_reaction(net, *rule_index, reactants, products);
    if (index == RC_NONE) return RC_ERR_MEMORY;
    RC_TRY(rc_lbs_ground_expr(g, statement->rate, rule->span, &rate));
    if (switched) {
        RC_TRY(rc_lbs_ground_expr(g, statement->guard, rule->span, &guard));
        rate = rc_expr_if(&net->arena, guard, rate, rc_expr_number(&net->arena, 0));
    }
    rc_reaction *reaction = &net->reactions.items[index];
    if (statement->mass_action) return set_constant(g, reaction, rate);
    reaction->law = rate;
    return rc_allocated(rate != NULL);
}

static rc_status add_reactions(rc_lbs_grounder *g, const rc_lbs_statement *statement, double done)
{
    enum { NODES_PER_STEP = 8 };
    const double instances = exp2((double)statement->variable_count);
    if (statement->guard == NULL &&
        instances > (double)rc_option_size(g->options, RC_OPT_MAX_REACTIONS))
        return too_many_reactions(g, statement);
    if (statement->guard != NULL)
        RC_TRY(rc_lbs_ground_spend(
            g, instances * (1 + (double)statement->guard->size / NODES_PER_STEP),
            g->normal->tree->rules.items[statement->rule].span));
    do {
        const rc_lbs_truth holds = rc_lbs_decide(statement->guard, g->values);
        if (holds != RC_LBS_FALSE) RC_TRY(add_reaction(g, statement, holds == RC_LBS_UNDECIDED));
        if (++g->instances % REACTIONS_PER_REPORT == 0)
            RC_TRY(rc_progress(g->options, "grounding reactions", done));
    } while (rc_lbs_next_values(g->values, statement->variables, statement->variable_count));
    return RC_OK;
}

static rc_status add_initial_amount(rc_lbs_grounder *g, const rc_lbs_statement *statement)
{
    rc_side side;
    const rc_expr *amount = NULL;
    rc_arena_reset(&g->scratch);
    RC_TRY(ground_side(g, statement->products, &side));
    const size_t species = side.items[0].species;
    if (statement->constant)
        g->net->species.items[species].boundary = g->net->species.items[species].value.constant =
            true;
    RC_TRY(rc_lbs_ground_expr(g, statement->rate, g->net->species.items[species].entity.span,
                              &amount));
    if (statement->concentration) {
        rc_arena *arena = &g->net->arena;
        const size_t compartment = g->net->species.items[species].compartment;
        amount = rc_expr_binary(arena, RC_OP_MULTIPLY, amount,
                                rc_expr_ref(arena, RC_REF_COMPARTMENT, compartment));
    }
    return rc_allocated(amount != NULL &&
                        RC_VEC_PUSH(&g->arena, g->facts.items[species].amounts, amount));
}

static int compare_definitions(const void *left, const void *right)
{
    const rc_lbs_parameter *a = *(const rc_lbs_parameter *const *)left;
    const rc_lbs_parameter *b = *(const rc_lbs_parameter *const *)right;
    const int order = rc_compare_sizes(&a->binder->slot, &b->binder->slot);
    return order != 0 ? order : (a > b) - (a < b);
}

/* Parameters are listed in the order of the file, and compartments keep their indices. */
static rc_status declare(rc_lbs_grounder *g)
{
    const rc_lbs_normal *normal = g->normal;
    const size_t count = normal->parameters.count;
    const rc_lbs_parameter **order = RC_NEW(&g->arena, const rc_lbs_parameter *, count);
    if (order == NULL) return RC_ERR_MEMORY;
    for (size_t i = 0; i < count; i++) order[i] = &normal->parameters.items[i];
    rc_sort((void *)order, count, sizeof *order, compare_definitions);
    for (size_t i = 0; i < count; i++) {
        g->parameters[order[i] - normal->parameters.items] = i;
        if (rc_network_add_parameter(g->net, order[i]->name.text, NULL, order[i]->name.span) ==
            RC_NONE)
            return RC_ERR_MEMORY;
    }
    for (size_t i = 0; i < normal->compartments.count; i++) {
        const rc_lbs_volume *volume = &normal->compartments.items[i];
        if (rc_network_add_compartment(g->net, volume->name.text, volume->name.span) == RC_NONE)
            return RC_ERR_MEMORY;
        g->net->compartments.items[i].parent = volume->parent;
        RC_TRY(rc_lbs_ground_expr(g, volume->size, volume->name.span,
                                  &g->net->compartments.items[i].size.initial));
    }
    return RC_OK;
}

static rc_status give_values(rc_lbs_grounder *g)
{
    for (size_t i = 0; i < g->normal->parameters.count; i++) {
        const rc_lbs_parameter *source = &g->normal->parameters.items[i];
        rc_parameter *parameter = &g->net->parameters.items[g->parameters[i]];
        if (source->value == NULL) continue;
        RC_TRY(rc_lbs_ground_expr(g, source->value, source->name.span,
                                  source->varies ? &parameter->value.assignment
                                                 : &parameter->value.initial));
        parameter->value.constant = !source->varies;
        if (source->varies && source->binder->global) parameter->role = RC_PARAMETER_OBSERVABLE;
    }
    return RC_OK;
}

static size_t *make_unknown(rc_arena *arena, size_t count)
{
    size_t *indices = RC_NEW(arena, size_t, count);
    for (size_t i = 0; indices != NULL && i < count; i++) indices[i] = RC_NONE;
    return indices;
}

static rc_status build(rc_lbs_grounder *g)
{
    const rc_lbs_normal *normal = g->normal;
    g->values = RC_NEW(&g->arena, rc_lbs_truth, normal->variables.count);
    g->parameters = make_unknown(&g->arena, normal->parameters.count);
    g->rules = make_unknown(&g->arena, normal->tree->rules.count);
    g->fixed = make_unknown(&g->arena, normal->patterns.count);
    rc_ref *columns = RC_NEW(&g->arena, rc_ref, normal->curves.count);
    if (g->values == NULL || g->parameters == NULL || g->rules == NULL || g->fixed == NULL ||
        columns == NULL)
        return RC_ERR_MEMORY;

    RC_TRY(declare(g));
    for (size_t i = 0; i < normal->statements.count; i++) {
        const rc_lbs_statement *statement = &normal->statements.items[i];
        RC_TRY(statement->rule == RC_NONE
                   ? add_initial_amount(g, statement)
                   : add_reactions(g, statement, (double)i / (double)normal->statements.count));
    }
    RC_TRY(rc_lbs_ground_events(g));
    RC_TRY(give_values(g));
    for (size_t i = 0; i < normal->curves.count; i++)
        RC_TRY(rc_lbs_add_curve(g, &normal->curves.items[i], &columns[i]));
    RC_TRY(rc_lbs_finish_species(g));
    RC_TRY(rc_lbs_release_event_targets(g));
    RC_TRY(rc_lbs_add_functions(g));
    RC_TRY(rc_network_finish(g->net, g->diags));
    RC_TRY(rc_lbs_note_calls(g));
    return rc_lbs_plan_experiment(g, columns);
}

rc_status rc_lbs_ground(const rc_lbs_normal *normal, const rc_options *options, rc_diags *diags,
                        rc_network **out)
{
    rc_lbs_grounder g = {.normal = normal, .options = options, .diags = diags};
    rc_status status = rc_network_create(&g.net);
    if (status == RC_OK) status = build(&g);
    if (status != RC_OK) rc_network_destroy(g.net);
    *out = status == RC_OK ? g.net : NULL;
    rc_map_free(&g.names);
    rc_map_free(&g.located);
    rc_map_free(&g.agents);
    RC_VEC_FREE(g.facts);
    RC_VEC_FREE(g.shared_agents);
    rc_text_free(&g.text);
    rc_arena_free(&g.operands);
    rc_arena_free(&g.scratch);
    rc_arena_free(&g.arena);
    return status;
}
