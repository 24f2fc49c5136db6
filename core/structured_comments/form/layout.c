/* Breaks long statements and comments into lines, and puts each comment after its statement. */
#include <string.h>

#include "core/structured_comments/form/builder.h"

enum { INDENT = 4, DEEPEST_INDENT = 40 };

typedef struct {
    rc_layout layout;
    rc_text *out;
    size_t line_start; /* The offset in `out` of the line that is being written. */
    size_t indent;     /* The indent of further lines. */
    bool broke_statement;
} page;

static size_t column(const page *p)
{
    return p->out->length - p->line_start;
}

static size_t room(const page *p)
{
    return RC_LINE_WIDTH - rc_min_size(column(p), RC_LINE_WIDTH);
}

static void new_line(page *p, size_t indent)
{
    rc_text_append_char(p->out, '\n');
    p->line_start = p->out->length;
    rc_text_printf(p->out, "%*s", (int)indent, "");
}

static bool starts_with_any(const char *text, const char *const *words, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (rc_starts_with(text, words[i])) return true;
    }
    return false;
}

/* Returns how bad it is to break a statement before `at`, or RC_NONE if it cannot be broken there.
 * The looser the operator that starts the next line, the better. */
static size_t cost_of_break(const char *at)
{
    static const char *const clauses[] = {" @ ",  " flux ", " at ", " do ", " | ",
                                          " -->", " =>",    " <=>", " ->",  " <->"};
    static const char *const sums[] = {" + ",    " - ",    " -- ",   " and ",   " or ",
                                       " then ", " else ", " when ", " after ", " priority "};
    if (starts_with_any(at, clauses, RC_COUNT_OF(clauses))) return 0;
    if (starts_with_any(at, sums, RC_COUNT_OF(sums)) || (*at == ' ' && at[-1] == ',')) return 2;
    if (rc_starts_with(at, " * ") || rc_starts_with(at, " / ")) return 3;
    if (*at == ' ') return at[1] == '|' || at[1] == '\0' ? RC_NONE : 12;
    const bool multiplies =
        (*at == '*' || *at == '/') && strchr("* {", at[-1]) == NULL && strchr("*}", at[1]) == NULL;
    if (multiplies) return 3;
    if (rc_starts_with(at - 1, "]{") || rc_starts_with(at - 1, "}{") ||
        rc_starts_with(at - 1, "][") || rc_starts_with(at - 1, "}["))
        return 1;
    return at[-1] == ',' || (strchr(")}", at[-1]) != NULL && strchr(".-", *at) != NULL) ||
                   (at[-1] == '(' && *at != ')')
               ? 40
               : RC_NONE;
}

/* Returns the best place to break `text` within `width`, else the first one beyond, else `length`.
 * Of places that are as good, the last is taken. */
static size_t find_break(const char *text, size_t length, size_t width)
{
    size_t best = length, least = RC_NONE, depth = RC_LINE_WIDTH;
    char quote = '\0';
    for (size_t i = 0; i < length && (i <= width || least == RC_NONE); i++) {
        size_t cost = i == 0 || quote != '\0' ? RC_NONE : cost_of_break(text + i);
        if (cost != RC_NONE) {
            cost += 4 * depth + (i < width / 3 ? 20 : 0);
            if (cost <= least) best = i;
            least = rc_min_size(least, cost);
        }
        if (quote == '"' && text[i] == '\\') {
            i++;
        } else if (quote != '\0' || text[i] == '"' || text[i] == '`') {
            quote = (char)(quote == '\0' ? text[i] : quote == text[i] ? '\0' : quote);
        } else if (strchr("([{", text[i]) != NULL) {
            depth++;
        } else if (strchr(")]}", text[i]) != NULL && depth > 0) {
            depth--;
        }
    }
    return best;
}

/* Leaves `reserve` columns free on the last line, if it can. */
static void append_statement(page *p, const char *text, size_t length, size_t reserve)
{
    const char *ending = p->layout.continuation;
    while (length + reserve > room(p) && !p->out->failed) {
        const size_t cut = find_break(text, length, room(p) - rc_min_size(room(p), strlen(ending)));
        if (cut == length) break;
        rc_text_append_bytes(p->out, text, cut);
        rc_text_append(p->out, ending);
        new_line(p, p->indent);
        const size_t skipped = cut + (text[cut] == ' ');
        text += skipped;
        length -= skipped;
        p->broke_statement = true;
    }
    rc_text_append_bytes(p->out, text, length);
}

/* An ordinary comment is broken between words. */
static void append_prose(page *p, const char *text, size_t length)
{
    for (size_t at = 0, word = 0; at < length; at += word) {
        word = rc_min_size(1 + strcspn(text + at + 1, " \n"), length - at);
        if (word > room(p) && column(p) > strlen(p->layout.mark)) {
            new_line(p, 0);
            rc_text_append(p->out, p->layout.mark);
        }
        rc_text_append_bytes(p->out, text + at, word);
    }
}

static void start_comment_line(page *p, const char *sign)
{
    new_line(p, p->indent);
    rc_text_printf(p->out, "%s@%s", p->layout.mark, sign);
}

/* Text that no line can hold goes on after "+". A cut comes before a space if it can, so that no
 * line gains one at its end. */
