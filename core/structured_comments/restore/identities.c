/* Gives the rows the ids and the display names that their comments record. */
#include <string.h>

#include "core/network/functions.h"
#include "core/structured_comments/restore/restorer.h"

/* `slot` keeps its string if `text` is NULL. */
static rc_status keep(rc_restorer *r, const char *text, const char **slot)
{
    return rc_allocated(text == NULL || (*slot = rc_arena_strdup(&r->net->arena, text)) != NULL);
}

/* --select and --set go on taking a quantity's spelling in the text. */
static rc_status keep_spelling(rc_restorer *r, rc_entity *entity, const char *id, const char *name)
{
    if (rc_equal(entity->name, id) || rc_equal(entity->name, name)) return RC_OK;
    rc_metadata *metadata = rc_edit_metadata(&r->net->arena, &entity->metadata);
    if (metadata != NULL) metadata->name = entity->name;
    return rc_allocated(metadata != NULL);
}

/* A statement with many reactions gives them its key as the label of their rule. */
static rc_status name_reactions(rc_restorer *r, rc_subject *subject, const char *id, bool *done)
{
    rc_network *net = r->net;
    const rc_indices *all = &subject->reactions;
    const char *back = rc_take_value(subject, "back");
    *done = all->count > 1 && back == NULL && !r->rows[RC_TABLE_REACTIONS][all->items[1]].removed &&
            !rc_is_marked_reversible(subject);
    for (size_t i = 0; i < all->count && (i == 0 || *done || back != NULL); i++) {
        rc_reaction *reaction = &net->reactions.items[all->items[i]];
        const char *label = i > 0 && back != NULL ? back : id;
        if (reaction->rule != RC_NONE && subject->comment.code.length > 0)
            RC_TRY(keep(r, label, &net->rules.items[reaction->rule].label));
        if (i == 0 && !*done) continue;
        reaction->entity.id = reaction->entity.name = NULL;
        if (reaction->rule == RC_NONE) RC_TRY(keep(r, label, &reaction->entity.name));
    }
    return RC_OK;
}

/* A name in the spelling of a language tells the structure better than this text can. So does any
 * name of an agent that Chromar's writer made by joining several with "_". */
static bool name_tells_structure(const rc_restorer *r, const rc_species *species, const char *name)
{
    if (name == NULL) return false;
    const char *agent = r->imported && species->agent_count == 1 ? species->agents->name : "";
    return strpbrk(name, "{=:") != NULL ||
           (strchr(agent, '_') != NULL && strstr(name, agent) == NULL);
}

/* Every language makes an agent of a species that has only a name. Beside imported species with
 * sites, though, a lone agent that its comment spells in full may be what they are made of. */
static bool is_only_named(const rc_restorer *r, const rc_subject *subject,
                          const rc_species *species)
{
    return rc_is_plain_species(species) && !(r->imported && r->has_structure &&
                                             rc_equal(species->entity.name, subject->comment.key));
}

static rc_status name_row(rc_restorer *r, rc_subject *subject, rc_map *taken)
{
    rc_entity *entity = rc_entity_of(r, subject->row);
    const char *id = subject->id != NULL ? subject->id : entity->id;
    const char *name = rc_take_value(subject, "name");
    bool done = false;
    if (subject->row.table == RC_TABLE_REACTIONS) RC_TRY(name_reactions(r, subject, id, &done));
    if (done && name != NULL) rc_misfit(r, subject, "name", "the rule has many reactions");
    if (done) return RC_OK;
    if (id != NULL && rc_map_get_string(taken, id) != RC_NONE) {
        rc_diag_warning(r->diags, subject->comment.span,
                        "two things have the id '%s'; give this one another in its comment", id);
        id = NULL;
    }
    /* The text's own spelling stays the name, unless the model came from another tool. */
    bool keeps_name = name == NULL && !r->imported && subject->row.table != RC_TABLE_REACTIONS &&
                      (subject->row.table == RC_TABLE_SPECIES || rc_equal(id, entity->id));
    if (subject->row.table == RC_TABLE_SPECIES) {
        rc_species *species = &r->net->species.items[subject->row.index];
        const bool is_spelt_out = r->imported && !rc_is_identifier(subject->comment.key);
        keeps_name |= name == NULL && (is_spelt_out || !rc_is_plain_species(species));
        if (name_tells_structure(r, species, name) ||
            (!keeps_name && !is_spelt_out && is_only_named(r, subject, species)))
            species->agent_count = 0;
    }
    if (!keeps_name && subject->row.table <= RC_TABLE_COMPARTMENTS)
        RC_TRY(keep_spelling(r, entity, id, name));
    if (!keeps_name) RC_TRY(keep(r, name != NULL ? name : id, &entity->name));
    entity->derived_id = keeps_name && !r->imported && entity->derived_id;
    entity->id = NULL;
    RC_TRY(keep(r, id, &entity->id));
    return rc_allocated(id == NULL || rc_map_put_string(taken, entity->id, 0));
}

