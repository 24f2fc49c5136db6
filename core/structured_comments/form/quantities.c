/* Gives each species, parameter and size its row in the text form, and translates formulas.
 *
 * What a rate rule moves becomes a species, and what a formula gives becomes a definition. */
#include <math.h>
#include <string.h>

#include "core/base/number.h"
#include "core/network/kinetics.h"
#include "core/network/traverse.h"
#include "core/structured_comments/form/builder.h"

static rc_text_image *image_of(const rc_form_builder *b, rc_ref ref)
{
    return &b->images[ref.kind][ref.index];
}

static bool is_fixed(void *data, rc_ref ref)
{
    return !image_of(data, ref)->varies;
}

static rc_status mark_varying(void *data, rc_ref ref, const rc_expr *definition)
{
    rc_form_builder *b = data;
    rc_text_image *image = image_of(b, ref);
    image->varies = rc_ref_is_species(ref) || ref.kind == RC_REF_FLUX || image->is_target ||
                    rc_network_variable(b->source, ref)->rate != NULL ||
                    (ref.kind == RC_REF_PARAMETER &&
                     b->source->parameters.items[ref.index].role == RC_PARAMETER_OBSERVABLE) ||
                    (definition != NULL && ((definition->uses & RC_USES_TIME) != 0 ||
                                            !rc_expr_each_ref(definition, is_fixed, b)));
    return RC_OK;
}

static rc_status start_images(rc_form_builder *b)
{
    const rc_network *source = b->source;
    for (rc_ref_kind kind = 0; (int)kind < RC_NETWORK_REF_KINDS; kind++) {
        const size_t count = rc_network_count(source, kind);
        b->images[kind] = kind == RC_REF_CONCENTRATION
                              ? b->images[RC_REF_AMOUNT]
                              : RC_NEW(&b->initial.arena, rc_text_image, count);
        if (b->images[kind] == NULL) return RC_ERR_MEMORY;
        for (size_t i = 0; i < count; i++) b->images[kind][i].row.index = RC_NONE;
    }
    for (size_t i = 0; i < source->events.count; i++) {
        for (size_t k = 0; k < source->events.items[i].assignment_count; k++)
            image_of(b, source->events.items[i].assignments[k].target)->is_target = true;
    }
    b->places = RC_NEW(&b->initial.arena, size_t, source->compartments.count);
    if (b->places == NULL) return RC_ERR_MEMORY;
    return rc_network_each_quantity(source, false, mark_varying, b, b->diags);
}

static rc_ref add_state(rc_form_builder *b, rc_entity entity, size_t place)
{
    const size_t index = rc_network_add_species(b->net, NULL, place, entity.span);
    b->failed |= index == RC_NONE;
    if (index != RC_NONE) b->net->species.items[index].entity = entity;
    return (rc_ref){RC_REF_AMOUNT, index};
}

/* A parameter or a size with a rate rule is a species in the default compartment. */
static rc_ref add_variable(rc_form_builder *b, rc_entity entity, const rc_variable *variable,
                           rc_parameter_role role)
{
    if (variable->rate == NULL) return rc_add_definition(b, entity, role);
    return add_state(b, entity, rc_network_default_compartment(b->net));
}

static void describe_variable(rc_form_builder *b, rc_ref ref, bool has_rule)
{
    const rc_variable *variable = rc_network_variable(b->source, ref);
    if (has_rule) rc_add_fact(b, "rule", NULL);
    if (!variable->constant && variable->assignment == NULL && variable->rate == NULL &&
        !image_of(b, ref)->is_target)
        rc_add_fact(b, "variable", NULL);
    const bool has_stand_in = b->form->target.sets_parameters && ref.kind == RC_REF_PARAMETER;
    if (rc_variable_is_unset(variable)) rc_add_fact(b, "unset", has_stand_in ? "0" : NULL);
}

static bool needs_stand_in(const rc_form_builder *b, size_t compartment)
{
    const rc_variable *size = &b->source->compartments.items[compartment].size;
    return size->rate != NULL ||
           (size->assignment != NULL && b->images[RC_REF_COMPARTMENT][compartment].varies);
}

