/* The grammar of rate expressions. */
#include "converters/lbs/syntax/parser.h"

rc_lbs_expr *rc_lbs_make_expr(rc_lbs_parser *p, const rc_token *first, rc_lbs_expr fields)
{
    rc_lbs_expr *expr = RC_LBS_NEW(p, rc_lbs_expr);
    fields.span = rc_span_since(&p->base, first);
    if (expr != NULL) *expr = fields;
    return expr;
}

rc_lbs_expr *rc_lbs_apply(rc_lbs_parser *p, const rc_token *first, rc_op op,
                          const rc_lbs_expr *const *operands, size_t count)
{
    rc_lbs_expr *expr = rc_lbs_make_expr(p, first, (rc_lbs_expr){RC_LBS_EXPR_APPLY, .op = op});
    for (size_t i = 0; expr != NULL && i < count; i++)
        if (operands[i] == NULL || !RC_LBS_PUSH(p, expr->operands, operands[i])) return NULL;
    return expr;
}

static rc_lbs_expr *make_number(rc_lbs_parser *p, const rc_token *first, double value)
{
    return rc_lbs_make_expr(p, first, (rc_lbs_expr){RC_LBS_EXPR_NUMBER, .number = value});
}

/* These functions have other names than in MathML. `first` is an implied first operand, or 0. */
typedef struct {
    const char *name;
    rc_op op;
    double first;
} function;

static const function other_functions[] = {
    {"sqrt", RC_OP_ROOT, 2},   {"log10", RC_OP_LOG, 10},   {"log2", RC_OP_LOG, 2},
    {"pow", RC_OP_POWER, 0},   {"power", RC_OP_POWER, 0},  {"ceil", RC_OP_CEILING, 0},
    {"asin", RC_OP_ARCSIN, 0}, {"acos", RC_OP_ARCCOS, 0},  {"atan", RC_OP_ARCTAN, 0},
    {"sum", RC_OP_ADD, 0},     {"prod", RC_OP_MULTIPLY, 0}};

static function find_function(const char *name)
{
    for (size_t i = 0; i < RC_COUNT_OF(other_functions); i++)
        if (rc_equal(name, other_functions[i].name)) return other_functions[i];
    const rc_op op = rc_op_find_function(name);
    return (function){name, op != RC_OP_COUNT && rc_op_gives_truth(op) ? RC_OP_COUNT : op, 0};
}

/* builtin := NAME "(" sum {"," sum} ")" */
static rc_lbs_expr *parse_builtin(rc_lbs_parser *p, const rc_token *name)
{
    const function found = find_function(name->text);
    if (found.op == RC_OP_COUNT) {
        if (rc_lbs_find_quantity(p, name->text) == NULL)
            rc_lbs_unknown(p, name, RC_LBS_RATE);
        else
            rc_parse_error(&p->base, name->span, "'%s' is not a function", name->text);
        return NULL;
    }
    const int implied = found.first != 0;
    const rc_lbs_expr *operand = implied ? make_number(p, name, found.first) : NULL;
    rc_lbs_expr *call = rc_lbs_apply(p, name, found.op, &operand, (size_t)implied);
    if (call == NULL || !rc_expect(&p->base, "(")) return NULL;
    do {
        operand = rc_lbs_parse_sum(p);
        if (operand == NULL || !RC_LBS_PUSH(p, call->operands, operand)) return NULL;
    } while (rc_accept(&p->base, ",") || rc_accept(&p->base, ";"));
    if (!rc_expect(&p->base, ")")) return NULL;

    call->span = rc_span_since(&p->base, name);
    if (call->op == RC_OP_LOG && call->operands.count == 1) call->op = RC_OP_LN;
    const int arity = rc_op_arity(call->op);
    if (arity == RC_ANY_ARITY || (size_t)arity == call->operands.count) return call;
    rc_parse_error(&p->base, call->span, "'%s' takes %d argument%s", name->text, arity - implied,
                   arity - implied == 1 ? "" : "s");
    return NULL;
}

/* A rate that counts species has a different value in each compartment. */
static void mark_located(rc_lbs_parser *p)
{
    if (p->defining != NULL) p->defining->located = true;
}

