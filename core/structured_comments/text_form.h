/* The text form of a network: what a rule language can say, and the structured comments that say
 * the rest. rc_apply_structured_comments is its inverse.
 *
 * The text form has the dynamics of the network by itself. Its species are amounts that only
 * reactions and events change. Its reactions are irreversible and have whole coefficients. Initial
 * values mention only constants, and no formula mentions a flux or a rate of change. Each
 * definition comes after those that it mentions.
 *
 * A writer prints form->net with one statement on each line, calls rc_describe before it ends the
 * line that declares a row, and passes the result to rc_lay_out. */
#ifndef RC_STRUCTURED_COMMENTS_TEXT_FORM_H
#define RC_STRUCTURED_COMMENTS_TEXT_FORM_H

#include "core/network/network.h"
#include "core/structured_comments/comments.h"

/* What the language can say. */
typedef struct {
    enum {
        RC_CONCENTRATIONS_AS_QUOTIENTS, /* A concentration is an amount over a size. */
        RC_CONCENTRATIONS_AS_REFS,
        RC_CONCENTRATIONS_AS_SHORTHANDS /* Each gets a definition that is named after its species.
                                         */
    } concentrations;
    bool whole_laws;      /* It has no short form for mass action, so a law stays as written. */
    bool enzymes;         /* A modifier of mass action is written on both sides. */
    bool drops_catalysts; /* Its writer may leave out a species that is on both sides. */
    bool sets_parameters; /* It has 0 for a parameter with no value. */
    bool nests;           /* A compartment can be inside another. */
    bool has_time_course; /* It can give the default time course and the system size. */
    bool abbreviates;     /* A compartment with a long id is written by its initials. */
    bool reorders; /* Its reader lists reactions as it finds them, and not as the text does. */
    const char *sum_ending; /* The ending of the names of the sums that its reader adds, or NULL. */
    bool bare;              /* Notes and annotations are left out. */
} rc_text_target;

/* What the comments will say of one row of the text form. */
typedef struct {
    rc_comment_kind kind;
    const char *row_id;
    rc_entity origin;      /* What it was in the network, or what it is a piece of. */
    rc_facts facts;        /* The facts that restore its kind. */
    const rc_event *event; /* The event that it was, or NULL. */
    bool required, done;
} rc_description;

typedef struct {
    rc_network *net;
    rc_network *source; /* The network that it was made from, which it borrows. */
    rc_text_target target;
    bool imported;      /* The source is SBML with units of its own. */
    bool has_net_rates; /* Some reversible reaction is one rule, whose rate may be negative. */
    RC_VEC(rc_description) descriptions;
    rc_map by_id;
    rc_text endnotes; /* The long facts of the rows that are described so far. */
    rc_arena scratch;
} rc_text_form;

/* Takes ownership of `source`, a copy made by rc_network_copy. Free *out after a failure too. */
RC_MUST_CHECK rc_status rc_make_text_form(rc_network *source, rc_text_target target,
                                          rc_diags *diags, rc_text_form *out);
void rc_text_form_free(rc_text_form *form);

/* Returns the description of a row of form->net, or NULL if it has none. */
rc_description *rc_description_of(const rc_text_form *form, const rc_entity *row);

/* Tests whether `row` is the backward direction of `forward`. */
bool rc_is_reverse_of(const rc_text_form *form, const rc_entity *row, const rc_entity *forward);

/* How the text has a row. */
typedef struct {
    const char
        *key; /* Its name in the text. For a species it is any spelling that --select takes. */
    const char *id;  /* The id that a reader will give it, or NULL if that is not known. */
    bool structured; /* It is a species that is written with its sites or parts. */
} rc_text_name;

/* Tests whether rc_describe would append a comment. */
bool rc_needs_comment(rc_text_form *form, const rc_entity *row, rc_text_name name);

/* Appends the row's comment, if it needs one, to the line at the end of `out`. These functions mark
 * `out` as failed when memory runs out. */
void rc_describe(rc_text_form *form, const rc_entity *row, rc_text_name name, rc_text *out);

/* Appends a comment on a line of its own, for a row that has no statement. */
void rc_describe_alone(rc_text_form *form, const rc_entity *row, rc_text_name name, rc_text *out);

/* Appends the comments on the model and its units. */
void rc_describe_model(rc_text_form *form, rc_text *out);

/* Appends what belongs at the end of the file: the comments on the reactions that one rule stands
 * for, and all notes and annotations. */
void rc_append_endnotes(rc_text_form *form, rc_text *out);

typedef struct {
    const char *mark;         /* What starts a comment. */
    const char *continuation; /* What ends a line that goes on, or NULL if no line may be broken. */
    const char *unbroken;     /* A line that starts with this is never broken. It may be NULL. */
    bool lacks_labels;        /* Only its comment says which reaction a statement is. */
} rc_layout;

enum { RC_LINE_WIDTH = 100 };

/* Appends `text` with its comments in place and its long lines broken. Returns whether it broke a
 * statement. */
bool rc_lay_out(const rc_text *text, rc_layout layout, rc_text *out);

#endif
