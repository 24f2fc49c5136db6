/* What structured comments do after the text has been edited. */
#include <stdlib.h>
#include <string.h>

#include "tests/roundtrip/helpers.h"

static void a_renamed_species_keeps_its_description(void **state)
{
    (void)state;
    rc_test_model original = read_as("lbs", annotated);
    for (size_t i = 0; i < RC_COUNT_OF(languages); i++) {
        char *text = rc_test_write(&original, languages[i], NULL);
        rc_test_model renamed = edited(languages[i], text, "A", "Glc");
        assert_int_equal(rc_diags_count_of(renamed.diags, RC_WARNING), 0);
        assert_string_equal(entity_of(&renamed, "Glc")->id, "Glc");
        assert_string_equal(entity_of(&renamed, "Glc")->name, "Glucose");
        assert_contains(entity_of(&renamed, "Glc")->metadata->annotation, "CHEBI:17234");
        assert_near(rc_test_slope(renamed.net, "Glc"), -2 * 2 * 5 / 6.0, 1e-12);
        rc_test_model_free(&renamed);
        free(text);
    }
    rc_test_model_free(&original);
}

static void the_text_wins_and_what_no_longer_fits_is_reported(void **state)
{
    (void)state;
    static const struct {
        const char *from, *to, *message, *species;
        double slope;
    } cases[] = {
        {"= 2;", "= 4;", NULL, "A", -2 * 4 * 5 / 6.0},
        {"cell[", "cell[ A ->{3} B |", NULL, "B", 30},
        {"cell[", "cell[ S ->{3} |", "'boundary' is left out for 'S'", "S", -3},
        {"A ->[cell * J_k * hill([A], S)]", "0", "the comment on 'J' is left out", "A", 0},
        {"rate J_k = 2;", "rate J_k = 2; rate other = 3;", NULL, "A", -2 * 2 * 5 / 6.0},
    };
    for (size_t i = 0; i < RC_COUNT_OF(cases); i++) {
        rc_test_model model = edited("lbs", annotated, cases[i].from, cases[i].to);
        assert_near(rc_test_slope(model.net, cases[i].species), cases[i].slope, 1e-12);
        assert_string_equal(entity_of(&model, "A")->name, "Glucose");
        assert_int_equal(rc_diags_count_of(model.diags, RC_WARNING) > 0, cases[i].message != NULL);
        if (cases[i].message != NULL) assert_contains(rc_test_messages(&model), cases[i].message);
        rc_test_model back = convert(&model, "sbml", "validate");
        free(diff(&model, &back, true));
        rc_test_model_free(&back);
        rc_test_model_free(&model);
    }
}

/* Two compartments of sizes far from 1, and a reaction whose comment needs a line of its own. */
static const char transport[] =
    "//@ model id=m imported substance=mmol time=second volume=litre\n"
    "rate k = 3;\n"
    "comp cell = new comp vol 0.5;  //@ compartment cell\n"
    "comp nucleus = new comp vol 0.25;  //@ compartment nucleus\n"
    "cell[\n"
    "  init Ran = 4 * cell |  //@ species Ran \"Ran in the cytosol\" concentration\n"
    "  init Out = 0 |  //@ species Out concentration\n"
    "  init GTP = 8 * cell |  //@ species GTP concentration boundary\n"
    "  GTP ~ Ran ->[cell * k * [GTP] * [Ran] / (1 + [Ran])] Out\n"
    "  //@ reaction J1 \"A name that is too long to stand on the line of its statement\" "
    "takes=GTP\n"
    "] |\n"
    "nucleus[ init RCC1 = 2 * nucleus ]  //@ species RCC1 concentration\n";

/* Returns the model as the writer of a language gives it. The caller frees it. */
static char *transport_in(const char *language)
{
    rc_test_model source = read_as("lbs", transport), sbml = convert(&source, "sbml", NULL);
    char *text = rc_test_write(&sbml, language, NULL);
    rc_test_model_free(&sbml);
    rc_test_model_free(&source);
    return text;
}

static rc_test_model edited_transport(const char *language, const char *from, const char *to)
{
    char *text = transport_in(language);
    assert_contains(text, from);
    rc_test_model model = edited(language, text, from, to);
    free(text);
    return model;
}

