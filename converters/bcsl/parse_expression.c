/* Parses rates and the other expressions. Precedence is Python's, as it is in eBCSgen. */
#include "converters/bcsl/parser.h"

/* Past this depth a chain of differences or quotients is kept flat. */
enum { FLAT_DEPTH = 64 };

typedef const rc_expr *grammar_rule(rc_bcsl_parser *parser);

static const rc_expr *parse_conditional(rc_bcsl_parser *parser);
static const rc_expr *parse_signed(rc_bcsl_parser *parser);

static const rc_expr *made(rc_parser *p, const rc_expr *expr)
{
    return rc_parser_allocated(p, expr != NULL) ? expr : NULL;
}

static const rc_expr *nested(rc_bcsl_parser *parser, grammar_rule *rule)
{
    if (!rc_enter(&parser->base)) return NULL;
    const rc_expr *expr = rule(parser);
    rc_leave(&parser->base);
    return expr;
}

static bool push_parsed(rc_bcsl_parser *parser, rc_exprs *list, grammar_rule *rule)
{
    const rc_expr *expr = rule(parser);
    return expr != NULL && RC_PARSER_PUSH(&parser->base, *list, expr);
}

static const rc_expr *joined(rc_parser *p, rc_op op, rc_exprs list)
{
    if (list.count == 1) return list.items[0];
    return made(p, rc_expr_apply(p->arena, op, list.items, list.count));
}

static const rc_expr *parse_inner(rc_bcsl_parser *parser)
{
    return nested(parser, parse_conditional);
}

static const rc_expr *parse_enclosed(rc_bcsl_parser *parser, grammar_rule *rule,
                                     const char *end_symbol)
{
    const rc_expr *expr = rule(parser);
    return expr != NULL && rc_expect(&parser->base, end_symbol) ? expr : NULL;
}

static const rc_expr *parse_mention(rc_bcsl_parser *parser)
{
    rc_parser *p = &parser->base;
    rc_bcsl_complex complex;
    if (!rc_bcsl_parse_complex(p, &complex) ||
        !RC_PARSER_PUSH(p, parser->syntax->mentions, complex)) {
        return NULL;
    }
    return made(p, rc_expr_ref(p->arena, RC_REF_AMOUNT, parser->syntax->mentions.count - 1));
}

/* arguments := "(" [expression {"," expression}] ")" */
static bool parse_arguments(rc_bcsl_parser *parser, bool may_be_empty, rc_exprs *out)
{
    rc_parser *p = &parser->base;
    rc_advance(p);
    if (may_be_empty && rc_accept(p, ")")) return true;
    do {
        if (!push_parsed(parser, out, parse_inner)) return false;
    } while (rc_accept(p, ","));
    return rc_expect(p, ")");
}

static const rc_expr *substitute(void *data, rc_arena *arena, const rc_expr *leaf)
{
    (void)arena;
    return rc_expr_is_ref(leaf, RC_REF_VARIABLE) ? ((rc_exprs *)data)->items[leaf->ref.index]
                                                 : leaf;
}

/* Returns the file's function that is called here, or NULL. An agent may have the same name. */
static const rc_bcsl_function *function_at(const rc_bcsl_parser *parser)
{
    const rc_parser *p = &parser->base;
    if (!rc_at_kind(p, RC_TOKEN_NAME) || !rc_token_is(rc_peek(p, 1), "(") ||
        rc_token_in(rc_peek(p, rc_skip(p, 1)), ":: : .")) {
        return NULL;
    }
    const size_t index = rc_map_get_string(&parser->function_numbers, rc_peek(p, 0)->text);
    return index == RC_NONE ? NULL : &parser->syntax->functions.items[index];
}

static const rc_expr *parse_inlined_call(rc_bcsl_parser *parser, const rc_bcsl_function *function)
{
    rc_parser *p = &parser->base;
    const rc_token *name = rc_advance(p);
    rc_exprs arguments = {0};
    if (!parse_arguments(parser, true, &arguments)) return NULL;
    const size_t wanted = function->parameters.count;
    if (arguments.count != wanted) {
        rc_parse_error(p, rc_span_since(p, name), "'%s' takes %zu argument%s", name->text, wanted,
                       wanted == 1 ? "" : "s");
        return NULL;
    }
    const rc_call_site site = {name->span.offset, function->number};
    if (site.function != RC_NONE && !RC_PARSER_PUSH(p, parser->syntax->call_sites, site))
        return NULL;
    const rc_expr *inlined = rc_expr_replace(p->arena, function->body, substitute, &arguments);
    const rc_status status = rc_expr_check_size(inlined, rc_span_since(p, name), p->diags);
    return rc_parser_check(p, status) ? inlined : NULL;
}