/* function_call := NAME arguments */
static rc_lbs_expr *parse_call(rc_lbs_parser *p, const rc_token *name, rc_lbs_binder *callee)
{
    callee->used = true;
    rc_lbs_call call = {.callee = callee->callable};
    if (!rc_lbs_parse_arguments(p, name, &call)) return NULL;
    if (callee->located) mark_located(p);
    const rc_call_site site = {name->span.offset, call.callee->closed_number};
    if (site.function != RC_NONE && !RC_LBS_PUSH(p, p->tree->call_sites, site)) return NULL;
    return rc_lbs_make_expr(p, name, (rc_lbs_expr){RC_LBS_EXPR_CALL, .call = call});
}

/* named := function_call | builtin | NAME | "time" */
static rc_lbs_expr *parse_named(rc_lbs_parser *p)
{
    const rc_token *name = rc_lbs_expect_name(p, "a number or a name");
    if (name == NULL) return NULL;
    rc_lbs_binder *callee = rc_lbs_find(p, name->text, RC_LBS_RATE);
    if (rc_at(&p->base, "(") && (callee == NULL || callee->callable == NULL))
        return parse_builtin(p, name);
    if (rc_at(&p->base, "(")) return parse_call(p, name, callee);

    rc_lbs_binder *binder = rc_lbs_find_quantity(p, name->text);
    if (binder == NULL && rc_token_is(name, "time"))
        return rc_lbs_apply(p, name, RC_OP_TIME, NULL, 0);
    if (binder == NULL) binder = rc_lbs_define_swept(p, name);
    if (binder == NULL) {
        rc_lbs_unknown(p, name, RC_LBS_RATE);
        return rc_lbs_can_parse_on(p) ? make_number(p, name, 0) : NULL;
    }
    if (binder->callable != NULL) return parse_call(p, name, binder);
    binder->used = true;
    if (binder->located && p->defining != NULL) {
        mark_located(p);
        if (!RC_LBS_PUSH(p, p->defining->needs, binder)) return NULL;
    }
    return rc_lbs_make_expr(p, name, (rc_lbs_expr){RC_LBS_EXPR_NAME, .binder = binder});
}

/* conditional := "if" condition "then" sum "else" sum */
static rc_lbs_expr *parse_conditional(rc_lbs_parser *p)
{
    const rc_token *first = rc_advance(&p->base);
    rc_lbs_expr *expr = rc_lbs_apply(p, first, RC_OP_PIECEWISE, NULL, 0);
    if (expr == NULL) return NULL;
    do {
        const rc_lbs_expr *condition = rc_lbs_parse_condition(p);
        if (condition == NULL || !rc_expect(&p->base, "then")) return NULL;
        const rc_lbs_expr *value = rc_lbs_parse_sum(p);
        if (value == NULL || !rc_expect(&p->base, "else") ||
            !RC_LBS_PUSH(p, expr->operands, value) || !RC_LBS_PUSH(p, expr->operands, condition))
            return NULL;
    } while (rc_accept(&p->base, "if"));
    const rc_lbs_expr *otherwise = rc_lbs_parse_sum(p);
    expr->span = rc_span_since(&p->base, first);
    return otherwise != NULL && RC_LBS_PUSH(p, expr->operands, otherwise) ? expr : NULL;
}

/* amount := complex | "[" complex "]", which is a concentration */
static rc_lbs_expr *parse_amount(rc_lbs_parser *p)
{
    const rc_token *first = rc_peek(&p->base, 0);
    const bool bracketed = rc_accept(&p->base, "[");
    const rc_lbs_species *species = rc_lbs_parse_complex(p);
    if (species == NULL || (bracketed && !rc_expect(&p->base, "]"))) return NULL;
    mark_located(p);
    return rc_lbs_make_expr(
        p, first,
        (rc_lbs_expr){bracketed ? RC_LBS_EXPR_CONCENTRATION : RC_LBS_EXPR_AMOUNT,
                      .species = species});
}

