/* The documents that we write: their form, what each level refuses, and what they carry over. */
#include <stdlib.h>
#include <string.h>

#include "tests/sbml/documents.h"

#define WITH_EVENTS(events) MODEL(L3, LIST("Parameters", VARIABLE("x", "0")) LIST("Events", events))
#define XHTML(text) "<notes><p xmlns='http://www.w3.org/1999/xhtml'>" text "</p></notes>"

static char *lbs_as_sbml(const char *lbs, const char *options)
{
    rc_test_model model = rc_test_read("model.lbs", lbs, NULL);
    char *text = rc_test_write(&model, "sbml", options);
    rc_test_model_free(&model);
    return text;
}

static void test_modifiers_are_listed_once(void **state)
{
    (void)state;
    char *text =
        lbs_as_sbml("spec P = new{}, R = new{}; init R = 1 | ->[1/(1 + R*R)] P", "validate");
    assert_int_equal(occurrences(text, "<modifierSpeciesReference species=\"R\""), 1);
    free(text);
}

static void test_an_enzyme_does_not_multiply_a_whole_rate(void **state)
{
    (void)state;
    rc_test_model model = rc_test_read(
        "model.lbs",
        "spec E = new{}, S = new{}, P = new{}; init E = 5 | init S = 1 | E ~ S ->[S/(1 + S)] P",
        NULL);
    rc_test_model copy = through_sbml(&model, NULL);
    assert_near(rc_test_slope(copy.net, "P"), 0.5, 1e-15);
    rc_test_model_free(&copy);
    rc_test_model_free(&model);
}

static void test_places_and_ids_stay_apart(void **state)
{
    (void)state;
    char *text =
        lbs_as_sbml("spec a = new{}, b = new{}, a_b = new{}; rate k = 1, k_scaled = 7;"
                    "comp c = new comp vol 2.0; comp d = new comp vol 3.0;"
                    "c[init a = 1 | init b = 1 | init a_b = 5 | a + b ->{k} a-b] | d[init a = 4]",
                    "validate");
    rc_test_model copy = rc_test_read("copy.xml", text, NULL);
    assert_int_equal(copy.net->species.count, 5);
    assert_near(rc_test_initial(copy.net, "c") * rc_test_initial(copy.net, "d"), 6, 0);
    assert_near(rc_test_initial(copy.net, "k_scaled"), 7, 0);
    assert_near(rc_test_slope(copy.net, "a-b"), 1, 1e-15);
    rc_test_model_free(&copy);
    free(text);
}

static void test_formulas_follow_an_edit(void **state)
{
    (void)state;
    char *text = lbs_as_sbml("rate k = 2, v = 3; spec A = new{}; comp c = new comp vol 2*v;"
                             "c[init A = 15*k | 2 A ->{k/c} ]",
                             "validate");
    text = edited(edited(text, "value=\"2\"", "value=\"4\""), "value=\"3\"", "value=\"5\"");
    rc_test_model copy = rc_test_read("copy.xml", text, NULL);
    assert_near(rc_test_initial(copy.net, "c"), 10, 0);
    assert_near(rc_test_initial(copy.net, "A"), 60, 0);
    assert_near(rc_test_slope(copy.net, "A"), -2 * 4.0 / 10 * 60 * 60, 1e-10);
    rc_test_model_free(&copy);
    free(text);
}

static void test_only_the_stochastic_form_defines_substance(void **state)
{
    (void)state;
    static const char dimer[] = "spec A = new{}; init A = 10 | 2 A ->{1} A-A";
    static const char *const forms[] = {"sbml-level=3.1", "sbml-level=2.4", "kinetics=stochastic",
                                        "kinetics=stochastic sbml-level=2.4"};
    for (size_t i = 0; i < RC_COUNT_OF(forms); i++) {
        char *text = lbs_as_sbml(dimer, forms[i]);
        assert_int_equal(occurrences(text, "id=\"substance\""),
                         strstr(forms[i], "stochastic") != NULL);
        free(text);
    }
}

static void test_a_general_law_stays_general(void **state)
{
    (void)state;
    rc_test_model model =
        rc_test_read("model.lbs", "spec A = new{}; init A = 3 | 2 A ->[2*A*A] ", NULL);
    rc_test_model copy = through_sbml(&model, NULL);
    assert_contains(rc_test_messages(&model), "COPASI alters");
    assert_null(copy.net->reactions.items[0].constant);
    rc_test_model_free(&copy);
    rc_test_model_free(&model);
}

