/* The text has a species for whatever a rate rule moves, and a definition for whatever a formula
 * gives. These steps give each quantity back its kind, its rule and its attributes. */
#include <math.h>
#include <string.h>

#include "core/base/number.h"
#include "core/network/kinetics.h"
#include "core/network/traverse.h"
#include "core/structured_comments/restore/restorer.h"

/* How the reactions that remain use each species. */
typedef struct {
    size_t terms, changes;
} species_use;

static species_use *count_uses(rc_restorer *r)
{
    species_use *uses = RC_NEW(&r->scratch, species_use, r->net->species.count);
    for (size_t i = 0; uses != NULL && i < r->net->reactions.count; i++) {
        const rc_reaction *reaction = &r->net->reactions.items[i];
        if (r->rows[RC_TABLE_REACTIONS][i].removed) continue;
        for (size_t k = 0; k < rc_reaction_term_count(reaction); k++) {
            const rc_term *term = rc_reaction_term(reaction, k);
            uses[term->species].terms++;
            uses[term->species].changes +=
                term->variable != NULL || rc_reaction_fixed_change(reaction, term->species) != 0;
        }
    }
    return uses;
}

static rc_status restore_rate_rule(rc_restorer *r, rc_subject *subject, species_use *uses)
{
    const rc_reaction *source = &r->net->reactions.items[subject->row.index];
    const rc_term *term = source->products.items;
    if (subject->reactions.count != 1 || source->reactants.count != 0 ||
        source->products.count != 1 || term->coefficient != 1 || uses[term->species].changes != 1 ||
        !rc_species_reacts(&r->net->species.items[term->species])) {
        rc_close(r, subject, "a rate rule must be the only reaction that changes its variable");
        return RC_OK;
    }
    rc_species *species = &r->net->species.items[term->species];
    species->value.rate = rc_reaction_flux(&r->net->arena, source);
    uses[term->species].terms--;
    rc_state_of(r, subject->row)->removed = true;
    subject->closed = true;
    RC_TRY(rc_allocated(species->value.rate != NULL));
    return rc_inherit_calls(r, &species->entity, &source->entity);
}

static void retarget_events(rc_network *net, rc_ref from, rc_ref to)
{
    for (size_t i = 0; i < net->events.count; i++) {
        for (size_t k = 0; k < net->events.items[i].assignment_count; k++) {
            rc_ref *target = (rc_ref *)&net->events.items[i].assignments[k].target;
            if (target->kind == from.kind && target->index == from.index) *target = to;
        }
    }
}

static rc_status redirect(rc_restorer *r, rc_row from, rc_ref to)
{
    retarget_events(r->net, rc_ref_of_row(from), to);
    rc_state_of(r, from)->replacement = rc_expr_ref(&r->net->arena, to.kind, to.index);
    return rc_allocated(rc_state_of(r, from)->replacement != NULL);
}

/* Gives `row` the identity and the value of the subject's row, which it replaces as `kind`. */
static rc_status take_over(rc_restorer *r, rc_subject *subject, rc_row row, rc_ref_kind kind)
{
    if (row.index == RC_NONE) return RC_ERR_MEMORY;
    *rc_entity_of(r, row) = *rc_entity_of(r, subject->row);
    *rc_network_edit_variable(r->net, rc_ref_of_row(row)) =
        *rc_network_variable(r->net, rc_ref_of_row(subject->row));
    RC_TRY(redirect(r, subject->row, (rc_ref){kind, row.index}));
    rc_move_subject(r, subject, row);
    return RC_OK;
}

/* Some languages read a definition that mentions only constants as an initial value. */
static bool make_rule(rc_variable *variable)
{
    if (variable->assignment == NULL && (!variable->constant || variable->initial == NULL))
        return false;
    *variable = (rc_variable){.assignment = variable->assignment != NULL ? variable->assignment
                                                                         : variable->initial};
    return true;
}

static bool is_another(void *data, rc_ref ref)
{
    const rc_ref *wanted = data;
    return ref.kind != wanted->kind || ref.index != wanted->index;
}

static rc_status refuse_mention(void *data, const rc_expr *expr, const rc_entity *owner)
{
    (void)owner;
    return rc_expr_each_ref(expr, is_another, data) ? RC_OK : RC_ERR_MODEL;
}

static bool is_mentioned(const rc_network *net, rc_ref ref)
{
    return rc_network_each_expr(net, refuse_mention, &ref) != RC_OK;
}

/* A size that changes is a quantity in the text, and its species are in a stand-in compartment. */
static rc_status restore_compartment(rc_restorer *r, rc_subject *subject)
{
    rc_row place = rc_row_by_id(r, rc_take_value(subject, "place"));
    if (rc_row_is_in(place, RC_TABLE_COMPARTMENTS) &&
        (rc_state_of(r, place)->subject != NULL || is_mentioned(r->net, rc_ref_of_row(place)))) {
        rc_close(r, subject, "the text uses the size of its stand-in compartment");
        return RC_OK;
    }
    if (!rc_row_is_in(place, RC_TABLE_COMPARTMENTS))
        place =
            (rc_row){RC_TABLE_COMPARTMENTS, rc_network_add_compartment(r->net, NULL, RC_NOWHERE)};
    return take_over(r, subject, place, RC_REF_COMPARTMENT);
}

