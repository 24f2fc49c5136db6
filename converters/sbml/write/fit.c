/* Rewrites a formula, exactly, into what the chosen level has. Before Level 3 Version 2 there is no
 * min, max, quotient, rem, implies or rateOf, and numbers and truth values do not mix. */
#include "converters/sbml/write/writer.h"
#include "core/expr/evaluate.h"
#include "core/network/kinetics.h"

/* Rates of rates are inlined this deep. */
enum { MAX_RATE_NESTING = 16 };

typedef struct {
    rc_sbml_writer *writer;
    rc_arena *arena;
    rc_span span;
    size_t rate_nesting;
} fitter;

static const rc_expr *fit(fitter *f, const rc_expr *expr, bool is_condition);

/* An id stands for either the amount or the concentration. */
static const rc_expr *fit_ref(fitter *f, const rc_expr *expr)
{
    const rc_ref symbol = rc_sbml_symbol_of(f->writer, expr->ref);
    if (symbol.kind == expr->ref.kind) return expr;
    const size_t compartment = f->writer->net.species.items[symbol.index].compartment;
    return rc_expr_binary(f->arena, symbol.kind == RC_REF_AMOUNT ? RC_OP_DIVIDE : RC_OP_MULTIPLY,
                          rc_expr_ref(f->arena, symbol.kind, symbol.index),
                          rc_expr_ref(f->arena, RC_REF_COMPARTMENT, compartment));
}

static const rc_expr *fit_rate_of(fitter *f, const rc_expr *expr)
{
    rc_sbml_writer *writer = f->writer;
    const rc_ref ref = expr->operands[0]->ref;
    if (rc_sbml_is_latest(writer) && rc_sbml_symbol_of(writer, ref).kind == ref.kind) return expr;
    const rc_expr *rate = NULL;
    rc_status status = rc_network_rate_of(f->arena, &writer->net, ref, writer->diags, &rate);
    if (status == RC_OK && f->rate_nesting == MAX_RATE_NESTING) {
        status = RC_FAIL(writer->diags, RC_ERR_UNSUPPORTED, f->span,
                         "rateOf nests too deeply to write out; use --sbml-level 3.2");
    }
    if (status == RC_OK) status = rc_expr_check_size(rate, f->span, writer->diags);
    if (!rc_sbml_writer_check(writer, status)) return NULL;
    f->rate_nesting++;
    rate = fit(f, rate, false);
    f->rate_nesting--;
    return rate;
}

/* The first operand that no later one beats. */
static const rc_expr *extreme_as_piecewise(rc_arena *arena, const rc_expr *expr)
{
    const size_t count = expr->count;
    const rc_expr **pieces = RC_NEW(arena, const rc_expr *, 2 * count);
    const rc_expr **tests = RC_NEW(arena, const rc_expr *, count);
    if (pieces == NULL || tests == NULL) return NULL;
    for (size_t i = 0; i < count; i++) {
        pieces[2 * i] = expr->operands[i];
        size_t test_count = 0;
        for (size_t later = i + 1; later < count; later++) {
            tests[test_count++] =
                rc_expr_binary(arena, expr->op == RC_OP_MAX ? RC_OP_GEQ : RC_OP_LEQ,
                               expr->operands[i], expr->operands[later]);
        }
        if (test_count == 0) break;
        pieces[2 * i + 1] =
            test_count == 1 ? tests[0] : rc_expr_apply(arena, RC_OP_AND, tests, test_count);
    }
    return count == 1 ? pieces[0] : rc_expr_apply(arena, RC_OP_PIECEWISE, pieces, 2 * count - 1);
}

static const rc_expr *truncated_quotient(rc_arena *arena, const rc_expr *a, const rc_expr *b)
{
    const rc_expr *ratio = rc_expr_binary(arena, RC_OP_DIVIDE, a, b);
    return rc_expr_if(arena, rc_expr_binary(arena, RC_OP_LT, ratio, rc_expr_number(arena, 0)),
                      rc_expr_unary(arena, RC_OP_CEILING, ratio),
                      rc_expr_unary(arena, RC_OP_FLOOR, ratio));
}

static const rc_expr *without_late_operator(fitter *f, const rc_expr *expr)
{
    enum { MOST_TO_COMPARE = 1000 };
    rc_arena *arena = f->arena;
    const rc_expr *const *x = expr->operands;
    switch (expr->op) {
    case RC_OP_MIN:
    case RC_OP_MAX:
        if (expr->count <= MOST_TO_COMPARE) return extreme_as_piecewise(arena, expr);
        rc_sbml_writer_check(f->writer, RC_FAIL(f->writer->diags, RC_ERR_UNSUPPORTED, f->span,
                                                "the %s of %u values needs --sbml-level 3.2",
                                                rc_op_name(expr->op), expr->count));
        return NULL;
    case RC_OP_QUOTIENT: return truncated_quotient(arena, x[0], x[1]);
    case RC_OP_REM:
        return rc_expr_binary(
            arena, RC_OP_SUBTRACT, x[0],
            rc_expr_binary(arena, RC_OP_MULTIPLY, x[1], truncated_quotient(arena, x[0], x[1])));
    case RC_OP_IMPLIES:
        return rc_expr_binary(arena, RC_OP_OR, rc_expr_unary(arena, RC_OP_NOT, x[0]), x[1]);
    default: return expr;
    }
}

typedef struct {
    fitter *fitter;
    bool is_condition;
} parent_place;

/* The pieces of a conditional are what it is. */
static const rc_expr *fit_operand(void *data, const rc_expr *expr, size_t index)
{
    const parent_place *parent = data;
    return fit(parent->fitter, expr->operands[index],
               rc_op_takes_truth(expr->op, index) ||
                   (expr->op == RC_OP_PIECEWISE && parent->is_condition));
}

static const rc_expr *fit(fitter *f, const rc_expr *expr, bool is_condition)
{
    rc_arena *arena = f->arena;
    const rc_expr *result = NULL;
    if (expr->op == RC_OP_REF) {
        result = fit_ref(f, expr);
    } else if (expr->op == RC_OP_RATE_OF) {
        result = fit_rate_of(f, expr);
    } else if (expr->op == RC_OP_AVOGADRO && f->writer->level == 2) {
        result = rc_expr_number(arena, RC_AVOGADRO);
    } else {
        result = rc_expr_map_operands(arena, expr, fit_operand, &(parent_place){f, is_condition});
    }
    if (result == NULL || rc_sbml_is_latest(f->writer)) return result;

    result = without_late_operator(f, result);
    if (expr->op == RC_OP_PIECEWISE || rc_op_gives_truth(expr->op) == is_condition) return result;
    const rc_expr *zero = rc_expr_number(arena, 0);
    return is_condition ? rc_expr_binary(arena, RC_OP_NEQ, result, zero)
                        : rc_expr_if(arena, result, rc_expr_number(arena, 1), zero);
}

rc_formula rc_sbml_fit(rc_sbml_writer *writer, rc_formula formula)
{
    if (formula.expr == NULL) return formula;
    fitter f = {writer, &writer->scratch, formula.span, 0};
    formula.expr = fit(&f, formula.expr, formula.is_condition);
    if (!rc_sbml_writer_check(writer,
                              rc_expr_check_size(formula.expr, formula.span, writer->diags))) {
        formula.expr = NULL;
    }
    return formula;
}
