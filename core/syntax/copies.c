/* Takes apart a count and a name that the lexer read as one number. */
#include "core/syntax/copies.h"

#include <string.h>

#include "core/base/number.h"

bool rc_parse_copies(rc_parser *p, bool species_follows, double *count)
{
    const rc_token *next = rc_peek(p, 1);
    const bool joined = next->kind == RC_TOKEN_NAME && !next->spaced;
    const rc_token number = *rc_advance(p);
    const size_t digits = strspn(number.text, "0123456789");
    *count = number.number;
    const bool has_exponent = (number.text[digits] == 'E' || number.text[digits] == 'e') &&
                              rc_is_digit(number.text[digits + 1]);
    if (!has_exponent || (species_follows && !joined)) return true;

    const char *prefix = rc_arena_strndup(p->arena, number.text, digits);
    const char *text =
        rc_arena_printf(p->arena, "%s%s", number.text + digits, joined ? next->text : "");
    if (!rc_parser_allocated(p, prefix != NULL && text != NULL)) return false;
    rc_number_scan(prefix, count);

    rc_span span = number.span;
    span.offset += (uint32_t)digits;
    span.length += (joined ? next->span.length : 0) - (uint32_t)digits;
    if (!joined) p->position--;
    p->tokens.items[p->position] = (rc_token){.kind = RC_TOKEN_NAME, .text = text, .span = span};
    return true;
}