static rc_status restore_assigned_species(rc_restorer *r, rc_subject *subject)
{
    const char *in = rc_take_value(subject, "in");
    rc_row place = rc_row_by_id(r, in);
    if (place.index == RC_NONE && rc_equal(in, "default"))
        place = (rc_row){RC_TABLE_COMPARTMENTS, rc_network_default_compartment(r->net)};
    if (!rc_row_is_in(place, RC_TABLE_COMPARTMENTS)) {
        rc_close(r, subject, "the text no longer has its compartment");
        return RC_OK;
    }
    if (!make_rule(&r->net->parameters.items[subject->row.index].value)) {
        rc_close(r, subject, "no formula gives its value at all times");
        return RC_OK;
    }
    const rc_row row = {RC_TABLE_SPECIES,
                        rc_network_add_species(r->net, NULL, place.index, RC_NOWHERE)};
    const bool per_size = rc_take_flag(subject, "concentration");
    RC_TRY(take_over(r, subject, row, per_size ? RC_REF_CONCENTRATION : RC_REF_AMOUNT));
    r->net->species.items[row.index].is_concentration = per_size;
    return RC_OK;
}

/* Where a rate rule moves a concentration while the size changes, the text holds the former. */
static rc_status restore_held_concentration(rc_restorer *r, rc_subject *subject,
                                            const species_use *uses)
{
    rc_species *species = &r->net->species.items[subject->row.index];
    if (species->value.rate == NULL || uses[subject->row.index].terms > 0) {
        rc_misfit(r, subject, "holds-concentration", "it has no rate rule, or is in a reaction");
        return RC_OK;
    }
    species->is_concentration = species->initial_is_concentration = true;
    return redirect(r, subject->row, (rc_ref){RC_REF_CONCENTRATION, subject->row.index});
}

/* Where the text has no compartments, a comment says where each species is. */
static void restore_location(rc_restorer *r, rc_subject *subject)
{
    const char *id = rc_take_value(subject, "compartment");
    if (id == NULL) return;
    const rc_row place = rc_row_by_id(r, id);
    if (rc_row_is_in(place, RC_TABLE_COMPARTMENTS)) {
        r->net->species.items[subject->row.index].compartment = place.index;
    } else {
        rc_misfit(r, subject, "compartment", "the text no longer has that compartment");
    }
}

static rc_status restore_kind(rc_restorer *r, rc_subject *subject, const species_use *uses)
{
    const rc_comment_kind kind = subject->comment.kind;
    const rc_table table = subject->row.table;
    if (kind == RC_COMMENT_SPECIES) {
        if (table != RC_TABLE_SPECIES) return restore_assigned_species(r, subject);
        restore_location(r, subject);
        return rc_take_flag(subject, "holds-concentration")
                   ? restore_held_concentration(r, subject, uses)
                   : RC_OK;
    }
    if (table == RC_TABLE_SPECIES && uses[subject->row.index].terms > 0) {
        rc_close(r, subject, "reactions take part in it, so it is a species");
        return RC_OK;
    }
    if (kind == RC_COMMENT_COMPARTMENT)
        return table == RC_TABLE_COMPARTMENTS ? RC_OK : restore_compartment(r, subject);
    if (table == RC_TABLE_PARAMETERS) return RC_OK;
    const size_t index = rc_network_add_parameter(r->net, NULL, NULL, RC_NOWHERE);
    return take_over(r, subject, (rc_row){RC_TABLE_PARAMETERS, index}, RC_REF_PARAMETER);
}

/* The default compartment may have held only parameters that rate rules move. */
static void remove_empty_default(rc_restorer *r)
{
    const rc_network *net = r->net;
    const rc_row row = rc_row_by_id(r, "default");
    if (!rc_row_is_in(row, RC_TABLE_COMPARTMENTS) || rc_state_of(r, row)->subject != NULL) return;
    bool was_used = false;
    for (size_t i = 0; i < net->species.count; i++) {
        if (net->species.items[i].compartment != row.index) continue;
        if (!r->rows[RC_TABLE_SPECIES][i].removed) return;
        was_used = true;
    }
    rc_state_of(r, row)->removed = (was_used || r->imported || net->compartments.count > 1) &&
                                   !is_mentioned(net, rc_ref_of_row(row)) &&
                                   net->compartments.items[row.index].size.constant;
}

