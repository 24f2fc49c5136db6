/* Compares ids, names and annotations, which are no part of a model's meaning. */
#include <string.h>

#include "analyses/diff/comparison.h"
#include "core/structured_comments/annotations.h"

typedef struct {
    rc_comparison *c;
    const rc_network *nets[2]; /* The models as they were read. */
    rc_map pairs[2];           /* Each maps the id of a quantity to its place in c->quantities. */
    const rc_reaction *reactions[2]; /* The pair that is being compared, or NULL. */
} comparer;

static const rc_metadata no_metadata = {0};

static bool are_equal_but_for_spaces(const char *a, const char *b)
{
    if (a == NULL || b == NULL) return a == b;
    for (;; a++, b++) {
        a += strspn(a, " \t\n");
        b += strspn(b, " \t\n");
        if (*a != *b || *a == '\0') return *a == *b;
    }
}

static rc_status compare_annotations(rc_arena *arena, const rc_metadata *a, const rc_metadata *b,
                                     bool *equal)
{
    *equal = rc_equal(a->annotation, b->annotation);
    if (*equal) return RC_OK;
    rc_facts x = {0}, y = {0};
    RC_TRY(rc_split_annotation(a, arena, &x));
    RC_TRY(rc_split_annotation(b, arena, &y));
    *equal = x.count == y.count;
    for (size_t i = 0; *equal && i < x.count; i++)
        *equal = rc_equal(x.items[i].name, y.items[i].name) &&
                 are_equal_but_for_spaces(x.items[i].value, y.items[i].value);
    return RC_OK;
}

/* `what` names the owner in a message. Either metadata may be NULL. */
static rc_status compare_metadata(comparer *k, const char *what, const rc_metadata *x,
                                  const rc_metadata *y)
{
    rc_comparison *c = k->c;
    if (what == NULL) return RC_ERR_MEMORY;
    if (x == NULL) x = &no_metadata;
    if (y == NULL) y = &no_metadata;
    const int terms[] = {rc_stated_sbo_term(k->nets[0], x), rc_stated_sbo_term(k->nets[1], y)};
    if (terms[0] != terms[1] && x->sbo_term != y->sbo_term)
        RC_TRY(rc_comparison_describe(c, "sbo", "the SBO term of %s differs", what));
    if (!are_equal_but_for_spaces(x->notes, y->notes))
        RC_TRY(rc_comparison_describe(c, "notes", "the notes of %s differ", what));
    bool equal = false;
    RC_TRY(compare_annotations(&c->arena, x, y, &equal));
    return equal ? RC_OK
                 : rc_comparison_describe(c, "annotation", "the links or annotations of %s differ",
                                          what);
}

/* Returns the id of the partner of a quantity of the model `side`, or the same id if it has none.
 */
static const char *id_in_other(const comparer *k, size_t side, const char *id)
{
    const size_t index = id == NULL ? RC_NONE : rc_map_get_string(&k->pairs[side], id);
    if (index == RC_NONE) return id;
    const rc_quantity_pair pair = k->c->quantities.items[index];
    return rc_network_entity(k->nets[1 - side], side == 0 ? pair.b : pair.a)->id;
}

/* The terms of one species are added up, so only the first of equal parts counts. */
static const rc_metadata *find_part(const rc_metadata *whole, const char *kind, const char *subject)
{
    const rc_metadata *part = whole == NULL ? NULL : whole->parts;
    while (part != NULL && !(rc_equal(part->part, kind) && rc_equal(part->subject, subject)))
        part = part->next_part;
    return part;
}

/* A term whose coefficient became a parameter has its metadata there. */
static const rc_metadata *find_coefficient(const comparer *k, size_t side, const char *kind,
                                           const char *species)
{
    const rc_network *net = k->nets[side];
    const rc_reaction *reaction = k->reactions[side];
    for (size_t i = 0; reaction != NULL && i < rc_reaction_term_count(reaction); i++) {
        const rc_term *term = rc_reaction_term(reaction, i);
        if (!rc_expr_is_ref(term->variable, RC_REF_PARAMETER) ||
            !rc_equal(kind, i < reaction->reactants.count ? "reactant" : "product") ||
            !rc_equal(species, net->species.items[term->species].entity.id))
            continue;
        const rc_parameter *parameter = &net->parameters.items[term->variable->ref.index];
        if (parameter->role == RC_PARAMETER_STOICHIOMETRY) return parameter->entity.metadata;
    }
    return NULL;
}

