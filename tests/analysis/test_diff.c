/* What diff takes for the same, and what it must catch. */
#include <stdlib.h>
#include <string.h>

#include "core/results/report.h"
#include "tests/support/notation.h"

/* Returns the report, which the caller frees, and checks that both orders give the verdict. */
static char *report_on(const char *one, const char *two, bool same)
{
    rc_test_model models[] = {rc_test_read(*one == '<' ? "a.xml" : "a.lbs", one, NULL),
                              rc_test_read(*two == '<' ? "b.xml" : "b.lbs", two, NULL)};
    char *text = NULL;
    for (size_t first = 0; first < 2; first++) {
        rc_report *report = NULL;
        assert_int_equal(
            rc_model_diff(models[first].model, models[1 - first].model, NULL, NULL, &report),
            RC_OK);
        if (rc_report_passed(report) != same) fail_msg("%s\n%s\n%s", one, two, report->text.data);
        if (first == 0) text = strdup(rc_text_string(&report->text));
        rc_report_destroy(report);
    }
    rc_test_model_free(&models[0]);
    rc_test_model_free(&models[1]);
    return text;
}

/* `finding` NULL expects no difference. */
static void assert_diff(const char *one, const char *two, const char *finding)
{
    char *text = report_on(one, two, finding == NULL);
    assert_contains(text, finding != NULL ? finding : "mean the same");
    free(text);
}

/* Checks the whole report, but for sampled values and the lines that quote a reaction. */
static void assert_report(const char *one, const char *two, const char *expected)
{
    char *text = report_on(one, two, rc_starts_with(expected, "same"));
    rc_text brief = {0};
    char *rest = NULL;
    for (char *line = strtok_r(text, "\n", &rest); line != NULL;
         line = strtok_r(NULL, "\n", &rest)) {
        line += strspn(line, " ");
        char *values = strstr(line, ": in one state");
        if (values != NULL) *values = '\0';
        if (strstr(line, "mean the same") != NULL) {
            rc_text_append(&brief, "same; ");
        } else if (line[1] != '.' && !rc_starts_with(line, "in names")) {
            rc_text_printf(&brief, "%s; ", line);
        }
    }
    rc_text_truncate(&brief, brief.length - strlen("; "));
    assert_string_equal(brief.data, expected);
    rc_text_free(&brief);
    free(text);
}

/* Returns `text` with every `old` replaced. The caller frees it. */
static char *edited(const char *text, const char *old, const char *new)
{
    assert_contains(text, old);
    rc_text out = {0};
    for (const char *at = NULL; (at = strstr(text, old)) != NULL; text = at + strlen(old))
        rc_text_printf(&out, "%.*s%s", (int)(at - text), text, new);
    rc_text_append(&out, text);
    return out.data;
}

/* Each case is what to replace, its replacement, and the report. */
static void assert_edits(const char *model, const char *const cases[][3], size_t count)
{
    for (size_t i = 0; i < count; i++) {
        char *copy = edited(model, cases[i][0], cases[i][1]);
        assert_report(model, copy, cases[i][2]);
        free(copy);
    }
}

static void spelling_and_order_do_not_matter(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"A + B ->{2} A-B | init A 3", "init A 1 | B + A ->{2} B-A | init A 2"},
        {"rate k = 2; A ->{k} B", "A ->{0.5} B | A ->[1.5 * A] B"},
        {"comp c = new comp; comp d = new comp; c[A] ->{1} d[A]",
         "comp c_ = new comp; comp d_2 = new comp; c_[A] ->{1} d_2[A]"},
        {"E ~ S ->{2} P", "S ->[2 * S * E] P"},
        {"S ->[4 * S / (2 + S)] P", "S ->[S / (0.5 + 0.25 * S)] P"},
        {"A ->[if time < 5 then 1 else 2]", "A ->[if 2 * time >= 10 then 2 else 1]"},
    };
    for (size_t i = 0; i < RC_COUNT_OF(cases); i++) assert_diff(cases[i][0], cases[i][1], NULL);
}

