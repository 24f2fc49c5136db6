/* Rewrites the source of a text form into what it will be after a trip through SBML. */
#include "core/network/kinetics.h"
#include "core/network/traverse.h"
#include "core/structured_comments/form/builder.h"
#include "core/structured_comments/rewrites.h"

typedef struct {
    rc_network *net;
    rc_diags *diags;
    rc_status status;
    bool found;
} rate_expansion;

static const rc_expr *expand_rate(void *data, rc_arena *arena, const rc_expr *node)
{
    rate_expansion *e = data;
    if (node->op != RC_OP_RATE_OF) return node;
    const rc_expr *expanded = NULL;
    e->found = true;
    e->status = rc_network_expand_rates(arena, e->net, node, e->diags, &expanded);
    return e->status == RC_OK ? expanded : NULL;
}

static rc_status expand_rates(rc_network *net, rc_diags *diags)
{
    rate_expansion e = {net, diags, RC_OK, false};
    const rc_status status = rc_network_replace(net, expand_rate, &e);
    if (e.found) rc_diag_remark(diags, net->entity.span, "each rateOf is written as its formula");
    return e.status != RC_OK ? e.status : status;
}

/* Moves the metadata of a term from its reaction to `to`. */
static rc_status move_part(rc_arena *arena, rc_entity *reaction, const char *kind,
                           const char *species, rc_entity *to)
{
    rc_metadata *owner = rc_edit_metadata(arena, &reaction->metadata);
    rc_metadata *own = rc_edit_metadata(arena, &to->metadata);
    if (owner == NULL || own == NULL) return RC_ERR_MEMORY;
    for (const rc_metadata **link = &owner->parts; *link != NULL;) {
        rc_metadata *part = rc_edit_metadata(arena, link);
        if (part == NULL) return RC_ERR_MEMORY;
        if (rc_equal(part->part, kind) && rc_equal(part->subject, species)) {
            *own = (rc_metadata){.metaid = part->metaid,
                                 .notes = part->notes,
                                 .annotation = part->annotation,
                                 .sbo_term = part->sbo_term};
            *link = part->next_part;
        } else {
            link = &part->next_part;
        }
    }
    own->calls = owner->calls;
    return RC_OK;
}

/* Level 3 has a coefficient that varies only as a named value. The terms are already copies. */
static rc_status name_coefficient(rc_network *net, size_t index, size_t position)
{
    rc_reaction *reaction = &net->reactions.items[index];
    rc_term *term = (rc_term *)rc_reaction_term(reaction, position);
    if (term->variable == NULL ||
        (rc_expr_is_ref(term->variable, RC_REF_PARAMETER) &&
         net->parameters.items[term->variable->ref.index].role == RC_PARAMETER_STOICHIOMETRY))
        return RC_OK;
    const char *species = net->species.items[term->species].entity.id;
    const char *name =
        rc_arena_printf(&net->arena, "%s_%s_coefficient", reaction->entity.id, species);
    const size_t row =
        name == NULL ? RC_NONE : rc_network_add_parameter(net, name, NULL, reaction->entity.span);
    if (row == RC_NONE) return RC_ERR_MEMORY;
    rc_parameter *parameter = &net->parameters.items[row];
    parameter->value = (rc_variable){.assignment = term->variable};
    parameter->role = RC_PARAMETER_STOICHIOMETRY;
    parameter->owner = index;
    term->variable = rc_expr_ref(&net->arena, RC_REF_PARAMETER, row);
    RC_TRY(rc_allocated(term->variable != NULL));
    return move_part(&net->arena, &reaction->entity,
                     position < reaction->reactants.count ? "reactant" : "product", species,
                     &parameter->entity);
}

/* Our annotation may give only a constant, but an imported model comes back with whole laws. */
static rc_status spell_out_laws(rc_network *net)
{
    for (size_t i = 0; i < net->reactions.count; i++) {
        rc_reaction *reaction = &net->reactions.items[i];
        if (reaction->law != NULL || reaction->constant == NULL) continue;
        reaction->law =
            rc_mass_action_law(&net->arena, net, reaction->constant, reaction->reactants);
        RC_TRY(rc_allocated(reaction->law != NULL));
    }
    return RC_OK;
}

rc_status rc_prepare_source(rc_network *net, rc_diags *diags)
{
    RC_TRY(expand_rates(net, diags));
    if (rc_is_imported(net)) RC_TRY(spell_out_laws(net));
    const size_t before = net->parameters.count;
    for (size_t i = 0; i < net->reactions.count; i++) {
        for (size_t k = 0; k < rc_reaction_term_count(&net->reactions.items[i]); k++)
            RC_TRY(name_coefficient(net, i, k));
    }
    return net->parameters.count > before ? rc_network_finish(net, diags) : RC_OK;
}
