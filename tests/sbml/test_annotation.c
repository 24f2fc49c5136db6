/* Our annotation brings back what SBML has no place for, and never overrides an edit. */
#include <stdlib.h>

#include "core/network/lookup.h"
#include "tests/sbml/documents.h"

static const char kinase[] =
    "directive sample 20 40\n"
    "directive plot K{on}\n"
    "rate k = 3; spec K = new{on: bool}, L = new{};"
    "comp cell = new comp; comp core = new comp vol 2.0 inside cell;"
    "cell[init L = 4 | 2 L ->{k} L-L | core[init K = 5 | K ->{2*k} K{on} | 2 K ->{k} K-K{on}]]";

static char *kinase_as_sbml(const char *options)
{
    rc_test_model model = rc_test_read("model.lbs", kinase, NULL);
    char *text = rc_test_write(&model, "sbml", options);
    rc_test_model_free(&model);
    return text;
}

static void assert_same_structure(const rc_species *a, const rc_species *b)
{
    assert_string_equal(a->entity.name, b->entity.name);
    assert_int_equal(a->agent_count, b->agent_count);
    for (size_t i = 0; i < a->agent_count; i++) {
        const rc_agent *x = &a->agents[i], *y = &b->agents[i];
        assert_true(rc_equal(x->name, y->name) && rc_equal(x->state, y->state));
        assert_int_equal(x->compartment, y->compartment);
        assert_int_equal(x->site_count, y->site_count);
        for (size_t j = 0; j < x->site_count; j++) {
            assert_string_equal(x->sites[j].name, y->sites[j].name);
            assert_string_equal(x->sites[j].state, y->sites[j].state);
            assert_int_equal(x->sites[j].type, y->sites[j].type);
        }
    }
}

static void test_the_network_comes_back(void **state)
{
    (void)state;
    static const char *const levels[] = {"sbml-level=3.1", "sbml-level=3.2", "sbml-level=2.4"};
    rc_test_model model = rc_test_read("model.lbs", kinase, NULL);
    const rc_network *net = model.net;
    for (size_t level = 0; level < RC_COUNT_OF(levels); level++) {
        rc_test_model copy = through_sbml(&model, levels[level]);
        for (size_t i = 0; i < net->species.count; i++) {
            assert_same_structure(&copy.net->species.items[i], &net->species.items[i]);
        }
        for (size_t i = 0; i < net->reactions.count; i++) {
            const rc_reaction *a = &copy.net->reactions.items[i], *b = &net->reactions.items[i];
            assert_true(rc_expr_equal(a->constant, b->constant));
            assert_string_equal(copy.net->rules.items[a->rule].label,
                                net->rules.items[b->rule].label);
        }
        assert_int_equal(copy.net->parameters.count, net->parameters.count);
        for (size_t i = 0; i < net->parameters.count; i++) {
            assert_int_equal(copy.net->parameters.items[i].role, net->parameters.items[i].role);
        }
        assert_int_equal(copy.net->compartments.items[1].parent, 0);
        assert_near(copy.net->experiment.until, 20, 0);
        assert_int_equal(copy.net->experiment.steps, 40);
        assert_int_equal(copy.net->experiment.columns.count, 1);
        rc_test_model_free(&copy);
    }
    rc_test_model_free(&model);
}

static void test_it_follows_its_schema(void **state)
{
    (void)state;
    char *text = kinase_as_sbml(NULL);
    rc_test_save("good.xml", text);
    text = edited(text, "type=\"boolean\"", "type=\"flag\"");
    rc_test_save("bad.xml", text);
    for (int bad = 0; bad < 2; bad++) {
        rc_test_result result =
            rc_test_run("xmllint --noout --relaxng '%s/schemas/annotation-1.rng' %s.xml",
                        RC_SOURCE_DIR, bad ? "bad" : "good");
        assert_contains(result.err, bad ? "fails to validate" : "validates");
        rc_test_result_free(&result);
    }
    free(text);
}

