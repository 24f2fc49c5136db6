/* Names, agents and expressions in Chromar's spelling. */
#include <math.h>
#include <string.h>

#include "converters/chromar/writer/writer.h"
#include "core/expr/evaluate.h"
#include "core/expr/print.h"
#include "core/functional/type.h"
#include "core/network/functions.h"
#include "core/writing/operators.h"

bool rc_chromar_is_reserved(const char *name)
{
    static const char reserved[] =
        "agent type enum record param fun rule init observe compartment species "
        "at flux for where of if then else let in not and or mod div true false True False Prelude "
        "_ event when do after priority";
    return rc_is_word_of(name, reserved);
}

void rc_chromar_write_name(rc_text *out, const char *name)
{
    rc_text_printf(out, rc_chromar_is_reserved(name) ? "`%s`" : "%s", name);
}

void rc_chromar_write_string(rc_text *out, const char *string)
{
    rc_text line = {0};
    rc_write_on_one_line(&line, string);
    rc_text_append_char(out, '"');
    for (const char *c = rc_text_string(&line); *c != '\0'; c++) {
        if (*c == '"' || *c == '\\') rc_text_append_char(out, '\\');
        rc_text_append_char(out, *c);
    }
    rc_text_append_char(out, '"');
    out->failed |= line.failed;
    rc_text_free(&line);
}

void rc_chromar_write_state_of(const rc_chromar_writer *w, const rc_chromar_field *field,
                               const char *state, rc_text *out)
{
    const char *type = w->domains.items[field->domain].type;
    if (type == NULL)
        rc_chromar_write_name(out, state);
    else if (rc_equal(type, RC_FN_TYPE_SYMBOL))
        rc_chromar_write_string(out, state);
    else
        rc_text_append(out, state);
}

void rc_chromar_write_species(rc_chromar_writer *w, size_t species, bool bare, rc_text *out)
{
    const rc_species *row = &w->net->species.items[species];
    const rc_chromar_agent_type *type = &w->types.items[w->type_of[species]];
    rc_chromar_write_name(out, type->name);
    if (bare && type->fields.count == 0) return;
    const size_t *order = rc_chromar_order_parts(w, row->agents, row->agent_count);
    out->failed |= order == NULL;
    rc_text_append_char(out, '(');
    for (size_t i = 0; order != NULL && i < type->fields.count; i++) {
        const rc_chromar_field *field = &type->fields.items[i];
        rc_text_append(out, i > 0 ? ", " : "");
        rc_chromar_write_name(out, field->name);
        rc_text_append(out, " = ");
        rc_chromar_write_state_of(
            w, field, rc_chromar_state_of(&row->agents[order[field->part]], field->site), out);
    }
    rc_text_append_char(out, ')');
}

void rc_chromar_end_line(rc_chromar_writer *w, const rc_entity *entity, const char *name)
{
    rc_describe(&w->form, entity, rc_named(name), &w->out);
    rc_text_append_char(&w->out, '\n');
}

static bool is_literal(const rc_expr *expr)
{
    return expr->op == RC_OP_NUMBER || expr->op == RC_OP_TRUE || expr->op == RC_OP_FALSE;
}

static double argument_of(void *data, const rc_expr *variable)
{
    const rc_expr *call = *(const rc_expr **)data;
    return rc_expr_evaluate(call->operands[1 + variable->ref.index], NULL, NULL);
}

/* Leaves out the pieces of a conditional, or the operands of a connective, that a literal decides.
 */
static const rc_expr *decide(rc_arena *arena, const rc_expr *expr)
{
    const bool has_pieces = expr->op == RC_OP_PIECEWISE;
    const rc_op decisive = expr->op == RC_OP_AND ? RC_OP_FALSE : RC_OP_TRUE;
    const rc_expr **kept = RC_NEW(arena, const rc_expr *, expr->count);
    size_t count = 0;
    for (size_t i = 0; kept != NULL && i < expr->count; i++) {
        const rc_expr *operand = kept[count++] = expr->operands[i];
        if ((has_pieces && i % 2 == 0) || !is_literal(operand)) continue;
        if (operand->op == decisive && !has_pieces) return operand;
        count -= operand->op == decisive || !has_pieces ? 1 : 2;
        if (operand->op == decisive) break;
    }
    if (kept == NULL || count == 0) return kept == NULL ? NULL : rc_expr_number(arena, NAN);
    return count == 1 ? kept[0] : rc_expr_apply(arena, expr->op, kept, count);
}