static void each_kind_of_change_is_named(void **state)
{
    (void)state;
    static const char *const cases[][3] = {
        {"A ->{1} B", "A ->{1.000001} B", "the rate of 'A -> B'"},
        {"rate k = 1; A ->{k} B", "rate k = 2; A ->{k} B", "the parameter 'k'"},
        {"A ->{1} B", "A ->{1} 2 B", "'A -> 2 B' is only in b.lbs"},
        {"A ->{1} B", "A ->{1} C", "the species 'C' is only in b.lbs"},
        {"A ->{1} | init A 3", "A ->{1} | init A 4", "the initial amount of 'A'"},
        {"comp c = new comp vol 2; c[A ->{1}]", "comp c = new comp vol 3; c[A ->{1}]",
         "the size of 'c'"},
        {"2 A ->{1}", "2 A ->[A * A]", "the stochastic propensity of"},
        {"A <->{2}{1} B", "A ->[2 * A + A * B] B | B ->[B + A * B] A",
         "the stochastic propensity of"},
        {"A ->[if time < 500 then 1 else 2]", "A ->[if time < 501 then 1 else 2]", "the rate of"},
        {"A ->[if A < 1e7 then 1 else 2]", "A ->[if A < 2e7 then 1 else 2]", "the rate of"},
        {"directive event A 1 @ 5\nA ->{1}", "directive event A 1 @ 5.1\nA ->{1}", "the event"},
        {"directive event A 1 @ 5\nA ->{1}", "A ->{1}", "the event"},
        {"A ->[1 / 0]", "A ->[2]", "the rate of"},
        {"A_1_5 ->{1}", "A_15 ->{1}", "the species 'A_15'"},
    };
    for (size_t i = 0; i < RC_COUNT_OF(cases); i++)
        assert_diff(cases[i][0], cases[i][1], cases[i][2]);
}

static void a_moved_threshold_is_caught(void **state)
{
    (void)state;
    /* A rate around its threshold, and two values for that. */
    static const char *const cases[][4] = {
        {"if total > ", " then 1 else 2", "100", "101"},
        {"if total < ", " then 1 else 2", "0.01", "0.0101"},
        {"if A ", " 50 then 1 else 2", ">", ">="},
        {"if A == ", " then 1 else 2", "500", "501"},
        {"if time == ", " then 1 else 2", "0.7", "0.8"},
        {"if A * A > ", " then 1 else 2", "50", "50.5"},
        {"if time > ", " and A > 1e7 then 1 else 2", "50", "51"},
        {"if time > ", " or not (A > 1e7) then 1 else 2", "50", "51"},
        {"if B < 1e7 then 0 else if time > ", " then 1 else 2", "50", "51"},
        {"if time > 70 and time < 70.1 then ", " else 0", "1", "2"},
        {"min(A, ", ")", "1e7", "2e7"},
    };
    for (size_t i = 0; i < RC_COUNT_OF(cases); i++) {
        rc_text models[2] = {0};
        for (size_t k = 0; k < 2; k++) {
            rc_text_printf(&models[k], "rate total = A + B; init A 5 | init B 5 | A ->[%s%s%s] B",
                           cases[i][0], cases[i][2 + k], cases[i][1]);
        }
        assert_diff(models[0].data, models[0].data, NULL);
        assert_diff(models[0].data, models[1].data, "differs");
        rc_text_free(&models[0]);
        rc_text_free(&models[1]);
    }
}

static void a_name_pairs_with_the_structure_that_it_spells(void **state)
{
    (void)state;
    rc_test_model named = rc_test_read(
        "a.xml",
        "<sbml xmlns='http://www.sbml.org/sbml/level2/version4' level='2' version='4'><model>"
        "<listOfCompartments><compartment id='c' size='1'/></listOfCompartments><listOfSpecies>"
        "<species id='s1' name='R{on}' compartment='c' initialAmount='3'/>"
        "</listOfSpecies></model></sbml>",
        NULL);
    char *text = rc_test_write(&named, "bcsl", NULL);
    rc_test_model written = rc_test_read("b.bcsl", text, NULL);
    rc_report *report = NULL;
    assert_int_equal(rc_model_diff(named.model, written.model, NULL, NULL, &report), RC_OK);
    assert_true(rc_report_passed(report));
    rc_report_destroy(report);
    rc_test_model_free(&written);
    rc_test_model_free(&named);
    free(text);
}