static void an_edit_that_may_not_mean_what_it_seems_is_reported(void **state)
{
    (void)state;
    static const struct {
        const char *language, *from, *to, *message;
    } cases[] = {
        {"lbs", "\ncell[\n", "\nRan ->{1} | cell[\n",
         "warning: 'Ran' in 'default' is a new species, and not the 'Ran' in 'cell'"},
        {"lbs", "] Out", "] RCC1", "warning: 'RCC1' in 'cell' is a new species, and not the"},
        {"lbs", "(1 + [Ran])", "(1 + Ran)", "note: 'Ran' is an amount here"},
        {"lbs", "init Out", "event e when time > 1 do Ran = 5 | init Out", "'Ran' is an amount"},
        {"lbs", "RCC1 = 2 * nucleus", "RCC1 = 2", "note: 'RCC1' starts at an amount"},
        {"lbs", "GTP ~ ", "", "warning: 'GTP' is left out for 'J1', since the reaction no longer"},
        {"bcsl", "+ Out()::cell", "+ Out()::cel", "warning: 'Out' in 'cel' is a new species"},
        {"bcsl", "+ Out()::cell", "+ out()::cell", "in amounts; did you mean 'Out'?"},
        {"bcsl", "\nJ1 ~",
         "\nDrug()::cell => @ cell*Drug\n#! inits\n1 Drug()::cell\n#! rules\nJ1 ~",
         "warning: 'Drug' is a parameter with no value, and not the species"},
        {"chromar", "\nrule J1", "\nagent Drug()\ninit Drug()\nrule out: Drug() --> at 1\nrule J1",
         "warning: the new species 'Drug' is in none of the model's compartments"},
    };
    for (size_t i = 0; i < RC_COUNT_OF(cases); i++) {
        rc_test_model model = edited_transport(cases[i].language, cases[i].from, cases[i].to);
        assert_contains(rc_test_messages(&model), cases[i].message);
        assert_true(rc_starts_with(rc_test_messages(&model), "m."));
        assert_string_equal(entity_of(&model, "Ran")->name, "Ran in the cytosol");
        assert_near(rc_test_initial(model.net, "[Ran]"), 4, 0);
        rc_test_model_free(&model);
    }
    for (size_t i = 0; i < RC_COUNT_OF(languages); i++) {
        rc_test_model unedited = edited_transport(languages[i], "cell", "cell");
        assert_string_equal(rc_test_messages(&unedited), "");
        rc_test_model_free(&unedited);
    }
}

static void a_boundary_reactant_that_is_taken_out_stays_out(void **state)
{
    (void)state;
    static const struct {
        const char *to;
        size_t reactants;
    } cases[] = {{"GTP ~ ", 2}, {"", 1}};
    for (size_t i = 0; i < RC_COUNT_OF(cases); i++) {
        rc_test_model model = edited_transport("lbs", "GTP ~ ", cases[i].to);
        assert_int_equal(model.net->reactions.items[0].reactants.count, cases[i].reactants);
        assert_int_equal(model.net->reactions.items[0].products.count, 1);
        rc_test_model_free(&model);
    }
}

static void a_zero_that_is_changed_is_a_concentration(void **state)
{
    (void)state;
    static const char *const edits[][2] = {
        {"Out = 0 ", "Out = 2 "}, {"(0*", "(2*"}, {"init (0 ", "init (2 "}};
    for (size_t i = 0; i < RC_COUNT_OF(languages); i++) {
        rc_test_model model = edited_transport(languages[i], edits[i][0], edits[i][1]);
        assert_near(rc_test_initial(model.net, "[Out]"), 2, 0);
        rc_test_model_free(&model);
    }
}

/* The new statement goes on the line after J1's, which is above the rest of its comment. */
static void a_comment_stays_with_its_reaction_when_another_is_put_between(void **state)
{
    (void)state;
    static const char *const added[] = {"| cell[ Out ->{1} ]\n", "leak ~ Out()::cell => @ 1\n",
                                        "rule leak: Out() --> at 1\n"};
    for (size_t i = 0; i < RC_COUNT_OF(languages); i++) {
        char *text = transport_in(languages[i]);
        const char *line = strstr(text, "\"A name that");
        while (line[-1] != '\n') line--;
        assert_true(rc_starts_with(line + strspn(line, " "), "//@"));
        rc_text longer = {0};
        rc_text_printf(&longer, "%.*s%s%s", (int)(line - text), text, added[i], line);
        rc_test_model model = read_as(languages[i], longer.data);
        assert_string_equal(rc_test_messages(&model), "");
        assert_contains(entity_of(&model, "J1")->name, "A name that");
        assert_near(rc_test_initial(model.net, "J1"), 0.5 * 3 * 8 * 4 / 5, 1e-12);
        rc_test_model_free(&model);
        rc_text_free(&longer);
        free(text);
    }
}

