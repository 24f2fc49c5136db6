/* Adds the reactions, rate rules, events and constraints of a text form. */
#include <math.h>

#include "core/base/number.h"
#include "core/network/functions.h"
#include "core/network/kinetics.h"
#include "core/network/traverse.h"
#include "core/structured_comments/form/builder.h"
#include "core/structured_comments/rewrites.h"

enum { MOST_ENZYMES = 3, MOST_TERMS_WITH_ENZYMES = 64 };

typedef RC_VEC(rc_term) term_list;

/* One direction of a reaction, over the rows of the text form. */
typedef struct {
    term_list reactants, products;
    const rc_expr *constant, *law;
} draft;

static rc_side side_of(term_list terms)
{
    return (rc_side){terms.items, terms.count};
}

static void push(rc_form_builder *b, term_list *terms, size_t species, double coefficient)
{
    b->failed |= !RC_VEC_PUSH(&b->form->scratch, *terms,
                              (rc_term){.species = species, .coefficient = coefficient});
}

static const rc_text_image *species_image(const rc_form_builder *b, size_t species)
{
    return &b->images[RC_REF_AMOUNT][species];
}

/* Tests whether the reaction changes the term's species by it. */
static bool acts(const rc_form_builder *b, const rc_term *term)
{
    return rc_species_reacts(&b->source->species.items[term->species]) &&
           (term->variable != NULL || term->coefficient != 0);
}

static bool is_whole(const rc_form_builder *b, const rc_term *term)
{
    return term->variable == NULL && term->coefficient > 0 &&
           term->coefficient == floor(term->coefficient) &&
           b->source->species.items[term->species].conversion_factor == RC_NONE;
}

static bool repeats(rc_side side)
{
    for (size_t i = 0; i < side.count; i++) {
        if (side.items[i].coefficient > 1) return true;
    }
    return false;
}

static bool mark_flux(void *data, rc_ref ref)
{
    if (ref.kind == RC_REF_FLUX) ((bool *)data)[ref.index] = true;
    return true;
}

static rc_status mark_fluxes(void *data, const rc_expr *expr, const rc_entity *owner)
{
    (void)owner;
    if ((expr->uses & RC_USES_FLUX) != 0) rc_expr_each_ref(expr, mark_flux, data);
    return RC_OK;
}

rc_status rc_place_fluxes(rc_form_builder *b)
{
    bool *needed = RC_NEW(&b->initial.arena, bool, b->source->reactions.count);
    RC_TRY(needed == NULL ? RC_ERR_MEMORY : rc_network_each_expr(b->source, mark_fluxes, needed));
    for (size_t i = 0; i < b->source->reactions.count; i++) {
        const rc_reaction *old = &b->source->reactions.items[i];
        for (size_t k = 0; k < rc_reaction_term_count(old); k++)
            needed[i] |=
                acts(b, rc_reaction_term(old, k)) && !is_whole(b, rc_reaction_term(old, k));
        if (!needed[i]) continue;
        b->images[RC_REF_FLUX][i].row =
            rc_add_definition(b, rc_helper_entity(b, &old->entity, "flux"), RC_PARAMETER_AUXILIARY);
    }
    return rc_allocated(!b->failed);
}

static void add_reaction(rc_form_builder *b, size_t rule, rc_entity entity, const draft *d)
{
    const size_t index = rc_network_add_reaction(b->net, b->form->imported ? RC_NONE : rule,
                                                 side_of(d->reactants), side_of(d->products));
    b->failed |= index == RC_NONE || (d->constant == NULL && d->law == NULL);
    if (b->failed) return;
    rc_reaction *reaction = &b->net->reactions.items[index];
    reaction->entity = entity;
    reaction->constant = d->constant;
    reaction->law = d->constant == NULL ? d->law : NULL;
}

static void add_list(rc_form_builder *b, const char *name, rc_text *list)
{
    if (list->length > 0 || list->failed) {
        const char *kept = rc_text_keep(list, b->arena);
        b->failed |= kept == NULL;
        rc_add_fact(b, name, kept);
    }
    rc_text_free(list);
}

/* Lists the terms that a reaction has but does not change. `way` is the direction that needs them.
 * One that it has as a catalyst is marked, so that a reader can tell if it is taken out. */
