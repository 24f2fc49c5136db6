/* Runs the passes that make a text form, and puts its definitions in order. */
#include "core/structured_comments/form/builder.h"

#include <string.h>

#include "core/network/traverse.h"
#include "core/structured_comments/rewrites.h"

/* A longer id would not leave room on a line for its statement. */
enum { LONGEST_ID = 64, KEPT_START = 32, KEPT_END = 24 };
enum { LONGEST_UNABBREVIATED = 8 };

static const char *claim_id(rc_form_builder *b, const char *id)
{
    if (id != NULL && strlen(id) > LONGEST_ID)
        id = rc_arena_printf(b->arena, "%.*s__%s", KEPT_START, id, id + strlen(id) - KEPT_END);
    const char *stem = id;
    for (size_t number = 2; id != NULL && rc_map_get_string(&b->ids, id) != RC_NONE; number++)
        id = rc_arena_printf(b->arena, "%s_%zu", stem, number);
    b->failed |= id == NULL || !rc_map_put_string(&b->ids, id, 0);
    return id != NULL ? id : "";
}

rc_entity rc_row_entity(rc_form_builder *b, rc_entity entity)
{
    if (strlen(entity.id) > LONGEST_ID) entity.id = claim_id(b, entity.id);
    return entity;
}

rc_entity rc_abbreviated_entity(rc_form_builder *b, rc_entity entity)
{
    char initials[LONGEST_UNABBREVIATED + 1] = {0};
    const char *id = entity.id;
    if (strlen(id) <= LONGEST_UNABBREVIATED) return entity;
    for (size_t i = 0, count = 0; id[i] != '\0' && count < LONGEST_UNABBREVIATED; i++) {
        if (i == 0 || id[i - 1] == '_') initials[count++] = id[i];
    }
    entity.id = claim_id(b, rc_arena_strdup(b->arena, initials));
    return entity;
}

rc_entity rc_helper_entity(rc_form_builder *b, const rc_entity *stem, const char *ending)
{
    const char *id = claim_id(b, rc_arena_printf(b->arena, "%s_%s", stem->id, ending));
    return (rc_entity){id, id, stem->span, stem->metadata, true};
}

void rc_add_description(rc_form_builder *b, const rc_entity *row, rc_comment_kind kind,
                        const rc_entity *origin)
{
    rc_text_form *form = b->form;
    const rc_description description = {.kind = kind,
                                        .row_id = row->id,
                                        .origin = *origin,
                                        .required = kind >= RC_COMMENT_CONSTRAINT};
    b->failed |= !rc_map_put_string(&form->by_id, row->id, form->descriptions.count) ||
                 !RC_VEC_PUSH(NULL, form->descriptions, description);
}

void rc_add_fact(rc_form_builder *b, const char *name, const char *value)
{
    if (b->failed) return;
    rc_facts *facts = &b->form->descriptions.items[b->form->descriptions.count - 1].facts;
    b->failed = !RC_VEC_PUSH(b->arena, *facts, (rc_fact){.name = name, .value = value});
}

rc_ref rc_add_definition(rc_form_builder *b, rc_entity entity, rc_parameter_role role)
{
    const size_t index = rc_network_add_parameter(b->net, NULL, NULL, entity.span);
    b->failed |= index == RC_NONE;
    if (index != RC_NONE) {
        b->net->parameters.items[index].entity = entity;
        b->net->parameters.items[index].role = role;
    }
    return (rc_ref){RC_REF_PARAMETER, index};
}

rc_description *rc_description_of(const rc_text_form *form, const rc_entity *row)
{
    const size_t index = rc_map_get_string(&form->by_id, row->id);
    return index == RC_NONE ? NULL : &form->descriptions.items[index];
}

bool rc_is_reverse_of(const rc_text_form *form, const rc_entity *row, const rc_entity *forward)
{
    const rc_description *description = rc_description_of(form, row);
    return description != NULL && description->kind == RC_COMMENT_REVERSE &&
           rc_equal(description->origin.id, rc_description_of(form, forward)->origin.id);
}

static rc_status reserve_ids(rc_form_builder *b)
{
    const rc_network *source = b->source;
    bool ok = rc_map_put_string(&b->ids, source->entity.id, 0);
    for (rc_ref ref = {0}; (int)ref.kind < RC_NETWORK_REF_KINDS; ref.kind++) {
        for (ref.index = 0; ref.index < rc_network_count(source, ref.kind); ref.index++)
            ok = ok && rc_map_put_string(&b->ids, rc_network_entity(source, ref)->id, 0);
    }
    for (size_t i = 0; i < source->events.count; i++)
        ok = ok && rc_map_put_string(&b->ids, source->events.items[i].entity.id, 0);
    for (size_t i = 0; i < source->functions.count; i++)
        ok = ok && rc_map_put_string(&b->ids, source->functions.items[i].entity.id, 0);
    return rc_allocated(ok);
}

/* Definitions are sorted by the length of their longest chain of dependencies. That does not depend
 * on how the source orders them, so a second trip gives the same text. */
typedef struct {
    size_t depth, index;
    const char *id; /* The id of a definition whose place no reader keeps, or "". */
} ranked_definition;

typedef struct {
    const rc_text_form *form;
    size_t *depths[RC_NETWORK_REF_KINDS];
    size_t deepest;
} depth_search;

