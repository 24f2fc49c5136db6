/* A draft is one reaction written as a rule, with the sites that could be opened to cover
 * others. */
#ifndef RC_RULE_INFERENCE_DRAFT_H
#define RC_RULE_INFERENCE_DRAFT_H

#include "core/agents/rewrite.h"
#include "core/rule_inference/catalog.h"
#include "core/rule_inference/inference.h"

/* A context site is one that the reaction leaves unchanged, or removes with its agent. */
typedef struct {
    /* The site's words in the two sides. `right` is NULL if the agent is removed. */
    rc_word *left, *right;
    rc_word state;
} rc_context_site;

typedef struct {
    rc_rewrite_text text;
    rc_indices reactants, products; /* The species of each complex. */
    rc_indices origins;             /* The agent on the left that each on the right comes from. */
    RC_VEC(rc_context_site) context;
} rc_draft;

/* A reaction that cannot be generalized for `target` gets no context sites. */
RC_MUST_CHECK rc_status rc_draft_reaction(const rc_catalog *catalog, const rc_reaction *reaction,
                                          rc_inference_target target, rc_arena *arena,
                                          rc_draft *out);

static inline void rc_context_open(rc_context_site site, bool open)
{
    *site.left = open ? RC_STATE_OPEN : site.state;
    if (site.right != NULL) *site.right = *site.left;
}

#endif