static void what_a_rate_rule_moves_may_be_negative(void **state)
{
    (void)state;
#define SLOPE(math) \
    "<sbml xmlns='http://www.sbml.org/sbml/level2/version4' level='2' version='4'><model>" \
    "<listOfParameters><parameter id='v' value='1' constant='false'/></listOfParameters>" \
    "<listOfRules><rateRule variable='v'><math>" math "</math></rateRule></listOfRules>" \
    "</model></sbml>"
#define FALLS_TO(level) \
    SLOPE("<piecewise><piece><cn>-1</cn><apply><gt/><ci>v</ci><cn>" level "</cn></apply></piece>" \
          "<otherwise><cn>0</cn></otherwise></piecewise>")
    assert_diff(SLOPE("<ci>v</ci>"), SLOPE("<apply><abs/><ci>v</ci></apply>"), "the rate of");
    assert_diff(FALLS_TO("-70"), FALLS_TO("-71"), "the rate of");
    assert_diff(FALLS_TO("-70"), "->[if v > -70 then -1 else 0] v | init v 1", NULL);
#undef FALLS_TO
#undef SLOPE
}

#define SPECIES(id, name, amount) \
    "<species id='" id "' name='" name "' compartment='c' initialAmount='" amount "'/>"
#define HOLDING(species) \
    "<sbml xmlns='http://www.sbml.org/sbml/level2/version4' level='2' version='4'><model>" \
    "<listOfUnitDefinitions><unitDefinition id='substance'><listOfUnits><unit kind='item'/>" \
    "</listOfUnits></unitDefinition></listOfUnitDefinitions>" \
    "<listOfCompartments><compartment id='c' size='1'/></listOfCompartments>" \
    "<listOfSpecies>" species "</listOfSpecies></model></sbml>"

static void species_pair_where_no_ids_were_recorded(void **state)
{
    (void)state;
    /* Another tool has numbered the species anew. */
    assert_diff(HOLDING(SPECIES("s1", "Raf", "1") SPECIES("s2", "Mek", "2")),
                HOLDING(SPECIES("s2", "Raf", "1") SPECIES("s3", "Mek", "2")), NULL);
    /* Release 0.1.0 wrote a reserved word, and the ambient [E] beside the process E, like this. */
    assert_diff(HOLDING(SPECIES("rate", "Foo", "3")), "comp c = new comp; c[init rate_ 3]", NULL);
    rc_test_model ambient = rc_test_read("a.amb", "def E = delay@2\nrun 10 of [E]", NULL);
    rc_test_model written = rc_test_read("b.lbs", "init E_8cbf8d = 10 | E_8cbf8d ->{2}", NULL);
    rc_report *report = NULL;
    assert_int_equal(rc_model_diff(ambient.model, written.model, NULL, NULL, &report), RC_OK);
    assert_contains(rc_text_string(&report->text), "mean the same");
    rc_report_destroy(report);
    rc_test_model_free(&written);
    rc_test_model_free(&ambient);
}

#define UP "A ->[A / (1 + A)] B | //@ reaction up\n"
#define DOWN "B ->{3} A | //@ reaction down\n"
#define FAST "E ~ A ->{5} B | //@ reaction fast\n"
#define START "init A 1 | init B 2 | init E 3"

static void the_reaction_that_changed_is_named(void **state)
{
    (void)state;
    static const char *const cases[][3] = {
        {DOWN, "", "the reaction 'down' is only in a.lbs"},
        {UP, "", "the reaction 'up' is only in a.lbs"},
        {DOWN, DOWN "B ->{7} A | //@ reaction more\n", "the reaction 'more' is only in b.lbs"},
        {"{3}", "{4}", "the rate of 'down' differs"},
        {DOWN FAST, "B ->{4} A | //@ reaction down\n",
         "the rate of 'down' differs; the reaction 'fast' is only in a.lbs"},
        {"{3} A", "{3} 2 A", "the reaction 'down' has other reactants or products"},
        {DOWN, "B ->{1} A | //@ reaction down\nB ->{2} A | //@ reaction rest\n",
         "same; note: the reaction 'rest' is only in b.lbs, but the rates add up to the same"},
    };
    assert_edits(UP DOWN FAST START, cases, RC_COUNT_OF(cases));
    /* Reactions with no label are numbered, so their ids move. */
    assert_report("A ->{1} B | B ->{2} A | A ->{3}", "B ->{2} A | A ->{4}",
                  "the reaction 'A -> B' is only in a.lbs; the rate of 'A ->' differs");
    assert_report("A ->[2 * A - 3 * B] B | //@ reaction both reversible\n" START, START,
                  "the reaction 'both' is only in a.lbs");
}

