/* Reads plain reactions straight from the tree. Anything unusual or invalid is not plain, and is
 * left to libSBML. */
#include "converters/sbml/read/reader.h"

static const char *const list_names[] = {"listOfReactants", "listOfProducts", "listOfModifiers"};

static bool has_only(const rc_xml *node, const char *attribute_names)
{
    for (size_t i = 0; i < node->attribute_count; i++) {
        const rc_xml_attribute *attribute = &node->attributes[i];
        if (attribute->uri == NULL ? !rc_is_word_of(attribute->name, attribute_names)
                                   : !rc_equal(attribute->uri, RC_XMLNS)) {
            return false;
        }
    }
    return true;
}

/* Returns the operator of an <apply> that is arithmetic with a fitting number of operands, else
 * RC_OP_COUNT. */
static rc_op plain_operator(const rc_xml *apply)
{
    const rc_xml *head = apply->children;
    if (head == NULL || head->children != NULL || head->tail != NULL || apply->text != NULL)
        return RC_OP_COUNT;
    const size_t count = rc_xml_child_count(apply) - 1;
    if (count < 2 || apply->attribute_count > 0) return RC_OP_COUNT;
    if (rc_xml_is(head, "times")) return RC_OP_MULTIPLY;
    if (rc_xml_is(head, "plus")) return RC_OP_ADD;
    if (count > 2) return RC_OP_COUNT;
    if (rc_xml_is(head, "divide")) return RC_OP_DIVIDE;
    if (rc_xml_is(head, "minus")) return RC_OP_SUBTRACT;
    return rc_xml_is(head, "power") ? RC_OP_POWER : RC_OP_COUNT;
}

static bool is_call(const rc_xml *apply)
{
    return rc_xml_is(apply->children, "ci") && apply->text == NULL && apply->attribute_count == 0;
}

static bool is_plain_formula(rc_sbml_reader *reader, const rc_xml *node)
{
    double value = 0;
    if (node->tail != NULL) return false;
    if (rc_xml_is(node, "ci")) return node->text != NULL && node->children == NULL;
    if (rc_xml_is(node, "cn")) return rc_sbml_parse_cn(reader, node, &value);
    if (!rc_xml_is(node, "apply")) return false;
    if (!is_call(node) && plain_operator(node) == RC_OP_COUNT) return false;
    const rc_xml *operand = is_call(node) ? node->children : node->children->next;
    for (; operand != NULL; operand = operand->next) {
        if (!is_plain_formula(reader, operand)) return false;
    }
    return true;
}

static bool has_only_metadata(const rc_xml *node)
{
    for (RC_XML_CHILDREN(child, node)) {
        if (!rc_xml_is_metadata(child)) return false;
    }
    return true;
}

static const rc_xml *locals_of(const rc_sbml_reader *reader, const rc_xml *law)
{
    return rc_xml_child(law, reader->level == 2 ? "listOfParameters" : "listOfLocalParameters");
}

static bool is_plain_local(const rc_sbml_reader *reader, const rc_xml *node)
{
    const char *id = rc_xml_get(node, "id"), *units = rc_xml_get(node, "units");
    const char *constant = rc_xml_get(node, "constant");
    double value = 0;
    return rc_xml_is(node, reader->level == 2 ? "parameter" : "localParameter") &&
           node->uri == reader->root->uri && has_only_metadata(node) &&
           has_only(node, "id name value units constant sboTerm metaid") && id != NULL &&
           rc_is_identifier(id) && (units == NULL || rc_is_identifier(units)) &&
           (constant == NULL || (reader->level == 2 && rc_equal(constant, "true"))) &&
           rc_xml_parse_number(rc_xml_get(node, "value"), &value);
}

static bool is_plain_law(rc_sbml_reader *reader, const rc_xml *law)
{
    const rc_xml *math = rc_xml_child(law, "math");
    const rc_xml *locals = locals_of(reader, law);
    for (RC_XML_CHILDREN(child, law)) {
        if (child != math && child != locals && !rc_xml_is_metadata(child)) return false;
    }
    for (RC_XML_CHILDREN(local, locals)) {
        if (!is_plain_local(reader, local)) return false;
    }
    if (locals != NULL && (locals->uri != law->uri || !has_only(locals, "metaid"))) return false;
    return has_only(law, "sboTerm metaid") && rc_xml_child_count(math) == 1 && math->text == NULL &&
           is_plain_formula(reader, math->children);
}

static bool is_plain_term(const rc_sbml_reader *reader, const rc_xml *term, bool is_modifier)
{
    if (!has_only_metadata(term)) return false;
    if (rc_xml_get(term, "species") == NULL || term->uri != reader->root->uri) return false;
    if (is_modifier) {
        return rc_xml_is(term, "modifierSpeciesReference") &&
               has_only(term, "species sboTerm metaid");
    }
    const char *coefficient = rc_xml_get(term, "stoichiometry");
    double value = 0;
    return rc_xml_is(term, "speciesReference") &&
           has_only(term, "species stoichiometry constant sboTerm metaid") &&
           (coefficient == NULL ? reader->level == 2 : rc_xml_parse_number(coefficient, &value));
}

