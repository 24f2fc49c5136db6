/* Steady states with closed forms, and the eigenvalues that tell their stability. */
#include <complex.h>
#include <math.h>

#include "solvers/steady/eigenvalues.h"
#include "tests/support/support.h"

/* The sums of the powers of the eigenvalues are the traces of the matrix's powers. */
static void eigenvalues_have_the_right_power_sums(void **state)
{
    (void)state;
    enum { MOST = 9 };
    uint64_t seed = 5;
    for (int trial = 0; trial < 300; trial++) {
        const size_t n = 1 + rc_test_random(&seed, MOST);
        double a[MOST * MOST], scaled[MOST * MOST], power[MOST * MOST], next[MOST * MOST];
        for (size_t i = 0; i < n * n; i++) {
            const bool cyclic = trial % 10 == 0,
                       empty = rc_test_random(&seed, 3) < (size_t)trial % 3;
            a[i] = power[i] = cyclic  ? i % n == (i / n + 1) % n
                              : empty ? 0
                                      : rc_test_uniform(&seed) - 0.5;
            scaled[i] = a[i] * pow(1e3, floor((double)i / (double)n) - (double)(i % n));
        }
        rc_eigenvalue values[MOST];
        assert_int_equal(rc_eigenvalues(scaled, n, values), RC_OK);
        for (size_t k = 1; k <= n; k++) {
            double complex difference = 0;
            for (size_t i = 0; i < n; i++) {
                double complex term = 1;
                for (size_t j = 0; j < k; j++) term *= values[i].real + I * values[i].imaginary;
                difference += term - power[i * n + i];
            }
            assert_near(cabs(difference), 0, 1e-9);
            for (size_t i = 0; i < n * n; i++) {
                next[i] = 0;
                for (size_t j = 0; j < n; j++) next[i] += power[i / n * n + j] * a[j * n + i % n];
            }
            for (size_t i = 0; i < n * n; i++) power[i] = next[i];
        }
    }
}

#define BISTABLE "->{6} X | X ->{11} | 2 X ->{6} 3 X | 3 X ->{1} 2 X"
#define BRUSSELATOR "rate b = 3; ->{1} X | X ->{b} Y | 2 X + Y ->{1} 3 X | X ->{1} | init X 2"

static void states_and_their_stability(void **state)
{
    (void)state;
    static const struct {
        const char *model;
        double x;
        const char *verdict, *message;
    } cases[] = {
        {"->{6} X | X ->{2}", 3, "stable", "eigenvalue -2)"},
        {"A + B ->{1} X | X ->{1} A + B | init A 2 | init B 2", 1, "stable", "eigenvalue -3)"},
        {"A ->{1e-9} X | X ->{3e-9} A | init A 4", 1, "stable", "-4e-09"},
        {"A ->{1} X | X ->{1e14} A | init A 1", 1e-14, "stable", ""},
        {BISTABLE " | init X 1.99", 1, "stable", ""},
        {BISTABLE " | init X 2.01", 3, "stable", ""},
        {"A ->{1} X | A ->{3} Y | init A 8", 2, "marginal", "marginally"},
        {"X ->{1} 2 X | 2 X ->{1} X", 0, "unstable", "eigenvalue 1)"},
        {"X ->{1} 2 X | 2 X ->{1} X | init X 1e-30", 1, "stable", ""},
        {BRUSSELATOR, 1, "none", "unstable (leading eigenvalue 0.5 \u00b1 0.866i)"},
        {"->{1} X", NAN, "none", "'X' still changes"},
        {"2 X ->{1} 3 X | init X 1", NAN, "none", "integration fails"},
        {"rate k = 0; event dose when time >= 7200 do k = 1 | 2 X ->{k} 3 X | init X 1", NAN,
         "none", "integration fails"},
    };
    for (size_t i = 0; i < RC_COUNT_OF(cases); i++) {
        rc_test_model model = rc_test_read("m.lbs", cases[i].model, NULL);
        rc_options *options = rc_test_options("max-solver-steps=20000");
        rc_table *table = NULL;
        assert_int_equal(rc_model_steady(model.model, options, model.diags, &table), RC_OK);
        assert_contains(rc_test_messages(&model), cases[i].message);
        assert_string_equal(rc_report_verdict(rc_table_report(table)), cases[i].verdict);
        assert_int_equal(rc_report_passed(rc_table_report(table)),
                         !rc_equal(cases[i].verdict, "none"));
        const double x = rc_test_last(table, "X");
        if (isnan(cases[i].x))
            assert_true(isnan(x));
        else
            assert_near(x, cases[i].x, 1e-7 * cases[i].x);
        rc_table_destroy(table);
        rc_options_destroy(options);
        rc_test_model_free(&model);
    }
}