static void test_a_stochastic_law_is_zero_without_reactants(void **state)
{
    (void)state;
    rc_test_model model =
        rc_test_read("model.lbs", "spec X = new{}; init X = 3 | 2 X ->[X] ", NULL);
    char *text = rc_test_write(&model, "sbml", "kinetics=stochastic");
    rc_test_model enough = rc_test_read("copy.xml", text, NULL);
    rc_test_model short_of = rc_test_read("copy.xml", text, "set=X=1");
    assert_near(rc_test_slope(enough.net, "X"), -6, 0);
    assert_near(rc_test_slope(short_of.net, "X"), 0, 0);
    char *again = rc_test_write(&enough, "sbml", "kinetics=stochastic");
    assert_string_equal(again, text);
    free(again);
    free(text);
    rc_test_model_free(&short_of);
    rc_test_model_free(&enough);
    rc_test_model_free(&model);
}

static void test_the_stochastic_form_splits_reversible_reactions(void **state)
{
    (void)state;
    rc_test_model model = read_sbml(
        MODEL(L2, CELL("1") LIST("Species", AMOUNT("A", "100") AMOUNT("B", "10"))
                      LIST("Reactions",
                           "<reaction id='R' metaid='about_R'>" LIST("Reactants", TERM("A", "1"))
                               LIST("Products", TERM("B", "1")) "<kineticLaw>{k*(A - B)}" LIST(
                                   "Parameters", CONSTANT("k", "2")) "</kineticLaw></reaction>")));
    rc_test_model copy = through_sbml(&model, "kinetics=stochastic validate");
    assert_int_equal(copy.net->reactions.count, 2);
    assert_true(copy.net->laws_are_propensities);
    assert_near(rc_test_slope(copy.net, "A"), -180, 0);
    assert_contains(rc_test_messages(&model), "declares amounts as items");
    rc_test_model_free(&copy);
    rc_test_model_free(&model);
}

static void test_level_2_refuses_by_name(void **state)
{
    (void)state;
    static const struct {
        const char *document, *message;
    } cases[] = {
        {WITH_EVENTS(EVENT("E", USUAL_TRIGGER, "time > 1", "<priority>{1}</priority>", "x", "1")),
         "the event 'E', which has a priority"},
        {WITH_EVENTS(EVENT("E", "initialValue='true' persistent='false'", "time > 1",
                           "<delay>{1}</delay>", "x", "1")),
         "'E', which is not persistent"},
        {WITH_EVENTS(
             EVENT("E", "initialValue='false' persistent='true'", "time >= 0", "", "x", "1")),
         "'E', which fires at time 0"},
        {MODEL(L3, LIST("Compartments",
                        "<compartment id='C' spatialDimensions='2.5' size='1' constant='true'/>")),
         "2.5 dimensions of the compartment 'C'"},
        {L3 "<model timeUnits='metre'/></sbml>", "units, because of 'metre'"},
    };
    for (size_t i = 0; i < RC_COUNT_OF(cases); i++) {
        rc_test_model model = read_sbml(cases[i].document);
        assert_int_equal(try_write(&model, "sbml", "sbml-level=3.1"), RC_OK);
        assert_int_equal(try_write(&model, "sbml", "sbml-level=2.4"), RC_ERR_UNSUPPORTED);
        assert_contains(rc_test_messages(&model), cases[i].message);
        char *lossy = rc_test_write(&model, "sbml", "sbml-level=2.4 lossy validate");
        assert_contains(lossy, cases[i].message);
        free(lossy);
        rc_test_model_free(&model);
    }
}