static void list_idle_terms(rc_form_builder *b, const char *name, rc_side side, const draft *way)
{
    rc_text list = {0};
    for (size_t n = 0; n < side.count; n++) {
        const rc_term *term = &side.items[n];
        if (acts(b, term)) continue;
        rc_text_append(&list, list.length > 0 ? "," : "");
        const rc_ref row = species_image(b, term->species)->row;
        if (!b->form->target.drops_catalysts && row.kind == RC_REF_AMOUNT && is_whole(b, term) &&
            rc_side_coefficient(side_of(way->reactants), row.index) > 0)
            rc_text_append_char(&list, '~');
        const double copies = term->variable != NULL
                                  ? rc_values_evaluate(&b->initial, term->variable)
                                  : term->coefficient;
        if (rc_expr_is_ref(term->variable, RC_REF_PARAMETER)) {
            rc_text_printf(&list, "%s*", rc_network_entity(b->source, term->variable->ref)->id);
        } else if (copies != 1 && isfinite(copies)) {
            rc_text_printf(&list, "%s*", rc_number_format(copies).text);
        }
        rc_text_append(&list, b->source->species.items[term->species].entity.id);
    }
    add_list(b, name, &list);
}

static bool is_another_species(void *data, rc_ref ref)
{
    return !rc_ref_is_species(ref) || ref.index != *(const size_t *)data;
}

static bool is_term(const rc_reaction *reaction, size_t species)
{
    for (size_t i = 0; i < rc_reaction_term_count(reaction); i++) {
        if (rc_reaction_term(reaction, i)->species == species) return true;
    }
    return false;
}

/* The modifiers that a law mentions need no listing. */
static void list_modifiers(rc_form_builder *b, const rc_reaction *old, const term_list *enzymes)
{
    rc_text list = {0};
    for (size_t i = 0; b->form->imported && i < enzymes->count; i++)
        rc_text_printf(&list, "%s%s", i > 0 ? "," : "",
                       b->source->species.items[enzymes->items[i].species].entity.id);
    add_list(b, "enzymes", &list);
    for (size_t i = 0; i < old->modifier_count; i++) {
        size_t species = old->modifiers[i];
        bool listed = !rc_expr_each_ref(old->law != NULL ? old->law : old->constant,
                                        is_another_species, &species) &&
                      !is_term(old, species);
        for (size_t k = 0; k < i; k++) listed |= old->modifiers[k] == species;
        if (!listed)
            rc_text_printf(&list, "%s%s", list.length > 0 ? "," : "",
                           b->source->species.items[species].entity.id);
    }
    add_list(b, "modifiers", &list);
}

/* `ways` has the two directions as they are written. */
static void describe_reaction(rc_form_builder *b, const rc_entity *row, rc_comment_kind kind,
                              const rc_reaction *old, const draft ways[2], const term_list *enzymes)
{
    rc_add_description(b, row, kind, &old->entity);
    const bool has_way_back = ways[1].constant != NULL || ways[1].law != NULL;
    if (old->reversible) rc_add_fact(b, has_way_back ? "both-ways" : "reversible", NULL);
    if (rc_reaction_rate(old) == NULL) rc_add_fact(b, "no-rate", NULL);
    list_idle_terms(b, "takes", old->reactants, &ways[0]);
    list_idle_terms(b, "gives", old->products, &ways[1]);
    list_modifiers(b, old, enzymes);
}

static void add_term(rc_form_builder *b, const rc_reaction *old, const char *ending, const draft *d)
{
    const rc_entity entity = rc_helper_entity(b, &old->entity, ending);
    add_reaction(b, old->rule, entity, d);
    rc_add_description(b, &entity, RC_COMMENT_TERM, &old->entity);
}

/* The whole terms are one rule at the rate of the flux, and each other term is a rule of its own.
 */
