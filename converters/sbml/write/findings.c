/* libSBML reports each element apart, by its line in an output that may never be written. Here a
 * finding gets its place in the source, and the warnings of one kind become one message. */
#include "converters/sbml/write/findings.h"

#include "core/network/traverse.h"

enum { MOST_NAMES_LISTED = 8 };

typedef struct {
    SBMLDocument_t *document;
    const rc_network *net;
    rc_diags *diags;
    rc_text text;
} reporter;

static const XMLError_t *finding_at(const reporter *r, unsigned index)
{
    return (const XMLError_t *)SBMLDocument_getError(r->document, index);
}

/* Returns the reaction, species or other child of the model that holds a finding, or NULL. */
static const SBase_t *element_of(const reporter *r, const XMLError_t *finding)
{
    static ListOf_t *(*const lists[])(Model_t *) = {Model_getListOfFunctionDefinitions,
                                                    Model_getListOfUnitDefinitions,
                                                    Model_getListOfCompartments,
                                                    Model_getListOfSpecies,
                                                    Model_getListOfParameters,
                                                    Model_getListOfInitialAssignments,
                                                    Model_getListOfRules,
                                                    Model_getListOfConstraints,
                                                    Model_getListOfReactions,
                                                    Model_getListOfEvents};
    Model_t *model = SBMLDocument_getModel(r->document);
    const SBase_t *last = NULL;
    for (size_t i = 0; model != NULL && i < RC_COUNT_OF(lists); i++) {
        ListOf_t *list = lists[i](model);
        for (unsigned k = 0; k < ListOf_size(list); k++) {
            const SBase_t *element = ListOf_get(list, k);
            if (SBase_getLine(element) > XMLError_getLine(finding)) break;
            if (last == NULL || SBase_getLine(element) > SBase_getLine(last)) last = element;
        }
    }
    return last;
}

/* Returns the id that an element defines or gives a value, or NULL. */
static const char *id_of(const SBase_t *element)
{
    if (element == NULL) return NULL;
    switch (SBase_getTypeCode(element)) {
    case SBML_INITIAL_ASSIGNMENT:
        return InitialAssignment_getSymbol((const InitialAssignment_t *)element);
    case SBML_ASSIGNMENT_RULE:
    case SBML_RATE_RULE: return Rule_getVariable((const Rule_t *)element);
    case SBML_ALGEBRAIC_RULE:
    case SBML_CONSTRAINT: return NULL;
    default: return SBase_getIdAttribute(element);
    }
}

static rc_span span_of(const rc_network *net, const SBase_t *element)
{
    const char *id = id_of(element);
    if (id == NULL || SBase_getTypeCode(element) == SBML_UNIT_DEFINITION) return RC_NOWHERE;
    for (rc_ref ref = {0, 0}; (int)ref.kind < RC_NETWORK_REF_KINDS; ref.kind++) {
        for (ref.index = 0; ref.index < rc_network_count(net, ref.kind); ref.index++)
            if (rc_equal(rc_network_entity(net, ref)->id, id))
                return rc_network_entity(net, ref)->span;
    }
    for (size_t i = 0; i < net->events.count; i++)
        if (rc_equal(net->events.items[i].entity.id, id)) return net->events.items[i].entity.span;
    for (size_t i = 0; i < net->functions.count; i++)
        if (rc_equal(net->functions.items[i].entity.id, id))
            return net->functions.items[i].entity.span;
    return RC_NOWHERE;
}

/* Leaves the message in r->text, and returns its place. */
static rc_span describe(reporter *r, const XMLError_t *finding)
{
    const SBase_t *element = element_of(r, finding);
    rc_text_truncate(&r->text, 0);
    rc_text_printf(&r->text, "libSBML's rule %u", XMLError_getErrorId(finding));
    if (id_of(element) != NULL) rc_text_printf(&r->text, ", for '%s'", id_of(element));
    rc_text_append(&r->text, ": ");
    rc_libsbml_append_message(finding, &r->text);
    return span_of(r->net, element);
}

/* Many rules say only that some unit is not declared. They all count as the kind UndeclaredUnits,
 * and any other rule is a kind of its own. */