static void test_metadata_survives(void **state)
{
    (void)state;
    rc_test_model model = read_sbml(
        "<sbml xmlns='http://www.sbml.org/sbml/level2/version4' xmlns:o='urn:other' "
        "level='2' version='4'>"
        "<model id='m' name='M &amp; \"\u03bc\"'>" XHTML("of the model") LIST(
            "UnitDefinitions", "<unitDefinition id='per_minute' name='1/min'>" LIST(
                                   "Units", "<unit kind='second' exponent='-1' "
                                            "multiplier='60'/>") "</unitDefinition>") CELL("1")
            LIST("Species", "<species id='A' name='ATP' metaid='a' sboTerm='SBO:0000247' "
                            "compartment='V' initialConcentration='1'>"
                            "<annotation><o:is "
                            "o:resource='chebi:15422'/></annotation></species>") LIST("Para"
                                                                                      "mete"
                                                                                      "rs",
                                                                                      "<par"
                                                                                      "amet"
                                                                                      "er "
                                                                                      "id='"
                                                                                      "x' "
                                                                                      "unit"
                                                                                      "s='"
                                                                                      "volu"
                                                                                      "me' "
                                                                                      "cons"
                                                                                      "tant"
                                                                                      "='"
                                                                                      "fals"
                                                                                      "e'/"
                                                                                      ">")
                LIST("Rules", "<assignmentRule variable='x'>" XHTML("of the rule") "{V}</"
                                                                                   "assignmentRule"
                                                                                   ">")
                    LIST("Reactions",
                         "<reaction id='R' reversible='false'>" LIST(
                             "Reactants",
                             "<specie"
                             "sRefere"
                             "nce "
                             "id='"
                             "uses_A'"
                             " specie"
                             "s='A' "
                             "sboTerm"
                             "='SBO:"
                             "0000015"
                             "'/>") "<kineticLaw>" XHTML("of the law") "{k*A}" LIST("Parameters",
                                                                                    "<parameter "
                                                                                    "id='k' "
                                                                                    "name='"
                                                                                    "turnover' "
                                                                                    "value='1' "
                                                                                    "units='per_"
                                                                                    "minute'/"
                                                                                    ">") "</"
                                                                                         "kineticLa"
                                                                                         "w></"
                                                                                         "reaction"
                                                                                         ">") "</"
                                                                                              "mode"
                                                                                              "l></"
                                                                                              "sbml"
                                                                                              ">");
    static const char *const expected[] = {
        "name=\"M &amp; &quot;\u03bc&quot;\"",
        "of the model",
        "name=\"1/min\"",
        "multiplier=\"60\"",
        "name=\"ATP\"",
        "metaid=\"a\"",
        "SBO:0000247",
        "<o:is xmlns:o=\"urn:other\" o:resource='chebi:15422'/>",
        "units=\"litre\"",
        "of the rule",
        "id=\"uses_A\"",
        "SBO:0000015",
        "of the law",
        "id=\"k\" name=\"turnover\" value=\"1\" units=\"per_minute\""};
    rc_test_model copy = through_sbml(&model, "validate");
    char *text = rc_test_write(&copy, "sbml", "sbml-level=2.4 validate");
    for (size_t i = 0; i < RC_COUNT_OF(expected); i++) assert_contains(text, expected[i]);
    free(text);
    rc_test_model_free(&copy);
    rc_test_model_free(&model);
}

static void test_what_early_levels_allow_becomes_valid(void **state)
{
    (void)state;
    rc_test_model model = read_sbml(MODEL(
        L2,
        "<notes><html "
        "xmlns='http://www.w3.org/1999/xhtml'><head/><body><p>untitled</p></body></html></notes>"
        "<annotation xmlns:o='urn:other'><o:first/><o:second/><bare/></annotation>" CELL("1")
            LIST("Species", AMOUNT("A", "1"))
                LIST("Reactions", REACTION_WITH("R", "false", TERM("A", "1"), "",
                                                "{A}" LIST("Parameters", CONSTANT("A", "7"))))));
    static const char *const levels[] = {"sbml-level=3.2 validate", "sbml-level=2.4 validate"};
    for (size_t i = 0; i < RC_COUNT_OF(levels); i++) {
        rc_test_model copy = through_sbml(&model, levels[i]);
        assert_contains(copy.net->entity.metadata->notes, "untitled");
        assert_contains(copy.net->entity.metadata->annotation, "<o:second");
        assert_near(rc_test_slope(copy.net, "A"), -7, 0);
        rc_test_model_free(&copy);
    }
    rc_test_model_free(&model);
}

static void test_what_is_left_out_is_said(void **state)
{
    (void)state;
    rc_test_model model =
        read_sbml(MODEL(L3_WITH("xmlns:p='urn:drawing' p:required='false'"), "<p:listOfShapes/>"));
    assert_int_equal(try_write(&model, "sbml", NULL), RC_OK);
    assert_contains(rc_test_messages(&model), "the content in urn:drawing");
    rc_test_model_free(&model);
}

