/* COPASI 4.48 takes a product of one constant, the reactants and powers of other names for mass
 * action, and silently drops those powers: k * j^2 * A and k * A * E^n both become k * A. It keeps
 * a power whose base is a formula, so such a base is written as 1 * j. Our reader takes that out.
 */
#include "converters/sbml/write/writer.h"
#include "core/network/kinetics.h"

/* COPASI moves the sizes of compartments in and out of a law by itself. */
static const rc_expr *without_size(const rc_expr *expr)
{
    while (expr->op == RC_OP_DIVIDE && rc_expr_is_ref(expr->operands[1], RC_REF_COMPARTMENT))
        expr = expr->operands[0];
    return expr;
}

/* Returns the base of a power or a root, if it is a name or the time, else NULL. */
static const rc_expr *named_base(const rc_expr *factor)
{
    if (factor->op != RC_OP_POWER && factor->op != RC_OP_ROOT) return NULL;
    const rc_expr *base = without_size(factor->operands[factor->op == RC_OP_ROOT]);
    return base->op == RC_OP_REF || base->op == RC_OP_TIME ? base : NULL;
}

/* A species with a number as its exponent is counted, as the copies of a reactant are. */
static bool is_dropped(const rc_expr *factor)
{
    const rc_expr *base = named_base(factor);
    return base != NULL && !(base->uses == RC_USES_SPECIES && factor->op == RC_OP_POWER &&
                             factor->operands[1]->op == RC_OP_NUMBER);
}

typedef struct {
    rc_side reactants;
    size_t constants, reactant_factors, dropped, others;
} factor_counts;

static void count_factors(const rc_expr *expr, factor_counts *counts)
{
    expr = without_size(expr);
    if (expr->op == RC_OP_MULTIPLY) {
        for (size_t i = 0; i < expr->count; i++) count_factors(expr->operands[i], counts);
        return;
    }
    const rc_expr *name = expr->op == RC_OP_REF ? expr : named_base(expr);
    if (is_dropped(expr)) {
        counts->dropped++;
    } else if (name == NULL) {
        *(expr->op == RC_OP_NUMBER ? &counts->constants : &counts->others) += 1;
    } else if (rc_ref_is_species(name->ref) &&
               rc_side_coefficient(counts->reactants, name->ref.index) != 0) {
        counts->reactant_factors++;
    } else {
        counts->constants += name->ref.kind != RC_REF_COMPARTMENT;
    }
}

static const rc_expr *wrap_bases(rc_arena *arena, const rc_expr *expr);

static const rc_expr *wrap_in_operand(void *arena, const rc_expr *expr, size_t index)
{
    const rc_expr *operand = expr->operands[index];
    if (expr->op == RC_OP_MULTIPLY || expr->op == RC_OP_DIVIDE) return wrap_bases(arena, operand);
    return index != (expr->op == RC_OP_ROOT)
               ? operand
               : rc_expr_binary(arena, RC_OP_MULTIPLY, rc_expr_number(arena, 1), operand);
}

static const rc_expr *wrap_bases(rc_arena *arena, const rc_expr *expr)
{
    const bool descends = expr->op == RC_OP_MULTIPLY || without_size(expr) != expr;
    return descends || is_dropped(expr) ? rc_expr_map_operands(arena, expr, wrap_in_operand, arena)
                                        : expr;
}

typedef struct {
    rc_arena *arena;
    const rc_reaction *reaction;
} law_rewriter;

static const rc_expr *protect_direction(const law_rewriter *r, const rc_expr *rate,
                                        rc_side reactants)
{
    factor_counts counts = {.reactants = reactants};
    count_factors(rate, &counts);
    const bool misleads = counts.dropped > 0 && counts.others == 0 && counts.constants <= 1 &&
                          counts.reactant_factors >= reactants.count;
    return misleads ? wrap_bases(r->arena, rate) : rate;
}

/* A reversible law may be the difference of its two directions, inside a product with a size. */
static const rc_expr *protect_differences(const law_rewriter *r, const rc_expr *law);

static const rc_expr *protect_operand(void *data, const rc_expr *expr, size_t index)
{
    const law_rewriter *r = data;
    if (expr->op != RC_OP_SUBTRACT) return protect_differences(r, expr->operands[index]);
    return protect_direction(r, expr->operands[index],
                             index == 0 ? r->reaction->reactants : r->reaction->products);
}

static const rc_expr *protect_differences(const law_rewriter *r, const rc_expr *law)
{
    const bool descends =
        law->op == RC_OP_MULTIPLY || law->op == RC_OP_SUBTRACT || without_size(law) != law;
    return descends ? rc_expr_map_operands(r->arena, law, protect_operand, (void *)r) : law;
}

const rc_expr *rc_sbml_protect_powers(rc_arena *arena, const rc_reaction *reaction,
                                      const rc_expr *law)
{
    const law_rewriter r = {arena, reaction};
    if (law == NULL) return NULL;
    return reaction->reversible ? protect_differences(&r, law)
                                : protect_direction(&r, law, reaction->reactants);
}
