/* Finds which part of one model stands for which part of the other. A part that was renamed keeps
 * its metaid and its display name, so these pair what the ids do not. */
#include "analyses/diff/comparison.h"
#include "core/network/traverse.h"

typedef const char *key_finder(const rc_entity *entity);

static const char *id_of(const rc_entity *entity)
{
    return entity->id;
}

static const char *name_of(const rc_entity *entity)
{
    return entity->name;
}

const char *rc_metaid_of(const rc_entity *entity)
{
    return entity->metadata != NULL ? entity->metadata->metaid : NULL;
}

size_t *rc_no_partners(rc_arena *arena, size_t count)
{
    size_t *partners = RC_NEW(arena, size_t, count);
    for (size_t i = 0; partners != NULL && i < count; i++) partners[i] = RC_NONE;
    return partners;
}

rc_status rc_candidates_start(rc_arena *arena, size_t count, rc_candidates *out)
{
    *out = (rc_candidates){RC_NEW(arena, const rc_entity *, count), rc_no_partners(arena, count),
                           count};
    return rc_allocated(out->entities != NULL && out->partners != NULL);
}

static const char *key_if_unpaired(const rc_candidates *list, size_t i, key_finder *key_of)
{
    const bool unpaired = list->entities[i] != NULL && list->partners[i] == RC_NONE;
    return unpaired ? key_of(list->entities[i]) : NULL;
}

/* A key that several candidates share is mapped to their count, which is no index. */
static bool index_keys(const rc_candidates *list, key_finder *key_of, rc_map *out)
{
    for (size_t i = 0; i < list->count; i++) {
        const char *key = key_if_unpaired(list, i, key_of);
        if (key == NULL) continue;
        const bool shared = rc_map_get_string(out, key) != RC_NONE;
        if (!rc_map_put_string(out, key, shared ? list->count : i)) return false;
    }
    return true;
}

static rc_status pair_by(const rc_candidates lists[2], key_finder *key_of)
{
    rc_map here = {0}, there = {0};
    const bool ok = index_keys(&lists[0], key_of, &here) && index_keys(&lists[1], key_of, &there);
    for (size_t i = 0; ok && i < lists[0].count; i++) {
        const char *key = key_if_unpaired(&lists[0], i, key_of);
        if (key == NULL || rc_map_get_string(&here, key) != i) continue;
        const size_t j = rc_map_get_string(&there, key);
        if (j >= lists[1].count) continue;
        lists[0].partners[i] = j;
        lists[1].partners[j] = i;
    }
    rc_map_free(&here);
    rc_map_free(&there);
    return rc_allocated(ok);
}

rc_status rc_pair_candidates(const rc_candidates lists[2])
{
    RC_TRY(pair_by(lists, id_of));
    RC_TRY(pair_by(lists, rc_metaid_of));
    return pair_by(lists, name_of);
}

rc_status rc_index_quantities(rc_compared *side)
{
    for (RC_VARIABLES(ref, side->original)) {
        const char *id = rc_network_entity(side->original, ref)->id;
        RC_TRY(rc_allocated(
            rc_map_put_string(&side->by_id, id, ref.index * RC_NETWORK_REF_KINDS + ref.kind)));
    }
    return RC_OK;
}

bool rc_find_original(const rc_compared *side, const char *id, rc_ref *out)
{
    const size_t code = rc_map_get_string(&side->by_id, id);
    *out = (rc_ref){(rc_ref_kind)(code % RC_NETWORK_REF_KINDS), code / RC_NETWORK_REF_KINDS};
    return code != RC_NONE;
}

/* Auxiliary parameters are left out, since their names mean nothing in another file. */
rc_status rc_pair_parameters(rc_comparison *c)
{
    rc_candidates lists[2];
    for (size_t s = 0; s < 2; s++) {
        const rc_network *net = c->sides[s].net;
        RC_TRY(rc_candidates_start(&c->arena, net->parameters.count, &lists[s]));
        c->sides[s].partners = lists[s].partners;
        for (size_t i = 0; i < net->parameters.count; i++) {
            if (net->parameters.items[i].role != RC_PARAMETER_AUXILIARY)
                lists[s].entities[i] = &net->parameters.items[i].entity;
        }
    }
    return rc_pair_candidates(lists);
}