static void reactions_are_known_by_what_they_do(void **state)
{
    (void)state;
    static const char *const cases[][3] = {
        {"reaction down", "reaction back",
         "same; the reaction 'down' of a.lbs has the id 'back' in b.lbs"},
        {UP DOWN FAST,
         "A ->[A / (1 + A)] B | //@ reaction fast\n" DOWN "E ~ A ->{5} B | //@ reaction up\n",
         "same; the reaction 'up' of a.lbs has the id 'fast' in b.lbs; "
         "the reaction 'fast' of a.lbs has the id 'up' in b.lbs"},
        {DOWN, "B ->{3} A | E ->{1} | //@ reaction down\n",
         "the reaction 'down' is only in b.lbs; the reaction 'down' of a.lbs has the id 'r2' in "
         "b.lbs"},
    };
    assert_edits(UP DOWN FAST START, cases, RC_COUNT_OF(cases));
}

#define NOTES(text) "<notes><p xmlns='http://www.w3.org/1999/xhtml'>" text "</p></notes>"
#define MATH(content) "<math xmlns='http://www.w3.org/1998/Math/MathML'>" content "</math>"

/* clang-format off */
static const char annotated[] =
    "<sbml xmlns='http://www.sbml.org/sbml/level2/version4' level='2' version='4'><model id='m'>"
    "<listOfUnitDefinitions><unitDefinition id='hz' name='Hertz'>" NOTES("Of a unit")
    "<listOfUnits><unit kind='second' exponent='-1'/></listOfUnits></unitDefinition>"
    "</listOfUnitDefinitions>"
    "<listOfCompartments><compartment id='cell' size='2'/></listOfCompartments>"
    "<listOfSpecies><species id='Raf' metaid='m1' compartment='cell' initialAmount='3'/>"
    "<species id='Mek' name='MAP2K' compartment='cell' initialAmount='1'/></listOfSpecies>"
    "<listOfParameters><parameter id='gain' value='5'/>"
    "<parameter id='spare' metaid='m2' value='9'/><parameter id='unknown' metaid='m3'/>"
    "<parameter id='total' metaid='m4' constant='false'/></listOfParameters>"
    "<listOfInitialAssignments><initialAssignment symbol='Mek'>" NOTES("Of a start")
    MATH("<cn>4</cn>") "</initialAssignment></listOfInitialAssignments>"
    "<listOfRules><assignmentRule variable='total'>" NOTES("Of a rule")
    MATH("<apply><plus/><ci>Raf</ci><ci>unknown</ci></apply>") "</assignmentRule></listOfRules>"
    "<listOfReactions><reaction id='J1' reversible='false'><listOfReactants>"
    "<speciesReference species='Raf' sboTerm='SBO:0000015'/></listOfReactants>"
    "<listOfProducts><speciesReference species='Mek' /></listOfProducts>"
    "<kineticLaw>" NOTES("Of a law")
    MATH("<apply><times/><ci>gain</ci><ci>kcat</ci><ci>Raf</ci></apply>")
    "<listOfParameters><parameter id='kcat' name='Turnover' value='2'>" NOTES("Of a local")
    "</parameter></listOfParameters></kineticLaw></reaction></listOfReactions>"
    "<listOfEvents><event id='dose'><trigger>"
    MATH("<apply><lt/><ci>Raf</ci><cn>1</cn></apply>") "</trigger>"
    "<listOfEventAssignments><eventAssignment variable='Raf'>"
    "<annotation><t:x xmlns:t='urn:tool'>Of a dose</t:x></annotation>" MATH("<cn>3</cn>")
    "</eventAssignment></listOfEventAssignments></event></listOfEvents></model></sbml>";
/* clang-format on */

static void a_rename_is_listed_and_means_the_same(void **state)
{
    (void)state;
    static const char *const cases[][3] = {
        {"Raf", "Mos", "same; the species 'Raf' of a.xml has the id 'Mos' in b.xml"},
        {"Mek", "Mkk", "same; the species 'Mek' of a.xml has the id 'Mkk' in b.xml"},
        {"cell", "cyt", "same; the compartment 'cell' of a.xml has the id 'cyt' in b.xml"},
        {"gain", "g", "same; the parameter 'gain' of a.xml has the id 'g' in b.xml"},
        {"unknown", "u", "same; the parameter 'unknown' of a.xml has the id 'u' in b.xml"},
        {"total", "sum", "same; the parameter 'total' of a.xml has the id 'sum' in b.xml"},
        {"kcat", "k", "same; the local parameter 'J1.kcat' of a.xml has the id 'k' in b.xml"},
        {"J1", "J2", "same; the reaction 'J1' of a.xml has the id 'J2' in b.xml"},
        {"'dose'", "'feed'", "same; the event 'dose' of a.xml has the id 'feed' in b.xml"},
        {"hz", "per_s", "same; the unit 'hz' of a.xml has the id 'per_s' in b.xml"},
        {"'spare' metaid='m2' value='9'", "'other' metaid='m2' value='8'",
         "same; the parameter 'spare' of a.xml has the id 'other' in b.xml; "
         "note: the parameter 'spare' is 9 in a.xml, but 8 in b.xml"},
    };
    assert_edits(annotated, cases, RC_COUNT_OF(cases));
}

