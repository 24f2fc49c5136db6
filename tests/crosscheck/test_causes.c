/* Tests the causes that a mismatch is put down to. */
#include <math.h>

#include "tests/crosscheck/checking.h"

/* Few runs are needed, since the two ODEs decide. */
#define QUICK "until=5 steps=50 runs=2"

static void the_first_cause_is_the_edit(void **state)
{
    (void)state;
    static const struct {
        const char *model, *against, *kind, *side;
        int line;
    } cases[] = {
        /* The reactions downstream carry another flux too, but not in the same state. */
        {"A ->{1} B |\nB ->{9} C | init A 50", "B ->{9} C |\nA ->{2} B | init A 50", "rate",
         "model", 1},
        {"A ->{1} B |\nB ->{1} C | init A 50", "A ->{1} B |\nB ->{1} 2 C | init A 50",
         "stoichiometry", "against", 2},
        {"A ->{1} B |\nB ->{1} C | init A 50", "A ->{1} B | init A 50", "missing", "model", 2},
        {"A ->{1} B | init A 50", "A ->{1} B |\n\nB ->{1} | init A 50", "missing", "against", 3},
        {"A ->{1} B | init A 50", "A ->{1} B | init A 60", "initial", "model", 1},
        /* A species that no affordable number of runs would see. */
        {"A ->{1} |\n->{1e-4} X | init A 9", "A ->{1} |\n->{2e-4} X | init A 9", "rate", "model",
         2},
        /* A fast equilibrium that is twice as fast changes next to nothing. */
        {"A <->{100}{100} B |\nB ->{1} C | init A 20 | init B 20",
         "A <->{200}{200} B |\nB ->{2} C | init A 20 | init B 20", "rate", "model", 2},
        /* One reaction written as two is no difference. */
        {"A ->{0.25} B | A ->{0.75} B |\nB ->{1} | init A 50", "A ->{1} B | B ->{2} | init A 50",
         "rate", "model", 2},
        /* When two reactions make the same change, the one that differs is named. */
        {"A ->{1} B |\nE ~ A ->{0.1} B | init A 50 | init E 5",
         "A ->{1} B |\nE ~ A ->{0.3} B | init A 50 | init E 5", "rate", "model", 2},
    };
    for (size_t i = 0; i < RC_COUNT_OF(cases); i++) {
        rc_report *report = check_texts(cases[i].model, cases[i].against, QUICK);
        assert_verdict(report, "mismatch");
        assert_string_equal(string_at(report, "causes.0.kind"), cases[i].kind);
        const json_t *part = json_object_get(member(report, "causes.0"), cases[i].side);
        assert_int_equal(json_integer_value(json_object_get(part, "line")), cases[i].line);
        rc_report_destroy(report);
    }
}

/* exp(-t) - exp(-2t) first passes 0.05 at t = 0.054, and peaks at 1/4. */
static void the_departure_and_the_limit_match_their_closed_form(void **state)
{
    (void)state;
    rc_report *report =
        check_texts("X ->{1} | init X 100", "X ->{2} | init X 100", "until=1 steps=100 runs=2");
    assert_string_equal(string_at(report, "departure.species"), "X");
    assert_near(number_at(report, "departure.time"), 0.06, 1e-12);
    assert_near(number_at(report, "limit_gap.estimate"), 0.25, 1e-4);
    assert_near(number_at(report, "causes.0.against.value") /
                    number_at(report, "causes.0.model.value"),
                2, 1e-9);
    assert_int_equal(json_array_size(member(report, "causes")), 1);
    assert_contains(rc_text_string(&report->text), "a.lbs:1: X ->");
    rc_report_destroy(report);
}

static void a_reaction_without_its_reactant_is_named(void **state)
{
    (void)state;
    rc_report *report =
        check_texts("->{1} Y |\nX ->[1] | init X 3", NULL, "until=10 steps=10 runs=100");
    assert_verdict(report, "mismatch");
    assert_string_equal(string_at(report, "causes.0.kind"), "starved");
    assert_near(number_at(report, "causes.0.model.line"), 2, 0);
    rc_report_destroy(report);
}

static void a_moved_event_is_a_mismatch(void **state)
{
    (void)state;
    rc_report *report =
        check_texts("directive event X 10 @ 1\nX ->{1} | init X 10",
                    "directive event X 10 @ 2\nX ->{1} | init X 10", "until=3.3 steps=7 runs=50");
    assert_verdict(report, "mismatch");
    assert_string_equal(string_at(report, "causes.0.kind"), "event");
    rc_report_destroy(report);
}

static void an_edit_within_the_tolerance_or_outside_the_selection_agrees(void **state)
{
    (void)state;
    const char *model = "A ->{1} B | B ->{1} | init A 100";
    rc_report *report =
        check_texts(model, "B ->{1.01} | A ->{1} B | init A 100", "until=5 steps=10 runs=400");
    assert_verdict(report, "agrees");
    rc_report_destroy(report);
    report = check_texts(model, "B ->{3} | A ->{1} B | init A 100",
                         "until=5 steps=10 runs=400 select=A");
    assert_verdict(report, "agrees");
    rc_report_destroy(report);
}

/* X passes 50 at the time ln 2, and from then on only the root of a positive number is defined. */
static void a_value_that_only_one_ode_has_is_a_mismatch(void **state)
{
    (void)state;
    static const char *const models[] = {"species X = 100; X -> @ 1; y := 1 + 0 * sqrt(X - 50);",
                                         "species X = 100; X -> @ 1; y := 1 + 0 * sqrt(X);"};
    static const char options[] = "until=2 steps=4 runs=2 select=y";
    for (size_t i = 0; i < 2; i++) {
        rc_report *report = check_texts(models[i], models[1 - i], options);
        assert_verdict(report, "mismatch");
        assert_near(number_at(report, "departure.time"), 1, 0);
        assert_contains(rc_text_string(&report->text), "has a value in the ODE of");
        rc_report_destroy(report);
    }
    rc_report *report = check_texts(models[0], models[0], options);
    assert_string_not_equal(rc_report_verdict(report), "mismatch");
    rc_report_destroy(report);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_value_that_only_one_ode_has_is_a_mismatch),
        cmocka_unit_test(the_first_cause_is_the_edit),
        cmocka_unit_test(the_departure_and_the_limit_match_their_closed_form),
        cmocka_unit_test(a_reaction_without_its_reactant_is_named),
        cmocka_unit_test(a_moved_event_is_a_mismatch),
        cmocka_unit_test(an_edit_within_the_tolerance_or_outside_the_selection_agrees),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
