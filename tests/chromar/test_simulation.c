/* Stochastic runs of Chromar models, on a network and on the fly. */
#include <math.h>
#include <stdlib.h>

#include "tests/chromar/cases.h"

#define EXAMPLES RC_SOURCE_DIR "/examples/chromar/"

enum { RUNS = 1000 };

static const char *const methods[] = {"rejection", "on-the-fly"};

/* The mean and the sd of `y` at time 1. */
static void simulate(const char *text, const char *options, const char *method, double out[2])
{
    rc_text words = {0};
    rc_test_model model = rc_test_try_read("m.chromar", text, options);
    rc_text_printf(&words, "until=1 steps=1 seed=11 select=y runs=%d method=%s", RUNS, method);
    rc_table *table = rc_test_ssa(&model, rc_text_string(&words));
    out[0] = rc_test_last(table, "y-mean");
    out[1] = rc_test_last(table, "y-sd");
    rc_table_destroy(table);
    rc_test_model_free(&model);
    rc_text_free(&words);
}

#define DIMERS "agent A(x: Int) agent D() rule A(), A() --> D() at 0.5 observe y = count D "

static void both_methods_match_closed_forms(void **state)
{
    const double alive = exp(-1), paired = 1 - exp(-1), half_paired = 1 - exp(-0.5);
    const struct {
        const char *text, *options;
        double mean, variance;
    } cases[] = {
        /* Immigration and death: Poisson newcomers and binomial survivors. */
        {"agent A() rule --> A() at 10 rule A() --> at 1 init 5 A() observe y = count A", NULL,
         10 * (1 - alive) + 5 * alive, 10 * (1 - alive) + 5 * alive * (1 - alive)},
        /* Linear birth and death at equal rates. */
        {"agent A() rule A() --> 2 A() at 1 rule A() --> at 1 init 20 A() observe y = count A",
         NULL, 20, 40},
        /* Two agents have two ordered matches, whether they are equal or not. */
        {DIMERS "init 2 A(x = 1)", NULL, paired, paired * (1 - paired)},
        {DIMERS "init A(x = 1), A(x = 2)", NULL, paired, paired * (1 - paired)},
        {DIMERS "init 2 A(x = 1)", "stochastic-constants", half_paired,
         half_paired * (1 - half_paired)},
        {DIMERS "init A(x = 1)", NULL, 0, 0},
        {"agent A() rule --> A() at 20 * time [time > 0.5] observe y = count A", NULL, 7.5, 7.5},
        {"agent A(x: Int) rule A(x = x) --> A(x = x - 1) at x init A(x = 10) observe y = max x of "
         "A",
         NULL, 10 * alive, 10 * alive * (1 - alive)},
        {"agent A(x: Int) rule A(x = x) --> A(x = x + 1) at 1 init A(x = 0) observe y = sum x of A",
         "bound=A.x=0..1", paired, paired * (1 - paired)},
        {"agent A() param k = 9 rule A() --> flux k * #A init 10 A() observe y = #A", "set=k=1",
         10 * alive, 10 * alive * (1 - alive)},
    };
    (void)state;
    for (size_t i = 0; i < 2 * RC_COUNT_OF(cases); i++) {
        double found[2], sd = sqrt(cases[i / 2].variance);
        simulate(cases[i / 2].text, cases[i / 2].options, methods[i % 2], found);
        assert_near(found[0], cases[i / 2].mean, 4 * sd / sqrt(RUNS));
        assert_near(found[1], sd, 4 * sd / sqrt(RUNS));
    }
}

/* A ring with a join, and a rate that reads an observable. */
static void both_methods_agree_in_distribution(void **state)
{
    static const char text[] =
        "agent C(id: Int, x: Int) init C(id = 0, x = 4), C(id = i, x = 0) for i in 1..2\n"
        "rule C(id = i, x = x), C(id = j, x = y) --> C(x = x - 1), C(x = y + 1)\n"
        "    at 2 * x / (1 + top) [j == (i + 1) % 3 && y < 4]\n"
        "observe top = max x of C, y = sum x * id of C";
    double found[2][2];
    (void)state;
    for (size_t i = 0; i < 2; i++) simulate(text, NULL, methods[i], found[i]);
    assert_true(found[0][1] > 1);
    for (size_t i = 0; i < 2; i++)
        assert_near(found[0][i], found[1][i], 4 * found[0][1] * sqrt(2.0 / RUNS));
}

/* A Poisson process of rate 4 stamps its agents; the stamps add up to 4 * t^2 / 2. */
static void a_product_may_read_the_time(void **state)
{
    double found[2];
    (void)state;
    simulate("agent A(born: Real) rule --> A(born = time) at 4 observe y = sum born of A", NULL,
             "auto", found);
    assert_near(found[0], 2, 4 * sqrt(4.0 / 3 / RUNS));
}

