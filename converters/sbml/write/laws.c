/* Kinetic laws. COPASI shows a law as "Mass action" only if it is one parameter times the
 * reactants' concentrations: V*k*(A/V)*(B/V) within a compartment, and k*(A/V)*(B/W) across
 * several. So every other factor of a constant is folded into a derived parameter, which follows
 * the modeller's own by an initial assignment. */
#include <math.h>

#include "converters/sbml/write/writer.h"
#include "core/network/kinetics.h"

enum { MAX_ORDER = 100 };

static size_t compartment_of(const rc_sbml_writer *writer, rc_term term)
{
    return writer->net.species.items[term.species].compartment;
}

static double order_of(const rc_reaction *reaction)
{
    double order = 0;
    for (size_t i = 0; i < reaction->reactants.count; i++) {
        order += reaction->reactants.items[i].coefficient;
    }
    return order;
}

static bool needs_propensity(const rc_sbml_writer *writer, const rc_reaction *reaction)
{
    return writer->exact && reaction->constant != NULL && rc_sbml_side_repeats(reaction->reactants);
}

static bool keeps_law(const rc_sbml_writer *writer, const rc_reaction *reaction)
{
    if (reaction->constant == NULL) return true;
    return reaction->law != NULL && writer->net.metadata.from_sbml &&
           !needs_propensity(writer, reaction);
}

/* The form in which a generated law is written. */
typedef struct {
    bool in_concentrations;
    size_t compartment; /* The compartment whose size multiplies the law, or RC_NONE. */
} law_form;

static law_form form_of(const rc_sbml_writer *writer, const rc_reaction *reaction)
{
    const law_form in_amounts = {false, RC_NONE};
    const size_t count = rc_reaction_term_count(reaction);
    if (count == 0 || needs_propensity(writer, reaction)) return in_amounts;
    law_form form = {true, RC_NONE};
    for (size_t i = 0; i < count; i++) {
        const size_t compartment = compartment_of(writer, *rc_reaction_term(reaction, i));
        const double size = writer->values.sizes[compartment];
        if (!(size > 0) || isinf(size)) return in_amounts;
        if (i == 0 || compartment != form.compartment)
            form.compartment = i == 0 ? compartment : RC_NONE;
    }
    /* V*k*(A/V) is k*A. */
    const bool cancels =
        form.compartment != RC_NONE && order_of(reaction) == 1 &&
        !writer->net.species.items[reaction->reactants.items[0].species].is_concentration;
    return cancels ? in_amounts : form;
}

/* Converts the constant over amounts to the constant of `form`. */
static const rc_expr *scaled_constant(rc_sbml_writer *writer, const rc_reaction *reaction,
                                      law_form form)
{
    if (!form.in_concentrations) return reaction->constant;
    const rc_side reactants = reaction->reactants;
    rc_size_power *powers = RC_NEW(&writer->scratch, rc_size_power, reactants.count + 1);
    if (powers == NULL) return NULL;
    size_t count = 0;
    for (; count < reactants.count; count++) {
        powers[count] = (rc_size_power){compartment_of(writer, reactants.items[count]),
                                        (int)reactants.items[count].coefficient};
    }
    if (form.compartment != RC_NONE) powers[count++] = (rc_size_power){form.compartment, -1};
    return rc_sbml_scale_by_sizes(&writer->scratch, reaction->constant, powers, count,
                                  writer->nominal_sizes);
}

typedef struct {
    const rc_sbml_writer *writer;
    size_t first_parameter;
} constant_scan;

/* Stops at what an initial assignment cannot stand for: a local parameter, or anything that is not
 * declared constant, since an edit of the SBML may make it vary. */
static bool scan_constant(void *data, rc_ref ref)
{
    constant_scan *scan = data;
    if (ref.kind == RC_REF_FLUX || rc_ref_is_species(ref)) return false;
    if (!rc_sbml_is_constant(rc_network_variable(&scan->writer->net, ref))) return false;
    if (ref.kind != RC_REF_PARAMETER) return true;
    if (scan->first_parameter == RC_NONE) scan->first_parameter = ref.index;
    return scan->writer->plans.items[ref.index].placement != RC_PLACED_IN_LAW;
}

