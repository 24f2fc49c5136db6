/* What the SBML reader, the SBML writer and COMBINE archives share. */
#ifndef RC_SBML_SBML_H
#define RC_SBML_SBML_H

#include "core/model/format.h"

/* Our annotation, as schemas/annotation-1.rng defines it. The number is its version. */
#define RC_ANNOTATION_URI "urn:rulecast:annotation:1"
/* Version 2 adds bonds and the system size. Only an element that needs it is written in it, so that
 * a reader of version 1 passes that element over, and does not read it without its bonds. */
#define RC_ANNOTATION_2_URI "urn:rulecast:annotation:2"
#define RC_MATHML_URI "http://www.w3.org/1998/Math/MathML"

/* The `class` of an <apply> that only groups some operands of a long list. */
#define RC_SBML_GROUP_CLASS "group"

/* Opens a file that a model refers to. `path` is already joined to the folder of that model. */
typedef struct {
    rc_status (*open)(void *data, const char *path, rc_span from, rc_source **out);
    void *data;
} rc_sbml_opener;

/* The model that a file holds. It borrows the source. */
typedef struct {
    rc_network *net; /* The finished network. */
    /* The ids and names of the sizes and derived parameters that reading folded into mass-action
     * constants, as no option asked for them. They are in the network's arena. */
    rc_strings folded;
    /* The BCSL that the network was generated from, if the file's reactions are rules; else NULL.
     */
    rc_source *rule_text;
    rc_program *rules;
} rc_sbml_model;

void rc_sbml_model_free(rc_sbml_model *model);

/* A NULL `opener` opens local files. */
RC_MUST_CHECK rc_status rc_sbml_read(const rc_source *source, const rc_sbml_opener *opener,
                                     const rc_options *options, rc_diags *diags,
                                     rc_sbml_model *out);

/* Takes the model, and `owned` unless that is NULL, even on failure. */
RC_MUST_CHECK rc_status rc_sbml_program_create(rc_sbml_model model, const rc_source *source,
                                               rc_source *owned, rc_program **out);

RC_MUST_CHECK rc_status rc_sbml_write(const rc_write_job *job);

/* Returns the XML namespace of a level and version, or NULL when there is no such SBML. */
const char *rc_sbml_namespace(unsigned level, unsigned version);

const char *rc_mathml_of_nonfinite(double value);

/* These return the names of the annotation's site types and of the model's default units, by their
 * enums. */
const char *rc_sbml_site_type_name(rc_site_type type);
const char *rc_sbml_default_units_name(rc_default_units which);

/* Returns NULL if `id` names no definition. Either argument may be NULL. */
const rc_unit_definition *rc_sbml_find_unit_definition(const rc_model_units *units, const char *id);

/* Finds what `id` stands for. Returns false unless that is one unit or one base kind. */
bool rc_sbml_find_single_unit(const rc_model_units *units, const char *id, rc_unit *out);

/* Returns the part of `metadata` with this name and subject, or NULL. Accepts NULL. */
const rc_metadata *rc_sbml_find_part(const rc_metadata *metadata, const char *part,
                                     const char *subject);

/* Returns whether `test` is the always true "x == x or ... or true" that the writer adds to a
 * condition for libRoadRunner's sake. */
bool rc_sbml_is_early_use(const rc_expr *test);

/* Takes out the "1 *" that the writer puts before the base of a power or a root for COPASI's sake.
 * Any other operator keeps its operands. */
void rc_sbml_unwrap_base(rc_op op, const rc_expr **operands);

/* Returns whether a side has more than one copy of some species. */
bool rc_sbml_side_repeats(rc_side side);

typedef struct {
    size_t compartment;
    int power;
} rc_size_power;

/* Returns `constant` times these powers of sizes, with the sizes that cancel taken out. Those of
 * the compartments that `is_one` marks are taken out too; it may be NULL. */
const rc_expr *rc_sbml_scale_by_sizes(rc_arena *arena, const rc_expr *constant,
                                      const rc_size_power *powers, size_t count,
                                      const bool *is_one);

#endif