static void add_place(rc_form_builder *b, size_t index)
{
    const rc_compartment *old = &b->source->compartments.items[index];
    const size_t place = b->places[index] = rc_network_add_compartment(b->net, NULL, RC_NOWHERE);
    b->failed |= place == RC_NONE;
    if (b->failed) return;
    rc_compartment *row = &b->net->compartments.items[place];
    row->dimensions = old->dimensions;
    if (index == b->source->default_compartment || rc_equal(old->entity.id, "default"))
        b->net->default_compartment = place;
    if (!needs_stand_in(b, index)) {
        row->entity = b->form->target.abbreviates ? rc_abbreviated_entity(b, old->entity)
                                                  : rc_row_entity(b, old->entity);
        b->images[RC_REF_COMPARTMENT][index].row = (rc_ref){RC_REF_COMPARTMENT, place};
        return;
    }
    const double size = b->initial.sizes[index];
    row->entity = rc_helper_entity(b, &old->entity, "compartment");
    row->size.initial = rc_expr_number(b->arena, isfinite(size) && size > 0 ? size : 1);
    b->failed |= row->size.initial == NULL;
}

static void describe_size(rc_form_builder *b, size_t index)
{
    const rc_compartment *old = &b->source->compartments.items[index];
    const rc_ref ref = {RC_REF_COMPARTMENT, index};
    const bool stand_in = needs_stand_in(b, index);
    const rc_entity entity = stand_in ? rc_row_entity(b, old->entity)
                                      : b->net->compartments.items[b->places[index]].entity;
    if (stand_in)
        image_of(b, ref)->row = add_variable(b, entity, &old->size, RC_PARAMETER_OBSERVABLE);
    rc_add_description(b, &entity, RC_COMMENT_COMPARTMENT, &old->entity);
    if (b->failed) return;
    rc_description_of(b->form, &entity)->required = b->form->imported;
    rc_compartment *place = &b->net->compartments.items[b->places[index]];
    if (stand_in) rc_add_fact(b, "place", place->entity.id);
    describe_variable(b, ref, old->size.assignment != NULL);
    if (old->dimensions != 3) {
        const char *dimensions =
            isnan(old->dimensions)
                ? "unstated"
                : rc_arena_strdup(b->arena, rc_number_format(old->dimensions).text);
        b->failed |= dimensions == NULL;
        rc_add_fact(b, "dimensions", dimensions);
    }
    if (old->parent == RC_NONE) return;
    if (b->form->target.nests && !stand_in && !needs_stand_in(b, old->parent)) {
        place->parent = b->places[old->parent];
    } else {
        rc_add_fact(b, "inside", b->source->compartments.items[old->parent].entity.id);
    }
}

static void place_species(rc_form_builder *b, size_t index)
{
    const rc_species *old = &b->source->species.items[index];
    const rc_compartment *compartment = &b->source->compartments.items[old->compartment];
    rc_text_image *image = &b->images[RC_REF_AMOUNT][index];
    const bool assigned = old->value.assignment != NULL;
    image->is_concentration =
        old->is_concentration &&
        (assigned ||
         (old->value.rate != NULL && b->images[RC_REF_COMPARTMENT][old->compartment].varies));
    const rc_entity entity = rc_row_entity(b, old->entity);
    image->row = assigned ? rc_add_definition(b, entity, RC_PARAMETER_OBSERVABLE)
                          : add_state(b, entity, b->places[old->compartment]);
    rc_add_description(b, &entity, RC_COMMENT_SPECIES, &old->entity);
    if (b->failed) return;
    rc_description_of(b->form, &entity)->required = b->form->imported;
    if (assigned) rc_add_fact(b, "in", compartment->entity.id);
    if (old->is_concentration)
        rc_add_fact(b,
                    image->is_concentration && !assigned ? "holds-concentration" : "concentration",
                    NULL);
    if (old->boundary) rc_add_fact(b, "boundary", NULL);
    if (old->value.constant) rc_add_fact(b, "constant", NULL);
    if (b->form->imported && rc_variable_is_unset(&old->value)) rc_add_fact(b, "unset", NULL);
    if (old->conversion_factor != RC_NONE)
        rc_add_fact(b, "factor", b->source->parameters.items[old->conversion_factor].entity.id);
    if (assigned) return;
    rc_agent *agents = rc_arena_copy(b->arena, old->agents, old->agent_count, sizeof *agents);
    b->failed |= agents == NULL;
    for (size_t i = 0; agents != NULL && i < old->agent_count; i++) {
        b->failed |= !rc_map_put_string(&b->agents, agents[i].name, 0);
        if (agents[i].compartment != RC_NONE)
            agents[i].compartment = b->places[agents[i].compartment];
    }
    b->net->species.items[image->row.index].agents = agents;
    b->net->species.items[image->row.index].agent_count = old->agent_count;
}

