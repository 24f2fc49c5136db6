/* What BCSL gains beyond eBCSgen: events, functions, signatures and statements of several lines. */
#include <math.h>

#include "tests/bcsl/helpers.h"

#define DECAY "A::c => @ j*[A::c]\n#! inits\n1 A::c\n#! definitions\nk = 1\n"

static void models_have_their_closed_form_values(void **state)
{
    (void)state;
    const struct {
        const char *text, *column;
        double at_time_2;
    } cases[] = {
        {DECAY "j = 1\n#! events\nreset ~ when [A::c] < 0.5 do A::c = 1", "A", 4 * exp(-2)},
        {DECAY "j = 2*k\n#! events\nwhen time >= 1 do k = 0", "A", exp(-2)},
        {DECAY "j = initial(2*k)\n#! events\nwhen time >= 1 do k = 0", "A", exp(-4)},
        {"#! inits\n6 A::c\n#! events\nwhen time > 1 do c = 3", "[A]", 2},
        {"#! events\nwhen time >= 0.5 after 1\n  values_at_firing\n  do A::c = time", "A", 1.5},
        {"#! events\nwhen time > 0.5 and time < 1 after 1 cancellable do A::c = 1", "A", 0},
        {"#! events\nwhen time >= 0 initially_true priority 1 do [A::c] = 1", "A", 0},
        /* The rule applies to a species that only the event creates. */
        {"K(S{u})::c => B::c @ [K()::c]\n#! events\nwhen time >= 1 do K(S{u})::c = 1", "B",
         1 - exp(-1)},
        {"F::c => B::c @ [F::c]\n#! inits\nconstant 3 F::c", "B", 6},
        {"#! inits\nconstant A::c\n#! definitions\nconstant = 4", "A", 4},
        {"=> A::c @ twice(one())\n#! functions\none() = 1\ntwice(x) = 2*x", "A", 4},
        {"=> A::c \\ // why\n@ 1 + \\\n2", "A", 6},
        {"r ~\n  => A::c\n  // why\n  @ (1\n   + 1) *\n  (if time < 9 then\n  2 else 0)", "A", 8},
        /* These lines are statements by themselves, and a backslash in a comment is text. */
        {"B::c =>\n  => A::c @ or // \\\n  => A::c @ 1\n# events\n=> A::c @ 1\n#! definitions\nor "
         "= 1",
         "A", 6},
        {"A::c => B::c @ 2*'A::c'\n#! inits\n3 A::c\n#! definitions\n = ", "A", 3 * exp(-4)},
        {DECAY "j = 1\nold = unused", "A", exp(-2)},
    };
    for (size_t i = 0; i < RC_COUNT_OF(cases); i++) {
        char options[64];
        snprintf(options, sizeof options, "until=2 steps=1 select=%s", cases[i].column);
        rc_test_model model = bcsl_read(cases[i].text, NULL);
        rc_table *table = rc_test_ode(&model, options);
        assert_near(rc_test_last(table, cases[i].column), cases[i].at_time_2, 1e-5);
        rc_table_destroy(table);
        rc_test_model_free(&model);
    }
}

static void bad_extensions_are_refused(void **state)
{
    (void)state;
    static const struct {
        const char *text, *message;
    } cases[] = {
        {DECAY "kon = 1\n#! events\nwhen time > 1 do konn = 2", "did you mean 'kon'?"},
        {"K(S{u})::c =>\n#! events\nwhen time > 1 do K()::c = 2", "give every site its state"},
        {"#! definitions\nk = time\n#! events\nwhen time > 1 do k = 2",
         "a formula gives its value"},
        {"#! inits\nA()::c\n#! definitions\nc = 2\nA = [A()::c]/c\n#! events\nwhen time > 1 do A = "
         "2",
         "stands for a concentration; assign the amount, as in 'A()::c = (VALUE)*c'"},
        {"#! inits\nA()::c\n#! definitions\nn = [A()::c]\n#! events\nwhen time > 1 do n = 2",
         "stands for an amount; write 'A()::c = VALUE'"},
        {"#! definitions\nk = initial(time)", "an initial value cannot depend"},
        {"#! functions\nf(x) = f(x)", "2:8: error: unknown function 'f'"},
        {"#! functions\nf(x, x) = x", "'x' is named twice"},
        {"#! functions\nf(x) = x\nf(y) = y", "the function 'f' is defined twice"},
        {"=> A::c @ f(1, 2)\n#! functions\nf(x) = x", "1:11: error: 'f' takes 1 argument"},
        {"T{b}::c =>\n#! signatures\nT{a, i}", "the signature of 'T' has no state 'b'"},
        {"K(U{a})::c =>\n#! signatures\nK(S, T)", "the signature of 'K' has no site 'U'"},
        {"#! signatures\nT{a}\nT{i}", "the signature of 'T' is declared twice"},
        {"#! complexes\nX::a = A.B::b", "the same compartment on both sides"},
        {"=> A::c @ 1 \\ 2", "1:13: error: expected the end of the line"},
    };
    for (size_t i = 0; i < RC_COUNT_OF(cases); i++) {
        rc_test_model model = rc_test_try_read("m.bcsl", cases[i].text, NULL);
        assert_contains(rc_test_messages(&model), cases[i].message);
        assert_int_equal(model.status, RC_ERR_MODEL);
        rc_test_model_free(&model);
    }
}

