/* The tokenizer that every text language configures.
 *
 * For all of them it skips Unicode spaces, reads typographic dashes, quotes, arrows and
 * relations as their ASCII spellings, and lets names hold letters outside ASCII. */
#ifndef RC_SYNTAX_LEXER_H
#define RC_SYNTAX_LEXER_H

#include "core/base/diags.h"

typedef enum {
    RC_TOKEN_END,
    RC_TOKEN_NAME, /* Keywords too. */
    RC_TOKEN_NUMBER,
    RC_TOKEN_SYMBOL,
    RC_TOKEN_STRING
} rc_token_kind;

typedef struct {
    rc_token_kind kind;
    bool integer;     /* A number of digits alone. */
    bool spaced;      /* Space or a comment comes before it. */
    bool starts_line; /* It is the first token of its line. */
    const char *text; /* In its ASCII spelling; a string's content; "" at the end. */
    union {
        double number;
        size_t enclosed; /* Of an opening bracket: the tokens up to and with its partner, if any. */
    };
    rc_span span;
} rc_token;

/* `written` stands for the name or symbol `meaning`. A letter such as "ε" does so only as a whole
 * name; a `prefix` does so only before a variable, as "λ" in "λx" but not in "λ * x". */
typedef struct {
    const char *written, *meaning;
    bool prefix;
} rc_spelling;

typedef struct {
    const char *open;
    const char *close; /* NULL for a comment to the end of the line. */
    bool nests;
} rc_comment_style;

/* Each list ends with a zeroed entry, and may be NULL. */
typedef struct {
    const char *const *symbols;       /* Of several characters; the longest match wins. Any other
                                         ASCII punctuation is a symbol by itself. */
    const rc_comment_style *comments; /* Tried in order; a longer symbol wins. */
    const rc_spelling *spellings;     /* Tried before the common ones. */
    const char *name_characters;      /* Allowed after a name's first, such as "'". */
    bool strings;                     /* "text", with backslash escapes. */
    bool leading_point;               /* ".5" is a number. */
    bool trailing_point;              /* "100." is a number, unless a name or point follows. */
} rc_lexicon;

typedef RC_VEC(rc_token) rc_tokens;

/* Tokenizes `range` into `arena`; the last token is RC_TOKEN_END. "2X" is a number and a name.
 * Reports every bad character, then gives RC_ERR_MODEL. */
RC_MUST_CHECK rc_status rc_lex(rc_span range, const rc_lexicon *lexicon, rc_arena *arena,
                               rc_diags *diags, rc_tokens *out);

/* Pairs round, square and curly brackets. For tokens that were changed after rc_lex. */
void rc_pair_brackets(rc_tokens tokens);

/* The range that is all of a source's text. */
rc_span rc_lex_all(const rc_source *source);

#endif
