/* What release 0.2.0 printed and wrote keeps working. Never change this file or its folder. */
#include <stdlib.h>
#include <unistd.h>

#include "tests/compatibility/printed.h"
#include "tests/support/support.h"

static int enter_release(void **state)
{
    (void)state;
    return chdir(RC_SOURCE_DIR "/tests/compatibility/0.2.0");
}

static void options_keys_and_columns_remain(void **state)
{
    (void)state;
    assert_still_printed();
}

/* The flux is 2 * 1.5 / (0.5 + 1.5). */
static void every_written_file_is_whole(void **state)
{
    (void)state;
    static const char *const paths[] = {"source.lbs", "written.xml", "written.lbs", "written.bcsl",
                                        "written.chromar"};
    for (size_t i = 0; i < RC_COUNT_OF(paths); i++) {
        rc_test_model m = rc_test_read_file(paths[i], NULL);
        assert_int_equal(rc_diags_count_of(m.diags, RC_WARNING), 0);
        assert_near(rc_test_slope(m.net, "Glc"), -1.5, 1e-12);
        rc_table *table = rc_test_ode(&m, "until=1 select=G6P");
        assert_near(rc_test_last(table, "G6P"), 100, 1e-9);
        char *sbml = rc_test_write(&m, "sbml", NULL);
        static const char *const parts[] = {"name=\"Glucose\"", "CHEBI:17234",
                                            "timeUnits=\"minute\"",
                                            "<functionDefinition id=\"saturating\""};
        for (size_t j = 0; j < RC_COUNT_OF(parts); j++) assert_contains(sbml, parts[j]);
        free(sbml);
        rc_table_destroy(table);
        rc_test_model_free(&m);
    }
}

/* The law is 2 * (3 * [GTP] * [Ran] - 5 * [RanGTP]), at the concentrations 4, 1 and 0. */
static void a_reversible_reaction_with_a_boundary_reactant_survives(void **state)
{
    (void)state;
    static const char *const paths[] = {"binding.lbs", "binding.bcsl", "binding.chromar"};
    for (size_t i = 0; i < RC_COUNT_OF(paths); i++) {
        rc_test_model m = rc_test_read_file(paths[i], NULL);
        assert_int_equal(rc_diags_count(m.diags), 0);
        assert_int_equal(m.net->reactions.count, 1);
        const rc_reaction *binding = m.net->reactions.items;
        assert_true(binding->reversible);
        assert_int_equal(binding->reactants.count, 2);
        assert_int_equal(binding->products.count, 1);
        assert_string_equal(binding->entity.name, "Loading of Ran with a nucleotide");
        assert_near(rc_test_slope(m.net, "Ran"), -24, 1e-12);
        rc_test_model_free(&m);
    }
}

static void bonds_survive(void **state)
{
    (void)state;
    static const char *const paths[] = {"bonds.bngl", "bonds.xml", "bonds.net"};
    for (size_t i = 0; i < RC_COUNT_OF(paths); i++) {
        rc_test_model m = rc_test_read_file(paths[i], NULL);
        assert_near(rc_test_slope(m.net, "L(r)"), -0.5 * 4 * 5, 1e-12);
        assert_int_equal(m.net->species.items[2].agents[0].sites[0].bond, 1);
        rc_test_model_free(&m);
    }
}

static void the_new_functions_remain(void **state)
{
    (void)state;
    rc_status (*const solvers[])(rc_model *, const rc_options *, rc_diags *,
                                 rc_table **) = {rc_model_lna, rc_model_steady};
    rc_test_model m = rc_test_read_file("scan.omex", NULL);
    for (size_t i = 0; i < RC_COUNT_OF(solvers); i++) {
        rc_table *table = NULL;
        assert_int_equal(solvers[i](m.model, NULL, m.diags, &table), RC_OK);
        assert_int_equal(rc_table_key_count(table), 0);
        assert_non_null(rc_table_values(table));
        rc_table_destroy(table);
    }
    rc_results *results = NULL;
    assert_int_equal(rc_model_run(m.model, NULL, m.diags, &results), RC_OK);
    assert_int_equal(rc_results_status(results), RC_OK);
    assert_true(rc_results_count(results) > 0);
    assert_int_equal(rc_table_row_count(rc_results_at(results, 0)->table), 2 * 3);
    rc_results_destroy(results);
    rc_test_model_free(&m);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(options_keys_and_columns_remain),
        cmocka_unit_test(every_written_file_is_whole),
        cmocka_unit_test(a_reversible_reaction_with_a_boundary_reactant_survives),
        cmocka_unit_test(bonds_survive),
        cmocka_unit_test(the_new_functions_remain),
    };
    return cmocka_run_group_tests(tests, enter_release, NULL);
}