static void append_glued(page *p, const char *text, size_t length)
{
    while (length > room(p) && !p->out->failed) {
        size_t cut = room(p);
        while (cut > room(p) / 2 && text[cut] != ' ') cut--;
        if (text[cut] != ' ') cut = room(p);
        while (cut > 1 && (text[cut - 1] == ' ' || ((unsigned char)text[cut] & 0xC0) == 0x80))
            cut--;
        rc_text_append_bytes(p->out, text, cut);
        start_comment_line(p, "+");
        text += cut;
        length -= cut;
    }
    rc_text_append_bytes(p->out, text, length);
}

static void append_words(page *p, const char *text, const char *end, bool starts_line)
{
    for (text += strspn(text, " "); text < end; text += strspn(text, " ")) {
        const size_t length = rc_min_size(rc_comment_word_length(text), (size_t)(end - text));
        if (starts_line || length >= room(p)) start_comment_line(p, "  ");
        rc_text_append_char(p->out, ' ');
        append_glued(p, text, length);
        starts_line = false;
        text += length;
    }
}

static size_t width_of_comment(const page *p, const char *text, const char *end)
{
    return (size_t)(end - text) + strlen(p->layout.mark) + strlen("  @ ");
}

/* A comment that fits stays on its statement's line. Any other starts a line, so that deleting a
 * line never leaves the rest of one comment to go on with another. */
static void append_comment(page *p, const char *text, const char *end, bool has_code)
{
    const char separator[] = {RC_COMMENT_LINE, '\n', '\0'};
    const bool is_short =
        text + strcspn(text, separator) >= end && width_of_comment(p, text, end) <= room(p);
    if (!has_code) {
        p->indent = 0;
    } else if (is_short) {
        rc_text_append(p->out, "  ");
    } else {
        new_line(p, p->indent);
    }
    rc_text_printf(p->out, "%s@", p->layout.mark);
    for (bool first = true; text < end; first = false) {
        const char *stop = text + rc_min_size(strcspn(text, separator), (size_t)(end - text));
        if (*text == '|') {
            start_comment_line(p, "|");
            append_glued(p, text + 1, (size_t)(stop - text - 1));
        } else {
            append_words(p, text, stop, !first);
        }
        text = stop + 1;
    }
}

/* A comment on the next line would pass to another statement if its own were deleted, or if one
 * were put between. So where nothing else names a reaction, the start of its comment is an anchor
 * that stays on its line. Returns the end of the anchor, which is `text` if there is none. */
static const char *end_of_anchor(const page *p, const char *text, const char *end)
{
    if (!p->layout.lacks_labels) return text;
    if (rc_starts_with(text, "term ") || rc_starts_with(text, "rate ") ||
        rc_starts_with(text, "reverse "))
        return end;
    if (!rc_starts_with(text, "reaction ")) return text;
    const char *key = text + strlen("reaction "), *facts = key + strcspn(key, " \n");
    /* A key that is not the id could not be referred to. */
    for (const char *fact = facts; fact < end; fact += 1 + rc_comment_word_length(fact + 1)) {
        if (rc_starts_with(fact, " id=")) return text;
    }
    return facts;
}

/* The facts that do not fit beside an anchor follow in a comment that refers to it by its id. */
static void append_anchored(page *p, const char *text, const char *anchor_end, const char *end)
{
    const bool splits =
        anchor_end > text && anchor_end < end && width_of_comment(p, text, end) > room(p);
    append_comment(p, text, splits ? anchor_end : end, true);
    if (!splits) return;
    new_line(p, p->indent);
    rc_text_printf(p->out, "%s@ %s", p->layout.mark, rc_comment_kind_name(RC_COMMENT_ABOUT));
    append_words(p, text + strcspn(text, " "), end, false);
}

static void append_line(page *p, const char *line, const char *end)
{
    const rc_layout *layout = &p->layout;
    const char *comment = memchr(line, RC_COMMENT_START, (size_t)(end - line));
    const size_t indent = strspn(line, " ");
    const size_t length = (size_t)((comment != NULL ? comment : end) - line) - indent;
    const char *text = comment != NULL ? comment + 1 : end;
    const char *anchor_end = end_of_anchor(p, text, end);
    const size_t reserve = anchor_end > text ? width_of_comment(p, text, anchor_end) : 0;
    p->line_start = p->out->length;
    p->indent = rc_min_size(indent, DEEPEST_INDENT) + INDENT;
    rc_text_append_bytes(p->out, line, indent);
    line += indent;
    if (rc_starts_with(line, layout->mark)) {
        append_prose(p, line, length);
    } else if (layout->continuation == NULL ||
               (layout->unbroken != NULL && rc_starts_with(line, layout->unbroken))) {
        rc_text_append_bytes(p->out, line, length);
    } else {
        append_statement(p, line, length, reserve < RC_LINE_WIDTH / 2 ? reserve : 0);
    }
    if (comment != NULL && length > 0) append_anchored(p, text, anchor_end, end);
    if (comment != NULL && length == 0) append_comment(p, text, end, false);
    rc_text_append_char(p->out, '\n');
}

bool rc_lay_out(const rc_text *text, rc_layout layout, rc_text *out)
{
    page p = {.layout = layout, .out = out};
    out->failed |= text->failed;
    for (const char *line = rc_text_string(text); *line != '\0' && !out->failed;) {
        const char *end = line + strcspn(line, "\n");
        append_line(&p, line, end);
        line = end + (*end != '\0');
    }
    return p.broke_statement;
}
