/* Renumbers a network's tables, and spells out mass action. */
#include "core/structured_comments/rewrites.h"

#include <assert.h>
#include <string.h>

#include "core/network/kinetics.h"
#include "core/network/traverse.h"

bool rc_is_plain_species(const rc_species *species)
{
    return species->agent_count == 0 ||
           (species->agent_count == 1 && species->agents->site_count == 0 &&
            species->agents->state == NULL);
}

typedef struct {
    rc_ref_kind kind;
    const size_t *numbers; /* The new number of each old row, or RC_NONE. */
} renumbering;

static size_t renumbered(const renumbering *n, rc_ref_kind kind, size_t index)
{
    if (kind == RC_REF_CONCENTRATION) kind = RC_REF_AMOUNT;
    return kind != n->kind || index == RC_NONE ? index : n->numbers[index];
}

static const rc_expr *renumber_ref(void *data, rc_arena *arena, const rc_expr *node)
{
    if (node->op == RC_OP_RATE_OF)
        return rc_expr_unary(arena, RC_OP_RATE_OF, renumber_ref(data, arena, node->operands[0]));
    if (node->op != RC_OP_REF) return node;
    const size_t index = renumbered(data, node->ref.kind, node->ref.index);
    assert(index != RC_NONE);
    return index == node->ref.index ? node : rc_expr_ref(arena, node->ref.kind, index);
}

static bool renumber_side(const renumbering *n, rc_arena *arena, rc_side *side)
{
    rc_term *terms = rc_arena_copy(arena, side->items, side->count, sizeof *terms);
    for (size_t i = 0; terms != NULL && i < side->count; i++)
        terms[i].species = n->numbers[terms[i].species];
    side->items = terms;
    return terms != NULL;
}

static bool renumber_reaction(const renumbering *n, rc_arena *arena, rc_reaction *reaction)
{
    size_t *modifiers =
        rc_arena_copy(arena, reaction->modifiers, reaction->modifier_count, sizeof *modifiers);
    for (size_t i = 0; modifiers != NULL && i < reaction->modifier_count; i++)
        modifiers[i] = n->numbers[modifiers[i]];
    reaction->modifiers = modifiers;
    return modifiers != NULL && renumber_side(n, arena, &reaction->reactants) &&
           renumber_side(n, arena, &reaction->products);
}

static bool renumber_species(const renumbering *n, rc_arena *arena, rc_species *species)
{
    species->conversion_factor = renumbered(n, RC_REF_PARAMETER, species->conversion_factor);
    if (n->kind != RC_REF_COMPARTMENT) return true;
    species->compartment = n->numbers[species->compartment];
    rc_agent *agents = rc_arena_copy(arena, species->agents, species->agent_count, sizeof *agents);
    for (size_t i = 0; agents != NULL && i < species->agent_count; i++)
        agents[i].compartment = renumbered(n, RC_REF_COMPARTMENT, agents[i].compartment);
    species->agents = agents;
    return agents != NULL;
}

static rc_status renumber_all(rc_network *net, renumbering *n)
{
    /* This also gives each event a copy of its assignments, which can then be changed. */
    RC_TRY(rc_network_replace(net, renumber_ref, n));
    for (size_t i = 0; i < net->events.count; i++) {
        for (size_t k = 0; k < net->events.items[i].assignment_count; k++) {
            rc_ref *target = (rc_ref *)&net->events.items[i].assignments[k].target;
            target->index = renumbered(n, target->kind, target->index);
        }
    }
    for (size_t i = 0; n->kind == RC_REF_AMOUNT && i < net->reactions.count; i++)
        RC_TRY(rc_allocated(renumber_reaction(n, &net->arena, &net->reactions.items[i])));
    for (size_t i = 0; i < net->species.count; i++)
        RC_TRY(rc_allocated(renumber_species(n, &net->arena, &net->species.items[i])));
    for (size_t i = 0; i < net->parameters.count; i++) {
        rc_parameter *parameter = &net->parameters.items[i];
        parameter->owner = renumbered(n, RC_REF_FLUX, parameter->owner);
    }
    for (size_t i = 0; i < net->compartments.count; i++) {
        rc_compartment *compartment = &net->compartments.items[i];
        compartment->parent = renumbered(n, RC_REF_COMPARTMENT, compartment->parent);
    }
    net->default_compartment = renumbered(n, RC_REF_COMPARTMENT, net->default_compartment);
    return RC_OK;
}

