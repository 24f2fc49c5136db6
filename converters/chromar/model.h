/* A Chromar model, as both file forms are parsed and then checked.
 *
 * An agent is a record of the functional language, and its type is that record's constructor. */
#ifndef RC_CHROMAR_MODEL_H
#define RC_CHROMAR_MODEL_H

#include "core/functional/parse.h"
#include "core/functional/program.h"
#include "core/model/format.h"

/* A term is some copies of an agent: a RECORD, and a count that may be NULL. */
typedef struct {
    rc_fn_node *count, *agent;
} rc_chromar_term;

typedef RC_VEC(rc_chromar_term) rc_chromar_terms;

/* A rule as it is written. */
typedef struct {
    const char *label;
    rc_span span;
    rc_chromar_terms left, right;
    rc_fn_node *rate, *condition; /* The condition may be NULL. */
    bool whole_rate;              /* The rate is not multiplied by the number of matches. */
    rc_fn_nodes bindings;         /* The bindings of its own `where`, which see its variables. */
    rc_fn_nodes outer_bindings; /* The bindings of an enclosing Haskell definition, which do not. */
} rc_chromar_rule_text;

/* A rule keeps each matched agent, its fields and the fields of nested patterns in slots. */

/* The record in `slot` must have `constructor`; its fields go to the slots from `fields` on. */
typedef struct {
    size_t slot, constructor, fields;
} rc_chromar_unpacking;

typedef struct {
    size_t slot;
    rc_fn_value value;
} rc_chromar_test;

typedef RC_VEC(rc_fn_code) rc_chromar_codes;

/* An agent of a left side, with all of the condition that concerns it alone. */
typedef struct {
    size_t copies; /* The number of copies. It exceeds 1 only if they must be the same species. */
    RC_VEC(rc_chromar_unpacking) unpackings; /* The agent's own is first. */
    RC_VEC(rc_chromar_test) tests;
    rc_chromar_codes filters;
} rc_chromar_pattern;

/* A part of the condition that equates a value of one pattern with a value of another. */
typedef struct {
    size_t patterns[2];
    rc_fn_code keys[2];
} rc_chromar_join;

typedef struct {
    rc_fn_code count, agent; /* count.root may be NULL. */
    size_t partner;          /* The pattern that gives the fields left out, or RC_NONE. */
} rc_chromar_product;

/* A numeric field of a product that is computed from that same field of an agent on the left. */
typedef struct {
    size_t product, field;
} rc_chromar_shift;

typedef RC_VEC(rc_chromar_pattern) rc_chromar_patterns;
typedef RC_VEC(rc_chromar_join) rc_chromar_joins;

typedef struct {
    const char *label;
    rc_span span;
    rc_chromar_patterns patterns;
    rc_chromar_joins joins;
    /* The conjuncts that are neither filters nor tests. They include the joins. */
    rc_chromar_codes conditions;
    RC_VEC(rc_chromar_product) products;
    RC_VEC(rc_chromar_shift) shifts;
    rc_fn_code rate;
    bool whole_rate;
    bool connected; /* Joins lead from any pattern to all the others. */
    bool ground;    /* It has one match at most. */
    size_t slot_count, reactant_count;
} rc_chromar_rule;

/* A term of `init`, which is added once, or for each whole value of `variable` in a range. */
typedef struct {
    rc_chromar_term term;
    bool unset;         /* `init ? A()`: the species has no initial amount. */
    bool concentration; /* `init [A] = 5`: the count is for each unit of A's compartment. */
    const char *variable;
    rc_fn_node *from, *to;
    rc_chromar_product product;
    rc_fn_code range[2];
} rc_chromar_init;

/* The id, and perhaps the name, that a `species` statement gives to an agent. */
typedef struct {
    const char *id, *name;
    rc_fn_node *agent;
    rc_fn_code code;
} rc_chromar_alias;

/* An expression without variables, as it is written and once it is compiled. It may be absent. */
typedef struct {
    rc_fn_node *text;
    rc_fn_code code;
} rc_chromar_formula;

typedef struct {
    rc_fn_node *target; /* The NAME of a global, which for `#A` is the one behind it. */
    rc_fn_node *agent;  /* The agent of `#A` or `[A]`, or NULL. */
    bool concentration; /* The value is for `[A]`, although `target` is that of `#A`. */
    rc_chromar_formula value;
} rc_chromar_assignment;

/* An event has the meaning that SBML gives it. */
typedef struct {
    const char *name;
    rc_span span;
    rc_chromar_formula trigger, delay, priority;
    bool initially_true, cancellable, values_at_firing;
    RC_VEC(rc_chromar_assignment) assignments;
} rc_chromar_event;

/* A kind holds what Chromar knows of a constructor beyond the functional language. */
typedef struct {
    bool is_agent;
    const char *compartment; /* The compartment may be NULL. */
    /* The constructors that each field may hold, or none if its type says all. The array may be
     * NULL. */
    const rc_indices *domains;
} rc_chromar_kind;

