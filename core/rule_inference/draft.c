/* Orders the agents of a reaction so that those that pair up differ as little as they can. */
#include "core/rule_inference/draft.h"

#include <string.h>

/* Pairing takes quadratic time, and a larger rule would be unreadable anyway. */
enum { MOST_AGENTS = 256 };

typedef struct agent_copy agent_copy;
struct agent_copy {
    const rc_word *words;
    size_t species, copy; /* The agent's species, and the position of that complex on its side. */
    agent_copy *partner;
    size_t rank, copy_rank; /* The sort keys that give its position in the draft. */
    rc_word *drafted;
};

typedef struct {
    agent_copy *items[MOST_AGENTS];
    size_t count;
} agent_list;

/* Gives RC_ERR_LIMIT for a side with too many agents. */
static rc_status list_agents(const rc_catalog *catalog, rc_side side, rc_arena *arena,
                             agent_list *out)
{
    out->count = 0;
    for (size_t i = 0, copy = 0; i < side.count; i++) {
        const size_t species = side.items[i].species;
        if (side.items[i].coefficient > MOST_AGENTS) return RC_ERR_LIMIT;
        for (size_t n = (size_t)side.items[i].coefficient; n > 0; n--, copy++) {
            RC_EACH_AGENT (agent, catalog->written[species]) {
                if (out->count == MOST_AGENTS) return RC_ERR_LIMIT;
                const agent_copy made = {agent, species, copy, NULL, out->count, copy, NULL};
                out->items[out->count] = rc_arena_copy(arena, &made, 1, sizeof made);
                if (out->items[out->count++] == NULL) return RC_ERR_MEMORY;
            }
        }
    }
    return RC_OK;
}

static size_t count_differences(const rc_word *a, const rc_word *b)
{
    size_t count = 0;
    for (size_t i = RC_AGENT_STATES; i < rc_agent_length(a); i++) count += a[i] != b[i];
    return count;
}

/* Pairs each unpaired agent on the right with the most similar unpaired agent of its kind on the
 * left, if they differ in fewer than `too_far` states. */
static void pair_nearest(agent_list *left, agent_list *right, size_t too_far)
{
    for (size_t i = 0; i < right->count; i++) {
        agent_copy *r = right->items[i];
        size_t least = too_far;
        if (r->partner != NULL) continue;
        for (size_t k = 0; k < left->count; k++) {
            agent_copy *l = left->items[k];
            if (l->partner != NULL || l->words[RC_AGENT_KIND] != r->words[RC_AGENT_KIND]) continue;
            const size_t distance = count_differences(l->words, r->words);
            if (distance < least) r->partner = l;
            least = rc_min_size(least, distance);
        }
        if (r->partner != NULL) r->partner->partner = r;
    }
}

static int compare_ranks(const void *a, const void *b)
{
    const agent_copy *x = *(agent_copy *const *)a, *y = *(agent_copy *const *)b;
    if (x->copy_rank != y->copy_rank) return rc_compare_sizes(&x->copy_rank, &y->copy_rank);
    return rc_compare_sizes(&x->rank, &y->rank);
}

/* A complex is ordered by its first agent. */
static void sort_by_rank(agent_list *side)
{
    for (size_t i = 0; i < side->count; i++) {
        agent_copy *p = side->items[i];
        p->copy_rank = p->rank;
        for (size_t k = 0; k < side->count; k++) {
            if (side->items[k]->copy != p->copy) continue;
            p->copy_rank = rc_min_size(p->copy_rank, side->items[k]->rank);
        }
    }
    rc_sort(side->items, side->count, sizeof *side->items, compare_ranks);
}

/* An agent that is removed or created goes after those of its kind that stay, since a rule pairs
 * the first ones. */
static bool goes_last(const agent_list *side, const agent_copy *p)
{
    for (size_t i = 0; p->partner == NULL && i < side->count; i++) {
        const agent_copy *other = side->items[i];
        if (other->partner != NULL && other->words[RC_AGENT_KIND] == p->words[RC_AGENT_KIND]) {
            return true;
        }
    }
    return false;
}