static bool is_owned(const rc_parameter *parameter)
{
    return parameter->role == RC_PARAMETER_LOCAL || parameter->role == RC_PARAMETER_STOICHIOMETRY;
}

static void place_parameter(rc_form_builder *b, size_t index)
{
    const rc_parameter *old = &b->source->parameters.items[index];
    const rc_ref ref = {RC_REF_PARAMETER, index};
    const rc_expr *formula = old->value.assignment;
    const rc_parameter_role role = is_owned(old) ? RC_PARAMETER_PLAIN : old->role;
    rc_entity entity = old->entity;
    if (old->role == RC_PARAMETER_LOCAL) {
        const bool named = entity.metadata != NULL && entity.metadata->name != NULL;
        entity.name = named ? entity.metadata->name : entity.id;
    }
    /* A sum that a reader made gives way to the agent that it is named after. */
    const bool yields =
        role == RC_PARAMETER_AUXILIARY && rc_map_get_string(&b->agents, entity.id) != RC_NONE;
    const rc_entity row = yields ? rc_helper_entity(b, &entity, "total") : rc_row_entity(b, entity);
    image_of(b, ref)->row = add_variable(b, row, &old->value, role);
    rc_add_description(b, &row, RC_COMMENT_PARAMETER, &entity);
    const char *owner = is_owned(old) && old->owner < b->source->reactions.count
                            ? b->source->reactions.items[old->owner].entity.id
                            : NULL;
    if (b->failed) return;
    rc_description_of(b->form, &row)->required = old->value.rate != NULL;
    if (owner != NULL && old->role == RC_PARAMETER_LOCAL) {
        const char *local = rc_arena_printf(b->arena, "%s.%s", owner, old->local_id);
        b->failed |= local == NULL;
        rc_add_fact(b, "local", local);
    } else if (owner != NULL) {
        rc_add_fact(b, "coefficient-of", owner);
    }
    describe_variable(b, ref, formula != NULL && role == RC_PARAMETER_PLAIN);
    if (role == RC_PARAMETER_AUXILIARY) rc_add_fact(b, "auxiliary", NULL);
    if (role == RC_PARAMETER_OBSERVABLE && formula != NULL &&
        (formula->uses & RC_USES_SPECIES) == 0)
        rc_add_fact(b, "observable", NULL);
}

/* Rows that SBML declares in another place than the text are sorted, so that their order outlasts
 * a trip. */
typedef struct {
    size_t group, index;
    const char *id;
} sorted_row;

static int compare_rows(const void *a, const void *b)
{
    const sorted_row *x = a, *y = b;
    if (x->group != y->group) return rc_compare_sizes(&x->group, &y->group);
    const int order = strcmp(x->id, y->id);
    return order != 0 ? order : rc_compare_sizes(&x->index, &y->index);
}

rc_status rc_place_quantities(rc_form_builder *b)
{
    const rc_network *source = b->source;
    RC_TRY(start_images(b));
    sorted_row *sizes = RC_NEW(&b->initial.arena, sorted_row, source->compartments.count);
    sorted_row *parameters = RC_NEW(&b->initial.arena, sorted_row, source->parameters.count);
    if (sizes == NULL || parameters == NULL) return RC_ERR_MEMORY;
    for (size_t i = 0; i < source->compartments.count; i++)
        sizes[i] =
            (sorted_row){0, i, needs_stand_in(b, i) ? source->compartments.items[i].entity.id : ""};
    for (size_t i = 0; i < source->parameters.count; i++) {
        const rc_parameter *row = &source->parameters.items[i];
        parameters[i] = (sorted_row){is_owned(row) ? row->owner + 1 : 0, i,
                                     row->role == RC_PARAMETER_STOICHIOMETRY ? row->entity.id : ""};
    }
    rc_sort(sizes, source->compartments.count, sizeof *sizes, compare_rows);
    rc_sort(parameters, source->parameters.count, sizeof *parameters, compare_rows);
    for (size_t i = 0; !b->failed && i < source->compartments.count; i++)
        add_place(b, sizes[i].index);
    for (size_t i = 0; !b->failed && i < source->species.count; i++) place_species(b, i);
    for (size_t i = 0; !b->failed && i < source->parameters.count; i++)
        place_parameter(b, parameters[i].index);
    for (size_t i = 0; !b->failed && i < source->compartments.count; i++)
        describe_size(b, sizes[i].index);
    return rc_allocated(!b->failed);
}

