/* Expressions as LBS text, rewritten into the paper's operators where they can be. */
#include <math.h>

#include "converters/lbs/writer/writer.h"
#include "core/expr/evaluate.h"
#include "core/expr/print.h"

static const rc_expr *make_literal(rc_arena *arena, double value)
{
    if (isfinite(value)) return rc_expr_number(arena, value);
    const double numerator = isnan(value) ? 0 : copysign(1, value);
    return rc_expr_binary(arena, RC_OP_DIVIDE, rc_expr_number(arena, numerator),
                          rc_expr_number(arena, 0));
}

/* `x` are the operands of `expr`, already rewritten, with room for one more. */
static const rc_expr *rewrite_node(rc_lbs_writer *w, const rc_expr *expr, const rc_expr **x)
{
    rc_arena *arena = &w->scratch;
    size_t count = expr->count;
    switch (expr->op) {
    case RC_OP_NUMBER: return make_literal(arena, expr->number);
    case RC_OP_TIME: w->needs |= RC_LBS_NEEDS_TIME; return expr;
    case RC_OP_REF:
    case RC_OP_TRUE:
    case RC_OP_FALSE: return expr;
    case RC_OP_PIECEWISE:
        if (count % 2 == 0) x[count++] = make_literal(arena, NAN);
        if (count == 1) return x[0];
        break;
    case RC_OP_LOG:
        return rc_expr_binary(arena, RC_OP_DIVIDE, rc_expr_unary(arena, RC_OP_LN, x[1]),
                              rc_expr_unary(arena, RC_OP_LN, x[0]));
    case RC_OP_ROOT:
        if (rc_expr_is_number(x[0], 2))
            return rc_expr_binary(arena, RC_OP_POWER, x[1], rc_expr_number(arena, 0.5));
        w->needs |= RC_LBS_NEEDS_FUNCTIONS;
        break;
    case RC_OP_POWER:
        if (expr->operands[0]->op == RC_OP_E) return rc_expr_unary(arena, RC_OP_EXP, x[1]);
        break;
    case RC_OP_ADD:
    case RC_OP_SUBTRACT:
    case RC_OP_NEGATE:
    case RC_OP_MULTIPLY:
    case RC_OP_DIVIDE:
    case RC_OP_LN:
    case RC_OP_EXP:
    case RC_OP_SIN:
    case RC_OP_COS: break;
    default:
        if (count == 0) return make_literal(arena, rc_op_nullary(expr->op));
        if (expr->op >= RC_OP_EQ && expr->op <= RC_OP_GEQ) w->needs |= RC_LBS_NEEDS_COMPARISONS;
        if (!rc_op_gives_truth(expr->op)) w->needs |= RC_LBS_NEEDS_FUNCTIONS;
    }
    return rc_expr_apply(arena, expr->op, x, count);
}

static const rc_expr *rewrite(rc_lbs_writer *w, const rc_expr *expr)
{
    const rc_expr **operands =
        expr != NULL ? RC_NEW(&w->scratch, const rc_expr *, expr->count + 1) : NULL;
    if (operands == NULL) return NULL;
    for (size_t i = 0; i < expr->count; i++) operands[i] = rewrite(w, expr->operands[i]);
    return rewrite_node(w, expr, operands);
}

static void write_ref(rc_printer *printer, rc_ref ref)
{
    rc_lbs_writer *w = printer->data;
    if (!rc_ref_is_species(ref)) {
        rc_text_append(&w->out, (ref.kind == RC_REF_PARAMETER ? w->parameter_names
                                                              : w->compartment_names)[ref.index]);
        return;
    }
    /* The brackets keep a complex from looking like a difference. */
    const bool is_complex = w->net->species.items[ref.index].agent_count > 1;
    if (is_complex) rc_text_append_char(&w->out, '(');
    rc_lbs_write_species(w, ref.index);
    if (is_complex) rc_text_append_char(&w->out, ')');
}

static bool write_xor(rc_printer *printer, const rc_expr *expr)
{
    if (expr->op != RC_OP_XOR) return false;
    for (size_t i = 0; i < expr->count; i++) {
        rc_text_append(printer->out, i == 0 ? "(" : " xor ");
        rc_print_within(printer, expr->operands[i], RC_BINDS_NOT);
    }
    rc_text_append_char(printer->out, ')');
    return true;
}

void rc_lbs_write_rate(rc_lbs_writer *w, const rc_expr *expr, bool as_atom)
{
    static const rc_dialect dialect = {.spellings = {[RC_OP_SUBTRACT] = " -- ",
                                                     [RC_OP_LN] = "log",
                                                     [RC_OP_TRUE] = "tt",
                                                     [RC_OP_FALSE] = "ff"},
                                       .write_ref = write_ref,
                                       .write_special = write_xor};
    const rc_expr *converted = rewrite(w, rc_separate_truths(&w->scratch, expr));
    if (converted == NULL)
        w->out.failed = true;
    else
        rc_print_within(&(rc_printer){&dialect, &w->out, w}, converted,
                        as_atom ? RC_BINDS_ATOM : RC_BINDS_CONDITIONAL);
}