/* A local parameter k of the reaction R is called R.k, and the network makes its id from that. */
static rc_status find_owner(rc_restorer *r, rc_subject *subject)
{
    rc_arena *arena = &r->net->arena;
    rc_parameter *parameter = &r->net->parameters.items[subject->row.index];
    const char *local = rc_take_value(subject, "local");
    const char *fact = local != NULL ? local : rc_take_value(subject, "coefficient-of");
    if (fact == NULL) return RC_OK;
    const size_t length = strcspn(fact, ".");
    const char *id = rc_arena_strndup(&r->scratch, fact, length);
    if (id == NULL) return RC_ERR_MEMORY;
    const rc_row owner = rc_row_by_id(r, id);
    if (!rc_row_is_in(owner, RC_TABLE_REACTIONS) ||
        (local != NULL && (local[length] == '\0' || !rc_is_identifier(local + length + 1)))) {
        rc_misfit(r, subject, local != NULL ? "local" : "coefficient-of",
                  "the text no longer has that reaction");
        return RC_OK;
    }
    parameter->owner = owner.index;
    parameter->role = local != NULL ? RC_PARAMETER_LOCAL : RC_PARAMETER_STOICHIOMETRY;
    /* A coefficient with only an attribute would be read as a plain number. */
    if (local == NULL)
        return parameter->value.constant ? rc_keep_initial_assignment(r, subject->row) : RC_OK;
    /* The text wins: a local parameter that was renamed there has that name in its law too. */
    const bool renamed = subject->id != subject->written_id && subject->id != NULL;
    RC_TRY(keep(r, renamed ? subject->id : local + length + 1, &parameter->local_id));
    rc_metadata *metadata = rc_edit_metadata(arena, &parameter->entity.metadata);
    const char *reaction = rc_entity_label(rc_entity_of(r, owner));
    parameter->entity.name = rc_arena_printf(arena, "%s.%s", reaction, parameter->local_id);
    parameter->entity.derived_id = true;
    if (metadata == NULL || parameter->entity.name == NULL) return RC_ERR_MEMORY;
    metadata->name = NULL;
    return keep(r, rc_take_value(subject, "name"), &metadata->name);
}

/* Two local parameters of one law must differ, which an edit may have undone. */
static rc_status separate_locals(rc_restorer *r, rc_map *names)
{
    for (size_t i = 0; i < r->net->parameters.count; i++) {
        rc_parameter *parameter = &r->net->parameters.items[i];
        if (parameter->role != RC_PARAMETER_LOCAL) continue;
        if (rc_map_get_string(names, parameter->entity.name) != RC_NONE)
            parameter->role = RC_PARAMETER_PLAIN;
        RC_TRY(rc_allocated(rc_map_put_string(names, parameter->entity.name, i)));
    }
    return RC_OK;
}

/* Calls are recorded by the ids that the reader gave the functions. */
static rc_status respell_calls(rc_restorer *r, rc_entity *entity, const char *const *old_ids)
{
    const char *calls = entity->metadata == NULL ? NULL : entity->metadata->calls;
    if (calls == NULL) return RC_OK;
    rc_metadata *metadata = rc_edit_metadata(&r->net->arena, &entity->metadata);
    if (metadata == NULL) return RC_ERR_MEMORY;
    metadata->calls = NULL;
    for (size_t i = 0; i < r->net->functions.count; i++) {
        const char *id = r->net->functions.items[i].entity.id;
        if (id != NULL && rc_is_word_of(old_ids[i], calls))
            RC_TRY(rc_note_call(&r->net->arena, &entity->metadata, id));
    }
    return RC_OK;
}

static rc_status name_all(rc_restorer *r, rc_map *taken, const char *const *function_ids)
{
    for (RC_SUBJECTS(subject, r)) {
        if (!subject->closed && subject->comment.kind <= RC_COMMENT_FUNCTION)
            RC_TRY(name_row(r, subject, taken));
    }
    for (rc_row row = {0}; row.table < RC_TABLE_COUNT; row.table++) {
        for (row.index = 0; row.index < rc_table_count(r->net, row.table); row.index++) {
            rc_entity *entity = rc_entity_of(r, row);
            if (rc_state_of(r, row)->subject == NULL && entity->id != NULL &&
                rc_map_get_string(taken, entity->id) != RC_NONE)
                entity->id = NULL;
            RC_TRY(respell_calls(r, entity, function_ids));
        }
    }
    for (RC_SUBJECTS(subject, r)) {
        if (rc_is_open(subject, RC_COMMENT_PARAMETER)) RC_TRY(find_owner(r, subject));
    }
    rc_map_clear(taken);
    return separate_locals(r, taken);
}

static rc_status name_model(rc_restorer *r)
{
    rc_entity *entity = &r->net->entity;
    const char *id = rc_take_value(&r->model, "id"), *name = rc_take_value(&r->model, "name");
    if (id != NULL && (!rc_is_identifier(id) || rc_row_by_id(r, id).index != RC_NONE)) {
        rc_misfit(r, &r->model, id, "that is no id, or something else has it");
        id = NULL;
    }
    if (id == NULL && name == NULL && !entity->derived_id) return RC_OK;
    entity->id = NULL;
    entity->derived_id = false;
    RC_TRY(keep(r, id, &entity->id));
    return keep(r, name != NULL ? name : id, &entity->name);
}

rc_status rc_restore_identities(rc_restorer *r)
{
    const char **function_ids = RC_NEW(&r->scratch, const char *, r->net->functions.count);
    if (function_ids == NULL) return RC_ERR_MEMORY;
    for (size_t i = 0; i < r->net->functions.count; i++)
        function_ids[i] = r->net->functions.items[i].entity.id;
    for (size_t i = 0; i < r->net->species.count; i++)
        r->has_structure |= !rc_is_plain_species(&r->net->species.items[i]);
    rc_map taken = {0};
    const rc_status status = name_all(r, &taken, function_ids);
    rc_map_free(&taken);
    return status == RC_OK ? name_model(r) : status;
}
