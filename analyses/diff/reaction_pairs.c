/* Pairs the reactions that the modellers wrote, so that a report can name the one that changed.
 * What a reaction does counts before its id, since ids such as r2 move when a reaction is added,
 * and a comment that is left behind gives its id to another statement. */
#include "analyses/diff/comparison.h"

/* What a reaction does in the first group that it belongs to. */
typedef struct {
    size_t group;    /* It is RC_NONE if the reaction has no part in the plain form. */
    bool reversed;   /* Its forward direction makes the opposite of the group's change. */
    double net_flux; /* This is taken in one state. */
} behaviour;

typedef struct {
    rc_comparison *c;
    rc_candidates lists[2];
    behaviour *behaviours[2];
    rc_map second_by_id;
} pairer;

static rc_status observe(pairer *p, size_t s)
{
    rc_comparison *c = p->c;
    rc_compared *side = &c->sides[s];
    const size_t count = side->original->reactions.count;
    RC_TRY(rc_candidates_start(&c->arena, count, &p->lists[s]));
    side->reaction_partners = p->lists[s].partners;
    behaviour *all = p->behaviours[s] = RC_NEW(&c->arena, behaviour, count);
    if (all == NULL) return RC_ERR_MEMORY;
    for (size_t i = 0; i < count; i++) all[i].group = RC_NONE;
    for (size_t g = 0; g < c->groups.count; g++) {
        for (size_t i = 0; i < c->groups.items[g].members[s].count; i++) {
            const rc_group_member member = c->groups.items[g].members[s].items[i];
            const size_t origin = rc_origin_of(side, member.reaction);
            if (origin == RC_NONE) continue;
            if (all[origin].group == RC_NONE) all[origin] = (behaviour){g, member.reversed, 0};
            if (all[origin].group != g) continue;
            const double rate = rc_plain_rate(side, member.reaction, false);
            all[origin].net_flux += member.reversed ? -rate : rate;
        }
    }
    return RC_OK;
}

static const rc_reaction *reaction_of(const pairer *p, size_t s, size_t index)
{
    return &p->c->sides[s].original->reactions.items[index];
}

typedef struct {
    bool same_id, same_metaid, same_flux;
} demands;

static bool try_pair(pairer *p, size_t i, size_t j, demands wanted)
{
    if (j == RC_NONE || p->lists[1].partners[j] != RC_NONE) return false;
    const behaviour *a = &p->behaviours[0][i], *b = &p->behaviours[1][j];
    const char *metaid = rc_metaid_of(&reaction_of(p, 0, i)->entity);
    if (a->group != b->group ||
        (wanted.same_flux ? !rc_nearly_equal(a->net_flux, b->net_flux, 0)
                          : a->reversed != b->reversed) ||
        (wanted.same_metaid &&
         (metaid == NULL || !rc_equal(metaid, rc_metaid_of(&reaction_of(p, 1, j)->entity)))))
        return false;
    p->lists[0].partners[i] = j;
    p->lists[1].partners[j] = i;
    return true;
}

static void pair_within_groups(pairer *p, demands wanted)
{
    for (size_t i = 0; i < p->lists[0].count; i++) {
        if (p->lists[0].partners[i] != RC_NONE) continue;
        const size_t g = p->behaviours[0][i].group;
        if (wanted.same_id) {
            try_pair(p, i, rc_map_get_string(&p->second_by_id, reaction_of(p, 0, i)->entity.id),
                     wanted);
        } else if (g != RC_NONE) {
            const rc_reaction_group *group = &p->c->groups.items[g];
            for (size_t k = 0; k < group->members[1].count; k++) {
                const size_t j = rc_origin_of(&p->c->sides[1], group->members[1].items[k].reaction);
                if (try_pair(p, i, j, wanted)) break;
            }
        }
    }
}

static rc_status pair_reactions(pairer *p)
{
    static const demands passes[] = {{.same_id = true, .same_flux = true},
                                     {.same_metaid = true, .same_flux = true},
                                     {.same_flux = true},
                                     {.same_id = true},
                                     {.same_metaid = true}};
    for (size_t j = 0; j < p->lists[1].count; j++)
        RC_TRY(
            rc_allocated(rc_map_put_string(&p->second_by_id, reaction_of(p, 1, j)->entity.id, j)));
    for (size_t i = 0; i < RC_COUNT_OF(passes); i++) pair_within_groups(p, passes[i]);
    /* A reaction whose equation changed is known only by an id or a name that the modeller gave. */
    for (size_t s = 0; s < 2; s++) {
        for (size_t i = 0; i < p->lists[s].count; i++) {
            const rc_entity *entity = &reaction_of(p, s, i)->entity;
            if (!entity->derived_id) p->lists[s].entities[i] = entity;
        }
    }
    RC_TRY(rc_pair_candidates(p->lists));
    pair_within_groups(p, (demands){0});
    return RC_OK;
}

