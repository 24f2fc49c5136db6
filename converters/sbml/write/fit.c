/* Rewrites a formula, exactly, into what the chosen SBML Level has. Before Level 3 Version 2 there
 * is no min, max, quotient, rem, implies or rateOf, and numbers and truth values do not mix. */
#include "converters/sbml/write/writer.h"
#include "core/network/functions.h"
#include "core/network/kinetics.h"
#include "core/writing/operators.h"

/* Rates of rates are inlined this deep. */
enum { MAX_RATE_NESTING = 16 };

typedef struct {
    rc_sbml_writer *writer;
    rc_operator_lowering lowering;
    rc_span span;
    size_t rate_nesting;
} fitter;

/* An id stands for either the amount or the concentration. */
static const rc_expr *fit_ref(fitter *f, const rc_expr *expr)
{
    const rc_ref symbol = rc_sbml_symbol_of(f->writer, expr->ref);
    if (symbol.kind == expr->ref.kind) return expr;
    const size_t compartment = f->writer->net.species.items[symbol.index].compartment;
    return rc_expr_binary(f->lowering.arena,
                          symbol.kind == RC_REF_AMOUNT ? RC_OP_DIVIDE : RC_OP_MULTIPLY,
                          rc_expr_ref(f->lowering.arena, symbol.kind, symbol.index),
                          rc_expr_ref(f->lowering.arena, RC_REF_COMPARTMENT, compartment));
}

static const rc_expr *fit_rate_of(fitter *f, const rc_expr *expr)
{
    rc_sbml_writer *writer = f->writer;
    const rc_ref ref = expr->operands[0]->ref;
    if (rc_sbml_is_latest(writer) && rc_sbml_symbol_of(writer, ref).kind == ref.kind) return expr;
    const rc_expr *rate = NULL;
    rc_status status =
        rc_network_rate_of(f->lowering.arena, &writer->net, ref, writer->diags, &rate);
    if (status == RC_OK && f->rate_nesting == MAX_RATE_NESTING) {
        status = RC_FAIL(writer->diags, RC_ERR_UNSUPPORTED, f->span,
                         "rateOf nests too deeply to write out; use --sbml-level 3.2");
    }
    if (status == RC_OK) status = rc_expr_check_size(rate, f->span, writer->diags);
    if (!rc_sbml_writer_check(writer, status)) return NULL;
    f->rate_nesting++;
    rate = rc_lower_operators(&f->lowering, rate, false);
    f->rate_nesting--;
    return rate;
}

static bool replace(rc_operator_lowering *lowering, const rc_expr *expr, const rc_expr **out)
{
    if (expr->op != RC_OP_REF && expr->op != RC_OP_RATE_OF) return false;
    *out = (expr->op == RC_OP_REF ? fit_ref : fit_rate_of)(lowering->data, expr);
    return true;
}

/* Written as a piecewise, a minimum or maximum grows with the square of its length. */
static const rc_expr *limit_extreme(rc_operator_lowering *lowering, const rc_expr *expr)
{
    enum { MOST_TO_COMPARE = 1000 };
    const fitter *f = lowering->data;
    if ((expr->op != RC_OP_MIN && expr->op != RC_OP_MAX) || expr->count <= MOST_TO_COMPARE)
        return expr;
    rc_sbml_writer_check(f->writer, RC_FAIL(f->writer->diags, RC_ERR_UNSUPPORTED, f->span,
                                            "the %s of %u values needs --sbml-level 3.2",
                                            rc_op_name(expr->op), expr->count));
    return NULL;
}

/* An operator that is written out repeats its operands, so nested ones grow exponentially. */
static rc_status check_growth(const fitter *f, const rc_expr *fitted)
{
    const rc_status status = rc_expr_check_size(fitted, f->span, f->writer->diags);
    if (status == RC_ERR_LIMIT && !rc_sbml_is_latest(f->writer))
        rc_diag_note(f->writer->diags, f->span,
                     "with --sbml-level 3.2, min, max, quotient and rem need no writing out");
    return status;
}

rc_formula rc_sbml_fit(rc_sbml_writer *writer, rc_formula formula)
{
    if (formula.expr == NULL) return formula;
    const bool old = !rc_sbml_is_latest(writer);
    const rc_target_operators target = {.lacks = {[RC_OP_MIN] = old,
                                                  [RC_OP_MAX] = old,
                                                  [RC_OP_QUOTIENT] = old,
                                                  [RC_OP_REM] = old,
                                                  [RC_OP_IMPLIES] = old,
                                                  [RC_OP_AVOGADRO] = writer->level == 2},
                                        .mixes_truths = !old,
                                        .piecewise_truths = true,
                                        .empty_operators = true,
                                        .replace = replace,
                                        .adapt = old ? limit_extreme : NULL};
    fitter f = {writer, {&target, &writer->scratch, &f}, formula.owner->span, 0};
    if (writer->restores_calls) {
        const rc_expr *inlined = formula.expr;
        formula.expr =
            rc_restore_calls(&writer->scratch, &writer->net, formula.owner->metadata, inlined);
        formula.states_no_units |= formula.expr != inlined;
    }
    formula.expr = rc_lower_operators(&f.lowering, formula.expr, formula.is_condition);
    if (!rc_sbml_writer_check(writer, check_growth(&f, formula.expr))) formula.expr = NULL;
    /* The formulas of a source that states its own units stay as they are. */
    if (writer->units == NULL || (writer->stochastic && formula.reaction != RC_NONE))
        formula.expr = rc_sbml_add_early_uses(writer, formula.expr);
    if (!rc_sbml_writer_check(writer, rc_expr_check_size(formula.expr, f.span, writer->diags))) {
        formula.expr = NULL;
    }
    return formula;
}
