/* Converts, edits and compares models in memory. */
#include "tests/roundtrip/helpers.h"

#include <stdlib.h>
#include <string.h>

#include "core/network/lookup.h"
#include "core/results/report.h"

const char *const languages[] = {"lbs", "bcsl", "chromar"};

rc_test_model read_as(const char *format, const char *text)
{
    char name[32];
    snprintf(name, sizeof name, "m.%s", rc_equal(format, "sbml") ? "xml" : format);
    return rc_test_read(name, text, NULL);
}

rc_test_model convert(rc_test_model *from, const char *format, const char *options)
{
    char *text = rc_test_write(from, format, options);
    rc_test_model to = read_as(format, text);
    free(text);
    return to;
}

rc_ref find(const rc_test_model *m, const char *name)
{
    rc_ref ref;
    if (rc_network_find(m->net, name, NULL, &ref) != RC_OK) fail_msg("no '%s'", name);
    return ref;
}

const rc_entity *entity_of(const rc_test_model *m, const char *name)
{
    return rc_network_entity(m->net, find(m, name));
}

char *diff(rc_test_model *a, rc_test_model *b, bool same)
{
    rc_report *report = NULL;
    assert_int_equal(rc_model_diff(a->model, b->model, NULL, a->diags, &report), RC_OK);
    char *text = strdup(rc_text_string(&report->text));
    if (rc_report_passed(report) != same) fail_msg("%s\n%s", text, b->model->source->text);
    rc_report_destroy(report);
    return text;
}

const char annotated[] =
    "//@ model \"Decay, é \\\"x\\\"\" id=decay imported substance=mmol time=minute volume=litre\n"
    "//@   creator family=Doe given=\"A & B\" created=2020-01-02T03:04:05Z\n"
    "rate hill(x, k) = x / (k + x);  //@ function hill \"Saturation\"\n"
    "rate J_k = 2;  //@ parameter J_k local=J.k units=mM/min\n"
    "comp cell = new comp vol 2;  //@ compartment cell \"The cell\"\n"
    "cell[\n"
    "  init A = 5 * cell |  //@ species A \"Glucose\" concentration sbo=247\n"
    "  init S = 1 |  //@ species S boundary\n"
    "  A ->[cell * J_k * hill([A], S)]  //@ reaction J \"Uptake\" takes=S\n"
    "]\n"
    "//@ about A bqbiol:is=http://identifiers.org/CHEBI:17234 and=urn:b&c notes=\"Sweet & short\"\n"
    "//@   annotation\n//@|<t:x xmlns:t=\"urn:tool\">one\n//@+ line</t:x>\n"
    "//@ about J part=kineticLaw sbo=28 part=reactant:A metaid=term\n";

rc_test_model edited(const char *format, const char *text, const char *from, const char *to)
{
    rc_text out = {0};
    bool in_comment = false;
    for (const char *c = text; *c != '\0';) {
        in_comment = *c != '\n' && (in_comment || rc_starts_with(c, "//"));
        const bool found = !in_comment && rc_starts_with(c, from);
        rc_text_append_bytes(&out, found ? to : c, found ? strlen(to) : 1);
        c += found ? strlen(from) : 1;
    }
    rc_test_model model = read_as(format, out.data);
    rc_text_free(&out);
    return model;
}
