/* Runs the steps that restore a network from its text and its structured comments. */
#include "core/structured_comments/apply.h"

#include "core/base/number.h"
#include "core/structured_comments/restore/restorer.h"

static rc_status collect_subjects(rc_restorer *r, rc_comments comments)
{
    r->model = (rc_subject){.comment.kind = RC_COMMENT_MODEL, .row = RC_NO_ROW};
    rc_comment *model = &r->model.comment;
    /* There is always room for one, so that a loop over the subjects starts from an array. */
    bool ok = RC_VEC_RESERVE(&r->scratch, r->subjects, comments.count + 1) &&
              RC_VEC_RESERVE(&r->scratch, model->facts, 1);
    for (size_t i = 0; ok && i < comments.count; i++) {
        rc_comment *comment = &comments.items[i];
        ok = RC_VEC_RESERVE(&r->scratch, comment->facts, 1);
        if (comment->kind != RC_COMMENT_MODEL) {
            r->subjects.items[r->subjects.count++] =
                (rc_subject){.comment = *comment, .row = RC_NO_ROW};
            continue;
        }
        if (model->span.source == NULL) model->span = comment->span;
        for (size_t k = 0; k < comment->facts.count; k++)
            ok = ok && RC_VEC_PUSH(&r->scratch, model->facts, comment->facts.items[k]);
    }
    r->imported = rc_take_flag(&r->model, "imported");
    r->ordered = rc_take_flag(&r->model, "ordered") || r->imported;
    return rc_allocated(ok);
}

/* Each comment adds at most one row to a table, and the default compartment may be added. */
static rc_status prepare_rows(rc_restorer *r)
{
    rc_network *net = r->net;
    for (rc_table table = 0; table < RC_TABLE_COUNT; table++) {
        r->rows[table] =
            RC_NEW(&r->scratch, rc_row_state, rc_table_count(net, table) + r->subjects.count + 1);
        if (r->rows[table] == NULL) return RC_ERR_MEMORY;
    }
    /* Assignments may be borrowed from the program, and the steps change them. */
    for (size_t i = 0; i < net->events.count; i++) {
        rc_event *event = &net->events.items[i];
        event->assignments = rc_arena_copy(&net->arena, event->assignments, event->assignment_count,
                                           sizeof *event->assignments);
        if (event->assignments == NULL) return RC_ERR_MEMORY;
    }
    return RC_OK;
}

static double take_positive(rc_restorer *r, const char *name, double otherwise)
{
    const char *text = rc_take_value(&r->model, name);
    double value = otherwise;
    if (text == NULL || (rc_number_parse(text, &value) && value > 0)) return value;
    rc_misfit(r, &r->model, name, "that is no positive number");
    return otherwise;
}

static rc_status restore_time_course(rc_restorer *r)
{
    rc_network *net = r->net;
    rc_default_time_course *course = &net->experiment;
    net->system_size = take_positive(r, "system-size", net->system_size);
    course->start = take_positive(r, "start", course->start);
    course->until = take_positive(r, "until", course->until);
    const double steps = take_positive(r, "steps", (double)course->steps);
    if (steps < 1e15) course->steps = (size_t)steps;
    for (size_t i = 0; i < r->model.comment.facts.count; i++) {
        rc_fact *fact = &r->model.comment.facts.items[i];
        if (!rc_equal(fact->name, "select") || fact->value == NULL) continue;
        const char *column = rc_arena_strdup(&net->arena, fact->value);
        fact->used = true;
        RC_TRY(rc_allocated(column != NULL && RC_VEC_PUSH(&net->arena, course->columns, column)));
    }
    return RC_OK;
}

static bool is_repeated(const rc_subject *subject, size_t index)
{
    const rc_fact *facts = subject->comment.facts.items;
    for (size_t i = index; i-- > 0 && !rc_equal(facts[i].name, "part");) {
        if (rc_equal(facts[i].name, facts[index].name)) return facts[i].used;
    }
    return false;
}

static void report_unused(const rc_restorer *r, const rc_subject *subject)
{
    static const char *const common[] = {"units",    "substance", "time",          "volume",
                                         "boundary", "constant",  "concentration", "reversible",
                                         "notes",    "sbo",       "annotation"};
    for (size_t i = 0; !subject->closed && i < subject->comment.facts.count; i++) {
        const rc_fact *fact = &subject->comment.facts.items[i];
        if (fact->used) continue;
        if (is_repeated(subject, i)) {
            rc_diag_warning(r->diags, fact->span, "'%s' is given twice, and the first is kept",
                            fact->name);
            continue;
        }
        rc_suggestion suggestion = {.wanted = fact->name};
        for (size_t k = 0; k < RC_COUNT_OF(common); k++) {
            if (!rc_equal(common[k], fact->name)) rc_suggestion_offer(&suggestion, common[k]);
        }
        rc_diag_warning(
            r->diags, fact->span, "'%s%s%.40s' is left out, since it does not apply to this %s%s",
            fact->name, fact->value != NULL ? "=" : "", fact->value != NULL ? fact->value : "",
            rc_comment_kind_name(subject->comment.kind), rc_suggestion_hint(&suggestion).text);
    }
}

typedef struct {
    size_t position, index;
} ranked_row;