/* X and R obey one equation, so any ratio of them is steady, and one eigenvalue is exactly 0. The
 * run circles in slowly, and ends beside that line of states, where the eigenvalue is not 0. */
static void the_error_of_a_state_does_not_decide_its_stability(void **state)
{
    (void)state;
    static const char text[] =
        "spec X = new{}, R = new{}, I = new{}; rate k = 1;"
        "init X 9000 | init I 100 | init R 1000 |"
        "->[k * I * (1 - I / (100 + 0.001 * (X + 0.001 * R) * I))] I |"
        "->[0.2 * X * (1 - (X + R) / 1e10)] X | ->[0.2 * R * (1 - (X + R) / 1e10)] R |"
        "I ~ X ->{1e-4} | I ~ R ->{1e-4}";
    static const char *const settings[] = {"set=k=0.2", "set=k=0.3"};
    for (size_t i = 0; i < RC_COUNT_OF(settings); i++) {
        rc_test_model model = rc_test_read("m.lbs", text, settings[i]);
        rc_table *table = NULL;
        assert_int_equal(rc_model_steady(model.model, NULL, model.diags, &table), RC_OK);
        assert_string_equal(rc_report_verdict(rc_table_report(table)), "marginal");
        rc_table_destroy(table);
        rc_test_model_free(&model);
    }
}

/* The Brusselator's state is (1, b), and it is stable below b = 2. */
static void the_command_tells_of_each_point(void **state)
{
    (void)state;
    rc_test_save("m.lbs", BRUSSELATOR);
    rc_test_result result = rc_test_run("rulecast steady m.lbs --set b=1.5 --select Y");
    assert_contains(result.out, "Y\n1.");
    assert_int_equal(result.status, 0);
    rc_test_result_free(&result);
    result = rc_test_run(
        "rulecast steady m.lbs --scan b=1,1.9,2.1 --max-solver-steps 20000 --json --plot p.svg");
    assert_contains(result.out, "\"verdict\": \"mixed\"");
    assert_contains(result.err, "stable state at 2 of 3 points");
    assert_contains(result.err, "at b = 2.1, the model reaches no steady state");
    assert_int_equal(result.status, 1);
    rc_test_result_free(&result);
}

static void a_late_event_and_the_clock_count(void **state)
{
    (void)state;
    rc_test_model model = rc_test_read(
        "m.lbs", "rate k = 1; event raise when time >= 5000 do k = 2 | ->{k} X | X ->{1}", NULL);
    rc_table *table = NULL;
    assert_int_equal(rc_model_steady(model.model, NULL, model.diags, &table), RC_OK);
    assert_near(rc_test_last(table, "X"), 2, 1e-9);
    rc_table_destroy(table);
    rc_test_model_free(&model);
    rc_test_save("m.lbs", "rate wave = sin(time); ->{1} X | X ->{1}");
    rc_test_result result = rc_test_run("rulecast steady m.lbs --select X,wave");
    assert_string_equal(result.out, "X,wave\n1,nan\n");
    assert_contains(result.err, "'wave' has no steady value");
    rc_test_result_free(&result);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(eigenvalues_have_the_right_power_sums),
        cmocka_unit_test(states_and_their_stability),
        cmocka_unit_test(the_error_of_a_state_does_not_decide_its_stability),
        cmocka_unit_test(the_command_tells_of_each_point),
        cmocka_unit_test(a_late_event_and_the_clock_count),
    };
    return cmocka_run_group_tests(tests, rc_test_enter_scratch, rc_test_leave_scratch);
}
