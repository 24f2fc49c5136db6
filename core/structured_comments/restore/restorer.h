/* The steps of rc_apply_structured_comments share this state.
 *
 * No step renumbers. A row that changes its kind is added to its new table and marked as removed in
 * the old one, and the tables are put in order at the end. */
#ifndef RC_STRUCTURED_COMMENTS_RESTORER_H
#define RC_STRUCTURED_COMMENTS_RESTORER_H

#include "core/network/network.h"
#include "core/structured_comments/comments.h"
#include "core/structured_comments/rewrites.h"

/* The tables that formulas can refer to have the numbers of their kinds of reference. */
typedef enum {
    RC_TABLE_SPECIES = RC_REF_AMOUNT,
    RC_TABLE_PARAMETERS = RC_REF_PARAMETER,
    RC_TABLE_COMPARTMENTS = RC_REF_COMPARTMENT,
    RC_TABLE_REACTIONS = RC_REF_FLUX,
    RC_TABLE_EVENTS,
    RC_TABLE_FUNCTIONS,
    RC_TABLE_COUNT
} rc_table;

typedef struct {
    rc_table table;
    size_t index; /* It is RC_NONE for no row. */
} rc_row;

#define RC_NO_ROW ((rc_row){RC_TABLE_SPECIES, RC_NONE})

static inline bool rc_row_is_in(rc_row row, rc_table table)
{
    return row.index != RC_NONE && row.table == table;
}

static inline rc_ref rc_ref_of_row(rc_row row)
{
    return (rc_ref){(rc_ref_kind)row.table, row.index};
}

/* A comment, and what it describes. */
typedef struct {
    rc_comment comment;
    rc_row row;
    rc_indices reactions;   /* The reactions of the statement that it follows. */
    const char *written_id; /* The id by which other comments refer to its row. */
    const char *id;         /* The id that its row gets, or NULL to keep the reader's. */
    bool closed;            /* It was reported, or has become part of another. */
} rc_subject;

typedef struct {
    rc_subject *subject;        /* It is NULL for a row that no comment describes. */
    const rc_expr *replacement; /* What the next rc_substitute puts in its place, or NULL. */
    bool removed;
} rc_row_state;

typedef struct {
    rc_network *net;
    rc_diags *diags;
    RC_VEC(rc_subject) subjects;
    rc_map by_written_id;
    rc_map metaids;
    rc_map by_reader_id; /* This maps an id to index * RC_TABLE_COUNT + table. */
    rc_row_state *rows[RC_TABLE_COUNT];
    rc_subject model;
    bool imported; /* The text was written from SBML that has units of its own. */
    RC_VEC(rc_unit_definition) unit_definitions;
    bool ordered;       /* The reactions keep the order of their statements. */
    bool has_structure; /* Some species has sites or parts. */
    bool has_units;
    rc_arena scratch;
} rc_restorer;

// NOLINTBEGIN(bugprone-macro-parentheses): `subject` is declared
#define RC_SUBJECTS(subject, r) \
    rc_subject *subject = (r)->subjects.items; \
    subject != (r)->subjects.items + (r)->subjects.count; \
    subject++
// NOLINTEND(bugprone-macro-parentheses)

static inline bool rc_is_open(const rc_subject *subject, rc_comment_kind kind)
{
    return !subject->closed && subject->comment.kind == kind;
}

static inline rc_row_state *rc_state_of(const rc_restorer *r, rc_row row)
{
    return &r->rows[row.table][row.index];
}

/* subjects.c */

size_t rc_table_count(const rc_network *net, rc_table table);
rc_entity *rc_entity_of(const rc_restorer *r, rc_row row);

/* These look among the facts before the first `part`, and mark what they find as used. */
const char *rc_take_value(rc_subject *subject, const char *name);
bool rc_take_flag(rc_subject *subject, const char *name);

/* Tests for "reversible", or for "both-ways", which also says that the text has two directions. */
bool rc_is_marked_reversible(rc_subject *subject);

/* Returns the row that a fact means by `id`. */
rc_row rc_row_by_id(const rc_restorer *r, const char *id);

/* Warns that a fact no longer fits. rc_close also gives up the whole comment. */
void rc_misfit(const rc_restorer *r, const rc_subject *subject, const char *fact,
               const char *reason);
void rc_close(rc_restorer *r, rc_subject *subject, const char *reason);

/* Makes `row` the row that `subject` describes, and removes the one that it had. */
void rc_move_subject(rc_restorer *r, rc_subject *subject, rc_row row);

/* Adds the functions that `from` calls to those that `to` calls. */
RC_MUST_CHECK rc_status rc_inherit_calls(rc_restorer *r, rc_entity *to, const rc_entity *from);

/* Makes a row's initial number a formula, which SBML writes as an assignment and not as an
 * attribute. */
RC_MUST_CHECK rc_status rc_keep_initial_assignment(rc_restorer *r, rc_row row);

/* Puts each row's replacement in its place, in every formula. */
RC_MUST_CHECK rc_status rc_substitute(rc_restorer *r);

/* Returns x if `expr` is x * factor, with the factor last, else NULL. The factor alone gives 1. */
const rc_expr *rc_other_factor(rc_arena *arena, const rc_expr *expr, const rc_expr *factor);

/* resolve.c: finds the row of each comment. */
RC_MUST_CHECK rc_status rc_resolve_comments(rc_restorer *r);

/* quantities.c: gives species, parameters and compartments their kinds and their rules. */
RC_MUST_CHECK rc_status rc_restore_kinds(rc_restorer *r);
RC_MUST_CHECK rc_status rc_restore_attributes(rc_restorer *r);

/* formulas.c: restores concentrations, and writes out the definitions that the writer added. */
RC_MUST_CHECK rc_status rc_restore_concentrations(rc_restorer *r);
RC_MUST_CHECK rc_status rc_restore_initial_values(rc_restorer *r);
RC_MUST_CHECK rc_status rc_restore_constraints(rc_restorer *r);

/* reactions.c */
RC_MUST_CHECK rc_status rc_restore_fluxes(rc_restorer *r);
RC_MUST_CHECK rc_status rc_restore_reactions(rc_restorer *r);

/* identities.c: gives the rows their ids and names. */
RC_MUST_CHECK rc_status rc_restore_identities(rc_restorer *r);

/* edits.c: reports what was added to an imported model and may not mean what it seems to. */
RC_MUST_CHECK rc_status rc_review_edits(rc_restorer *r);

/* metadata.c: units, SBO terms, notes and annotations. The second needs only the comments. */
RC_MUST_CHECK rc_status rc_restore_metadata(rc_restorer *r);
RC_MUST_CHECK rc_status rc_restore_units(rc_restorer *r);

#endif
