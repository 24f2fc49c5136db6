/* What the five exports write and refuse. tests/peers/test_exports.py has other tools read them. */
#include <stdlib.h>
#include <string.h>

#include "tests/support/support.h"

#define MATH(content) "<math xmlns='http://www.w3.org/1998/Math/MathML'>" content "</math>"
#define SPECIES(id, attributes) \
    "<species id='" id "' compartment='cell' constant='false' " attributes "/>"
#define COUNTED "hasOnlySubstanceUnits='true' boundaryCondition='false' initialAmount='2'"

/* S -> P in a volume of 2, with a parameter k that may change. */
#define SBML(substrate, coefficient, reversible, law, rules) \
    "<?xml version='1.0' encoding='UTF-8'?>" \
    "<sbml xmlns='http://www.sbml.org/sbml/level3/version2/core' level='3' version='2'><model>" \
    "<listOfCompartments><compartment id='cell' size='2' constant='true'/></listOfCompartments>" \
    "<listOfSpecies>" SPECIES("S", substrate) SPECIES( \
        "P", COUNTED) "</listOfSpecies>" \
                      "<listOfParameters><parameter id='k' value='3' " \
                      "constant='false'/></listOfParameters>" rules \
                      "<listOfReactions><reaction id='r' reversible='" reversible \
                      "'><listOfReactants>" \
                      "<speciesReference species='S' stoichiometry='1' " \
                      "constant='true'/></listOfReactants>" \
                      "<listOfProducts><speciesReference species='P' stoichiometry='" coefficient \
                      "' constant='true'/></listOfProducts><kineticLaw>" MATH( \
                          law) "</kineticLaw></reaction>" \
                               "</listOfReactions></model></sbml>"

#define K_TIMES_S "<apply><times/><ci>k</ci><ci>S</ci></apply>"

static const char concentration[] =
    SBML("hasOnlySubstanceUnits='false' boundaryCondition='false' initialConcentration='5'", "1",
         "false", K_TIMES_S, "");
static const char boundary[] =
    SBML("hasOnlySubstanceUnits='true' boundaryCondition='true' initialAmount='2'", "1", "false",
         K_TIMES_S, "");
static const char reversible[] =
    SBML(COUNTED, "1", "true", "<apply><minus/><ci>S</ci><ci>P</ci></apply>", "");
static const char fractional[] = SBML(COUNTED, "0.5", "false", K_TIMES_S, "");
static const char rate_rule[] =
    SBML(COUNTED, "1", "false", K_TIMES_S,
         "<listOfRules><rateRule variable='k'>" MATH("<ci>r</ci>") "</rateRule></listOfRules>");
static const char assigned[] =
    SBML("hasOnlySubstanceUnits='true' boundaryCondition='true' initialAmount='2'", "1", "false",
         K_TIMES_S,
         "<listOfRules><assignmentRule variable='k'>" MATH(
             "<ci>S</ci>") "</assignmentRule></listOfRules>");
static const char diluted[] =
    "<sbml xmlns='http://www.sbml.org/sbml/level2/version4' level='2' version='4'><model>"
    "<listOfCompartments><compartment id='cell' size='2' constant='false'/></listOfCompartments>"
    "<listOfSpecies><species id='S' compartment='cell' initialConcentration='3' constant='true'/>"
    "</listOfSpecies><listOfParameters><parameter id='start'/></listOfParameters>"
    "<listOfInitialAssignments><initialAssignment symbol='start'>" MATH(
        "<ci>cell</ci>") "</initialAssignment></listOfInitialAssignments>"
                         "<listOfRules><rateRule variable='cell'>" MATH(
                             "<cn>1</cn>") "</rateRule></listOfRules>"
                                           "</model></sbml>";
static const char event[] = "directive event X 5 @ 2\nX ->{1} | init X 3";
static const char dimer[] = "rate k = 0.30000000000000004;\n2 A ->{k} A-A | init A 5";
static const char nested[] = "comp cell = new comp; comp core = new comp inside cell;\n"
                             "cell[ core[A] ->{1} B | E ~ B ->[1 / (1 + R)] 2 C ]";