static void add_by_terms(rc_form_builder *b, const rc_reaction *old, rc_ref row)
{
    const rc_expr *flux = rc_expr_ref(b->arena, row.kind, row.index);
    const rc_expr *law = rc_translate(b, rc_reaction_flux(b->arena, old));
    b->failed |= law == NULL;
    b->net->parameters.items[row.index].value = (rc_variable){.assignment = law};
    const rc_entity entity = b->net->parameters.items[row.index].entity;
    describe_reaction(b, &entity, RC_COMMENT_FLUX, old, (const draft[2]){0}, &(term_list){0});
    if (old->constant != NULL && repeats(old->reactants)) rc_add_fact(b, "mass-action", NULL);
    draft whole = {.law = flux};
    size_t others = 0;
    for (size_t i = 0; i < rc_reaction_term_count(old); i++) {
        const rc_term *term = rc_reaction_term(old, i);
        others += acts(b, term) && !is_whole(b, term);
        if (acts(b, term) && is_whole(b, term))
            push(b, i < old->reactants.count ? &whole.reactants : &whole.products,
                 species_image(b, term->species)->row.index, term->coefficient);
    }
    if (others == 0 || whole.reactants.count + whole.products.count > 0)
        add_term(b, old, "terms", &whole);
    for (size_t i = 0; i < rc_reaction_term_count(old); i++) {
        const rc_term *term = rc_reaction_term(old, i);
        if (!acts(b, term) || is_whole(b, term)) continue;
        const rc_species *species = &b->source->species.items[term->species];
        const rc_expr *copies = rc_term_coefficient(b->arena, term);
        if (species->conversion_factor != RC_NONE)
            copies =
                rc_expr_binary(b->arena, RC_OP_MULTIPLY, copies,
                               rc_expr_ref(b->arena, RC_REF_PARAMETER, species->conversion_factor));
        draft one = {.law =
                         rc_expr_binary(b->arena, RC_OP_MULTIPLY, rc_translate(b, copies), flux)};
        push(b, i < old->reactants.count ? &one.reactants : &one.products,
             species_image(b, term->species)->row.index, 1);
        add_term(b, old, species->entity.id, &one);
        if (term->variable == NULL && term->coefficient < 0) rc_add_fact(b, "negative", NULL);
    }
}

/* A general law can fire without a reactant that reactions do not change, but not without a
 * catalyst. So such a species is a catalyst only if there is always enough of it. */
static void draft_sides(rc_form_builder *b, rc_side reactants, rc_side products, bool mass_action,
                        draft *d)
{
    for (size_t n = 0; n < reactants.count; n++) {
        const rc_term *term = &reactants.items[n];
        const rc_text_image *image = species_image(b, term->species);
        if (acts(b, term) || !is_whole(b, term) || image->row.kind != RC_REF_AMOUNT ||
            image->is_concentration)
            continue;
        if (!mass_action && (b->variability.amounts[term->species] ||
                             !(b->initial.amounts[term->species] >= term->coefficient)))
            continue;
        push(b, &d->reactants, image->row.index, term->coefficient);
        push(b, &d->products, image->row.index, term->coefficient);
    }
    for (size_t i = 0; i < reactants.count + products.count; i++) {
        const bool taken = i < reactants.count;
        const rc_term *term = taken ? &reactants.items[i] : &products.items[i - reactants.count];
        if (acts(b, term))
            push(b, taken ? &d->reactants : &d->products,
                 species_image(b, term->species)->row.index, term->coefficient);
    }
}

static const rc_expr *constant_of(rc_form_builder *b, const rc_expr *law, rc_side reactants)
{
    const rc_expr *constant = NULL;
    b->failed |= rc_law_find_constant(b->arena, b->source, law, reactants, &constant) != RC_OK;
    return constant;
}

typedef struct {
    rc_form_builder *b;
    const rc_reaction *old;
    term_list found;
} enzyme_search;

static bool add_enzyme(void *data, rc_ref ref)
{
    enzyme_search *search = data;
    if (!rc_ref_is_species(ref)) return true;
    const rc_text_image *image = species_image(search->b, ref.index);
    if (search->found.count == MOST_ENZYMES || image->row.kind != RC_REF_AMOUNT ||
        image->is_concentration || is_term(search->old, ref.index))
        return false;
    /* Two copies of an enzyme would have the propensity E * (E - 1), where the law has E * E. */
    for (size_t i = 0; i < search->found.count; i++) {
        if (search->found.items[i].species == ref.index) return false;
    }
    push(search->b, &search->found, ref.index, 1);
    return true;
}

