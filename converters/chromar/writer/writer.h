/* The declarations that the files of the Chromar writer share.
 *
 * Chromar has no complexes, so each kind of complex, in each compartment, becomes one type of agent
 * whose fields are the sites of all its parts. */
#ifndef RC_CHROMAR_WRITER_H
#define RC_CHROMAR_WRITER_H

#include "core/model/format.h"
#include "core/network/values.h"
#include "core/rule_inference/inference.h"
#include "core/writing/writing.h"

/* The extensions of the paper's language, as bits. */
enum {
    RC_CHROMAR_USES_FLUX = 1,
    RC_CHROMAR_USES_AMOUNTS = 2,
    RC_CHROMAR_USES_COMPARTMENTS = 4,
    RC_CHROMAR_USES_ALIASES = 8,
    RC_CHROMAR_USES_CONCENTRATIONS = 16,
    RC_CHROMAR_USES_EVENTS = 32
};

/* Reading `#A(x = 1)` makes a parameter that is named by that pattern and this ending. */
#define RC_CHROMAR_COUNT_ENDING "_count"

/* The states that one site of the agents of one name takes anywhere. */
typedef struct {
    rc_strings states;
    const char *type; /* A built-in type, or NULL for an enumeration. */
    bool real;        /* The source declares the site as real. */
} rc_chromar_domain;

typedef struct {
    const char *name;
    size_t part;      /* The position of its agent in the complex, in canonical order. */
    const char *site; /* The site, or NULL for the state of that agent as a whole. */
    size_t domain;
} rc_chromar_field;

typedef struct {
    const char *name;
    rc_indices species;
    RC_VEC(rc_chromar_field) fields;
    bool faithful; /* Reading it back gives its species the structure that they have. */
} rc_chromar_agent_type;

typedef struct {
    const rc_write_job *job;
    rc_text_form form;
    rc_network *net;          /* The form's network. */
    const rc_metadata *owner; /* The metadata of the row being written, which lists its calls. */
    const char **function_names;
    const char **arguments; /* The names of the parameters of the function being written. */
    rc_values start;
    bool has_unset; /* Some value is unset, so a NaN at the start need not be an error. */
    size_t unnamed_compartment; /* The compartment that needs no mention, or RC_NONE. */
    RC_VEC(rc_chromar_agent_type) types;
    RC_VEC(rc_chromar_domain) domains;
    size_t *type_of; /* The type of each species. */
    rc_map taken;    /* Every name that the file defines. */
    rc_rule_labels labels;
    /* The `#A` that each parameter stands for, if reading that makes the parameter, else NULL. */
    const char **made_counts;
    unsigned extensions;
    const rc_expr *observed; /* The formula of the observable that is being written, or NULL. */
    rc_text out;
    rc_arena arena, scratch;
} rc_chromar_writer;

RC_MUST_CHECK rc_status rc_chromar_write(const rc_write_job *job);

/* types.c */

RC_MUST_CHECK rc_status rc_chromar_plan_types(rc_chromar_writer *w);

/* Returns the agents' numbers in canonical order, in the scratch arena, or NULL when memory runs
 * out. */
size_t *rc_chromar_order_parts(rc_chromar_writer *w, const rc_agent *agents, size_t count);
const char *rc_chromar_state_of(const rc_agent *agent, const char *site);

/* text.c. These append to `out`, and mark it as failed when memory runs out. */

bool rc_chromar_is_reserved(const char *name);
void rc_chromar_write_name(rc_text *out, const char *name);
void rc_chromar_write_string(rc_text *out, const char *string);
void rc_chromar_write_state_of(const rc_chromar_writer *w, const rc_chromar_field *field,
                               const char *state, rc_text *out);
/* Writes `A(x = 1)`. With `bare`, a species that has no fields is just `A`. */
void rc_chromar_write_species(rc_chromar_writer *w, size_t species, bool bare, rc_text *out);
void rc_chromar_write_expr(rc_chromar_writer *w, const rc_expr *expr, rc_text *out);
/* These two append to w->out. */
void rc_chromar_write_event(rc_chromar_writer *w, const rc_event *event);
void rc_chromar_write_function(rc_chromar_writer *w, size_t function);
/* Ends the line of w->out that declares `entity` as `name`. */
void rc_chromar_end_line(rc_chromar_writer *w, const rc_entity *entity, const char *name);

/* sums.c */

/* Writes a sum over species as the selection that gives exactly it, or returns false. */
bool rc_chromar_write_selection(rc_chromar_writer *w, const rc_expr *sum, rc_text *out);

/* Fills in w->made_counts. */
RC_MUST_CHECK rc_status rc_chromar_find_made_counts(rc_chromar_writer *w);

/* rules.c */

RC_MUST_CHECK rc_status rc_chromar_write_rules(rc_chromar_writer *w);

/* Tests whether a rule with variables can have the reaction's rate. */
bool rc_chromar_can_share_rate(const rc_chromar_writer *w, const rc_reaction *reaction);

/* families.c */

/* Writes the rules with computed fields, and marks their reactions in `written`. */
RC_MUST_CHECK rc_status rc_chromar_write_families(rc_chromar_writer *w, bool *written);

#endif
