/* Puts reactions together again: their two directions, the terms that a rule cannot hold, and their
 * laws in the form that SBML files have. */
#include <string.h>

#include "core/base/number.h"
#include "core/network/kinetics.h"
#include "core/structured_comments/restore/restorer.h"

typedef RC_VEC(rc_term) term_list;

static rc_side side_of(term_list terms)
{
    return (rc_side){terms.items, terms.count};
}

static bool append_side(rc_arena *arena, term_list *terms, rc_side side)
{
    for (size_t i = 0; i < side.count; i++) {
        if (!RC_VEC_PUSH(arena, *terms, side.items[i])) return false;
    }
    return true;
}

static bool is_not_parameter(void *data, rc_ref ref)
{
    return ref.kind != RC_REF_PARAMETER || ref.index != *(const size_t *)data;
}

/* Adds the terms of a reaction, whose law is a coefficient times the flux, to `sides`. Gives
 * RC_ERR_MODEL, with no message, if its law has another form. */
static rc_status add_flow(rc_restorer *r, rc_subject *subject, size_t flux, term_list sides[2])
{
    const rc_reaction *flow = &r->net->reactions.items[subject->row.index];
    const bool keeps_sign = rc_take_flag(subject, "negative") || flow->reactants.count > 0;
    rc_arena *arena = &r->net->arena;
    const rc_expr *law = rc_reaction_flux(arena, flow);
    const rc_expr *unit = rc_expr_ref(arena, RC_REF_PARAMETER, flux);
    if (law == NULL || unit == NULL) return RC_ERR_MEMORY;
    const rc_expr *coefficient = rc_other_factor(arena, law, unit);
    if (coefficient == NULL || !rc_expr_each_ref(coefficient, is_not_parameter, &flux))
        return RC_ERR_MODEL;
    for (size_t i = 0; i < rc_reaction_term_count(flow); i++) {
        rc_term term = *rc_reaction_term(flow, i);
        if (coefficient->op == RC_OP_NUMBER) {
            term.coefficient *= coefficient->number;
        } else {
            term.variable = rc_expr_scale(arena, term.coefficient, coefficient);
            RC_TRY(rc_allocated(term.variable != NULL));
        }
        /* A language whose rates are multiplied by their reactants has a loss as a negative gain.
         */
        const bool negative = !keeps_sign && term.variable == NULL && term.coefficient < 0;
        if (negative) term.coefficient = -term.coefficient;
        term_list *side = &sides[(i >= flow->reactants.count) != negative];
        RC_TRY(rc_allocated(RC_VEC_PUSH(&r->scratch, *side, term)));
    }
    return RC_OK;
}

/* `flows` lists the subjects of the flux's terms. */
static rc_status restore_flux(rc_restorer *r, rc_subject *subject, const rc_indices *flows)
{
    rc_network *net = r->net;
    const rc_row definition = subject->row;
    const rc_parameter parameter = net->parameters.items[definition.index];
    const rc_expr *law = parameter.value.assignment != NULL ? parameter.value.assignment
                         : parameter.value.constant         ? parameter.value.initial
                                                            : NULL;
    if (flows->count == 0) {
        rc_close(r, subject, "the text no longer has any of its terms");
        return RC_OK;
    }
    term_list sides[2] = {0};
    rc_status status = law == NULL ? RC_ERR_MODEL : RC_OK;
    for (size_t i = 0; status == RC_OK && i < flows->count; i++)
        status = add_flow(r, &r->subjects.items[flows->items[i]], definition.index, sides);
    if (status == RC_ERR_MODEL) {
        rc_close(r, subject, "the rate of one of its terms is no longer a multiple of it");
        return RC_OK;
    }
    RC_TRY(status);
    const rc_row row = {RC_TABLE_REACTIONS, rc_network_add_reaction(net, RC_NONE, side_of(sides[0]),
                                                                    side_of(sides[1]))};
    if (row.index == RC_NONE) return RC_ERR_MEMORY;
    rc_reaction *reaction = &net->reactions.items[row.index];
    reaction->entity = parameter.entity;
    reaction->law = law;
    for (size_t i = flows->count; i-- > 0;) {
        const rc_row term = r->subjects.items[flows->items[i]].row;
        const rc_entity *flow = rc_entity_of(r, term);
        rc_state_of(r, term)->removed = true;
        reaction->entity.span = flow->span;
        RC_TRY(rc_inherit_calls(r, &reaction->entity, flow));
    }
    rc_move_subject(r, subject, row);
    subject->comment.kind = RC_COMMENT_REACTION;
    rc_state_of(r, definition)->replacement = rc_expr_ref(&net->arena, RC_REF_FLUX, row.index);
    return rc_allocated(rc_state_of(r, definition)->replacement != NULL &&
                        RC_VEC_PUSH(&r->scratch, subject->reactions, row.index));
}

