/* The LBS writer: what its text looks like, and that reading it gives the same model. */
#include <stdlib.h>
#include <string.h>

#include "core/results/report.h"
#include "tests/lbs/listing.h"

static void check_no_difference(rc_test_model *a, rc_test_model *b, const char *text)
{
    rc_report *report = NULL;
    assert_int_equal(rc_model_diff(a->model, b->model, NULL, a->diags, &report), RC_OK);
    if (!rc_report_passed(report)) fail_msg("%s\n%s", rc_text_string(&report->text), text);
    rc_report_destroy(report);
}

/* Returns the model as LBS, after checking that it reads back the same and with no warning. */
static char *write_back(const char *name, const char *source)
{
    rc_test_model model = rc_test_read(name, source, NULL);
    char *text = rc_test_write(&model, "lbs", NULL);
    rc_test_model back = rc_test_try_read("back.lbs", text, NULL);
    if (back.status != RC_OK || rc_diags_count_of(back.diags, RC_WARNING) > 0)
        fail_msg("%s\n%s", text, rc_test_messages(&back));
    check_no_difference(&model, &back, text);
    rc_test_model_free(&back);
    rc_test_model_free(&model);
    return text;
}

static size_t count_of(const char *text, const char *part)
{
    size_t count = 0;
    for (const char *at = strstr(text, part); at != NULL; at = strstr(at + 1, part)) count++;
    return count;
}

typedef struct {
    const char *source, *part;
} sample;

static void check_samples(const char *name, const sample *cases, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        char *text = write_back(name, cases[i].source);
        assert_contains(text, cases[i].part);
        free(text);
    }
}

static void a_whole_file(void **state)
{
    (void)state;
    char *text =
        write_back("m.lbs", "rate v = 2, k = 1; comp c = new comp vol 2 * v; comp n inside c;"
                            "spec E, S = new{p}; rate total = S + S{p};"
                            "c[ init S 15 * k | n[init E 1] | S + n[E] <->{k}{3} S-n[E] |"
                            "   S ->[k * S * S{p}] S{p} | S{p} ->[total / c] ]");
    assert_string_equal(text, "rate v = 2;\n"
                              "rate k = 1;\n\n"
                              "comp c = new comp vol 2 * v;\n"
                              "comp n = new comp vol 1 inside c;\n\n"
                              "spec E = new{};\n"
                              "spec S = new{p: bool};\n\n"
                              "rate total = c[S] + c[S{p}];\n\n"
                              "c[\n"
                              "  init S = 15 * k |\n"
                              "  n[ init E = 1 ] |\n\n"
                              "  S + n[E] <->{k}{3} n[E]-S |\n"
                              "  S ->[k * S * S{p}] S{p}\n"
                              "] |\n"
                              "c[S{p}] ->[total / c]\n");
    free(text);
}

static void programs_come_back(void **state)
{
    (void)state;
    static const sample cases[] = {
        {"0", "0\n"},
        {"2 A ->{0.30000000000000004} 3 B", "2 A ->{0.30000000000000004} 3 B"},
        {"K ~ S <->{1}{2} P ~ F", "K ~ S <->{1}{2} P ~ F"},
        {"init E 1 | S ->[2 * E * S] P", "E ~ S ->{2} P"},
        {"init a-b 1 | init a_b 2 | a-b ->[(a-b) -- a_b]", "[(a-b) -- a_b]"},
        {"A ->{(4 / 2)^3 + (2^3)^2 + (-2)^2 -- (1 -- 2) + log10(100)}",
         "(4 / 2)^3 + (2^3)^2 + (-2)^2 -- (1 -- 2) + log(100) / log(10)"},
        {"rate r = A + B; c[ init A 1 | A ->[r] B ]", "rate r = A + B;"},
        {"rate r = c[A]; c[ init A 1 | A ->{1} n[A] ]", "rate r = c[A];"},
        {"rate f = 1 + B; init B 1 | 2 A ->{f}", "2 A ->{f}"},
        {"rate k; A ->{k}", "rate k;"},
        {"directive sample 1, 5 8\ndirective plot B; A\nA ->{1} B",
         "sample 1, 5 8\ndirective plot B; A\n"},
        {"directive event X 2 * k @ 3\nrate k = 1; c[X ->{k}]",
         "directive event c[X] (2 * k) @ 3\n"},
        {"A{p = ff, q = x} + B{r = y} ->{1} A{p, q = x}-B{r = y}",
         "A{q = x} + B{r = y} ->{1} A{p, q = x}-B{r = y}"},
        /* These differ in more than their context. */
        {"A{p = ff, q = x} ->{if x then 1 else 2} A{p, q = x}",
         "A ->{2} A{p} |\nA{q} ->{1} A{p, q}"},
        {"A{p = x, q = y} ->{1} B if x or y", "A{q} ->{1} B |\nA{p, q = x} ->{1} B\n"},
    };
    check_samples("m.lbs", cases, RC_COUNT_OF(cases));
}

