/* Tau-leaping against closed forms, at sizes that no exact run of these tests could reach. */
#include <math.h>

#include "solvers/ssa/variates.h"
#include "tests/ssa/checks.h"

/* A run that fired one reaction at a time would pass this limit. */
#define LEAPING "method=tau-leap max-events=300000 "

static void poisson_variates_have_their_distribution(void **state)
{
    enum { DRAWS = 40000 };
    static const double means[] = {0.2, 9.9, 10, 37.5, 1e4, 1e12};
    rc_ziggurat ziggurat;
    rc_random random = rc_random_stream(1, 0);
    (void)state;
    rc_ziggurat_build(&ziggurat);
    for (size_t i = 0; i < RC_COUNT_OF(means); i++) {
        const double mean = means[i], mode = floor(mean);
        double sum = 0, squares = 0, at_mode = 0;
        for (int k = 0; k < DRAWS; k++) {
            const double count = rc_draw_poisson(&ziggurat, &random, mean);
            sum += count - mean;
            squares += (count - mean) * (count - mean);
            at_mode += count == mode;
        }
        assert_near(sum / DRAWS, 0, 4.5 * sqrt(mean / DRAWS));
        assert_near(squares / DRAWS, mean, 4.5 * mean * sqrt((2 + 1 / mean) / DRAWS));
        if (mean > 1e4) continue;
        const double expected = DRAWS * exp(mode * log(mean) - mean - lgamma(mode + 1));
        assert_near(at_mode, expected, 4.5 * sqrt(expected));
    }
}

static void plentiful_species_have_their_moments(void **state)
{
    const double growth = exp(2);
    const closed_form cases[] = {
        binomial("decay", "species X = 1e7; X -> @ 1;", 2, 1e7, exp(-2)),
        poisson("birth and death", "species X = 0; -> X @ 1e6; X -> @ 1;", 20, 1e6),
        {"growth", "species X = 1e5; X -> 2 X @ 1;", 2, 1e5 * growth, 1e5 * growth * (growth - 1)},
        poisson("a rate in time", "species X = 0; -> X law 1e6 * (1 + sin(time));", 3,
                1e6 * (4 - cos(3))),
        poisson("a pulse", "species X = 0; -> X law 1e9 * exp(-1e6 * (time - 0.7)^2);", 3,
                1e6 * sqrt(M_PI)),
        poisson("a rate rule", "species X = 0; v = 1e7; v' = -v; -> X @ v;", 1,
                1e7 * (1 - exp(-1))),
        binomial("a timed event", "species X = 0; X -> @ 1; when time > 1 do X = 1e6;", 2, 1e6,
                 exp(-1)),
        binomial("a fast pair",
                 "species X = 1e6; species B = 0; X -> B @ 1e6; B -> X @ 3e6; B -> @ 4;", 1, 1e6,
                 0.75 * exp(-1)),
        poisson("through a fast, scarce species",
                "species A = 0; species X = 0; -> A @ 1e7; A -> X @ 1e9;", 1, 1e7),
    };
    (void)state;
    check_closed_forms(cases, RC_COUNT_OF(cases), LEAPING "steps=1 runs=1200", 0.003);
}

static void scarce_species_beside_plentiful_ones_stay_right(void **state)
{
    const double lived = 1 - exp(-1);
    const closed_form cases[] = {
        binomial("a slow one", "species X = 5; species B = 0; X -> @ 1; -> B @ 1e8;", 1, 5,
                 exp(-1)),
        poisson("a fast one", "species X = 0; -> X @ 2e8; X -> @ 1e8;", 1, 2),
        binomial("the last of many", "species X = 1e7; X -> @ 1;", 16, 1e7, exp(-16)),
        {"a gene drives many", "species G = 1; species X = 0; G -> @ 1; G -> G + X @ 1e7;", 1,
         1e7 * lived, 1e14 * (2 - 4 * exp(-1) - lived * lived)},
        binomial(
            "a small fast pool drains",
            "species A = 4; species B = 0; species X = 0; A -> B @ 1e8; B -> A @ 1e8; B -> X @ 2;",
            1, 4, lived),
        {"a law that ignores its reactant", "species X = 1e6; X -> law 1e6;", 2, 0, 0},
    };
    (void)state;
    check_closed_forms(cases, RC_COUNT_OF(cases), LEAPING "steps=1 runs=1200", 0.03);
}

static void counts_are_whole_conserved_and_never_negative(void **state)
{
    (void)state;
    rc_test_model model =
        rc_test_read_notation("species E = 7; species S = 1e6; species C = 0; species P = 0;"
                              "E + S -> C @ 10; C -> E + S @ 1e6; C -> E + P @ 2e5;");
    rc_table *table = rc_test_ssa(&model, "method=tau-leap until=3 steps=10 runs=10 seed=1 each");
    for (size_t row = 0; row < table->row_count; row++) {
        const double *x = rc_table_row(table, row);
        for (size_t i = 0; i < 4; i++) assert_true(x[i] >= 0 && x[i] == floor(x[i]));
        assert_near(x[0] + x[2], 7, 0);
        assert_near(x[1] + x[2] + x[3], 1e6, 0);
    }
    assert_near(rc_test_last(table, "P"), 1e6, 20);
    rc_table_destroy(table);
    rc_test_model_free(&model);
}

/* The first keeps the phase of an oscillator, which Euler's method would not. The second locates
 * five events, one every ln 2. */
static void a_large_system_follows_the_ode(void **state)
{
    static const char *const models[] = {
        "species X = 2; species Y = 1; X -> 2 X @ 6; X + Y -> 2 Y @ 6; Y -> @ 6;",
        "species X = 2; X -> @ 1; when X < 1 do X = 2;",
        "species X = 1; species Y = 0; 2 X -> Y @ 1e5; Y -> 2 X @ 1e5; Y -> @ 1;"};
    (void)state;
    for (size_t i = 0; i < RC_COUNT_OF(models); i++) {
        rc_test_model model = rc_test_read_notation(models[i]);
        rc_table *ode = rc_test_ode(&model, "until=4 steps=4");
        rc_table *run = rc_test_ssa(&model, LEAPING "until=4 steps=4 seed=1 system-size=1e10");
        for (size_t row = 0; row <= 4; row++) {
            assert_near(rc_test_cell(run, row, "X"), rc_test_cell(ode, row, "X"), 0.01);
        }
        rc_table_destroy(ode);
        rc_table_destroy(run);
        rc_test_model_free(&model);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(poisson_variates_have_their_distribution),
        cmocka_unit_test(plentiful_species_have_their_moments),
        cmocka_unit_test(scarce_species_beside_plentiful_ones_stay_right),
        cmocka_unit_test(counts_are_whole_conserved_and_never_negative),
        cmocka_unit_test(a_large_system_follows_the_ode),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
