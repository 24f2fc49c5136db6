/* What the rates and observables of BCSL mean, in both solvers. */
#include <math.h>
#include <stdlib.h>

#include "core/network/kinetics.h"
#include "core/network/values.h"
#include "tests/bcsl/helpers.h"

#define AMOUNTS "\n#! inits\n3 A{x}::c\n5 A{y}::c\n2 B()::c\n#! definitions\nk = 0.5"

static void derivatives_follow_from_the_rates(void **state)
{
    (void)state;
    static const struct {
        const char *text, *options, *species;
        double derivative;
    } cases[] = {
        {"A{_}::c => @ k*[A{_}::c]" AMOUNTS, NULL, "A{x}::c", -4},
        {"A{_}::c => @ k*[A{_}::c]" AMOUNTS, "rates=shared", "A{x}::c", -1.5},
        {"A{_}::c => @ 16" AMOUNTS, "rates=shared", "A{x}::c", -6},
        {"A{_}::c => @ 9*[A{_}::c]/(1 + [A{_}::c])" AMOUNTS, "rates=shared", "A{y}::c", -5},
        {"A{_}::c + B()::c => @ k*[A{_}::c]*[B()::c]" AMOUNTS, NULL, "B", -16},
        {"A{_}::c + B()::c => @ k*[A{_}::c]*[B()::c]" AMOUNTS, "rates=shared", "B", -8},
        /* However the reactions overlap, their shares add up to the rate. */
        {"2 A{_}::c => 2 A{_}::c + B()::c @ k*[A{_}::c]**2" AMOUNTS, "rates=shared", "B", 32},
        {"A{x}::c + A{_}::c => B()::c @ 7" AMOUNTS, "rates=shared", "B", 7},
        {"2 A{_}::c => A{_}::d + B()::c @ 7" AMOUNTS, "rates=shared", "B", 7},
        {"=> A{_}::c @ 7" AMOUNTS, "rates=shared", "A{x}::c", 3.5},
        {"A{_}::d => B()::c @ 7\nA{_}::c => A{_}::d @ 0" AMOUNTS, "rates=shared", "B", 0},
        /* The rate is whole: nothing multiplies it by the reactants. */
        {"A{y}::c + B()::c => A{y}::c @ [B()::c]/(2 + [B()::c])" AMOUNTS, NULL, "B", -0.5},
        {"2 A()::c => B()::c @ [A()::c]*[A()::c]\n#! inits\n10 A()::c", NULL, "A", -200},
        {"2 A{_}::c => B()::c" AMOUNTS, NULL, "B", 9 + 15 + 25},
        {"A{_}::c => B()::c @ mass_action(k)" AMOUNTS, "rates=shared", "B", 4},
        {"B()::c => @ (c + 1)*[B()::c]" AMOUNTS "\nc = 0", NULL, "B", -2},
        {"B()::c <=> @ 1 | 10" AMOUNTS, NULL, "B", 9},
        {"=> B()::c @ 3*[B()::c]/2*k - -2**2" AMOUNTS, NULL, "B", 5.5},
        {"=> B()::c @ 2**3**2 + (2**3)**2 + 8 - (4 - 1)" AMOUNTS, NULL, "B", 581},
        {"=> B()::c @ log(10, 100) + sqrt(9) + max(1, A{y}::c)" AMOUNTS, NULL, "B", 10},
        {"=> B()::c @ if time > 1 or not k == 0.5 then 1 else 2" AMOUNTS, NULL, "B", 2},
        {"=> B()::c @ 'k'*'A::c'**2" AMOUNTS, NULL, "B", 32},
        {"=> B()::c @ 2*all" AMOUNTS "\n#! observables\nall: A{_}::c + 2 * B()::c", NULL, "B", 24},
        {"=> B()::c @ gamma*lambda*Pi*Time*in*rate*time*if\n#! definitions\ngamma = 2\nlambda = 3\n"
         "Pi = 5\nTime = 7\nin = 1\nrate = 1\ntime = 11\nif = 1",
         NULL, "B", 2310},
    };
    for (size_t i = 0; i < RC_COUNT_OF(cases); i++) {
        rc_test_model model = bcsl_read(cases[i].text, cases[i].options);
        assert_near(rc_test_slope(model.net, cases[i].species), cases[i].derivative, 1e-12);
        rc_test_model_free(&model);
    }
}

static void shared_products_become_mass_action(void **state)
{
    (void)state;
    rc_test_model model =
        bcsl_read("A{_}::c + B()::c => A{_}.B()::c @ k*[A{_}::c]*[B()::c]" AMOUNTS, "rates=shared");
    assert_int_equal(model.net->parameters.count, 1);
    assert_int_equal(model.net->reactions.count, 2);
    for (size_t i = 0; i < 2; i++) {
        assert_true(rc_expr_is_ref(model.net->reactions.items[i].constant, RC_REF_PARAMETER));
    }
    rc_test_model_free(&model);
}

