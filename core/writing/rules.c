/* What a writer must know of the network that a reader will generate from its rules. */
#include <string.h>

#include "core/writing/writing.h"

typedef struct {
    const rc_network *net;
    bool *reached;
    rc_indices unfollowed; /* The reached species whose reactions are not yet looked at. */
} closure;

static void reach_products(closure *c, size_t reaction)
{
    const rc_side products = c->net->reactions.items[reaction].products;
    for (size_t i = 0; i < products.count; i++) {
        const size_t species = products.items[i].species;
        if (c->reached[species]) continue;
        c->reached[species] = true;
        c->unfollowed.items[c->unfollowed.count++] = species;
    }
}

static rc_status close_under_reactions(closure *c, rc_arena *scratch)
{
    const rc_network *net = c->net;
    rc_indices *waiting = RC_NEW(scratch, rc_indices, net->species.count);
    size_t *missing = RC_NEW(scratch, size_t, net->reactions.count);
    c->unfollowed.items = RC_NEW(scratch, size_t, net->species.count);
    if (waiting == NULL || missing == NULL || c->unfollowed.items == NULL) return RC_ERR_MEMORY;
    for (size_t i = 0; i < net->reactions.count; i++) {
        const rc_side reactants = net->reactions.items[i].reactants;
        for (size_t k = 0; k < reactants.count; k++) {
            if (c->reached[reactants.items[k].species]) continue;
            missing[i]++;
            RC_TRY(rc_allocated(RC_VEC_PUSH(scratch, waiting[reactants.items[k].species], i)));
        }
        if (missing[i] == 0) reach_products(c, i);
    }
    while (c->unfollowed.count > 0) {
        const rc_indices reactions = waiting[c->unfollowed.items[--c->unfollowed.count]];
        for (size_t i = 0; i < reactions.count; i++) {
            if (--missing[reactions.items[i]] == 0) reach_products(c, reactions.items[i]);
        }
    }
    return RC_OK;
}

rc_status rc_mark_reachable(const rc_network *net, bool *reached)
{
    rc_arena scratch = {0};
    closure c = {.net = net};
    c.reached = reached;
    const rc_status status = close_under_reactions(&c, &scratch);
    rc_arena_free(&scratch);
    return status;
}

/* Returns the length of an id without a final number such as "_12". */
static size_t unnumbered_length(const char *id)
{
    size_t length = strlen(id);
    while (length > 0 && rc_is_digit(id[length - 1])) length--;
    return length > 1 && id[length - 1] == '_' && id[length] != '\0' ? length - 1 : strlen(id);
}

static size_t count_of(const rc_map *counts, const char *key, size_t length)
{
    const size_t count = rc_map_get(counts, key, length);
    return count == RC_NONE ? 0 : count;
}

static bool count_id(rc_map *counts, const char *id)
{
    const size_t whole = strlen(id), stem = unnumbered_length(id);
    return rc_map_put(counts, id, whole, count_of(counts, id, whole) + 1) &&
           (stem == whole || rc_map_put(counts, id, stem, count_of(counts, id, stem) + 1));
}

/* A reader numbers a rule's reactions after its label, which must not give the id of another. */
static bool is_own_label(const rc_rule_labels *labels, const size_t *reactions, size_t count,
                         const char *label)
{
    const size_t length = strlen(label);
    size_t own = 0;
    for (size_t i = 0; i < count; i++) {
        const char *id = labels->net->reactions.items[reactions[i]].entity.id;
        own += rc_starts_with(id, label) && (id[length] == '\0' || unnumbered_length(id) == length);
    }
    return own == count_of(&labels->id_counts, label, length);
}

const char *rc_label_rule(rc_rule_labels *labels, rc_arena *arena, const size_t *reactions,
                          size_t count)
{
    const rc_network *net = labels->net;
    for (; labels->counted < net->reactions.count; labels->counted++) {
        if (!count_id(&labels->id_counts, net->reactions.items[labels->counted].entity.id))
            return NULL;
    }
    const rc_reaction *first = &net->reactions.items[reactions[0]];
    const char *id = first->entity.id;
    const char *label = first->rule == RC_NONE ? NULL : net->rules.items[first->rule].label;
    if (label == NULL || !rc_is_identifier(label))
        label = rc_arena_strndup(arena, id, unnumbered_length(id));
    if (label != NULL && !is_own_label(labels, reactions, count, label)) label = id;
    while (label != NULL && !is_own_label(labels, reactions, count, label))
        label = rc_arena_printf(arena, "%s_", label);
    return label;
}