/* call := name arguments */
static const rc_expr *parse_call(rc_bcsl_parser *parser)
{
    rc_parser *p = &parser->base;
    const rc_token *name = rc_advance(p);
    const bool square_root = rc_token_is(name, "sqrt");
    const rc_op op = square_root ? RC_OP_ROOT : rc_op_find_function(name->text);
    if (op == RC_OP_COUNT) {
        rc_parse_error(p, name->span, "unknown function '%s'", name->text);
        return NULL;
    }
    rc_exprs operands = {0};
    if (square_root && !RC_PARSER_PUSH(p, operands, rc_expr_number(p->arena, 2))) return NULL;
    if (!parse_arguments(parser, false, &operands)) return NULL;
    const int arity = rc_op_arity(op);
    if (arity != RC_ANY_ARITY && operands.count != (size_t)arity) {
        const int wanted = arity - square_root;
        rc_parse_error(p, rc_span_since(p, name), "'%s' takes %d argument%s%s", name->text, wanted,
                       wanted == 1 ? "" : "s",
                       op == RC_OP_LOG ? ": write ln(x) or log(10, x)" : "");
        return NULL;
    }
    return made(p, rc_expr_apply(p->arena, op, operands.items, operands.count));
}

/* amount := number | name | "(" expression ")" */
const rc_expr *rc_bcsl_parse_amount(rc_bcsl_parser *parser)
{
    rc_parser *p = &parser->base;
    if (rc_at_kind(p, RC_TOKEN_NUMBER)) {
        return made(p, rc_expr_number(p->arena, rc_advance(p)->number));
    }
    if (rc_accept(p, "(")) return parse_enclosed(parser, rc_bcsl_parse_expression, ")");
    for (size_t i = 0; i < parser->parameters.count; i++) {
        if (rc_accept(p, parser->parameters.items[i]))
            return made(p, rc_expr_ref(p->arena, RC_REF_VARIABLE, i));
    }
    rc_bcsl_name name;
    if (!rc_bcsl_parse_name(p, "a number, a parameter or [a complex]", &name) ||
        !RC_PARSER_PUSH(p, parser->syntax->names, name)) {
        return NULL;
    }
    return made(p, rc_expr_ref(p->arena, RC_REF_PARAMETER, parser->syntax->names.count - 1));
}

/* primary := "[" complex "]" | complex | "'" expression "'" | call | amount */
static const rc_expr *parse_primary(rc_bcsl_parser *parser)
{
    rc_parser *p = &parser->base;
    if (rc_accept(p, "[")) return parse_enclosed(parser, parse_mention, "]");
    if (rc_accept(p, "'")) return parse_enclosed(parser, parse_inner, "'");
    const rc_bcsl_function *function = function_at(parser);
    if (function != NULL) return parse_inlined_call(parser, function);
    if (rc_bcsl_at_agent(p)) return parse_mention(parser);
    if (rc_at_kind(p, RC_TOKEN_NAME) && rc_token_is(rc_peek(p, 1), "(")) return parse_call(parser);
    return rc_bcsl_parse_amount(parser);
}

/* power := primary [("**" | "^") signed] */
static const rc_expr *parse_power(rc_bcsl_parser *parser)
{
    rc_parser *p = &parser->base;
    const rc_expr *base = parse_primary(parser);
    if (base == NULL || !(rc_accept(p, "**") || rc_accept(p, "^"))) return base;
    const rc_expr *exponent = nested(parser, parse_signed);
    return exponent == NULL ? NULL : made(p, rc_expr_binary(p->arena, RC_OP_POWER, base, exponent));
}

/* signed := ("-" | "+") signed | power */
static const rc_expr *parse_signed(rc_bcsl_parser *parser)
{
    rc_parser *p = &parser->base;
    if (rc_accept(p, "+")) return nested(parser, parse_signed);
    if (!rc_accept(p, "-")) return parse_power(parser);
    const rc_expr *operand = nested(parser, parse_signed);
    if (operand == NULL) return NULL;
    return made(p, operand->op == RC_OP_NUMBER ? rc_expr_negate(p->arena, operand)
                                               : rc_expr_unary(p->arena, RC_OP_NEGATE, operand));
}

typedef struct {
    const char *symbol, *inverse_symbol;
    rc_op op, inverse;
    double neutral;
    grammar_rule *operand;
} operator_pair;

static const rc_expr *parse_operands(rc_bcsl_parser *parser, const operator_pair *pair)
{
    rc_parser *p = &parser->base;
    const rc_expr *first = pair->operand(parser);
    if (first == NULL || !(rc_at(p, pair->symbol) || rc_at(p, pair->inverse_symbol))) return first;
    rc_exprs run = {0};
    if (!RC_PARSER_PUSH(p, run, first)) return NULL;
    while (rc_at(p, pair->symbol) || rc_at(p, pair->inverse_symbol)) {
        const bool inverse = rc_token_is(rc_advance(p), pair->inverse_symbol);
        const rc_expr *next = pair->operand(parser);
        if (next == NULL) return NULL;
        if (inverse) {
            const bool flat = run.items[0]->depth > FLAT_DEPTH;
            const rc_expr *before =
                flat ? rc_expr_number(p->arena, pair->neutral) : joined(p, pair->op, run);
            /* eBCSgen has no signs, so "0 - 1" is how plain BCSL spells a negative number. */
            const bool is_sign = pair->inverse == RC_OP_SUBTRACT && rc_expr_is_number(before, 0) &&
                                 next->op == RC_OP_NUMBER && next->number > 0;
            next = made(p, is_sign ? rc_expr_negate(p->arena, next)
                                   : rc_expr_binary(p->arena, pair->inverse, before, next));
            if (!flat) run.count = 0;
        }
        if (next == NULL || !RC_PARSER_PUSH(p, run, next)) return NULL;
    }
    return joined(p, pair->op, run);
}

