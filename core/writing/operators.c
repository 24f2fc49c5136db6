/* The identities that write one operator with others, and the pass that applies them. */
#include "core/writing/operators.h"

#include <assert.h>
#include <math.h>

#include "core/expr/evaluate.h"
#include "core/network/traverse.h"

#define NUMBER(value) rc_expr_number(arena, value)
#define UNARY(op, x) rc_expr_unary(arena, RC_OP_##op, x)
#define BINARY(op, a, b) rc_expr_binary(arena, RC_OP_##op, a, b)

static bool is_finite_number(const rc_expr *expr)
{
    return expr->op == RC_OP_NUMBER && isfinite(expr->number);
}

/* Puts the numbers first and the largest of the other operands last. */
static void order_operands(const rc_expr *expr, const rc_expr **operands)
{
    const size_t last = expr->count - 1;
    size_t numbers = 0;
    for (size_t i = 0; i <= last; i++) numbers += is_finite_number(expr->operands[i]);
    for (size_t i = 0, next[] = {numbers, 0}; i <= last; i++)
        operands[next[is_finite_number(expr->operands[i])]++] = expr->operands[i];
    for (size_t i = numbers; i < last; i++) {
        const rc_expr *operand = operands[i];
        if (operand->size <= operands[last]->size) continue;
        operands[i] = operands[last];
        operands[last] = operand;
    }
}

/* A minimum or maximum is the first operand that is NaN or that no later one beats. The last needs
 * no test for NaN, so nested calls only double in size. */
static const rc_expr *extreme_as_piecewise(rc_arena *arena, const rc_expr *expr)
{
    const size_t count = expr->count;
    const rc_expr **operands = RC_NEW(arena, const rc_expr *, count);
    const rc_expr **pieces = RC_NEW(arena, const rc_expr *, 2 * count);
    const rc_expr **tests = RC_NEW(arena, const rc_expr *, count);
    if (operands == NULL || pieces == NULL || tests == NULL) return NULL;
    order_operands(expr, operands);
    for (size_t i = 0; i < count; i++) {
        const rc_expr *x = pieces[2 * i] = operands[i];
        size_t test_count = 0;
        for (size_t other = i + 1; other < count; other++)
            tests[test_count++] = rc_expr_binary(
                arena, expr->op == RC_OP_MAX ? RC_OP_GEQ : RC_OP_LEQ, x, operands[other]);
        if (test_count == 0) break;
        const rc_expr *wins =
            test_count == 1 ? tests[0] : rc_expr_apply(arena, RC_OP_AND, tests, test_count);
        pieces[2 * i + 1] = is_finite_number(x) ? wins : BINARY(OR, wins, BINARY(NEQ, x, x));
    }
    return count == 1 ? pieces[0] : rc_expr_apply(arena, RC_OP_PIECEWISE, pieces, 2 * count - 1);
}

static const rc_expr *truncated_quotient(rc_arena *arena, const rc_expr *const *x, bool floor_first)
{
    const rc_expr *ratio = BINARY(DIVIDE, x[0], x[1]);
    const rc_expr *down = UNARY(FLOOR, ratio), *up = UNARY(CEILING, ratio);
    return floor_first ? rc_expr_if(arena, BINARY(GEQ, ratio, NUMBER(0)), down, up)
                       : rc_expr_if(arena, BINARY(LT, ratio, NUMBER(0)), up, down);
}

static const rc_expr *expand(rc_arena *arena, const rc_expr *expr, bool floor_first)
{
    const rc_expr *const *x = expr->operands;
    switch (expr->op) {
    case RC_OP_MIN:
    case RC_OP_MAX: return extreme_as_piecewise(arena, expr);
    case RC_OP_QUOTIENT: return truncated_quotient(arena, x, floor_first);
    case RC_OP_REM:
        return BINARY(SUBTRACT, x[0],
                      BINARY(MULTIPLY, x[1], truncated_quotient(arena, x, floor_first)));
    case RC_OP_IMPLIES: return BINARY(OR, UNARY(NOT, x[0]), x[1]);
    case RC_OP_XOR: {
        const rc_expr *parity = x[0];
        for (size_t i = 1; i < expr->count; i++) parity = BINARY(NEQ, parity, x[i]);
        return parity;
    }
    case RC_OP_ROOT: return BINARY(POWER, x[1], BINARY(DIVIDE, NUMBER(1), x[0]));
    case RC_OP_LOG: return BINARY(DIVIDE, UNARY(LN, x[1]), UNARY(LN, x[0]));
    case RC_OP_LN: return BINARY(LOG, NUMBER(rc_op_nullary(RC_OP_E)), x[0]);
    case RC_OP_EXP: return BINARY(POWER, NUMBER(rc_op_nullary(RC_OP_E)), x[0]);
    case RC_OP_ABS: return BINARY(MAX, x[0], UNARY(NEGATE, x[0]));
    default:
        assert(rc_op_arity(expr->op) == 0 && expr->uses == 0); /* Only constants are left. */
        return NUMBER(rc_op_nullary(expr->op));
    }
}