static size_t add_derived(rc_sbml_writer *writer, const rc_reaction *reaction, const rc_expr *value,
                          rc_dimension dimension, size_t named_after)
{
    const size_t index =
        named_after == RC_NONE
            ? rc_sbml_plan_parameter(writer, reaction->entity.id, RC_SUFFIX_RATE)
            : rc_sbml_plan_parameter(writer, writer->net.parameters.items[named_after].entity.id,
                                     RC_SUFFIX_SCALED);
    if (index == RC_NONE) return RC_NONE;
    rc_sbml_infer(writer, value, dimension);
    const rc_dimension own = rc_sbml_dimension_of(writer, value);
    if (writer->units == NULL && own.known && !rc_dimension_equal(own, dimension)) {
        /* One constant serves reactions of several orders; a 1 carries the units between them. */
        value = rc_expr_binary(&writer->scratch, RC_OP_MULTIPLY,
                               rc_expr_number(&writer->scratch, 1), value);
    }
    rc_parameter *parameter = &writer->net.parameters.items[index];
    parameter->entity.span = reaction->entity.span;
    parameter->value.initial = value == NULL ? NULL : rc_expr_copy(&writer->arena, value);
    writer->plans.items[index].dimension = dimension;
    writer->plans.items[index].is_derived = true;
    return rc_sbml_writer_allocated(writer, parameter->value.initial != NULL) ? index : RC_NONE;
}

/* Returns the parameter that equals `value`, or RC_NONE when the law must spell it out. Reactions
 * share a formula's parameter, but only those of one rule share a number's. */
static size_t parameter_for(rc_sbml_writer *writer, const rc_reaction *reaction,
                            const rc_expr *value, rc_dimension dimension)
{
    if (rc_expr_is_ref(value, RC_REF_PARAMETER)) {
        rc_sbml_infer(writer, value, dimension);
        const rc_dimension own = writer->plans.items[value->ref.index].dimension;
        if (writer->units != NULL || rc_dimension_equal(own, dimension)) return value->ref.index;
    }
    constant_scan scan = {writer, RC_NONE};
    if ((value->uses & (RC_USES_TIME | RC_USES_RATE_OF)) ||
        !rc_expr_each_ref(value, scan_constant, &scan)) {
        return RC_NONE;
    }
    rc_text *key = &writer->text;
    rc_text_truncate(key, 0);
    rc_text_append_bytes(key, &dimension, sizeof dimension);
    rc_expr_append_key(value, key);
    if (scan.first_parameter == RC_NONE) {
        rc_text_append_bytes(key, &reaction->rule, sizeof reaction->rule);
        if (reaction->rule == RC_NONE) rc_text_append(key, reaction->entity.id);
    }
    if (!rc_sbml_writer_allocated(writer, !key->failed)) return RC_NONE;
    size_t index = rc_map_get(&writer->derived, key->data, key->length);
    if (index != RC_NONE) return index;
    const void *kept = rc_arena_copy(&writer->arena, key->data, key->length, 1);
    const size_t length = key->length;
    index = add_derived(writer, reaction, value, dimension, scan.first_parameter);
    rc_sbml_writer_allocated(writer,
                             kept != NULL && rc_map_put(&writer->derived, kept, length, index));
    return index;
}

static void plan_law(rc_sbml_writer *writer, size_t index)
{
    const rc_reaction *reaction = &writer->net.reactions.items[index];
    if (keeps_law(writer, reaction) || order_of(reaction) > MAX_ORDER) return;
    const law_form form = form_of(writer, reaction);
    const rc_expr *value = scaled_constant(writer, reaction, form);
    if (!rc_sbml_writer_allocated(writer, value != NULL)) return;
    const int order = (int)order_of(reaction);
    const int litres = form.in_concentrations ? order - (form.compartment != RC_NONE) : 0;
    const size_t parameter = parameter_for(writer, reaction, value,
                                           RC_DIMENSION((int16_t)(1 - order), (int16_t)litres, -1));
    if (parameter == RC_NONE) return;
    writer->plans.items[parameter].is_rate_constant = true;
    writer->rate_constants[index] = parameter;
    writer->generates_laws = true;
}

static bool clear_mentioned_size(void *data, rc_ref ref)
{
    bool *nominal_sizes = data;
    if (ref.kind == RC_REF_COMPARTMENT) nominal_sizes[ref.index] = false;
    return true;
}

/* A size of 1 that no constant mentions needs no derived parameters: the modeller's own serve. */
static void find_nominal_sizes(rc_sbml_writer *writer)
{
    const rc_network *net = &writer->net;
    for (size_t i = 0; i < net->compartments.count; i++) {
        const rc_variable *size = &net->compartments.items[i].size;
        writer->nominal_sizes[i] = rc_sbml_is_constant(size) && size->initial != NULL &&
                                   rc_expr_is_number(size->initial, 1);
    }
    for (size_t i = 0; i < net->reactions.count; i++) {
        const rc_expr *constant = net->reactions.items[i].constant;
        if (constant == NULL || !(constant->uses & RC_USES_COMPARTMENT)) continue;
        rc_expr_each_ref(constant, clear_mentioned_size, writer->nominal_sizes);
    }
}