/* The reader works out whatever has only literals, so writing the result keeps a second trip the
 * same. */
static const rc_expr *fold(const rc_chromar_writer *w, rc_arena *arena, const rc_expr *expr)
{
    size_t literals = 0;
    for (size_t i = 0; i < expr->count; i++) literals += is_literal(expr->operands[i]);
    if (literals == 0) return expr;
    if (literals < expr->count) {
        const bool decides =
            expr->op == RC_OP_PIECEWISE || expr->op == RC_OP_AND || expr->op == RC_OP_OR;
        return decides ? decide(arena, expr) : expr;
    }
    const rc_expr *formula =
        expr->op == RC_OP_CALL ? w->net->functions.items[rc_called_function(expr)].body : expr;
    const double value = rc_expr_evaluate(formula, argument_of, &expr);
    return rc_op_gives_truth(expr->op)
               ? rc_expr_nullary(arena, value != 0 ? RC_OP_TRUE : RC_OP_FALSE)
               : rc_expr_number(arena, value);
}

static const rc_expr *in_pairs(rc_arena *arena, rc_op op, const rc_expr *const *operands,
                               size_t count)
{
    if (count == 1) return operands[0];
    return rc_expr_binary(arena, op, in_pairs(arena, op, operands, count / 2),
                          in_pairs(arena, op, operands + count / 2, count - count / 2));
}

/* Chromar has constants as numbers, and its min, max and xor take exactly two operands. */
static const rc_expr *adapt(rc_operator_lowering *lowering, const rc_expr *expr)
{
    rc_arena *arena = lowering->arena;
    if (expr->op == RC_OP_E || expr->op == RC_OP_PI || expr->op == RC_OP_AVOGADRO)
        return rc_expr_number(arena, rc_op_nullary(expr->op));
    const rc_expr *folded = fold(lowering->data, arena, expr);
    if (folded != expr) return folded;
    bool binary = expr->op == RC_OP_MIN || expr->op == RC_OP_MAX || expr->op == RC_OP_XOR;
    return binary ? in_pairs(arena, expr->op, expr->operands, expr->count) : expr;
}

static void write_quantity(rc_chromar_writer *w, rc_ref ref, rc_text *out)
{
    if (ref.kind == RC_REF_PARAMETER && w->made_counts[ref.index] != NULL) {
        rc_text_append(out, w->made_counts[ref.index]);
        return;
    }
    if (!rc_ref_is_species(ref)) {
        rc_chromar_write_name(out, ref.kind == RC_REF_VARIABLE
                                       ? w->arguments[ref.index]
                                       : rc_network_entity(w->net, ref)->id);
        return;
    }
    const bool is_amount = ref.kind == RC_REF_AMOUNT;
    w->extensions |= is_amount ? RC_CHROMAR_USES_AMOUNTS : RC_CHROMAR_USES_CONCENTRATIONS;
    rc_text_append(out, is_amount ? "#" : "[");
    rc_chromar_write_species(w, ref.index, true, out);
    rc_text_append(out, is_amount ? "" : "]");
}

static void write_ref(rc_printer *printer, rc_ref ref)
{
    write_quantity(printer->data, ref, printer->out);
}

static void write_function_name(rc_printer *printer, size_t function)
{
    const rc_chromar_writer *w = printer->data;
    rc_chromar_write_name(printer->out, w->function_names[function]);
}

/* Returns the name of the built-in for `expr`, or NULL. The name implies the first *skipped
 * operands. */
static const char *built_in_of(const rc_expr *expr, size_t *skipped)
{
    bool square = expr->op == RC_OP_ROOT && rc_expr_is_number(expr->operands[0], 2);
    bool decimal = expr->op == RC_OP_LOG && rc_expr_is_number(expr->operands[0], 10);
    *skipped = square || decimal;
    switch (expr->op) {
    case RC_OP_NUMBER: return isnan(expr->number) ? "nan" : isinf(expr->number) ? "inf" : NULL;
    case RC_OP_ROOT: return square ? "sqrt" : "root";
    case RC_OP_LOG: return decimal ? "log10" : "logBase";
    case RC_OP_QUOTIENT: return "quot";
    case RC_OP_TIME: return rc_op_name(expr->op);
    case RC_OP_NOT: return NULL;
    default: return rc_op_has(expr->op, RC_IS_FUNCTION) ? rc_op_name(expr->op) : NULL;
    }
}

