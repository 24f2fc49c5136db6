/* Turns libSBML's trees into expressions, inlining function definitions. */
#include <stdlib.h>
#include <string.h>

#include "converters/sbml/read/reader.h"
#include "core/base/number.h"
#include "core/network/functions.h"

static const rc_expr *convert(rc_sbml_reader *reader, const ASTNode_t *ast,
                              const rc_sbml_scope *scope);

const rc_expr *rc_sbml_checked(rc_sbml_reader *reader, const rc_expr *expr, const rc_xml *node)
{
    if (expr == NULL && reader->status != RC_OK) return NULL;
    const rc_status status = rc_expr_check_size(expr, rc_xml_span(node), reader->diags);
    return rc_sbml_check(reader, status) ? expr : NULL;
}

/* Goes by the node's type, since libSBML keeps Level 1's spelling as the name. Returns RC_OP_COUNT
 * for an operator that we lack. */
static rc_op operator_of(const ASTNode_t *ast)
{
// clang-format off
#define SAME(group, name) case AST_##group##_##name: return RC_OP_##name;
#define FAMILY(name) SAME(FUNCTION, name) SAME(FUNCTION, name##H) \
                     SAME(FUNCTION, ARC##name) SAME(FUNCTION, ARC##name##H)
    switch (ASTNode_getType(ast)) {
    case AST_PLUS: return RC_OP_ADD;
    case AST_MINUS: return ASTNode_getNumChildren(ast) == 1 ? RC_OP_NEGATE : RC_OP_SUBTRACT;
    case AST_TIMES: return RC_OP_MULTIPLY;
    case AST_DIVIDE: return RC_OP_DIVIDE;
    case AST_POWER: return RC_OP_POWER;
    SAME(NAME, TIME) SAME(NAME, AVOGADRO)
    SAME(CONSTANT, PI) SAME(CONSTANT, E) SAME(CONSTANT, TRUE) SAME(CONSTANT, FALSE)
    SAME(RELATIONAL, EQ) SAME(RELATIONAL, NEQ) SAME(RELATIONAL, LT) SAME(RELATIONAL, LEQ)
    SAME(RELATIONAL, GT) SAME(RELATIONAL, GEQ)
    SAME(LOGICAL, AND) SAME(LOGICAL, OR) SAME(LOGICAL, XOR) SAME(LOGICAL, NOT)
    SAME(LOGICAL, IMPLIES)
    SAME(FUNCTION, RATE_OF) SAME(FUNCTION, PIECEWISE) SAME(FUNCTION, POWER) SAME(FUNCTION, ROOT)
    SAME(FUNCTION, MIN) SAME(FUNCTION, MAX) SAME(FUNCTION, QUOTIENT) SAME(FUNCTION, REM)
    SAME(FUNCTION, LOG) SAME(FUNCTION, LN) SAME(FUNCTION, EXP) SAME(FUNCTION, ABS)
    SAME(FUNCTION, FLOOR) SAME(FUNCTION, CEILING) SAME(FUNCTION, FACTORIAL)
    SAME(FUNCTION, DELAY)
    FAMILY(SIN) FAMILY(COS) FAMILY(TAN) FAMILY(SEC) FAMILY(CSC) FAMILY(COT)
    default: return RC_OP_COUNT;
    }
#undef FAMILY
#undef SAME
    // clang-format on
}

static bool is_group(const ASTNode_t *ast)
{
    if (!ASTNode_isSetClass(ast)) return false;
    char *class = ASTNode_getClass(ast);
    const bool group = rc_equal(class, RC_SBML_GROUP_CLASS);
    free(class);
    return group;
}

/* libSBML nests a sum or a product to the left, and the skeleton groups a long list. Both become
 * one list again, which keeps the order of evaluation that the file gives. */
static bool add_operands(rc_sbml_reader *reader, const ASTNode_t *ast, const rc_sbml_scope *scope,
                         rc_exprs *operands)
{
    const ASTNodeType_t type = ASTNode_getType(ast);
    const bool nests_left = type == AST_PLUS || type == AST_TIMES;
    const unsigned count = ASTNode_getNumChildren(ast);
    bool complete = true;
    for (unsigned i = 0; i < count; i++) {
        const ASTNode_t *child = ASTNode_getChild(ast, i);
        if (ASTNode_getType(child) == type && ((nests_left && i == 0) || is_group(child))) {
            reader->math_depth++;
            complete &= add_operands(reader, child, scope, operands);
            reader->math_depth--;
        } else {
            const rc_expr *operand = convert(reader, child, scope);
            /* An inlined function may give such a list too. */
            const bool joins = operand != NULL && nests_left && operands->count == 0 &&
                               operand->op == operator_of(ast);
            for (size_t j = 0; j < (joins ? operand->count : 1); j++) {
                complete &= rc_sbml_allocated(
                    reader, RC_VEC_PUSH(NULL, *operands, joins ? operand->operands[j] : operand));
            }
            complete &= operand != NULL;
        }
    }
    return complete;
}

/* The chain a < b < c means a < b and b < c. */
static const rc_expr *chain_comparison(rc_arena *arena, rc_op op, rc_exprs operands)
{
    if (operands.count < 2) return rc_expr_nullary(arena, RC_OP_TRUE);
    for (size_t i = 0; i + 1 < operands.count; i++) {
        operands.items[i] = rc_expr_binary(arena, op, operands.items[i], operands.items[i + 1]);
    }
    return rc_expr_apply(arena, RC_OP_AND, operands.items, operands.count - 1);
}

/* MathML allows a list of no operands or of one. Returns its value, or NULL for any other list. */
static const rc_expr *apply_to_short_list(rc_arena *arena, rc_op op, rc_exprs operands)
{
    const bool arithmetic = op == RC_OP_ADD || op == RC_OP_MULTIPLY;
    const bool logical = op == RC_OP_AND || op == RC_OP_OR || op == RC_OP_XOR;
    if (operands.count == 0 && arithmetic) return rc_expr_number(arena, op == RC_OP_MULTIPLY);
    if (operands.count == 0 && logical) {
        return rc_expr_nullary(arena, op == RC_OP_AND ? RC_OP_TRUE : RC_OP_FALSE);
    }
    if (operands.count != 1) return NULL;
    const rc_expr *only = operands.items[0];
    if (arithmetic || op == RC_OP_MIN || op == RC_OP_MAX || op == RC_OP_PIECEWISE) return only;
    if (logical) {
        return rc_op_gives_truth(only->op)
                   ? only
                   : rc_expr_binary(arena, RC_OP_NEQ, only, rc_expr_number(arena, 0));
    }
    if (op != RC_OP_LOG && op != RC_OP_ROOT) return NULL;
    return rc_expr_binary(arena, op, rc_expr_number(arena, op == RC_OP_LOG ? 10 : 2), only);
}

static const rc_expr *apply(rc_sbml_reader *reader, rc_op op, rc_exprs operands, const rc_xml *node)
{
    rc_arena *arena = &reader->net->arena;
    const rc_expr *simple = apply_to_short_list(arena, op, operands);
    if (simple != NULL) return simple;
    if (rc_op_compares(op) && op != RC_OP_NEQ && operands.count != 2) {
        return chain_comparison(arena, op, operands);
    }
    const int arity = rc_op_arity(op);
    if (arity == RC_ANY_ARITY ? operands.count == 0 : operands.count != (size_t)arity) {
        rc_sbml_fail(reader, RC_ERR_MODEL, node, "'%s' cannot take %zu operand%s", rc_op_name(op),
                     operands.count, operands.count == 1 ? "" : "s");
        return NULL;
    }
    if (op == RC_OP_AND && operands.count == 2 && rc_sbml_is_early_use(operands.items[1]))
        return operands.items[0];
    rc_sbml_unwrap_base(op, operands.items);
    if (op == RC_OP_RATE_OF && operands.items[0]->op != RC_OP_REF) {
        rc_sbml_fail(reader, RC_ERR_MODEL, node, "'rateOf' takes the id of a variable");
        return NULL;
    }
    return rc_expr_apply(arena, op, operands.items, operands.count);
}

/* Before Level 3 Version 2, tools wrote derivatives and random draws as functions with a dummy body
 * and the meaning in an annotation. Returns whether `function` is one. */
static bool call_by_annotation(rc_sbml_reader *reader, const rc_sbml_symbol *function,
                               rc_exprs arguments, const rc_xml *node, const rc_expr **out)
{
    const rc_xml *annotation = rc_xml_child(function->node, "annotation");
    const rc_xml *symbols = rc_xml_child_in(annotation, "http://sbml.org/annotations/symbols");
    const char *definition = rc_xml_get(symbols, "definition");
    if (definition != NULL && strstr(definition, "/Derivative") != NULL) {
        *out = apply(reader, RC_OP_RATE_OF, arguments, node);
        return true;
    }
    if (rc_xml_child_in(annotation, "http://sbml.org/annotations/distribution") == NULL)
        return false;
    rc_sbml_fail(reader, RC_ERR_UNSUPPORTED, node,
                 "the function '%s' draws from a random distribution, which is not supported",
                 function->id);
    return true;
}

static const rc_expr *inline_body(rc_sbml_reader *reader, rc_sbml_symbol *function,
                                  rc_exprs arguments, const rc_xml *node)
{
    const FunctionDefinition_t *definition = function->element;
    rc_sbml_binding *bindings = calloc(arguments.count + 1, sizeof *bindings);
    if (!rc_sbml_allocated(reader, bindings != NULL)) return NULL;
    for (unsigned i = 0; i < arguments.count; i++) {
        bindings[i].name = ASTNode_getName(FunctionDefinition_getArgument(definition, i));
        bindings[i].value = arguments.items[i];
    }
    function->open = true;
    const rc_expr *body = convert(reader, FunctionDefinition_getBody(definition),
                                  &(rc_sbml_scope){function->node, bindings, arguments.count});
    function->open = false;
    free(bindings);
    return rc_sbml_checked(reader, body, node);
}

const rc_expr *rc_sbml_call(rc_sbml_reader *reader, const char *name, rc_exprs arguments,
                            const rc_xml *node)
{
    rc_sbml_symbol *function = rc_sbml_find_symbol(reader, name);
    const rc_expr *result = NULL;
    if (function == NULL || function->kind != RC_SYMBOL_FUNCTION) {
        rc_sbml_fail_unknown(reader, "function", name, node);
    } else if (call_by_annotation(reader, function, arguments, node, &result)) {
        return result;
    } else if (FunctionDefinition_getBody(function->element) == NULL) {
        rc_sbml_fail(reader, RC_ERR_MODEL, node, "the function '%s' has no body", name);
    } else if (FunctionDefinition_getNumArguments(function->element) != arguments.count) {
        rc_sbml_fail(reader, RC_ERR_MODEL, node, "the function '%s' takes %u arguments, not %zu",
                     name, FunctionDefinition_getNumArguments(function->element), arguments.count);
    } else if (function->open) {
        rc_sbml_fail(reader, RC_ERR_MODEL, node, "the function '%s' calls itself", name);
    } else {
        if (reader->body_depth == 0)
            rc_sbml_allocated(reader, RC_VEC_PUSH(&reader->arena, reader->calls, function->id));
        reader->body_depth++;
        result = inline_body(reader, function, arguments, node);
        reader->body_depth--;
    }
    return result;
}

const rc_expr *rc_sbml_read_body(rc_sbml_reader *reader, rc_sbml_symbol *function)
{
    if (FunctionDefinition_getBody(function->element) == NULL) return NULL;
    rc_exprs parameters = {0};
    for (unsigned i = 0; i < FunctionDefinition_getNumArguments(function->element); i++) {
        const rc_expr *parameter = rc_expr_ref(&reader->net->arena, RC_REF_VARIABLE, i);
        if (!rc_sbml_allocated(reader, parameter != NULL &&
                                           RC_VEC_PUSH(&reader->arena, parameters, parameter)))
            return NULL;
    }
    /* A fault in a function that nothing calls leaves no doubt about the dynamics. */
    rc_diags *const diags = reader->diags;
    reader->diags = NULL;
    reader->closed_scope = true;
    const rc_expr *body = inline_body(reader, function, parameters, function->node);
    reader->closed_scope = false;
    reader->diags = diags;
    if (reader->status == RC_OK && body != NULL && (body->uses & ~RC_USES_VARIABLE) == 0)
        return body;
    if (reader->status != RC_ERR_MEMORY) reader->status = RC_OK;
    reader->failures = 0;
    return NULL;
}

rc_strings rc_sbml_take_calls(rc_sbml_reader *reader)
{
    const rc_strings calls = reader->calls;
    reader->calls = (rc_strings){0};
    return calls;
}

void rc_sbml_note_calls(rc_sbml_reader *reader, rc_strings calls, const rc_metadata **metadata)
{
    for (size_t i = 0; i < calls.count; i++)
        rc_sbml_check(reader, rc_note_call(&reader->net->arena, metadata, calls.items[i]));
}

static const rc_expr *convert_application(rc_sbml_reader *reader, const ASTNode_t *ast,
                                          const rc_sbml_scope *scope)
{
    const bool is_call = ASTNode_getType(ast) == AST_FUNCTION;
    const rc_op op = is_call ? RC_OP_COUNT : operator_of(ast);
    const char *name = ASTNode_getName(ast);
    if (!is_call && op == RC_OP_COUNT) {
        rc_sbml_fail(reader, RC_ERR_MODEL, scope->node, "'%s' has no meaning in this formula",
                     name == NULL ? "an element" : name);
        return NULL;
    }
    rc_exprs operands = {0};
    const rc_expr *result = NULL;
    if (add_operands(reader, ast, scope, &operands)) {
        result = is_call ? rc_sbml_call(reader, name, operands, scope->node)
                         : apply(reader, op, operands, scope->node);
    }
    RC_VEC_FREE(operands);
    return result;
}

static void become_parameter(rc_sbml_reader *reader, rc_sbml_symbol *symbol, const rc_expr *initial,
                             rc_parameter_role role)
{
    const size_t index =
        rc_sbml_add_parameter(reader, symbol->node, symbol->element, symbol->id, initial);
    if (index == RC_NONE) return;
    rc_parameter *parameter = &reader->net->parameters.items[index];
    parameter->role = role;
    if (role == RC_PARAMETER_STOICHIOMETRY) parameter->owner = symbol->reaction;
    symbol->value = rc_expr_ref(&reader->net->arena, RC_REF_PARAMETER, index);
    if (rc_sbml_allocated(reader, symbol->value != NULL)) symbol->kind = RC_SYMBOL_VALUE;
}

static void define_coefficient(rc_sbml_reader *reader, rc_sbml_symbol *symbol)
{
    const rc_expr *initial = NULL;
    if (reader->level < 3 || SpeciesReference_isSetStoichiometry(symbol->element)) {
        initial =
            rc_expr_number(&reader->net->arena, SpeciesReference_getStoichiometry(symbol->element));
        rc_sbml_allocated(reader, initial != NULL);
    }
    become_parameter(reader, symbol, initial, RC_PARAMETER_STOICHIOMETRY);
}

static bool is_constant(void *data, rc_ref ref)
{
    return ref.kind != RC_REF_FLUX && !rc_ref_is_species(ref) &&
           rc_network_variable(data, ref)->constant;
}

/* Undoes the writer's folding of factors into one parameter, by what the file says now. */
static void define_rate_constant(rc_sbml_reader *reader, rc_sbml_symbol *symbol)
{
    InitialAssignment_t *assignment = rc_sbml_initial_assignment_of(reader, symbol->id);
    symbol->open = true;
    const rc_expr *value =
        assignment == NULL
            ? rc_expr_number(&reader->net->arena, Parameter_getValue(symbol->element))
            : rc_sbml_read_math_of(reader, assignment, InitialAssignment_getMath(assignment));
    symbol->open = false;
    if (value != NULL && value->op == RC_OP_MULTIPLY && rc_expr_is_number(value->operands[0], 1)) {
        value = rc_expr_product(&reader->net->arena, value->operands, value->count);
    }
    if (value == NULL) {
        rc_sbml_check(reader, reader->status == RC_OK ? RC_ERR_MEMORY : reader->status);
    } else if (!(value->uses & (RC_USES_TIME | RC_USES_RATE_OF)) &&
               rc_expr_each_ref(value, is_constant, reader->net)) {
        symbol->value = value;
    } else {
        become_parameter(reader, symbol, value, RC_PARAMETER_AUXILIARY);
    }
}

const rc_expr *rc_sbml_value_of(rc_sbml_reader *reader, const char *id, const rc_xml *node)
{
    rc_sbml_symbol *symbol = rc_sbml_find_symbol(reader, id);
    if (symbol == NULL || reader->closed_scope) {
        rc_sbml_fail_unknown(reader, "id", id, node);
        return NULL;
    }
    symbol->mentioned = true;
    if (symbol->value != NULL) return symbol->value;
    if (symbol->kind == RC_SYMBOL_COEFFICIENT) {
        define_coefficient(reader, symbol);
    } else if (symbol->kind != RC_SYMBOL_RATE_CONSTANT) {
        rc_sbml_fail(reader, RC_ERR_MODEL, node, "'%s' is %s, which has no value", id,
                     symbol->kind == RC_SYMBOL_EVENT ? "an event" : "a function");
    } else if (symbol->open) {
        rc_sbml_fail(reader, RC_ERR_MODEL, node, "the value of '%s' depends on itself", id);
    } else {
        define_rate_constant(reader, symbol);
    }
    return symbol->value;
}

static const rc_expr *find_binding(const rc_sbml_scope *scope, const char *name)
{
    for (size_t i = 0; i < scope->binding_count; i++) {
        if (rc_equal(scope->bindings[i].name, name)) return scope->bindings[i].value;
    }
    return NULL;
}

const rc_expr *rc_sbml_value_in(rc_sbml_reader *reader, const char *name,
                                const rc_sbml_scope *scope)
{
    const rc_expr *bound = find_binding(scope, name);
    return bound != NULL ? bound : rc_sbml_value_of(reader, name, scope->node);
}

/* Level 1's parser takes a quantity called Pi or True for the constant. */
static bool is_name(const rc_sbml_reader *reader, const ASTNode_t *ast, const rc_sbml_scope *scope)
{
    if (ASTNode_getType(ast) == AST_NAME) return true;
    if (reader->level > 1 || !ASTNode_isConstant(ast)) return false;
    const char *name = ASTNode_getName(ast);
    return find_binding(scope, name) != NULL || rc_sbml_find_symbol(reader, name) != NULL;
}

/* libSBML multiplies out Level 1's 1.1e2, which gives 110.00000000000001. */
static double number_of(const ASTNode_t *ast)
{
    double exact = 0;
    char text[64];
    const bool has_exponent =
        ASTNode_getType(ast) == AST_REAL_E &&
        snprintf(text, sizeof text, "%se%ld", rc_number_format(ASTNode_getMantissa(ast)).text,
                 ASTNode_getExponent(ast)) > 0;
    return has_exponent && rc_number_parse(text, &exact) ? exact : ASTNode_getValue(ast);
}

static bool within_limits(rc_sbml_reader *reader, const rc_xml *node)
{
    if (reader->status == RC_ERR_LIMIT || reader->status == RC_ERR_MEMORY) return false;
    if (reader->math_depth > RC_SBML_MAX_MATH_DEPTH) {
        rc_sbml_fail(reader, RC_ERR_LIMIT, node, "the formula nests too deeply");
        return false;
    }
    if (++reader->math_steps <= reader->max_math_steps) return true;
    rc_sbml_fail(reader, RC_ERR_LIMIT, node,
                 "inlining the functions takes too many steps; raise --max-evaluation");
    return false;
}

static const rc_expr *convert(rc_sbml_reader *reader, const ASTNode_t *ast,
                              const rc_sbml_scope *scope)
{
    if (!within_limits(reader, scope->node)) return NULL;
    if (ASTNode_isNumber(ast)) return rc_expr_number(&reader->net->arena, number_of(ast));
    reader->math_depth++;
    const rc_expr *result = NULL;
    if (is_name(reader, ast, scope)) {
        result = rc_sbml_value_in(reader, ASTNode_getName(ast), scope);
    } else {
        result = convert_application(reader, ast, scope);
    }
    reader->math_depth--;
    return result;
}

const rc_expr *rc_sbml_read_math(rc_sbml_reader *reader, const ASTNode_t *math,
                                 const rc_sbml_scope *scope)
{
    return math == NULL ? NULL : rc_sbml_checked(reader, convert(reader, math, scope), scope->node);
}

const rc_expr *rc_sbml_read_math_of(rc_sbml_reader *reader, const void *element,
                                    const ASTNode_t *math)
{
    const rc_xml *node = rc_sbml_node_of(reader, element);
    if (math == NULL && !(reader->level == 3 && reader->version >= 2)) {
        rc_sbml_fail(reader, RC_ERR_MODEL, node, "this element needs a well-formed formula");
    }
    return rc_sbml_read_math(reader, math, &(rc_sbml_scope){.node = node});
}