typedef struct {
    rc_operator_lowering *lowering;
    bool all_conditions;
} operand_context;

static const rc_expr *lower_operand(void *data, const rc_expr *expr, size_t index)
{
    const operand_context *context = data;
    return rc_lower_operators(context->lowering, expr->operands[index],
                              context->all_conditions || rc_op_takes_truth(expr->op, index));
}

static const rc_expr *lower_node(operand_context context, const rc_expr *expr)
{
    const rc_target_operators *target = context.lowering->target;
    rc_arena *arena = context.lowering->arena;
    const rc_op op = expr->op;
    if (expr->count > 0 || rc_op_arity(op) == 0 || target->empty_operators)
        expr = rc_expr_map_operands(arena, expr, lower_operand, &context);
    else if (rc_op_gives_truth(op))
        expr = rc_expr_nullary(arena, rc_op_nullary(op) != 0 ? RC_OP_TRUE : RC_OP_FALSE);
    else
        expr = NUMBER(rc_op_nullary(op));
    if (expr != NULL && target->adapt != NULL) expr = target->adapt(context.lowering, expr);
    return expr != NULL && target->lacks[expr->op] ? expand(arena, expr, target->floor_first)
                                                   : expr;
}

const rc_expr *rc_lower_operators(rc_operator_lowering *lowering, const rc_expr *expr,
                                  bool is_condition)
{
    if (expr == NULL) return NULL;
    const rc_target_operators *target = lowering->target;
    rc_arena *arena = lowering->arena;
    const bool converts_pieces = expr->op == RC_OP_PIECEWISE && target->piecewise_truths;
    const rc_expr *result = NULL;
    if (target->replace == NULL || !target->replace(lowering, expr, &result))
        result = lower_node((operand_context){lowering, converts_pieces && is_condition}, expr);
    if (result == NULL || target->mixes_truths || converts_pieces ||
        rc_op_gives_truth(result->op) == is_condition)
        return result;
    return is_condition ? BINARY(NEQ, result, NUMBER(0))
                        : rc_expr_if(arena, result, NUMBER(1), NUMBER(0));
}

static const rc_expr *convert_literal(rc_operator_lowering *lowering, const rc_expr *expr)
{
    const rc_expr *const *x = expr->operands;
    if (expr->op == RC_OP_NEQ && expr->count == 2 && is_finite_number(x[0]) &&
        rc_expr_is_number(x[1], 0))
        return rc_expr_nullary(lowering->arena, x[0]->number != 0 ? RC_OP_TRUE : RC_OP_FALSE);
    if (expr->op == RC_OP_PIECEWISE && expr->count == 3 && rc_expr_is_number(x[0], 1) &&
        rc_expr_is_number(x[2], 0) && (x[1]->op == RC_OP_TRUE || x[1]->op == RC_OP_FALSE))
        return x[x[1]->op == RC_OP_TRUE ? 0 : 2];
    return expr;
}

static const rc_expr *separate_truths(void *data, rc_arena *arena, const rc_expr *formula,
                                      bool is_condition)
{
    static const rc_target_operators apart = {0}, literals = {.adapt = convert_literal};
    formula =
        rc_lower_operators(&(rc_operator_lowering){&apart, arena, data}, formula, is_condition);
    return rc_lower_operators(&(rc_operator_lowering){&literals, arena, data}, formula,
                              is_condition);
}

rc_status rc_separate_truths(rc_network *net)
{
    for (size_t i = 0; i < net->functions.count; i++) {
        const rc_expr **body = &net->functions.items[i].body;
        *body = separate_truths(NULL, &net->arena, *body, rc_op_gives_truth((*body)->op));
        RC_TRY(rc_allocated(*body != NULL));
    }
    return rc_network_map_formulas(net, separate_truths, NULL);
}
