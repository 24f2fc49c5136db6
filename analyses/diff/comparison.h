/* Two models side by side, both lowered to plain networks, and what was found to differ. */
#ifndef RC_DIFF_COMPARISON_H
#define RC_DIFF_COMPARISON_H

#include "core/network/net_change.h"
#include "core/network/values.h"
#include "core/options/options.h"

/* One of the two models. */
typedef struct {
    const char *file;
    const rc_network *original;
    rc_map by_id; /* The quantities of the original, for rc_find_original. */
    /* A copy in which each constraint is an event that does nothing, and each reaction has a rule
     * of its own. */
    rc_network *prepared;
    rc_network *net;           /* The plain form of that copy. */
    rc_values values;          /* These are the values at time 0 until sampling begins. */
    size_t *shared;            /* Each species' number among those of both models. */
    size_t *partners;          /* Each parameter's partner in the other model, or RC_NONE. */
    size_t *reaction_partners; /* The same for each reaction of the original. */
    const size_t *parameter_order;
    bool *unset;     /* Parameters that had no value, and were given one for the samples. */
    double *errors;  /* The rounding error of each parameter. */
    bool has_errors; /* Those errors are for the present state. */
} rc_compared;

/* Returns the reaction of the original that a plain one came from, or RC_NONE for a rate rule. */
static inline size_t rc_origin_of(const rc_compared *side, size_t reaction)
{
    return side->net->reactions.items[reaction].rule;
}

static inline const rc_expr *rc_parameter_formula(const rc_compared *side, size_t parameter)
{
    const rc_variable *value = &side->net->parameters.items[parameter].value;
    return value->assignment != NULL ? value->assignment : value->initial;
}

/* A quantity of the first original, and its partner in the second. */
typedef struct {
    rc_ref a, b;
} rc_quantity_pair;

typedef struct {
    const char *kind; /* One of the kinds in schemas/diff.schema.json. */
    const char *text;
} rc_difference;

typedef RC_VEC(rc_difference) rc_differences;

typedef struct {
    rc_compared sides[2];
    size_t species_count; /* The number of species in both models. A pair counts once. */
    rc_reaction_groups groups;
    RC_VEC(rc_quantity_pair) quantities;
    /* For each event and constraint of the first model, its equal in the second, or RC_NONE. */
    size_t *equal_events;
    bool same_format;
    rc_differences differences;
    rc_differences descriptions; /* Differences in names and annotations, which mean nothing. */
    /* Notes on what has no effect on the dynamics, or was not compared. */
    rc_strings remarks;
    bool searches_ran_out; /* Some thresholds were not looked for. */
    const rc_options *options;
    rc_arena arena;
} rc_comparison;

RC_MUST_CHECK rc_status rc_comparison_add(rc_comparison *c, const char *kind, const char *format,
                                          ...) RC_PRINTF(3, 4);

RC_MUST_CHECK rc_status rc_comparison_describe(rc_comparison *c, const char *kind,
                                               const char *format, ...) RC_PRINTF(3, 4);

RC_MUST_CHECK rc_status rc_comparison_remark(rc_comparison *c, const char *format, ...)
    RC_PRINTF(2, 3);

/* Whether a and b are equal but for the rounding of values as large as `scale`. NaN equals NaN. */
bool rc_nearly_equal(double a, double b, double scale);

/* rounding.c: estimates the rounding error of a formula in the present state. The estimate is
 * generous, and is infinite where no digit can be trusted. */
double rc_rounding_error(rc_compared *side, const rc_expr *expr);

/* identities.c: the parts of one model that are to be paired with those of the other. */
typedef struct {
    const rc_entity **entities; /* A NULL is left out. */
    size_t *partners;           /* Each is an index in the other list, or RC_NONE. */
    size_t count;
} rc_candidates;

/* Returns `count` times RC_NONE, or NULL if memory runs out. */
size_t *rc_no_partners(rc_arena *arena, size_t count);
RC_MUST_CHECK rc_status rc_candidates_start(rc_arena *arena, size_t count, rc_candidates *out);

/* Pairs those that have no partner yet by id, then by metaid, then by display name. */
RC_MUST_CHECK rc_status rc_pair_candidates(const rc_candidates lists[2]);
const char *rc_metaid_of(const rc_entity *entity);

RC_MUST_CHECK rc_status rc_index_quantities(rc_compared *side);
bool rc_find_original(const rc_compared *side, const char *id, rc_ref *out);
RC_MUST_CHECK rc_status rc_pair_parameters(rc_comparison *c);

/* Fills in c->quantities, once the species and parameters of the plain forms are paired. */
RC_MUST_CHECK rc_status rc_pair_quantities(rc_comparison *c);

/* reaction_pairs.c: groups and pairs the reactions, and pairs more constants through them. */
RC_MUST_CHECK rc_status rc_pair_reactions(rc_comparison *c);

/* parts.c: pairs the species, and compares their values at time 0. */
RC_MUST_CHECK rc_status rc_compare_parts(rc_comparison *c);

/* Compares the constants that kept their ids. */
RC_MUST_CHECK rc_status rc_compare_constants(rc_comparison *c);

/* Compares the others. Their pairing is less sure, so this never changes the verdict. */
RC_MUST_CHECK rc_status rc_compare_renamed_constants(rc_comparison *c);

typedef enum {
    RC_REAL_STATE,
    RC_WHOLE_STATE,  /* The amounts are whole numbers. */
    RC_EXTREME_STATE /* A difference counts only if it is beyond rc_rounding_error. */
} rc_state_kind;

/* samples.c: calls `visit` with both models in each of a fixed series of states. */
typedef void rc_sample_visitor(void *data, rc_state_kind kind);
RC_MUST_CHECK rc_status rc_each_sample(rc_comparison *c, rc_sample_visitor *visit, void *data);

/* Puts both models in the first of those states. */
RC_MUST_CHECK rc_status rc_load_one_sample(rc_comparison *c);

/* reactions.c: the flux or the propensity of a plain reaction in the present state. */
double rc_plain_rate(const rc_compared *side, size_t reaction, bool as_propensity);

/* reactions.c, formulas.c, units.c and descriptions.c: these need all parts to be paired. */
RC_MUST_CHECK rc_status rc_compare_reactions(rc_comparison *c);
RC_MUST_CHECK rc_status rc_compare_observables(rc_comparison *c);
RC_MUST_CHECK rc_status rc_compare_events(rc_comparison *c);
RC_MUST_CHECK rc_status rc_compare_units(rc_comparison *c);
RC_MUST_CHECK rc_status rc_compare_descriptions(rc_comparison *c);

#endif
