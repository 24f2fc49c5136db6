/* Chromar's own lint findings, and that the examples have none. */
#include <string.h>

#include "core/model/lint.h"
#include "tests/chromar/cases.h"

#define A "agent A(x: Int) init A(x = 1), A(x = 2) rule A(x = 1) --> A(x = 2) at 1\n"
#define S "compartment c = 2 agent S() in c init 5 S\n"
#define ENDLESS A "rule A(x = x) --> A(x = x + 1) at 1\n"

static void findings_say_why(void **state)
{
    static const struct {
        const char *name, *text, *options, *finding;
    } cases[] = {
        {"m.chromar", A "agent B() rule r: A(), B() --> at 1", NULL,
         ":2:11: note: 'r' can never fire: the initial state has no 'B'"},
        {"m.chromar", A "rule r: A(x = 3) --> at 1", NULL,
         "'r' can never fire: no 'A' that can arise has the values"},
        {"m.chromar", A "rule r: A(x = x) --> at 1 [x > 2]", NULL,
         "no 'A' that can arise meets its condition"},
        {"m.chromar", A "rule r: A(x = x), A(x = y) --> at 1 [x + y > 4]", NULL,
         "its condition holds for no agents"},
        {"m.chromar", A "rule r: A(x = x) --> at max(0, x - 2)", NULL, "its rate is 0"},
        {"m.chromar", A "rule r: A(x = x) --> A(x = x + 5) at 1", "bound=A.x=1..2",
         "outside --bound"},
        {"m.chromar", ENDLESS "agent B() agent C() rule B --> C at 1 rule r: C --> at 1",
         "counters=expand", "'r' can never fire: the initial state has no 'C'"},
        {"m.chromar", ENDLESS "rule r: A(x = x) --> A(x = x) at 1", "counters=expand",
         "'r' changes nothing"},
        {"m.chromar", S "rule r: S --> at 2 * [S] / (1 + [S])", NULL,
         "the rate of 'r' has its reactant 'S' as a factor, and 'at' multiplies by that amount "
         "again; if this is the whole rate, write 'flux'"},
        {"m.chromar", S "observe s = count S fun mm(x) = x^2 / (1 + x^2) rule S --> at mm(s)", NULL,
         "write 'flux'"},
        {"m.chromar", "//@ model imported\n" S "agent P() rule S --> P at (#S - #P) / (1 + #S)",
         NULL, "write 'flux'"},
        {"m.chromar", A "fun spare(x) = 2 * x", NULL, "'spare' is never used"},
        {"m.chromar", A "agent Spare()", NULL, "the agent 'Spare' takes part in nothing"},
        {"m.hs",
         "data Agent = A {x :: Int}\nr = [rule| A{} --> @1 |]\nq = [rule| A{} --> @2 |]\n"
         "model = Model {rules = [r], initState = ms [A 1]}",
         NULL, "'q' can never fire: it is not in the model's list of rules"},
    };
    (void)state;
    for (size_t i = 0; i < RC_COUNT_OF(cases); i++) {
        rc_test_model m = rc_test_try_read(cases[i].name, cases[i].text, cases[i].options);
        assert_int_equal(rc_model_lint(m.model, m.net, m.diags), RC_OK);
        assert_contains(rc_test_messages(&m), cases[i].finding);
        rc_test_model_free(&m);
    }
}

static void rates_for_one_agent_are_no_findings(void **state)
{
    static const char *const texts[] = {
        S "rule S --> flux 2 * [S] / (1 + [S])",   S "rule S --> at 2 / (1 + [S])",
        S "rule S --> 2 S at 1 - #S / 10",         S "rule S --> at (#S - 1) / 10",
        S "agent E() init E rule S --> at 2 * #E",
    };
    (void)state;
    for (size_t i = 0; i < RC_COUNT_OF(texts); i++) {
        rc_test_model m = rc_test_read("m.chromar", texts[i], NULL);
        assert_int_equal(rc_model_lint(m.model, m.net, m.diags), RC_OK);
        assert_string_equal(rc_test_messages(&m), "");
        rc_test_model_free(&m);
    }
}

static void a_hash_comment_gets_a_hint(void **state)
{
    static const rc_chromar_fault fault = {A "# the end", "a comment starts with '//'",
                                           RC_ERR_MODEL};
    (void)state;
    rc_test_chromar_faults("m.chromar", &fault, 1);
}

static void the_examples_have_no_findings(void **state)
{
#define EXAMPLES RC_SOURCE_DIR "/examples/chromar/"
    static const struct {
        const char *path, *options;
        rc_status status;
    } examples[] = {
        {EXAMPLES "row.chromar", "lint", RC_OK},
        {EXAMPLES "dosing.chromar", "lint", RC_OK},
        {EXAMPLES "diffusion.chromar", "lint bound=X.cell=1..10", RC_OK},
        {EXAMPLES "plant.chromar", "lint bound=Leaf.age=1..20", RC_OK},
        {EXAMPLES "plant.hs", "lint bound=Leaf.age=1..20", RC_OK},
        {EXAMPLES "cells.chromar", "lint", RC_ERR_LIMIT},
        {EXAMPLES "cells.hs", "lint", RC_ERR_LIMIT},
    };
    (void)state;
    for (size_t i = 0; i < RC_COUNT_OF(examples); i++) {
        rc_test_model m = rc_test_try_read(examples[i].path, NULL, examples[i].options);
        assert_int_equal(m.status, examples[i].status);
        assert_int_equal(rc_model_lint(m.model, m.net, m.diags), RC_OK);
        if (strstr(rc_test_messages(&m), "warning") != NULL) fail_msg("%s", rc_test_messages(&m));
        rc_test_model_free(&m);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(findings_say_why),
        cmocka_unit_test(rates_for_one_agent_are_no_findings),
        cmocka_unit_test(a_hash_comment_gets_a_hint),
        cmocka_unit_test(the_examples_have_no_findings),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
