/* What the reader refuses, and the harmless faults that it does not. */
#include <stdlib.h>
#include <string.h>

#include "tests/sbml/documents.h"

// NOLINTBEGIN(bugprone-macro-parentheses): string literals are joined
#define WITH_A(content) MODEL(L3, CELL("1") LIST("Species", AMOUNT("A", "1")) content)
#define WITH_X(content) MODEL(L3, LIST("Parameters", VARIABLE("x", "1")) content)
// NOLINTEND(bugprone-macro-parentheses)
#define RULE_OF_MATH(math) WITH_X(LIST("Rules", "<rateRule variable='x'>" MATH(math) "</rateRule>"))

static const struct {
    const char *document;
    rc_status status;
    const char *message;
} cases[] = {
    {"", RC_ERR_READ, "empty"},
    {L3 "\n<model>\n</sbml>", RC_ERR_READ, "model.xml:3:"},
    {L3 "<model>", RC_ERR_READ, "not well-formed XML"},
    {"\n<!doctype html><html>", RC_ERR_READ, "a web page"},
    {"<cellml/>", RC_ERR_READ, "the outermost element is <cellml>"},
    {"<!DOCTYPE sbml [<!ENTITY a 'aa'><!ENTITY b '&a;&a;'>]>" MODEL(L3, "&b;"), RC_ERR_READ,
     "entity 'a'"},
    {"<!DOCTYPE sbml [<!ENTITY other SYSTEM 'other.txt'>]>" MODEL(L3, "&other;"), RC_ERR_READ,
     "entity 'other'"},
    {"<!DOCTYPE sbml [<!ENTITY % other SYSTEM 'other.dtd'> %other;]>" MODEL(L3, ""), RC_ERR_READ,
     "entity 'other'"},
    {"<!DOCTYPE sbml SYSTEM 'other.dtd'>" MODEL(L3, "<notes>&other;</notes>"), RC_ERR_READ,
     "'other' not defined"},
    {"<sbml level='4' version='1'/>", RC_ERR_UNSUPPORTED, "Level 4"},
    {"<sbml/>", RC_ERR_MODEL, "needs a level"},
    {L3 "</sbml>", RC_ERR_MODEL, "no <model>"},
    {L3 "<model/><model/></sbml>", RC_ERR_MODEL, "one <model>"},

    {WITH_X(LIST("Rules", RATE("x", "1") "\n<algebraicRule>{x - 1}</algebraicRule>")), RC_ERR_MODEL,
     "2:1: error: the model is overdetermined"},
    {WITH_X(LIST("Rules",
                 "<algebraicRule>{x - 1}</algebraicRule><algebraicRule>{x - 2}</algebraicRule>")),
     RC_ERR_MODEL, "overdetermined"},
    {MODEL(
         L3_WITH(
             "xmlns:q='http://www.sbml.org/sbml/level3/version1/qual/version1' q:required='true'"),
         ""),
     RC_ERR_UNSUPPORTED, "package 'qual'"},
    {MODEL(L3,
           LIST("FunctionDefinitions", "<functionDefinition id='draw'><annotation><distribution "
                                       "xmlns='http://sbml.org/annotations/distribution'/></"
                                       "annotation>{lambda(m, m)}</functionDefinition>")
               LIST("Parameters", VARIABLE("x", "1")) LIST("Rules", RATE("x", "draw(1)"))),
     RC_ERR_UNSUPPORTED, "'draw' draws from a random"},

    {WITH_X(LIST("Rules", "<rateRule variable='x'>2 * x</rateRule>")), RC_OK,
     "text in this <rateRule> is passed over"},
    {RULE_OF_MATH("<apply><log/><logbase><cn>2</cn></logbase></apply>"), RC_ERR_MODEL,
     "<logbase> belongs"},
    {RULE_OF_MATH("<apply><root/><logbase><cn>3</cn></logbase><cn>8</cn></apply>"), RC_ERR_MODEL,
     "<logbase> belongs"},
    {RULE_OF_MATH("<apply><plus><cn>5</cn></plus><cn>1</cn></apply>"), RC_ERR_MODEL, "cannot hold"},
    {RULE_OF_MATH("<apply><apply><plus/><cn>5</cn></apply><cn>1</cn></apply>"), RC_ERR_MODEL,
     "must start with an operator"},
    {RULE_OF_MATH("<semantics/>"), RC_ERR_MODEL, "holds no formula"},
    {RULE_OF_MATH("<apply><sep/></apply>"), RC_ERR_MODEL, "has no place"},
    {RULE_OF_MATH("<apply><semantics/></apply>"), RC_ERR_MODEL, "must start with an operator"},
    {RULE_OF_MATH(
         "<piecewise><otherwise><pi/></otherwise><otherwise><pi/></otherwise></piecewise>"),
     RC_ERR_MODEL, "must be the last"},
    {RULE_OF_MATH("<cn type='rational'>1<sep/>3<sep/>4</cn>"), RC_ERR_MODEL, "not a decimal"},
    {WITH_A(LIST("Reactions", REACTION("R", TERM("A", "1"), "", "f(A)"))), RC_ERR_MODEL,
     "unknown function 'f'"},

    {WITH_A(LIST("Parameters", CONSTANT("decay", "1"))
                LIST("Reactions", REACTION("R", TERM("A", "1"), "", "decy*A"))),
     RC_ERR_MODEL, "unknown id 'decy'; did you mean 'decay'?"},
    {WITH_A(LIST("Reactions", REACTION("R", "\n\n" TERM("B", "1"), "", "1"))), RC_ERR_MODEL,
     "3:1: error: unknown species 'B'"},
    {WITH_A(LIST("Reactions", REACTION("R", TERM("V", "1"), "", "1"))), RC_ERR_MODEL,
     "'V' is not a species"},
    {WITH_A(LIST("Reactions", REACTION("R", "\n" TERM("A", "two"), "", "1"))), RC_ERR_MODEL,
     "model.xml:2:1:"},
    {WITH_A(LIST("Reactions",
                 REACTION("R", "<speciesReference species='A' stoichiometri='2'/>", "", "1"))),
     RC_ERR_MODEL, "stoichiometri"},
    {WITH_A("<listOfReaction>" REACTION("R", TERM("A", "1"), "", "1") "</listOfReaction>"),
     RC_ERR_MODEL, "listOfReaction"},
    {WITH_A(LIST("Parameters", CONSTANT("A", "1"))), RC_ERR_MODEL, "'A' is defined twice"},
    {WITH_A(LIST("Rules", RATE("A", "1"))
                LIST("Reactions", REACTION("R", TERM("A", "1"), "", "1"))),
     RC_ERR_MODEL, "a rate rule change 'A'"},
    {MODEL(L3, LIST("Species", AMOUNT("A", "1"))), RC_ERR_MODEL, "unknown compartment 'V'"},
    {MODEL(L2, LIST("Parameters", CONSTANT("x", "1,5"))), RC_ERR_MODEL, "value"},
    {MODEL(L2, LIST("Parameters", CONSTANT("x", "1")) "\n" LIST("Parameters", CONSTANT("y", "1"))),
     RC_ERR_MODEL, "2:1: error: <model> holds only one <listOfParameters>"},
    {MODEL(L2, LIST("Parameters", VARIABLE("x", "1")) LIST("Rules", "<rateRule variable='x'/>")),
     RC_ERR_MODEL, "formula"},
    {WITH_X(LIST("Rules", RATE("x", "1") ALWAYS("x", "2"))), RC_ERR_MODEL, "'x' has two rules"},
    {WITH_X(LIST("InitialAssignments", INITIALLY("x", "1") INITIALLY("x", "2"))), RC_ERR_MODEL,
     "two initial assignments"},
    {WITH_X(LIST("Rules", RATE("x", "f(1)"))), RC_ERR_MODEL, "unknown function 'f'"},
    {WITH_X(LIST("FunctionDefinitions", FUNCTION("f", "lambda(a, f(a))"))
                LIST("Rules", RATE("x", "f(1)"))),
     RC_ERR_MODEL, "calls itself"},
    {WITH_X(LIST("FunctionDefinitions", FUNCTION("f", "lambda(a, a)"))
                LIST("Rules", RATE("x", "f(1, 2)"))),
     RC_ERR_MODEL, "not 2"},
    {RULE_OF_MATH("<cn>1,5</cn>"), RC_ERR_MODEL, "'1,5' is not a decimal number"},
    {RULE_OF_MATH("<apply><divide/><cn>1</cn></apply>"), RC_ERR_MODEL,
     "'divide' cannot take 1 operand"},
    {RULE_OF_MATH("<apply><gcd/><cn>1</cn><cn>1</cn></apply>"), RC_ERR_MODEL, "gcd"},
    {RULE_OF_MATH("<apply><csymbol definitionURL='urn:other'>f</csymbol><cn>1</cn></apply>"),
     RC_ERR_MODEL, "model.xml:1:"},
    {RULE_OF_MATH("<apply><plus/><cn>1</cn> + 2</apply>"), RC_ERR_MODEL, "text"},
    {RULE_OF_MATH("<apply><cn>1</cn><cn>2</cn></apply>"), RC_ERR_MODEL, "model.xml:1:"},
    {RULE_OF_MATH("<apply/>"), RC_ERR_MODEL, "model.xml:1:"},
    {RULE_OF_MATH("<plus/>"), RC_ERR_MODEL, "model.xml:1:"},
    {RULE_OF_MATH("<piecewise><piece><cn>1</cn></piece></piecewise>"), RC_ERR_MODEL,
     "model.xml:1:"},

    {"\n<?xml version='1.0'?><!DOCTYPE sbml>" MODEL(L2,
                                                    LIST("Species", "") "<notes>bare text</notes>"),
     RC_OK, ""},
    {MODEL(L2, LIST("Parameters",
                    "<parameter id='x' metaid='1 2' sboTerm='9' value='1' units='unknown'/>")
                   CELL("1")),
     RC_OK, ""},
    {MODEL(L3, CELL("1") LIST("Species", "<species id='A' compartment='V' initialAmount='1'/>")),
     RC_OK, "lacks the attribute 'hasOnlySubstanceUnits'"},
    {MODEL(L3, LIST("Parameters", CONSTANT("x", "1")) LIST("Rules", RATE("x", "1"))), RC_OK,
     "'x' is declared constant"},
    {WITH_A(LIST("Reactions",
                 REACTION("R", TERM("A", "1"), "", "1") "<reaction id='S' reversible='false'/>")),
     RC_OK, "'S' has no kinetic law"},
    {MODEL(L2,
           LIST("Compartments", "<compartment id='V'/>") LIST("Species", CONCENTRATION("A", "1"))),
     RC_OK, "'V' has no size; taking it as 1"},
    {WITH_X(LIST("Constraints", "<constraint>{nowhere > 0}</constraint>")), RC_OK,
     "neither checked nor kept"},
    {MODEL(L3_WITH("xmlns:p='urn:other' p:required='false'"), "<p:listOfThings/>"), RC_OK, ""},
};