/* Turns "S -> P" at the rate k * E * S into the mass-action reaction "E + S -> E + P". */
static void find_enzymes(rc_form_builder *b, const rc_reaction *old, const rc_expr **constant,
                         term_list *out)
{
    enzyme_search search = {b, old, {0}};
    if (!b->form->target.enzymes || rc_reaction_term_count(old) > MOST_TERMS_WITH_ENZYMES ||
        !rc_expr_each_ref(*constant, add_enzyme, &search) || search.found.count == 0)
        return;
    const rc_expr *rest = constant_of(b, *constant, side_of(search.found));
    if (rest == NULL) return;
    *constant = rest;
    *out = search.found;
}

/* Returns the constant as it will be found in the law that a reader makes from it. */
static const rc_expr *settle(rc_form_builder *b, const rc_expr *constant, rc_side reactants,
                             rc_side enzymes)
{
    term_list all = {0};
    /* The text has the catalysts first, then the enzymes, and then what is consumed. */
    const rc_side groups[] = {reactants, enzymes, reactants};
    for (size_t g = 0; g < RC_COUNT_OF(groups); g++) {
        for (size_t i = 0; i < groups[g].count; i++) {
            const rc_term *term = &groups[g].items[i];
            if (g == 1 || acts(b, term) == (g == 2))
                push(b, &all, term->species, term->coefficient);
        }
    }
    const rc_expr *law = rc_mass_action_law(b->arena, b->source, constant, side_of(all));
    const rc_expr *settled = constant_of(b, law, reactants);
    if (settled != NULL && enzymes.count > 0) settled = constant_of(b, settled, enzymes);
    return settled != NULL ? settled : constant;
}

/* A language may work out a factor such as ln(2), and a number moves past the sizes in a constant.
 */
static bool has_literal_factor(const rc_expr *expr)
{
    if (expr->uses == 0) return !rc_expr_is_number(expr, 1);
    for (size_t i = 0; (expr->op == RC_OP_MULTIPLY || expr->op == RC_OP_DIVIDE) && i < expr->count;
         i++) {
        if (has_literal_factor(expr->operands[i])) return true;
    }
    return false;
}

static bool calls_a_function(rc_form_builder *b, const rc_reaction *old)
{
    return old->law != NULL && rc_restore_calls(&b->form->scratch, b->source, old->entity.metadata,
                                                old->law) != old->law;
}

/* Without a short form, a law in concentrations reads best as it was written. A reaction between
 * structured species keeps its constant, by which it may become part of a rule. */
static bool reads_better_whole(const rc_form_builder *b, rc_side reactants)
{
    bool any = false;
    for (size_t i = 0; b->form->target.whole_laws && i < reactants.count; i++) {
        const rc_species *species = &b->source->species.items[reactants.items[i].species];
        if (!rc_is_plain_species(species)) return false;
        any |= species->is_concentration;
    }
    return any;
}

/* Moves the reactants that are no catalysts in the text, such as those with a formula, into the
 * constant. */
static const rc_expr *absorb_idle_reactants(rc_form_builder *b, const rc_expr *constant,
                                            rc_side reactants)
{
    for (size_t n = 0; n < reactants.count; n++) {
        const rc_term *term = &reactants.items[n];
        const rc_text_image *image = species_image(b, term->species);
        if (acts(b, term) ||
            (is_whole(b, term) && image->row.kind == RC_REF_AMOUNT && !image->is_concentration))
            continue;
        const rc_expr *amount = rc_expr_ref(b->arena, RC_REF_AMOUNT, term->species);
        constant = rc_expr_multiply(b->arena, constant,
                                    rc_expr_power(b->arena, amount, term->coefficient));
    }
    b->failed |= constant == NULL;
    return constant;
}

/* `way` is one direction of `old`. It is written as mass action where a whole rate would change its
 * propensity, and otherwise where that is the shorter form of the same law. */
