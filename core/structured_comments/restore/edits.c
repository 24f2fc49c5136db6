/* Reviews what was added to an imported model. There every species and compartment had a comment,
 * and every formula had concentrations where SBML has them, so whatever differs is an edit.
 *
 * The languages make a species of any name in any compartment, and count amounts. A modeller who
 * comes from SBML expects neither, and would get a valid model that is wrong. */
#include "core/network/spelling.h"
#include "core/structured_comments/restore/restorer.h"

/* Each report searches all the species, and a list of messages holds no more than this anyway. */
enum { MOST_REPORTS = 20 };

static bool is_described(const rc_restorer *r, rc_row row)
{
    return rc_state_of(r, row)->subject != NULL;
}

static bool is_new(const rc_restorer *r, rc_row row)
{
    return !is_described(r, row) && !rc_state_of(r, row)->removed;
}

/* Returns a species' name in the text without its compartment, or NULL when memory runs out. */
static const char *bare_name(rc_restorer *r, size_t index)
{
    const rc_species *species = &r->net->species.items[index];
    const rc_subject *subject = r->rows[RC_TABLE_SPECIES][index].subject;
    if (subject == NULL && species->agent_count == 1 && rc_is_plain_species(species))
        return species->agents->name;
    const char *name = subject != NULL ? subject->comment.key : species->entity.name;
    rc_loose_name loose;
    if (rc_is_identifier(name)) return name;
    return rc_loosen_name(&r->scratch, name, &loose) ? loose.key : NULL;
}

static const char *place_of(const rc_network *net, size_t species)
{
    const rc_entity *place =
        &net->compartments.items[net->species.items[species].compartment].entity;
    return place->id != NULL ? place->id : place->name;
}

/* Returns another species that the text calls `name`, or RC_NONE. */
static size_t find_namesake(const rc_restorer *r, const char *const *names, const char *name,
                            size_t except)
{
    for (rc_row row = {RC_TABLE_SPECIES, 0}; row.index < r->net->species.count; row.index++) {
        if (row.index != except && rc_equal(names[row.index], name)) return row.index;
    }
    return RC_NONE;
}

static bool has_described_compartment(const rc_restorer *r)
{
    for (rc_row row = {RC_TABLE_COMPARTMENTS, 0}; row.index < r->net->compartments.count;
         row.index++) {
        if (is_described(r, row)) return true;
    }
    return false;
}

/* Not every reader gives a species a place, so the first statement that changes it stands in. */
static rc_span span_of(const rc_network *net, size_t species)
{
    if (rc_span_line(net->species.items[species].entity.span) > 0)
        return net->species.items[species].entity.span;
    for (size_t i = 0; i < net->reactions.count; i++) {
        const rc_reaction *reaction = &net->reactions.items[i];
        for (size_t k = 0; k < rc_reaction_term_count(reaction); k++) {
            if (rc_reaction_term(reaction, k)->species == species) return reaction->entity.span;
        }
    }
    for (size_t i = 0; i < net->events.count; i++) {
        const rc_event *event = &net->events.items[i];
        for (size_t k = 0; k < event->assignment_count; k++) {
            const rc_ref target = event->assignments[k].target;
            if (rc_ref_is_species(target) && target.index == species) return event->entity.span;
        }
    }
    return net->entity.span;
}

static void review_species(const rc_restorer *r, const char *const *names, size_t index)
{
    const rc_network *net = r->net;
    const rc_span span = span_of(net, index);
    const size_t namesake = find_namesake(r, names, names[index], index);
    const rc_row place = {RC_TABLE_COMPARTMENTS, net->species.items[index].compartment};
    if (namesake != RC_NONE && is_described(r, (rc_row){RC_TABLE_SPECIES, namesake})) {
        rc_diag_warning(r->diags, span, "'%s' in '%s' is a new species, and not the '%s' in '%s'",
                        names[index], place_of(net, index), names[namesake],
                        place_of(net, namesake));
    } else if (place.index == net->default_compartment && is_new(r, place) &&
               has_described_compartment(r)) {
        rc_diag_warning(r->diags, span,
                        "the new species '%s' is in none of the model's compartments",
                        names[index]);
    } else {
        rc_suggestion suggestion = {.wanted = names[index]};
        for (rc_row row = {RC_TABLE_SPECIES, 0}; row.index < net->species.count; row.index++) {
            if (is_described(r, row)) rc_suggestion_offer(&suggestion, names[row.index]);
        }
        rc_diag_remark(r->diags, span, "'%s' is a new species in '%s', in amounts%s", names[index],
                       place_of(net, index), rc_suggestion_hint(&suggestion).text);
        return;
    }
    rc_diag_note(r->diags, span, "if that is meant, describe it in a '@ species' comment");
}

/* In BCSL a bare name is a parameter, even if an agent has that name. */
static void review_unset_parameter(const rc_restorer *r, const char *const *names, size_t index)
{
    const rc_entity *entity = &r->net->parameters.items[index].entity;
    const size_t species = find_namesake(r, names, entity->name, RC_NONE);
    if (species == RC_NONE) return;
    const char *name = entity->name, *place = place_of(r->net, species);
    rc_diag_warning(r->diags, entity->span,
                    "'%s' is a parameter with no value, and not the species; for its "
                    "concentration, add the definition '%s = [%s()::%s]/%s  //@ shorthand %s'",
                    name, name, name, place, place, name);
}

