/* The operators, and the constructors that build exactly what they are given. */
#include "core/expr/expr.h"

#include <assert.h>
#include <string.h>

enum { DEEPEST_TREE = 4000, LARGEST_TREE = 20000000 };

#define RC_OPERATOR_ROW(name, mathml, arity, properties) {mathml, arity, properties},
static const struct {
    const char *name;
    int arity;
    unsigned properties;
} operators[] = {RC_OPERATORS(RC_OPERATOR_ROW)};

const char *rc_op_name(rc_op op)
{
    return operators[op].name;
}

int rc_op_arity(rc_op op)
{
    return operators[op].arity;
}

bool rc_op_has(rc_op op, unsigned properties)
{
    assert(op < RC_OP_COUNT);
    return (operators[op].properties & properties) != 0;
}

bool rc_op_compares(rc_op op)
{
    return rc_op_has(op, RC_IS_COMPARISON);
}

bool rc_op_gives_truth(rc_op op)
{
    return rc_op_has(op, RC_IS_TRUTH_VALUE | RC_IS_COMPARISON | RC_IS_LOGICAL);
}

bool rc_op_takes_truth(rc_op op, size_t index)
{
    return op == RC_OP_PIECEWISE ? index % 2 == 1 : rc_op_has(op, RC_IS_LOGICAL);
}

rc_op rc_op_find_function(const char *name)
{
    for (rc_op op = 0; op < RC_OP_COUNT; op++) {
        if (rc_op_has(op, RC_IS_FUNCTION) && strcmp(operators[op].name, name) == 0) return op;
    }
    return RC_OP_COUNT;
}

static rc_expr *new_node(rc_arena *arena, rc_op op, uint16_t uses)
{
    const rc_expr node = {.op = op, .uses = uses, .depth = 1, .size = 1};
    return rc_arena_copy(arena, &node, 1, sizeof node);
}

const rc_expr *rc_expr_number(rc_arena *arena, double value)
{
    rc_expr *expr = new_node(arena, RC_OP_NUMBER, 0);
    /* Every writer prints -0 as 0, so a model must not tell them apart. */
    if (expr != NULL) expr->number = value == 0 ? 0 : value;
    return expr;
}

const rc_expr *rc_expr_ref(rc_arena *arena, rc_ref_kind kind, size_t index)
{
    static const uint16_t uses[] = {
        [RC_REF_AMOUNT] = RC_USES_SPECIES,      [RC_REF_CONCENTRATION] = RC_USES_SPECIES,
        [RC_REF_PARAMETER] = RC_USES_PARAMETER, [RC_REF_COMPARTMENT] = RC_USES_COMPARTMENT,
        [RC_REF_FLUX] = RC_USES_FLUX,           [RC_REF_VARIABLE] = RC_USES_VARIABLE,
    };
    rc_expr *expr = index == RC_NONE ? NULL : new_node(arena, RC_OP_REF, uses[kind]);
    if (expr != NULL) expr->ref = (rc_ref){kind, index};
    return expr;
}

const rc_expr *rc_expr_apply(rc_arena *arena, rc_op op, const rc_expr *const *operands,
                             size_t count)
{
    const uint16_t uses = op == RC_OP_TIME      ? RC_USES_TIME
                          : op == RC_OP_RATE_OF ? RC_USES_RATE_OF
                          : op == RC_OP_DELAY   ? RC_USES_DELAY | RC_USES_TIME
                                                : 0;
    rc_expr *expr = count > UINT32_MAX ? NULL : new_node(arena, op, uses);
    if (expr == NULL) return NULL;
    size_t depth = 0;
    uint64_t size = 1;
    for (size_t i = 0; i < count; i++) {
        if (operands[i] == NULL) return NULL;
        expr->uses |= operands[i]->uses;
        depth = rc_max_size(depth, operands[i]->depth);
        size += operands[i]->size;
    }
    expr->depth = (uint16_t)rc_min_size(depth + 1, UINT16_MAX);
    expr->size = size > UINT32_MAX ? UINT32_MAX : (uint32_t)size;
    expr->count = (uint32_t)count;
    expr->operands = rc_arena_copy(arena, operands, count, sizeof *operands);
    return expr->operands == NULL ? NULL : expr;
}

const rc_expr *rc_expr_nullary(rc_arena *arena, rc_op op)
{
    return rc_expr_apply(arena, op, NULL, 0);
}

const rc_expr *rc_expr_unary(rc_arena *arena, rc_op op, const rc_expr *operand)
{
    return rc_expr_apply(arena, op, &operand, 1);
}

const rc_expr *rc_expr_binary(rc_arena *arena, rc_op op, const rc_expr *a, const rc_expr *b)
{
    return rc_expr_apply(arena, op, (const rc_expr *[]){a, b}, 2);
}

const rc_expr *rc_expr_if(rc_arena *arena, const rc_expr *condition, const rc_expr *then,
                          const rc_expr *otherwise)
{
    return rc_expr_apply(arena, RC_OP_PIECEWISE, (const rc_expr *[]){then, condition, otherwise},
                         3);
}

bool rc_expr_is_number(const rc_expr *expr, double value)
{
    return expr != NULL && expr->op == RC_OP_NUMBER && expr->number == value;
}

bool rc_expr_is_ref(const rc_expr *expr, rc_ref_kind kind)
{
    return expr != NULL && expr->op == RC_OP_REF && expr->ref.kind == kind;
}

rc_status rc_expr_check_size(const rc_expr *expr, rc_span span, rc_diags *diags)
{
    if (expr == NULL) return RC_ERR_MEMORY;
    if (expr->depth > DEEPEST_TREE) {
        return RC_FAIL(diags, RC_ERR_LIMIT, span,
                       "written out, this formula is nested more than %d deep, which is the limit",
                       DEEPEST_TREE);
    }
    if (expr->size > LARGEST_TREE) {
        return RC_FAIL(diags, RC_ERR_LIMIT, span,
                       "written out, this formula has more than %d terms, which is the limit",
                       LARGEST_TREE);
    }
    return RC_OK;
}