static void warn_about_copasi_correction(rc_sbml_writer *writer)
{
    if (writer->exact || writer->net.metadata.from_sbml) return;
    for (size_t i = 0; i < writer->net.reactions.count; i++) {
        const rc_reaction *reaction = &writer->net.reactions.items[i];
        if (reaction->constant != NULL || reaction->law == NULL) continue;
        if (!rc_sbml_side_repeats(reaction->reactants)) continue;
        rc_diag_warning(writer->diags, reaction->entity.span,
                        "'%s' has a repeated reactant and a general law, which COPASI alters in "
                        "stochastic runs; for those, use --kinetics stochastic",
                        reaction->entity.name);
        return;
    }
}

static void remark_on_unguarded_law(rc_sbml_writer *writer)
{
    if (writer->stochastic || writer->net.metadata.from_sbml) return;
    for (size_t i = 0; i < writer->net.reactions.count; i++) {
        const rc_reaction *reaction = &writer->net.reactions.items[i];
        if (reaction->constant != NULL || reaction->law == NULL || reaction->reversible) continue;
        const rc_expr *guarded = rc_sbml_guarded_law(writer, reaction);
        rc_arena_reset(&writer->scratch);
        if (!rc_sbml_writer_allocated(writer, guarded != NULL)) return;
        if (guarded == reaction->law) continue;
        rc_diag_remark(writer->diags, reaction->entity.span,
                       "the law of '%s' may not be 0 when a reactant runs out, and COPASI's "
                       "stochastic runs would then "
                       "make amounts negative; for those, use --kinetics stochastic",
                       reaction->entity.name);
        return;
    }
}

void rc_sbml_plan_laws(rc_sbml_writer *writer)
{
    find_nominal_sizes(writer);
    warn_about_copasi_correction(writer);
    remark_on_unguarded_law(writer);
    for (size_t i = 0; i < writer->net.reactions.count && writer->status == RC_OK; i++) {
        writer->rate_constants[i] = RC_NONE;
        plan_law(writer, i);
        rc_arena_reset(&writer->scratch);
    }
}

static const rc_expr *generated_law(rc_sbml_writer *writer, const rc_reaction *reaction,
                                    size_t parameter)
{
    rc_arena *arena = &writer->scratch;
    rc_reaction with_parameter = *reaction;
    with_parameter.law = NULL;
    if (parameter != RC_NONE)
        with_parameter.constant = rc_expr_ref(arena, RC_REF_PARAMETER, parameter);
    if (with_parameter.constant == NULL) return NULL;
    if (needs_propensity(writer, reaction)) return rc_reaction_propensity(arena, &with_parameter);
    const law_form form = form_of(writer, reaction);
    if (parameter == RC_NONE || !form.in_concentrations)
        return rc_reaction_flux(arena, &with_parameter);

    const rc_side reactants = reaction->reactants;
    const rc_expr **factors = RC_NEW(arena, const rc_expr *, reactants.count + 2);
    if (factors == NULL) return NULL;
    size_t count = 0;
    if (form.compartment != RC_NONE) {
        factors[count++] = rc_expr_ref(arena, RC_REF_COMPARTMENT, form.compartment);
    }
    factors[count++] = with_parameter.constant;
    for (size_t i = 0; i < reactants.count; i++) {
        const rc_term term = reactants.items[i];
        factors[count++] = rc_expr_power(
            arena, rc_expr_ref(arena, RC_REF_CONCENTRATION, term.species), term.coefficient);
    }
    return rc_expr_product(arena, factors, count);
}

rc_formula rc_sbml_law_formula(rc_sbml_writer *writer, size_t index)
{
    const rc_reaction *reaction = &writer->net.reactions.items[index];
    if (rc_reaction_rate(reaction) == NULL) return (rc_formula){0};
    const rc_expr *law = reaction->law;
    if (!keeps_law(writer, reaction)) {
        law = generated_law(writer, reaction, writer->rate_constants[index]);
    } else if (writer->stochastic && reaction->constant == NULL) {
        law = rc_sbml_guarded_law(writer, reaction);
    }
    law = rc_sbml_protect_powers(&writer->scratch, reaction, law);
    rc_sbml_writer_allocated(writer, law != NULL);
    return rc_sbml_fit(
        writer, (rc_formula){law, RC_DIMENSION(1, 0, -1), false, index, &reaction->entity, false});
}

bool rc_sbml_law_looks_like_mass_action(rc_sbml_writer *writer, const rc_reaction *reaction)
{
    if (writer->exact || reaction->constant != NULL || reaction->law == NULL ||
        reaction->reversible || !rc_sbml_side_repeats(reaction->reactants) ||
        !rc_side_is_whole(reaction->reactants)) {
        return false;
    }
    const rc_expr *constant = NULL;
    rc_sbml_writer_check(writer, rc_law_find_constant(&writer->scratch, &writer->net, reaction->law,
                                                      reaction->reactants, &constant));
    return constant != NULL;
}
