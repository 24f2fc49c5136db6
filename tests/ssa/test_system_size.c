/* The rule that finds a model's size, and runs at a size that is given. */
#include <math.h>
#include <string.h>

#include "core/network/system_size.h"
#include "solvers/ssa/size.h"
#include "tests/ssa/checks.h"

#define PER_MOLE 6.02214076e23

static void a_real_size_is_told_from_none(void **state)
{
    static const struct {
        const char *model, *options;
        rc_size_basis basis;
        double molecules;
    } cases[] = {
        {"species X = 3; X -> @ 1;", "", RC_SIZE_ITEMS, 1},
        {"species X = 0.3; X -> @ 1;", "", RC_SIZE_NONE, 0},
        {"species X = 0.3; X -> @ 1;", "system-size=auto", RC_SIZE_NONE, 0},
        {"species X = 0.3; X -> @ 1;", "system-size=250", RC_SIZE_GIVEN, 250},
        {"moles; species X = 1e-21; X -> @ 1;", "", RC_SIZE_MOLES, PER_MOLE},
        {"moles; species X = 1e-12; X -> @ 1;", "", RC_SIZE_MOLES, PER_MOLE},
        {"moles; species X = 1e-3; X -> @ 1;", "", RC_SIZE_NONE, 0},
        {"moles; species X = 280; X -> @ 1;", "", RC_SIZE_WHOLE, 1},
        {"moles; species X = 1; X -> @ 1;", "", RC_SIZE_NONE, 0},
        {"moles; species X = 0; -> X @ 50; X -> @ 1;", "", RC_SIZE_WHOLE, 1},
        {"moles; species X = 0; -> X @ 1e-21; X -> @ 1;", "", RC_SIZE_MOLES, PER_MOLE},
        {"moles; species X = 0; -> X @ 1e-6; X -> @ 1;", "", RC_SIZE_NONE, 0},
        {"moles; species X = 0; X -> @ 1; when time > 1 do X = 1e-21;", "", RC_SIZE_MOLES,
         PER_MOLE},
    };
    (void)state;
    for (size_t i = 0; i < RC_COUNT_OF(cases); i++) {
        rc_test_model model = rc_test_read_notation(cases[i].model);
        rc_options *options = rc_test_options(cases[i].options);
        rc_system_size size;
        assert_int_equal(rc_system_size_find(model.net, 10, options, NULL, &size), RC_OK);
        if (size.basis != cases[i].basis)
            fail_msg("%s has the basis %d", cases[i].model, size.basis);
        assert_near(size.molecules, cases[i].molecules, 0);
        rc_options_destroy(options);
        rc_test_model_free(&model);
    }
}

static void a_refusal_names_flags_that_work(void **state)
{
    static const char *const models[] = {"species X = 0.3; X -> @ 1;",
                                         "moles; species X = 1e-12; X -> @ 1;",
                                         "moles; species X = 0; -> X @ 1e-6; X -> @ 1;",
                                         "species X = 0.3; species Y = 0; X -> 0.5 Y @ 1;"};
    (void)state;
    for (size_t i = 0; i < RC_COUNT_OF(models); i++) {
        rc_test_model model = rc_test_read_notation(models[i]);
        assert_int_equal(try_ssa(&model, "until=1 seed=1"), RC_ERR_UNSUPPORTED);
        const char *named = strstr(rc_test_messages(&model), "--system-size ");
        assert_non_null(named);
        named += strlen("--system-size ");
        char words[100];
        snprintf(words, sizeof words, "until=1 seed=1 system-size=%.*s", (int)strcspn(named, " "),
                 named);
        rc_table *ode = rc_test_ode(&model, "until=1"), *given = rc_test_ssa(&model, words);
        rc_table *automatic = rc_test_ssa(&model, "until=1 seed=1 system-size=auto");
        assert_same_bytes(given, automatic);
        assert_near(rc_test_last(given, "X"), rc_test_last(ode, "X"), 0.5 * rc_test_last(ode, "X"));
        rc_table_destroy(ode);
        rc_table_destroy(given);
        rc_table_destroy(automatic);
        rc_test_model_free(&model);
    }
}

/* Takes a case in molecules to the model's unit, at the size 40. */
static closed_form sized(closed_form counts)
{
    counts.mean /= 40;
    counts.variance /= 40 * 40;
    return counts;
}

