/* One variant of a program in normal form (section 5.3): modules, choices and compartments are
 * expanded, and site variables are not. Networks and coloured nets are both made from it. */
#ifndef RC_LBS_NORMAL_H
#define RC_LBS_NORMAL_H

#include "converters/lbs/syntax/tree.h"
#include "core/network/network.h"

/* In the expressions here, an amount or a concentration refers to a pattern, and RC_REF_VARIABLE
 * to a site variable. */

/* One call of a module. */
typedef struct rc_lbs_invocation {
    const struct rc_lbs_invocation *caller;
    const rc_lbs_callable *callee;
    const char **hints; /* A name that each argument mentions, or NULL. */
    rc_span span;
} rc_lbs_invocation;

/* The name of something fresh. Where it was made tells apart those that share `text`. */
typedef struct {
    const char *text;
    rc_span span;
    const rc_lbs_invocation *call; /* The call that made it, or NULL. */
    const char *place;             /* The compartment around it, or NULL. */
} rc_lbs_name;

/* An atomic species, apart from its state and place. */
typedef struct {
    rc_lbs_name name;
    rc_strings sites;
    bool open; /* It was never declared, so it has every site that is used. */
    bool used;
} rc_lbs_kind;

typedef struct {
    rc_lbs_name name;
    const rc_expr *size;
    size_t parent;     /* The parent compartment, or RC_NONE for the root. */
    bool placed;       /* Its parent is known. Otherwise its first use gives the parent. */
    bool initial_only; /* Its size does not follow events. */
} rc_lbs_volume;

typedef struct {
    rc_lbs_name name;
    const rc_expr *value; /* The value, or NULL if it is unset. */
    bool varies;
    const rc_lbs_binder *binder;
} rc_lbs_parameter;

typedef struct {
    size_t site;
    const rc_expr *value;
} rc_lbs_state;

/* The states are in the order of the sites. A site that is left out is false. */
typedef struct {
    const rc_lbs_state *items;
    size_t count;
} rc_lbs_states;

typedef struct {
    size_t kind;
    size_t compartment; /* The atom's compartment, or RC_NONE for the root. */
    rc_lbs_states states;
} rc_lbs_atom;

/* A species whose states may hold variables. Atoms are ordered by kind, then compartment. */
typedef struct {
    const rc_lbs_atom *atoms;
    size_t count;
    bool has_variables;
    bool is_query; /* It stands for the species that match it, and adds none. */
    rc_span span;  /* The position of its first use. */
} rc_lbs_pattern;

/* A reaction, or an initial amount. The terms refer to patterns. */
typedef struct {
    size_t rule; /* The rule, or RC_NONE if `rate` is the initial amount of the one product. */
    rc_side reactants, products;
    const rc_expr *rate;
    const rc_expr *guard; /* The guard, or NULL. */
    bool mass_action;
    bool constant;      /* The initial amount is one that reactions do not change. */
    bool concentration; /* `rate` is an initial concentration, and not an amount. */
    rc_span span;       /* The text of an initial amount. */
    const size_t *variables;
    size_t variable_count;
} rc_lbs_statement;

typedef struct {
    const char *title;
    bool titled; /* The title is the modeller's. */
    const rc_expr *value;
    rc_span span;
} rc_lbs_curve;

typedef struct {
    size_t pattern;
    const rc_expr *amount, *time;
    rc_span span;
} rc_lbs_addition;

/* A zeroed normal form is ready for use. It borrows the tree. */
typedef struct {
    const rc_lbs_tree *tree;
    RC_VEC(rc_lbs_kind) kinds;
    RC_VEC(rc_lbs_volume) compartments;
    RC_VEC(rc_lbs_parameter) parameters;
    RC_VEC(rc_lbs_pattern) patterns;
    RC_VEC(rc_lbs_statement) statements;
    RC_VEC(rc_lbs_curve) curves;
    RC_VEC(rc_lbs_addition) additions;
    RC_VEC(rc_event) events;
    rc_exprs function_bodies; /* One for each of the tree's closed functions, as in rc_function. */
    rc_strings variables;
    rc_arena arena;
} rc_lbs_normal;

/* The alternative that one "||" takes. */
typedef struct {
    uint32_t taken, count;
} rc_lbs_branch;

/* A variant is its branches, in the order that evaluation meets them. The vector is on the heap. */
typedef RC_VEC(rc_lbs_branch) rc_lbs_branches;

/* Follows `branches`, and extends them with first alternatives. Adds its work to *steps, which is
 * limited by "max-evaluation". Free *out after a failure too. */
RC_MUST_CHECK rc_status rc_lbs_evaluate(const rc_lbs_tree *tree, rc_lbs_branches *branches,
                                        const rc_options *options, uint64_t *steps, rc_diags *diags,
                                        rc_lbs_normal *out);
void rc_lbs_normal_free(rc_lbs_normal *normal);

/* Tells whether `expr` has one value whatever the site variables are. */
bool rc_lbs_is_ground(const rc_lbs_normal *normal, const rc_expr *expr);

/* Gives distinct names to the kinds, to the compartments and to the parameters. */
RC_MUST_CHECK rc_status rc_lbs_name_apart(rc_lbs_normal *normal);

/* Builds the finished network, with one reaction per value of the variables (section 6.1). The
 * network borrows only the source. */
RC_MUST_CHECK rc_status rc_lbs_ground(const rc_lbs_normal *normal, const rc_options *options,
                                      rc_diags *diags, rc_network **out);

typedef enum { RC_LBS_FALSE, RC_LBS_TRUE, RC_LBS_UNDECIDED } rc_lbs_truth;

/* Evaluates a condition under the variables' `values`. A comparison is undecided, and NULL is
 * true. */
rc_lbs_truth rc_lbs_decide(const rc_expr *condition, const rc_lbs_truth *values);

/* Tells whether a condition contains a comparison. */
bool rc_lbs_compares(const rc_expr *condition);

/* Moves `variables` to their next values. Returns false once they are all false again. */
bool rc_lbs_next_values(rc_lbs_truth *values, const size_t *variables, size_t count);

/* Orders atoms by kind, and then by compartment. */
int rc_lbs_compare_atoms(const void *left, const void *right);
/* Returns the compartment of a whole pattern, which is the outermost of its atoms' compartments. */
size_t rc_lbs_home(const rc_lbs_normal *normal, const rc_lbs_atom *atoms, size_t count);

/* Appends the atoms as LBS writes them within `home`, taking every listed state for true. */
void rc_lbs_spell(const rc_lbs_normal *normal, const rc_lbs_atom *atoms, size_t count, size_t home,
                  rc_text *out);

/* Returns the atoms of `pattern` under `values`, in canonical order and with only their true
 * states. Returns NULL when memory runs out. */
rc_lbs_atom *rc_lbs_ground_atoms(const rc_lbs_pattern *pattern, const rc_lbs_truth *values,
                                 rc_arena *arena);

#endif