static const rc_expr *row_of(rc_form_builder *b, rc_ref ref)
{
    const rc_ref row = image_of(b, ref)->row;
    return rc_expr_ref(b->arena, row.kind, row.index);
}

static rc_ref size_of(const rc_form_builder *b, rc_ref species)
{
    return (rc_ref){RC_REF_COMPARTMENT, b->source->species.items[species.index].compartment};
}

static const rc_expr *convert(rc_arena *arena, const rc_expr *value, const rc_expr *size,
                              bool to_concentration)
{
    if (rc_expr_is_number(value, 0)) return value;
    return rc_expr_binary(arena, to_concentration ? RC_OP_DIVIDE : RC_OP_MULTIPLY, value, size);
}

static const rc_expr *shorthand_of(rc_form_builder *b, rc_ref species, const rc_expr *quotient)
{
    rc_text_image *image = image_of(b, species);
    if (image->shorthand != NULL) return image->shorthand;
    const rc_entity *origin = rc_network_entity(b->source, species);
    const rc_entity entity = rc_helper_entity(b, origin, "concentration");
    const rc_ref row = rc_add_definition(b, entity, RC_PARAMETER_AUXILIARY);
    rc_add_description(b, &entity, RC_COMMENT_SHORTHAND, origin);
    if (b->failed || quotient == NULL) return NULL;
    b->net->parameters.items[row.index].value = (rc_variable){.assignment = quotient};
    return image->shorthand = rc_expr_ref(b->arena, row.kind, row.index);
}

static const rc_expr *leaf_at_any_time(void *data, rc_arena *arena, const rc_expr *node)
{
    rc_form_builder *b = data;
    if (node->op != RC_OP_REF) return node;
    const rc_ref ref = node->ref;
    const rc_text_image *image = image_of(b, ref);
    const bool wants_concentration = ref.kind == RC_REF_CONCENTRATION;
    if (wants_concentration == image->is_concentration) return row_of(b, ref);
    if (wants_concentration && image->row.kind == RC_REF_AMOUNT &&
        b->form->target.concentrations == RC_CONCENTRATIONS_AS_REFS &&
        !needs_stand_in(b, size_of(b, ref).index))
        return rc_expr_ref(arena, RC_REF_CONCENTRATION, image->row.index);
    const rc_expr *value =
        convert(arena, row_of(b, ref), row_of(b, size_of(b, ref)), wants_concentration);
    return wants_concentration && b->form->target.concentrations == RC_CONCENTRATIONS_AS_SHORTHANDS
               ? shorthand_of(b, ref, value)
               : value;
}

const rc_expr *rc_translate(rc_form_builder *b, const rc_expr *expr)
{
    const rc_expr *translated = rc_expr_replace(b->arena, expr, leaf_at_any_time, b);
    b->failed |= expr != NULL && translated == NULL;
    return translated;
}

const rc_expr *rc_in_unit_of_row(rc_form_builder *b, rc_ref target, const rc_expr *value)
{
    const bool holds_concentration = image_of(b, target)->is_concentration;
    if (holds_concentration == (target.kind == RC_REF_CONCENTRATION)) return value;
    value = convert(b->arena, value, row_of(b, size_of(b, target)), holds_concentration);
    b->failed |= value == NULL;
    return value;
}

/* Returns the reference by which SBML's formulas mean a quantity. */
static rc_ref natural(const rc_form_builder *b, rc_ref ref)
{
    if (!rc_ref_is_species(ref)) return ref;
    const bool per_size = b->source->species.items[ref.index].is_concentration;
    return (rc_ref){per_size ? RC_REF_CONCENTRATION : RC_REF_AMOUNT, ref.index};
}

/* The definition gets its value later, so that a long chain needs no deep recursion. */
static const rc_expr *start_of(rc_form_builder *b, rc_ref ref)
{
    rc_text_image *image = image_of(b, ref);
    if (!image->varies) return row_of(b, ref);
    if (image->start == NULL) {
        const rc_entity *origin = rc_network_entity(b->source, ref);
        const rc_entity entity = rc_helper_entity(b, origin, "initial");
        const rc_ref row = rc_add_definition(b, entity, RC_PARAMETER_AUXILIARY);
        rc_add_description(b, &entity, RC_COMMENT_INITIAL, origin);
        rc_add_fact(b, "of", origin->id);
        if (b->failed || !RC_VEC_PUSH(&b->initial.arena, b->starts, natural(b, ref))) return NULL;
        image->start = rc_expr_ref(b->arena, row.kind, row.index);
    }
    if (natural(b, ref).kind == ref.kind) return image->start;
    return convert(b->arena, image->start, start_of(b, size_of(b, ref)),
                   ref.kind == RC_REF_CONCENTRATION);
}

