/* What LBS gains from SBML: events, fixed species, concentrations and function definitions. */
#include <math.h>

#include "tests/lbs/listing.h"

static void models_have_their_closed_form_values(void **state)
{
    (void)state;
    const struct {
        const char *text, *column;
        double at_time_2;
    } cases[] = {
        /* A is reset every ln 2. */
        {"init A 1 | A ->{1} | event when A < 0.5 do A = 1", "A", 4 * exp(-2)},
        {"rate k = 1; init A 1 | A ->{k} | event e when time >= 1 do k = 3", "A", exp(-4)},
        {"rate k = 1, j = 2 * k; init A 1 | A ->{j} | event when time >= 1 do k = 0", "A", exp(-2)},
        {"rate k = 1, j = initial(2 * k); init A 1 | A ->{j} | event when time >= 1 do k = 0", "A",
         exp(-4)},
        {"comp c = new comp vol 2; c[init A 6 | event when time >= 1 do c = 3]", "[A]", 2},
        {"rate v = 2; comp c vol v; c[init A 6] | event when time >= 1 do v = 3", "[A]", 2},
        {"rate v = 2; comp c vol initial(v); c[init A 6] | event when time >= 1 do v = 3", "[A]",
         3},
        {"comp c vol 2; c[init A 6 | event when time >= 1 do [A] = [A] + 1]", "A", 8},
        {"comp c vol 2; c[init [A] = 1 + 2 | init A 1]", "A", 7},
        {"comp c vol 2; comp n vol 5 inside c; init [c[n[A{p}]]] 3", "A{p}", 15},
        {"comp c vol 2; c[constant [F] = 3 | F ->{1} B]", "B", 12},
        {"init [A] = 3", "A", 3},
        {"comp constant vol 2; constant[init [A] = 3]", "A", 6},
        /* This is the way out that the message for a species of another compartment gives. */
        {"comp c vol 2; comp n vol 5; c[init A 1] | n[init [E] = 3] | c[A] ->[[n[E]] * c[A]]", "A",
         exp(-6)},
        {"comp c vol 2; c[init A 6 | A ->[[A]] ]", "A", 6 * exp(-1)},
        {"comp c vol 2; rate x = ([A] - [B]); c[init A 6 | init B 2]", "x", 2},
        {"event when time >= 0.5 after 1 do A = time", "A", 0.5},
        {"event when time >= 0.5 after 1 values_at_firing do A = time", "A", 1.5},
        {"event when time > 0.5 and time < 1 after 1 do A = 1", "A", 1},
        {"event when time > 0.5 and time < 1 after 1 cancellable do A = 1", "A", 0},
        {"event when time >= 0 do A = 1", "A", 1},
        {"event when time >= 0 initially_true do A = 1", "A", 0},
        {"event when time > 1 priority 1 do A = 1 | event when time > 1 priority 2 do A = 2", "A",
         1},
        {"init A 1 | init B 2 | event swap when time > 1 do A = B, B = A", "B", 1},
        /* Each call of the module has a rate of its own. */
        {"module m(spec s; rate t) { rate k = 1; ->{k} s | event when time > t do k = 0 };\n"
         "m(A, 1) | m(B, 1.5)",
         "B", 1.5},
        {"constant Fuel 10.0 | init A 5.0 | Fuel + A ->{0.1} B", "A", 5 * exp(-2)},
        {"constant F = 1 | F ->{1} B | event when time > 1 do F = 3", "B", 4},
        {"directive sample 0.0,2.0 2\nevent A 10.0 @ 0.5 |\nA ->{1.0} B", "A", 10 * exp(-1.5)},
        /* None of the new words is reserved. */
        {"init event 1 | init when 1 | event + when ->{0} constant | constant ->{1} do", "event",
         1},
    };
    for (size_t i = 0; i < RC_COUNT_OF(cases); i++) {
        char options[64];
        snprintf(options, sizeof options, "until=2 steps=1 select=%s", cases[i].column);
        rc_test_model model = rc_test_read("m.lbs", cases[i].text, NULL);
        rc_table *table = rc_test_ode(&model, options);
        assert_near(rc_test_last(table, cases[i].column), cases[i].at_time_2, 1e-5);
        rc_table_destroy(table);
        rc_test_model_free(&model);
    }
}

static void bad_events_are_refused(void **state)
{
    (void)state;
    static const struct {
        const char *text, *message;
    } cases[] = {
        {"A ->{1} | when time > 1 do A = 1", "1:11: error: an event begins with 'event when'"},
        {"event e time > 1 do A = 1", "1:9: error: expected 'when'"},
        {"event when time > 1 soon do A = 1", "expected 'do', 'after'"},
        {"event when time > 1 after 1 after 2", "the event has 'after' twice"},
        {"event when time > 1 do A = 1, [A] = 2", "this event assigns 'A' twice"},
        {"rate kon = 1; event when time > 1 do konn = 2", "did you mean 'kon'?"},
        {"rate k = time; event when time > 1 do k = 2", "a formula gives its value at all times"},
        {"event when time > 1 do 2 * A = 1", "an event assigns a species, a named rate"},
        {"init A{p} 1 | event when time > 1 do A{p = x} = 1", "cannot use a site variable"},
        {"init [A = 1", "expected ']'"},
        {"comp c = new comp, n = new comp; c[A ->[n[E]]]",
         "move the statement out to the top level, and place each species, as in c[X] and n[X]"},
        {"comp c = new comp, n = new comp inside c; A ->[n[E]]", "top level; write c[n[X]]"},
        {"rate k = initial(time);", "an initial value cannot depend"},
        {"directive scale 0\nA ->{1}", "the scale must be above 0"},
    };
    for (size_t i = 0; i < RC_COUNT_OF(cases); i++) {
        rc_test_model model = rc_test_try_read("m.lbs", cases[i].text, NULL);
        assert_contains(rc_test_messages(&model), cases[i].message);
        assert_int_equal(model.status, RC_ERR_MODEL);
        rc_test_model_free(&model);
    }
}

static void closed_functions_stay_functions(void **state)
{
    (void)state;
    rc_test_model model = rc_test_read("m.lbs",
                                       "rate g = 2;\n"
                                       "rate part(spec s; rate k) = s / (k + s);\n"
                                       "rate open(x) = g * x;\n"
                                       "rate mm(spec s; rate v, k) = v * part(s, k);\n"
                                       "rate half = mm(SNil-A, 1, 1), unused(x) = -x;\n"
                                       "init A = unused(-3) | A ->[mm(A, 8, 1)] B | B ->[open(B)]",
                                       NULL);
    const rc_network *net = model.net;
    assert_int_equal(net->functions.count, 3);
    assert_string_equal(net->functions.items[1].parameters[2], "k");
    assert_string_equal(net->functions.items[1].entity.metadata->calls, "part");
    assert_string_equal(net->reactions.items[0].entity.metadata->calls, "mm");
    assert_string_equal(net->parameters.items[1].entity.metadata->calls, "mm");
    assert_string_equal(net->species.items[0].entity.metadata->calls, "unused");
    assert_null(net->reactions.items[1].entity.metadata);
    assert_near(rc_test_slope(net, "A"), -6, 1e-12);
    rc_test_model_free(&model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(models_have_their_closed_form_values),
                                       cmocka_unit_test(bad_events_are_refused),
                                       cmocka_unit_test(closed_functions_stay_functions)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