static void the_descriptions_of_parts_are_compared(void **state)
{
    (void)state;
    static const char *const cases[][3] = {
        {"Of a unit", "New", "same; the notes of 'hz' differ"},
        {"Of a start", "New", "same; the notes of the initial assignment of 'Mek' differ"},
        {NOTES("Of a rule"), "", "same; the notes of the rule of 'total' differ"},
        {"Of a law", "New", "same; the notes of the kinetic law of 'J1' differ"},
        {"Of a local", "New", "same; the notes of 'J1.kcat' differ"},
        {"Turnover", "Rate",
         "same; 'J1.kcat' is called \"Turnover\" in a.xml, but \"Rate\" in b.xml"},
        {"0000015", "0000010", "same; the SBO term of the reactant 'Raf' of 'J1' differs"},
        {"'Mek' />", "'Mek' sboTerm='SBO:0000011'/>",
         "same; the SBO term of the product 'Mek' of 'J1' differs"},
        {"Of a dose", "New",
         "same; the links or annotations of the assignment to 'Raf' of 'dose' differ"},
    };
    assert_edits(annotated, cases, RC_COUNT_OF(cases));

    char *renamed = edited(annotated, "J1", "J2"), *both = edited(renamed, "Of a local", "New");
    assert_report(annotated, both,
                  "same; the notes of 'J1.kcat' differ; "
                  "the reaction 'J1' of a.xml has the id 'J2' in b.xml");
    rc_test_model model = rc_test_read("a.xml", annotated, NULL);
    char *text = rc_test_write(&model, "lbs", NULL);
    assert_report(annotated, text, "same");
    rc_test_model_free(&model);
    free(text);
    free(both);
    free(renamed);
}

static void what_lowering_or_writing_moves_is_followed(void **state)
{
    (void)state;
    /* clang-format off */
    static const char growing[] =
        "<sbml xmlns='http://www.sbml.org/sbml/level2/version4' level='2' version='4'><model id='m'>"
        "<listOfCompartments><compartment id='c' size='1' constant='false'/></listOfCompartments>"
        "<listOfSpecies><species id='A' compartment='c' initialAmount='3'/>"
        "<species id='Raf' metaid='m1' compartment='c' initialConcentration='3'/></listOfSpecies>"
        "<listOfRules><rateRule variable='c'>" MATH("<cn>1</cn>") "</rateRule>"
        "<rateRule variable='Raf'>" MATH("<cn>2</cn>") "</rateRule></listOfRules>"
        "<listOfReactions><reaction id='J' reversible='false'><listOfReactants>"
        "<speciesReference species='A' sboTerm='SBO:0000015'>"
        "<stoichiometryMath>" MATH("<ci>c</ci>") "</stoichiometryMath></speciesReference>"
        "</listOfReactants><kineticLaw>" MATH("<ci>A</ci>") "</kineticLaw></reaction>"
        "</listOfReactions></model></sbml>";
    /* clang-format on */
    static const char *const cases[][3] = {
        {"Raf", "Mos", "same; the species 'Raf' of a.xml has the id 'Mos' in b.xml"}};
    assert_edits(growing, cases, RC_COUNT_OF(cases));

    rc_test_model model = rc_test_read("a.xml", growing, NULL);
    char *text = rc_test_write(&model, "lbs", NULL), *changed = edited(text, "sbo=15", "sbo=10");
    assert_report(growing, text, "same");
    assert_report(growing, changed, "same; the SBO term of the reactant 'A' of 'J' differs");
    rc_test_model_free(&model);
    free(changed);
    free(text);
}

