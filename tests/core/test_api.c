/* What docs/api.md promises of the objects that a program holds. */
#include <math.h>
#include <stdlib.h>

#include "tests/support/support.h"

static const char decay[] = "rate k = 1; comp c = new comp vol 2; c[A ->{k} | init A 10]";

static void the_last_setting_counts_and_a_scan_does_not_pile_up(void **state)
{
    (void)state;
    rc_test_model m = rc_test_read("m.lbs", decay, "set=A=1");
    for (int i = 1; i <= 100; i++) {
        assert_int_equal(rc_model_set(m.model, "[A]", 1000), RC_OK);
        assert_int_equal(rc_model_set(m.model, "A", i), RC_OK);
    }
    const rc_setting *settings = NULL;
    assert_int_equal(rc_options_settings(m.model->options, &settings), 2);
    rc_table *table = rc_test_ode(&m, "until=1");
    assert_near(rc_test_last(table, "A"), 100 * exp(-1), 1e-4);
    rc_table_destroy(table);
    rc_test_model_free(&m);
}

static void results_outlive_their_model_and_options(void **state)
{
    (void)state;
    rc_test_model m = rc_test_read("m.lbs", decay, NULL);
    rc_table *table = rc_test_ssa(&m, "until=1 select=A seed=1");
    rc_report *report = NULL;
    assert_int_equal(rc_model_analyze(m.model, "states", NULL, NULL, NULL, &report), RC_OK);
    rc_test_model_free(&m);

    char *text = NULL;
    size_t length = 0;
    FILE *stream = open_memstream(&text, &length);
    assert_int_equal(rc_table_write_csv(table, stream), RC_OK);
    assert_int_equal(rc_report_write(report, RC_REPORT_JSON, stream), RC_OK);
    fclose(stream);
    assert_contains(text, "time,A\n0,10\n");
    assert_contains(text, "\"states\": 11");
    free(text);
    rc_report_destroy(report);
    rc_table_destroy(table);
}

static bool refuse(void *calls, const char *stage, double fraction)
{
    (void)stage, (void)fraction;
    ++*(int *)calls;
    return false;
}

static void a_model_is_usable_after_a_cancelled_call(void **state)
{
    (void)state;
    rc_test_model m = rc_test_read("m.lbs", decay, NULL);
    rc_options *options = rc_test_options("until=1 runs=1e9 seed=1");
    int calls = 0;
    rc_options_set_progress(options, refuse, &calls);
    rc_table *table = NULL;
    assert_int_equal(rc_model_ssa(m.model, options, NULL, &table), RC_ERR_CANCELLED);
    assert_null(table);
    assert_true(calls > 0);
    table = rc_test_ode(&m, "until=1");
    assert_near(rc_test_last(table, "A"), 10 * exp(-1), 1e-5);
    rc_table_destroy(table);
    rc_options_destroy(options);
    rc_test_model_free(&m);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_last_setting_counts_and_a_scan_does_not_pile_up),
        cmocka_unit_test(results_outlive_their_model_and_options),
        cmocka_unit_test(a_model_is_usable_after_a_cancelled_call),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