typedef struct {
    rc_comparison *c;
    size_t *partners[2][RC_NETWORK_REF_KINDS]; /* The index of each quantity's pair, or RC_NONE. */
} quantity_pairer;

/* Does nothing unless both ids are those of quantities that are not yet paired. */
static rc_status pair_ids(quantity_pairer *p, const char *here, const char *there)
{
    rc_comparison *c = p->c;
    rc_ref a, b;
    if (!rc_find_original(&c->sides[0], here, &a) || !rc_find_original(&c->sides[1], there, &b))
        return RC_OK;
    size_t *x = &p->partners[0][a.kind][a.index], *y = &p->partners[1][b.kind][b.index];
    if (*x != RC_NONE || *y != RC_NONE) return RC_OK;
    *x = *y = c->quantities.count;
    return rc_allocated(RC_VEC_PUSH(&c->arena, c->quantities, (rc_quantity_pair){a, b}));
}

static rc_status pair_compartments(quantity_pairer *p)
{
    rc_comparison *c = p->c;
    const rc_network *nets[] = {c->sides[0].original, c->sides[1].original};
    rc_candidates lists[2];
    for (size_t s = 0; s < 2; s++) {
        RC_TRY(rc_candidates_start(&c->arena, nets[s]->compartments.count, &lists[s]));
        for (size_t i = 0; i < lists[s].count; i++)
            lists[s].entities[i] = &nets[s]->compartments.items[i].entity;
    }
    RC_TRY(rc_pair_candidates(lists));
    for (size_t i = 0; i < lists[0].count; i++) {
        const size_t j = lists[0].partners[i];
        if (j != RC_NONE) RC_TRY(pair_ids(p, lists[0].entities[i]->id, lists[1].entities[j]->id));
    }
    /* The rest are known by the species in them. */
    for (size_t i = 0; i < c->quantities.count; i++) {
        const rc_quantity_pair pair = c->quantities.items[i];
        if (pair.a.kind != RC_REF_AMOUNT || pair.b.kind != RC_REF_AMOUNT) continue;
        RC_TRY(pair_ids(p, lists[0].entities[nets[0]->species.items[pair.a.index].compartment]->id,
                        lists[1].entities[nets[1]->species.items[pair.b.index].compartment]->id));
    }
    return RC_OK;
}

rc_status rc_pair_quantities(rc_comparison *c)
{
    const rc_compared *a = &c->sides[0], *b = &c->sides[1];
    quantity_pairer p = {.c = c};
    for (size_t s = 0; s < 2; s++) {
        for (size_t kind = 0; kind < RC_NETWORK_REF_KINDS; kind++) {
            const size_t count = rc_network_count(c->sides[s].original, (rc_ref_kind)kind);
            p.partners[s][kind] = rc_no_partners(&c->arena, count);
            RC_TRY(rc_allocated(p.partners[s][kind] != NULL));
        }
    }
    for (size_t j = 0; j < b->net->species.count; j++) {
        if (b->shared[j] >= a->net->species.count) continue;
        RC_TRY(pair_ids(&p, a->net->species.items[b->shared[j]].entity.id,
                        b->net->species.items[j].entity.id));
    }
    for (size_t i = 0; i < a->net->parameters.count; i++) {
        if (a->partners[i] == RC_NONE) continue;
        RC_TRY(pair_ids(&p, a->net->parameters.items[i].entity.id,
                        b->net->parameters.items[a->partners[i]].entity.id));
    }
    RC_TRY(pair_compartments(&p));
    /* A quantity may be a species in one plain form, and a parameter in the other. */
    for (RC_VARIABLES(ref, a->original)) {
        const char *id = rc_network_entity(a->original, ref)->id;
        RC_TRY(pair_ids(&p, id, id));
    }
    return RC_OK;
}
