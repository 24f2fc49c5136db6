/* Finds structured comments among the lines of a file, and splits them into facts. */
#include "core/structured_comments/comments.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

const char *rc_comment_kind_name(rc_comment_kind kind)
{
#define RC_COMMENT_KIND_WORD(name, word) word,
    static const char *const words[] = {RC_COMMENT_KINDS(RC_COMMENT_KIND_WORD)};
#undef RC_COMMENT_KIND_WORD
    return words[kind];
}

static bool breaks_a_line(uint32_t code)
{
    return code < ' ' || code == 0x85 || code == 0x2028 || code == 0x2029;
}

void rc_append_comment_word(rc_text *out, const char *word, bool quoted)
{
    for (const char *c = word; *c != '\0'; c++) quoted |= *c <= ' ' || *c > '~' || *c == '"';
    if (!quoted && *word != '\0') {
        rc_text_append(out, word);
        return;
    }
    rc_text_append_char(out, '"');
    const size_t length = strlen(word);
    for (size_t at = 0, width = 0; at < length; at += width) {
        uint32_t code = '?';
        width = rc_max_size(1, rc_utf8_decode(word + at, length - at, &code));
        if (code == '"' || code == '\\') rc_text_append_char(out, '\\');
        if (breaks_a_line(code)) {
            rc_text_printf(out, "\\u%04" PRIx32, code);
        } else {
            rc_text_append_bytes(out, word + at, width);
        }
    }
    rc_text_append_char(out, '"');
}

void rc_append_fact(rc_text *out, rc_fact fact)
{
    const bool is_name = rc_equal(fact.name, "name");
    rc_text_append_char(out, ' ');
    if (!is_name) rc_text_printf(out, "%s%s", fact.name, fact.value != NULL ? "=" : "");
    if (fact.value != NULL) rc_append_comment_word(out, fact.value, is_name);
}

const char *rc_list_species(rc_arena *arena, const char **ids, size_t count)
{
    rc_text text = {0};
    rc_sort(ids, count, sizeof *ids, rc_compare_strings);
    for (size_t i = 0; i < count; i++) rc_text_printf(&text, "%s%s", i > 0 ? "," : "", ids[i]);
    const char *list = rc_text_keep(&text, arena);
    rc_text_free(&text);
    return list;
}

/* Returns the closing quote of the string that opens at `text`, or NULL if its line has none. */
static const char *closing_quote(const char *text)
{
    for (const char *c = text + 1; *c != '\0' && *c != '\n'; c++) {
        if (*c == '"') return c;
        if (*c == '\\' && c[1] != '\0' && c[1] != '\n') c++;
    }
    return NULL;
}

size_t rc_comment_word_length(const char *text)
{
    const char *c = text;
    for (; *c != '\0' && strchr(" \t\n", *c) == NULL; c++) {
        const char *end = *c == '"' ? closing_quote(c) : NULL;
        if (end != NULL) c = end;
    }
    return (size_t)(c - text);
}

typedef struct {
    const rc_source *source;
    rc_arena *arena;
    rc_diags *diags;
    rc_comments *out;
    rc_text text;       /* The lines of the open comment, without their marks. */
    rc_comment current; /* Its span has no source while none is open. */
} scanner;

/* Only the characters that rc_append_comment_word escapes can be written as \uXXXX. */
static size_t append_escape(rc_text *out, const char *escape)
{
    char digits[5] = {0};
    if (escape[1] == 'u' && strspn(escape + 2, "0123456789abcdefABCDEF") >= 4)
        memcpy(digits, escape + 2, 4);
    const unsigned long code = strtoul(digits, NULL, 16);
    if (code == '\t' || code == '\n' || code == '\r') {
        rc_text_append_char(out, (char)code);
    } else if (code == 0x85 || code == 0x2028 || code == 0x2029) {
        rc_text_append(out, code == 0x85     ? "\xC2\x85"
                            : code == 0x2028 ? "\xE2\x80\xA8"
                                             : "\xE2\x80\xA9");
    } else {
        const bool escapes = escape[1] == '"' || escape[1] == '\\';
        rc_text_append_char(out, escape[escapes]);
        return 1 + (size_t)escapes;
    }
    return 6;
}

