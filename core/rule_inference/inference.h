/* Rule inference finds the sets of reactions that differ only in the states of context sites.
 *
 * An inferred rule has some sites left open. It is kept only if applying it to all matching species
 * of the network gives exactly its reactions, each with the same rate. If the target language
 * generates its species, the writer must therefore ensure that all of the network's arise. */
#ifndef RC_RULE_INFERENCE_INFERENCE_H
#define RC_RULE_INFERENCE_INFERENCE_H

#include "core/network/network.h"
#include "core/options/options.h"

/* The state of an open site, or of an open agent as a whole. */
#define RC_OPEN_STATE "_"

/* An agent's own state counts as one more site, after the others. */
static inline size_t rc_agent_state_count(const rc_agent *agent)
{
    return agent->site_count + (agent->state != NULL);
}

/* One copy of a reactant or product. */
typedef struct {
    size_t species;         /* A species that it matches. */
    const rc_agent *agents; /* Its agents, with open states and possibly in another order. */
    size_t agent_count;     /* The count is 0 for a species with no structure. */
    /* The number of each agent among all the reactants' agents, or RC_NONE if it is created. An
     * open site of a product keeps its state from there, so (number, site) names a variable. The
     * k-th agent of one name and sites on the right is always the k-th on the left. */
    const size_t *origins;
} rc_inferred_pattern;

typedef struct {
    const size_t *reactions; /* The indices of the reactions, in ascending order. */
    size_t reaction_count;   /* A rule of one reaction has empty sides, unless they are aligned. */
    const rc_inferred_pattern *reactants, *products;
    size_t reactant_count, product_count;
} rc_inferred_rule;

typedef RC_VEC(rc_inferred_rule) rc_inferred_rules;

/* How the target language expands a rule. */
typedef struct {
    /* The language gives each distinct reaction once, however many ways the rule matches (BCSL).
     * Otherwise a rule is kept only if each reaction arises in one way: it has no open site in a
     * kind of agent that occurs twice in a complex, or in a kind of complex that occurs twice. */
    bool merges_equal_instances;
    /* The language grounds an open site with every state, whether or not that species exists (LBS).
     * Only boolean sites are then opened, and only if the rule has all 2^n reactions. */
    bool grounds_booleans;
    /* The language pairs the agents of the two sides by position (BCSL). Those that are removed
     * then go last, and a lone reaction whose agents have states gets aligned sides too. */
    bool pairs_by_position;
} rc_inference_target;

/* Puts each reaction of `net` in exactly one rule, and orders the rules by their first reactions.
 * Rates are the same when the mass-action constants, or else the laws, are equal trees. Reversible
 * reactions and those with fractional coefficients always stay alone. The search is greedy and its
 * work is bounded, so it may miss a rule. Which rules it finds does not depend on the order of the
 * reactions. The results live in `arena`. */
RC_MUST_CHECK rc_status rc_infer_rules(const rc_network *net, rc_inference_target target,
                                       const rc_options *options, rc_arena *arena,
                                       rc_inferred_rules *out);

#endif