static void a_sum_is_written_once(void **state)
{
    (void)state;
    rc_test_model model =
        bcsl_read("=> B()::c @ [A{_}::c]\nB()::c => @ [B()::c]*[A{_}::c]" AMOUNTS, NULL);
    assert_int_equal(model.net->parameters.count, 2);
    assert_near(rc_test_initial(model.net, "total A{_}::c"), 8, 0);
    rc_test_model_free(&model);

    model = bcsl_read("=> B()::c @ [A{_}::c]" AMOUNTS "\n#! observables\nall: A{_}::c", NULL);
    assert_int_equal(model.net->parameters.count, 2);
    assert_near(rc_test_slope(model.net, "B"), 8, 0);
    rc_test_model_free(&model);
}

static void a_written_square_is_the_propensity_too(void **state)
{
    (void)state;
    static const struct {
        const char *rate, *options;
        double propensity;
    } cases[] = {
        {"@ [A::c]**2", NULL, 9},
        {"@ [A::c]**2", "rates=shared", 9},
        {"@ [A::c]*([A::c] - 1)/2", NULL, 3},
        {"@ mass_action(1)", NULL, 6},
        {"", NULL, 6},
    };
    for (size_t i = 0; i < RC_COUNT_OF(cases); i++) {
        rc_arena arena = {0};
        rc_values values;
        rc_test_model model =
            bcsl_read(rc_arena_printf(&arena, "2 A::c => %s\n#! inits\n3 A::c", cases[i].rate),
                      cases[i].options);
        assert_int_equal(rc_values_initial(model.net, NULL, &values), RC_OK);
        const rc_expr *propensity = rc_reaction_propensity(&arena, model.net->reactions.items);
        assert_near(rc_values_evaluate(&values, propensity), cases[i].propensity, 0);
        rc_values_free(&values);
        rc_arena_free(&arena);
        rc_test_model_free(&model);
    }
}

static void runs_have_the_mean_of_the_closed_form(void **state)
{
    (void)state;
    static const struct {
        const char *text, *column;
        double mean, sd;
    } cases[] = {
        {"X::c => @ 100\n#! inits\n3 X::c", "X", 0, 0},
        {"2 X::c => @ 100\n#! inits\n1 X::c", "X", 1, 0},
        {"=> X::c @ 20*time", "X", 10, 3.17},
        {"A{_}::c => @ [A{_}::c]\n#! inits\n10 A{x}::c\n30 A{y}::c\n#! observables\nn: A{_}::c",
         "n", 40 / M_E, 3.05},
        /* Each A is caught at rate 1, whichever form it and its catcher have. */
        {"A{_}::c + B{_}::c => B{_}::c @ [A{_}::c]*[B{_}::c]/2\nB{x}::c <=> B{y}::c @ 9*[B{x}::c] "
         "| 9*[B{y}::c]\n"
         "#! inits\n10 A{x}::c\n30 A{y}::c\n2 B{x}::c\n#! observables\nn: A{_}::c",
         "n", 40 / M_E, 3.05},
    };
    static const char *const methods[] = {"rejection", "on-the-fly"};
    for (size_t i = 0; i < 2 * RC_COUNT_OF(cases); i++) {
        rc_arena arena = {0};
        rc_test_model model = bcsl_read(cases[i / 2].text, "rates=shared");
        const char *column = cases[i / 2].column;
        rc_table *table = rc_test_ssa(
            &model,
            rc_arena_printf(&arena, "until=1 steps=1 runs=400 seed=1 threads=1 method=%s select=%s",
                            methods[i % 2], column));
        assert_near(rc_test_last(table, rc_arena_printf(&arena, "%s-mean", column)),
                    cases[i / 2].mean, 4 * cases[i / 2].sd / 20);
        rc_table_destroy(table);
        rc_arena_free(&arena);
        rc_test_model_free(&model);
    }
}

/* A site relaxes at rate 5 to being unmodified 2 times in 5. Nearly every step meets a new one of
 * the 4^12 species, so they must be retired too. */
static void a_network_too_large_to_list_runs_on_the_fly(void **state)
{
    (void)state;
    char *protein = bcsl_protein(12);
    rc_text text = {0};
    rc_text_printf(&text, "%s#! observables\nbare: P(s7{u})::c\nall: P()::c\n", protein);
    rc_test_model model = rc_test_try_read("m.bcsl", text.data, "rates=shared max-species=2000");
    assert_int_equal(model.status, RC_ERR_LIMIT);
    rc_table *table = rc_test_ssa(&model, "until=0.2 steps=1 seed=1 select=bare,all");
    assert_near(rc_test_last(table, "all"), 1000, 0);
    assert_near(rc_test_last(table, "bare"), 400 + 600 * exp(-5 * 0.2), 4 * 15.4);
    rc_table_destroy(table);
    rc_test_model_free(&model);
    rc_text_free(&text);
    free(protein);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(derivatives_follow_from_the_rates),
        cmocka_unit_test(shared_products_become_mass_action),
        cmocka_unit_test(a_sum_is_written_once),
        cmocka_unit_test(a_written_square_is_the_propensity_too),
        cmocka_unit_test(runs_have_the_mean_of_the_closed_form),
        cmocka_unit_test(a_network_too_large_to_list_runs_on_the_fly),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
