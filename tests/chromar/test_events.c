/* Events, and functions that stay functions, in .chromar files. */
#include "core/network/functions.h"
#include "tests/chromar/cases.h"

static void events_change_a_run(void **state)
{
    static const struct {
        const char *text, *column;
        double at_end;
    } cases[] = {
        /* A halves every ln 2, so the last of 4 resets is at 4 ln 2. */
        {"agent A() rule A --> at 1 init A event reset: when #A <= 0.5 do #A = 1", "A",
         16 * 0.049787068367863944},
        /* Only the event makes B, and its rule applies from then on. */
        {"agent B(x: Int) rule B(x = 1) --> B(x = 2) at 1 observe n = count B(x = 1)\n"
         "event when time >= 1 after 1 do #B(x = 1) = 10",
         "n", 10 * 0.36787944117144233},
        {"agent A() param k = 0, twice = 2 * k rule --> A at twice event when time >= 1 do k = 4",
         "A", 16},
        {"agent A() param k = 1, first = initial(2 * k) rule --> A at first init k A\n"
         "event when time >= 1 do k = 4",
         "A", 7},
        {"compartment c = 1 agent A() in c init 6 A event when time >= 1 do c = 3 * c", "[A]", 2},
        {"compartment c = 2 agent A() in c init [A] = 1 + 2 event when time >= 1 do [A] = [A] + 1",
         "A", 8},
        {"compartment c = 2 agent A(x: Int) in c init [A(x = i)] = i for i in 1..3\n"
         "observe n = count A event when time >= 1 do [A(x = 4)] = 5",
         "n", 22},
        {"agent A() agent B() init [A] = 3, 3 B event when time >= 1 do [B] = 2 * [B]", "B", 6},
        {"agent A() init A event when true do #A = 5", "A", 5},
        {"agent A() init A event when true initially_true do #A = 5", "A", 1},
        {"agent A() event when time > 1 and time < 1.5 after 1 do #A = time", "A", 1},
        {"agent A() event when time > 1 after 1 values_at_firing do #A = time", "A", 2},
        {"agent A() event when time > 1 and time < 1.5 after 1 cancellable do #A = 9", "A", 0},
        {"agent A() event late: when time > 1 priority 1 do #A = 7\n"
         "event early: when time > 1 priority 2 do #A = 8",
         "A", 7},
        {"agent A(x: Int) agent B() rule --> A(x = 2) at 1 event when sum x of A > 2 do #B = time",
         "B", 1},
    };
    (void)state;
    for (size_t i = 0; i < RC_COUNT_OF(cases); i++) {
        rc_test_model model = rc_test_read("m.chromar", cases[i].text, NULL);
        rc_text options = {0};
        rc_text_printf(&options, "until=3 select=%s", cases[i].column);
        rc_table *table = rc_test_ode(&model, rc_text_string(&options));
        assert_near(rc_test_last(table, cases[i].column), cases[i].at_end, 1e-4);
        rc_table_destroy(table);
        rc_text_free(&options);
        rc_test_model_free(&model);
    }
}

static void the_new_words_are_not_reserved(void **state)
{
    static const rc_chromar_case cases[] = {
        {"agent event() agent when() param after = 2, do = 3 init after event, do when\n"
         "rule event --> when at after",
         "event = 2; when' = 4"},
        {"fun initial(x) = x + 1 param a = initial(2), b = Prelude.initial(a)", "a = 3; b = 3"},
        {"agent A() param count = 2 init A event when: when time > count do #A = count", "A = 1"},
        {"agent A() param sum = 2 observe y = sum\nevent when time > 1 do #A = 1", "y = 2"},
    };
    (void)state;
    rc_test_chromar_cases("m.chromar", cases, RC_COUNT_OF(cases));
}