static void test_an_edited_size_wins(void **state)
{
    (void)state;
    char *text = edited(kinase_as_sbml(NULL), "size=\"1\"", "size=\"4\"");
    rc_test_model copy = rc_test_read("copy.xml", text, NULL);
    assert_near(rc_test_slope(copy.net, "L-L"), 3 * 4 * 4 / 4.0, 1e-12);
    rc_test_model_free(&copy);
    free(text);
}

static void test_an_edited_or_set_derived_constant_wins(void **state)
{
    (void)state;
    char *text = kinase_as_sbml(NULL);
    rc_test_model set = rc_test_read("copy.xml", text, "set=k_scaled=7");
    assert_near(rc_test_slope(set.net, "K{on}"), 7 * 5, 1e-12);
    text = edited(text, ">2</cn><ci>k</ci>", ">10</cn><ci>k</ci>");
    rc_test_model copy = rc_test_read("copy.xml", text, NULL);
    assert_near(rc_test_slope(copy.net, "K{on}"), 10 * 3 * 5, 1e-12);
    rc_test_model_free(&copy);
    rc_test_model_free(&set);
    free(text);
}

static void test_a_renamed_species_loses_its_structure(void **state)
{
    (void)state;
    char *text = edited(kinase_as_sbml(NULL), "name=\"L-L\"", "name=\"dimer\"");
    rc_test_model copy = rc_test_read("copy.xml", text, NULL);
    rc_ref dimer;
    assert_int_equal(rc_network_find(copy.net, "dimer", NULL, &dimer), RC_OK);
    assert_int_equal(copy.net->species.items[dimer.index].agent_count, 0);
    rc_test_model_free(&copy);
    free(text);
}

static void test_a_default_column_follows_a_rename(void **state)
{
    (void)state;
    char *text = edited(kinase_as_sbml(NULL), "name=\"K{on}\" sboTerm", "name=\"active\" sboTerm");
    rc_test_model copy = rc_test_read("copy.xml", text, NULL);
    assert_string_equal(copy.net->experiment.columns.items[0], "K_on");
    rc_test_model_free(&copy);
    free(text);
}

static void test_no_species_is_frozen_into_a_constant(void **state)
{
    (void)state;
    rc_test_model model = read_sbml(MODEL(
        L3,
        "<annotation><model xmlns='urn:rulecast:annotation:1' laws='generated'/></annotation>" CELL(
            "1") LIST("Species", AMOUNT("A", "1") AMOUNT("idle", "2"))
            LIST("Parameters", VARIABLE("total", "0")) LIST("Rules", ALWAYS("total", "idle"))
                LIST("Reactions", REACTION("R", TERM("A", "1"), "", "3*total*A"))));
    char *text = rc_test_write(&model, "sbml", NULL);
    assert_int_equal(occurrences(text, "<initialAssignment"), 0);
    free(text);
    rc_test_model_free(&model);
}

static void test_a_setting_after_reading_wins(void **state)
{
    (void)state;
    char *text = kinase_as_sbml(NULL);
    rc_test_model copy = rc_test_read("copy.xml", text, NULL);
    assert_int_equal(rc_model_set(copy.model, "cell", 4), RC_OK);
    assert_int_equal(rc_model_set(copy.model, "k_scaled", 7), RC_OK);
    assert_int_equal(rc_model_network(copy.model, copy.diags, &copy.net), RC_OK);
    assert_near(rc_test_slope(copy.net, "L-L"), 3 * 4 * 4 / 4.0, 1e-12);
    assert_near(rc_test_slope(copy.net, "K{on}"), 7 * 5, 1e-12);
    rc_test_model_free(&copy);
    free(text);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(test_the_network_comes_back),
        cmocka_unit_test(test_it_follows_its_schema),
        cmocka_unit_test(test_an_edited_size_wins),
        cmocka_unit_test(test_an_edited_or_set_derived_constant_wins),
        cmocka_unit_test(test_a_renamed_species_loses_its_structure),
        cmocka_unit_test(test_a_default_column_follows_a_rename),
        cmocka_unit_test(test_no_species_is_frozen_into_a_constant),
        cmocka_unit_test(test_a_setting_after_reading_wins),
    };
    return cmocka_run_group_tests(tests, rc_test_enter_scratch, rc_test_leave_scratch);
}