static void a_given_size_keeps_the_ode(void **state)
{
    const closed_form cases[] = {
        sized(binomial("decay", "species X = 0.5; X -> @ 1;", 1, 20, exp(-1))),
        sized(poisson("a pair of a fixed amount", "boundary S = 0.51; species X = 0; 2 S -> X @ 1;",
                      1, 40 * 0.51 * 0.51)),
        sized(binomial("the 1 of a falling factorial is a molecule",
                       "species P = 0.05; species X = 0; 2 P -> X law P * (P - 1);", 10, 1,
                       1 - exp(-0.5))),
        sized(binomial("a fraction of a product", "species A = 1; species X = 0; A -> 0.25 X @ 1;",
                       1, 40, 0.25 * (1 - exp(-1)))),
        sized((closed_form){"a product of 1.5", "species X = 0; -> 1.5 X @ 0.25;", 1, 15, 25}),
        sized((closed_form){"a negative law runs backwards", "species X = 1; -> X law 0.5 - X;", 1,
                            20 + 20 * exp(-1), 20 * exp(-1) * (1 - exp(-1))}),
        sized(binomial("a law that is undefined at 0",
                       "species X = 0.25; species A = 0; X -> @ 1; -> A law X / X;", 3, 10,
                       exp(-3))),
        sized(poisson("a volume that grows",
                      "compartment V = 1; V' = V; solute X = 0; -> X law 0.1 * V;", 1,
                      4 * (M_E - 1))),
        sized(binomial("an event's amount is rounded",
                       "species X = 0; X -> @ 1; when time > 1 do X = 0.26;", 2, 10, exp(-1))),
        sized(poisson("a species that starts below 0",
                      "species U = -1; species X = 0; U -> @ 1; -> X law U * U;", 1,
                      20 * (1 - exp(-2)))),
        sized(poisson("rateOf", "species A = 0; species X = 0; -> A @ 0.1; -> X law 2 * rateOf(A);",
                      1, 8)),
        sized((closed_form){"an equality that counts pass",
                            "species X = 0; k = 1; -> X @ k; when X == 0.26 do k = 0;", 9, 11, 0}),
    };
    (void)state;
    check_closed_forms(cases, RC_COUNT_OF(cases) - 1, "steps=1 runs=2500 system-size=40", 0);
    check_closed_forms(cases + RC_COUNT_OF(cases) - 1, 1, "steps=1 runs=20 system-size=40", 1e-15);
}

/* 1 uM in a femtolitre is 602 molecules. */
static void moles_that_start_at_zero_are_converted(void **state)
{
    const closed_form made = {"moles", "moles; species X = 0; -> X @ 1e-21; X -> @ 1;", 3,
                              1e-21 * (1 - exp(-3)), 1e-21 * (1 - exp(-3)) / PER_MOLE};
    (void)state;
    check_closed_forms(&made, 1, "steps=1 runs=2500", 0);
}

static void a_species_that_is_rounded_away_is_named(void **state)
{
    (void)state;
    rc_test_model model = rc_test_read_notation(
        "moles; species A = 1e-25; species B = 1e-21; species C = 0; A -> C @ 1; B -> law C * B;");
    assert_int_equal(try_ssa(&model, "until=1 seed=1"), RC_OK);
    assert_contains(rc_test_messages(&model), "warning: 'A' starts at 0.0602 molecules");
    rc_test_model_free(&model);
}

static void a_writer_gets_the_network_in_items(void **state)
{
    (void)state;
    rc_test_model model = rc_test_read_notation(
        "moles; species A = 0.5; species B = 0.104; species R = 1; R' = -A * R; 2 A -> B @ 3;");
    rc_network *net;
    assert_int_equal(rc_network_at_size(model.net, 100, model.diags, &net), RC_OK);
    assert_near(net->metadata.items_per_amount, 1, 0);
    assert_near(rc_test_initial(net, "B"), 10, 0);
    assert_near(rc_test_slope(net, "B"), 100 * 3 * 0.25, 1e-12);
    assert_near(rc_test_slope(net, "R"), -50, 1e-12);
    assert_contains(rc_test_messages(&model), "changes 'B' the most");
    rc_network_destroy(net);
    rc_test_model_free(&model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_real_size_is_told_from_none),
        cmocka_unit_test(a_refusal_names_flags_that_work),
        cmocka_unit_test(a_given_size_keeps_the_ode),
        cmocka_unit_test(moles_that_start_at_zero_are_converted),
        cmocka_unit_test(a_species_that_is_rounded_away_is_named),
        cmocka_unit_test(a_writer_gets_the_network_in_items),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