/* x + y is always 6 for the two that are present, so the rate is negative only for others. */
static void a_faulty_rate_counts_only_when_its_agents_meet(void **state)
{
    double found[2];
    (void)state;
    simulate("agent A(x: Int) agent B(y: Int) init A(x = 0), B(y = 6) observe y = sum y of B\n"
             "rule A(x = x), B(y = y) --> A(x = x + 1), B(y = y - 1) at y * (7 - x - y)",
             "max-reactions=100", "auto", found);
    assert_near(found[0], 6 * exp(-1), 4 * found[1] / sqrt(RUNS));
    rc_test_save("late.chromar",
                 "agent A(x: Int) init A(x = 0)\nrule up: A(x = x) --> A(x = x + 1) at 2.5 - x\n");
    rc_test_result result =
        rc_test_run("rulecast ssa late.chromar --until 100 --seed 1 --method on-the-fly");
    assert_int_equal(result.status, 3);
    assert_contains(result.err,
                    "late.chromar:2:39: error: the rate of 'up' is negative (-0.5) for A(x=3)");
    rc_test_result_free(&result);
}

static rc_table *run_example(const char *path, const char *read_options, const char *options)
{
    char *text = rc_test_load(path);
    rc_test_model model = rc_test_try_read(path, text, read_options);
    rc_table *table = rc_test_ssa(&model, options);
    rc_test_model_free(&model);
    free(text);
    return table;
}

/* Figure 4 of the paper. */
static void faster_growth_evens_out_the_cells_sooner(void **state)
{
    static const char *const settings[2][3] = {
        {"set=G=0", "set=G=5", "set=G=30"},
        {"set=growthRate=0", "set=growthRate=5", "set=growthRate=30"}};
    static const char *const paths[] = {EXAMPLES "cells.chromar", EXAMPLES "cells.hs"};
    static const double divisions[] = {0, 5, 30};
    enum { CELL_RUNS = 10 };
    (void)state;
    for (size_t form = 0; form < 2; form++) {
        double least_before = INFINITY;
        for (size_t i = 0; i < 3; i++) {
            rc_text options = {0};
            rc_text_printf(&options, "max-species=300 %s", settings[form][i]);
            rc_table *table = run_example(paths[form], rc_text_string(&options),
                                          "until=1 steps=6 runs=10 seed=4");
            for (size_t row = 0; row <= 6; row++) {
                assert_near(rc_test_cell(table, row, "molecules-mean"), 100, 0);
                assert_near(rc_test_cell(table, row, "molecules-sd"), 0, 0);
            }
            assert_near(rc_test_last(table, "cells-mean"), 10 + divisions[i],
                        4 * sqrt(divisions[i] / CELL_RUNS));
            double spread = rc_test_last(table, "spread-mean"),
                   error = 2 * rc_test_last(table, "spread-sd") / sqrt(CELL_RUNS);
            assert_true(spread + error < least_before);
            least_before = spread - error;
            rc_table_destroy(table);
            rc_text_free(&options);
        }
    }
}

static void the_two_forms_of_the_plant_are_one_model(void **state)
{
    static const char bounds[] =
        "--bound Leaf.mass=0..4 --bound Cell.carbon=0..6 --bound Rosette.leaves=0..3";
    (void)state;
    rc_test_result result =
        rc_test_run("rulecast diff " EXAMPLES "plant.chromar " EXAMPLES "plant.hs %s", bounds);
    if (result.status != 0) fail_msg("%s%s", result.out, result.err);
    rc_test_result_free(&result);
}

static void the_final_state_can_be_read_again(void **state)
{
    (void)state;
    rc_test_save("types.chromar",
                 "type P(i: Int) agent A(p: P, s: u | v, on: Bool, m: Real) agent B()\n");
    rc_test_save("rules.chromar", "rule A(s = u, m = m) --> A(s = v, m = m + 0.2), B() at 100\n"
                                  "init 3 A(p = P(-1), s = u, on = true, m = 0.1)\n");
    rc_test_result result = rc_test_run("cat types.chromar rules.chromar > m.chromar && "
                                        "rulecast ssa m.chromar --until 9 --seed 1 --final-state "
                                        "end > course.csv && cat types.chromar end");
    assert_contains(result.out,
                    "\ninit 3 A(p = P(i = -1), s = v, on = true, m = 0.3)\ninit 3 B()\n");
    rc_test_chromar_cases("m.chromar", &(rc_chromar_case){result.out, "species = 2; B = 3"}, 1);
    rc_test_result_free(&result);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(both_methods_match_closed_forms),
        cmocka_unit_test(both_methods_agree_in_distribution),
        cmocka_unit_test(a_product_may_read_the_time),
        cmocka_unit_test(a_faulty_rate_counts_only_when_its_agents_meet),
        cmocka_unit_test(faster_growth_evens_out_the_cells_sooner),
        cmocka_unit_test(the_two_forms_of_the_plant_are_one_model),
        cmocka_unit_test(the_final_state_can_be_read_again),
    };
    return cmocka_run_group_tests(tests, rc_test_enter_scratch, rc_test_leave_scratch);
}