static void extensions_are_named_only_when_used(void **state)
{
    (void)state;
    static const sample cases[] = {
        {"A ->[exp(A) + log(A + 1) * sin(A)^2 + sqrt(A) + log2(3)]", NULL},
        {"A ->[time]", "time."},
        {"A ->[if A > 1 xor A < 5 then 1 else 2]", "comparisons."},
        {"A ->[tanh(A) + time]", "time, MathML functions."},
        {"2 A ->{time}", "time, mass-action constants that vary."},
    };
    for (size_t i = 0; i < RC_COUNT_OF(cases); i++) {
        char *text = write_back("m.lbs", cases[i].source);
        assert_int_equal(rc_starts_with(text, "// Extensions of LBS used here: "),
                         cases[i].part != NULL);
        if (cases[i].part != NULL) assert_contains(text, cases[i].part);
        free(text);
    }
}

#define MATH(body) "<math xmlns='http://www.w3.org/1998/Math/MathML'>" body "</math>"
#define SBML(body) \
    "<sbml xmlns='http://www.sbml.org/sbml/level2/version4' level='2' version='4'><model>" \
    "<listOfCompartments><compartment id='c' size='2'/></listOfCompartments><listOfSpecies>" \
    "<species id='A' name='my&#10;*)&#x2028;A' compartment='c' initialConcentration='5'/>" \
    "<species id='new' compartment='c' initialAmount='1' boundaryCondition='true'/>" \
    "</listOfSpecies><listOfParameters><parameter id='rate' value='1'/>" \
    "<parameter id='rate_' value='3'/><parameter id='in' value='4'/>" \
    "<parameter id='p' value='0' constant='false'/></listOfParameters>" body "</model></sbml>"
#define RULE(kind, body) \
    SBML("<listOfRules><" kind " variable='p'>" MATH(body) "</" kind "></listOfRules>")
#define REACTION(reactant, body) \
    SBML("<listOfReactions><reaction id='v' name='decay' reversible='false'><listOfReactants>" \
         "<speciesReference species='" reactant "'/></listOfReactants>" \
         "<kineticLaw>" MATH(body) "</kineticLaw></reaction></listOfReactions>")
#define TIME "<csymbol definitionURL='http://www.sbml.org/sbml/symbols/time'>t</csymbol>"
#define EVENT(relation, value) \
    SBML("<listOfEvents><event id='dose'><trigger>" MATH( \
        "<apply><" relation "/>" TIME \
        "<cn>1</cn></apply>") "</trigger><listOfEventAssignments><eventAssignment " \
                              "variable='p'>" MATH(value) "</eventAssignment></" \
                                                          "listOfEventAssignments></event></" \
                                                          "listOfEvents>")

static void sbml_from_elsewhere(void **state)
{
    (void)state;
    static const sample cases[] = {
        {SBML(""),
         "rate rate__ = 1;  //@ parameter rate__ id=rate\nrate rate_ = 3;\nrate in = 4;\n"},
        {SBML(""), "//@ species A \"my\\u000a*)\\u2028A\" concentration\n"},
        {SBML(""), "init A = 5 * c"},
        {REACTION("A", "<apply><times/><ci>c</ci><ci>in</ci><ci>A</ci></apply>"),
         "A ->{in}  //@ reaction v \"decay\""},
        {REACTION("new", "<ci>in</ci>"), "new_ ~ ->[in]"},
        {RULE("assignmentRule", "<ci>A</ci>"), "rate p = [A];"},
        {RULE("rateRule", "<ci>in</ci>"), "->[in] p"},
        {RULE("assignmentRule", "<apply><times/><pi/><ci>in</ci></apply>"),
         "3.141592653589793 * in"},
        {RULE("assignmentRule", "<piecewise><piece><cn>1</cn><true/></piece></piecewise>"),
         "if tt then 1 else 0 / 0"},
    };
    check_samples("m.xml", cases, RC_COUNT_OF(cases));
}