rc_status rc_restore_fluxes(rc_restorer *r)
{
    rc_indices *flows = RC_NEW(&r->scratch, rc_indices, r->subjects.count);
    if (flows == NULL) return RC_ERR_MEMORY;
    for (RC_SUBJECTS(term, r)) {
        if (!rc_is_open(term, RC_COMMENT_TERM)) continue;
        const size_t flux = rc_map_get_string(&r->by_written_id, term->comment.key);
        if (flux == RC_NONE || !rc_is_open(&r->subjects.items[flux], RC_COMMENT_FLUX) ||
            term->reactions.count != 1) {
            rc_close(r, term, "it is not one reaction, or the text no longer has that flux");
            continue;
        }
        RC_TRY(rc_allocated(
            RC_VEC_PUSH(&r->scratch, flows[flux], (size_t)(term - r->subjects.items))));
        rc_state_of(r, term->row)->subject = NULL;
        term->closed = true;
    }
    for (RC_SUBJECTS(subject, r)) {
        if (rc_is_open(subject, RC_COMMENT_FLUX))
            RC_TRY(restore_flux(r, subject, &flows[subject - r->subjects.items]));
    }
    return rc_substitute(r);
}

static bool repeats(rc_side side)
{
    for (size_t i = 0; i < side.count; i++) {
        if (side.items[i].coefficient > 1) return true;
    }
    return false;
}

static bool is_no_diluted_amount(void *data, rc_ref ref)
{
    const rc_network *net = data;
    return ref.kind != RC_REF_AMOUNT || !net->species.items[ref.index].is_concentration;
}

/* Gives a reaction a whole law. Mass action in amounts is rewritten for species that are
 * concentrations, and *rewritten then says so. */
static rc_status spell_out_law(rc_network *net, rc_reaction *reaction, bool *rewritten)
{
    const rc_expr *constant = reaction->law == NULL ? reaction->constant : NULL;
    if (!rc_expr_each_ref(reaction->law, is_no_diluted_amount, net))
        RC_TRY(
            rc_law_find_constant(&net->arena, net, reaction->law, reaction->reactants, &constant));
    *rewritten = constant != NULL;
    if (constant == NULL) return RC_OK;
    reaction->law = rc_mass_action_law(&net->arena, net, constant, reaction->reactants);
    return rc_allocated(reaction->law != NULL);
}

/* Leaves out the copies of `species` that a reaction gives back. */
static rc_status remove_catalyst(rc_arena *arena, rc_reaction *reaction, size_t species)
{
    if (rc_reaction_fixed_change(reaction, species) != 0) return RC_OK;
    rc_side *sides[] = {&reaction->reactants, &reaction->products};
    for (size_t s = 0; s < RC_COUNT_OF(sides); s++) {
        term_list kept = {0};
        for (size_t i = 0; i < sides[s]->count; i++) {
            const rc_term term = sides[s]->items[i];
            if (term.species != species || term.variable != NULL)
                RC_TRY(rc_allocated(RC_VEC_PUSH(arena, kept, term)));
        }
        *sides[s] = side_of(kept);
    }
    return RC_OK;
}

/* term := [(number | id) "*"] id */
static bool read_term(const rc_restorer *r, char *text, rc_term *term, rc_row *coefficient)
{
    char *times = strchr(text, '*');
    const rc_row row = rc_row_by_id(r, times != NULL ? times + 1 : text);
    *term = (rc_term){.species = row.index, .coefficient = 1};
    *coefficient = RC_NO_ROW;
    if (!rc_row_is_in(row, RC_TABLE_SPECIES)) return false;
    if (times == NULL) return true;
    *times = '\0';
    if (rc_number_parse(text, &term->coefficient)) return true;
    *coefficient = rc_row_by_id(r, text);
    return rc_row_is_in(*coefficient, RC_TABLE_PARAMETERS);
}