static void expect(rc_test_model model, rc_status status, const char *message)
{
    if (model.status != status || strstr(rc_test_messages(&model), message) == NULL) {
        fail_msg("wanted '%s', but got status %d and:\n%s", message, model.status,
                 rc_test_messages(&model));
    }
    rc_test_model_free(&model);
}

static void test_cases(void **state)
{
    (void)state;
    rc_test_save("other.dtd", "<!ENTITY other 'text'>");
    rc_test_save("other.txt", "text");
    for (size_t i = 0; i < RC_COUNT_OF(cases); i++) {
        expect(try_read_sbml(cases[i].document, NULL), cases[i].status, cases[i].message);
    }
}

static void test_one_run_reports_several_errors(void **state)
{
    (void)state;
    rc_test_model model =
        try_read_sbml(WITH_A(LIST("Rules", RATE("first", "1")) LIST(
                          "Reactions", REACTION("R", TERM("second", "1"), "", "third"))),
                      NULL);
    assert_int_equal(rc_diags_count_of(model.diags, RC_ERROR), 3);
    rc_test_model_free(&model);
}

static void expect_of_nesting(const char *open, const char *close, int depth, const char *options,
                              rc_status status, const char *message)
{
    rc_text text = {0};
    rc_text_append(&text, L3
                   "<model>" LIST("Parameters",
                                  VARIABLE("x", "1")) "<listOfRules><rateRule variable='x'><math>");
    for (int i = 0; i < depth; i++) rc_text_append(&text, open);
    rc_text_append(&text, "<cn>1</cn>");
    for (int i = 0; i < depth; i++) rc_text_append(&text, close);
    rc_text_append(&text, "</math></rateRule></listOfRules></model></sbml>");
    expect(try_read_sbml(rc_text_string(&text), options), status, message);
    rc_text_free(&text);
}