/* operand := NUMBER | conditional | amount | "(" sum ")" | named */
static rc_lbs_expr *parse_operand(rc_lbs_parser *p)
{
    const rc_token *first = rc_peek(&p->base, 0);
    if (first->kind == RC_TOKEN_NUMBER) return make_number(p, rc_advance(&p->base), first->number);
    if (rc_at(&p->base, "if")) return parse_conditional(p);
    if (rc_at(&p->base, "[") || rc_lbs_at_amount(p, 0)) return parse_amount(p);
    if (!rc_accept(&p->base, "(")) return parse_named(p);
    rc_lbs_expr *inner = rc_lbs_parse_sum(p);
    return inner != NULL && rc_expect(&p->base, ")") ? inner : NULL;
}

static rc_lbs_expr *parse_factor(rc_lbs_parser *p);

/* power := operand ["^" factor] */
static rc_lbs_expr *parse_power(rc_lbs_parser *p)
{
    const rc_token *first = rc_peek(&p->base, 0);
    rc_lbs_expr *base = parse_operand(p);
    if (base == NULL || !(rc_accept(&p->base, "^") || rc_accept(&p->base, "**"))) return base;
    const rc_lbs_expr *operands[] = {base, parse_factor(p)};
    return rc_lbs_apply(p, first, RC_OP_POWER, operands, 2);
}

static rc_lbs_expr *parse_negation(rc_lbs_parser *p)
{
    const rc_token *sign = rc_advance(&p->base);
    const rc_lbs_expr *operand = parse_factor(p);
    if (operand != NULL && operand->kind == RC_LBS_EXPR_NUMBER)
        return make_number(p, sign, -operand->number);
    return rc_lbs_apply(p, sign, RC_OP_NEGATE, &operand, 1);
}

/* factor := ("-" | "--") factor | power */
static rc_lbs_expr *parse_factor(rc_lbs_parser *p)
{
    if (!rc_enter(&p->base)) return NULL;
    rc_lbs_expr *expr = rc_at_any(&p->base, "- --") ? parse_negation(p) : parse_power(p);
    rc_leave(&p->base);
    return expr;
}

/* The first of `signs` is `op` itself; the others invert. */
static rc_lbs_expr *parse_chain(rc_lbs_parser *p, rc_op op, const char *signs,
                                rc_lbs_expr *(*parse)(rc_lbs_parser *))
{
    const rc_token *first = rc_peek(&p->base, 0);
    rc_lbs_expr *operand = parse(p);
    if (operand == NULL || !rc_at_any(&p->base, signs)) return operand;
    rc_lbs_expr *chain = rc_lbs_make_expr(p, first, (rc_lbs_expr){RC_LBS_EXPR_CHAIN, .op = op});
    if (chain == NULL || !RC_LBS_PUSH(p, chain->operands, operand)) return NULL;
    while (rc_at_any(&p->base, signs)) {
        const bool inverted = rc_advance(&p->base)->text[0] != signs[0];
        operand = parse(p);
        if (operand == NULL || !RC_LBS_PUSH(p, chain->operands, operand)) return NULL;
        operand->inverted = inverted;
    }
    chain->span = rc_span_since(&p->base, first);
    return chain;
}

/* product := factor {("*" | "/") factor} */
static rc_lbs_expr *parse_product(rc_lbs_parser *p)
{
    return parse_chain(p, RC_OP_MULTIPLY, "* /", parse_factor);
}

/* sum := product {("+" | "--" | "-") product} */
rc_lbs_expr *rc_lbs_parse_sum(rc_lbs_parser *p)
{
    return parse_chain(p, RC_OP_ADD, "+ -- -", parse_product);
}

const rc_lbs_expr *rc_lbs_parse_rate(rc_lbs_parser *p, rc_lbs_context context)
{
    const rc_lbs_context around = p->context;
    const char *new_name = p->new_name;
    rc_lbs_block *inline_definitions = p->inline_definitions;
    p->context = context;
    p->new_name = NULL;
    p->inline_definitions = NULL;
    const rc_lbs_expr *rate = rc_lbs_parse_sum(p);
    p->context = around;
    p->new_name = new_name;
    p->inline_definitions = inline_definitions;
    return rate;
}
