/* Finds what each comment describes. A quantity is found by its name in the text or, if it was
 * renamed, by the statement that the comment follows. A reaction is found by its statement. */
#include <string.h>

#include "core/network/spelling.h"
#include "core/structured_comments/restore/restorer.h"

typedef struct {
    size_t offset; /* This comes first, so that rc_compare_sizes compares offsets. */
    size_t rule;
    rc_row row;
} placed_row;

typedef struct {
    rc_restorer *r;
    rc_map names[RC_TABLE_COUNT];
    rc_map loose_names; /* Species by their loose spelling, with and without their compartment. */
    rc_map keys;        /* The first comment of each kind and key. */
    rc_map equations;   /* The first reaction with each equation. */
    rc_map labels;      /* The first of the placed reactions of each label. */
    size_t *next_equal; /* The next reaction with the same equation. */
    RC_VEC(placed_row) placed[RC_TABLE_COUNT];
} resolver;

static int compare_placed(const void *a, const void *b)
{
    const placed_row *x = a, *y = b;
    if (x->offset != y->offset) return rc_compare_sizes(&x->offset, &y->offset);
    return x->rule != y->rule ? rc_compare_sizes(&x->rule, &y->rule)
                              : rc_compare_sizes(&x->row.index, &y->row.index);
}

static const char *loose_key(rc_arena *arena, const char *name, const char *place)
{
    rc_loose_name loose;
    if (!rc_loosen_name(arena, name, &loose)) return NULL;
    if (place == NULL) place = loose.place;
    return rc_arena_printf(arena, "%s@%s", loose.key, place != NULL ? place : "");
}

/* A name that an edit uses outside its compartment is a second species, which has the bare name. */
static bool is_stray(const rc_restorer *r, size_t species)
{
    return r->imported && r->net->species.items[species].compartment == r->net->default_compartment;
}

static bool index_species(resolver *v, size_t index)
{
    const rc_network *net = v->r->net;
    const rc_species *species = &net->species.items[index];
    const char *places[] = {net->compartments.items[species->compartment].entity.name, ""};
    for (size_t i = 0; i < RC_COUNT_OF(places); i++) {
        const char *key = loose_key(&v->r->scratch, species->entity.name, places[i]);
        if (key == NULL) return false;
        const size_t known = rc_map_get_string(&v->loose_names, key);
        if ((known == RC_NONE || (is_stray(v->r, known) && !is_stray(v->r, index))) &&
            !rc_map_put_string(&v->loose_names, key, index))
            return false;
    }
    return true;
}

static rc_status index_rows(resolver *v)
{
    rc_restorer *r = v->r;
    for (rc_row row = {0}; row.table < RC_TABLE_COUNT; row.table++) {
        for (row.index = 0; row.index < rc_table_count(r->net, row.table); row.index++) {
            const rc_entity *entity = rc_entity_of(r, row);
            const size_t rule =
                row.table == RC_TABLE_REACTIONS ? r->net->reactions.items[row.index].rule : 0;
            RC_TRY(rc_allocated(rc_map_put_string(&v->names[row.table], entity->name, row.index) &&
                                rc_map_put_string(&r->by_reader_id, entity->id,
                                                  row.index * RC_TABLE_COUNT + row.table) &&
                                (row.table != RC_TABLE_SPECIES || index_species(v, row.index)) &&
                                (rc_span_line(entity->span) == 0 ||
                                 RC_VEC_PUSH(&r->scratch, v->placed[row.table],
                                             (placed_row){entity->span.offset, rule, row}))));
        }
        rc_sort(v->placed[row.table].items, v->placed[row.table].count, sizeof(placed_row),
                compare_placed);
    }
    return RC_OK;
}

static bool is_free(const rc_restorer *r, rc_row row)
{
    return row.index != RC_NONE && rc_state_of(r, row)->subject == NULL;
}

static rc_status find_named(resolver *v, rc_table table, const char *name, rc_row *out)
{
    *out = (rc_row){table, rc_map_get_string(&v->names[table], name)};
    if (table == RC_TABLE_SPECIES && (out->index == RC_NONE || is_stray(v->r, out->index))) {
        const char *key = loose_key(&v->r->scratch, name, NULL);
        if (key == NULL) return RC_ERR_MEMORY;
        const size_t loose = rc_map_get_string(&v->loose_names, key);
        if (out->index == RC_NONE || (loose != RC_NONE && !is_stray(v->r, loose)))
            out->index = loose;
    }
    const size_t code = rc_map_get_string(&v->r->by_reader_id, name);
    if (out->index == RC_NONE && code != RC_NONE && code % RC_TABLE_COUNT == table)
        out->index = code / RC_TABLE_COUNT;
    if (!is_free(v->r, *out)) *out = RC_NO_ROW;
    return RC_OK;
}