static rc_status read_value(scanner *s, const char *text, size_t length, const char **out)
{
    if (*text != '"')
        return rc_allocated((*out = rc_arena_strndup(s->arena, text, length)) != NULL);
    if (closing_quote(text) != text + length - 1)
        return RC_FAIL(s->diags, RC_ERR_MODEL, s->current.span,
                       "a string in this comment must end in a quote and a space");
    rc_text value = {0};
    for (size_t at = 1; at + 1 < length;) {
        if (text[at] == '\\') {
            at += append_escape(&value, text + at);
        } else {
            rc_text_append_char(&value, text[at++]);
        }
    }
    *out = rc_text_keep(&value, s->arena);
    rc_text_free(&value);
    return rc_allocated(*out != NULL);
}

static rc_status read_fact(scanner *s, const char *text, size_t length)
{
    rc_fact fact = {.name = "name", .span = s->current.span};
    if (*text == '"') {
        RC_TRY(read_value(s, text, length, &fact.value));
    } else {
        const size_t named = rc_min_size(strcspn(text, "="), length);
        fact.name = rc_arena_strndup(s->arena, text, named);
        if (named < length)
            RC_TRY(read_value(s, text + named + 1, length - named - 1, &fact.value));
    }
    return rc_allocated(fact.name != NULL && RC_VEC_PUSH(s->arena, s->current.facts, fact));
}

/* Takes the lines that start with "|" as the value of the last fact, and moves past them. */
static rc_status read_block(scanner *s, const char **text)
{
    rc_facts *facts = &s->current.facts;
    if (facts->count == 0 || facts->items[facts->count - 1].value != NULL)
        return RC_FAIL(s->diags, RC_ERR_MODEL, s->current.span,
                       "lines of XML must follow 'notes', 'annotation' or 'message'");
    rc_text block = {0};
    for (bool first = true; rc_starts_with(*text, "\n|"); first = false) {
        const size_t length = strcspn(*text + 2, "\n");
        if (!first) rc_text_append_char(&block, '\n');
        rc_text_append_bytes(&block, *text + 2, length);
        *text += 2 + length;
    }
    rc_fact *fact = &facts->items[facts->count - 1];
    fact->value = rc_text_keep(&block, s->arena);
    fact->is_block = true;
    rc_text_free(&block);
    return rc_allocated(fact->value != NULL);
}

/* A comment of no known kind, such as "@author", is an ordinary one. */
static bool read_kind(scanner *s, const char **text)
{
    char word[16] = {0};
    *text += strspn(*text, " \t");
    const size_t length = rc_comment_word_length(*text);
    if (length >= sizeof word) return false;
    memcpy(word, *text, length);
    *text += length;
    rc_suggestion suggestion = {.wanted = word};
    for (s->current.kind = 0; s->current.kind < RC_COMMENT_KIND_COUNT; s->current.kind++) {
        if (rc_equal(word, rc_comment_kind_name(s->current.kind))) return true;
        rc_suggestion_offer(&suggestion, rc_comment_kind_name(s->current.kind));
    }
    if (suggestion.best != NULL)
        rc_diag_remark(s->diags, s->current.span, "'%s' starts no structured comment%s", word,
                       rc_suggestion_hint(&suggestion).text);
    return false;
}

static rc_status read_words(scanner *s, const char *text)
{
    rc_comment *comment = &s->current;
    if (!read_kind(s, &text)) return RC_OK;
    while (*text != '\0') {
        const size_t length = rc_comment_word_length(text);
        if (rc_starts_with(text, "\n|")) {
            RC_TRY(read_block(s, &text));
        } else if (length > 0 && comment->key == NULL && comment->kind != RC_COMMENT_MODEL) {
            RC_TRY(read_value(s, text, length, &comment->key));
        } else if (length > 0) {
            RC_TRY(read_fact(s, text, length));
        } else {
            text++;
        }
        text += length;
    }
    if (comment->key != NULL || comment->kind == RC_COMMENT_MODEL)
        return rc_allocated(RC_VEC_PUSH(s->arena, *s->out, *comment));
    rc_diag_remark(s->diags, comment->span, "this comment does not name what it describes");
    return RC_OK;
}