static const char *name_part(rc_arena *arena, const rc_metadata *part, const char *owner)
{
    static const char *const words[][2] = {{"kineticLaw", "kinetic law"},
                                           {"initialAssignment", "initial assignment"},
                                           {"sbml", "document"}};
    const char *kind = part->part;
    for (size_t i = 0; i < RC_COUNT_OF(words); i++) {
        if (rc_equal(kind, words[i][0])) kind = words[i][1];
    }
    return part->subject == NULL
               ? rc_arena_printf(arena, "the %s of %s", kind, owner)
               : rc_arena_printf(arena, "the %s '%s' of %s", kind, part->subject, owner);
}

static rc_status compare_with_parts(comparer *k, const char *what, const rc_metadata *a,
                                    const rc_metadata *b)
{
    RC_TRY(compare_metadata(k, what, a, b));
    const rc_metadata *wholes[] = {a, b};
    for (size_t s = 0; s < 2; s++) {
        for (const rc_metadata *part = wholes[s] == NULL ? NULL : wholes[s]->parts; part != NULL;
             part = part->next_part) {
            const char *subject = id_in_other(k, s, part->subject);
            const rc_metadata *other = find_part(wholes[1 - s], part->part, subject);
            if (part != find_part(wholes[s], part->part, part->subject) ||
                (s == 1 && other != NULL))
                continue;
            if (other == NULL) other = find_coefficient(k, 1 - s, part->part, subject);
            RC_TRY(compare_metadata(k, name_part(&k->c->arena, part, what), s == 0 ? part : other,
                                    s == 0 ? other : part));
        }
    }
    return RC_OK;
}

/* A name that an id was made from is only a language's spelling. */
static const char *display_name(const rc_entity *entity)
{
    return entity->derived_id || rc_equal(entity->name, entity->id) ? NULL : entity->name;
}

static rc_status compare_names(comparer *k, const char *label, const rc_entity *a,
                               const rc_entity *b)
{
    if (rc_equal(a->name, b->name) || rc_equal(display_name(a), display_name(b))) return RC_OK;
    return rc_comparison_describe(k->c, "name", "'%s' is called \"%s\" in %s, but \"%s\" in %s",
                                  label, a->name, k->c->sides[0].file, b->name,
                                  k->c->sides[1].file);
}

static rc_status compare_notes(comparer *k, const rc_entity *a, const rc_entity *b)
{
    if (a->metadata == NULL && b->metadata == NULL) return RC_OK;
    return compare_with_parts(k, rc_arena_printf(&k->c->arena, "'%s'", rc_entity_label(a)),
                              a->metadata, b->metadata);
}

static rc_status compare_entities(comparer *k, const rc_entity *a, const rc_entity *b)
{
    RC_TRY(compare_names(k, rc_entity_label(a), a, b));
    return compare_notes(k, a, b);
}

static rc_status compare_ids(comparer *k, const char *noun, const rc_entity *a, const rc_entity *b)
{
    if (rc_equal(a->id, b->id)) return RC_OK;
    return rc_comparison_describe(k->c, "name", "the %s '%s' of %s has the id '%s' in %s", noun,
                                  a->id, k->c->sides[0].file, b->id, k->c->sides[1].file);
}

static bool are_equal_but_for_numbers(const char *a, const char *b)
{
    for (;; a++, b++) {
        a += strspn(a, "0123456789_");
        b += strspn(b, "0123456789_");
        if (*a != *b || *a == '\0') return *a == *b;
    }
}

/* Each reader numbers, in its own way, the statements that have no label. */
static rc_status compare_statements(comparer *k, const char *noun, const rc_entity *a,
                                    const rc_entity *b)
{
    if (!a->derived_id || !b->derived_id ||
        (k->c->same_format && !are_equal_but_for_numbers(a->id, b->id)))
        RC_TRY(compare_ids(k, noun, a, b));
    return compare_entities(k, a, b);
}

static const char *local_id(const rc_network *net, rc_ref ref)
{
    const bool is_local =
        ref.kind == RC_REF_PARAMETER && net->parameters.items[ref.index].role == RC_PARAMETER_LOCAL;
    return is_local ? net->parameters.items[ref.index].local_id : NULL;
}

