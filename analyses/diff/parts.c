/* Pairs species, and compares initial amounts, sizes and constants. */
#include <math.h>
#include <string.h>

#include "analyses/diff/comparison.h"
#include "core/base/number.h"
#include "core/network/lookup.h"
#include "core/network/lower.h"

static rc_number_text shown(double value)
{
    return isnan(value) ? (rc_number_text){"unset"} : rc_number_format(value);
}

static const char *describe_values(rc_comparison *c, const char *subject, const char *name,
                                   double a, double b)
{
    return rc_arena_printf(&c->arena, "%s '%s' is %s in %s, but %s in %s", subject, name,
                           shown(a).text, c->sides[0].file, shown(b).text, c->sides[1].file);
}

static rc_status compare_values(rc_comparison *c, const char *kind, const char *subject,
                                const char *name, double a, double b)
{
    if (rc_nearly_equal(a, b, 0)) return RC_OK;
    const char *text = describe_values(c, subject, name, a, b);
    return text == NULL ? RC_ERR_MEMORY : rc_comparison_add(c, kind, "%s", text);
}

/* Returns NaN if the amount is unset, or is given by an unset parameter. */
static double initial_amount(const rc_compared *side, size_t species)
{
    const rc_expr *initial = side->net->species.items[species].value.initial;
    const bool unset = rc_expr_is_ref(initial, RC_REF_PARAMETER) && side->unset[initial->ref.index];
    return unset ? (double)NAN : side->values.amounts[species];
}

/* Sizes are compared through the species in them, once for each pair of compartments. */
static rc_status compare_pair(rc_comparison *c, size_t i, size_t j, size_t *last_compared)
{
    const rc_compared *a = &c->sides[0];
    const rc_compared *b = &c->sides[1];
    const rc_species *species = &a->net->species.items[i];
    RC_TRY(compare_values(c, "initial", "the initial amount of", rc_entity_label(&species->entity),
                          initial_amount(a, i), initial_amount(b, j)));
    const size_t here = species->compartment;
    const size_t there = b->net->species.items[j].compartment;
    if (last_compared[here] == there + 1) return RC_OK;
    last_compared[here] = there + 1;
    /* A size that is not given is read as 1. */
    const double sizes[] = {a->values.sizes[here], b->values.sizes[there]};
    return compare_values(c, "size", "the size of",
                          rc_entity_label(&a->net->compartments.items[here].entity),
                          isnan(sizes[0]) ? 1 : sizes[0], isnan(sizes[1]) ? 1 : sizes[1]);
}

static rc_status lone_species(rc_comparison *c, const rc_compared *side, size_t species)
{
    const rc_entity *entity = &side->net->species.items[species].entity;
    rc_ref origin;
    /* The plain form has a species for a value that an event or a rate rule changes. */
    if (rc_find_original(side, entity->id, &origin) && !rc_ref_is_species(origin))
        return rc_comparison_add(c, "species",
                                 "only in %s does an event or a rate rule change '%s'", side->file,
                                 rc_entity_label(entity));
    return rc_comparison_add(c, "species", "the species '%s' is only in %s",
                             rc_entity_label(entity), side->file);
}

/* Where a rate rule moves a concentration and the size moves too, the amount is a parameter of the
 * plain form: a new species times the size. Returns that species, or RC_NONE. */
static size_t held_concentration(const rc_compared *side, size_t parameter)
{
    const rc_parameter *row = &side->net->parameters.items[parameter];
    const rc_expr *product = row->value.assignment;
    rc_ref ref;
    if (product == NULL || product->op != RC_OP_MULTIPLY || product->count == 0 ||
        !rc_expr_is_ref(product->operands[0], RC_REF_AMOUNT) ||
        !rc_find_original(side, row->entity.id, &ref) ||
        rc_network_variable(side->original, ref)->rate == NULL)
        return RC_NONE;
    return product->operands[0]->ref.index;
}

/* Such a species has no metaid or display name, so after a rename it follows its amount. */
static void pair_held_concentrations(const rc_comparison *c, size_t *partners)
{
    const rc_compared *a = &c->sides[0], *b = &c->sides[1];
    for (size_t p = 0; p < a->net->parameters.count; p++) {
        const size_t i = held_concentration(a, p);
        if (i == RC_NONE || partners[i] != RC_NONE || a->partners[p] == RC_NONE) continue;
        const size_t j = held_concentration(b, a->partners[p]);
        bool is_taken = false;
        for (size_t k = 0; k < a->net->species.count; k++) is_taken |= partners[k] == j;
        if (!is_taken) partners[i] = j;
    }
}

static rc_status compare_species(rc_comparison *c)
{
    rc_compared *a = &c->sides[0];
    rc_compared *b = &c->sides[1];
    size_t *partners = NULL;
    RC_TRY(rc_network_pair_species(a->net, b->net, &c->arena, &partners));
    pair_held_concentrations(c, partners);
    a->shared = RC_NEW(&c->arena, size_t, a->net->species.count);
    b->shared = RC_NEW(&c->arena, size_t, b->net->species.count);
    size_t *last_compared = RC_NEW(&c->arena, size_t, a->net->compartments.count);
    RC_TRY(rc_allocated(a->shared != NULL && b->shared != NULL && last_compared != NULL));

    for (size_t j = 0; j < b->net->species.count; j++) b->shared[j] = RC_NONE;
    for (size_t i = 0; i < a->net->species.count; i++) {
        a->shared[i] = c->species_count++;
        if (partners[i] != RC_NONE) b->shared[partners[i]] = a->shared[i];
        RC_TRY(partners[i] == RC_NONE ? lone_species(c, a, i)
                                      : compare_pair(c, i, partners[i], last_compared));
    }
    for (size_t j = 0; j < b->net->species.count; j++) {
        if (b->shared[j] != RC_NONE) continue;
        b->shared[j] = c->species_count++;
        RC_TRY(lone_species(c, b, j));
    }
    return RC_OK;
}