static void draft_direction(rc_form_builder *b, const rc_reaction *old, const rc_reaction *way,
                            term_list *enzymes, draft *d)
{
    const rc_expr *constant = way->constant;
    draft_sides(b, way->reactants, way->products, constant != NULL, d);
    /* A whole rate of a rule language may be mass action once its modifiers are enzymes. */
    const bool needs_enzymes = constant == NULL && way->law != NULL && !way->reversible &&
                               !b->form->imported && !repeats(way->reactants) &&
                               way->reactants.count == d->reactants.count;
    if (needs_enzymes && b->form->target.enzymes)
        constant = constant_of(b, way->law, way->reactants);
    const bool must = repeats(side_of(d->reactants));
    if (constant != NULL && way->law != NULL && !must &&
        (calls_a_function(b, old) || reads_better_whole(b, way->reactants) ||
         (has_literal_factor(constant) && (constant->uses & RC_USES_COMPARTMENT) != 0)))
        constant = NULL;
    term_list found = {0};
    if (constant != NULL && enzymes != NULL) find_enzymes(b, old, &constant, &found);
    if (needs_enzymes && found.count == 0) constant = NULL;
    if (constant != NULL && b->form->imported)
        constant = settle(b, constant, way->reactants, side_of(found));
    if (constant != NULL) constant = absorb_idle_reactants(b, constant, way->reactants);
    if (constant != NULL && way->law != NULL && !must && (constant->uses & RC_USES_SPECIES) != 0)
        constant = NULL;
    for (size_t i = 0; constant != NULL && i < found.count; i++) {
        push(b, enzymes, found.items[i].species, 1);
        push(b, &d->reactants, species_image(b, found.items[i].species)->row.index, 1);
        push(b, &d->products, species_image(b, found.items[i].species)->row.index, 1);
    }
    d->constant = rc_translate(b, constant);
    if (constant == NULL)
        d->law = rc_translate(b, way->law != NULL ? way->law : rc_reaction_flux(b->arena, way));
}

/* In k * A * (total - B), the negative term needs A, so it is not the way back from B to A. */
static bool needs_reactant(rc_form_builder *b, const rc_reaction *old, const rc_expr *law)
{
    for (size_t i = 0; i < old->reactants.count; i++) {
        const size_t species = old->reactants.items[i].species;
        double order = 0;
        b->failed |= rc_law_order(&b->form->scratch, b->source, law, species, &order) != RC_OK;
        if (order > 0 && rc_side_coefficient(old->products, species) == 0) return true;
    }
    return false;
}

/* A reversible law is split where that repeats no more than a size. Splitting a quotient would give
 * a person two denominators to keep alike, and splitting a call would lose the function. */
static bool split(rc_form_builder *b, const rc_reaction *old, rc_reaction ways[2])
{
    ways[0] = ways[1] = *old;
    if (!old->reversible || old->law == NULL) return false;
    const rc_expr *forward = NULL, *backward = NULL;
    b->failed |= rc_law_split(b->arena, old->law, &forward, &backward) != RC_OK;
    if (b->failed) return false;
    ways[0].constant = constant_of(b, backward == NULL ? old->law : forward, old->reactants);
    if (backward == NULL) return false;
    ways[1].reactants = old->products;
    ways[1].products = old->reactants;
    ways[1].constant = constant_of(b, backward, old->products);
    const rc_expr *difference = old->law;
    if (difference->op == RC_OP_MULTIPLY && difference->count == 2 &&
        rc_expr_is_ref(difference->operands[0], RC_REF_COMPARTMENT))
        difference = difference->operands[1];
    const bool short_form =
        (ways[0].constant != NULL && ways[1].constant != NULL && !b->form->target.whole_laws) ||
        difference->op == RC_OP_SUBTRACT;
    if (!short_form || calls_a_function(b, old) || needs_reactant(b, old, backward)) {
        ways[0].constant = NULL;
        b->form->has_net_rates = true;
        return false;
    }
    ways[0].law = forward;
    ways[1].law = backward;
    return true;
}

static void add_whole(rc_form_builder *b, const rc_reaction *old)
{
    rc_reaction ways[2];
    const bool has_two = split(b, old, ways);
    term_list enzymes = {0};
    draft drafts[2] = {0};
    draft_direction(b, old, &ways[0], has_two ? NULL : &enzymes, &drafts[0]);
    if (has_two) draft_direction(b, old, &ways[1], NULL, &drafts[1]);
    const rc_entity row = rc_row_entity(b, old->entity);
    add_reaction(b, old->rule, row, &drafts[0]);
    describe_reaction(b, &row, RC_COMMENT_REACTION, old, drafts, &enzymes);
    if (!has_two) return;
    const rc_entity entity = rc_helper_entity(b, &old->entity, "reverse");
    add_reaction(b, old->rule, entity, &drafts[1]);
    rc_add_description(b, &entity, RC_COMMENT_REVERSE, &old->entity);
}