static const char sites[] = "spec S = new{p: bool, q: bool};\nS{p=ff, q=x} ->{1} S{p=tt, q=x}";

static rc_test_model read_text(const char *text)
{
    return rc_test_read(text[0] == '<' ? "m.xml" : "m.lbs", text, NULL);
}

static void each_export_has_what_it_should(void **state)
{
    (void)state;
    static const struct {
        const char *model, *format, *options, *parts[3];
    } cases[] = {
        {dimer,
         "odes",
         NULL,
         {"dA/dt = -2 * k * A^2\n", "d\"A-A\"/dt = k * A^2\n", "k = 0.30000000000000004\n"}},
        {diluted, "odes", NULL, {"dS/dt = 0\n", "[S] = S / cell\n", "start(0) = cell\n"}},
        {"\u2082x ->{1} | init \u2082x 1", "pnml", NULL, {"<place id=\"_2x\">"}},
        {concentration, "odes", NULL, {"dS/dt = -k * [S]\n", "[S] = S / cell\n", "[S](0) = 5\n"}},
        {boundary, "odes", NULL, {"dS/dt = 0\n", "dP/dt = k * S\n"}},
        {reversible, "odes", NULL, {"dS/dt = -(S - P)\n"}},
        {rate_rule, "odes", NULL, {"dk/dt = r\n", "r = k * S\n", "k(0) = 3\n"}},
        {event, "odes", NULL, {"when time >= 2", "X := X + 5\n"}},
        {"E ~ A ->{2} B", "odes", NULL, {"dE/dt = 0\n"}},
        {"->[(2 ^ 3) ^ A] A", "latex", NULL, {"\\left({2}^{3}\\right)^{\\text{A}}"}},
        {"->[1e-7 ^ A / (1 + A)] A",
         "latex",
         NULL,
         {"\\frac{\\left(10^{-7}\\right)^{\\text{A}}}{1 + \\text{A}}"}},
        {dimer,
         "pnml",
         NULL,
         {"<initialMarking><text>5<", "source=\"A\" target=\"r1\"><inscription><text>2<"}},
        {concentration, "pnml", NULL, {"<initialMarking><text>10<"}},
        {boundary, "pnml", NULL, {"source=\"S\" target=\"r\"", "source=\"r\" target=\"S\""}},
        {reversible, "pnml", NULL, {"source=\"S\"", "source=\"P\""}},
        {"A ->[2 * M * A] M",
         "pnml",
         NULL,
         {"source=\"M\" target=\"r1\"", "target=\"M\"><inscription><text>2<"}},
        {"A ->{1} | init A 24.999999999999996", "pnml", NULL, {"<text>25<"}},
        {dimer,
         "prism",
         NULL,
         {"A_ : [0..5] init 5;", "A_A : [0..2] init 0;", "A_ >= 2 -> k * A_ * (A_ - 1.0) :"}},
        {concentration, "prism", NULL, {"S_ : [0..12] init 10;", "const double cell = 2.0;"}},
        {boundary, "prism", "max-copies=9", {"P_ <= 8", " : (P_' = P_ + 1);"}},
        /* A formula over a species that never changes is still no constant to PRISM. */
        {assigned, "prism", "max-copies=9", {"formula k = S_;"}},
        /* Nothing is conserved, but N + M never rises. */
        {"N ->{1} M | M ->{1} | init N 4", "prism", NULL, {"M : [0..4]"}},
        {"N ->{0} | init N 4", "prism", NULL, {"N >= 1 & 0.0 != 0 ->"}},
        {nested,
         "dot",
         NULL,
         {"    subgraph cluster_2 {\n      label=\"core\";", "[style=dashed", "[style=dotted"}},
        {sites, "dot", "by-rule", {"(2 reactions)"}},
        {reversible, "dot", NULL, {"\"S\" -> \"r\" [dir=both"}},
        {rate_rule, "dot", NULL, {"\"k\" -> \"r\" [style=dotted", "\"r\" -> \"k\" [style=dotted"}},
        {event, "dot", NULL, {"shape=diamond"}},
    };
    for (size_t i = 0; i < RC_COUNT_OF(cases); i++) {
        rc_test_model model = read_text(cases[i].model);
        char *text = rc_test_write(&model, cases[i].format, cases[i].options);
        for (size_t j = 0; j < RC_COUNT_OF(cases[i].parts) && cases[i].parts[j] != NULL; j++) {
            assert_contains(text, cases[i].parts[j]);
        }
        free(text);
        rc_test_model_free(&model);
    }
}

