/* The names that a written file gives, keeps and leaves out. */
#include "core/network/ids.h"
#include "core/network/traverse.h"
#include "core/writing/writing.h"

const char *rc_claim_name(rc_map *taken, rc_arena *arena, const char *wish, size_t value)
{
    while (wish != NULL && rc_map_get_string(taken, wish) != RC_NONE)
        wish = rc_arena_printf(arena, "%s_", wish);
    return wish != NULL && rc_map_put_string(taken, wish, value) ? wish : NULL;
}

static bool is_another(void *compartment, rc_ref ref)
{
    return ref.kind != RC_REF_COMPARTMENT || ref.index != *(const size_t *)compartment;
}

static rc_status look_for_size(void *compartment, const rc_expr *expr, const rc_entity *owner)
{
    (void)owner;
    if (!rc_expr_each_ref(expr, is_another, compartment)) *(size_t *)compartment = RC_NONE;
    return RC_OK;
}

rc_status rc_find_implied_compartment(const rc_network *net, size_t *out)
{
    *out = RC_NONE;
    for (size_t i = 0; i < net->compartments.count; i++) {
        const rc_compartment *row = &net->compartments.items[i];
        if (rc_equal(row->entity.id, "default") && row->parent == RC_NONE &&
            rc_expr_is_number(row->size.initial, 1))
            *out = i;
    }
    return *out == RC_NONE ? RC_OK : rc_network_each_expr(net, look_for_size, out);
}

bool rc_id_follows_name(const rc_entity *entity)
{
    rc_text id = {0};
    rc_append_safe_id(&id, entity->name);
    const bool follows = rc_starts_with(entity->id, rc_text_string(&id));
    rc_text_free(&id);
    return follows;
}

static bool has_foreign_id(const rc_species *species)
{
    if (species->agent_count == 0 || species->entity.derived_id ||
        rc_id_follows_name(&species->entity))
        return false;
    return species->agent_count > 1 || !rc_equal(species->agents->name, species->entity.id);
}

rc_status rc_observe_foreign_ids(rc_network *net)
{
    for (size_t i = 0; i < net->species.count; i++) {
        const rc_entity *entity = &net->species.items[i].entity;
        if (!has_foreign_id(&net->species.items[i])) continue;

        const rc_expr *amount = rc_expr_ref(&net->arena, RC_REF_AMOUNT, i);
        const size_t index = rc_network_add_parameter(net, entity->id, NULL, entity->span);
        if (amount == NULL || index == RC_NONE) return RC_ERR_MEMORY;
        rc_parameter *observable = &net->parameters.items[index];
        observable->entity.id = entity->id;
        observable->value = (rc_variable){.assignment = amount};
        observable->role = RC_PARAMETER_OBSERVABLE;
    }
    return RC_OK;
}
