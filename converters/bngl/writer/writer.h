/* The state that the writers of BNGL and of .net files share. Both print a text form. */
#ifndef RC_BNGL_WRITER_WRITER_H
#define RC_BNGL_WRITER_WRITER_H

#include "converters/bngl/program.h"
#include "core/network/values.h"
#include "core/writing/writing.h"

rc_status rc_bngl_write(const rc_write_job *job);
rc_status rc_bngl_write_net(const rc_write_job *job);

typedef struct {
    /* Its name, agents and compartment as they are written. A species with no structure that BNGL
     * can hold is one molecule with no sites. */
    rc_species_description spelling;
    bool structured;
    const char *observable; /* The observable that is its amount, or NULL if it has none. */
} rc_bngl_written_species;

typedef enum {
    RC_BNGL_AS_PARAMETER,
    RC_BNGL_AS_OBSERVABLE,
    RC_BNGL_AS_FUNCTION
} rc_bngl_definition_kind;

typedef struct {
    const char *name;
    rc_bngl_definition_kind kind;
} rc_bngl_written_definition;

/* A reaction as BioNetGen has it: `constant` is multiplied by the amounts of the reactants. */
typedef struct {
    rc_side reactants, products;
    const rc_expr *constant; /* It is NULL for a reaction that changes nothing. */
} rc_bngl_written_reaction;

typedef struct {
    const rc_write_job *job;
    rc_text_form form;
    const rc_network *net; /* The network of the text form. */
    /* The text has BNGL's compartments. Otherwise a size is only a parameter, and a species has
     * the site "location" if it needs one. */
    bool has_compartments;
    size_t implied_compartment;
    const char **compartments;
    rc_bngl_written_definition *definitions;
    rc_bngl_written_species *species;
    rc_bngl_written_reaction *reactions;
    rc_map names;     /* The names that formulas can use. */
    rc_status status; /* The first failure while a formula was printed. */
    rc_arena arena;
} rc_bngl_writer;

/* prepare.c */

/* Makes the text form and the reactions, and names the definitions. `target` is like "BNGL". Free
 * the writer after a failure too. */
RC_MUST_CHECK rc_status rc_bngl_prepare(rc_bngl_writer *w, const char *target);
void rc_bngl_writer_free(rc_bngl_writer *w);

/* Returns a name like `wish` that nothing else has, or NULL if memory runs out. */
const char *rc_bngl_claim(rc_bngl_writer *w, const char *wish);

/* Gives an observable to each species that a formula mentions. BioNetGen's results show only
 * observables, so every species gets one if the model is from SBML or has none of its own. */
RC_MUST_CHECK rc_status rc_bngl_observe_species(rc_bngl_writer *w);

/* Tests whether a formula must be a function, and cannot be a parameter. */
bool rc_bngl_varies(rc_bngl_writer *w, const rc_expr *formula);

/* Gives the species and the weight of term `index` of a sum, unless it is no whole number of copies
 * of an amount. */
bool rc_bngl_observed_term(const rc_expr *sum, size_t index, size_t *species, double *weight);

static inline size_t rc_bngl_term_count(const rc_expr *sum)
{
    return sum->op == RC_OP_ADD ? sum->count : 1;
}

/* Returns the value of a size or a definition. One that is unset and unused gets `otherwise`. */
const rc_expr *rc_bngl_value(rc_bngl_writer *w, const rc_variable *variable, double otherwise);

/* laws.c */

/* Rewrites the reactions of `net` so that each law is 0 when a reactant is gone. */
RC_MUST_CHECK rc_status rc_bngl_fit_laws(rc_network *net, rc_diags *diags);

/* Fills w->reactions. */
RC_MUST_CHECK rc_status rc_bngl_divide_laws(rc_bngl_writer *w);

/* Returns `expr` with one factor `ref` taken out of it if `is_divisor` is false, or else out of a
 * divisor. *found tells whether it had one. */
const rc_expr *rc_bngl_cancel(rc_arena *arena, const rc_expr *expr, rc_ref ref, bool is_divisor,
                              bool *found);

/* structure.c */

/* Gives agents to each species of a copy that has none, if its name spells them. */
RC_MUST_CHECK rc_status rc_bngl_recover_structure(rc_network *net, rc_format_table formats);

