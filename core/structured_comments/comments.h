/* The syntax of structured comments, which is the same in every language.
 *
 *     comment := mark "@" kind [key] fact*
 *     fact    := word | word "=" value | string
 *
 * On the next lines, "@" and two spaces add facts, "@|" adds a line of XML to the last fact, and
 * "@+" goes on with the line before it. */
#ifndef RC_STRUCTURED_COMMENTS_COMMENTS_H
#define RC_STRUCTURED_COMMENTS_COMMENTS_H

#include "core/base/diags.h"

#define RC_COMMENT_KINDS(X) \
    X(SPECIES, "species") \
    X(PARAMETER, "parameter") \
    X(COMPARTMENT, "compartment") \
    X(REACTION, "reaction") \
    X(EVENT, "event") \
    X(FUNCTION, "function") \
    X(CONSTRAINT, "constraint") \
    X(SHORTHAND, "shorthand") /* A definition that is written out wherever it is used. */ \
    X(INITIAL, "initial")     /* A definition that stands for a value at time 0. */ \
    X(FLUX, "flux")           /* A definition that is the law of a reaction. */ \
    X(TERM, "term")           /* A reaction that is some of the terms of a flux's reaction. */ \
    X(RATE, "rate")           /* A source reaction that is a rate rule. */ \
    X(REVERSE, "reverse")     /* The backward direction of a reversible reaction. */ \
    X(UNIT, "unit") \
    X(MODEL, "model") \
    X(ABOUT, "about") /* More facts about whatever has this id. */

#define RC_COMMENT_KIND_NAME(name, word) RC_COMMENT_##name,
typedef enum { RC_COMMENT_KINDS(RC_COMMENT_KIND_NAME) RC_COMMENT_KIND_COUNT } rc_comment_kind;
#undef RC_COMMENT_KIND_NAME

const char *rc_comment_kind_name(rc_comment_kind kind);

/* A string by itself is the fact "name". */
typedef struct {
    const char *name;
    const char *value; /* It is NULL for a flag. */
    rc_span span;      /* The first line of the comment that it was read from. */
    bool is_block;     /* Its value was read from lines of XML. */
    bool used;
} rc_fact;

typedef RC_VEC(rc_fact) rc_facts;

typedef struct {
    rc_comment_kind kind;
    const char *key; /* It is NULL only for the model. */
    rc_facts facts;
    rc_span span;
    /* The code that it follows, back to a blank line or another structured comment. It may be
     * empty. */
    rc_span code;
} rc_comment;

typedef RC_VEC(rc_comment) rc_comments;

/* Finds the structured comments of `source`. They live in `arena`. */
RC_MUST_CHECK rc_status rc_parse_comments(const rc_source *source, const char *mark,
                                          rc_arena *arena, rc_diags *diags, rc_comments *out);

/* Appends a key or a value, in quotes if it needs them or if `quoted`. */
void rc_append_comment_word(rc_text *out, const char *word, bool quoted);

/* Appends a space and the fact. */
void rc_append_fact(rc_text *out, rc_fact fact);

/* Sorts the ids of the species of a side, and returns them with commas between. Returns NULL when
 * memory runs out. */
const char *rc_list_species(rc_arena *arena, const char **ids, size_t count);

/* Returns the length of the key or fact at the start of `text`. */
size_t rc_comment_word_length(const char *text);

#endif