static const rc_expr *leaf_at_start(void *data, rc_arena *arena, const rc_expr *node)
{
    return node->op == RC_OP_TIME ? rc_expr_number(arena, 0) : start_of(data, node->ref);
}

/* Returns the source's formula for `ref` at time 0, or NULL if it is unset. */
static const rc_expr *initial_value(rc_form_builder *b, rc_ref ref)
{
    const rc_variable *variable = rc_network_variable(b->source, ref);
    const rc_expr *formula =
        variable == NULL ? rc_reaction_flux(b->arena, &b->source->reactions.items[ref.index])
        : variable->assignment != NULL ? variable->assignment
                                       : variable->initial;
    b->failed |= variable == NULL && formula == NULL;
    if (formula == NULL) return NULL;
    if (formula->op == RC_OP_ADD && formula->count == 1) formula = formula->operands[0];
    const rc_expr *value = rc_expr_replace(b->arena, formula, leaf_at_start, b);
    if (rc_ref_is_species(ref)) {
        const rc_species *species = &b->source->species.items[ref.index];
        const bool given_per_size = variable->assignment != NULL
                                        ? species->is_concentration
                                        : species->initial_is_concentration;
        if (given_per_size != (ref.kind == RC_REF_CONCENTRATION) && !rc_expr_is_number(value, 0))
            value = convert(b->arena, value, start_of(b, size_of(b, ref)), !given_per_size);
    }
    b->failed |= value == NULL;
    return value;
}

/* Returns the reference to what a quantity's row holds. */
static rc_ref held(const rc_form_builder *b, rc_ref ref)
{
    if (rc_ref_is_species(ref))
        ref.kind = image_of(b, ref)->is_concentration ? RC_REF_CONCENTRATION : RC_REF_AMOUNT;
    return ref;
}

/* Whoever changes the 0 of `0 * cell` gives a concentration, as the species' comment promises. */
static bool needs_size_beside_zero(const rc_form_builder *b, rc_ref ref, const rc_expr *initial)
{
    if (!b->form->imported || !rc_ref_is_species(ref) || !rc_expr_is_number(initial, 0))
        return false;
    const rc_ref size = size_of(b, ref);
    return b->source->species.items[ref.index].is_concentration &&
           !image_of(b, ref)->is_concentration && !image_of(b, size)->varies &&
           isfinite(b->initial.sizes[size.index]);
}

static void define(rc_form_builder *b, rc_ref ref)
{
    const rc_text_image *image = image_of(b, ref);
    const rc_expr *assignment = rc_network_variable(b->source, ref)->assignment;
    rc_variable value = {.constant = image->row.kind != RC_REF_AMOUNT && !image->is_target};
    if (assignment == NULL || image->row.kind == RC_REF_COMPARTMENT) {
        value.initial = initial_value(b, held(b, ref));
    } else {
        value = (rc_variable){.assignment = rc_translate(b, assignment)};
    }
    if (needs_size_beside_zero(b, ref, value.initial)) {
        value.initial =
            rc_expr_binary(b->arena, RC_OP_MULTIPLY, value.initial, row_of(b, size_of(b, ref)));
        b->failed |= value.initial == NULL;
    }
    *rc_network_edit_variable(b->net, image->row) = value;
}

/* A quantity whose initial value others use starts at the definition that they use. */
static void define_start(rc_form_builder *b, rc_ref ref)
{
    const rc_text_image *image = image_of(b, ref);
    const rc_expr *value = initial_value(b, ref);
    if (b->failed) return;
    b->net->parameters.items[image->start->ref.index].value.initial = value;
    if (ref.kind == RC_REF_FLUX || rc_network_variable(b->source, ref)->assignment != NULL) return;
    const rc_expr *start = start_of(b, held(b, ref));
    b->failed |= start == NULL;
    rc_network_edit_variable(b->net, image->row)->initial = start;
}

rc_status rc_define_quantities(rc_form_builder *b)
{
    for (RC_VARIABLES(ref, b->source)) {
        if (!b->failed) define(b, ref);
    }
    for (size_t i = 0; !b->failed && i < b->starts.count; i++) define_start(b, b->starts.items[i]);
    return rc_allocated(!b->failed);
}