/* Reads the species that a fact lists. Only those that no reaction changes can be terms. An enzyme,
 * or a term after "~", must still be a catalyst of the statement `way`, which may be NULL. */
static rc_status read_terms(rc_restorer *r, rc_subject *subject, const char *fact,
                            const rc_reaction *way, term_list *out)
{
    const char *list = rc_take_value(subject, fact);
    const bool are_terms = rc_is_word_of(fact, "takes gives");
    for (size_t length = 0; list != NULL && *list != '\0';
         list += length + (list[length] != '\0')) {
        length = strcspn(list, ",");
        char *text = rc_arena_strndup(&r->scratch, list, length);
        if (text == NULL) return RC_ERR_MEMORY;
        rc_term term;
        rc_row coefficient;
        const bool is_marked = *text == '~';
        if (!read_term(r, text + is_marked, &term, &coefficient)) {
            rc_misfit(r, subject, fact, "the text no longer has all that it lists");
            continue;
        }
        const rc_species *species = &r->net->species.items[term.species];
        if (are_terms && term.coefficient != 0 && rc_species_reacts(species)) {
            rc_misfit(r, subject, fact, "it lists a species that is no boundary species");
            continue;
        }
        if (is_marked || rc_equal(fact, "enzymes")) {
            term.coefficient = way == NULL ? 0 : rc_side_coefficient(way->reactants, term.species);
            if (term.coefficient == 0 || rc_reaction_fixed_change(way, term.species) != 0) {
                rc_misfit(r, subject, text + is_marked,
                          "the reaction no longer has it on both sides");
                continue;
            }
        }
        if (coefficient.index != RC_NONE) {
            term.variable = rc_expr_ref(&r->net->arena, RC_REF_PARAMETER, coefficient.index);
            RC_TRY(rc_allocated(term.variable != NULL));
        }
        RC_TRY(rc_allocated(RC_VEC_PUSH(&r->scratch, *out, term)));
    }
    return RC_OK;
}

/* What a comment says of a reaction that its statement does not. */
enum { TAKES, GIVES, ENZYMES, MODIFIERS, LISTS };

static rc_status remove_catalysts(rc_arena *arena, rc_reaction *reaction, const term_list *lists)
{
    for (size_t list = 0; list < MODIFIERS; list++) {
        for (size_t i = 0; i < lists[list].count; i++)
            RC_TRY(remove_catalyst(arena, reaction, lists[list].items[i].species));
    }
    return RC_OK;
}

static rc_status add_terms(rc_arena *arena, rc_reaction *reaction, const term_list *lists)
{
    term_list reactants = {0}, products = {0};
    rc_indices modifiers = {0};
    bool ok = append_side(arena, &reactants, side_of(lists[TAKES])) &&
              append_side(arena, &reactants, reaction->reactants) &&
              append_side(arena, &products, reaction->products) &&
              append_side(arena, &products, side_of(lists[GIVES]));
    for (size_t list = ENZYMES; list < LISTS; list++) {
        for (size_t i = 0; i < lists[list].count; i++)
            ok = ok && RC_VEC_PUSH(arena, modifiers, lists[list].items[i].species);
    }
    reaction->reactants = side_of(reactants);
    reaction->products = side_of(products);
    reaction->modifiers = modifiers.items;
    reaction->modifier_count = modifiers.count;
    return rc_allocated(ok);
}

static bool are_equal_sides(rc_side a, rc_side b)
{
    for (size_t i = 0; i < a.count; i++) {
        if (rc_side_coefficient(b, a.items[i].species) != a.items[i].coefficient) return false;
    }
    return a.count == b.count;
}

static const rc_expr *after_size(rc_arena *arena, const rc_expr *law, bool rewritten)
{
    if (law->op != RC_OP_MULTIPLY || law->count < 2 ||
        !rc_expr_is_ref(law->operands[0], RC_REF_COMPARTMENT))
        return NULL;
    if (law->count == 2) return law->operands[1];
    return rewritten ? rc_expr_apply(arena, RC_OP_MULTIPLY, law->operands + 1, law->count - 1)
                     : NULL;
}