/* Tests whether a species is a concentration that differs from its amount. */
static bool is_in_concentrations(const rc_network *net, size_t index)
{
    const rc_species *species = &net->species.items[index];
    return species->is_concentration &&
           !rc_expr_is_number(net->compartments.items[species->compartment].size.initial, 1);
}

typedef struct {
    const rc_restorer *r;
    const char *const *names;
    rc_span span;
} formula_review;

/* Stops at the first amount of a species that is a concentration. */
static bool review_amount(void *data, rc_ref ref)
{
    const formula_review *review = data;
    const rc_network *net = review->r->net;
    if (ref.kind != RC_REF_AMOUNT || !is_in_concentrations(net, ref.index)) return true;
    rc_diag_remark(review->r->diags, review->span,
                   "'%s' is an amount here: its concentration times the size of '%s'",
                   review->names[ref.index], place_of(net, ref.index));
    return false;
}

static void review_formulas(const rc_restorer *r, const char *const *names)
{
    const rc_network *net = r->net;
    for (size_t i = 0; i < net->reactions.count; i++) {
        const rc_reaction *reaction = &net->reactions.items[i];
        if (!r->rows[RC_TABLE_REACTIONS][i].removed)
            rc_expr_each_ref(reaction->law, review_amount,
                             &(formula_review){r, names, reaction->entity.span});
    }
    for (size_t i = 0; i < net->events.count; i++) {
        const rc_event *event = &net->events.items[i];
        formula_review review = {r, names, event->entity.span};
        bool clear = rc_expr_each_ref(event->trigger, review_amount, &review);
        for (size_t k = 0; clear && k < event->assignment_count; k++) {
            const rc_event_assignment *assignment = &event->assignments[k];
            if ((assignment->value->uses & RC_USES_COMPARTMENT) == 0)
                clear = review_amount(&review, assignment->target);
        }
    }
}

static bool starts_at_a_number(const rc_restorer *r, size_t index)
{
    const rc_expr *initial = r->net->species.items[index].value.initial;
    return !r->rows[RC_TABLE_SPECIES][index].removed && is_in_concentrations(r->net, index) &&
           initial != NULL && initial->op == RC_OP_NUMBER && initial->number != 0;
}

/* A published model may give its initial values either way, but seldom mixes the two. */
static void review_initial_values(const rc_restorer *r, const char *const *names)
{
    const rc_network *net = r->net;
    size_t counts[2] = {0};
    for (size_t i = 0; i < net->species.count; i++)
        counts[net->species.items[i].initial_is_concentration] += starts_at_a_number(r, i);
    for (size_t i = 0; counts[false] <= counts[true] && i < net->species.count; i++) {
        const rc_subject *subject = r->rows[RC_TABLE_SPECIES][i].subject;
        if (starts_at_a_number(r, i) && !net->species.items[i].initial_is_concentration)
            rc_diag_remark(r->diags, subject->comment.span,
                           "'%s' starts at an amount; for a concentration, multiply it by '%s'",
                           names[i], place_of(net, i));
    }
}

static bool is_not_diluted(void *net, rc_ref ref)
{
    return ref.kind != RC_REF_CONCENTRATION || !is_in_concentrations(net, ref.index);
}

/* The same holds for laws in concentrations: nearly all have a size as a factor, or none has. */
static void review_sizes_in_laws(const rc_restorer *r)
{
    enum { USUAL_PER_EXCEPTION = 3 };
    rc_network *net = r->net;
    size_t with = 0, without = 0;
    for (int pass = 0; pass < 2 && USUAL_PER_EXCEPTION * without <= with; pass++) {
        for (size_t i = 0; i < net->reactions.count; i++) {
            const rc_reaction *reaction = &net->reactions.items[i];
            if (r->rows[RC_TABLE_REACTIONS][i].removed ||
                rc_expr_each_ref(reaction->law, is_not_diluted, net))
                continue;
            const bool has_size = (reaction->law->uses & RC_USES_COMPARTMENT) != 0;
            if (pass == 0) *(has_size ? &with : &without) += 1;
            if (pass == 1 && !has_size)
                rc_diag_remark(r->diags, reaction->entity.span,
                               "this law is an amount per time, though it lacks the size of a "
                               "compartment that most others have as a factor");
        }
    }
}

rc_status rc_review_edits(rc_restorer *r)
{
    const rc_network *net = r->net;
    const char **names = RC_NEW(&r->scratch, const char *, net->species.count);
    if (names == NULL) return RC_ERR_MEMORY;
    for (rc_row row = {RC_TABLE_SPECIES, 0}; row.index < net->species.count; row.index++) {
        if (rc_state_of(r, row)->removed) continue;
        RC_TRY(rc_allocated((names[row.index] = bare_name(r, row.index)) != NULL));
    }
    size_t reports = 0;
    for (rc_row row = {RC_TABLE_SPECIES, 0}; row.index < net->species.count; row.index++) {
        if (is_new(r, row) && reports++ < MOST_REPORTS) review_species(r, names, row.index);
    }
    reports = 0;
    for (rc_row row = {RC_TABLE_PARAMETERS, 0}; row.index < net->parameters.count; row.index++) {
        if (is_new(r, row) && rc_variable_is_unset(&net->parameters.items[row.index].value) &&
            reports++ < MOST_REPORTS)
            review_unset_parameter(r, names, row.index);
    }
    review_formulas(r, names);
    review_initial_values(r, names);
    review_sizes_in_laws(r);
    return RC_OK;
}