static void add_rate_rule(rc_form_builder *b, rc_ref ref)
{
    const rc_entity *origin = rc_network_entity(b->source, ref);
    const rc_entity entity = rc_helper_entity(b, origin, "change");
    const rc_expr *rate = rc_translate(b, rc_network_variable(b->source, ref)->rate);
    if (ref.kind == RC_REF_AMOUNT && b->source->species.items[ref.index].is_concentration)
        ref.kind = RC_REF_CONCENTRATION;
    draft source = {.law = rc_in_unit_of_row(b, ref, rate)};
    push(b, &source.products, b->images[ref.kind][ref.index].row.index, 1);
    add_reaction(b, RC_NONE, entity, &source);
    rc_add_description(b, &entity, RC_COMMENT_RATE, origin);
}

static void translate_event(rc_form_builder *b, const rc_event *old, rc_event *event)
{
    rc_event_assignment *assignments =
        rc_arena_copy(b->arena, old->assignments, old->assignment_count, sizeof *assignments);
    event->entity = rc_row_entity(b, old->entity);
    rc_add_description(b, &event->entity, RC_COMMENT_EVENT, &old->entity);
    b->failed |= assignments == NULL;
    if (b->failed) return;
    rc_description_of(b->form, &event->entity)->event = old;
    for (size_t i = 0; i < old->assignment_count; i++) {
        const rc_ref target = assignments[i].target;
        assignments[i].value = rc_in_unit_of_row(b, target, rc_translate(b, assignments[i].value));
        assignments[i].target = b->images[target.kind][target.index].row;
    }
    event->assignments = assignments;
    event->trigger = old->trigger != NULL ? rc_translate(b, old->trigger)
                                          : rc_expr_nullary(b->arena, RC_OP_FALSE);
    event->delay = rc_translate(b, old->delay);
    event->priority = rc_translate(b, old->priority);
    b->failed |= event->trigger == NULL;
}

static void add_constraint(rc_form_builder *b, const rc_constraint *old, size_t number)
{
    const rc_entity stem = {.id = "constraint", .span = old->span, .metadata = old->metadata};
    const rc_entity entity = rc_helper_entity(b, &stem, rc_number_format((double)number).text);
    const rc_expr *holds = rc_expr_if(b->arena, rc_translate(b, old->condition),
                                      rc_expr_number(b->arena, 1), rc_expr_number(b->arena, 0));
    const rc_ref row = rc_add_definition(b, entity, RC_PARAMETER_AUXILIARY);
    rc_add_description(b, &entity, RC_COMMENT_CONSTRAINT, &entity);
    if (old->message != NULL) rc_add_fact(b, "says", old->message);
    if (old->xhtml != NULL) rc_add_fact(b, "message", old->xhtml);
    b->failed |= holds == NULL;
    if (!b->failed) b->net->parameters.items[row.index].value = (rc_variable){.assignment = holds};
}

rc_status rc_add_changes(rc_form_builder *b)
{
    const rc_network *source = b->source;
    for (size_t i = 0; !b->failed && i < source->reactions.count; i++) {
        rc_arena_reset(&b->form->scratch);
        const rc_ref flux = b->images[RC_REF_FLUX][i].row;
        if (flux.index == RC_NONE) {
            add_whole(b, &source->reactions.items[i]);
        } else {
            add_by_terms(b, &source->reactions.items[i], flux);
        }
    }
    /* The rate rules are in the order of the species that they move. */
    rc_ref *moved = RC_NEW(&b->initial.arena, rc_ref, b->net->species.count);
    if (moved == NULL) return RC_ERR_MEMORY;
    for (RC_VARIABLES(ref, source)) {
        const rc_ref row = b->images[ref.kind][ref.index].row;
        if (row.kind == RC_REF_AMOUNT) moved[row.index] = ref;
    }
    for (size_t i = 0; !b->failed && i < b->net->species.count; i++) {
        if (rc_network_variable(source, moved[i])->rate != NULL) add_rate_rule(b, moved[i]);
    }
    for (size_t i = 0; i < source->events.count; i++)
        translate_event(b, &source->events.items[i], &b->net->events.items[i]);
    for (size_t i = 0; i < source->constraints.count; i++)
        add_constraint(b, &source->constraints.items[i], i + 1);
    return rc_allocated(!b->failed);
}