/* COPASI recognises reversible mass action as size * (forward - backward). */
static const rc_expr *net_rate(rc_arena *arena, const rc_expr *const laws[2],
                               const bool rewritten[2])
{
    const rc_expr *forward = after_size(arena, laws[0], rewritten[0]);
    const rc_expr *backward = after_size(arena, laws[1], rewritten[1]);
    if (forward == NULL || backward == NULL ||
        !rc_expr_equal(laws[0]->operands[0], laws[1]->operands[0]))
        return rc_expr_binary(arena, RC_OP_SUBTRACT, laws[0], laws[1]);
    return rc_expr_binary(arena, RC_OP_MULTIPLY, laws[0]->operands[0],
                          rc_expr_binary(arena, RC_OP_SUBTRACT, forward, backward));
}

static rc_status join(rc_restorer *r, rc_subject *subject, size_t back, bool forward_rewritten,
                      const term_list *lists)
{
    rc_network *net = r->net;
    rc_reaction *forward = &net->reactions.items[subject->row.index];
    rc_reaction backward = net->reactions.items[back];
    bool rewritten[] = {forward_rewritten, false};
    RC_TRY(spell_out_law(net, &backward, &rewritten[1]));
    RC_TRY(remove_catalysts(&net->arena, &backward, lists));
    if (forward->law == NULL || backward.law == NULL ||
        !are_equal_sides(forward->reactants, backward.products) ||
        !are_equal_sides(forward->products, backward.reactants)) {
        rc_misfit(r, subject, "reversible", "its two directions no longer undo each other");
        forward->reversible = false;
        return RC_OK;
    }
    forward->law =
        net_rate(&net->arena, (const rc_expr *[]){forward->law, backward.law}, rewritten);
    r->rows[RC_TABLE_REACTIONS][back].removed = true;
    RC_TRY(rc_allocated(forward->law != NULL));
    return rc_inherit_calls(r, &forward->entity, &backward.entity);
}

/* `back` is the reaction that a comment gives as the other direction, or RC_NONE. */
static rc_status restore_reaction(rc_restorer *r, rc_subject *subject, size_t back)
{
    static const char *const facts[LISTS] = {"takes", "gives", "enzymes", "modifiers"};
    rc_network *net = r->net;
    rc_reaction *reaction = &net->reactions.items[subject->row.index];
    term_list lists[LISTS] = {0};
    bool reversible = rc_is_marked_reversible(subject) && subject->reactions.count <= 2;
    if (reversible && subject->reactions.count == 2) back = subject->reactions.items[1];
    if (back == RC_NONE && rc_take_flag(subject, "both-ways")) {
        rc_misfit(r, subject, "both-ways", "the text no longer has its way back");
        reversible = false;
    }
    const rc_reaction *backward = back == RC_NONE ? NULL : &net->reactions.items[back];
    for (size_t i = 0; i < LISTS; i++)
        RC_TRY(read_terms(r, subject, facts[i], i == GIVES ? backward : reaction, &lists[i]));
    reaction->reversible |= reversible;
    const bool was_mass_action = rc_take_flag(subject, "mass-action") || reaction->constant != NULL;
    bool rewritten = false;
    if (r->imported || reversible ||
        lists[TAKES].count + lists[GIVES].count + lists[ENZYMES].count > 0)
        RC_TRY(spell_out_law(net, reaction, &rewritten));
    RC_TRY(remove_catalysts(&net->arena, reaction, lists));
    if (reversible && back != RC_NONE) RC_TRY(join(r, subject, back, rewritten, lists));
    RC_TRY(add_terms(&net->arena, reaction, lists));
    if (rc_take_flag(subject, "no-rate") && rc_expr_is_number(reaction->law, 0))
        reaction->law = reaction->constant = NULL;
    if (reaction->law == NULL) return RC_OK;
    /* With a repeated reactant, mass action and a whole rate have different propensities. */
    reaction->constant = NULL;
    if (reaction->reversible || (!was_mass_action && repeats(reaction->reactants))) return RC_OK;
    return rc_law_find_constant(&net->arena, net, reaction->law, reaction->reactants,
                                &reaction->constant);
}

