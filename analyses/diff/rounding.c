/* Running error analysis: estimates how far rounding may have moved the value of a formula. Far
 * from a model's usual states, two spellings of one law can lose all their digits in different
 * ways, as 1 - x / (K + x) and K / (K + x) do. */
#include <float.h>
#include <math.h>

#include "analyses/diff/comparison.h"
#include "core/expr/evaluate.h"

/* The relative error that each number and each operation is charged with. It is thousands of times
 * the real one, since the estimate is only of first order. */
static const double unit_error = 1e-12;

typedef struct {
    double value, error;
} estimate;

static estimate rounded(double value, double error)
{
    if (fpclassify(value) == FP_SUBNORMAL) error += DBL_MIN;
    const bool usable = isfinite(value) && isfinite(error);
    return (estimate){value, usable ? error + unit_error * fabs(value) : HUGE_VAL};
}

/* Returns the larger distance from `value`, or infinity if one is not a number. */
static double spread(double value, double low, double high)
{
    const double below = fabs(low - value), above = fabs(high - value);
    return isnan(below + above) ? HUGE_VAL : fmax(below, above);
}

/* An operand with no correct digit may be at a pole, where moving it shows nothing. */
static bool is_lost(rc_op op, estimate x)
{
    const bool has_no_pole = op == RC_OP_ADD || op == RC_OP_SUBTRACT || op == RC_OP_MULTIPLY ||
                             op == RC_OP_NEGATE || op == RC_OP_MIN || op == RC_OP_MAX;
    return has_no_pole ? isinf(x.error) : x.error > 0.1 * fabs(x.value) || isinf(x.error);
}

static estimate result_of(rc_op op, double value, double error, bool may_underflow)
{
    if (rc_op_gives_truth(op)) return (estimate){value, error};
    return rounded(value, may_underflow && value == 0 ? error + DBL_MIN : error);
}

static estimate apply_unary(rc_op op, estimate x)
{
    const double value = rc_op_unary(op, x.value);
    /* A periodic function may come back to its value by chance. */
    if (is_lost(op, x) || (rc_op_has(op, RC_IS_TRIGONOMETRIC) && x.error > 0.1))
        return (estimate){value, HUGE_VAL};
    const double error =
        spread(value, rc_op_unary(op, x.value - x.error), rc_op_unary(op, x.value + x.error));
    return result_of(op, value, error, x.value != 0);
}

static estimate apply_binary(rc_op op, estimate a, estimate b)
{
    const double value = rc_op_binary(op, a.value, b.value);
    /* Moving the operands of an equality or a remainder can step over the place where it jumps. */
    const bool steps_over = op == RC_OP_REM ? a.error > 0.1 * fabs(b.value)
                                            : (op == RC_OP_EQ || op == RC_OP_NEQ) &&
                                                  fabs(a.value - b.value) < a.error + b.error;
    if (is_lost(op, a) || is_lost(op, b) || steps_over) return (estimate){value, HUGE_VAL};
    double error = spread(value, rc_op_binary(op, a.value - a.error, b.value),
                          rc_op_binary(op, a.value + a.error, b.value));
    /* A negative number has only whole powers. */
    if (op != RC_OP_POWER || a.value >= 0)
        error += spread(value, rc_op_binary(op, a.value, b.value - b.error),
                        rc_op_binary(op, a.value, b.value + b.error));
    if (op == RC_OP_MULTIPLY) error += a.error * b.error;
    return result_of(op, value, error, a.value != 0 && b.value != 0);
}

static estimate evaluate(const rc_compared *side, const rc_expr *expr);

static estimate evaluate_piecewise(const rc_compared *side, const rc_expr *expr)
{
    size_t i = 0;
    for (; i + 1 < expr->count; i += 2) {
        const estimate condition = evaluate(side, expr->operands[i + 1]);
        if (is_lost(RC_OP_PIECEWISE, condition)) return (estimate){NAN, HUGE_VAL};
        if (condition.value != 0) break;
    }
    return i < expr->count ? evaluate(side, expr->operands[i]) : (estimate){NAN, HUGE_VAL};
}

static estimate evaluate(const rc_compared *side, const rc_expr *expr)
{
    if (expr->op == RC_OP_PIECEWISE) return evaluate_piecewise(side, expr);
    if (rc_expr_is_ref(expr, RC_REF_PARAMETER))
        return (estimate){side->values.parameters[expr->ref.index], side->errors[expr->ref.index]};
    if (expr->count == 0) return rounded(rc_values_evaluate(&side->values, expr), 0);
    estimate result = evaluate(side, expr->operands[0]);
    if (expr->count == 1) return apply_unary(expr->op, result);
    for (size_t i = 1; i < expr->count; i++)
        result = apply_binary(expr->op, result, evaluate(side, expr->operands[i]));
    return result;
}

double rc_rounding_error(rc_compared *side, const rc_expr *expr)
{
    for (size_t i = 0; !side->has_errors && i < side->net->parameters.count; i++) {
        const size_t p = side->parameter_order[i];
        const rc_expr *formula = rc_parameter_formula(side, p);
        side->errors[p] = formula != NULL ? evaluate(side, formula).error : HUGE_VAL;
    }
    side->has_errors = true;
    return evaluate(side, expr).error;
}
