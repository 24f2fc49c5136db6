/* Infers rules greedily. It takes a reaction that no rule covers yet, and opens each
 * context site with which the rule still generates only uncovered reactions. */
#include "core/rule_inference/inference.h"

#include <assert.h>
#include <math.h>

#include "core/expr/intern.h"
#include "core/network/kinetics.h"
#include "core/rule_inference/draft.h"

/* The work budget of the whole search. Once it is spent, the remaining reactions stay as they
 * are. */
enum { BASE_STEPS = 50000000, STEPS_PER_REACTION = 1000 };

/* A reaction and its sorted sides, which order the reactions that rules are grown from. */
typedef struct {
    size_t reaction;
    const size_t *sides;
    size_t length;
} seed;

typedef struct {
    const rc_network *net;
    rc_inference_target target;
    rc_catalog catalog;
    size_t *rates; /* The number of each reaction's rate, or RC_NONE if it cannot join a rule. */
    size_t *rate_counts; /* The number of uncovered reactions with each rate. */
    bool *covered;
    seed *seeds;
    rc_map rate_numbers, reactions_by_key;
    rc_expr_interner interner;
    RC_VEC(rc_term) terms;
    rc_indices key;
    rc_search search;
    rc_arena arena, drafts, trials, outcomes;
} inference;

/* A trial holds the reactions that a draft generates. */
typedef struct {
    inference *inf;
    size_t rate;
    rc_rewrite rule;
    rc_indices reactions;
} trial;

/* This status ends a trial that generates a reaction which is absent or already covered. */
static const rc_status MISMATCH = RC_ERR_MODEL;

static int compare_terms(const void *a, const void *b)
{
    return rc_compare_sizes(&((const rc_term *)a)->species, &((const rc_term *)b)->species);
}

/* Moves `terms` to the key: each species once with its coefficient, in order, then a terminator. */
static bool flush_side(inference *inf)
{
    rc_sort(inf->terms.items, inf->terms.count, sizeof *inf->terms.items, compare_terms);
    for (size_t i = 0; i < inf->terms.count; i++) {
        const rc_term term = inf->terms.items[i];
        const bool again = i > 0 && term.species == inf->terms.items[i - 1].species;
        if (!again &&
            !(RC_VEC_PUSH(NULL, inf->key, term.species) && RC_VEC_PUSH(NULL, inf->key, 0))) {
            return false;
        }
        inf->key.items[inf->key.count - 1] += (size_t)fmin(term.coefficient, UINT32_MAX);
    }
    inf->terms.count = 0;
    return RC_VEC_PUSH(NULL, inf->key, RC_NONE);
}

static bool add_side(inference *inf, rc_side side)
{
    for (size_t i = 0; i < side.count; i++) {
        if (!RC_VEC_PUSH(NULL, inf->terms, side.items[i])) return false;
    }
    return flush_side(inf);
}

static bool number_rate(inference *inf, const rc_reaction *reaction, size_t *out)
{
    const bool mass_action = reaction->constant != NULL;
    const rc_expr *rate = rc_reaction_rate(reaction);
    *out = RC_NONE;
    if (rate == NULL || reaction->reversible || !rc_side_is_whole(reaction->reactants) ||
        !rc_side_is_whole(reaction->products)) {
        return true;
    }
    rate = rc_expr_intern(&inf->interner, &inf->arena, rate);
    const uintptr_t key[] = {(uintptr_t)rate, mass_action};
    *out = rc_map_intern(&inf->rate_numbers, &inf->arena, key, sizeof key, inf->rate_numbers.count);
    return rate != NULL && *out != RC_NONE;
}

/* A rule generates each reaction once, so only the first of equal reactions can join one. */
static bool index_reaction(inference *inf, size_t index)
{
    const rc_reaction *reaction = &inf->net->reactions.items[index];
    size_t *rate = &inf->rates[index];
    inf->seeds[index].reaction = index;
    if (!number_rate(inf, reaction, rate)) return false;
    if (*rate == RC_NONE) return true;
    inf->key.count = 0;
    if (!RC_VEC_PUSH(NULL, inf->key, *rate) || !add_side(inf, reaction->reactants) ||
        !add_side(inf, reaction->products)) {
        return false;
    }
    const size_t size = inf->key.count * sizeof *inf->key.items;
    const size_t first =
        rc_map_intern(&inf->reactions_by_key, &inf->arena, inf->key.items, size, index);
    if (first == index)
        inf->rate_counts[*rate]++;
    else
        *rate = RC_NONE;
    seed *own = &inf->seeds[index];
    own->length = inf->key.count - 1;
    own->sides = rc_arena_copy(&inf->arena, inf->key.items + 1, own->length, sizeof *own->sides);
    return first != RC_NONE && own->sides != NULL;
}