static void closed_functions_stay_functions(void **state)
{
    (void)state;
    rc_test_model model = bcsl_read("A::c => B::c @ mm([A::c], 8, 1)\nB::c => @ open([B::c])\n"
                                    "#! inits\n3 A::c\n#! definitions\ng = part(1, 1)\n"
                                    "#! functions\npart(s, k) = s/(k + s)\nopen(x) = g*x\n"
                                    "mm(s, v, k) = v*part(s, k)",
                                    NULL);
    const rc_network *net = model.net;
    assert_int_equal(net->functions.count, 2);
    assert_string_equal(net->functions.items[1].entity.metadata->calls, "part");
    assert_string_equal(net->reactions.items[0].entity.metadata->calls, "mm");
    assert_string_equal(net->parameters.items[0].entity.metadata->calls, "part");
    assert_null(net->reactions.items[1].entity.metadata);
    assert_near(rc_test_slope(net, "A"), -6, 1e-12);
    rc_test_model_free(&model);
}

/* Example 4.10 of the paper has 8 and 4 reactions, and Example 3.4 aliases with a compartment. */
static void the_papers_declarations_are_read(void **state)
{
    (void)state;
    rc_test_model model = bcsl_read("K(S{u}).K :: cell ⇒ K(S{p}).K :: cell\n"
                                    "K(S{u},T{i}).K :: cell ⇒ K(S{p},T{i}).K :: cell\n"
                                    "#! signatures\nT{a, i}\nK(S, T)",
                                    "all-species");
    assert_int_equal(model.net->reactions.count, 12);
    rc_test_model_free(&model);
    model = bcsl_read("KaiC3 :: cyt ⇒ KaiC :: cyt + KaiC :: cyt + KaiC :: cyt\n#! inits\n"
                      "KaiC3::cyt\n#! complexes\nKaiC3 :: cyt = KaiC.KaiC.KaiC :: cyt",
                      NULL);
    assert_int_equal(model.net->species.items[0].agent_count, 3);
    assert_int_equal(model.net->reactions.count, 1);
    rc_test_model_free(&model);
}

static void methods_that_follow_only_rules_refuse_events(void **state)
{
    (void)state;
    rc_test_save("m.bcsl", DECAY "j = 1\n#! events\ndose ~ when time > 1 do A::c = 9");
    static const char *const commands[] = {"ssa m.bcsl --until 2 --method on-the-fly",
                                           "analyze states m.bcsl", "analyze reduce m.bcsl",
                                           "analyze reach m.bcsl A::c"};
    for (size_t i = 0; i < RC_COUNT_OF(commands); i++) {
        rc_test_result result = rc_test_run("rulecast %s", commands[i]);
        assert_contains(result.err, "cannot hold the event 'dose'");
        assert_int_equal(result.status, 4);
        rc_test_result_free(&result);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(models_have_their_closed_form_values),
        cmocka_unit_test(bad_extensions_are_refused),
        cmocka_unit_test(closed_functions_stay_functions),
        cmocka_unit_test(the_papers_declarations_are_read),
        cmocka_unit_test(methods_that_follow_only_rules_refuse_events)};
    return cmocka_run_group_tests(tests, rc_test_enter_scratch, rc_test_leave_scratch);
}
