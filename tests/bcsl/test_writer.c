/* What the BCSL writer writes, and that it reads back as the same model. */
#include <stdlib.h>
#include <string.h>

#include "tests/bcsl/helpers.h"

#define MATH(body) "<math xmlns='http://www.w3.org/1998/Math/MathML'>" body "</math>"
#define SBML(body) \
    "<sbml xmlns='http://www.sbml.org/sbml/level2/version4' level='2' version='4'><model>" \
    "<listOfCompartments><compartment id='V' size='2'/></listOfCompartments>" body \
    "</model></sbml>"
#define SPECIES(rows) "<listOfSpecies>" rows "</listOfSpecies>"
#define AMOUNT(id, more) "<species id='" id "' compartment='V' initialAmount='10' " more "/>"
#define COUNTED "hasOnlySubstanceUnits='true' "
#define PARAMETER(id) \
    "<listOfParameters><parameter id='" id "' value='1' constant='false'/></listOfParameters>"
#define REACTION(more, from, copies, to, law) \
    "<listOfReactions><reaction id='r' " more "><listOfReactants><speciesReference species='" from \
    "' stoichiometry='" copies \
    "'/></listOfReactants><listOfProducts><speciesReference species='" to \
    "'/></listOfProducts><kineticLaw>" MATH(law) "</kineticLaw></reaction></listOfReactions>"
#define ONE_WAY "reversible='false'"
#define CI(name) "<ci>" name "</ci>"
#define APPLY(op, operands) "<apply><" op "/>" operands "</apply>"
#define CLOCK \
    "<csymbol encoding='text' definitionURL='http://www.sbml.org/sbml/symbols/time'>t</csymbol>"
#define AB SPECIES(AMOUNT("A", COUNTED) AMOUNT("B", COUNTED))

/* Writes the model, and checks that the text has the same meaning. The caller frees the text. */
static char *round_trip(const char *name, const char *source, const char *options)
{
    rc_test_model model = rc_test_read(name, source, options);
    char *text = rc_test_write(&model, "bcsl", NULL);
    rc_test_model back = bcsl_read(text, NULL);
    rc_report *report;
    assert_int_equal(rc_model_diff(model.model, back.model, NULL, NULL, &report), RC_OK);
    if (!rc_report_passed(report)) fail_msg("%s\n%s", text, rc_text_string(&report->text));
    rc_report_destroy(report);
    rc_test_model_free(&back);
    rc_test_model_free(&model);
    return text;
}

static void these_come_back_as_they_were_written(void **state)
{
    (void)state;
    static const char *const texts[] = {
        "#! rules\nA()::c + B()::c <=> A().B()::c @ kon*[A()::c]*[B()::c] | koff*[A().B()::c]\n"
        "\n#! inits\n10 A()::c\n0 B()::c\n0 Idle{x}::d\n0 A().B()::c\n"
        "\n#! definitions\nc = 2\nkon = 1e-7\nkoff = 0.30000000000000004\n"
        "\n#! observables\nboth: A()::c + 2*A().B()::c\n",

        "#! rules\n=> A()::c @ 0.00000015*(0 - k)*(k**3)**2/(k - (k - 1))\n"
        "\n#! inits\n1 A()::c\n\n#! definitions\nk = 2\n",

        "#! rules\nK(S{u})::K3::c => K(S{p})::K3::c @ k*[K3::c]/(1 + [K3::c])\n"
        "K3::c => 3 K()::c @ k\n\n#! inits\n1 K(S{u}).K(S{u}).K(S{u})::c\n"
        "\n#! definitions\nk = 2\n\n#! complexes\nK3 = K().K().K()\n",

        "#! rules\n// Needs Rulecast's extensions to BCSL: mass_action(k).\n\n"
        "2 A()::c => @ mass_action(k)\nE()::c + P(s{u})::c => E()::c + P(s{p})::c @ "
        "mass_action(k)\n"
        "\n#! inits\n1 A()::c\n1 E()::c\n1 P(s{u},t{u})::c\n0 P(s{u},t{p})::c\n"
        "\n#! definitions\nk = 2\n",

        "#! rules\n// Needs Rulecast's extensions to BCSL: functions; conditions; time; powers "
        "with any exponent; signs\n// and exponents in numbers; formulas in definitions; "
        "observables in formulas; fractions and\n// formulas as initial amounts.\n\n"
        "=> A()::c @ if time > 1 and not (x < 2) then ln(k)**k else (-2)**2\n"
        "\n#! inits\n(15*k) A()::c\n0.5 B()::c\n? C()::c\n\n#! definitions\nv = 3\nk = 2*v\n"
        "\n#! observables\nx: sqrt([A()::c])\n",
    };
    for (size_t i = 0; i < RC_COUNT_OF(texts); i++) {
        char *text = round_trip("m.bcsl", texts[i], NULL);
        assert_string_equal(text, texts[i]);
        free(text);
    }
}