static void arrange(agent_list *left, agent_list *right, rc_inference_target target)
{
    pair_nearest(left, right, 1);
    pair_nearest(left, right, RC_NONE);
    for (size_t i = 0; i < left->count; i++) {
        agent_copy *p = left->items[i];
        if (target.pairs_by_position ? p->partner == NULL : goes_last(left, p))
            p->rank += MOST_AGENTS;
    }
    sort_by_rank(left);
    for (size_t i = 0; i < right->count; i++) right->items[i]->rank += MOST_AGENTS;
    for (size_t i = 0; i < left->count; i++) {
        if (left->items[i]->partner != NULL) left->items[i]->partner->rank = i;
    }
    sort_by_rank(right);
}

static bool build_side(const rc_catalog *catalog, agent_list *side, rc_arena *arena,
                       rc_complexes *complexes, rc_indices *species)
{
    rc_word *at = NULL;
    for (size_t i = 0; i < side->count; i++) {
        agent_copy *p = side->items[i];
        if (at == NULL || p->copy != side->items[i - 1]->copy) {
            const rc_complex whole = catalog->written[p->species];
            at = RC_NEW(arena, rc_word, whole.length);
            if (at == NULL || !RC_VEC_PUSH(arena, *complexes, (rc_complex){at, whole.length}) ||
                !RC_VEC_PUSH(arena, *species, p->species)) {
                return false;
            }
            *at++ = whole.words[0];
        }
        p->drafted = memcpy(at, p->words, rc_agent_length(p->words) * sizeof *at);
        at += rc_agent_length(p->words);
    }
    return true;
}

/* Tells whether a rule could match another agent in place of `p`. */
static bool is_interchangeable(const rc_catalog *catalog, const agent_list *left,
                               const agent_copy *p)
{
    for (size_t i = 0; i < left->count; i++) {
        const agent_copy *other = left->items[i];
        if (other != p && other->words[RC_AGENT_KIND] == p->words[RC_AGENT_KIND] &&
            catalog->family[other->species] == catalog->family[p->species]) {
            return true;
        }
    }
    return false;
}

static bool add_context(const rc_catalog *catalog, const agent_copy *p, rc_inference_target target,
                        rc_arena *arena, rc_draft *draft)
{
    const rc_agent *kind = catalog->kinds.items[p->words[RC_AGENT_KIND]];
    for (size_t i = 0; i < p->words[RC_AGENT_WIDTH]; i++) {
        const size_t at = RC_AGENT_STATES + i;
        const rc_context_site site = {
            p->drafted + at, p->partner == NULL ? NULL : p->partner->drafted + at, p->words[at]};
        const bool boolean = i < kind->site_count && kind->sites[i].type == RC_SITE_BOOL;
        if ((site.right != NULL && *site.right != site.state) ||
            (target.grounds_booleans && !boolean)) {
            continue;
        }
        if (!RC_VEC_PUSH(arena, draft->context, site)) return false;
    }
    return true;
}

static rc_status find_context(const rc_catalog *catalog, agent_list *left, const agent_list *right,
                              rc_inference_target target, rc_arena *arena, rc_draft *draft)
{
    /* The order may have broken some pairs, so the rule's own pairing is used. */
    rc_rewrite rule;
    RC_TRY(rc_rewrite_compile(arena, &draft->text, &rule));
    draft->origins = rule.origins;
    for (size_t i = 0; i < left->count; i++) left->items[i]->partner = NULL;
    for (size_t i = 0; i < right->count; i++) {
        const size_t origin = rule.origins.items[i];
        if (origin < left->count) left->items[origin]->partner = right->items[i];
    }
    for (size_t i = 0; i < left->count; i++) {
        if (!target.merges_equal_instances && is_interchangeable(catalog, left, left->items[i]))
            continue;
        RC_TRY(rc_allocated(add_context(catalog, left->items[i], target, arena, draft)));
    }
    return RC_OK;
}

rc_status rc_draft_reaction(const rc_catalog *catalog, const rc_reaction *reaction,
                            rc_inference_target target, rc_arena *arena, rc_draft *out)
{
    *out = (rc_draft){0};
    agent_list left, right;
    rc_status status = list_agents(catalog, reaction->reactants, arena, &left);
    if (status == RC_OK) status = list_agents(catalog, reaction->products, arena, &right);
    if (status != RC_OK) return status == RC_ERR_LIMIT ? RC_OK : status;
    arrange(&left, &right, target);
    RC_TRY(rc_allocated(build_side(catalog, &left, arena, &out->text.left, &out->reactants) &&
                        build_side(catalog, &right, arena, &out->text.right, &out->products)));
    return find_context(catalog, &left, &right, target, arena, out);
}
