/* The files of the LBS writer share this header.
 *
 * Functions that only append return nothing, and mark `out` as failed if memory runs out. */
#ifndef RC_LBS_WRITER_H
#define RC_LBS_WRITER_H

#include "core/model/format.h"
#include "core/rule_inference/inference.h"
#include "core/writing/writing.h"

/* These bits record what a file uses beyond the paper's language. */
enum {
    RC_LBS_NEEDS_TIME = 1,
    RC_LBS_NEEDS_COMPARISONS = 2,
    RC_LBS_NEEDS_FUNCTIONS = 4,
    RC_LBS_NEEDS_VARYING_CONSTANTS = 8,
    RC_LBS_NEEDS_UNSET_RATES = 16,
    RC_LBS_NEEDS_DIRECTIVES = 32,
    RC_LBS_NEEDS_CONCENTRATIONS = 64,
    RC_LBS_NEEDS_EVENTS = 128
};

/* A site of a declared species. */
typedef struct {
    const char *name;
    const char *opposite; /* The site that is true exactly when this one is false, or NULL. */
} rc_lbs_flag;

/* One "spec" definition. */
typedef struct {
    const char *preferred, *name;
    RC_VEC(rc_lbs_flag) flags;
    size_t species; /* The species without structure that it stands for, or RC_NONE. */
    bool is_in_several_places;
} rc_lbs_declaration;

typedef struct {
    const rc_write_job *job;
    rc_text_form form;
    /* The form's network. Its agents are the declared ones, with their flags in order. */
    rc_network *net;
    rc_arena arena;
    rc_arena scratch; /* This lasts for one line. */
    rc_text out;
    unsigned needs;

    rc_map names; /* The names in the file. A species' name maps to its declaration. */
    RC_VEC(rc_lbs_declaration) declarations;
    rc_map declared_kinds; /* Maps an agent's name in the source to its declaration. */
    const char **parameter_names, **compartment_names, **function_names, **event_names;
    const char **arguments;   /* The names of the parameters of the function being written. */
    const rc_metadata *owner; /* The metadata of the row being written, which lists its calls. */
    bool events_are_directives;
    bool structured;         /* Some species has sites or parts. */
    bool names_imply_places; /* All agents of one name are in one compartment. */

    /* The parameters and compartments in dependency order. Compartments are numbered after
     * parameters. */
    size_t *order;
    bool *varies, *located; /* Whether each parameter changes, and whether it counts species. */
    size_t root;            /* The compartment that is written as the root, or RC_NONE. */
    size_t base; /* The compartment in which located rates are used, or RC_NONE for the root. */
    size_t here; /* The compartment that the text is in. */
} rc_lbs_writer;

/* plan.c */

/* Sorts the indices below `count` topologically: each comes after those that it `needs`, and
 * otherwise in order. A cycle is broken anywhere. Returns NULL when memory runs out. */
size_t *rc_lbs_order(rc_arena *arena, const rc_indices *needs, size_t count);
/* Fills in the fields from `order` on, and adds the helper parameters that the text needs.
 * `order` stays NULL if a size depends on that of a compartment inside it. */
RC_MUST_CHECK rc_status rc_lbs_plan(rc_lbs_writer *w);
const rc_expr *rc_lbs_definition(const rc_variable *variable); /* Returns NULL when it is unset. */
bool rc_lbs_repeats_a_reactant(const rc_reaction *reaction);
bool rc_lbs_is_small(const rc_reaction *reaction);
bool rc_lbs_varies(const rc_lbs_writer *w, const rc_expr *expr);

/* places.c, in which RC_NONE is the root compartment */

RC_MUST_CHECK rc_status rc_lbs_find_base(rc_lbs_writer *w);
size_t rc_lbs_reaction_place(const rc_lbs_writer *w, const rc_reaction *reaction);
size_t rc_lbs_event_place(const rc_lbs_writer *w, const rc_event *event);
size_t rc_lbs_parent(const rc_lbs_writer *w, size_t compartment);
size_t rc_lbs_common_place(const rc_lbs_writer *w, size_t a, size_t b);
size_t rc_lbs_agent_place(const rc_lbs_writer *w, size_t species, const rc_agent *agent);
size_t rc_lbs_species_place(const rc_lbs_writer *w, size_t species);

/* names.c and structure.c */

/* Claims `preferred` if it is free and legal, or else a name made from it. Returns NULL when memory
 * runs out. */
const char *rc_lbs_claim(rc_arena *arena, rc_map *taken, const char *preferred, size_t value);
/* Makes the declarations, and rewrites each species in their terms. */
RC_MUST_CHECK rc_status rc_lbs_declare(rc_lbs_writer *w);
/* Names everything that the file defines. Each species then has agents. */
RC_MUST_CHECK rc_status rc_lbs_name_all(rc_lbs_writer *w);

/* text.c and rates.c */

/* `variables` has the name of each open site of the agents in turn, or is NULL. */
void rc_lbs_write_agents(rc_lbs_writer *w, size_t species, const rc_agent *agents, size_t count,
                         const char *const *variables);
/* Lists the compartments from `place` out to w->here, which must enclose it and is left out. */
rc_indices rc_lbs_path_to(rc_lbs_writer *w, size_t place);
void rc_lbs_write_species(rc_lbs_writer *w, size_t species);
void rc_lbs_write_rate(rc_lbs_writer *w, const rc_expr *expr, bool as_atom);
void rc_lbs_write_event(rc_lbs_writer *w, size_t event);
void rc_lbs_write_function(rc_lbs_writer *w, size_t function);
/* Gives the name by which a comment finds a species. It lives in the scratch arena. */
rc_text_name rc_lbs_name_species(rc_lbs_writer *w, size_t species);

/* reactions.c */

/* Tells whether, enzymes apart, each reaction undoes the other and has two sides. */
bool rc_lbs_are_opposite(const rc_reaction *a, const rc_reaction *b);
/* `back` is the opposite reaction, or NULL. */
void rc_lbs_write_reaction(rc_lbs_writer *w, const rc_reaction *reaction, const rc_reaction *back);
void rc_lbs_write_rule(rc_lbs_writer *w, const rc_inferred_rule *rule);

/* directives.c and program.c */

RC_MUST_CHECK rc_status rc_lbs_write_directives(rc_lbs_writer *w);
RC_MUST_CHECK rc_status rc_lbs_write_program(rc_lbs_writer *w);

/* write.c */
RC_MUST_CHECK rc_status rc_lbs_write(const rc_write_job *job);

#endif