static int compare_seeds(const void *a, const void *b)
{
    const seed *x = a, *y = b;
    for (size_t i = 0; i < x->length && i < y->length; i++) {
        if (x->sides[i] != y->sides[i]) return rc_compare_sizes(&x->sides[i], &y->sides[i]);
    }
    return x->length != y->length ? rc_compare_sizes(&x->length, &y->length)
                                  : rc_compare_sizes(&x->reaction, &y->reaction);
}

static int compare_rules(const void *a, const void *b)
{
    return rc_compare_sizes(((const rc_inferred_rule *)a)->reactions,
                            ((const rc_inferred_rule *)b)->reactions);
}

static rc_status match_reaction(trial *t, const size_t *reactants, const rc_complex *products)
{
    inference *inf = t->inf;
    inf->key.count = inf->terms.count = 0;
    bool ok = RC_VEC_PUSH(NULL, inf->key, t->rate);
    for (size_t i = 0; ok && i < t->rule.reactant_count; i++) {
        ok = RC_VEC_PUSH(NULL, inf->terms, (rc_term){reactants[i], 1, NULL});
    }
    ok = ok && flush_side(inf);
    for (size_t i = 0; ok && i < t->rule.text.right.count; i++) {
        const size_t species = rc_catalog_find(&inf->catalog, products[i]);
        if (species == RC_NONE) return MISMATCH;
        ok = RC_VEC_PUSH(NULL, inf->terms, (rc_term){species, 1, NULL});
    }
    RC_TRY(rc_allocated(ok && flush_side(inf)));
    const size_t found =
        rc_map_get(&inf->reactions_by_key, inf->key.items, inf->key.count * sizeof *inf->key.items);
    if (found == RC_NONE || inf->covered[found]) return MISMATCH;
    return rc_allocated(RC_VEC_PUSH(&inf->trials, t->reactions, found));
}

static rc_status match_outcomes(void *data, const size_t *species)
{
    trial *t = data;
    inference *inf = t->inf;
    rc_arena_reset(&inf->outcomes);
    rc_complex *reactants = RC_NEW(&inf->outcomes, rc_complex, t->rule.reactant_count);
    if (reactants == NULL) return RC_ERR_MEMORY;
    for (size_t i = 0; i < t->rule.reactant_count; i++)
        reactants[i] = inf->catalog.forms[species[i]];
    rc_outcomes outcomes;
    inf->search.arena = &inf->outcomes;
    RC_TRY(rc_rewrite_apply(&inf->search, &t->rule, reactants, &outcomes));
    for (size_t i = 0; i < outcomes.count; i++) {
        RC_TRY(match_reaction(t, species, outcomes.products.items + i * t->rule.text.right.count));
    }
    return RC_OK;
}

/* Returns the family of the reactant that holds the agent with this number. */
static size_t family_of(const inference *inf, const rc_draft *draft, size_t agent)
{
    size_t i = 0;
    for (size_t count; agent >= (count = rc_complex_agent_count(draft->text.left.items[i])); i++) {
        agent -= count;
    }
    return inf->catalog.family[draft->reactants.items[i]];
}