static bool is_local(const rc_compared *side, size_t parameter)
{
    rc_ref ref;
    return rc_find_original(side, side->net->parameters.items[parameter].entity.id, &ref) &&
           ref.kind == RC_REF_PARAMETER &&
           side->original->parameters.items[ref.index].role == RC_PARAMETER_LOCAL;
}

static bool is_constant(const rc_compared *side, size_t parameter)
{
    const rc_parameter *row = &side->net->parameters.items[parameter];
    return row->value.assignment == NULL && row->role != RC_PARAMETER_AUXILIARY;
}

/* A local parameter's id is made from that of its reaction, so it may have misled the pairing. */
static void pair_constants(rc_comparison *c, size_t i, size_t j, bool reaction_renamed)
{
    rc_compared *a = &c->sides[0], *b = &c->sides[1];
    if (!is_constant(a, i) || !is_constant(b, j) ||
        !rc_nearly_equal(a->values.parameters[i], b->values.parameters[j], 0))
        return;
    if (a->partners[i] != RC_NONE || b->partners[j] != RC_NONE) {
        if (!reaction_renamed || !is_local(a, i) || !is_local(b, j)) return;
        if (a->partners[i] != RC_NONE) b->partners[a->partners[i]] = RC_NONE;
        if (b->partners[j] != RC_NONE) a->partners[b->partners[j]] = RC_NONE;
    }
    a->partners[i] = j;
    b->partners[j] = i;
}

/* A constant with no metaid or display name is known by its value and its place in a rate. */
static void pair_by_place(rc_comparison *c, const rc_expr *a, const rc_expr *b,
                          bool reaction_renamed)
{
    if (rc_expr_is_ref(a, RC_REF_PARAMETER) && rc_expr_is_ref(b, RC_REF_PARAMETER))
        pair_constants(c, a->ref.index, b->ref.index, reaction_renamed);
    for (size_t i = 0; a->op == b->op && a->count == b->count && i < a->count; i++)
        pair_by_place(c, a->operands[i], b->operands[i], reaction_renamed);
}

static rc_status pair_constants_of_rates(const pairer *p)
{
    rc_comparison *c = p->c;
    const rc_network *a = c->sides[0].net, *b = c->sides[1].net;
    /* These chain the plain reactions of each reaction of the second model, in order. */
    size_t *first = rc_no_partners(&c->arena, p->lists[1].count);
    size_t *next = rc_no_partners(&c->arena, b->reactions.count);
    RC_TRY(rc_allocated(first != NULL && next != NULL));
    for (size_t j = b->reactions.count; j-- > 0;) {
        const size_t origin = rc_origin_of(&c->sides[1], j);
        if (origin == RC_NONE) continue;
        next[j] = first[origin];
        first[origin] = j;
    }
    for (size_t i = 0; i < a->reactions.count; i++) {
        const size_t origin = rc_origin_of(&c->sides[0], i);
        const size_t partner = origin == RC_NONE ? RC_NONE : p->lists[0].partners[origin];
        if (partner == RC_NONE || first[partner] == RC_NONE) continue;
        pair_by_place(
            c, rc_reaction_rate(&a->reactions.items[i]),
            rc_reaction_rate(&b->reactions.items[first[partner]]),
            !rc_equal(reaction_of(p, 0, origin)->entity.id, reaction_of(p, 1, partner)->entity.id));
        first[partner] = next[first[partner]];
    }
    return RC_OK;
}

rc_status rc_pair_reactions(rc_comparison *c)
{
    const rc_network *const nets[] = {c->sides[0].net, c->sides[1].net};
    size_t *const numbers[] = {c->sides[0].shared, c->sides[1].shared};
    RC_TRY(rc_group_by_net_change(nets, numbers, &c->arena, &c->groups));
    RC_TRY(rc_load_one_sample(c));
    pairer p = {.c = c};
    RC_TRY(observe(&p, 0));
    RC_TRY(observe(&p, 1));
    const rc_status status = pair_reactions(&p);
    rc_map_free(&p.second_by_id);
    RC_TRY(status);
    return pair_constants_of_rates(&p);
}
