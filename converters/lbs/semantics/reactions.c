/* Puts reactions and initial amounts in normal form, with one statement per choice of species. */
#include "converters/lbs/semantics/evaluator.h"

static void start_side(rc_lbs_evaluator *e)
{
    for (size_t i = 0; e->forcing != NULL && i < e->forcing->choices.count; i++)
        e->forcing->choices.items[i].claimed = false;
}

/* The enzymes come first on both sides. */
static bool eval_side(rc_lbs_evaluator *e, const rc_lbs_terms *enzymes, const rc_lbs_terms *others,
                      rc_side *out)
{
    const size_t count = enzymes->count + others->count;
    rc_term *terms = rc_lbs_alloc(e, &e->out->arena, count, sizeof *terms);
    if (terms == NULL) return false;
    *out = (rc_side){terms, 0};
    start_side(e);
    for (size_t i = 0; i < count; i++) {
        const rc_lbs_term *term =
            i < enzymes->count ? &enzymes->items[i] : &others->items[i - enzymes->count];
        size_t pattern = RC_NONE;
        if (!rc_lbs_eval_pattern(e, term->species, &pattern)) return false;
        if (pattern != RC_NONE && term->count > 0)
            terms[out->count++] = (rc_term){.species = pattern, .coefficient = term->count};
    }
    return true;
}

typedef struct {
    rc_lbs_evaluator *e;
    rc_indices found;
} variable_search;

static bool list_variable(void *data, rc_ref ref)
{
    variable_search *search = data;
    rc_lbs_evaluator *e = search->e;
    if (rc_ref_is_species(ref)) {
        const rc_lbs_pattern *pattern = &e->out->patterns.items[ref.index];
        for (size_t i = 0; pattern->has_variables && i < pattern->count; i++)
            for (size_t j = 0; j < pattern->atoms[i].states.count; j++) {
                const rc_expr *state = pattern->atoms[i].states.items[j].value;
                if (!rc_lbs_spend(e, state->size) || !rc_expr_each_ref(state, list_variable, data))
                    return false;
            }
    }
    const size_t number = e->out->statements.count + 1;
    if (ref.kind != RC_REF_VARIABLE || e->last_listed.items[ref.index] == number) return true;
    e->last_listed.items[ref.index] = number;
    return rc_lbs_check(e, rc_allocated(RC_VEC_PUSH(&e->scratch, search->found, ref.index)));
}

static bool list_in_side(variable_search *search, rc_side side)
{
    for (size_t i = 0; i < side.count; i++)
        if (!list_variable(search, (rc_ref){RC_REF_AMOUNT, side.items[i].species})) return false;
    return true;
}

static bool list_in_expr(variable_search *search, const rc_expr *expr)
{
    return expr == NULL ||
           (rc_lbs_spend(search->e, expr->size) && rc_expr_each_ref(expr, list_variable, search));
}

static bool list_variables(rc_lbs_evaluator *e, rc_lbs_statement *statement)
{
    variable_search search = {.e = e};
    if (!list_in_side(&search, statement->reactants) || !list_in_side(&search, statement->products))
        return false;
    const size_t in_species = search.found.count;
    if (!list_in_expr(&search, statement->guard) || !list_in_expr(&search, statement->rate))
        return false;
    if (search.found.count > in_species)
        rc_diag_warning(e->diags, e->at,
                        "variable '%s' is in no reactant or product, so the reaction counts once "
                        "for each of its values",
                        e->out->variables.items[search.found.items[in_species]]);
    statement->variable_count = search.found.count;
    statement->variables =
        rc_lbs_copy(e, &e->out->arena, search.found.items, search.found.count, sizeof(size_t));
    return statement->variables != NULL;
}

static bool eval_rate(rc_lbs_evaluator *e, const rc_lbs_reaction *reaction, rc_lbs_statement *out)
{
    if (reaction->guard != NULL) {
        start_side(e);
        out->guard = rc_lbs_eval_expr(e, reaction->guard);
        if (out->guard == NULL) return false;
    }
    start_side(e);
    out->rate = reaction->rate != NULL ? rc_lbs_eval_expr(e, reaction->rate) : e->one;
    if (out->rate == NULL) return false;
    if (reaction->rate == NULL || !reaction->mass_action) return true;
    if (out->rate->op == RC_OP_NUMBER && out->rate->number < 0)
        rc_diag_warning(e->diags, reaction->rate->span, "this rate constant is negative");
    return (out->rate->uses & RC_USES_SPECIES) == 0 ||
           rc_lbs_error(e, reaction->rate->span,
                        "a mass-action constant cannot depend on species; write a whole rate in "
                        "square brackets");
}

static bool add_instance(rc_lbs_evaluator *e, const rc_lbs_reaction *reaction)
{
    if (++e->reaction_count > e->max_reactions)
        return rc_lbs_limit(e, e->at, "the model has more than %zu reactions (--max-reactions)",
                            e->max_reactions);
    rc_arena_reset(&e->scratch);
    rc_lbs_statement statement = {.rule = reaction->rule, .mass_action = reaction->mass_action};
    if (e->forcing != NULL) e->forcing->may_add = true;
    const bool has_sides =
        eval_side(e, &reaction->enzymes, &reaction->reactants, &statement.reactants) &&
        eval_side(e, &reaction->enzymes, &reaction->products, &statement.products);
    /* The arrow "->" forces only the names of the two sides. */
    if (e->forcing != NULL) e->forcing->may_add = e->forcing->per_occurrence;
    return has_sides && eval_rate(e, reaction, &statement) && list_variables(e, &statement) &&
           RC_LBS_RECORD(e, e->out->statements, statement);
}

static bool next_choice(rc_lbs_forcing *forcing)
{
    for (size_t i = 0; i < forcing->choices.count; i++) {
        rc_lbs_choice *choice = &forcing->choices.items[i];
        if (++choice->taken < choice->count) return true;
        choice->taken = 0;
    }
    return false;
}

/* The first instance finds the nondeterministic names; the others go through their choices. */
bool rc_lbs_react(rc_lbs_evaluator *e, const rc_lbs_reaction *reaction)
{
    rc_lbs_forcing forcing = {.per_occurrence = reaction->arrow == RC_LBS_PRESERVING,
                              .instances = 1};
    e->forcing = reaction->arrow != RC_LBS_DETERMINISTIC ? &forcing : NULL;
    bool succeeded = add_instance(e, reaction);
    while (succeeded && next_choice(&forcing)) succeeded = add_instance(e, reaction);
    e->forcing = NULL;
    RC_VEC_FREE(forcing.choices);
    return succeeded;
}

bool rc_lbs_initialise(rc_lbs_evaluator *e, const rc_lbs_item *item)
{
    const rc_lbs_argument *init = &item->value;
    rc_term term = {.coefficient = 1};
    if (!rc_lbs_eval_pattern(e, init->species, &term.species)) return false;
    if (term.species == RC_NONE)
        return rc_lbs_error(e, init->species->span, "an empty species has no amount");
    if (e->out->patterns.items[term.species].has_variables)
        return rc_lbs_error(e, init->species->span,
                            "an initial amount needs a species with no site variables");
    const rc_lbs_statement statement = {
        .rule = RC_NONE,
        .constant = item->kind == RC_LBS_CONSTANT,
        .concentration = init->concentration,
        .span = item->span,
        .products = {rc_lbs_copy(e, &e->out->arena, &term, 1, sizeof term), 1},
        .rate = rc_lbs_eval_constant(e, init->rate, "an initial amount")};
    return statement.products.items != NULL && statement.rate != NULL &&
           RC_LBS_RECORD(e, e->out->statements, statement);
}