static rc_status expand(trial *t, const rc_draft *draft)
{
    inference *inf = t->inf;
    rc_arena_reset(&inf->trials);
    inf->search.arena = &inf->trials;
    t->reactions = (rc_indices){0};
    RC_TRY(rc_search_spend(&inf->search, draft->context.count));
    RC_TRY(rc_rewrite_compile(&inf->trials, &draft->text, &t->rule));
    rc_indices *lists = RC_NEW(&inf->trials, rc_indices, t->rule.reactant_count);
    const rc_indices **candidates =
        RC_NEW(&inf->trials, const rc_indices *, t->rule.reactant_count);
    if (lists == NULL || candidates == NULL) return RC_ERR_MEMORY;
    for (size_t i = 0; i < t->rule.reactant_count; i++) {
        const rc_rewrite_reactant *reactant = &t->rule.reactants[i];
        candidates[i] = reactant->symmetric ? candidates[i - 1] : &lists[i];
        if (reactant->symmetric) continue;
        RC_TRY(rc_catalog_match(&inf->catalog, &inf->search,
                                family_of(inf, draft, reactant->number[0]), reactant->pattern,
                                &lists[i]));
    }
    const rc_reactant_query query = {&t->rule, candidates, RC_NONE, match_outcomes, t};
    return rc_rewrite_each_reactants(&inf->trials, &query);
}

/* Tests whether the draft, with `open` sites open, generates only uncovered reactions. */
static rc_status is_exact(trial *t, const rc_draft *draft, size_t open, bool *out)
{
    const rc_status status = expand(t, draft);
    *out = status == RC_OK &&
           (!t->inf->target.grounds_booleans || ldexp(1, (int)open) == (double)t->reactions.count);
    return status == MISMATCH ? RC_OK : status;
}

/* Leaves the draft as open as it can be, and its expansion in the trial. */
static rc_status generalize(trial *t, rc_draft *draft)
{
    const size_t count = draft->context.count;
    bool ok;
    for (size_t i = 0; i < count; i++) rc_context_open(draft->context.items[i], true);
    RC_TRY(is_exact(t, draft, count, &ok));
    if (ok) return RC_OK;
    for (size_t i = 0; i < count; i++) rc_context_open(draft->context.items[i], false);
    size_t open = 0;
    for (size_t i = 0; i < count; i++) {
        rc_context_open(draft->context.items[i], true);
        RC_TRY(is_exact(t, draft, open + 1, &ok));
        rc_context_open(draft->context.items[i], ok);
        open += ok;
    }
    if (!ok && open > 0) RC_TRY(is_exact(t, draft, open, &ok));
    if (!ok) t->reactions.count = 0;
    return RC_OK;
}

/* `origins` is NULL for the reactants, whose agents are their own. */
static rc_status decode_side(const inference *inf, rc_complexes side, rc_indices species,
                             const size_t *origins, rc_arena *arena,
                             const rc_inferred_pattern **out)
{
    rc_inferred_pattern *complexes = RC_NEW(arena, rc_inferred_pattern, side.count);
    *out = complexes;
    for (size_t i = 0, number = 0; complexes != NULL && i < side.count; i++) {
        rc_inferred_pattern *complex = &complexes[i];
        const size_t count = rc_complex_agent_count(side.items[i]);
        size_t *numbers = RC_NEW(arena, size_t, count);
        if (numbers == NULL) return RC_ERR_MEMORY;
        for (size_t k = 0; k < count; k++, number++) {
            numbers[k] = origins == NULL ? number : origins[number];
        }
        *complex = (rc_inferred_pattern){.species = species.items[i], .origins = numbers};
        RC_TRY(rc_catalog_decode(&inf->catalog, side.items[i], arena, &complex->agents,
                                 &complex->agent_count));
    }
    return rc_allocated(complexes != NULL);
}

static bool needs_aligning(const inference *inf, const rc_reaction *reaction)
{
    bool has_states = false;
    for (size_t i = 0; inf->target.pairs_by_position && i < rc_reaction_term_count(reaction); i++) {
        const rc_species *species =
            &inf->net->species.items[rc_reaction_term(reaction, i)->species];
        for (size_t k = 0; k < species->agent_count; k++)
            has_states |= rc_agent_state_count(&species->agents[k]) > 0;
    }
    return has_states && rc_side_is_whole(reaction->reactants) &&
           rc_side_is_whole(reaction->products);
}

