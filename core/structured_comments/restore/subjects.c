/* The small operations on comments and rows that every step of restoring uses. */
#include <string.h>

#include "core/network/functions.h"
#include "core/network/traverse.h"
#include "core/structured_comments/restore/restorer.h"

size_t rc_table_count(const rc_network *net, rc_table table)
{
    if (table == RC_TABLE_EVENTS) return net->events.count;
    if (table == RC_TABLE_FUNCTIONS) return net->functions.count;
    return (rc_ref_kind)table == RC_REF_CONCENTRATION ? 0
                                                      : rc_network_count(net, (rc_ref_kind)table);
}

rc_entity *rc_entity_of(const rc_restorer *r, rc_row row)
{
    if (row.table == RC_TABLE_EVENTS) return &r->net->events.items[row.index].entity;
    if (row.table == RC_TABLE_FUNCTIONS) return &r->net->functions.items[row.index].entity;
    return (rc_entity *)rc_network_entity(r->net, rc_ref_of_row(row));
}

static const rc_fact *take(rc_subject *subject, const char *name, bool has_value)
{
    for (size_t i = 0; subject != NULL && i < subject->comment.facts.count; i++) {
        rc_fact *fact = &subject->comment.facts.items[i];
        if (rc_equal(fact->name, "part")) break;
        if (!rc_equal(fact->name, name) || (fact->value != NULL) != has_value) continue;
        fact->used = true;
        return fact;
    }
    return NULL;
}

const char *rc_take_value(rc_subject *subject, const char *name)
{
    const rc_fact *fact = take(subject, name, true);
    return fact == NULL ? NULL : fact->value;
}

bool rc_take_flag(rc_subject *subject, const char *name)
{
    return take(subject, name, false) != NULL;
}

bool rc_is_marked_reversible(rc_subject *subject)
{
    const bool reversible = rc_take_flag(subject, "reversible");
    return rc_take_flag(subject, "both-ways") || reversible;
}

rc_row rc_row_by_id(const rc_restorer *r, const char *id)
{
    if (id == NULL) return RC_NO_ROW;
    const size_t subject = rc_map_get_string(&r->by_written_id, id);
    if (subject != RC_NONE && r->subjects.items[subject].row.index != RC_NONE)
        return r->subjects.items[subject].row;
    const size_t code = rc_map_get_string(&r->by_reader_id, id);
    const rc_row row = {(rc_table)(code % RC_TABLE_COUNT), code / RC_TABLE_COUNT};
    return code == RC_NONE || rc_state_of(r, row)->removed ? RC_NO_ROW : row;
}

void rc_misfit(const rc_restorer *r, const rc_subject *subject, const char *fact,
               const char *reason)
{
    const char *key = subject->comment.key;
    rc_diag_warning(r->diags, subject->comment.span, "'%s' is left out for '%s', since %s", fact,
                    key != NULL ? key : "the model", reason);
}

void rc_close(rc_restorer *r, rc_subject *subject, const char *reason)
{
    rc_diag_warning(r->diags, subject->comment.span, "the comment on '%s' is left out, since %s",
                    subject->comment.key, reason);
    if (subject->row.index != RC_NONE) rc_state_of(r, subject->row)->subject = NULL;
    subject->row = RC_NO_ROW;
    subject->closed = true;
}

void rc_move_subject(rc_restorer *r, rc_subject *subject, rc_row row)
{
    if (subject->row.index != RC_NONE) {
        rc_state_of(r, subject->row)->removed = true;
        rc_state_of(r, subject->row)->subject = NULL;
    }
    subject->row = row;
    rc_state_of(r, row)->subject = subject;
}

rc_status rc_inherit_calls(rc_restorer *r, rc_entity *to, const rc_entity *from)
{
    const char *calls = from->metadata == NULL ? NULL : from->metadata->calls;
    for (size_t i = 0; calls != NULL && i < r->net->functions.count; i++) {
        const char *id = r->net->functions.items[i].entity.id;
        if (rc_is_word_of(id, calls)) RC_TRY(rc_note_call(&r->net->arena, &to->metadata, id));
    }
    return RC_OK;
}

static const rc_expr *replacement_of(void *data, rc_arena *arena, const rc_expr *node)
{
    (void)arena;
    const rc_restorer *r = data;
    if (node->op != RC_OP_REF || node->ref.kind == RC_REF_CONCENTRATION) return node;
    const rc_expr *replacement = r->rows[node->ref.kind][node->ref.index].replacement;
    return replacement != NULL ? replacement : node;
}

rc_status rc_substitute(rc_restorer *r)
{
    bool any = false;
    for (RC_VARIABLES(ref, r->net)) any |= r->rows[ref.kind][ref.index].replacement != NULL;
    if (any) RC_TRY(rc_network_replace(r->net, replacement_of, r));
    for (RC_VARIABLES(ref, r->net)) r->rows[ref.kind][ref.index].replacement = NULL;
    return RC_OK;
}

const rc_expr *rc_other_factor(rc_arena *arena, const rc_expr *expr, const rc_expr *factor)
{
    static const rc_expr one = {.op = RC_OP_NUMBER, .depth = 1, .size = 1, .number = 1};
    if (expr == NULL || factor == NULL) return NULL;
    if (rc_expr_equal(expr, factor)) return &one;
    if (expr->op != RC_OP_MULTIPLY || expr->count < 2 ||
        !rc_expr_equal(expr->operands[expr->count - 1], factor))
        return NULL;
    return expr->count == 2 ? expr->operands[0]
                            : rc_expr_apply(arena, RC_OP_MULTIPLY, expr->operands, expr->count - 1);
}

rc_status rc_keep_initial_assignment(rc_restorer *r, rc_row row)
{
    if (row.index == RC_NONE || row.table > RC_TABLE_COMPARTMENTS) return RC_OK;
    rc_variable *variable = rc_network_edit_variable(r->net, rc_ref_of_row(row));
    if (variable->initial == NULL || variable->initial->op != RC_OP_NUMBER) return RC_OK;
    variable->initial = rc_expr_unary(&r->net->arena, RC_OP_ADD, variable->initial);
    return rc_allocated(variable->initial != NULL);
}