static rc_test_model read_imported(const char *language, const char *text)
{
    rc_text whole = {0};
    rc_text_printf(&whole, "//@ model id=m imported\n%s", text);
    rc_test_model model = read_as(language, whole.data);
    rc_text_free(&whole);
    return model;
}

static void a_comment_that_is_left_behind_is_reported(void **state)
{
    (void)state;
    static const char *const cases[][3] = {
        {"lbs", "init A 1 |  //@ species A\nA ->{1}\n  //@ about J1 \"Uptake\"\n",
         "warning: the comment on 'J1' is left out"},
        {"chromar",
         "agent A()\ninit A()  //@ species A\nrule J0: A() --> at 1\n  //@ reaction J1\n",
         "warning: this comment on 'J1' is taken to describe 'J0'"}};
    for (size_t i = 0; i < RC_COUNT_OF(cases); i++) {
        rc_test_model model = read_imported(cases[i][0], cases[i][1]);
        assert_contains(rc_test_messages(&model), cases[i][2]);
        rc_test_model_free(&model);
    }
}

static void a_link_on_a_rule_reaches_each_of_its_reactions(void **state)
{
    (void)state;
    rc_test_model text = read_as("bcsl", "#! rules\n"
                                         "mark ~ P(s{u})::c => P(s{p})::c @ mass_action(1)\n"
                                         "//@ reaction mark sbo=216 bqbiol:isVersionOf=urn:go:1\n"
                                         "#! inits\n1 P(s{u},t{u})::c\n1 P(s{u},t{p})::c\n");
    rc_test_model sbml = convert(&text, "sbml", "validate");
    assert_int_equal(rc_diags_count_of(text.diags, RC_ERROR), 0);
    assert_int_equal(sbml.net->reactions.count, 2);
    for (size_t i = 0; i < 2; i++) {
        const rc_metadata *metadata = sbml.net->reactions.items[i].entity.metadata;
        assert_int_equal(metadata->sbo_term, 216);
        assert_contains(metadata->annotation, "urn:go:1");
        char about[64];
        snprintf(about, sizeof about, "about=\"#%s\"", metadata->metaid);
        assert_contains(metadata->annotation, about);
    }
    rc_test_model_free(&sbml);
    rc_test_model_free(&text);
}

static void descriptions_by_hand_become_valid_sbml(void **state)
{
    (void)state;
    static const struct {
        const char *comments, *part, *message;
    } cases[] = {
        {"//@ species A notes=\"<p>A <b>bold</b> claim</p>\"",
         "<p xmlns=\"http://www.w3.org/1999/xhtml\">A <b>bold</b> claim</p>", ""},
        {"//@ species A metaid=m\n//@ species B metaid=m", "metaid=\"m\"",
         "something else has that metaid"},
        {"//@ species A units=1e-3*mole\n//@ species B units=1e+3*mole", "multiplier=\"1000\"", ""},
        {"//@ species A\n//@ about A bqbiol:iss=urn:a", "urn:a",
         "3:1: note: other tools do not know the qualifier 'bqbiol:iss'; did you mean 'bqbiol:is'"},
        {"//@ species A bqbiol:is=P48436", "P48436", "a link is a whole address"},
    };
    for (size_t i = 0; i < RC_COUNT_OF(cases); i++) {
        rc_text text = {0};
        rc_text_printf(&text, "init A 1 | init B 1\n%s\n", cases[i].comments);
        rc_test_model model = read_as("lbs", text.data);
        assert_contains(rc_test_messages(&model), cases[i].message);
        char *sbml = rc_test_write(&model, "sbml", "validate");
        assert_contains(sbml, cases[i].part);
        free(sbml);
        rc_test_model_free(&model);
        rc_text_free(&text);
    }
}

static void a_reaction_that_lost_a_part_is_not_put_together(void **state)
{
    (void)state;
    rc_test_model one_way = read_imported("lbs", "init A 1 |  //@ species A\n"
                                                 "A ->{1}  //@ reaction J both-ways\n");
    assert_contains(rc_test_messages(&one_way), "the text no longer has its way back");
    assert_false(one_way.net->reactions.items[0].reversible);
    rc_test_model no_terms = read_imported("lbs", "rate v = 2 * A;  //@ flux v id=J\n"
                                                  "init A 1  //@ species A\n");
    assert_contains(rc_test_messages(&no_terms), "no longer has any of its terms");
    assert_int_equal(no_terms.net->reactions.count, 0);
    rc_test_model_free(&no_terms);
    rc_test_model_free(&one_way);
}

