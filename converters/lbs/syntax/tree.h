/* The syntax tree of an LBS file (Pedersen and Plotkin, section 4), with its names resolved.
 *
 * Modules and rate functions are neither recursive nor values, so a name has at most one live value
 * at a time. Each definition therefore owns one slot, and the evaluator needs no environments. */
#ifndef RC_LBS_TREE_H
#define RC_LBS_TREE_H

#include "core/network/call_sites.h"
#include "core/options/options.h"
#include "core/syntax/event.h"

/* The largest stoichiometry, and the largest number of points to sample. */
#define RC_LBS_LARGEST_COUNT 1e15

typedef struct rc_lbs_binder rc_lbs_binder;
typedef struct rc_lbs_species rc_lbs_species;
typedef struct rc_lbs_expr rc_lbs_expr;
typedef struct rc_lbs_item rc_lbs_item;
typedef struct rc_lbs_callable rc_lbs_callable;

typedef RC_VEC(rc_lbs_binder *) rc_lbs_binders;
typedef RC_VEC(const rc_lbs_item *) rc_lbs_block;

/* Each sort has its own names. */
typedef enum { RC_LBS_SPECIES, RC_LBS_COMPARTMENT, RC_LBS_RATE, RC_LBS_MODULE } rc_lbs_sort;
enum { RC_LBS_SORT_COUNT = RC_LBS_MODULE + 1 };

/* One definition of a name. */
struct rc_lbs_binder {
    const char *name;
    rc_span span;
    rc_lbs_sort sort;
    size_t slot;
    size_t nesting;                  /* The number of scopes around it. */
    const rc_lbs_binder *outer;      /* The definition that it hides. */
    const rc_lbs_binder *output;     /* The output parameter that it gives a value. */
    const rc_lbs_callable *callable; /* The module or rate function that it names. */
    const rc_lbs_expr *rate;         /* The value of a named rate, or NULL if it is left unset. */
    rc_lbs_binders needs;            /* The located rates that `rate` names. */
    bool located;      /* It is a rate that counts species in the compartment of each use. */
    bool assigned;     /* An event may change it. */
    bool initial_only; /* Its value is written "initial(...)", and so does not follow events. */
    bool undeclared;
    bool outside_rates; /* It is used somewhere other than in a rate. */
    bool used, hidden, global;
};

/* The compartment names before an atomic species' name, outermost first. */
typedef struct rc_lbs_path {
    const char *name;
    const struct rc_lbs_path *inner;
} rc_lbs_path;

typedef struct {
    const char *name;
    rc_span span;
    const rc_lbs_expr *state; /* The state is NULL when only the site is named. */
} rc_lbs_site;

/* An atomic species within a complex, and some of its sites: n[A{p = x}]. */
typedef struct {
    const rc_lbs_path *path;
    const char *name; /* In a short form, the identifier before the braces, or NULL. */
    bool short_form;  /* The label has the form A{p} or A:{p}. */
    RC_VEC(rc_lbs_site) sites;
    rc_span span;
} rc_lbs_label;

typedef RC_VEC(rc_lbs_label) rc_lbs_labels;

typedef struct {
    enum { RC_LBS_UPDATE, RC_LBS_SELECT, RC_LBS_REMOVE, RC_LBS_ANNOTATE } kind;
    rc_lbs_labels labels;
} rc_lbs_suffix;

/* A species expression (Table 4.3). */
struct rc_lbs_species {
    enum {
        RC_LBS_SPECIES_NAME,
        RC_LBS_SPECIES_NIL,
        RC_LBS_SPECIES_NEW,
        RC_LBS_SPECIES_LOCATED,
        RC_LBS_SPECIES_COMPLEX,
        RC_LBS_SPECIES_CHOICE,
        RC_LBS_SPECIES_SUFFIXED
    } kind;
    rc_span span;
    union {
        const rc_lbs_label *declaration; /* The declaration of NEW. */
        struct {
            const rc_lbs_binder *binder; /* The species of NAME, or the compartment of LOCATED. */
            const rc_lbs_species *inner; /* The operand of LOCATED. */
        };
        RC_VEC(const rc_lbs_species *) parts; /* The operands of COMPLEX and CHOICE. */
        struct {
            const rc_lbs_species *base;
            RC_VEC(rc_lbs_suffix) suffixes;
        };
    };
};

/* A compartment expression (Table 4.1). */
typedef struct rc_lbs_compartment {
    enum {
        RC_LBS_COMPARTMENT_NAME,
        RC_LBS_COMPARTMENT_WORLD,
        RC_LBS_COMPARTMENT_NIL,
        RC_LBS_COMPARTMENT_NEW,
        RC_LBS_COMPARTMENT_BARE /* "comp c;": its first use gives its parent. */
    } kind;
    rc_span span;
    const rc_lbs_binder *binder;
    const char *name;
    const rc_lbs_expr *volume;               /* The volume, or NULL. */
    const struct rc_lbs_compartment *parent; /* The parent, or NULL for the root. */
    bool initial_only;                       /* The volume is written "initial(...)". */
} rc_lbs_compartment;

/* What a definition or an actual parameter gives, in one of the pointers. */
typedef struct {
    const rc_lbs_species *species;
    const rc_lbs_compartment *compartment;
    const rc_lbs_expr *rate;
    const rc_lbs_binder *output;
    bool concentration; /* An initial value is for "[A]", and not for "A". */
} rc_lbs_argument;

