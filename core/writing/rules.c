/* What a writer must know of the network that a reader will generate from its rules. */
#include <string.h>

#include "core/writing/writing.h"

typedef struct {
    const rc_network *net;
    bool *reached;
    bool *made;            /* The species is a product of some reaction. */
    rc_indices *waiting;   /* The reactions that need each species. */
    size_t *missing;       /* The number of its reactants that each reaction still lacks. */
    rc_indices unfollowed; /* The reached species whose reactions are not yet looked at. */
} closure;

static void reach(closure *c, size_t species)
{
    if (!c->reached[species]) c->unfollowed.items[c->unfollowed.count++] = species;
    c->reached[species] = true;
}

static void reach_products(closure *c, size_t reaction)
{
    const rc_side products = c->net->reactions.items[reaction].products;
    for (size_t i = 0; i < products.count; i++) reach(c, products.items[i].species);
}

static void follow_reactions(closure *c)
{
    while (c->unfollowed.count > 0) {
        const rc_indices reactions = c->waiting[c->unfollowed.items[--c->unfollowed.count]];
        for (size_t i = 0; i < reactions.count; i++) {
            if (--c->missing[reactions.items[i]] == 0) reach_products(c, reactions.items[i]);
        }
    }
}

static rc_status start_closure(closure *c, rc_arena *scratch)
{
    const rc_network *net = c->net;
    c->reached = RC_NEW(scratch, bool, net->species.count);
    c->made = RC_NEW(scratch, bool, net->species.count);
    c->waiting = RC_NEW(scratch, rc_indices, net->species.count);
    c->missing = RC_NEW(scratch, size_t, net->reactions.count);
    c->unfollowed.items = RC_NEW(scratch, size_t, net->species.count);
    if (c->reached == NULL || c->made == NULL || c->waiting == NULL || c->missing == NULL ||
        c->unfollowed.items == NULL)
        return RC_ERR_MEMORY;
    for (size_t i = 0; i < net->reactions.count; i++) {
        const rc_side reactants = net->reactions.items[i].reactants;
        const rc_side products = net->reactions.items[i].products;
        c->missing[i] = reactants.count;
        for (size_t k = 0; k < reactants.count; k++)
            RC_TRY(rc_allocated(RC_VEC_PUSH(scratch, c->waiting[reactants.items[k].species], i)));
        for (size_t k = 0; k < products.count; k++) c->made[products.items[k].species] = true;
        if (reactants.count == 0) reach_products(c, i);
    }
    return RC_OK;
}

rc_status rc_list_unreachable(const rc_network *net, bool *listed)
{
    enum { GIVEN, NEVER_MADE, IN_CYCLES, PASSES };
    rc_arena scratch = {0};
    closure c = {.net = net};
    const rc_status status = start_closure(&c, &scratch);
    for (int pass = GIVEN; status == RC_OK && pass < PASSES; pass++) {
        for (size_t i = 0; i < net->species.count; i++) {
            listed[i] |= !c.reached[i] && (pass == IN_CYCLES || (pass == NEVER_MADE && !c.made[i]));
            if (listed[i]) reach(&c, i);
            follow_reactions(&c);
        }
    }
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
    /* A rule's reactions have no fixed order, so the least id stands for them. */
    const rc_reaction *first = &net->reactions.items[reactions[0]];
    for (size_t i = 1; i < count; i++) {
        const rc_reaction *other = &net->reactions.items[reactions[i]];
        if (other->rule == first->rule && strcmp(other->entity.id, first->entity.id) < 0)
            first = other;
    }
    const char *id = first->entity.id;
    const char *label = first->rule == RC_NONE ? NULL : net->rules.items[first->rule].label;
    if (label == NULL || !rc_is_identifier(label))
        label = rc_arena_strndup(arena, id, unnumbered_length(id));
    if (label != NULL && !is_own_label(labels, reactions, count, label)) label = id;
    while (label != NULL && !is_own_label(labels, reactions, count, label))
        label = rc_arena_printf(arena, "%s_", label);
    return label;
}