/* Returns whether a parameter of the first model and its partner are constants that differ. */
static bool find_other_value(const rc_comparison *c, size_t i, double values[2])
{
    const size_t indices[] = {i, c->sides[0].partners[i]};
    if (indices[1] == RC_NONE) return false;
    for (size_t s = 0; s < 2; s++) {
        const rc_compared *side = &c->sides[s];
        if (side->net->parameters.items[indices[s]].value.assignment != NULL) return false;
        values[s] = side->unset[indices[s]] ? (double)NAN : side->values.parameters[indices[s]];
    }
    return !rc_nearly_equal(values[0], values[1], 0);
}

static rc_status compare_constants(rc_comparison *c, bool renamed)
{
    const rc_compared *a = &c->sides[0];
    const rc_compared *b = &c->sides[1];
    const bool as_remarks = renamed && c->differences.count == 0;
    for (size_t i = 0; i < a->net->parameters.count; i++) {
        double values[2];
        if (!find_other_value(c, i, values)) continue;
        const rc_entity *here = &a->net->parameters.items[i].entity;
        if (renamed == rc_equal(here->id, b->net->parameters.items[a->partners[i]].entity.id))
            continue;
        const char *text =
            describe_values(c, "the parameter", rc_entity_label(here), values[0], values[1]);
        if (text == NULL) return RC_ERR_MEMORY;
        RC_TRY(as_remarks ? rc_comparison_remark(c, "%s", text)
                          : rc_comparison_add(c, "parameter", "%s", text));
    }
    return RC_OK;
}

rc_status rc_compare_constants(rc_comparison *c)
{
    return compare_constants(c, false);
}

rc_status rc_compare_renamed_constants(rc_comparison *c)
{
    return compare_constants(c, true);
}

static size_t stem_length(const char *id)
{
    size_t length = strlen(id);
    while (length > 0 && id[length - 1] == '_') length--;
    return length;
}

/* Writers add underscores to a name that is taken. They count only if they tell parameters apart.
 */
static uint64_t hash_of_id(const rc_network *net, size_t parameter)
{
    const char *id = net->parameters.items[parameter].entity.id;
    const size_t stem = stem_length(id);
    for (size_t i = 0; id[stem] != '\0' && i < net->parameters.count; i++) {
        const char *other = net->parameters.items[i].entity.id;
        if (i != parameter && stem_length(other) == stem && strncmp(id, other, stem) == 0)
            return rc_hash(id, strlen(id));
    }
    return rc_hash(id, stem);
}

/* A size that is not given is read as 1, in formulas too. */
static rc_status fill_in_sizes(rc_network *net)
{
    for (size_t i = 0; i < net->compartments.count; i++) {
        rc_compartment *compartment = &net->compartments.items[i];
        if (!rc_variable_is_unset(&compartment->size)) continue;
        compartment->size.initial = rc_expr_number(&net->arena, 1);
        if (compartment->size.initial == NULL) return RC_ERR_MEMORY;
    }
    return RC_OK;
}

/* An unset parameter gets a value from its id in the first model, so that both give it the same. */
static rc_status evaluate(rc_comparison *c, size_t s)
{
    rc_compared *side = &c->sides[s];
    side->unset = RC_NEW(&c->arena, bool, side->net->parameters.count);
    side->errors = RC_NEW(&c->arena, double, side->net->parameters.count);
    if (side->unset == NULL || side->errors == NULL) return RC_ERR_MEMORY;
    for (size_t i = 0; i < side->net->parameters.count; i++) {
        rc_parameter *parameter = &side->net->parameters.items[i];
        side->unset[i] = rc_variable_is_unset(&parameter->value);
        if (!side->unset[i]) continue;
        const uint64_t hash = s == 1 && side->partners[i] != RC_NONE
                                  ? hash_of_id(c->sides[0].net, side->partners[i])
                                  : hash_of_id(side->net, i);
        parameter->value.initial =
            rc_expr_number(&side->net->arena, 0.5 + (double)(hash >> 11) * 0x1p-53);
        if (parameter->value.initial == NULL) return RC_ERR_MEMORY;
    }
    RC_TRY(fill_in_sizes(side->net));
    RC_TRY(rc_lower_parameter_order(side->net, &c->arena, &side->parameter_order));
    return rc_values_initial(side->net, NULL, &side->values);
}

/* Gives one value to the flags that cannot affect an event. A missing trigger is false. */
static rc_status normalise_events(rc_compared *side)
{
    for (size_t i = 0; i < side->net->events.count; i++) {
        rc_event *event = &side->net->events.items[i];
        if (event->trigger == NULL)
            event->trigger = rc_expr_nullary(&side->net->arena, RC_OP_FALSE);
        if (event->trigger == NULL) return RC_ERR_MEMORY;
        if (rc_values_evaluate(&side->values, event->trigger) == 0) event->initially_true = false;
        if (event->delay != NULL || side->original->events.count > 1) continue;
        event->persistent = true;
        event->values_from_trigger_time = true;
    }
    return RC_OK;
}

rc_status rc_compare_parts(rc_comparison *c)
{
    for (size_t s = 0; s < 2; s++) {
        RC_TRY(evaluate(c, s));
        RC_TRY(normalise_events(&c->sides[s]));
    }
    return compare_species(c);
}
