/* Each failure has a clear message and its exit status, and harms no file. */
#include "tests/cli/expect.h"

static const char decay[] = "rate k = 1; spec A = new{}; A ->{k} | init A 10\n";

static void a_failed_conversion_leaves_the_output_alone(void **state)
{
    (void)state;
    static const struct {
        const char *command;
        int status;
        const char *message;
    } cases[] = {
        {"lbs2sbml syntax.lbs -o out.xml", 3, "syntax.lbs:2:5: error: expected"},
        {"lbs2sbml name.lbs -o out.xml", 3, "did you mean 'kon'?"},
        {"lbs2sbml absent.lbs -o out.xml", 3,
         "absent.lbs: error: cannot read the file: No such file"},
        {"lbs2sbml . -o out.xml", 3, "Is a directory"},
        {"lbs2sbml decay.lbs --set q=1 -o out.xml", 2, "unknown name 'q'"},
        {"lbs2sbml warning.lbs --strict -o out.xml", 3, "warning.lbs:1:"},
        {"lbs2sbml decay.lbs --max-file-size 10 -o out.xml", 4, "--max-file-size"},
        {"gzip -c decay.lbs | head -c 30 | lbs2sbml -o out.xml", 3, "damaged"},
        /* A quota of one block stands in for a full disk. */
        {"ulimit -f 1; lbs2sbml decay.lbs -o out.xml", 5, "cannot write 'out.xml': File too large"},
        {"ulimit -f 1; rulecast ode decay.lbs --until 1 -o out.xml", 5, "cannot write 'out.xml'"},
        {"rulecast ode decay.lbs --until 1 --plot out.xml -o absent/x.csv", 5,
         "cannot write 'absent/x.csv'"},
    };
    rc_test_save("decay.lbs", decay);
    rc_test_save("syntax.lbs", "A ->{1} B |\nB + ->{1} A\n");
    rc_test_save("name.lbs", "rate kon = 1;\nA ->{konn} B\n");
    rc_test_save("warning.lbs", "A -> B\n");
    rc_test_save("out.xml", "precious");
    for (size_t i = 0; i < RC_COUNT_OF(cases); i++) {
        expect(cases[i].command, cases[i].status, "", cases[i].message);
        expect_file("out.xml", "precious");
    }
    expect("ls -A | grep rulecast", 1, "", "");
}

static void a_full_device_is_reported(void **state)
{
    (void)state;
    rc_test_save("decay.lbs", decay);
    expect("lbs2sbml decay.lbs -o /dev/full", 5, "", "No space left on device");
    expect("lbs2sbml decay.lbs >/dev/full", 5, "", "No space left on device");
    expect("rulecast ode decay.lbs --until 1 >/dev/full", 5, "", "No space left on device");
    expect("rulecast check decay.lbs --json >/dev/full", 5, "", "No space left on device");
}

static void wrong_usage_says_what_would_be_right(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"rulecast", "Usage:"},
        {"rulecast chekc decay.lbs", "did you mean 'check'?"},
        {"rulecast --quiet check decay.lbs", "the command comes before"},
        {"rulecast ode decay.lbs -until 1", "two hyphens"},
        {"rulecast ode decay.lbs —until 1", "typographic dash"},
        {"rulecast ode decay.lbs --until 1 -o a --plot a", "--output and --plot would both write"},
        {"rulecast ode", "expected FILE"},
        {"rulecast ode decay.lbs", "--until"},
        {"rulecast ode decay.lbs --untill 1", "did you mean --until?"},
        {"rulecast ode decay.lbs --until", "--until needs a value"},
        {"rulecast ode decay.lbs --until 1,5", "decimal comma"},
        {"rulecast ode decay.lbs --until 1 --start 2", "not before the end time"},
        {"rulecast ode decay.lbs --until 1 --runs 2", "'ode' has no option --runs"},
        {"rulecast ode decay.lbs --until 1 --select a", "did you mean 'A'?"},
        {"rulecast ode decay.lbs --until 1 -o decay.lbs", "would replace the model"},
        {"rulecast convert decay.lbs --to smbl", "did you mean 'sbml'?"},
        {"rulecast analyze state decay.lbs", "did you mean 'states'?"},
        {"lbs2sbml decay.lbs out.xml", "unexpected argument 'out.xml'"},
        {"lbs2sbml decay.lbs -o decay.lbs", "would replace the model"},
        {"lbs2sbml decay.lbs --sbml-level 3", "3.1|3.2|2.4"},
    };
    rc_test_save("decay.lbs", decay);
    for (size_t i = 0; i < RC_COUNT_OF(cases); i++) expect(cases[i][0], 2, "", cases[i][1]);
    expect_file("decay.lbs", decay);
}

static void an_interrupted_run_leaves_nothing_behind(void **state)
{
    (void)state;
    rc_test_save("busy.lbs", "->{1000} A | A ->{1}\n");
    expect("timeout --preserve-status -s INT 0.7 rulecast ssa busy.lbs --until 100 --runs 1e9 "
           "--seed 1 -o busy.csv",
           130, "", NULL);
    expect("ls -A | grep -e rulecast -e busy.csv", 1, "", "");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_failed_conversion_leaves_the_output_alone),
        cmocka_unit_test(a_full_device_is_reported),
        cmocka_unit_test(wrong_usage_says_what_would_be_right),
        cmocka_unit_test(an_interrupted_run_leaves_nothing_behind),
    };
    return cmocka_run_group_tests(tests, rc_test_enter_scratch, rc_test_leave_scratch);
}