static unsigned kind_of(const XMLError_t *finding)
{
    switch (XMLError_getErrorId(finding)) {
    case UndeclaredTimeUnitsL3:
    case UndeclaredExtentUnitsL3:
    case UndeclaredObjectUnitsL3:
    case OneDimensionalCompartmentUnits:
    case TwoDimensionalCompartmentUnits:
    case ThreeDimensionalCompartmentUnits:
    case NoUnitsOnCompartment:
    case SubstanceUnitsOnSpecies:
    case ParameterUnits:
    case ParameterShouldHaveUnits: return UndeclaredUnits;
    default: return XMLError_getErrorId(finding);
    }
}

static bool is_warning_of(const XMLError_t *finding, unsigned kind)
{
    return XMLError_isWarning(finding) && kind_of(finding) == kind;
}

static bool is_first_of_its_kind(const reporter *r, unsigned index)
{
    const unsigned kind = kind_of(finding_at(r, index));
    while (index-- > 0)
        if (is_warning_of(finding_at(r, index), kind)) return false;
    return true;
}

/* Leaves in r->text the ids of the first few elements that have warnings of a kind, from the
 * finding `first` on, apart from `skipped`. */
static void list_elements(reporter *r, unsigned kind, unsigned first, const char *skipped)
{
    const char *listed[MOST_NAMES_LISTED];
    size_t count = 0;
    rc_text_truncate(&r->text, 0);
    for (unsigned i = first; i < SBMLDocument_getNumErrors(r->document); i++) {
        if (!is_warning_of(finding_at(r, i), kind)) continue;
        const char *id = id_of(element_of(r, finding_at(r, i)));
        bool is_new = id != NULL && !rc_equal(id, skipped);
        for (size_t k = 0; is_new && k < count; k++) is_new = !rc_equal(listed[k], id);
        if (!is_new) continue;
        if (count == MOST_NAMES_LISTED) {
            rc_text_append(&r->text, " and others");
            return;
        }
        rc_text_printf(&r->text, "%s'%s'", count > 0 ? ", " : "", id);
        listed[count++] = id;
    }
}

/* The numbers in a function have no units, which is no fault of a model that stated none. */
static void report_undeclared_units(reporter *r, unsigned first)
{
    bool excused = r->net->metadata.units == NULL && r->net->functions.count > 0;
    for (unsigned i = first; i < SBMLDocument_getNumErrors(r->document); i++) {
        if (is_warning_of(finding_at(r, i), UndeclaredUnits))
            excused &= XMLError_getErrorId(finding_at(r, i)) == UndeclaredUnits;
    }
    list_elements(r, UndeclaredUnits, first, NULL);
    (excused ? rc_diag_remark : rc_diag_warning)(
        r->diags, RC_NOWHERE,
        "libSBML cannot check the units of %s, since some quantities or numbers have none; SBML "
        "allows this, and it changes no result",
        r->text.length > 0 ? rc_text_string(&r->text) : "the model");
}

static void report_kind(reporter *r, unsigned first)
{
    const XMLError_t *finding = finding_at(r, first);
    const rc_span span = describe(r, finding);
    rc_diag_warning(r->diags, span, "%s", rc_text_string(&r->text));
    list_elements(r, kind_of(finding), first + 1, id_of(element_of(r, finding)));
    if (r->text.length > 0)
        rc_diag_note(r->diags, RC_NOWHERE, "that rule also warns of %s", rc_text_string(&r->text));
}

rc_status rc_sbml_report_findings(SBMLDocument_t *document, const rc_network *net, rc_diags *diags)
{
    reporter r = {.document = document, .net = net, .diags = diags};
    rc_status status = RC_OK;
    for (unsigned i = 0; i < SBMLDocument_getNumErrors(document); i++) {
        const XMLError_t *finding = finding_at(&r, i);
        if (XMLError_isInfo(finding)) continue;
        if (!XMLError_isWarning(finding)) {
            const rc_span span = describe(&r, finding);
            status = RC_FAIL(diags, RC_ERR_MODEL, span, "%s", rc_text_string(&r.text));
        } else if (is_first_of_its_kind(&r, i)) {
            (kind_of(finding) == UndeclaredUnits ? report_undeclared_units : report_kind)(&r, i);
        }
    }
    if (r.text.failed) status = RC_ERR_MEMORY;
    rc_text_free(&r.text);
    return status;
}