/* species.c */

/* Fills w->species, with their structure if `structured`. It follows w->has_compartments. */
RC_MUST_CHECK rc_status rc_bngl_spell_all(rc_bngl_writer *w, bool structured);

/* Tests whether BNGL's compartments allow every reaction. No formula can name their sizes. */
RC_MUST_CHECK rc_status rc_bngl_fits_compartments(rc_bngl_writer *w, bool *fits);

/* Appends the lines of the block of molecule types. */
RC_MUST_CHECK rc_status rc_bngl_write_types(rc_bngl_writer *w, rc_text *out);

/* formulas.c */

void rc_bngl_print(rc_bngl_writer *w, const rc_expr *expr, const rc_entity *owner, rc_text *out);

/* trial.c */

/* Reads candidate rules with our own reader, and applies them to the species. */
typedef struct rc_bngl_tester rc_bngl_tester;

/* Gives NULL, with no failure, if the spelt species are not distinct species of BNGL. Otherwise it
 * gives each the name that the reader would. */
RC_MUST_CHECK rc_status rc_bngl_tester_create(rc_bngl_writer *w, rc_bngl_tester **out);
void rc_bngl_tester_destroy(rc_bngl_tester *tester);

/* Receives each firing, with the factor that BioNetGen gives its rate. It returns RC_ERR_MODEL to
 * end the trial. */
typedef rc_status rc_bngl_firing_visitor(void *data, rc_indices reactants, rc_indices products,
                                         double factor);

/* Applies `rule`, which is written with no rate, to the listed species or else to all. *passed is
 * false if it is no valid rule, makes another species, or the visitor ends the trial. */
RC_MUST_CHECK rc_status rc_bngl_try_rule(rc_bngl_tester *tester, const char *rule,
                                         const rc_indices *species, rc_bngl_firing_visitor *visit,
                                         void *data, bool *passed);

/* Counts the embeddings of `pattern` in each species. *passed is false if that is not possible. */
RC_MUST_CHECK rc_status rc_bngl_try_pattern(rc_bngl_tester *tester, const char *pattern,
                                            double *counts, bool *passed);

/* observables.c */

/* Appends the statement of the observable that is definition `index`. `tester` may be NULL. */
RC_MUST_CHECK rc_status rc_bngl_write_observable(rc_bngl_writer *w, rc_bngl_tester *tester,
                                                 size_t index, rc_text *out);

/* draft.c */

/* A rule made from one reaction, of which parts of the context can be left out. */
typedef struct rc_bngl_draft rc_bngl_draft;

/* Returns NULL if memory runs out. */
rc_bngl_draft *rc_bngl_draft_create(const rc_bngl_writer *w, rc_side reactants, rc_side products,
                                    rc_arena *arena);

/* Tries a draft, and gives the number of reactions or species that it covers, or 0 if it fails. */
typedef rc_status rc_bngl_draft_test(void *data, const rc_bngl_draft *draft, size_t *covered);

/* Leaves out each part of the context without which the draft still passes, and keeps its patterns
 * joined by bonds. The last test is of the result, and *covered is what it gave. */
RC_MUST_CHECK rc_status rc_bngl_draft_generalise(rc_bngl_draft *draft, rc_bngl_draft_test *test,
                                                 void *data, size_t *covered);

/* Puts all the context back. */
void rc_bngl_draft_restore(rc_bngl_draft *draft);

/* Appends side 0 or 1. */
void rc_bngl_draft_print(const rc_bngl_draft *draft, size_t side, rc_text *out);

/* rules.c */

typedef struct {
    const char *sides[2];
    const rc_expr *rate;
    size_t reaction; /* The first of its reactions. */
    size_t reaction_count;
} rc_bngl_written_rule;

typedef RC_VEC(rc_bngl_written_rule) rc_bngl_written_rules;

/* Finds rules that give exactly the reactions. Gives RC_ERR_MODEL, with no message, if a reaction
 * between structured species can be no rule, or its rate would name one of BNGL's compartments.
 * `tester` may be NULL if no species is structured. */
RC_MUST_CHECK rc_status rc_bngl_find_rules(rc_bngl_writer *w, rc_bngl_tester *tester,
                                           rc_bngl_written_rules *out);

#endif
