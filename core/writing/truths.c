/* Keeps the truth values and the numbers of an expression apart. */
#include "core/writing/writing.h"

static const rc_expr *typed(rc_arena *arena, const rc_expr *expr, bool truth);

static const rc_expr *with_typed_operands(rc_arena *arena, const rc_expr *expr)
{
    const rc_op op = expr->op;
    const bool logical = op >= RC_OP_AND && op <= RC_OP_IMPLIES;
    if (expr->count == 0)
        return logical ? rc_expr_nullary(arena, op == RC_OP_AND ? RC_OP_TRUE : RC_OP_FALSE) : expr;

    const rc_expr **operands = RC_NEW(arena, const rc_expr *, expr->count);
    if (operands == NULL) return NULL;
    for (size_t i = 0; i < expr->count; i++)
        operands[i] =
            typed(arena, expr->operands[i], logical || (op == RC_OP_PIECEWISE && i % 2 == 1));
    if (op != RC_OP_IMPLIES) return rc_expr_apply(arena, op, operands, expr->count);
    return rc_expr_binary(arena, RC_OP_OR, rc_expr_unary(arena, RC_OP_NOT, operands[0]),
                          operands[1]);
}

static const rc_expr *typed(rc_arena *arena, const rc_expr *expr, bool truth)
{
    const rc_expr *result = with_typed_operands(arena, expr);
    if (rc_op_gives_truth(expr->op) == truth) return result;
    const rc_expr *zero = rc_expr_number(arena, 0);
    return truth ? rc_expr_binary(arena, RC_OP_NEQ, result, zero)
                 : rc_expr_if(arena, result, rc_expr_number(arena, 1), zero);
}

const rc_expr *rc_separate_truths(rc_arena *arena, const rc_expr *expr)
{
    return expr == NULL ? NULL : typed(arena, expr, false);
}