static bool is_plain_part(rc_sbml_reader *reader, const rc_xml *part)
{
    if (rc_xml_is_metadata(part)) return true;
    if (part->uri != reader->root->uri || rc_xml_child(part->parent, part->name) != part)
        return false;
    if (rc_xml_is(part, "kineticLaw")) return is_plain_law(reader, part);
    for (size_t side = 0; side < RC_COUNT_OF(list_names); side++) {
        if (!rc_xml_is(part, list_names[side])) continue;
        for (RC_XML_CHILDREN(term, part)) {
            if (!is_plain_term(reader, term, side == RC_SBML_MODIFIERS)) return false;
        }
        return has_only(part, "metaid");
    }
    return false;
}

bool rc_sbml_is_plain_reaction(rc_sbml_reader *reader, const rc_xml *node)
{
    const char *id = rc_xml_get(node, "id"), *fast = rc_xml_get(node, "fast");
    const char *reversible = rc_xml_get(node, "reversible");
    bool flag = false;
    if (reader->level == 1 || id == NULL || !rc_is_identifier(id)) return false;
    if (fast != NULL && !rc_equal(fast, "false")) return false;
    if (reversible == NULL ? reader->level == 3 : !rc_xml_parse_boolean(reversible, &flag)) {
        return false;
    }
    for (RC_XML_CHILDREN(part, node)) {
        if (!is_plain_part(reader, part)) return false;
    }
    return has_only(node, "id name reversible fast sboTerm metaid compartment");
}

static const rc_expr *read_formula(rc_sbml_reader *reader, const rc_xml *node, rc_sbml_scope scope);

/* Joins (a + b) + c into one list, as reading through libSBML does, even where a call gives a + b.
 * `op` is RC_OP_COUNT for the arguments of a call. */
static bool push_operands(rc_sbml_reader *reader, const rc_xml *apply, rc_op op,
                          rc_sbml_scope scope)
{
    const rc_xml *first = apply->children->next;
    const bool chains = op == RC_OP_ADD || op == RC_OP_MULTIPLY;
    const bool nested = chains && rc_xml_is(first, "apply") && plain_operator(first) == op;
    bool complete = !nested || push_operands(reader, first, op, scope);
    for (const rc_xml *child = nested ? first->next : first; child != NULL; child = child->next) {
        const rc_expr *operand = read_formula(reader, child, scope);
        const bool joins =
            chains && child == first && is_call(child) && operand != NULL && operand->op == op;
        complete &= operand != NULL;
        for (size_t i = 0; complete && i < (joins ? operand->count : 1); i++)
            complete = RC_VEC_PUSH(NULL, reader->operands, joins ? operand->operands[i] : operand);
    }
    return complete;
}

static const rc_expr *read_formula(rc_sbml_reader *reader, const rc_xml *node, rc_sbml_scope scope)
{
    rc_arena *arena = &reader->net->arena;
    scope.node = node;
    if (rc_xml_is(node, "ci")) return rc_sbml_value_in(reader, node->text, &scope);
    if (rc_xml_is(node, "cn")) {
        double value = 0;
        return rc_sbml_parse_cn(reader, node, &value) ? rc_expr_number(arena, value) : NULL;
    }
    const rc_op op = plain_operator(node);
    const size_t base = reader->operands.count;
    const bool complete = push_operands(reader, node, op, scope);
    const size_t count = reader->operands.count - base;
    reader->operands.count = base;
    if (!complete) return NULL;
    const rc_exprs operands = {count == 0 ? NULL : reader->operands.items + base, count, count};
    rc_sbml_unwrap_base(op, operands.items);
    return op == RC_OP_COUNT ? rc_sbml_call(reader, node->children->text, operands, node->children)
                             : rc_expr_apply(arena, op, operands.items, count);
}

const rc_expr *rc_sbml_read_plain_law(rc_sbml_reader *reader, const rc_xml *node, size_t reaction)
{
    const rc_xml *law = rc_xml_child(node, "kineticLaw");
    if (law == NULL) return NULL;
    const rc_xml *list = locals_of(reader, law), *math = rc_xml_child(law, "math");
    rc_sbml_binding *locals = RC_NEW(&reader->arena, rc_sbml_binding, rc_xml_child_count(list));
    if (!rc_sbml_allocated(reader, locals != NULL)) return NULL;
    size_t count = 0;
    for (RC_XML_CHILDREN(item, list)) {
        rc_sbml_local local = {
            .node = item, .id = rc_xml_get(item, "id"), .units = rc_xml_get(item, "units")};
        local.has_value = rc_xml_parse_number(rc_xml_get(item, "value"), &local.value);
        rc_sbml_bind_local(reader, &local, reaction, locals, count++);
    }
    const rc_sbml_scope scope = {math, locals, count};
    return rc_sbml_checked(reader, read_formula(reader, math->children, scope), math);
}

void rc_sbml_draft_plain_terms(rc_sbml_reader *reader, const rc_xml *node, rc_sbml_draft *draft)
{
    for (size_t side = 0; side < RC_COUNT_OF(list_names); side++) {
        const rc_xml *list = rc_xml_child(node, list_names[side]);
        for (RC_XML_CHILDREN(item, list)) {
            rc_term term = {.species = rc_sbml_index_of(reader, RC_REF_AMOUNT,
                                                        rc_xml_get(item, "species"), item)};
            if (!rc_xml_parse_number(rc_xml_get(item, "stoichiometry"), &term.coefficient)) {
                term.coefficient = 1;
            }
            rc_sbml_draft_term(reader, draft, side, term, item, NULL);
        }
    }
}