/* A local parameter has its own id and name beside those that it has in the whole network. */
static rc_entity as_written(const rc_network *net, rc_ref ref)
{
    const rc_entity *entity = rc_network_entity(net, ref);
    const char *id = local_id(net, ref);
    if (id == NULL) return *entity;
    const bool is_named = entity->metadata != NULL && entity->metadata->name != NULL;
    return (rc_entity){.id = id, .name = is_named ? entity->metadata->name : id};
}

static bool has_structure(const rc_network *net, rc_ref ref)
{
    return ref.kind == RC_REF_AMOUNT && net->species.items[ref.index].agent_count > 0;
}

static rc_status compare_quantities(comparer *k, rc_quantity_pair pair)
{
    const rc_entity *a = rc_network_entity(k->nets[0], pair.a);
    const rc_entity *b = rc_network_entity(k->nets[1], pair.b);
    const char *local = local_id(k->nets[0], pair.a), *other_local = local_id(k->nets[1], pair.b);
    /* A species' id follows its language's spelling, and a local parameter's id its reaction. */
    const bool is_respelt =
        pair.a.kind == RC_REF_AMOUNT && a->derived_id && b->derived_id &&
        (rc_metaid_of(a) == NULL || !rc_equal(rc_metaid_of(a), rc_metaid_of(b)));
    if (local != NULL && other_local != NULL) {
        if (!rc_equal(local, other_local))
            RC_TRY(rc_comparison_describe(
                k->c, "name", "the local parameter '%s' of %s has the id '%s' in %s",
                rc_entity_label(a), k->c->sides[0].file, other_local, k->c->sides[1].file));
    } else if (!is_respelt) {
        RC_TRY(compare_ids(k,
                           pair.a.kind == RC_REF_AMOUNT      ? "species"
                           : pair.a.kind == RC_REF_PARAMETER ? "parameter"
                                                             : "compartment",
                           a, b));
    }
    const rc_entity x = as_written(k->nets[0], pair.a), y = as_written(k->nets[1], pair.b);
    if (!has_structure(k->nets[0], pair.a) && !has_structure(k->nets[1], pair.b))
        RC_TRY(compare_names(k, rc_entity_label(a), &x, &y));
    return compare_notes(k, a, b);
}

static rc_status compare_reactions(comparer *k)
{
    for (size_t i = 0; i < k->nets[0]->reactions.count; i++) {
        const size_t j = k->c->sides[0].reaction_partners[i];
        if (j == RC_NONE) continue;
        const rc_reaction *a = k->reactions[0] = &k->nets[0]->reactions.items[i];
        const rc_reaction *b = k->reactions[1] = &k->nets[1]->reactions.items[j];
        RC_TRY(compare_statements(k, "reaction", &a->entity, &b->entity));
    }
    k->reactions[0] = k->reactions[1] = NULL;
    return RC_OK;
}

static const char *target_id(const rc_network *net, const rc_event_assignment *assignment)
{
    return rc_network_entity(net, assignment->target)->id;
}

static rc_status compare_assignments(comparer *k, const rc_event *a, const rc_event *b)
{
    for (size_t i = 0; i < a->assignment_count; i++) {
        const char *target = target_id(k->nets[0], &a->assignments[i]);
        for (size_t j = 0; j < b->assignment_count; j++) {
            if (!rc_equal(id_in_other(k, 0, target), target_id(k->nets[1], &b->assignments[j])))
                continue;
            RC_TRY(compare_metadata(k,
                                    rc_arena_printf(&k->c->arena, "the assignment to '%s' of '%s'",
                                                    target, rc_entity_label(&a->entity)),
                                    a->assignments[i].metadata, b->assignments[j].metadata));
        }
    }
    return RC_OK;
}

static rc_status compare_events(comparer *k)
{
    rc_candidates lists[2];
    for (size_t s = 0; s < 2; s++) {
        RC_TRY(rc_candidates_start(&k->c->arena, k->nets[s]->events.count, &lists[s]));
        for (size_t i = 0; i < lists[s].count; i++)
            lists[s].entities[i] = &k->nets[s]->events.items[i].entity;
    }
    /* Events that do the same are paired already. */
    for (size_t i = 0; i < lists[0].count; i++) {
        const size_t j = lists[0].partners[i] = k->c->equal_events[i];
        if (j != RC_NONE) lists[1].partners[j] = i;
    }
    RC_TRY(rc_pair_candidates(lists));
    for (size_t i = 0; i < lists[0].count; i++) {
        if (lists[0].partners[i] == RC_NONE) continue;
        const rc_event *a = &k->nets[0]->events.items[i];
        const rc_event *b = &k->nets[1]->events.items[lists[0].partners[i]];
        RC_TRY(compare_statements(k, "event", &a->entity, &b->entity));
        RC_TRY(compare_assignments(k, a, b));
    }
    return RC_OK;
}

