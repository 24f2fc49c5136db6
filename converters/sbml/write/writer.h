/* The stages of writing SBML, and the state that they share.
 *
 * Planning decides all that the top of the document depends on, and refuses what the level cannot
 * hold. Only then is the document streamed out, with one reaction's formulas in memory at a time.
 */
#ifndef RC_SBML_WRITE_WRITER_H
#define RC_SBML_WRITE_WRITER_H

#include "converters/sbml/sbml.h"
#include "converters/sbml/xml/output.h"
#include "core/network/values.h"

/* A product of powers of item, litre and second. */
typedef struct {
    int16_t item, litre, second;
    bool known;
    char padding; /* This is always zero, so that the struct's bytes can be a map key. */
} rc_dimension;

#define RC_DIMENSION(item, litre, second) ((rc_dimension){item, litre, second, true, 0})
#define RC_NO_DIMENSION ((rc_dimension){0})

typedef enum { RC_PLACED_IN_MODEL, RC_PLACED_IN_LAW, RC_PLACED_IN_TERM } rc_placement;

/* The decisions that planning makes about a parameter. */
typedef struct {
    rc_placement placement;
    rc_dimension dimension;
    bool is_rate_constant; /* It is the constant of some mass-action law. */
    bool is_derived;       /* It folds that law's factors into one, and is not in the network. */
    size_t next_local;     /* The next local parameter of the same reaction, or RC_NONE. */
} rc_parameter_plan;

/* A formula at its place in the document. */
typedef struct {
    const rc_expr *expr;
    rc_dimension dimension; /* The dimension that its place requires. */
    bool is_condition;
    size_t reaction;        /* The reaction whose law it is, or RC_NONE. */
    const rc_entity *owner; /* It has the formula's place, and the functions that it called. */
    bool states_no_units;   /* Its numbers get no units, since it is or calls a function. */
} rc_formula;

typedef struct {
    const rc_options *options;
    rc_diags *diags;
    rc_status status;
    unsigned level, version;
    bool stochastic;     /* The user asked for stochastic kinetics. */
    bool exact;          /* Laws are propensities, and `substance` is defined as item. */
    bool generates_laws; /* Some mass-action law has the form that we give it. */
    bool drops_units;    /* The source's units are left out. */
    bool restores_calls; /* Planning is over, so formulas show their calls of functions. */
    const char *const *bound_names; /* While a function is written, its parameters up to a NULL. */
    rc_arena arena, scratch;

    rc_network net; /* A shallow copy that owns only its table of parameters, which grows. */
    RC_VEC(rc_parameter_plan) plans;
    rc_values values;
    size_t *rate_constants; /* The one parameter of each reaction's generated law, or RC_NONE. */
    size_t *first_local;    /* The first local parameter of each reaction, or RC_NONE. */
    rc_indices term_parameters; /* The parameters of variable coefficients, in written order. */
    bool *nominal_sizes; /* Whether each size is a constant 1 that no rate constant mentions. */
    rc_map ids, derived;

    const rc_model_units *units; /* The source's units, or NULL if they are inferred. */
    rc_indices to_infer; /* The parameters whose dimension has yet to reach their formulas. */
    RC_VEC(rc_unit_definition) definitions; /* The unit definitions of the inferred dimensions. */
    rc_map dimension_ids;

    rc_xml_output out;
    rc_text text, losses;
    rc_map written_metaids, written_ids; /* The metaids, and the ids of terms, written so far. */
} rc_sbml_writer;

/* state.c */

/* Each records a failure, and returns whether there was none. */
bool rc_sbml_writer_check(rc_sbml_writer *writer, rc_status status);
bool rc_sbml_writer_allocated(rc_sbml_writer *writer, bool succeeded);

