/* Runs with rate rules, against closed forms. */
#include <math.h>

#include "tests/ssa/checks.h"

/* A gene that switches both ways at the rate 1 drives X' = on - X. In the long run X is uniform. */
static const char telegraph[] =
    "species off = 1; species on = 0; X = 0.5; X' = on - X; off -> on @ 1; on -> off @ 1;";

static void reactions_and_rules_drive_each_other(void **state)
{
    const double survival = exp(-1), lived = 1 - survival;
    const closed_form cases[] = {
        poisson("a rule drives a reaction", "species X = 0; v = 20; v' = -v; -> X @ v;", 2,
                20 * (1 - exp(-2))),
        {"a reaction drives a rule", "species A = 1; X = 0; X' = A; A -> @ 1;", 1, lived,
         2 - 4 * survival - lived * lived},
        {"both ways", telegraph, 8, 0.5, 1.0 / 12},
        binomial("a hazard that grows", "species X = 1; v = 0; v' = X; X -> @ v;", 1, 1, exp(-0.5)),
        poisson("a stiff rule", "species X = 0; v = 0; v' = 1e7 * (2 - v); -> X @ v;", 1, 2),
        binomial("a volume dilutes",
                 "compartment V = 1; V' = V; solute X = 5; boundary B = 1; X -> law X * B;", 1, 5,
                 exp(survival - 1)),
        poisson("a rule sets off an event",
                "species X = 0; k = 0; v = 1; v' = -v; -> X @ k; when v < 0.5 do k = 9;", 1,
                9 * (1 - log(2))),
        {"a trigger holds only between two reactions",
         "species A = 0; X = 0; x = 0; v = 1; x' = v; v' = -1; -> A @ 1; when x > 0.49 do X = 1;",
         4, 1, 0},
        poisson("or passes an equality",
                "species X = 0; k = 0; v = 1; v' = -v; -> X @ k; when v == 0.3 do k = 9;", 2,
                9 * (2 + log(0.3))),
        poisson("a short pulse in time",
                "species X = 0; v = 1; v' = -v; -> X law piecewise(5e5, and(time > 0.3, time < "
                "0.30001), 0);",
                1, 5),
        poisson(
            "a short pulse in a variable",
            "species X = 0; v = 1; v' = -v; -> X law piecewise(5e3, and(v > 0.5, v < 0.501), 0);",
            1, 5e3 * log(0.501 / 0.5)),
    };
    (void)state;
    check_closed_forms(cases, RC_COUNT_OF(cases), "steps=2 runs=800", 0);
    check_closed_forms(cases + 1, 2, "steps=1 runs=2000", 0);
}

static void a_model_with_no_reactions_follows_its_ode(void **state)
{
    (void)state;
    rc_test_model model = rc_test_read_notation("x = 1; x' = -x; when x < 0.5 do x = 1;");
    rc_table *table = rc_test_ssa(&model, "until=1 steps=2 runs=3 seed=1 select=x");
    assert_near(rc_test_last(table, "x-mean"), 2 * exp(-1), 1e-4);
    assert_near(rc_test_last(table, "x-sd"), 0, 0);
    assert_contains(rc_test_messages(&model), "nothing stochastic");
    rc_table_destroy(table);
    rc_test_model_free(&model);
}

static void failures_are_reported_and_do_not_hang(void **state)
{
    static const struct {
        const char *model, *message;
        rc_status status;
    } cases[] = {
        {"species X = 0; v = 1; v' = -1 - 0 * v; -> X @ v;", "is negative", RC_ERR_MODEL},
        {"species X = 0; v = 0; v' = ln(v); -> X @ 1;", "the rate of 'v' is infinite",
         RC_ERR_SOLVER},
        {"species X = 0; v = 1; v' = v * v; -> X @ 1;", "time", RC_ERR_SOLVER},
    };
    (void)state;
    for (size_t i = 0; i < 2 * RC_COUNT_OF(cases); i++) {
        rc_test_model model = rc_test_read_notation(cases[i / 2].model);
        const char *words = i % 2 == 0 ? "until=3 seed=1" : "until=3 seed=1 method=tau-leap";
        assert_int_equal(try_ssa(&model, words), cases[i / 2].status);
        assert_contains(rc_test_messages(&model), cases[i / 2].message);
        rc_test_model_free(&model);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reactions_and_rules_drive_each_other),
        cmocka_unit_test(a_model_with_no_reactions_follows_its_ode),
        cmocka_unit_test(failures_are_reported_and_do_not_hang),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