static void test_deep_nesting(void **state)
{
    (void)state;
    expect_of_nesting("<apply><abs/>", "</apply>", 100000, NULL, RC_ERR_LIMIT, "--max-depth");
    expect_of_nesting("<apply><abs/>", "</apply>", 400, NULL, RC_OK, "");
    expect_of_nesting("<apply><plus/>", "<pi/><pi/><pi/><pi/><pi/><pi/></apply>", 1900,
                      "max-depth=2000", RC_ERR_LIMIT, "nests too deeply");
}

/* Each function calls the one before twice, so the last is 2^60 calls. */
static void test_functions_that_explode(void **state)
{
    (void)state;
    static const char *const bodies[] = {"f%d(a) + f%d(a)", "f%d(f%d(a))"};
    for (size_t body = 0; body < RC_COUNT_OF(bodies); body++) {
        rc_text text = {0};
        rc_text_append(&text,
                       L3 "<model><listOfFunctionDefinitions>" FUNCTION("f0", "lambda(a, a)"));
        for (int i = 1; i <= 60; i++) {
            rc_text_printf(&text, "<functionDefinition id='f%d'>{lambda(a, ", i);
            rc_text_printf(&text, bodies[body], i - 1, i - 1);
            rc_text_append(&text, ")}</functionDefinition>");
        }
        rc_text_append(&text, "</listOfFunctionDefinitions>" LIST("Parameters", VARIABLE("x", "1"))
                                  LIST("Rules", RATE("x", "f60(x)")) "</model></sbml>");
        expect(try_read_sbml(rc_text_string(&text), "max-evaluation=50000"), RC_ERR_LIMIT,
               "--max-evaluation");
        rc_text_free(&text);
    }
}