/* product := signed {("*" | "/") signed} */
static const rc_expr *parse_product(rc_bcsl_parser *parser)
{
    static const operator_pair pair = {"*", "/", RC_OP_MULTIPLY, RC_OP_DIVIDE, 1, parse_signed};
    return parse_operands(parser, &pair);
}

/* sum := product {("+" | "-") product} */
static const rc_expr *parse_sum(rc_bcsl_parser *parser)
{
    static const operator_pair pair = {"+", "-", RC_OP_ADD, RC_OP_SUBTRACT, 0, parse_product};
    return parse_operands(parser, &pair);
}

/* comparison := sum [("==" | "!=" | "<" | "<=" | ">" | ">=") sum] */
static const rc_expr *parse_comparison(rc_bcsl_parser *parser)
{
    static const struct {
        const char *symbol;
        rc_op op;
    } relations[] = {{"==", RC_OP_EQ},  {"!=", RC_OP_NEQ}, {"<", RC_OP_LT},
                     {"<=", RC_OP_LEQ}, {">", RC_OP_GT},   {">=", RC_OP_GEQ}};
    rc_parser *p = &parser->base;
    const rc_expr *left = parse_sum(parser);
    for (size_t i = 0; left != NULL && i < RC_COUNT_OF(relations); i++) {
        if (!rc_accept(p, relations[i].symbol)) continue;
        const rc_expr *right = parse_sum(parser);
        return right == NULL ? NULL
                             : made(p, rc_expr_binary(p->arena, relations[i].op, left, right));
    }
    return left;
}

/* A keyword is one only before an operand, so that a parameter may have its name. */
static bool accept_prefix(rc_parser *p, const char *keyword)
{
    const rc_token *next = rc_peek(p, 1);
    return rc_at(p, keyword) &&
           (next->kind == RC_TOKEN_NAME || next->kind == RC_TOKEN_NUMBER ||
            rc_is_word_of(next->text, "( [ -")) &&
           rc_accept(p, keyword);
}

/* negation := "not" negation | comparison */
static const rc_expr *parse_negation(rc_bcsl_parser *parser)
{
    rc_parser *p = &parser->base;
    if (!accept_prefix(p, "not")) return parse_comparison(parser);
    const rc_expr *operand = nested(parser, parse_negation);
    return operand == NULL ? NULL : made(p, rc_expr_unary(p->arena, RC_OP_NOT, operand));
}

static const rc_expr *parse_connected(rc_bcsl_parser *parser, rc_op op, grammar_rule *operand)
{
    rc_parser *p = &parser->base;
    const rc_expr *first = operand(parser);
    if (first == NULL || !rc_at(p, rc_op_name(op))) return first;
    rc_exprs list = {0};
    if (!RC_PARSER_PUSH(p, list, first)) return NULL;
    while (rc_accept(p, rc_op_name(op))) {
        if (!push_parsed(parser, &list, operand)) return NULL;
    }
    return joined(p, op, list);
}

/* conjunction := negation {"and" negation} */
static const rc_expr *parse_conjunction(rc_bcsl_parser *parser)
{
    return parse_connected(parser, RC_OP_AND, parse_negation);
}

/* expression := "if" expression "then" expression "else" expression
 *             | conjunction {"or" conjunction} */
static const rc_expr *parse_conditional(rc_bcsl_parser *parser)
{
    rc_parser *p = &parser->base;
    if (!accept_prefix(p, "if")) return parse_connected(parser, RC_OP_OR, parse_conjunction);
    rc_exprs pieces = {0};
    do {
        const rc_expr *condition = parse_enclosed(parser, parse_inner, "then");
        if (condition == NULL || !push_parsed(parser, &pieces, parse_inner) ||
            !RC_PARSER_PUSH(p, pieces, condition) || !rc_expect(p, "else")) {
            return NULL;
        }
    } while (accept_prefix(p, "if"));
    return push_parsed(parser, &pieces, parse_inner) ? joined(p, RC_OP_PIECEWISE, pieces) : NULL;
}

const rc_expr *rc_bcsl_parse_expression(rc_bcsl_parser *parser)
{
    rc_parser *p = &parser->base;
    const rc_token *first = rc_peek(p, 0);
    const rc_expr *expr = parse_inner(parser);
    if (expr == NULL) return NULL;
    return rc_parser_check(p, rc_expr_check_size(expr, rc_span_since(p, first), p->diags)) ? expr
                                                                                           : NULL;
}