/* The text multiplies each term of a species by the species' conversion factor. */
static rc_status restore_factor(rc_restorer *r, rc_subject *subject, rc_row factor)
{
    rc_network *net = r->net;
    const rc_expr *scale = rc_row_is_in(factor, RC_TABLE_PARAMETERS)
                               ? rc_expr_ref(&net->arena, RC_REF_PARAMETER, factor.index)
                               : NULL;
    const bool reacts = rc_species_reacts(&net->species.items[subject->row.index]);
    RC_VEC(rc_term *) terms = {0};
    bool fits = scale != NULL;
    for (size_t i = 0; reacts && i < net->reactions.count; i++) {
        const rc_reaction *reaction = &net->reactions.items[i];
        if (r->rows[RC_TABLE_REACTIONS][i].removed) continue;
        for (size_t k = 0; k < rc_reaction_term_count(reaction); k++) {
            rc_term *term = (rc_term *)rc_reaction_term(reaction, k);
            if (term->species != subject->row.index || term->coefficient == 0) continue;
            fits = fits && rc_other_factor(&r->scratch, term->variable, scale) != NULL;
            RC_TRY(rc_allocated(RC_VEC_PUSH(&r->scratch, terms, term)));
        }
    }
    if (!fits) {
        rc_misfit(r, subject, "factor", "it does not scale every change of the species");
        return RC_OK;
    }
    for (size_t i = 0; i < terms.count; i++) {
        rc_term *term = terms.items[i];
        term->variable = rc_other_factor(&net->arena, term->variable, scale);
        RC_TRY(rc_allocated(term->variable != NULL));
        if (term->variable->op == RC_OP_NUMBER)
            *term = (rc_term){.species = term->species, .coefficient = term->variable->number};
    }
    net->species.items[subject->row.index].conversion_factor = factor.index;
    return RC_OK;
}

static rc_status find_reverses(rc_restorer *r, size_t **out)
{
    size_t *backs = *out = RC_NEW(&r->scratch, size_t, r->net->reactions.count);
    if (backs == NULL) return RC_ERR_MEMORY;
    for (size_t i = 0; i < r->net->reactions.count; i++) backs[i] = RC_NONE;
    for (RC_SUBJECTS(subject, r)) {
        if (!rc_is_open(subject, RC_COMMENT_REVERSE)) continue;
        const rc_row forward = rc_row_by_id(r, subject->comment.key);
        if (!rc_row_is_in(forward, RC_TABLE_REACTIONS) || backs[forward.index] != RC_NONE ||
            subject->reactions.count != 1 || forward.index == subject->row.index ||
            !rc_is_marked_reversible(rc_state_of(r, forward)->subject)) {
            rc_close(r, subject, "the text no longer has its forward direction");
            continue;
        }
        backs[forward.index] = subject->row.index;
        rc_state_of(r, subject->row)->subject = NULL;
        subject->closed = true;
    }
    return RC_OK;
}

/* SBML lets a species that is constant or has a rule be a term only as a boundary species. */
static void mark_boundaries(rc_restorer *r)
{
    for (size_t i = 0; i < r->net->reactions.count; i++) {
        const rc_reaction *reaction = &r->net->reactions.items[i];
        if (r->rows[RC_TABLE_REACTIONS][i].removed) continue;
        for (size_t k = 0; k < rc_reaction_term_count(reaction); k++) {
            rc_species *species = &r->net->species.items[rc_reaction_term(reaction, k)->species];
            species->boundary |= !rc_species_reacts(species);
        }
    }
}

rc_status rc_restore_reactions(rc_restorer *r)
{
    size_t *backs = NULL;
    RC_TRY(find_reverses(r, &backs));
    for (RC_SUBJECTS(subject, r)) {
        if (rc_is_open(subject, RC_COMMENT_REACTION))
            RC_TRY(restore_reaction(r, subject, backs[subject->row.index]));
    }
    for (size_t i = 0; r->imported && i < r->net->reactions.count; i++) {
        bool rewritten = false;
        if (r->rows[RC_TABLE_REACTIONS][i].subject == NULL)
            RC_TRY(spell_out_law(r->net, &r->net->reactions.items[i], &rewritten));
        r->net->reactions.items[i].rule = RC_NONE;
    }
    for (RC_SUBJECTS(subject, r)) {
        const char *factor =
            rc_is_open(subject, RC_COMMENT_SPECIES) ? rc_take_value(subject, "factor") : NULL;
        if (factor != NULL) RC_TRY(restore_factor(r, subject, rc_row_by_id(r, factor)));
    }
    mark_boundaries(r);
    return RC_OK;
}