static void sbml_is_translated(void **state)
{
    (void)state;
    static const struct {
        const char *sbml, *expected;
    } cases[] = {
        {SBML(SPECIES(AMOUNT("A", "") AMOUNT("B", "name='the product'")) PARAMETER("k")
                  REACTION(ONE_WAY, "A", "1", "B", APPLY("times", CI("k") CI("A")))),
         "10 B()::V  //@ species B \"the product\" concentration\n\n#! definitions\nV = 2"},
        {SBML(AB PARAMETER("k")
                  REACTION(ONE_WAY, "A", "2", "B", APPLY("times", CI("k") CI("A") CI("A")))),
         "r ~ 2 A()::V => B()::V @ mass_action(k)\n"},
        {SBML(AB REACTION("", "A", "1", "B", APPLY("minus", CI("A") CI("B")))),
         "\nr_reverse ~ B()::V => A()::V @ "},
        {SBML(SPECIES(AMOUNT("A", COUNTED "boundaryCondition='true'") AMOUNT("B", COUNTED))
                  REACTION(ONE_WAY, "A", "1", "B", CI("A"))),
         "r ~ A()::V => A()::V + B()::V"},
        {SBML(PARAMETER("x") "<listOfRules><rateRule variable='x'>" MATH(
             APPLY("minus", CI("x"))) "</rateRule></listOfRules>"),
         "=> x()::default @ (0 - [x()::default])"},
        {SBML(AB PARAMETER("x") "<listOfRules><assignmentRule variable='x'>" MATH(APPLY(
             "plus",
             CI("A") CI("B"))) "</assignmentRule></listOfRules>" REACTION(ONE_WAY, "A", "1", "B",
                                                                          APPLY("times",
                                                                                CI("x") CI("x")))),
         "@ x*x\n"},
        {SBML(AB PARAMETER("gamma")
                  REACTION(ONE_WAY, "A", "1", "B", APPLY("times", CI("gamma") "<pi/>"))),
         "@ gamma*3.141592653589793\n"},
        {SBML(AB PARAMETER("time") REACTION(ONE_WAY, "A", "1", "B", CI("time"))), "\ntime = 1 "},
        /* Structure from names, when no annotation gives it. */
        {SBML(SPECIES(AMOUNT("a", "name='K(T{u},S{p}).B{a}::V'") AMOUNT("b", "name='MAPK-P'"))),
         "10 B{a}.K(S{p},T{u})::V  //@ species B{a}.K(S{p},T{u})::V \"K(T{u},S{p}).B{a}::V\" id=a"},
        /* Two species of one structure stay two. */
        {SBML(SPECIES(AMOUNT("a", "name='K(S{p})::V'") AMOUNT("b", "name='K(S{p})::V'"))),
         "id=a concentration\n10 b()::V"},
    };
    for (size_t i = 0; i < RC_COUNT_OF(cases); i++) {
        char *text = round_trip("m.xml", cases[i].sbml, NULL);
        assert_contains(text, cases[i].expected);
        free(text);
    }
}

static void a_parameter_named_time_gives_way_to_the_time(void **state)
{
    (void)state;
    rc_test_model model =
        rc_test_read("m.xml",
                     SBML(AB PARAMETER("time")
                              REACTION(ONE_WAY, "A", "1", "B", APPLY("plus", CI("time") CLOCK))),
                     NULL);
    char *text = rc_test_write(&model, "bcsl", NULL);
    assert_contains(text, "@ time_ + time\n");
    free(text);
    rc_test_model_free(&model);
}

static void only_ebcsgen_refuses_an_event(void **state)
{
    (void)state;
    rc_test_model model = rc_test_read(
        "m.xml",
        SBML(AB REACTION(ONE_WAY, "A", "1", "B",
                         CI("A")) "<listOfEvents><event "
                                  "id='dose'><trigger>" MATH(
                                      APPLY("gt", CLOCK "<cn>1</cn>")) "</"
                                                                       "trigger><"
                                                                       "listOfEventAssignments"
                                                                       "><eventAssignment "
                                                                       "variable='A'>" MATH(
                                                                           "<cn>5</cn>") "</"
                                                                                         "even"
                                                                                         "tAss"
                                                                                         "ignm"
                                                                                         "ent>"
                                                                                         "</"
                                                                                         "list"
                                                                                         "OfEv"
                                                                                         "entA"
                                                                                         "ssig"
                                                                                         "nmen"
                                                                                         "ts><"
                                                                                         "/eve"
                                                                                         "nt><"
                                                                                         "/lis"
                                                                                         "tOfE"
                                                                                         "vent"
                                                                                         "s>"),
        NULL);
    char *text = rc_test_write(&model, "bcsl", NULL);
    assert_contains(text, "#! events\ndose ~ when time > 1 initially_true do A()::V = 5\n");
    free(text);
    FILE *sink = tmpfile();
    rc_options *options = rc_test_options("dialect=ebcsgen");
    assert_int_equal(rc_model_write(model.model, "bcsl", options, sink, model.diags),
                     RC_ERR_UNSUPPORTED);
    rc_options_destroy(options);
    fclose(sink);
    assert_contains(rc_test_messages(&model), "error: eBCSgen cannot hold the event 'dose'");
    text = rc_test_write(&model, "bcsl", "dialect=ebcsgen lossy");
    assert_contains(rc_test_messages(&model), "the event 'dose', which is dropped");
    free(text);
    rc_test_model_free(&model);
}

static void a_protein_comes_back_from_sbml_as_its_rules(void **state)
{
    (void)state;
    char *protein = bcsl_protein(3);
    rc_test_model model = bcsl_read(protein, "rates=shared");
    char *sbml = rc_test_write(&model, "sbml", NULL);
    char *text = round_trip("m.xml", sbml, NULL);
    rc_test_model back = bcsl_read(text, NULL);
    assert_int_equal(back.net->rules.count, 3 * 6);
    assert_int_equal(back.net->reactions.count, 3 * 6 * 16);
    assert_contains(text, "P(s2{u})::c => P(s2{m})::c @ mass_action(on)\n");
    rc_test_model_free(&back);
    rc_test_model_free(&model);
    free(text);
    free(sbml);
    free(protein);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(these_come_back_as_they_were_written),
        cmocka_unit_test(sbml_is_translated),
        cmocka_unit_test(a_parameter_named_time_gives_way_to_the_time),
        cmocka_unit_test(only_ebcsgen_refuses_an_event),
        cmocka_unit_test(a_protein_comes_back_from_sbml_as_its_rules),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