/* Returns what the id of a quantity means in a formula. */
rc_ref rc_sbml_symbol_of(const rc_sbml_writer *writer, rc_ref ref);
/* Gives every compartment, species and parameter in turn. Returns false past the last. */
bool rc_sbml_symbol_at(const rc_sbml_writer *writer, size_t index, rc_ref *out);
/* Refuses something that the level cannot hold; with "lossy", warns that it is dropped. */
void rc_sbml_lose(rc_sbml_writer *writer, rc_span span, const char *format, ...) RC_PRINTF(3, 4);

static inline bool rc_sbml_is_latest(const rc_sbml_writer *writer)
{
    return writer->level == 3 && writer->version == 2;
}

static inline bool rc_sbml_is_constant(const rc_variable *variable)
{
    return variable->constant && variable->assignment == NULL && variable->rate == NULL &&
           !variable->algebraic;
}

/* plan.c and ids.c */
void rc_sbml_plan(rc_sbml_writer *writer, const rc_network *net);

void rc_sbml_reserve_ids(rc_sbml_writer *writer);
/* Adds a constant auxiliary parameter called `stem` + `suffix`, or that with a number. */
size_t rc_sbml_plan_parameter(rc_sbml_writer *writer, const char *stem, const char *suffix);

#define RC_SUFFIX_SCALED "_scaled"
#define RC_SUFFIX_RATE "_rate"
#define RC_SUFFIX_COEFFICIENT "_coefficient"

/* levels.c */
void rc_sbml_check_level(rc_sbml_writer *writer);
bool rc_sbml_holds_event(const rc_sbml_writer *writer, const rc_event *event);
bool rc_sbml_holds_dimensions(const rc_sbml_writer *writer, const rc_compartment *compartment);

/* formulas.c: each result is in the scratch arena, and has no `expr` when there is no formula. */

bool rc_sbml_fits_attribute(const rc_expr *value);
rc_formula rc_sbml_initial_formula(rc_sbml_writer *writer, rc_ref symbol);
rc_formula rc_sbml_rule_formula(rc_sbml_writer *writer, rc_ref symbol);
rc_formula rc_sbml_event_formula(rc_sbml_writer *writer, const rc_event *event, size_t assignment);

enum { RC_EVENT_TRIGGER, RC_EVENT_PRIORITY, RC_EVENT_DELAY, RC_EVENT_PARTS };
rc_formula rc_sbml_event_part(rc_sbml_writer *writer, const rc_event *event, size_t part);

rc_formula rc_sbml_algebraic_formula(rc_sbml_writer *writer, const rc_algebraic_rule *rule);
rc_formula rc_sbml_constraint_formula(rc_sbml_writer *writer, const rc_constraint *constraint);

/* Returns the stoichiometryMath of Level 2. */
rc_formula rc_sbml_term_formula(rc_sbml_writer *writer, const rc_reaction *reaction, rc_term term);

/* Visits every formula but the laws with a planned rate constant. */
typedef void rc_formula_visitor(rc_sbml_writer *writer, const rc_formula *formula);
void rc_sbml_each_formula(rc_sbml_writer *writer, rc_formula_visitor *visit);

/* fit.c: rewrites a formula with only the Level's operators, and over what the ids mean. */
rc_formula rc_sbml_fit(rc_sbml_writer *writer, rc_formula formula);

/* laws.c */
void rc_sbml_plan_laws(rc_sbml_writer *writer);
rc_formula rc_sbml_law_formula(rc_sbml_writer *writer, size_t index);

/* Returns whether a reader would wrongly take the reaction's law for mass action. */
bool rc_sbml_law_looks_like_mass_action(rc_sbml_writer *writer, const rc_reaction *reaction);

/* guard.c */

/* Returns the law, made 0 wherever a reactant is short. */
const rc_expr *rc_sbml_guarded_law(rc_sbml_writer *writer, const rc_reaction *reaction);

/* Returns an equal formula that libRoadRunner can compile. */
const rc_expr *rc_sbml_add_early_uses(rc_sbml_writer *writer, const rc_expr *expr);