/* Gives the tables in which the text may have a comment's row, the likeliest first. */
static size_t tables_of(rc_subject *subject, rc_table tables[3])
{
    tables[0] = RC_TABLE_PARAMETERS;
    tables[1] = RC_TABLE_SPECIES;
    tables[2] = RC_TABLE_PARAMETERS;
    switch (subject->comment.kind) {
    case RC_COMMENT_SPECIES:
        if (rc_take_value(subject, "in") == NULL) tables[0] = RC_TABLE_SPECIES;
        return 1;
    case RC_COMMENT_PARAMETER: return 2;
    case RC_COMMENT_COMPARTMENT: tables[0] = RC_TABLE_COMPARTMENTS; return 3;
    case RC_COMMENT_EVENT: tables[0] = RC_TABLE_EVENTS; return 1;
    case RC_COMMENT_FUNCTION: tables[0] = RC_TABLE_FUNCTIONS; return 1;
    case RC_COMMENT_CONSTRAINT:
    case RC_COMMENT_SHORTHAND:
    case RC_COMMENT_INITIAL:
    case RC_COMMENT_FLUX: return 1;
    default: return 0;
    }
}

/* Returns the last row of `table` that starts in the code before a comment, or NULL. */
static const placed_row *last_placed(const resolver *v, rc_table table, rc_span code)
{
    const placed_row *rows = v->placed[table].items;
    size_t low = 0, high = v->placed[table].count;
    while (low < high) {
        const size_t middle = (low + high) / 2;
        if (rows[middle].offset < code.offset + code.length) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low > 0 && rows[low - 1].offset >= code.offset ? &rows[low - 1] : NULL;
}

/* Species of one name in several compartments are told apart by the statement before the comment.
 */
static void resolve_namesake(resolver *v, rc_subject *subject)
{
    const rc_comment *comment = &subject->comment;
    const placed_row *placed = last_placed(v, RC_TABLE_SPECIES, comment->code);
    if (placed == NULL || !is_free(v->r, placed->row) || !rc_is_identifier(comment->key) ||
        rc_take_value(subject, "in") != NULL)
        return;
    const rc_species *species = &v->r->net->species.items[placed->row.index];
    if (species->agent_count == 1 && rc_is_plain_species(species) &&
        rc_equal(species->agents->name, comment->key))
        rc_move_subject(v->r, subject, placed->row);
}

static rc_status resolve_by_name(resolver *v, rc_subject *subject)
{
    rc_table tables[3];
    const size_t count = tables_of(subject, tables);
    for (size_t i = 0; i < count && subject->row.index == RC_NONE; i++) {
        rc_row row;
        RC_TRY(find_named(v, tables[i], subject->comment.key, &row));
        if (row.index != RC_NONE) rc_move_subject(v->r, subject, row);
    }
    return RC_OK;
}

/* Finds the first word of the last line of `code` that names a species with no comment. */
static rc_status find_species_on_line(resolver *v, rc_span code, rc_row *row, const char **name)
{
    const char *start = code.source->text + code.offset, *end = start + code.length, *at = end;
    while (at > start && at[-1] != '\n') at--;
    for (*row = RC_NO_ROW; at < end && row->index == RC_NONE; at++) {
        const char *word = at;
        while (at < end && rc_is_identifier_char(*at)) at++;
        if (at == word) continue;
        *name = rc_arena_strndup(&v->r->net->arena, word, (size_t)(at - word));
        if (*name == NULL) return RC_ERR_MEMORY;
        RC_TRY(find_named(v, RC_TABLE_SPECIES, *name, row));
    }
    return RC_OK;
}

/* One word does not tell a species with sites or parts from the others of its agent. */
static bool is_one_word(const rc_restorer *r, const rc_subject *subject, rc_row row)
{
    return row.table != RC_TABLE_SPECIES ||
           (strpbrk(subject->comment.key, "=-.") == NULL &&
            rc_is_plain_species(&r->net->species.items[row.index]));
}

/* A comment on a line of its own may be left over from a statement that was deleted. */
static void report_guess(rc_restorer *r, const rc_comment *comment, const char *name)
{
    const char *text = comment->span.source->text;
    size_t at = comment->span.offset;
    while (at > 0 && strchr(" \t/#@", text[at - 1]) != NULL) at--;
    (at == 0 || text[at - 1] == '\n' ? rc_diag_warning : rc_diag_remark)(
        r->diags, comment->span, "this comment on '%s' is taken to describe '%s', which it follows",
        comment->key, name);
}

static bool has_described_namesake(const rc_restorer *r, rc_row row)
{
    if (!is_free(r, row) || r->net->species.items[row.index].agent_count != 1) return false;
    const char *name = r->net->species.items[row.index].agents->name;
    const size_t other = rc_map_get_string(&r->by_written_id, name);
    return other != RC_NONE && rc_row_is_in(r->subjects.items[other].row, RC_TABLE_SPECIES);
}

/* A row that was renamed in the text takes its new name as its id. A second species of one name
 * needs another, and takes the comment's key. */
static rc_status resolve_by_place(resolver *v, rc_subject *subject)
{
    rc_table tables[3];
    const size_t count = subject->comment.code.length > 0 ? tables_of(subject, tables) : 0;
    for (size_t i = 0; i < count && subject->row.index == RC_NONE; i++) {
        const placed_row *placed = last_placed(v, tables[i], subject->comment.code);
        rc_row row = placed != NULL ? placed->row : RC_NO_ROW;
        const char *name = placed != NULL ? rc_entity_of(v->r, row)->name : NULL;
        const bool is_namesake = tables[i] == RC_TABLE_SPECIES && has_described_namesake(v->r, row);
        if (tables[i] == RC_TABLE_SPECIES && !is_namesake)
            RC_TRY(find_species_on_line(v, subject->comment.code, &row, &name));
        if (!is_free(v->r, row) || !is_one_word(v->r, subject, row)) continue;
        rc_move_subject(v->r, subject, row);
        if (is_namesake) continue;
        subject->id = rc_is_identifier(name) ? name : NULL;
        report_guess(v->r, &subject->comment, name);
    }
    return RC_OK;
}

/* A value that is unset, and that nothing uses, has no statement in some languages. */
static rc_status add_unset(rc_restorer *r, rc_subject *subject)
{
    const rc_comment *comment = &subject->comment;
    const bool is_size = comment->kind == RC_COMMENT_COMPARTMENT;
    if ((!is_size && comment->kind != RC_COMMENT_PARAMETER) || !rc_take_flag(subject, "unset"))
        return RC_OK;
    const size_t index = is_size
                             ? rc_network_add_compartment(r->net, comment->key, comment->span)
                             : rc_network_add_parameter(r->net, comment->key, NULL, comment->span);
    if (index == RC_NONE) return RC_ERR_MEMORY;
    rc_move_subject(r, subject,
                    (rc_row){is_size ? RC_TABLE_COMPARTMENTS : RC_TABLE_PARAMETERS, index});
    return RC_OK;
}

static rc_status merge(rc_restorer *r, rc_subject *into, rc_subject *from)
{
    rc_facts *facts = &into->comment.facts;
    bool in_part = false, ok = true;
    for (size_t i = 0; i < facts->count; i++) in_part |= rc_equal(facts->items[i].name, "part");
    /* A `part` with no value returns to the whole. */
    if (in_part) ok = RC_VEC_PUSH(&r->scratch, *facts, (rc_fact){.name = "part", .used = true});
    for (size_t i = 0; i < from->comment.facts.count; i++)
        ok = ok && RC_VEC_PUSH(&r->scratch, *facts, from->comment.facts.items[i]);
    from->closed = true;
    return rc_allocated(ok);
}

static rc_status merge_repeats(resolver *v, rc_subject *subject)
{
    rc_restorer *r = v->r;
    const rc_comment *comment = &subject->comment;
    if (comment->kind > RC_COMMENT_COMPARTMENT) return RC_OK;
    const char *key = rc_arena_printf(&r->scratch, "%d %s", (int)comment->kind, comment->key);
    if (key == NULL) return RC_ERR_MEMORY;
    const size_t first = rc_map_get_string(&v->keys, key);
    if (first != RC_NONE && comment->code.length == 0)
        return merge(r, &r->subjects.items[first], subject);
    return rc_allocated(first != RC_NONE ||
                        rc_map_put_string(&v->keys, key, (size_t)(subject - r->subjects.items)));
}

/* Other comments refer to a row by the id that it had when the text was written. */
static rc_status register_id(rc_restorer *r, rc_subject *subject)
{
    const rc_comment_kind kind = subject->comment.kind;
    if (kind > RC_COMMENT_CONSTRAINT && kind != RC_COMMENT_FLUX) return RC_OK;
    const char *id = rc_take_value(subject, "id"), *key = subject->comment.key;
    if (id != NULL && !rc_is_identifier(id))
        return RC_FAIL(
            r->diags, RC_ERR_MODEL, subject->comment.span,
            "'%s' is no id: that has letters, digits and underscores, and no digit first", id);
    subject->written_id = id != NULL ? id : rc_is_identifier(key) ? key : NULL;
    subject->id = subject->written_id;
    if (subject->written_id == NULL ||
        rc_map_get_string(&r->by_written_id, subject->written_id) != RC_NONE)
        return RC_OK;
    return rc_allocated(rc_map_put_string(&r->by_written_id, subject->written_id,
                                          (size_t)(subject - r->subjects.items)));
}

static const char *side_key(rc_restorer *r, rc_side side)
{
    const char **ids = RC_NEW(&r->scratch, const char *, side.count);
    if (ids == NULL) return NULL;
    for (size_t i = 0; i < side.count; i++) {
        const rc_row row = {RC_TABLE_SPECIES, side.items[i].species};
        const rc_subject *subject = rc_state_of(r, row)->subject;
        const bool recorded = subject != NULL && subject->written_id != NULL;
        ids[i] = recorded ? subject->written_id : rc_entity_of(r, row)->id;
    }
    return rc_list_species(&r->scratch, ids, side.count);
}

static rc_status index_equations(resolver *v)
{
    rc_restorer *r = v->r;
    v->next_equal = RC_NEW(&r->scratch, size_t, r->net->reactions.count);
    if (v->next_equal == NULL) return RC_ERR_MEMORY;
    for (size_t i = v->placed[RC_TABLE_REACTIONS].count; i-- > 0;) {
        const size_t index = v->placed[RC_TABLE_REACTIONS].items[i].row.index;
        const rc_reaction *reaction = &r->net->reactions.items[index];
        const char *left = side_key(r, reaction->reactants),
                   *right = side_key(r, reaction->products);
        const char *key = left == NULL || right == NULL
                              ? NULL
                              : rc_arena_printf(&r->scratch, "%s->%s", left, right);
        if (key == NULL) return RC_ERR_MEMORY;
        v->next_equal[index] = rc_map_get_string(&v->equations, key);
        RC_TRY(rc_allocated(rc_map_put_string(&v->equations, key, index)));
    }
    return RC_OK;
}

/* One of the many reactions of a rule has no statement of its own, so its comment says which. */
static rc_status resolve_by_equation(resolver *v, rc_subject *subject, const char *from,
                                     const char *to)
{
    const char *equation = rc_arena_printf(&v->r->scratch, "%s->%s", from, to);
    if (equation == NULL) return RC_ERR_MEMORY;
    if (v->next_equal == NULL) RC_TRY(index_equations(v));
    rc_row row = {RC_TABLE_REACTIONS, rc_map_get_string(&v->equations, equation)};
    while (row.index != RC_NONE && !is_free(v->r, row)) row.index = v->next_equal[row.index];
    if (row.index == RC_NONE) return RC_OK;
    rc_move_subject(v->r, subject, row);
    return rc_allocated(RC_VEC_PUSH(&v->r->scratch, subject->reactions, row.index));
}

/* Returns the label that a statement starts with, which is empty if it has none. */
static rc_span label_of(const resolver *v, const placed_row *statement)
{
    const rc_network *net = v->r->net;
    rc_span span = rc_entity_of(v->r, statement->row)->span;
    if (rc_starts_with(span.source->text + span.offset, "rule ")) span.offset += strlen("rule ");
    const char *text = span.source->text + span.offset;
    for (span.length = 0; rc_is_identifier_char(text[span.length]);) span.length++;
    const char after = text[span.length + strspn(text + span.length, " ")];
    const char *own = statement->rule == RC_NONE ? NULL : net->rules.items[statement->rule].label;
    if ((after != '~' && after != ':') || own == NULL || strncmp(own, text, span.length) != 0 ||
        (own[span.length] != '\0' && !rc_equal(own + span.length, "_fw")))
        span.length = 0;
    return span;
}

static rc_status index_labels(resolver *v)
{
    const placed_row *placed = v->placed[RC_TABLE_REACTIONS].items;
    for (size_t i = v->placed[RC_TABLE_REACTIONS].count; i-- > 0;) {
        if (i > 0 && placed[i - 1].offset == placed[i].offset) continue;
        const rc_span label = label_of(v, &placed[i]);
        RC_TRY(rc_allocated(
            label.length == 0 ||
            rc_map_put(&v->labels, label.source->text + label.offset, label.length, i)));
    }
    return RC_OK;
}

/* Returns the first reaction of the statement that a comment follows, or NULL. */
static const placed_row *statement_before(const resolver *v, const rc_subject *subject)
{
    const placed_row *first = last_placed(v, RC_TABLE_REACTIONS, subject->comment.code);
    while (first != NULL && first > v->placed[RC_TABLE_REACTIONS].items &&
           first[-1].offset == first->offset)
        first--;
    return first;
}

/* Makes `subject` describe the reactions of a statement, unless another comment does. */
static rc_status take_statement(resolver *v, rc_subject *subject, const placed_row *first)
{
    if (!is_free(v->r, first->row)) return RC_OK;
    const placed_row *end =
        v->placed[RC_TABLE_REACTIONS].items + v->placed[RC_TABLE_REACTIONS].count;
    for (const placed_row *each = first; each < end && each->offset == first->offset; each++)
        RC_TRY(rc_allocated(RC_VEC_PUSH(&v->r->scratch, subject->reactions, each->row.index)));
    rc_move_subject(v->r, subject, first->row);
    return RC_OK;
}

/* A comment goes to the statement that has its key as a label, even if another was put between.
 * Labels may repeat, so the comments that are still `adjacent` to theirs choose first. */
static rc_status resolve_by_label(resolver *v, rc_subject *subject, bool adjacent)
{
    const char *key = subject->comment.key;
    const size_t labelled = rc_map_get_string(&v->labels, key);
    const placed_row *statement = statement_before(v, subject);
    if (subject->row.index != RC_NONE || labelled == RC_NONE || statement == NULL) return RC_OK;
    if (!adjacent)
        return take_statement(v, subject, &v->placed[RC_TABLE_REACTIONS].items[labelled]);
    const rc_span label = label_of(v, statement);
    const bool is_own = label.length == strlen(key) &&
                        strncmp(label.source->text + label.offset, key, label.length) == 0;
    return is_own ? take_statement(v, subject, statement) : RC_OK;
}

/* A statement whose label is not the comment's key was renamed, and the label wins. */
static rc_status follow_label(resolver *v, rc_subject *subject, const placed_row *statement)
{
    const rc_span label = label_of(v, statement);
    if (label.length == 0) return RC_OK;
    subject->id =
        rc_arena_strndup(&v->r->net->arena, label.source->text + label.offset, label.length);
    if (subject->id == NULL) return RC_ERR_MEMORY;
    report_guess(v->r, &subject->comment, subject->id);
    return RC_OK;
}

static rc_status resolve_reaction(resolver *v, rc_subject *subject)
{
    rc_restorer *r = v->r;
    const bool has_identity = subject->comment.kind == RC_COMMENT_REACTION;
    const char *from = rc_take_value(subject, "from"), *to = rc_take_value(subject, "to");
    if (from != NULL && to != NULL) return resolve_by_equation(v, subject, from, to);
    const placed_row *statement = statement_before(v, subject);
    if (statement == NULL) {
        rc_row row = RC_NO_ROW;
        if (has_identity && !r->imported)
            RC_TRY(find_named(v, RC_TABLE_REACTIONS, subject->comment.key, &row));
        if (row.index == RC_NONE) return RC_OK;
        rc_move_subject(r, subject, row);
        return rc_allocated(RC_VEC_PUSH(&r->scratch, subject->reactions, row.index));
    }
    RC_TRY(take_statement(v, subject, statement));
    return has_identity && subject->row.index != RC_NONE ? follow_label(v, subject, statement)
                                                         : RC_OK;
}

static bool is_about_reactions(const rc_subject *subject)
{
    const rc_comment_kind kind = subject->comment.kind;
    return !subject->closed &&
           (kind == RC_COMMENT_REACTION || (kind >= RC_COMMENT_TERM && kind <= RC_COMMENT_REVERSE));
}

static rc_status resolve_about(rc_restorer *r, rc_subject *about)
{
    static const rc_comment_kind kinds[RC_TABLE_COUNT] = {
        [RC_TABLE_SPECIES] = RC_COMMENT_SPECIES,
        [RC_TABLE_PARAMETERS] = RC_COMMENT_PARAMETER,
        [RC_TABLE_REACTIONS] = RC_COMMENT_REACTION,
        [RC_TABLE_COMPARTMENTS] = RC_COMMENT_COMPARTMENT,
        [RC_TABLE_EVENTS] = RC_COMMENT_EVENT,
        [RC_TABLE_FUNCTIONS] = RC_COMMENT_FUNCTION};
    const rc_row row = rc_row_by_id(r, about->comment.key);
    if (row.index == RC_NONE) return RC_OK;
    rc_subject *owner = rc_state_of(r, row)->subject;
    if (owner != NULL) return merge(r, owner, about);
    about->comment.kind = kinds[row.table];
    rc_move_subject(r, about, row);
    return rc_allocated(row.table != RC_TABLE_REACTIONS ||
                        RC_VEC_PUSH(&r->scratch, about->reactions, row.index));
}

static bool is_unresolved(const rc_subject *subject)
{
    return !subject->closed && subject->row.index == RC_NONE &&
           subject->comment.kind != RC_COMMENT_UNIT;
}

/* A comment that was copied with its statement repeats its key. Other comments mean the one that
 * still has that id. */
static rc_status prefer_original(rc_restorer *r, const rc_subject *subject)
{
    if (subject->written_id == NULL || subject->id != subject->written_id ||
        subject->row.index == RC_NONE)
        return RC_OK;
    const rc_subject *known =
        &r->subjects.items[rc_map_get_string(&r->by_written_id, subject->written_id)];
    if (known->id == known->written_id && known->row.index != RC_NONE) return RC_OK;
    return rc_allocated(rc_map_put_string(&r->by_written_id, subject->written_id,
                                          (size_t)(subject - r->subjects.items)));
}

static const char *explain_absence(const rc_comment *comment)
{
    if (comment->kind == RC_COMMENT_FUNCTION)
        return "the text has no such function that uses only its arguments";
    if (comment->kind == RC_COMMENT_REACTION && comment->code.length > 0)
        return "the statement before it gives no reaction, as happens if a reactant is misspelt";
    return "the text no longer has what it describes";
}

static rc_status resolve_all(resolver *v)
{
    rc_restorer *r = v->r;
    RC_TRY(index_rows(v));
    for (RC_SUBJECTS(subject, r)) RC_TRY(merge_repeats(v, subject));
    for (RC_SUBJECTS(subject, r)) {
        if (rc_is_open(subject, RC_COMMENT_SPECIES)) resolve_namesake(v, subject);
    }
    for (RC_SUBJECTS(subject, r)) {
        if (subject->closed) continue;
        RC_TRY(register_id(r, subject));
        RC_TRY(resolve_by_name(v, subject));
    }
    for (RC_SUBJECTS(subject, r)) {
        if (is_unresolved(subject)) RC_TRY(add_unset(r, subject));
        if (is_unresolved(subject)) RC_TRY(resolve_by_place(v, subject));
    }
    RC_TRY(index_labels(v));
    for (RC_SUBJECTS(subject, r)) {
        if (rc_is_open(subject, RC_COMMENT_REACTION)) RC_TRY(resolve_by_label(v, subject, true));
    }
    for (RC_SUBJECTS(subject, r)) {
        if (rc_is_open(subject, RC_COMMENT_REACTION)) RC_TRY(resolve_by_label(v, subject, false));
    }
    for (RC_SUBJECTS(subject, r)) {
        if (is_about_reactions(subject) && is_unresolved(subject))
            RC_TRY(resolve_reaction(v, subject));
    }
    for (RC_SUBJECTS(subject, r)) RC_TRY(prefer_original(r, subject));
    for (RC_SUBJECTS(subject, r)) {
        if (rc_is_open(subject, RC_COMMENT_ABOUT)) RC_TRY(resolve_about(r, subject));
        if (is_unresolved(subject)) rc_close(r, subject, explain_absence(&subject->comment));
    }
    return RC_OK;
}

rc_status rc_resolve_comments(rc_restorer *r)
{
    resolver v = {.r = r};
    const rc_status status = resolve_all(&v);
    for (size_t i = 0; i < RC_TABLE_COUNT; i++) rc_map_free(&v.names[i]);
    rc_map_free(&v.loose_names);
    rc_map_free(&v.keys);
    rc_map_free(&v.equations);
    rc_map_free(&v.labels);
    return status;
}