static rc_status compare_constraints(comparer *k)
{
    const rc_network *a = k->nets[0], *b = k->nets[1];
    for (size_t i = 0; i < a->constraints.count; i++) {
        const size_t j = k->c->equal_events[a->events.count + i];
        if (j == RC_NONE) continue;
        RC_TRY(compare_metadata(k, rc_arena_printf(&k->c->arena, "constraint %zu", i + 1),
                                a->constraints.items[i].metadata,
                                b->constraints.items[j - b->events.count].metadata));
    }
    return RC_OK;
}

static rc_status compare_lists(comparer *k, const char *noun, const rc_candidates lists[2])
{
    RC_TRY(rc_pair_candidates(lists));
    for (size_t i = 0; i < lists[0].count; i++) {
        if (lists[0].partners[i] == RC_NONE) continue;
        const rc_entity *a = lists[0].entities[i], *b = lists[1].entities[lists[0].partners[i]];
        RC_TRY(compare_ids(k, noun, a, b));
        RC_TRY(compare_entities(k, a, b));
    }
    return RC_OK;
}

static rc_status compare_functions(comparer *k)
{
    rc_candidates lists[2];
    for (size_t s = 0; s < 2; s++) {
        RC_TRY(rc_candidates_start(&k->c->arena, k->nets[s]->functions.count, &lists[s]));
        for (size_t i = 0; i < lists[s].count; i++)
            lists[s].entities[i] = &k->nets[s]->functions.items[i].entity;
    }
    return compare_lists(k, "function", lists);
}

static rc_status compare_unit_definitions(comparer *k)
{
    rc_candidates lists[2];
    for (size_t s = 0; s < 2; s++) {
        const rc_model_units *units = k->nets[s]->metadata.units;
        if (units == NULL) return RC_OK;
        RC_TRY(rc_candidates_start(&k->c->arena, units->definition_count, &lists[s]));
        rc_entity *entities = RC_NEW(&k->c->arena, rc_entity, units->definition_count);
        if (entities == NULL) return RC_ERR_MEMORY;
        for (size_t i = 0; i < units->definition_count; i++) {
            const rc_unit_definition *unit = &units->definitions[i];
            const bool is_named = unit->metadata != NULL && unit->metadata->name != NULL;
            entities[i] = (rc_entity){.id = unit->id,
                                      .name = is_named ? unit->metadata->name : unit->id,
                                      .metadata = unit->metadata};
            lists[s].entities[i] = &entities[i];
        }
    }
    return compare_lists(k, "unit", lists);
}

static rc_status compare(comparer *k)
{
    const rc_comparison *c = k->c;
    const rc_network *a = k->nets[0], *b = k->nets[1];
    for (size_t i = 0; i < c->quantities.count; i++) {
        const rc_quantity_pair pair = c->quantities.items[i];
        RC_TRY(rc_allocated(rc_map_put_string(&k->pairs[0], rc_network_entity(a, pair.a)->id, i) &&
                            rc_map_put_string(&k->pairs[1], rc_network_entity(b, pair.b)->id, i)));
    }
    /* A model with no id of its own is named after its file. */
    if (!a->entity.derived_id && !b->entity.derived_id)
        RC_TRY(compare_ids(k, "model", &a->entity, &b->entity));
    RC_TRY(compare_entities(k, &a->entity, &b->entity));
    for (size_t i = 0; i < c->quantities.count; i++)
        RC_TRY(compare_quantities(k, c->quantities.items[i]));
    RC_TRY(compare_reactions(k));
    RC_TRY(compare_events(k));
    RC_TRY(compare_constraints(k));
    RC_TRY(compare_functions(k));
    return compare_unit_definitions(k);
}

rc_status rc_compare_descriptions(rc_comparison *c)
{
    comparer k = {.c = c, .nets = {c->sides[0].original, c->sides[1].original}};
    const rc_status status = compare(&k);
    rc_map_free(&k.pairs[0]);
    rc_map_free(&k.pairs[1]);
    return status;
}