static void faulty_events_are_reported(void **state)
{
    static const rc_chromar_fault faults[] = {
        {"agent A() event when 1 do #A = 1", "the trigger must be Bool", RC_ERR_MODEL},
        {"agent A() event when true do A = 1", "write #A", RC_ERR_MODEL},
        {"agent A(x: Int) event when true do #A = 1", "give every field of 'A'", RC_ERR_MODEL},
        {"param rate = 1 event when true do rat = 1", "did you mean 'rate'", RC_ERR_MODEL},
        {"observe y = 1 event when true do y = 1", "'y' is none of these", RC_ERR_MODEL},
        {"param k = time event when true do k = 1", "initial(...)", RC_ERR_MODEL},
        {"agent A() event when true do #A = 1, #A() = 2", "sets this twice", RC_ERR_MODEL},
        {"agent A() event when true do #A = 1, [A] = 2", "sets this twice", RC_ERR_MODEL},
        {"agent A(x: Int) event when true do [A] = 1", "give every field of 'A'", RC_ERR_MODEL},
        {"agent A() event when true do [A = 1", "expected ']'", RC_ERR_MODEL},
        {"compartment c = 2 agent A(x: Int) in c init [A(x = c)] = 1 for c in 1..2",
         "'c' hides the compartment", RC_ERR_MODEL},
        {"agent A() event when true after 1 after 2", "'after' twice", RC_ERR_MODEL},
        {"agent A() event when true do #A = 1 after 2", "before the assignments", RC_ERR_MODEL},
        {"agent A(x: Int) rule A(x = x) --> A(x = 2 * x) at 1 init A(x = 1)\n"
         "event dose: when true do #A(x = 1) = 1",
         "the event 'dose' needs a network", RC_ERR_LIMIT, "max-species=20"},
    };
    (void)state;
    rc_test_chromar_faults("m.chromar", faults, RC_COUNT_OF(faults));
}

static void a_run_on_the_fly_refuses_an_event(void **state)
{
    (void)state;
    rc_test_save("m.chromar", "agent A() event dose: when time > 1 do #A = 5");
    rc_test_result result = rc_test_run("rulecast ssa m.chromar --until 2 --method on-the-fly");
    assert_int_equal(result.status, 4);
    assert_contains(result.err, "the event 'dose' needs a network");
    rc_test_result_free(&result);
}

static void closed_numeric_functions_are_kept(void **state)
{
    (void)state;
    rc_test_model model =
        rc_test_read("m.chromar",
                     "agent A() param k = 2, j = 3\n"
                     "fun hill(x, n) = square(x) / (square(n + 1) + square(x))\n"
                     "fun square(x) = x * x\n"
                     "fun open(x) = k * x  fun timed(x) = x * time  fun counted(x) = x * #A\n"
                     "fun down(n) = if n > 0 then down(n - 1) else 0  fun pair(x) = (x, x)\n"
                     "rule A --> flux j * hill(#A, 2) init 4 A",
                     NULL);
    const rc_network *net = model.net;
    assert_int_equal(net->functions.count, 2);
    assert_string_equal(net->functions.items[0].entity.id, "square");
    assert_string_equal(net->functions.items[1].parameters[1], "n");
    assert_string_equal(net->functions.items[1].entity.metadata->calls, "square");
    assert_near(rc_test_slope(net, "A"), -3 * 16.0 / 25, 1e-12);

    rc_arena arena = {0};
    const rc_reaction *reaction = &net->reactions.items[0];
    const rc_expr *law = rc_restore_calls(&arena, net, reaction->entity.metadata, reaction->law);
    assert_int_equal(law->operands[1]->op, RC_OP_CALL);
    assert_int_equal(rc_called_function(law->operands[1]), 1);
    assert_true(rc_expr_is_number(law->operands[1]->operands[2], 2));
    rc_arena_free(&arena);
    rc_test_model_free(&model);
}

static void formulas_keep_their_written_form(void **state)
{
    (void)state;
    rc_test_model model = rc_test_read("m.chromar",
                                       "compartment c = 4 agent A() in c agent B() init 6 A, 3 B\n"
                                       "rule A --> flux [A] * 2 * 1 rule B --> flux [B] / 1 + 0",
                                       NULL);
    rc_test_facts(model.net, "A' = -3; B' = -3", "concentrations");
    const rc_expr *law = model.net->reactions.items[0].law;
    assert_int_equal(law->count, 3);
    assert_int_equal(law->operands[0]->op, RC_OP_DIVIDE);
    assert_int_equal(model.net->reactions.items[1].law->size, 5);
    rc_test_model_free(&model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(events_change_a_run),
        cmocka_unit_test(the_new_words_are_not_reserved),
        cmocka_unit_test(faulty_events_are_reported),
        cmocka_unit_test(a_run_on_the_fly_refuses_an_event),
        cmocka_unit_test(formulas_keep_their_written_form),
        cmocka_unit_test(closed_numeric_functions_are_kept),
    };
    return cmocka_run_group_tests(tests, rc_test_enter_scratch, rc_test_leave_scratch);
}