/* powers.c */

/* Returns an equal law that COPASI does not mistake for mass action, or NULL for NULL. */
const rc_expr *rc_sbml_protect_powers(rc_arena *arena, const rc_reaction *reaction,
                                      const rc_expr *law);

/* dimensions.c and unit_inference.c */
bool rc_dimension_equal(rc_dimension a, rc_dimension b);
rc_dimension rc_sbml_dimension_of_ref(const rc_sbml_writer *writer, rc_ref ref);
rc_dimension rc_sbml_dimension_of(const rc_sbml_writer *writer, const rc_expr *expr);

/* Returns, in the scratch arena, the dimensions that the operands need for `expr` to have the
 * dimension `wanted`. */
const rc_dimension *rc_sbml_operand_dimensions(rc_sbml_writer *writer, const rc_expr *expr,
                                               rc_dimension wanted);

/* Gives each parameter of `expr` that has no dimension the one that `wanted` requires. */
void rc_sbml_infer(rc_sbml_writer *writer, const rc_expr *expr, rc_dimension wanted);
rc_dimension rc_sbml_free_dimension(rc_sbml_writer *writer, const rc_expr *expr);
void rc_sbml_infer_units(rc_sbml_writer *writer);

/* units.c */

/* Returns the id of a dimension's unit, which is defined if this is asked while planning. */
const char *rc_sbml_unit_id(rc_sbml_writer *writer, rc_dimension dimension);
const char *rc_sbml_units_of(rc_sbml_writer *writer, rc_ref symbol);
void rc_sbml_check_units(rc_sbml_writer *writer);
void rc_sbml_write_default_units(rc_sbml_writer *writer);
void rc_sbml_write_unit_definitions(rc_sbml_writer *writer);

/* mathml.c */
void rc_sbml_write_math(rc_sbml_writer *writer, const rc_formula *formula);

/* metadata.c */

/* Starts an element with its metaid and SBO term, and returns the metadata for its notes. */
const rc_metadata *rc_sbml_start(rc_sbml_writer *writer, const char *name,
                                 const rc_metadata *metadata, int usual_sbo_term);
const rc_metadata *rc_sbml_start_entity(rc_sbml_writer *writer, const char *name,
                                        const rc_entity *entity, int usual_sbo_term);

/* Writes the notes and the annotation. With `own_name`, our own element of that name is started in
 * the annotation, for the caller to fill and end; returns whether it was. */
bool rc_sbml_write_notes(rc_sbml_writer *writer, const rc_metadata *metadata, const char *own_name);
/* The same with an `own_name`, which is in the version of our annotation that `uri` names. */
void rc_sbml_start_own_annotation(rc_sbml_writer *writer, const rc_metadata *metadata,
                                  const char *own_name, const char *uri);
void rc_sbml_end_own_annotation(rc_sbml_writer *writer);

/* Returns plain text as XHTML, in the writer's `text`. */
const char *rc_sbml_paragraph(rc_sbml_writer *writer, const char *text);

/* Starts a list of the model if `*open` is false. */
void rc_sbml_open_list(rc_sbml_writer *writer, const char *name, bool *open);

/* document.c, functions.c, quantities.c, rules.c, reactions.c and events.c */
void rc_sbml_write_functions(rc_sbml_writer *writer);
void rc_sbml_write_rules(rc_sbml_writer *writer);
void rc_sbml_write_document(rc_sbml_writer *writer);
void rc_sbml_write_quantities(rc_sbml_writer *writer);
void rc_sbml_write_value(rc_sbml_writer *writer, const char *attribute,
                         const rc_variable *variable);
void rc_sbml_write_reactions(rc_sbml_writer *writer);
void rc_sbml_write_events(rc_sbml_writer *writer);

/* validate.c */
RC_MUST_CHECK rc_status rc_sbml_validate(const char *text, const rc_network *net, rc_diags *diags);

#endif
