/* The model's ids, and what each stands for. */
#include "converters/sbml/read/reader.h"

rc_sbml_symbol *rc_sbml_find_symbol(const rc_sbml_reader *reader, const char *id)
{
    const size_t index = id == NULL ? RC_NONE : rc_map_get_string(&reader->symbol_of, id);
    return index == RC_NONE ? NULL : &reader->symbols.items[index];
}

const char *rc_sbml_declare(rc_sbml_reader *reader, const char *id, rc_sbml_symbol symbol)
{
    const rc_sbml_symbol *earlier = rc_sbml_find_symbol(reader, id);
    if (earlier != NULL) {
        rc_sbml_fail(reader, RC_ERR_MODEL, symbol.node, "the id '%s' is defined twice", id);
        rc_diag_note(reader->diags, rc_xml_span(earlier->node), "the other definition is here");
        return earlier->id;
    }
    if (id == NULL || *id == '\0') {
        rc_sbml_fail(reader, RC_ERR_MODEL, symbol.node, "this element needs an id");
        return "";
    }
    symbol.id = rc_sbml_keep(reader, id);
    const bool complete =
        symbol.id != NULL && (symbol.kind != RC_SYMBOL_VALUE || symbol.value != NULL);
    const bool added = complete && RC_VEC_PUSH(NULL, reader->symbols, symbol) &&
                       rc_map_put_string(&reader->symbol_of, symbol.id, reader->symbols.count - 1);
    return rc_sbml_allocated(reader, added) ? symbol.id : "";
}

size_t rc_sbml_find_compartment(const rc_sbml_reader *reader, const char *id)
{
    const rc_sbml_symbol *symbol = rc_sbml_find_symbol(reader, id);
    const bool found = symbol != NULL && symbol->kind == RC_SYMBOL_VALUE &&
                       symbol->value->ref.kind == RC_REF_COMPARTMENT;
    return found ? symbol->value->ref.index : RC_NONE;
}

/* The <ci> below `node` that holds `id`, or NULL. */
static const rc_xml *find_mention(const rc_xml *node, const char *id)
{
    for (RC_XML_CHILDREN(child, node)) {
        if (rc_xml_is(child, "ci") && rc_equal(child->text, id)) return child;
        const rc_xml *found = find_mention(child, id);
        if (found != NULL) return found;
    }
    return NULL;
}

void rc_sbml_fail_unknown(rc_sbml_reader *reader, const char *what, const char *id,
                          const rc_xml *node)
{
    enum { ERRORS_WORTH_A_SEARCH = 50 };
    rc_suggestion suggestion = {.wanted = id == NULL ? "" : id};
    if (reader->unknown_names++ < ERRORS_WORTH_A_SEARCH) {
        for (size_t i = 0; i < reader->symbols.count; i++) {
            const char *candidate = reader->symbols.items[i].id;
            if (!rc_equal(candidate, id)) rc_suggestion_offer(&suggestion, candidate);
        }
        const rc_xml *mention = find_mention(rc_xml_child(node, "math"), id);
        if (mention != NULL) node = mention;
    }
    rc_diag_unknown(reader->diags, rc_xml_span(node), what, &suggestion);
    rc_sbml_check(reader, RC_ERR_MODEL);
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
    if (symbol == NULL) {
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

size_t rc_sbml_index_of(rc_sbml_reader *reader, rc_ref_kind kind, const char *id,
                        const rc_xml *node)
{
    const rc_sbml_symbol *symbol = rc_sbml_find_symbol(reader, id);
    if (symbol != NULL && symbol->kind == RC_SYMBOL_VALUE) {
        const rc_ref ref = symbol->value->ref;
        if (ref.kind == kind || (kind == RC_REF_AMOUNT && rc_ref_is_species(ref))) return ref.index;
    }
    const char *what = kind == RC_REF_AMOUNT      ? "species"
                       : kind == RC_REF_PARAMETER ? "parameter"
                                                  : "compartment";
    if (symbol == NULL) {
        rc_sbml_fail_unknown(reader, what, id, node);
    } else {
        rc_sbml_fail(reader, RC_ERR_MODEL, node, "'%s' is not a %s", id, what);
    }
    return RC_NONE;
}