typedef struct {
    const rc_lbs_callable *callee;
    const rc_lbs_argument *arguments; /* There is one argument for each formal. */
} rc_lbs_call;

/* Rates and conditions (Tables 4.2 and 4.4). */
struct rc_lbs_expr {
    enum {
        RC_LBS_EXPR_NUMBER,
        RC_LBS_EXPR_APPLY,
        RC_LBS_EXPR_CHAIN, /* A sum or product, from the left; some operands may be `inverted`. */
        RC_LBS_EXPR_NAME,  /* A rate or a volume. */
        RC_LBS_EXPR_AMOUNT,
        RC_LBS_EXPR_CONCENTRATION,
        RC_LBS_EXPR_VARIABLE,
        RC_LBS_EXPR_CALL
    } kind;
    rc_op op;
    bool inverted; /* Its chain subtracts it, or divides by it. */
    rc_span span;
    union {
        double number;
        RC_VEC(const rc_lbs_expr *) operands;
        const rc_lbs_binder *binder;
        const rc_lbs_species *species;
        const char *variable;
        rc_lbs_call call;
    };
};

typedef struct {
    rc_lbs_binder *binder;
    bool is_output;
    rc_lbs_labels annotation;      /* The annotation of a species parameter. */
    const rc_lbs_species *exposed; /* What an output shows its caller, or NULL for everything. */
} rc_lbs_formal;

struct rc_lbs_callable {
    const char *name;
    rc_span span;
    RC_VEC(rc_lbs_formal) formals;
    const rc_lbs_expr *result; /* The body of a rate function. */
    rc_lbs_block body;         /* The body of a module. */
    /* A rate function is closed if it uses nothing but its parameters, as SBML's functions must.
     * This is its index among the closed ones, or RC_NONE. */
    size_t closed_number;
};

typedef struct {
    double count;
    const rc_lbs_species *species;
} rc_lbs_term;

typedef RC_VEC(rc_lbs_term) rc_lbs_terms;

/* One direction of a reaction. */
typedef struct {
    rc_lbs_terms enzymes, reactants, products;
    const rc_lbs_expr *rate;  /* The rate, or NULL when it is missing. */
    const rc_lbs_expr *guard; /* The guard, or NULL. */
    bool mass_action;
    enum { RC_LBS_DETERMINISTIC, RC_LBS_SELECTING, RC_LBS_PRESERVING } arrow;
    size_t rule;
} rc_lbs_reaction;

/* Visual GEC's event, which adds an amount to a species at a time. */
typedef struct {
    const rc_lbs_species *species;
    const rc_lbs_expr *amount, *time;
    rc_span span;
} rc_lbs_timed_addition;

typedef struct {
    const rc_lbs_expr *target, *value;
} rc_lbs_assignment;

typedef struct {
    const char *name; /* The name may be NULL. */
    /* The trigger, the delay and the priority. The last two may be NULL. */
    const rc_lbs_expr *formulas[RC_EVENT_ASSIGNMENT];
    rc_event_flags flags;
    RC_VEC(rc_lbs_assignment) assignments;
} rc_lbs_event;

/* A program item (Table 4.4). A block runs its items in order; "|" and ";" differ only in how far
 * "||" reaches. */
struct rc_lbs_item {
    enum {
        RC_LBS_DEFINE,
        RC_LBS_FORCE, /* Runs the rest of its block once per choice. */
        RC_LBS_REACT,
        RC_LBS_INIT,
        RC_LBS_CONSTANT, /* An initial amount that reactions do not change. */
        RC_LBS_EVENT,
        RC_LBS_ADD,
        RC_LBS_INVOKE,
        RC_LBS_GROUP,
        RC_LBS_VARY
    } kind;
    rc_span span;
    const rc_lbs_binder *binder; /* What is defined or forced; a group's compartment, or NULL. */
    union {
        /* The value of DEFINE and FORCE, or the species and amount of INIT and CONSTANT. */
        rc_lbs_argument value;
        const rc_lbs_reaction *reaction;
        const rc_lbs_event *event;
        const rc_lbs_timed_addition *addition;
        rc_lbs_call call;
        rc_lbs_block body; /* Each item of VARY is one alternative. */
    };
};

typedef struct {
    const char *label;
    rc_span span;
} rc_lbs_rule;

typedef struct {
    const char *title;
    bool titled; /* The title is the modeller's. */
    const rc_lbs_expr *value;
} rc_lbs_plot;

typedef struct {
    rc_lbs_block prelude; /* The rates that directives define. */
    rc_lbs_block program;
    rc_lbs_binders binders; /* The binders are indexed by slot. */
    RC_VEC(rc_lbs_rule) rules;
    RC_VEC(rc_lbs_plot) plots;
    RC_VEC(rc_lbs_timed_addition) additions; /* Those of "directive event". */
    RC_VEC(const rc_lbs_callable *) closed_functions;
    rc_call_sites call_sites; /* The calls of the closed functions. */
    double system_size;       /* The value of "directive scale", or 0. */
    double start, until;      /* The times of "directive sample", or 0. */
    size_t steps;
    size_t token_count;
    const rc_source *source;
} rc_lbs_tree;

/* The tree lives in `arena` and borrows the source. */
RC_MUST_CHECK rc_status rc_lbs_parse(const rc_source *source, const rc_options *options,
                                     rc_arena *arena, rc_diags *diags, rc_lbs_tree *out);

/* Tells whether `word` can never be a name. */
bool rc_lbs_is_keyword(const char *word);

#endif
