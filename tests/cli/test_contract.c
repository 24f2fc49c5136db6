/* What scripts rely on when all goes well. */
#include "tests/cli/expect.h"

static const char decay[] = "rate k = 1; spec A = new{}; A ->{k} | init A 10\n";

static void every_executable_has_help_and_a_version(void **state)
{
    (void)state;
    static const char *const programs[] = {
        "lbs2sbml",         "bcsl2sbml",           "chromar2sbml",
        "pi2sbml",          "ambient2sbml",        "sbml2lbs",
        "sbml2bcsl",        "sbml2chromar",        "rulecast",
        "rulecast convert", "rulecast check",      "rulecast ode",
        "rulecast ssa",     "rulecast crosscheck", "rulecast diff",
        "rulecast analyze"};
    for (size_t i = 0; i < RC_COUNT_OF(programs); i++) {
        char command[80];
        snprintf(command, sizeof command, "%s --help", programs[i]);
        expect(command, 0, "Example:", "");
        snprintf(command, sizeof command, "%s --version", programs[i]);
        expect(command, 0, rc_version(), "");
    }
    expect("rulecast help ode", 0, "Usage: rulecast ode", "");
}

static void input_comes_from_a_file_a_pipe_or_an_archive(void **state)
{
    (void)state;
    rc_test_save("my model.LBS", decay);
    expect("lbs2sbml 'my model.LBS' -o m.xml.gz && gzip -t m.xml.gz", 0, "", "");
    expect("rulecast diff m.xml.gz 'my model.LBS'", 0, "mean the same", "");
    expect("lbs2sbml <'my model.LBS' | rulecast check - --json", 0, "\"species\": 1", "");
    expect("rulecast check - <'my model.LBS'", 0, "lbs", "");
    expect("echo '%%' | rulecast check -", 3, "", "--from");
}

static void the_same_input_gives_the_same_bytes(void **state)
{
    (void)state;
    rc_test_save("decay.lbs", decay);
    expect("lbs2sbml decay.lbs -o a.xml && rulecast convert decay.lbs | cmp - a.xml", 0, "", "");
    expect("rulecast ssa decay.lbs --until 1 --runs 99 --threads 1 -o a.csv 2>log && "
           "rulecast ssa decay.lbs --until 1 --runs 99 --threads 3 $(grep -o -- '--seed [0-9]*' "
           "log) | cmp - a.csv",
           0, "", "");
}

static void time_courses_have_the_stated_columns(void **state)
{
    (void)state;
    rc_test_save("decay.lbs", decay);
    expect("rulecast ode decay.lbs --until 1 | wc -l", 0, "102", "");
    expect("rulecast ode decay.lbs --until=3 --start 1 --steps 2 --set k=1e-30 --select 'k,[A]' "
           "--select A",
           0, "time,k,[A],A\n1,1e-30,10,10\n2,1e-30,10,10\n3,1e-30,10,10\n", "");
    expect("rulecast ssa decay.lbs --until 1 --runs 2 --seed 1", 0, "time,A-mean,A-sd\n0,10,0\n",
           "");
    expect("rulecast ode decay.lbs --until 1e308 --steps 4 --set k=0 -q", 0, "\n5e307,10\n", "");
}

static void variants_are_numbered_files(void **state)
{
    (void)state;
    rc_test_save("v.lbs", "A ->{1} B | (init A 1 || init A 2)\n");
    expect("lbs2sbml v.lbs -o v.xml && ls v*.xml", 0, "v-1.xml\nv-2.xml\n",
           "2 variants go to 'v-1.xml'");
    expect("rulecast diff v.lbs v-2.xml --variant 2", 0, "mean the same", "");
    expect("rulecast diff v-1.xml v-2.xml", 1, "initial amount of 'A'", "");
    expect("rulecast check v.lbs --json", 0, "\"variants\": 2", "");
    expect("lbs2sbml v.lbs", 2, "", "--variant");
    expect("mkfifo pipe && lbs2sbml v.lbs -o pipe", 2, "", "--variant");
    expect("cp v.lbs w-2.lbs && rulecast convert w-2.lbs -o w.lbs", 2, "",
           "would replace the model");
    expect("cmp v.lbs w-2.lbs && test ! -e w-1.lbs", 0, "", "");
    expect("lbs2sbml v.lbs --variant 3", 2, "", "no variant 3");
}

static void a_replaced_file_keeps_its_mode_and_its_links(void **state)
{
    (void)state;
    rc_test_save("decay.lbs", decay);
    expect("echo old >real.xml && chmod 640 real.xml && ln -s real.xml link.xml && lbs2sbml "
           "decay.lbs -o link.xml && "
           "test -L link.xml && grep -q sbml real.xml && stat -c %a real.xml",
           0, "640", "");
}

static void warnings_are_shown_listed_or_silenced(void **state)
{
    (void)state;
    rc_test_save("w.lbs", "A -> B\n");
    expect("rulecast check w.lbs --json", 0, "\"w.lbs:1:", "warning:");
    expect("lbs2sbml w.lbs --quiet", 0, "<sbml", "");
    expect("lbs2sbml w.lbs --strict", 3, "", "warning:");
    expect("lbs2sbml w.lbs --strict -o /dev/stdout", 3, "", "warning:");
}

static void a_converter_mentions_an_extension_that_it_does_not_heed(void **state)
{
    (void)state;
    rc_test_save("decay.lbs", decay);
    expect("lbs2sbml decay.lbs -o d.omex", 0, "", "'d.omex' is taken as sbml, not as omex");
    expect("lbs2sbml decay.lbs -o d.omex -q", 0, "", "");
    expect("sbml2lbs decay.lbs", 3, "", "'decay.lbs' is taken as sbml, not as lbs");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_executable_has_help_and_a_version),
        cmocka_unit_test(input_comes_from_a_file_a_pipe_or_an_archive),
        cmocka_unit_test(the_same_input_gives_the_same_bytes),
        cmocka_unit_test(time_courses_have_the_stated_columns),
        cmocka_unit_test(variants_are_numbered_files),
        cmocka_unit_test(a_replaced_file_keeps_its_mode_and_its_links),
        cmocka_unit_test(warnings_are_shown_listed_or_silenced),
        cmocka_unit_test(a_converter_mentions_an_extension_that_it_does_not_heed),
    };
    return cmocka_run_group_tests(tests, rc_test_enter_scratch, rc_test_leave_scratch);
}