static rc_status infer_rule(inference *inf, size_t first, rc_arena *arena, rc_inferred_rule *out)
{
    const rc_reaction *reaction = &inf->net->reactions.items[first];
    trial t = {.inf = inf, .rate = inf->rates[first]};
    rc_draft draft = {0};
    const bool aligns = needs_aligning(inf, reaction);
    const bool may_grow =
        t.rate != RC_NONE && inf->rate_counts[t.rate] > 1 && inf->search.steps > 0;
    rc_arena_reset(&inf->drafts);
    if (aligns || may_grow)
        RC_TRY(rc_draft_reaction(&inf->catalog, reaction, inf->target, &inf->drafts, &draft));
    const rc_status status = may_grow && draft.context.count > 0 ? generalize(&t, &draft) : RC_OK;
    if (status != RC_OK && status != RC_ERR_LIMIT) return status;
    if (status == RC_ERR_LIMIT) inf->search.steps = 0;
    if (status == RC_ERR_LIMIT || t.reactions.count < 2) t.reactions = (rc_indices){&first, 1, 1};

    rc_sort(t.reactions.items, t.reactions.count, sizeof(size_t), rc_compare_sizes);
    *out = (rc_inferred_rule){
        .reactions = rc_arena_copy(arena, t.reactions.items, t.reactions.count, sizeof(size_t)),
        .reaction_count = t.reactions.count};
    if (out->reactions == NULL) return RC_ERR_MEMORY;
    if (out->reaction_count == 1 && !aligns) return RC_OK;
    for (size_t i = 0; out->reaction_count == 1 && i < draft.context.count; i++)
        rc_context_open(draft.context.items[i], false);
    out->reactant_count = draft.text.left.count;
    out->product_count = draft.text.right.count;
    RC_TRY(decode_side(inf, draft.text.left, draft.reactants, NULL, arena, &out->reactants));
    return decode_side(inf, draft.text.right, draft.products, draft.origins.items, arena,
                       &out->products);
}

static rc_status infer_all(inference *inf, const rc_options *options, rc_arena *arena,
                           rc_inferred_rules *out)
{
    const size_t count = inf->net->reactions.count;
    RC_TRY(rc_catalog_init(inf->net, &inf->catalog));
    inf->rates = RC_NEW(&inf->arena, size_t, count);
    inf->rate_counts = RC_NEW(&inf->arena, size_t, count);
    inf->covered = RC_NEW(&inf->arena, bool, count);
    inf->seeds = RC_NEW(&inf->arena, seed, count);
    if (inf->rates == NULL || inf->rate_counts == NULL || inf->covered == NULL ||
        inf->seeds == NULL)
        return RC_ERR_MEMORY;
    for (size_t i = 0; i < count; i++) RC_TRY(rc_allocated(index_reaction(inf, i)));
    rc_sort(inf->seeds, count, sizeof *inf->seeds, compare_seeds);
    for (size_t tried = 0; tried < count; tried++) {
        const size_t i = inf->seeds[tried].reaction;
        if (inf->covered[i]) continue;
        rc_inferred_rule rule;
        RC_TRY(rc_progress(options, "finding rules", (double)tried / (double)count));
        RC_TRY(infer_rule(inf, i, arena, &rule));
        RC_TRY(rc_allocated(RC_VEC_PUSH(arena, *out, rule)));
        for (size_t k = 0; k < rule.reaction_count; k++) inf->covered[rule.reactions[k]] = true;
        assert(inf->covered[i]);
        assert(inf->rates[i] == RC_NONE || inf->rate_counts[inf->rates[i]] >= rule.reaction_count);
        if (inf->rates[i] != RC_NONE) inf->rate_counts[inf->rates[i]] -= rule.reaction_count;
    }
    rc_sort(out->items, out->count, sizeof *out->items, compare_rules);
    return RC_OK;
}

rc_status rc_infer_rules(const rc_network *net, rc_inference_target target,
                         const rc_options *options, rc_arena *arena, rc_inferred_rules *out)
{
    inference inf = {.net = net,
                     .target = target,
                     .search = {.steps = BASE_STEPS + STEPS_PER_REACTION * net->reactions.count}};
    *out = (rc_inferred_rules){0};
    const rc_status status = infer_all(&inf, options, arena, out);
    rc_catalog_free(&inf.catalog);
    rc_map_free(&inf.rate_numbers);
    rc_map_free(&inf.reactions_by_key);
    rc_expr_interner_free(&inf.interner);
    RC_VEC_FREE(inf.terms);
    RC_VEC_FREE(inf.key);
    rc_arena_free(&inf.arena);
    rc_arena_free(&inf.drafts);
    rc_arena_free(&inf.trials);
    rc_arena_free(&inf.outcomes);
    return status;
}