typedef struct {
    const char *name, *parent;
    rc_span span;
} rc_chromar_nesting;

typedef struct {
    rc_program program;
    const rc_source *source;
    bool haskell;
    rc_fn_program *functional;
    rc_arena arena;                /* This holds everything below. */
    RC_VEC(rc_chromar_kind) kinds; /* The kind of each constructor. */
    RC_VEC(rc_chromar_rule_text) rule_texts;
    RC_VEC(rc_chromar_rule) rules;
    RC_VEC(rc_chromar_init) inits;
    RC_VEC(rc_chromar_alias) aliases;
    RC_VEC(rc_chromar_event) events;
    RC_VEC(rc_chromar_nesting) nestings;
    rc_indices amounts; /* The globals behind each `#A`. */
    /* In Haskell, the globals that give the list of rules and the initial multiset. With
     * RC_NONE every rule applies, and `inits` is the initial state. */
    size_t chosen_rules, initial_state;
    size_t first_query; /* The globals from this one on observe a bare query, or it is RC_NONE. */
    bool *varies;       /* A flag for each global that may depend on time or on the state. */
} rc_chromar_model;

/* read.c */
RC_MUST_CHECK rc_status rc_chromar_read(const rc_source *source, const rc_options *options,
                                        rc_diags *diags, rc_program **out);

/* Each parser fills in the model, and defines its globals and constructors. */
RC_MUST_CHECK rc_status rc_chromar_parse(rc_chromar_model *model, size_t max_depth,
                                         rc_diags *diags);
RC_MUST_CHECK rc_status rc_chromar_parse_haskell(rc_chromar_model *model, size_t max_depth,
                                                 rc_diags *diags);

/* check.c and rule.c */
RC_MUST_CHECK rc_status rc_chromar_check(rc_chromar_model *model, const rc_options *options,
                                         rc_diags *diags);
RC_MUST_CHECK rc_status rc_chromar_check_rule(rc_chromar_model *model,
                                              const rc_chromar_rule_text *text, rc_diags *diags,
                                              rc_chromar_rule *out);

/* events.c. The targets must be marked before it is found what varies. */
RC_MUST_CHECK rc_status rc_chromar_mark_event_targets(rc_chromar_model *model, rc_diags *diags);
RC_MUST_CHECK rc_status rc_chromar_check_event(rc_chromar_model *model, rc_chromar_event *event,
                                               rc_diags *diags);

/* mentions.c. A local name counts as a mention of the global that it hides. */
typedef struct {
    bool *globals, *constructors;
} rc_chromar_mentions;

RC_MUST_CHECK rc_status rc_chromar_find_mentions(const rc_chromar_model *model, rc_arena *arena,
                                                 rc_chromar_mentions *out);

/* haskell/queries.c. Call it once the globals are checked. Makes an observable of each query that
 * nothing uses, such as the paper's `mass3 = aggregate sumM 0.0 . select isLeaf`. */
RC_MUST_CHECK rc_status rc_chromar_observe_queries(rc_chromar_model *model, rc_diags *diags);

/* model.c */
RC_MUST_CHECK rc_status rc_chromar_add_kind(rc_chromar_model *model, rc_fn_constructor constructor,
                                            rc_chromar_kind kind, rc_diags *diags);

/* Finds the constructor that a RECORD names, or reports that it is no agent. */
RC_MUST_CHECK rc_status rc_chromar_find_agent(const rc_chromar_model *model,
                                              const rc_fn_node *agent, rc_diags *diags,
                                              size_t *out);

/* Reports a member of an enumeration that a field cannot hold. */
RC_MUST_CHECK rc_status rc_chromar_check_member(const rc_chromar_model *model, size_t constructor,
                                                size_t field, size_t member, rc_span span,
                                                rc_diags *diags);

/* Compiles an expression that must have the type named `type`, unless that is NULL. */
RC_MUST_CHECK rc_status rc_chromar_compile(rc_chromar_model *model, rc_fn_node *node,
                                           const rc_fn_variable *variables, size_t count,
                                           const char *type, const char *what, rc_diags *diags,
                                           rc_fn_code *out);

/* Wraps `body` in copies of `bindings`, which may refer to each other. Returns NULL when memory
 * runs out. */
rc_fn_node *rc_chromar_let(rc_arena *arena, rc_fn_nodes bindings, rc_fn_node *body);

bool rc_chromar_code_uses(const rc_fn_code *code, size_t slot);

/* Tests whether a part of a rule's compiled code may read a slot. Accepts NULL. */
bool rc_chromar_may_read(const rc_fn_node *node, size_t slot);

/* Returns the agent of the `#A` that a global stands for, or NULL if it leaves a field open. */
const rc_fn_node *rc_chromar_amount_agent(const rc_chromar_model *model, size_t global);

/* Tests whether a compiled tree may depend on time or on the state. */
bool rc_chromar_varies(const rc_chromar_model *model, const rc_fn_node *node);

#endif