static int compare_ranked(const void *a, const void *b)
{
    const ranked_row *x = a, *y = b;
    return x->position != y->position ? rc_compare_sizes(&x->position, &y->position)
                                      : rc_compare_sizes(&x->index, &y->index);
}

/* Readers number rows as they meet them. An imported model has them in the order of the text. */
static size_t position_of(const rc_restorer *r, rc_row row)
{
    if (!(row.table == RC_TABLE_REACTIONS ? r->ordered : r->imported)) return 0;
    const rc_subject *subject = rc_state_of(r, row)->subject;
    if (subject != NULL && row.table != RC_TABLE_REACTIONS) return subject->comment.span.offset;
    const rc_span span = rc_entity_of(r, row)->span;
    return row.table == RC_TABLE_SPECIES || rc_span_line(span) == 0 ? RC_NONE : span.offset;
}

static rc_status order_table(rc_restorer *r, rc_table table)
{
    const size_t count = rc_table_count(r->net, table);
    ranked_row *ranked = RC_NEW(&r->scratch, ranked_row, count);
    rc_indices order = {.items = RC_NEW(&r->scratch, size_t, count)};
    if (ranked == NULL || order.items == NULL) return RC_ERR_MEMORY;
    for (rc_row row = {table, 0}; row.index < count; row.index++) {
        if (!rc_state_of(r, row)->removed)
            ranked[order.count++] = (ranked_row){position_of(r, row), row.index};
    }
    rc_sort(ranked, order.count, sizeof *ranked, compare_ranked);
    for (size_t i = 0; i < order.count; i++) order.items[i] = ranked[i].index;
    return rc_reorder_table(r->net, (rc_ref_kind)table, order);
}

/* A removed row may refer to another, so all are emptied before any is taken out. */
static rc_status order_tables(rc_restorer *r)
{
    static const rc_table tables[] = {RC_TABLE_REACTIONS, RC_TABLE_SPECIES, RC_TABLE_PARAMETERS,
                                      RC_TABLE_COMPARTMENTS};
    for (size_t i = 1; i < RC_COUNT_OF(tables); i++) {
        for (rc_row row = {tables[i], 0}; row.index < rc_table_count(r->net, row.table);
             row.index++) {
            if (rc_state_of(r, row)->removed)
                *rc_network_edit_variable(r->net, rc_ref_of_row(row)) = (rc_variable){0};
        }
    }
    for (size_t i = 0; i < RC_COUNT_OF(tables); i++) RC_TRY(order_table(r, tables[i]));
    return RC_OK;
}

static rc_status restore(rc_restorer *r)
{
    RC_TRY(prepare_rows(r));
    RC_TRY(rc_resolve_comments(r));
    RC_TRY(rc_restore_kinds(r));
    RC_TRY(rc_restore_concentrations(r));
    RC_TRY(rc_restore_fluxes(r));
    RC_TRY(rc_restore_initial_values(r));
    RC_TRY(rc_restore_attributes(r));
    RC_TRY(rc_restore_reactions(r));
    RC_TRY(rc_restore_identities(r));
    RC_TRY(rc_restore_constraints(r));
    RC_TRY(restore_time_course(r));
    RC_TRY(rc_restore_metadata(r));
    report_unused(r, &r->model);
    for (RC_SUBJECTS(subject, r)) report_unused(r, subject);
    if (r->imported) RC_TRY(rc_review_edits(r));
    RC_TRY(order_tables(r));
    return rc_network_finish(r->net, r->diags);
}

static rc_status restore_only_units(rc_restorer *r)
{
    for (RC_SUBJECTS(subject, r)) {
        const rc_comment_kind kind = subject->comment.kind;
        const bool has_unit = kind == RC_COMMENT_SPECIES && rc_take_value(subject, "units") != NULL;
        if (has_unit || (kind >= RC_COMMENT_CONSTRAINT && kind <= RC_COMMENT_REVERSE) ||
            rc_is_marked_reversible(subject) || rc_take_value(subject, "in") != NULL)
            return RC_FAIL(r->diags, RC_ERR_UNSUPPORTED, subject->comment.span,
                           "a run on the fly cannot apply this comment, which needs the network");
    }
    r->net->system_size = take_positive(r, "system-size", r->net->system_size);
    return rc_restore_units(r);
}

static rc_status apply(rc_network *net, const rc_source *source, const char *mark, rc_diags *diags,
                       rc_status (*steps)(rc_restorer *r))
{
    rc_restorer r = {.net = net, .diags = diags};
    rc_comments comments;
    rc_status status = rc_parse_comments(source, mark, &r.scratch, diags, &comments);
    if (status == RC_OK && comments.count > 0) status = collect_subjects(&r, comments);
    if (status == RC_OK && comments.count > 0) status = steps(&r);
    rc_map_free(&r.by_written_id);
    rc_map_free(&r.metaids);
    rc_map_free(&r.by_reader_id);
    rc_arena_free(&r.scratch);
    return status;
}

rc_status rc_apply_structured_comments(rc_network *net, const rc_source *source, const char *mark,
                                       rc_diags *diags)
{
    return apply(net, source, mark, diags, restore);
}

rc_status rc_apply_unit_comments(rc_network *net, const rc_source *source, const char *mark,
                                 rc_diags *diags)
{
    return apply(net, source, mark, diags, restore_only_units);
}