static void a_law_without_the_size_that_the_others_have_gets_a_note(void **state)
{
    (void)state;
    rc_test_model model = read_imported("lbs", "comp c = new comp vol 2;  //@ compartment c\n"
                                               "c[ init A 1 * c |  //@ species A concentration\n"
                                               "A ->{1} | A ->{2} | A ->{3} |\n"
                                               "A ->[[A] / (1 + [A])] ]\n");
    assert_contains(rc_test_messages(&model), "m.lbs:5:1: note: this law is an amount per time");
    assert_int_equal(rc_diags_count(model.diags), 1);
    rc_test_model_free(&model);
}

static void a_copy_leaves_the_original_its_description(void **state)
{
    (void)state;
    rc_test_model rule = read_imported("chromar", "agent A()\ninit A()  //@ species A\n"
                                                  "rule copy: A() --> at 2  //@ reaction J\n"
                                                  "rule J: A() --> at 1  //@ reaction J\n"
                                                  "//@ about J metaid=first\n");
    assert_string_equal(entity_of(&rule, "J")->metadata->metaid, "first");
    assert_near(rc_test_initial(rule.net, "J"), 1, 0);
    rc_test_model species = read_imported("bcsl", "#! inits\n"
                                                  "5 A()::out  //@ species A_out\n"
                                                  "7 A()::cell  //@ species A \"Inside\"\n");
    assert_string_equal(rc_test_messages(&species), "");
    assert_near(rc_test_initial(species.net, "A_out"), 5, 0);
    assert_near(rc_test_initial(species.net, "Inside"), 7, 0);
    assert_string_equal(entity_of(&species, "Inside")->id, "A");
    rc_test_model_free(&species);
    rc_test_model_free(&rule);
}

static void a_new_link_joins_rdf_that_stayed_xml(void **state)
{
    (void)state;
    rc_test_model model = read_imported(
        "lbs", "init A 1  //@ species A metaid=a annotation\n"
               "//@|<rdf:RDF xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#'>\n"
               "//@|<rdf:Description rdf:about='#a'><rdf:value>old</rdf:value></rdf:Description>\n"
               "//@|</rdf:RDF>\n"
               "//@ about A bqbiol:is=urn:new\n");
    const char *xml = entity_of(&model, "A")->metadata->annotation;
    assert_contains(strstr(xml, ">old<"), "urn:new");
    assert_null(strstr(strstr(xml, "<rdf:Description") + 1, "<rdf:Description"));
    free(rc_test_write(&model, "sbml", "validate"));
    rc_test_model_free(&model);
}

/* One word on the line does not say which species of the agent is meant. */
static void a_renamed_species_with_sites_is_not_guessed(void **state)
{
    (void)state;
    rc_test_model model = read_as("chromar", "agent Q(x: Int)\n"
                                             "init Q(x = 1)  //@ species P(x=1) \"First\"\n"
                                             "init Q(x = 2)\n");
    assert_contains(rc_test_messages(&model), "the comment on 'P(x=1)' is left out");
    for (size_t i = 0; i < model.net->species.count; i++)
        assert_string_not_equal(model.net->species.items[i].entity.name, "First");
    rc_test_model_free(&model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_renamed_species_keeps_its_description),
        cmocka_unit_test(the_text_wins_and_what_no_longer_fits_is_reported),
        cmocka_unit_test(an_edit_that_may_not_mean_what_it_seems_is_reported),
        cmocka_unit_test(a_boundary_reactant_that_is_taken_out_stays_out),
        cmocka_unit_test(a_zero_that_is_changed_is_a_concentration),
        cmocka_unit_test(a_comment_stays_with_its_reaction_when_another_is_put_between),
        cmocka_unit_test(a_comment_that_is_left_behind_is_reported),
        cmocka_unit_test(a_link_on_a_rule_reaches_each_of_its_reactions),
        cmocka_unit_test(descriptions_by_hand_become_valid_sbml),
        cmocka_unit_test(a_reaction_that_lost_a_part_is_not_put_together),
        cmocka_unit_test(a_law_without_the_size_that_the_others_have_gets_a_note),
        cmocka_unit_test(a_copy_leaves_the_original_its_description),
        cmocka_unit_test(a_new_link_joins_rdf_that_stayed_xml),
        cmocka_unit_test(a_renamed_species_with_sites_is_not_guessed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
