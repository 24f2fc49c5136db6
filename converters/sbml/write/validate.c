/* Has libSBML judge a document that we wrote. */
#include <math.h>

#include "converters/sbml/write/findings.h"
#include "converters/sbml/write/writer.h"
#include "core/network/traverse.h"

typedef struct {
    const rc_network *net;
    double
        *counts[RC_NETWORK_REF_KINDS]; /* The definitions that each quantity depends on, or more. */
    double sum, total, most;
} dependency_count;

static bool add_dependencies(void *data, rc_ref ref)
{
    dependency_count *c = data;
    c->sum += c->counts[ref.kind][ref.index];
    return true;
}

static rc_status count_dependencies(void *data, rc_ref ref, const rc_expr *definition)
{
    dependency_count *c = data;
    const rc_variable *variable = rc_network_variable(c->net, ref);
    const rc_expr *formula = variable == NULL               ? NULL
                             : variable->assignment != NULL ? variable->assignment
                                                            : variable->initial;
    c->sum = 0;
    rc_expr_each_ref(definition, add_dependencies, c);
    c->sum = fmin(c->sum, c->most);
    c->counts[ref.kind][ref.index] = c->sum + (formula != NULL && formula->uses != 0);
    if (formula != NULL && ref.kind != RC_REF_CONCENTRATION) c->total += c->sum;
    return RC_OK;
}

/* To find circular rules, libSBML closes their dependencies transitively, in a time that grows with
 * about the square of the number of pairs. 100 chained rules take 20 s. */
static rc_status has_long_chains(const rc_network *net, bool *out)
{
    enum { MOST_PAIRS = 1500 };
    rc_arena arena = {0};
    dependency_count c = {
        .net = net,
        .most = (double)(net->species.count + net->parameters.count + net->compartments.count)};
    rc_status status = RC_OK;
    for (int kind = 0; kind < RC_NETWORK_REF_KINDS; kind++) {
        c.counts[kind] = RC_NEW(&arena, double, rc_network_count(net, (rc_ref_kind)kind));
        if (c.counts[kind] == NULL) status = RC_ERR_MEMORY;
    }
    if (status == RC_OK) status = rc_network_each_quantity(net, true, count_dependencies, &c, NULL);
    rc_arena_free(&arena);
    *out = c.total > MOST_PAIRS;
    return status;
}

rc_status rc_sbml_validate(const char *text, const rc_network *net, rc_diags *diags)
{
    bool slow = false;
    RC_TRY(has_long_chains(net, &slow));
    if (slow) {
        rc_diag_remark(
            diags, RC_NOWHERE,
            "--validate leaves out libSBML's general consistency check, which takes minutes "
            "on rules that are chained this deeply; it checks ids, formulas, units and SBO terms, "
            "and Rulecast has found no circular rule");
    }
    rc_libsbml_lock();
    SBMLDocument_t *document = readSBMLFromString(text);
    rc_status status = RC_ERR_MEMORY;
    if (document != NULL) {
        SBMLDocument_setConsistencyChecks(document, LIBSBML_CAT_GENERAL_CONSISTENCY, !slow);
        SBMLDocument_checkConsistency(document);
        status = rc_sbml_report_findings(document, net, diags);
        SBMLDocument_free(document);
    }
    rc_libsbml_unlock();
    return status;
}