static void conditions_are_compared_as_truth_values(void **state)
{
    (void)state;
    static const char *const cases[][3] = {
        {"k = 2; when 3 do k = 1", "k = 2; when 1 > 0 do k = 1", "mean the same"},
        {"k = 2; when 0 do k = 1", "k = 2; when 1 > 0 do k = 1", "has no equal"},
        {"species A = 3; require 2 * A", "species A = 3; require A > 0", "mean the same"},
        {"species A = 3; require 2 * A", "species A = 3; require A > 1", "has no equal"}};
    for (size_t i = 0; i < RC_COUNT_OF(cases); i++) {
        rc_test_model a = rc_test_read_notation(cases[i][0]),
                      b = rc_test_read_notation(cases[i][1]);
        rc_report *report = NULL;
        assert_int_equal(rc_model_diff(a.model, b.model, NULL, NULL, &report), RC_OK);
        assert_contains(rc_text_string(&report->text), cases[i][2]);
        rc_report_destroy(report);
        rc_test_model_free(&a);
        rc_test_model_free(&b);
    }
}

/* Two rates in a cell of 1e-11 litres, where the amounts are far from 1. */
static void assert_tiny_diff(const char *one, const char *two, const char *finding)
{
    const char *const rates[] = {one, two};
    rc_text models[2] = {0};
    for (size_t k = 0; k < 2; k++) {
        rc_text_printf(&models[k],
                       "rate V = 1e-11, s = S / V, e = E / V, inhibitor = I;"
                       "init S 1e-11 | init E 2e-11 | init I 3e-11 | S ->[%s] P",
                       rates[k]);
    }
    assert_diff(models[0].data, models[1].data, finding);
    rc_text_free(&models[0]);
    rc_text_free(&models[1]);
}

static void a_term_that_is_negligible_at_the_start_is_caught(void **state)
{
    (void)state;
    static const char *const rates[] = {
        "e * s / (0.7 * (1 + I / 50) + s)",    "e * s / (0.7 * (1 + inhibitor / 50) + s)",
        "e * s / (0.7 * (1 + E / 50) + s)",    "e * s / (0.7 * (1 + I * E / 50) + s)",
        "e * s / (0.7 * (1 + 1e-30 / I) + s)", "e * s / (0.7 * (1 + time / 1e20) + s)"};
    for (size_t i = 0; i < RC_COUNT_OF(rates); i++)
        assert_tiny_diff("e * s / (0.7 + s)", rates[i], "the rate of");
    assert_diff("A ->{1} B | init C 1", "A ->{1} B | C ~ A ->{1e-20} B | init C 1",
                "is only in b.lbs");
    assert_diff("rate y = A; A ->{1} | init B 1", "rate y = A + 1e-20 * B; A ->{1} | init B 1",
                "the formula of 'y'");
}

static void rounding_in_extreme_states_is_no_difference(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"1 - s / (e + s)", "e / (e + s)"},
        {"(S + E) - E", "S"},
        {"1 + 1 / (1 - s / (e + s))", "1 + (e + s) / e"},
        {"s^9 / (e^9 + s^9)", "1 / (1 + (e / s)^9)"},
        {"(S + E)^2 - S^2 - E^2", "2 * S * E"},
        {"ln(S + E) - ln(S)", "ln(1 + E / S)"},
        {"2 + sin(time / 3)", "2 + sin(time * (1 / 3))"},
        {"S^7 * E^7 / S^6", "S * E^7"},
        {"if S + E > E then 1 else 2", "if S > 0 then 1 else 2"},
    };
    for (size_t i = 0; i < RC_COUNT_OF(cases); i++)
        assert_tiny_diff(cases[i][0], cases[i][1], NULL);
    assert_diff("A + B ->{1e-320} | init A 1 | init B 1",
                "B + A ->[B * 1e-320 * A] | init A 1 | init B 1", NULL);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(spelling_and_order_do_not_matter),
        cmocka_unit_test(each_kind_of_change_is_named),
        cmocka_unit_test(a_moved_threshold_is_caught),
        cmocka_unit_test(a_name_pairs_with_the_structure_that_it_spells),
        cmocka_unit_test(what_a_rate_rule_moves_may_be_negative),
        cmocka_unit_test(species_pair_where_no_ids_were_recorded),
        cmocka_unit_test(the_reaction_that_changed_is_named),
        cmocka_unit_test(reactions_are_known_by_what_they_do),
        cmocka_unit_test(a_rename_is_listed_and_means_the_same),
        cmocka_unit_test(the_descriptions_of_parts_are_compared),
        cmocka_unit_test(what_lowering_or_writing_moves_is_followed),
        cmocka_unit_test(conditions_are_compared_as_truth_values),
        cmocka_unit_test(a_term_that_is_negligible_at_the_start_is_caught),
        cmocka_unit_test(rounding_in_extreme_states_is_no_difference),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