static void an_addition_at_a_time_is_kept(void **state)
{
    (void)state;
    rc_test_model model =
        rc_test_read("m.xml", EVENT("geq", "<apply><plus/><ci>p</ci><cn>2</cn></apply>"), NULL);
    char *text = rc_test_write(&model, "lbs", NULL);
    assert_contains(text, "event dose when time >= 1 initially_true do p = p + 2");
    rc_test_model back = rc_test_read("back.lbs", text, NULL);
    rc_table *table = rc_test_ode(&back, "until=1.5 steps=2 select=p");
    assert_near(rc_test_cell(table, 1, "p"), 0, 0);
    assert_near(rc_test_cell(table, 2, "p"), 2, 0);
    rc_table_destroy(table);
    rc_test_model_free(&back);
    rc_test_model_free(&model);
    free(text);
}

static void any_event_is_kept(void **state)
{
    (void)state;
    static const sample cases[] = {
        {EVENT("lt", "<cn>2</cn>"), "when time < 1 initially_true do p = 2"},
        {EVENT("geq", "<apply><plus/><ci>p</ci><ci>A</ci></apply>"), "do p = p + [A]"},
    };
    check_samples("m.xml", cases, RC_COUNT_OF(cases));
}

static void states_of_other_languages_become_sites(void **state)
{
    (void)state;
    static const sample bcsl[] = {
        {"#! rules\nK(S{u})::c => K(S{p})::c @ 2*[K(S{u})::c]\n#! inits\n5 K(S{u})::c\n",
         "K{S_u} ->{2} K{S_p}"},
        {"#! rules\nX{a}::c + Y()::c => X{b}.Y()::c @ 3\n#! inits\n1 X{a}::c\n1 Y()::c\n",
         "X{a} + Y ->[3] X{b}-Y"},
        {"#! rules\nK(S{u})::c => K(S{p})::c @ 3\n#! inits\n1 K(S{u},T{u})::c\n1 K(S{u},T{p})::c\n",
         "K{S_u, T_u = x, T_p = not x} ->[3] K{S_p, T_u = x, T_p = not x}"},
    };
    static const sample chromar[] = {
        {"agent A(x: Int)\nrule r: A(x = i) --> A(x = i - 1) at 1 [i >= 0]\ninit 2 A(x = 1)",
         "A{x_0} ->{1} A{x_m1}"},
        /* A constant that varies makes a whole rate, in which each instance has its own reactant.
         */
        {"agent A(p: Bool)\nrule r: A() --> at time + 1\ninit A(p = true), A(p = false)",
         "A{p = x} ->[(time + 1) * A{p = x}]"},
        {"agent A(x: Real)\nrule r: A(x = v) --> at 1\ninit 2 A(x = 0.5)",
         "//@ species A_x_0_5 \"A(x=0.5)\""},
    };
    check_samples("m.bcsl", bcsl, RC_COUNT_OF(bcsl));
    check_samples("m.chromar", chromar, RC_COUNT_OF(chromar));
}

static char *to_sbml(const char *source, bool annotated)
{
    rc_test_model model = rc_test_read("m.lbs", source, NULL);
    char *sbml = rc_test_write(&model, "sbml", NULL);
    for (char *at; !annotated && (at = strstr(sbml, "<annotation")) != NULL;)
        memset(at, ' ', (size_t)(strstr(at, "</annotation>") - at) + strlen("</annotation>"));
    rc_test_model_free(&model);
    return sbml;
}