static bool select_rows(rc_arena *scratch, void *rows, size_t *count, size_t size, rc_indices order)
{
    const char *old = rc_arena_copy(scratch, rows, *count, size);
    if (old == NULL) return false;
    for (size_t i = 0; i < order.count; i++)
        memcpy((char *)rows + i * size, old + order.items[i] * size, size);
    *count = order.count;
    return true;
}

#define SELECT_ROWS(table) \
    select_rows(&scratch, (table).items, &(table).count, sizeof *(table).items, order)

rc_status rc_reorder_table(rc_network *net, rc_ref_kind kind, rc_indices order)
{
    const size_t count = rc_network_count(net, kind);
    size_t in_place = 0;
    while (in_place < order.count && order.items[in_place] == in_place) in_place++;
    if (in_place == count) return RC_OK;

    rc_arena scratch = {0};
    size_t *numbers = RC_NEW(&scratch, size_t, count);
    for (size_t i = 0; numbers != NULL && i < count; i++) numbers[i] = RC_NONE;
    for (size_t i = 0; numbers != NULL && i < order.count; i++) numbers[order.items[i]] = i;
    const bool selected =
        numbers != NULL && (kind == RC_REF_AMOUNT      ? SELECT_ROWS(net->species)
                            : kind == RC_REF_FLUX      ? SELECT_ROWS(net->reactions)
                            : kind == RC_REF_PARAMETER ? SELECT_ROWS(net->parameters)
                                                       : SELECT_ROWS(net->compartments));
    const rc_status status =
        selected ? renumber_all(net, &(renumbering){kind, numbers}) : RC_ERR_MEMORY;
    rc_arena_free(&scratch);
    return status;
}

/* Returns the constant times the sizes that turn the reactants' amounts into concentrations. */
static const rc_expr *constant_in_concentrations(rc_arena *arena, const rc_network *net,
                                                 const rc_expr *constant, rc_side reactants)
{
    rc_exprs factors = {0};
    for (size_t i = 0; i < reactants.count; i++) {
        const rc_species *species = &net->species.items[reactants.items[i].species];
        if (!species->is_concentration) continue;
        const rc_expr *size = rc_expr_ref(arena, RC_REF_COMPARTMENT, species->compartment);
        if (!RC_VEC_PUSH(arena, factors,
                         rc_expr_power(arena, size, reactants.items[i].coefficient)))
            return NULL;
    }
    if (factors.count == 0) return constant;
    if (!RC_VEC_PUSH(arena, factors, constant)) return NULL;
    /* With no reactants, this only cancels the sizes. */
    const rc_expr *product = rc_expr_apply(arena, RC_OP_MULTIPLY, factors.items, factors.count);
    return rc_law_find_constant(arena, net, product, (rc_side){0}, &constant) == RC_OK ? constant
                                                                                       : NULL;
}

const rc_expr *rc_mass_action_law(rc_arena *arena, const rc_network *net, const rc_expr *constant,
                                  rc_side reactants)
{
    constant = constant_in_concentrations(arena, net, constant, reactants);
    if (constant == NULL || reactants.count == 0) return constant;
    rc_exprs factors = {0};
    const bool is_product = constant->op == RC_OP_MULTIPLY;
    bool ok = true;
    for (size_t i = 0; i < (is_product ? constant->count : !rc_expr_is_number(constant, 1)); i++)
        ok = ok && RC_VEC_PUSH(arena, factors, is_product ? constant->operands[i] : constant);
    for (size_t i = 0; i < reactants.count; i++) {
        const rc_term term = reactants.items[i];
        const bool per_size = net->species.items[term.species].is_concentration;
        const rc_expr *level =
            rc_expr_ref(arena, per_size ? RC_REF_CONCENTRATION : RC_REF_AMOUNT, term.species);
        ok = ok && RC_VEC_PUSH(arena, factors, rc_expr_power(arena, level, term.coefficient));
    }
    if (!ok) return NULL;
    return factors.count == 1 ? factors.items[0]
                              : rc_expr_apply(arena, RC_OP_MULTIPLY, factors.items, factors.count);
}

rc_metadata *rc_edit_metadata(rc_arena *arena, const rc_metadata **slot)
{
    rc_metadata *copy = RC_NEW(arena, rc_metadata, 1);
    if (copy == NULL) return NULL;
    if (*slot != NULL) *copy = **slot;
    *slot = copy;
    return copy;
}