static void test_validation_fails_an_invalid_document(void **state)
{
    (void)state;
    rc_test_model model = read_sbml(L2 "<model metaid='1 2'/></sbml>");
    assert_int_equal(try_write(&model, "sbml", "sbml-level=2.4"), RC_OK);
    assert_int_equal(try_write(&model, "sbml", "sbml-level=2.4 validate"), RC_ERR_MODEL);
    assert_contains(rc_test_messages(&model), "libSBML's rule 10309");
    rc_test_model_free(&model);
}

static void test_validation_gives_one_warning_of_a_kind(void **state)
{
    (void)state;
    rc_test_model model = rc_test_read("m.lbs",
                                       "//@ model imported substance=mole time=second\n"
                                       "rate k = 2;\n"
                                       "rate one_k = 3;  //@ parameter one_k local=one.k\n"
                                       "rate two_k = 5;  //@ parameter two_k local=two.k\n"
                                       "rate own_k = 7;  //@ parameter own_k local=own.k\n"
                                       "init A = 1 |\n"
                                       "A ->[one_k * A] |  //@ reaction one\n"
                                       "A ->[two_k * A] |  //@ reaction two\n"
                                       "A ->[own_k * k * A]  //@ reaction own\n",
                                       NULL);
    char *text = rc_test_write(&model, "sbml", "validate");
    const char *messages = rc_test_messages(&model);
    assert_contains(messages, "warning: libSBML cannot check the units of 'default', 'k', ");
    assert_contains(messages, "m.lbs:7:1: warning: libSBML's rule 81121, for 'one': ");
    assert_contains(messages, "note: that rule also warns of 'two'\n");
    assert_int_equal(rc_diags_count_of(model.diags, RC_WARNING), 2);
    /* The law that uses both a local and a global k keeps them apart. */
    rc_test_model copy = read_sbml(text);
    assert_near(rc_test_slope(copy.net, "A"), -(3 + 5 + 7 * 2), 1e-12);
    rc_test_model_free(&copy);
    free(text);
    rc_test_model_free(&model);
}

static void test_a_full_disk_is_reported(void **state)
{
    (void)state;
    rc_test_model model = rc_test_read_file(RC_SOURCE_DIR "/examples/lbs/pheromone.lbs", NULL);
    char room[100];
    FILE *stream = fmemopen(room, sizeof room, "w");
    assert_int_equal(rc_model_write(model.model, "sbml", NULL, stream, model.diags), RC_ERR_WRITE);
    fclose(stream);
    rc_test_model_free(&model);
}

static void test_attributes_are_escaped(void **state)
{
    (void)state;
    rc_test_model model = read_sbml(MODEL(L3, LIST("Parameters", CONSTANT("k", "1"))));
    model.model->net->entity.name = "<a\t\n\r'\x01\xEF\xBF\xBF\uFFFC>";
    char *text = rc_test_write(&model, "sbml", "validate");
    assert_contains(text, "name=\"&lt;a&#9;&#10;&#13;'\uFFFD\uFFFD\uFFFC&gt;\"");
    free(text);
    rc_test_model_free(&model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_modifiers_are_listed_once),
        cmocka_unit_test(test_an_enzyme_does_not_multiply_a_whole_rate),
        cmocka_unit_test(test_places_and_ids_stay_apart),
        cmocka_unit_test(test_formulas_follow_an_edit),
        cmocka_unit_test(test_only_the_stochastic_form_defines_substance),
        cmocka_unit_test(test_a_general_law_stays_general),
        cmocka_unit_test(test_a_stochastic_law_is_zero_without_reactants),
        cmocka_unit_test(test_the_stochastic_form_splits_reversible_reactions),
        cmocka_unit_test(test_level_2_refuses_by_name),
        cmocka_unit_test(test_metadata_survives),
        cmocka_unit_test(test_what_early_levels_allow_becomes_valid),
        cmocka_unit_test(test_what_is_left_out_is_said),
        cmocka_unit_test(test_validation_fails_an_invalid_document),
        cmocka_unit_test(test_validation_gives_one_warning_of_a_kind),
        cmocka_unit_test(test_a_full_disk_is_reported),
        cmocka_unit_test(test_attributes_are_escaped),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