/* Writes selections, and built-in names, which need a prefix if the model hides them. */
static bool write_special(rc_printer *printer, const rc_expr *expr)
{
    rc_chromar_writer *w = printer->data;
    if (expr->op == RC_OP_ADD) return rc_chromar_write_selection(w, expr, printer->out);
    size_t first;
    const char *name = built_in_of(expr, &first);
    if (name == NULL) return false;
    const char *prefix = rc_map_get_string(&w->taken, name) != RC_NONE ? "Prelude." : "";
    rc_text_printf(printer->out, expr->op == RC_OP_NUMBER && expr->number < 0 ? "(-%s%s)" : "%s%s",
                   prefix, name);
    for (size_t i = first; i < expr->count; i++) {
        rc_text_append(printer->out, i == first ? "(" : ", ");
        rc_print(printer, expr->operands[i]);
    }
    if (expr->count > 0) rc_text_append_char(printer->out, ')');
    return true;
}

static void write_expr(rc_chromar_writer *w, const rc_expr *expr, bool is_condition, rc_text *out)
{
    static const rc_dialect dialect = {.write_ref = write_ref,
                                       .write_function = write_function_name,
                                       .write_special = write_special};
    static const rc_target_operators target = {.lacks = {[RC_OP_IMPLIES] = true}, .adapt = adapt};
    expr = rc_lower_operators(&(rc_operator_lowering){&target, &w->scratch, w},
                              rc_restore_calls(&w->scratch, w->net, w->owner, expr), is_condition);
    out->failed |= expr == NULL;
    if (expr != NULL) rc_print(&(rc_printer){&dialect, out, w}, expr);
}

void rc_chromar_write_expr(rc_chromar_writer *w, const rc_expr *expr, rc_text *out)
{
    write_expr(w, expr, false, out);
}

static void write_formula(void *data, const rc_expr *formula, bool is_condition)
{
    rc_chromar_writer *w = data;
    write_expr(w, formula, is_condition, &w->out);
}

static void write_target(void *data, rc_ref target)
{
    rc_chromar_writer *w = data;
    write_quantity(w, target, &w->out);
}

void rc_chromar_write_event(rc_chromar_writer *w, const rc_event *event)
{
    w->extensions |= RC_CHROMAR_USES_EVENTS;
    w->owner = event->entity.metadata;
    rc_text_append(&w->out, "event ");
    rc_chromar_write_name(&w->out, event->entity.id);
    rc_text_append(&w->out, ": ");
    rc_write_event_clauses(event, &(rc_event_printer){write_formula, write_target, w}, &w->out);
}

/* A parameter must hide no function that the body may call. */
void rc_chromar_write_function(rc_chromar_writer *w, size_t function)
{
    const rc_function *row = &w->net->functions.items[function];
    rc_map taken = {0};
    bool ok = (w->arguments = RC_NEW(&w->scratch, const char *, row->parameter_count)) != NULL;
    for (size_t i = 0; i < function; i++)
        ok = ok && rc_map_put_string(&taken, w->function_names[i], 0);
    rc_text_append(&w->out, "fun ");
    rc_chromar_write_name(&w->out, w->function_names[function]);
    rc_text_append_char(&w->out, '(');
    for (size_t i = 0; ok && i < row->parameter_count; i++) {
        const char *wish = row->parameters[i];
        if (rc_hides_built_in(wish) || rc_is_word_of(wish, "inf nan quot logBase _"))
            wish = rc_arena_printf(&w->scratch, "%s_", wish);
        ok = (w->arguments[i] = rc_claim_name(&taken, &w->scratch, wish, 0)) != NULL;
        rc_text_append(&w->out, i > 0 ? ", " : "");
        if (ok) rc_chromar_write_name(&w->out, w->arguments[i]);
    }
    rc_map_free(&taken);
    w->out.failed |= !ok;
    w->owner = row->entity.metadata;
    rc_text_append(&w->out, ") = ");
    if (ok) rc_chromar_write_expr(w, row->body, &w->out);
}