rc_status rc_restore_kinds(rc_restorer *r)
{
    species_use *uses = count_uses(r);
    if (uses == NULL) return RC_ERR_MEMORY;
    for (RC_SUBJECTS(subject, r)) {
        if (rc_is_open(subject, RC_COMMENT_RATE)) RC_TRY(restore_rate_rule(r, subject, uses));
    }
    /* Compartments come first, since species refer to them. */
    static const rc_comment_kind kinds[] = {RC_COMMENT_COMPARTMENT, RC_COMMENT_PARAMETER,
                                            RC_COMMENT_SPECIES};
    for (size_t i = 0; i < RC_COUNT_OF(kinds); i++) {
        for (RC_SUBJECTS(subject, r)) {
            if (rc_is_open(subject, kinds[i])) RC_TRY(restore_kind(r, subject, uses));
        }
    }
    RC_TRY(rc_substitute(r));
    remove_empty_default(r);
    return RC_OK;
}

static bool is_event_target(const rc_network *net, size_t species)
{
    for (size_t i = 0; i < net->events.count; i++) {
        for (size_t k = 0; k < net->events.items[i].assignment_count; k++) {
            const rc_ref target = net->events.items[i].assignments[k].target;
            if (rc_ref_is_species(target) && target.index == species) return true;
        }
    }
    return false;
}

static void restore_species(rc_restorer *r, rc_subject *subject, const species_use *uses)
{
    const size_t index = subject->row.index;
    rc_species *species = &r->net->species.items[index];
    const bool changes = uses[index].changes > 0 && !species->boundary;
    if (rc_take_flag(subject, "boundary")) {
        if (changes) rc_misfit(r, subject, "boundary", "a reaction changes it");
        species->boundary |= !changes;
    }
    if (rc_take_flag(subject, "constant")) {
        const bool moves = changes || species->value.rate != NULL ||
                           species->value.assignment != NULL || is_event_target(r->net, index);
        if (moves) rc_misfit(r, subject, "constant", "something changes it");
        species->value.constant |= !moves;
    }
    /* A language with no unset amounts has 0 in their place. */
    if (rc_take_flag(subject, "unset") && rc_expr_is_number(species->value.initial, 0))
        species->value.initial = NULL;
}

static void restore_variable(rc_restorer *r, rc_subject *subject, rc_variable *variable)
{
    if (rc_take_flag(subject, "rule") && !make_rule(variable))
        rc_misfit(r, subject, "rule", "no formula gives its value at all times");
    if (rc_take_flag(subject, "variable")) variable->constant = false;
}

static void restore_parameter(rc_restorer *r, rc_subject *subject)
{
    rc_parameter *parameter = &r->net->parameters.items[subject->row.index];
    restore_variable(r, subject, &parameter->value);
    if (rc_take_flag(subject, "rule")) parameter->role = RC_PARAMETER_PLAIN;
    if (rc_take_flag(subject, "auxiliary")) parameter->role = RC_PARAMETER_AUXILIARY;
    if (rc_take_flag(subject, "observable") && make_rule(&parameter->value))
        parameter->role = RC_PARAMETER_OBSERVABLE;
    rc_take_flag(subject, "unset");
    if (rc_equal(rc_take_value(subject, "unset"), "0") &&
        rc_expr_is_number(parameter->value.initial, 0))
        parameter->value.initial = NULL;
}

static void restore_place(rc_restorer *r, rc_subject *subject)
{
    rc_compartment *compartments = r->net->compartments.items;
    rc_compartment *compartment = &compartments[subject->row.index];
    restore_variable(r, subject, &compartment->size);
    if (rc_take_flag(subject, "unset") && rc_expr_is_number(compartment->size.initial, 1) &&
        !is_mentioned(r->net, rc_ref_of_row(subject->row)))
        compartment->size.initial = NULL;
    const char *dimensions = rc_take_value(subject, "dimensions");
    if (rc_equal(dimensions, "unstated")) {
        compartment->dimensions = NAN;
    } else if (dimensions != NULL && !rc_number_parse(dimensions, &compartment->dimensions)) {
        compartment->dimensions = 3;
        rc_misfit(r, subject, "dimensions", "that is no number");
    }
    const char *inside = rc_take_value(subject, "inside");
    if (inside == NULL || compartment->parent != RC_NONE) return;
    const rc_row parent = rc_row_by_id(r, inside);
    size_t outer = parent.index;
    if (!rc_row_is_in(parent, RC_TABLE_COMPARTMENTS)) outer = subject->row.index;
    while (outer != RC_NONE && outer != subject->row.index) outer = compartments[outer].parent;
    if (outer != RC_NONE) rc_misfit(r, subject, "inside", "that is no compartment around it");
    if (outer == RC_NONE) compartment->parent = parent.index;
}

rc_status rc_restore_attributes(rc_restorer *r)
{
    const species_use *uses = count_uses(r);
    if (uses == NULL) return RC_ERR_MEMORY;
    for (RC_SUBJECTS(subject, r)) {
        if (rc_is_open(subject, RC_COMMENT_SPECIES)) restore_species(r, subject, uses);
        if (rc_is_open(subject, RC_COMMENT_PARAMETER)) restore_parameter(r, subject);
        if (rc_is_open(subject, RC_COMMENT_COMPARTMENT)) restore_place(r, subject);
    }
    return RC_OK;
}