static void six_sites_come_back_as_twelve_rules(void **state)
{
    (void)state;
    rc_text source = {0};
    rc_text_append(&source,
                   "rate on = 1, off = 2; spec K, P = new{s1, s2, s3, s4, s5, s6};"
                   "spec any = P{s1 = a, s2 = b, s3 = c, s4 = d, s5 = e, s6 = f}; init P 9");
    for (int site = 1; site <= 6; site++)
        rc_text_printf(&source, "| K ~ any{s%d = ff} <->{on}{off} any{s%d}", site, site);
    for (int annotated = 0; annotated < 2; annotated++) {
        char *sbml = to_sbml(source.data, annotated);
        assert_int_equal(count_of(sbml, "<reaction "), 6 * 2 * 32);
        char *text = write_back("m.xml", sbml);
        assert_int_equal(count_of(text, "->"), 12);
        assert_int_equal(count_of(text, "->{on"), 6);
        free(text);
        free(sbml);
    }
    rc_text_free(&source);
}

static void append_random_species(uint64_t *seed, rc_text *out)
{
    static const char *const atoms[] = {"A", "A{p}",         "A{p = x}", "A{p = x, q = y}",
                                        "B", "B{p = not x}", "C",        "n[C]"};
    for (size_t count = 1 + rc_test_random(seed, 4) / 3; count-- > 0;)
        rc_text_printf(out, "%s%s", atoms[rc_test_random(seed, RC_COUNT_OF(atoms))],
                       count > 0 ? "-" : "");
}

static void append_random_reaction(uint64_t *seed, rc_text *out)
{
    static const char *const rates[] = {
        "{k}", "{2.5}", "{j / n}", "[k * C]", "[total / (1 + A)]", "[j -- 1]"};
    for (size_t side = 0; side < 2; side++) {
        for (size_t count = rc_test_random(seed, 2) + (side == 0); count-- > 0;) {
            append_random_species(seed, out);
            if (count > 0) rc_text_append(out, " + ");
        }
        if (side == 0)
            rc_text_printf(out, " ->%s ", rates[rc_test_random(seed, RC_COUNT_OF(rates))]);
    }
    rc_text_append(out, " |\n");
}

static void random_programs_come_back(void **state)
{
    (void)state;
    uint64_t seed = 7;
    for (size_t trial = 0; trial < 60; trial++) {
        rc_text source = {0};
        rc_text_append(&source, "rate k = 0.5, j = 3 * k; comp c vol 2; comp n vol k inside c;"
                                "spec A = new{p, q}, B = new{p}, C; rate total = A + 2 * C;"
                                "c[ init A 3 | init C j |\n");
        for (size_t count = 1 + rc_test_random(&seed, 5); count-- > 0;)
            append_random_reaction(&seed, &source);
        rc_text_append(&source, "]");
        free(write_back("m.lbs", source.data));
        char *sbml = trial % 4 == 0 ? to_sbml(source.data, trial % 8 == 0) : NULL;
        if (sbml != NULL) free(write_back("m.xml", sbml));
        free(sbml);
        rc_text_free(&source);
    }
}

static void examples_keep_their_names(void **state)
{
    (void)state;
    static const char *const paths[] = {RC_SOURCE_DIR "/examples/lbs/gene_expression.lbs",
                                        RC_SOURCE_DIR "/examples/lbs/mapk_cascade.lbs",
                                        RC_SOURCE_DIR "/examples/lbs/pheromone.lbs"};
    for (size_t i = 0; i < RC_COUNT_OF(paths); i++) {
        rc_test_model model = rc_test_read_file(paths[i], NULL);
        char *text = rc_test_write(&model, "lbs", NULL);
        rc_test_model back = rc_test_read("back.lbs", text, NULL);
        rc_test_same_network(model.net, back.net);
        rc_test_model_free(&back);
        rc_test_model_free(&model);
        free(text);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_whole_file),
        cmocka_unit_test(programs_come_back),
        cmocka_unit_test(extensions_are_named_only_when_used),
        cmocka_unit_test(sbml_from_elsewhere),
        cmocka_unit_test(an_addition_at_a_time_is_kept),
        cmocka_unit_test(any_event_is_kept),
        cmocka_unit_test(states_of_other_languages_become_sites),
        cmocka_unit_test(six_sites_come_back_as_twelve_rules),
        cmocka_unit_test(random_programs_come_back),
        cmocka_unit_test(examples_keep_their_names),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