static rc_status try_write(rc_test_model *model, const char *format, const char *words)
{
    char *text = NULL;
    size_t length = 0;
    FILE *stream = open_memstream(&text, &length);
    rc_options *options = rc_test_options(words);
    rc_diags_clear(model->diags);
    const rc_status status = rc_model_write(model->model, format, options, stream, model->diags);
    rc_options_destroy(options);
    fclose(stream);
    assert_int_equal(length > 0, status == RC_OK);
    free(text);
    return status;
}

static void losses_are_refused_or_listed(void **state)
{
    (void)state;
    static const struct {
        const char *model, *formats, *message;
    } cases[] = {
        {event, "pnml prism", "cannot hold the event"},
        {rate_rule, "pnml prism", "the rate rule of 'k'"},
        {fractional, "pnml prism", "coefficients of the reaction 'r'"},
        {"X ->{1} | init X 0.3", "pnml prism", "initial amount of 'X'"},
        {"X ->[if X > 2 then 1 else 0] | init X 3", "pnml", "the condition in the rate of"},
        {"X ->[time] | init X 3", "prism", "cannot hold time"},
        {"X ->[2 + sin(X)] | init X 3", "prism", "cannot hold sin"},
    };
    static const char *const formats[] = {"pnml", "prism"};
    for (size_t i = 0; i < RC_COUNT_OF(cases) * 2; i++) {
        const char *format = formats[i % 2];
        rc_test_model model = read_text(cases[i / 2].model);
        const bool refused = rc_is_word_of(format, cases[i / 2].formats);
        assert_int_equal(try_write(&model, format, NULL), refused ? RC_ERR_UNSUPPORTED : RC_OK);
        if (refused) assert_contains(rc_test_messages(&model), cases[i / 2].message);
        assert_int_equal(try_write(&model, format, "lossy"), RC_OK);
        if (refused) assert_contains(rc_test_messages(&model), cases[i / 2].message);
        rc_test_model_free(&model);
    }
}

static void a_chain_needs_bounds(void **state)
{
    (void)state;
    rc_test_model model = read_text("->{1} X | init X 7");
    assert_int_equal(try_write(&model, "prism", NULL), RC_ERR_UNSUPPORTED);
    assert_contains(rc_test_messages(&model), "bounds 'X'; give a bound with --max-copies");

    assert_int_equal(try_write(&model, "prism", "max-copies=3000000000"), RC_ERR_UNSUPPORTED);
    assert_int_equal(try_write(&model, "prism", "max-copies=7"), RC_OK);
    rc_test_model_free(&model);
}

static void a_net_warns_of_a_rate_that_can_vanish(void **state)
{
    (void)state;
    rc_test_model model = read_text("X ->[M + N] | init X 1");
    assert_int_equal(try_write(&model, "pnml", NULL), RC_OK);
    assert_contains(rc_test_messages(&model), "the rate can be 0");
    rc_test_model_free(&model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_export_has_what_it_should),
        cmocka_unit_test(losses_are_refused_or_listed),
        cmocka_unit_test(a_chain_needs_bounds),
        cmocka_unit_test(a_net_warns_of_a_rate_that_can_vanish),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