static bool note_depth(void *data, rc_ref ref)
{
    depth_search *search = data;
    search->deepest = rc_max_size(search->deepest, 1 + search->depths[ref.kind][ref.index]);
    return true;
}

static bool is_added_sum(const rc_text_form *form, rc_ref ref)
{
    if (ref.kind != RC_REF_PARAMETER || form->target.sum_ending == NULL) return false;
    const rc_parameter *parameter = &form->net->parameters.items[ref.index];
    return parameter->role == RC_PARAMETER_AUXILIARY &&
           rc_equal(strrchr(parameter->entity.name, '_'), form->target.sum_ending) &&
           parameter->value.assignment != NULL &&
           parameter->value.assignment->uses == RC_USES_SPECIES;
}

static rc_status find_depth(void *data, rc_ref ref, const rc_expr *definition)
{
    depth_search *search = data;
    /* What varies comes after all that does not. */
    const bool is_amount = rc_ref_is_species(ref) || is_added_sum(search->form, ref);
    const bool varies = is_amount || (definition != NULL && (definition->uses & RC_USES_TIME) != 0);
    search->deepest = varies ? SIZE_MAX / 2 : 0;
    if (!is_amount) rc_expr_each_ref(definition, note_depth, search);
    search->depths[ref.kind][ref.index] = search->deepest;
    return RC_OK;
}

static int compare_definitions(const void *a, const void *b)
{
    const ranked_definition *x = a, *y = b;
    if (x->depth != y->depth) return rc_compare_sizes(&x->depth, &y->depth);
    const int order = strcmp(x->id, y->id);
    return order != 0 ? order : rc_compare_sizes(&x->index, &y->index);
}

static rc_status order_definitions(rc_form_builder *b)
{
    rc_arena *scratch = &b->initial.arena;
    const size_t count = b->net->parameters.count;
    depth_search search = {.form = b->form};
    for (rc_ref_kind kind = 0; (int)kind < RC_NETWORK_REF_KINDS; kind++) {
        search.depths[kind] = RC_NEW(scratch, size_t, rc_network_count(b->net, kind));
        if (search.depths[kind] == NULL) return RC_ERR_MEMORY;
    }
    RC_TRY(rc_network_each_quantity(b->net, true, find_depth, &search, b->diags));
    ranked_definition *ranked = RC_NEW(scratch, ranked_definition, count);
    const rc_indices order = {RC_NEW(scratch, size_t, count), count, count};
    if (ranked == NULL || order.items == NULL) return RC_ERR_MEMORY;
    for (size_t i = 0; i < count; i++) {
        const rc_entity *entity = &b->net->parameters.items[i].entity;
        const rc_comment_kind kind = rc_description_of(b->form, entity)->kind;
        const bool by_id =
            kind == RC_COMMENT_INITIAL || kind == RC_COMMENT_SHORTHAND ||
            (!b->form->imported && rc_variable_is_unset(&b->net->parameters.items[i].value));
        ranked[i] =
            (ranked_definition){search.depths[RC_REF_PARAMETER][i], i, by_id ? entity->id : ""};
    }
    rc_sort(ranked, count, sizeof *ranked, compare_definitions);
    for (size_t i = 0; i < count; i++) order.items[i] = ranked[i].index;
    return rc_reorder_table(b->net, RC_REF_PARAMETER, order);
}

static rc_status build(rc_form_builder *b)
{
    rc_text_form *form = b->form;
    RC_TRY(rc_prepare_source(form->source, b->diags));
    RC_TRY(reserve_ids(b));
    RC_TRY(rc_values_initial(b->source, b->diags, &b->initial));
    RC_TRY(rc_variability_find(b->source, &b->initial.arena, &b->variability));
    RC_TRY(rc_network_copy(b->source, &form->net));
    rc_network *net = b->net = form->net;
    b->arena = &net->arena;
    net->species.count = net->parameters.count = net->compartments.count = 0;
    net->reactions.count = net->constraints.count = 0;
    net->default_compartment = RC_NONE;
    RC_TRY(rc_place_quantities(b));
    RC_TRY(rc_place_fluxes(b));
    RC_TRY(rc_add_changes(b));
    RC_TRY(rc_define_quantities(b));
    for (size_t i = 0; i < net->functions.count; i++) {
        const rc_entity *entity = &net->functions.items[i].entity;
        rc_add_description(b, entity, RC_COMMENT_FUNCTION, entity);
    }
    RC_TRY(rc_allocated(!b->failed));
    RC_TRY(order_definitions(b));
    return rc_network_finish(net, b->diags);
}

rc_status rc_make_text_form(rc_network *source, rc_text_target target, rc_diags *diags,
                            rc_text_form *out)
{
    *out = (rc_text_form){.source = source, .target = target, .imported = rc_is_imported(source)};
    rc_form_builder b = {.form = out, .source = source, .diags = diags};
    const rc_status status = build(&b);
    rc_values_free(&b.initial);
    rc_map_free(&b.ids);
    rc_map_free(&b.agents);
    return status;
}

void rc_text_form_free(rc_text_form *form)
{
    rc_network_destroy(form->net);
    rc_network_destroy(form->source);
    RC_VEC_FREE(form->descriptions);
    rc_map_free(&form->by_id);
    rc_text_free(&form->endnotes);
    rc_arena_free(&form->scratch);
    *form = (rc_text_form){0};
}