/* Text that was pasted from a page may have no-break spaces between its words. */
static void soften_spaces(char *text)
{
    while (*text != '\0') {
        const char *end = *text == '"' ? closing_quote(text) : NULL;
        if (rc_starts_with(text, "\n|")) end = text + strcspn(text + 1, "\n");
        if (rc_starts_with(text, "\xC2\xA0")) memset(text, ' ', 2);
        text += 1 + (end != NULL ? end - text : 0);
    }
}

static rc_status close_comment(scanner *s)
{
    if (s->current.span.source == NULL) return RC_OK;
    if (s->text.length > 0) soften_spaces(s->text.data);
    /* XML has no way to hold these. */
    for (size_t i = 0; i < s->text.length; i++) {
        char *c = &s->text.data[i];
        if ((unsigned char)*c < ' ' && *c != '\n' && *c != '\t') *c = ' ';
    }
    const rc_status status =
        s->text.failed ? RC_ERR_MEMORY : read_words(s, rc_text_string(&s->text));
    rc_text_truncate(&s->text, 0);
    s->current = (rc_comment){0};
    return status;
}

static rc_span span_of(const scanner *s, const char *start, const char *end)
{
    return (rc_span){s->source, (uint32_t)(start - s->source->text), (uint32_t)(end - start)};
}

/* Returns the first comment mark from `at` on, or the end of the line. It passes over strings and
 * block comments, which may take it to a later line. */
static const char *find_mark(const char *at, const char *mark, bool *blocks_end)
{
    for (; *at != '\0' && *at != '\n' && !rc_starts_with(at, mark); at++) {
        const char *end = *at == '"' ? closing_quote(at) : NULL;
        const bool round = *at == '(';
        if (*mark == '/' && (round || *at == '/') && at[1] == '*' && blocks_end[round]) {
            end = strstr(at + 2, round ? "*)" : "*/");
            blocks_end[round] = end != NULL;
            if (end != NULL) end++;
        }
        if (end != NULL) at = end;
    }
    return at;
}

static bool continues(const scanner *s, const char *content)
{
    return s->current.span.source != NULL &&
           (*content == '|' || *content == '+' || rc_starts_with(content, "  "));
}

static rc_status scan(scanner *s, const char *mark)
{
    const char *code_start = NULL, *code_end = NULL;
    bool blocks_end[] = {true, true};
    for (const char *line = s->source->text; *line != '\0';) {
        const char *first = line + strspn(line, " \t"), *at = find_mark(first, mark, blocks_end);
        const char *end = at + strcspn(at, "\n");
        const bool structured = at < end && at[strlen(mark)] == '@';
        const char *content = structured ? at + strlen(mark) + 1 : end;
        if (at > first) {
            if (code_start == NULL) code_start = first;
            code_end = at;
        }
        if (structured && at == first && continues(s, content)) {
            if (*content == '+') {
                content++;
            } else {
                rc_text_append_char(&s->text, '\n');
            }
        } else {
            RC_TRY(close_comment(s));
            if (structured) s->current.span = span_of(s, at, end);
            if (structured && code_start != NULL)
                s->current.code = span_of(s, code_start, code_end);
        }
        rc_text_append_bytes(&s->text, content, (size_t)(end - content));
        if (structured || first == end) code_start = NULL;
        line = end + (*end != '\0');
    }
    return close_comment(s);
}

rc_status rc_parse_comments(const rc_source *source, const char *mark, rc_arena *arena,
                            rc_diags *diags, rc_comments *out)
{
    *out = (rc_comments){0};
    if (mark == NULL || strchr(source->text, '@') == NULL) return RC_OK;
    scanner s = {.source = source, .arena = arena, .diags = diags, .out = out};
    const rc_status status = scan(&s, mark);
    rc_text_free(&s.text);
    return status;
}