static void test_limits_on_size(void **state)
{
    (void)state;
    static const char document[] =
        MODEL(L3, CELL("1") LIST("Species", AMOUNT("A", "1") AMOUNT("B", "1"))
                      LIST("Reactions", REACTION("R", TERM("A", "1"), "", "1")
                                            REACTION("S", TERM("B", "1"), "", "1")));
    expect(try_read_sbml(document, "max-species=1"), RC_ERR_LIMIT, "--max-species");
    expect(try_read_sbml(document, "max-reactions=1"), RC_ERR_LIMIT, "--max-reactions");
}

/* The input is the head, copies of the piece with "#" as their number, and the tail. */
static void expect_of_flood(const char *head, const char *piece, int count, const char *tail,
                            const char *options, rc_status status, const char *message)
{
    rc_text text = {0};
    rc_text_append(&text, head);
    const int before = (int)strcspn(piece, "#");
    for (int i = 0; i < count; i++) {
        rc_text_append_bytes(&text, piece, (size_t)before);
        if (piece[before] == '#') rc_text_printf(&text, "%d%s", i, piece + before + 1);
    }
    rc_text_append(&text, tail);
    expect(rc_test_try_read("repeats.xml", rc_text_string(&text), options), status, message);
    rc_text_free(&text);
}

static void test_repeated_elements(void **state)
{
    (void)state;
    static const char small[] = "max-file-size=1000000";
    expect_of_flood(L3 "<model><listOfSpecies>", "<species/><a/>", 20000, "", small, RC_ERR_LIMIT,
                    "<listOfSpecies> holds a great many copies");
    expect_of_flood(L3 "<model><listOfRules><rateRule><math><apply><plus/>", "<pi/>", 30000, "",
                    small, RC_ERR_LIMIT, "raise --max-file-size");
    expect_of_flood(L3 "<model><notes>", "<br/>", 20000, "</notes></model></sbml>", small, RC_OK,
                    "");
    expect_of_flood(L3 "<model><listOfParameters>",
                    "<parameter id='a_parameter_with_a_long_id_#'/>", 2000,
                    "</listOfParameters></model></sbml>", small, RC_OK, "");
    expect_of_flood(L3 "<model><notes>", "<br/>", 40000, "", small, RC_ERR_LIMIT, "copies");
    expect_of_flood(L3 "<model><notes>", "words", 60000, "", small, RC_ERR_LIMIT, "no element");
    expect_of_flood(L3 "<model>", "     ", 60000, "</model></sbml>", small, RC_OK, "");
    expect_of_flood(L3 "<model", " a#='1'", 100000, "/></sbml>", NULL, RC_ERR_LIMIT, "attributes");
    expect_of_flood(L3 "<model", " a#='1'", 501, "/></sbml>", NULL, RC_ERR_LIMIT, "attributes");
    expect_of_flood(L3 "<model", " xmlns:a#='u'", 100000, "/></sbml>", NULL, RC_ERR_LIMIT,
                    "attributes");
    expect_of_flood(COMP "<model><comp:listOfSubmodels>", SUBMODEL("s#", "d"), 1000,
                    "</comp:listOfSubmodels></model>" DEFINITIONS(DEFINITION(
                        "d", LIST("Parameters", CONSTANT("a", "1") CONSTANT("b", "1")))) "</sbml>",
                    "max-file-size=100000", RC_ERR_LIMIT, "unfold into");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_cases),
        cmocka_unit_test(test_one_run_reports_several_errors),
        cmocka_unit_test(test_deep_nesting),
        cmocka_unit_test(test_functions_that_explode),
        cmocka_unit_test(test_limits_on_size),
        cmocka_unit_test(test_repeated_elements),
    };
    return cmocka_run_group_tests(tests, rc_test_enter_scratch, rc_test_leave_scratch);
}
