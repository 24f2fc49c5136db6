/* The lint's findings, and the models in which it must find nothing. */
#include <glob.h>
#include <stdlib.h>

#include "core/model/lint.h"
#include "tests/support/notation.h"

/* Lints a model. The messages that reading it gave are dropped. */
static const char *lint(rc_test_model *model)
{
    rc_diags_clear(model->diags);
    assert_int_equal(rc_model_lint(model->model, model->net, model->diags), RC_OK);
    return rc_test_messages(model);
}

#define PI "new x\ndef A(t) = x[t]!()\ndef Done = 0\nrun A(1) | B(1)\n"

static void each_mistake_is_found(void **state)
{
    (void)state;
    static const struct {
        const char *name, *text, *finding;
    } cases[] = {
        {"m.lbs", "rate k = 1;\ninit Erk = 10 | ERK ->{k} pERK",
         "2:17: note: 'r1' can never fire: 'ERK' starts at 0, and nothing makes it; did you mean "
         "'Erk'?"},
        {"m.lbs", "init Erk = 10 | ERK ->{1} pERK", "the species 'Erk' takes part in nothing"},
        {"m.lbs", "spec A = new{p:bool,q:bool};\ninit A{q} = 10 | A ->{1} A{p}",
         "'A{q}' is another species, since a site that is not mentioned is false"},
        {"m.lbs", "B ->{1} C | C ->{1} D | A ->{1} B",
         "'r3' can never fire, nor can 2 others: 'A'"},
        {"m.lbs", "A <->{1}{1} B", "'A' starts at 0, and nothing that can fire makes it"},
        {"m.lbs", "init S 1 | S ->[E * S / (1 + S) + E^2] P | E ->{1}", "'E' starts at 0"},
        {"m.lbs", "init A 1 | A{p = x} ->{1} if x and not x", "its guard holds for no state"},
        {"m.lbs", "init A 1 | A ->{1} | A + A ->{1} 2 A", "'r2' changes nothing"},
        {"m.lbs", "rate kon = 1, koff = 2; init A 1 | A ->{kon}",
         "the constant 'koff' takes part in nothing"},
        {"m.lbs", "spec A, B; init A 1 | A ->{1}", "the species 'B' takes part in nothing"},
        {"m.lbs", "init Erk 1 | init ERK 1 | Erk + ERK ->{1}",
         "the names 'ERK' and 'Erk' differ only in case"},
        {"m.lbs", "rate k = 1;\nrate k = 2; init A 1 | A ->{k}",
         "2:6: note: 'k' is defined again here, so its definition on line 1 has no effect"},
        {"m.lbs", "c[rate f(x) = x; rate f(x) = 2 * x; init A 1 | A ->{f(1)}]",
         "'f' is defined again here"},
        {"m.lbs", "rate k = 1; init A 1 | A ->{k};\nrate k = 2;",
         "2:6: note: this definition of 'k' has no effect"},
        /* A rule that is dead in an imported model is still found. */
        {"m.bcsl", "//@ model imported\nr ~ A::c + B{p}::c => @ 1\n#! inits\nA::c\nB{u}::c",
         "'r' can never fire: no species that can arise fits 'B{p}::c'"},
        {"m.bcsl", "K(S{u}).K(S{p})::c => K(S{p}).K(S{u})::c @ 1", "'rule1' changes nothing"},
        {"m.bcsl", "K(S{u})::c => K()::c @ 1\n#! inits\nK(S{u})::c", "'rule1' changes nothing"},
        /* Which agent has which T is open, so this swap does change something. */
        {"m.bcsl", "K(S{u}).K(S{p})::c => K(S{p}).K(S{u})::c @ 1\n#! signatures\nK(S, T)\nT{a, i}",
         "'rule1' can never fire: no species that can arise fits 'K(S{p}).K(S{u})::c'"},
        {"m.bcsl", "A::c + B{p}::c => @ 1\n#! inits\nA::c\nB{u}::c", "arise fits 'B{p}::c'"},
        {"m.bcsl", "A::c => @ 1\n#! inits\nA::c\nB::c", "4:1: note: the species 'B' takes"},
        {"m.bcsl",
         "a ~ A::c => @ 1\nb ~ => A::c @ 1\n#! inits\nA::c\n#! regulation\ntype regular\na",
         "'b' can never fire: the regulation never allows it"},
        {"m.pi", PI "def B(k) = x[\\t.\n  if t = 1 then\n    if k = 1 then 4\n  else 2]?().Done",
         "8:3: note: this 'else' belongs to the inner 'if' on line 7"},
        {"m.pi", PI "def B(k) = x?().\n  if k = 1 then if k = 2 then Done\n  else A(1)",
         "this 'else' belongs to the inner 'if'"},
        {"m.spi",
         "let A(k:int) = delay@1.0;\n  if k = 1 then\n    if k = 2 then A(1)\n  else ()\nrun A(1)",
         "this 'else' belongs to the inner 'if'"},
        {"m.pi", PI "new y\ndef B(k) = x?().Done + y?().Done", "'B_y' can never fire"},
    };
    for (size_t i = 0; i < RC_COUNT_OF(cases); i++) {
        rc_test_model model = rc_test_read(cases[i].name, cases[i].text, NULL);
        assert_contains(lint(&model), cases[i].finding);
        assert_int_equal(rc_diags_count_of(model.diags, RC_WARNING), 0);
        rc_test_model_free(&model);
    }
}

static void sound_models_have_no_findings(void **state)
{
    (void)state;
    static const struct {
        const char *name, *text;
    } cases[] = {
        {"m.lbs", "rate k = 0, n = 0; init A n | A ->{k} B | B ->{1}"},
        {"m.lbs", "constant L 0 | L ->{1} B"},
        {"m.lbs", "A ->{1} | event when time > 1 do A = 1"},
        {"m.lbs", "init lacI 1 | lacI ~ ->{1} LacI"},
        {"m.lbs", "init A 1 | A{p = x} ->{1} B"},
        {"m.lbs", "(0 || init A 1) | A ->{1}"},
        {"m.lbs", "rate a = 1, b = 2; init A 1 | A ->{if tt then a else b}"},
        {"m.lbs", "rate k = 1; init A 1 | A ->{k}; rate k = 2; A ->{k} B"},
        {"m.lbs", "rate k = 1; rate k = 2 * k; init A 1 | A ->{k}"},
        {"m.lbs", "rate k = 1; module m(rate k) { init A 1 | A ->{k} }; m(k)"},
        {"m.lbs", "rate f(x) = x; init A 1 | A ->{f(1)}; rate f(x) = 2 * x; A ->{f(1)} B"},
        /* Comments rename a rule, and join the reactions of two rules. */
        {"m.lbs", "init A{p} 1 |\nA{p = x} ->{1} if x  //@ reaction decay"},
        {"m.bcsl",
         "r ~ A::c <=> B::c @ [A::c] | [B::c]  //@ reaction r reversible\n#! inits\nA::c"},
        {"m.bcsl", "?::c => @ 1 ; ? = {A, B}\n#! inits\nA::c"},
        {"m.pi", "val n = 2\ndef A(i) = delay@1\nrun for i in 1..n: A(i)"},
        {"m.pi", PI "def B(k) = x[\\t.\n  if t = 1 then\n    if k = 1 then 4\n    else 2]?().Done"},
        {"m.pi", PI "def B(k) = x[\\t.\n  if t = 1 then\n    (if k = 1 then 4)\n  else 2]?().Done"},
        {"m.pi", PI "def B(k) = x[\\t.\n  if t = 1 then\n  if k = 1 then 4\n  else 2]?().Done"},
        {NULL, "species A = 0; species B = 1; A <-> B law A - B; A -> @ 1"},
        {NULL, "species A = 0; A' = 1; species B = 0; A -> A + B @ 1"},
        {NULL, "species A = 0; k = 1; A -> law k"},
    };
    for (size_t i = 0; i < RC_COUNT_OF(cases); i++) {
        rc_test_model model = cases[i].name != NULL
                                  ? rc_test_read(cases[i].name, cases[i].text, NULL)
                                  : rc_test_read_notation(cases[i].text);
        assert_string_equal(lint(&model), "");
        rc_test_model_free(&model);
    }
}

static void the_examples_have_no_findings(void **state)
{
    (void)state;
    glob_t files;
    assert_int_equal(
        glob(RC_SOURCE_DIR "/examples/{lbs,bcsl,pi,ambient}/*", GLOB_BRACE, NULL, &files), 0);
    for (size_t i = 0; i < files.gl_pathc; i++) {
        rc_test_model model = rc_test_try_read(files.gl_pathv[i], NULL, "max-complex=12");
        assert_non_null(model.model);
        assert_int_equal(rc_diags_count_of(model.diags, RC_WARNING), 0);
        assert_string_equal(lint(&model), "");
        rc_test_model_free(&model);
    }
    globfree(&files);
}

static void the_text_of_a_sound_model_has_no_findings(void **state)
{
    (void)state;
    static const char *const names[] = {"m.lbs", "m.bcsl", "m.chromar"};
    /* The call of `steady` becomes mass action in the text. */
    rc_test_model original =
        rc_test_read("m.lbs",
                     "//@ model imported substance=mole time=second volume=litre\n"
                     "rate k = 1, steady(v) = v; comp c vol 2; comp d vol 3;\n"
                     "d[constant F = 1] | c[init A 4] | ->[steady(k)] c[A] | d[F] ->{k} c[B] |\n"
                     "c[A <->{k}{2} B]  //@ reaction swap reversible\n",
                     NULL);
    char *sbml = rc_test_write(&original, "sbml", NULL);
    rc_test_model imported = rc_test_read("m.xml", sbml, NULL);
    assert_string_equal(lint(&imported), "");
    for (size_t i = 0; i < RC_COUNT_OF(names); i++) {
        char *text = rc_test_write(&imported, names[i] + 2, NULL);
        assert_contains(text, " imported");
        rc_test_model model = rc_test_read(names[i], text, NULL);
        assert_string_equal(lint(&model), "");
        rc_test_model_free(&model);
        free(text);
    }
    rc_test_model_free(&imported);
    free(sbml);
    rc_test_model_free(&original);
}

static void expect(const char *command, int status, const char *out, const char *err)
{
    rc_test_result result = rc_test_run("rulecast %s", command);
    assert_contains(result.out, out);
    assert_contains(result.err, err);
    assert_int_equal(result.status, status);
    rc_test_result_free(&result);
}

static void findings_are_notes_unless_asked_for(void **state)
{
    (void)state;
    rc_test_save("m.lbs", "rate k = 1, spare = 2;\ninit A 1 | A ->{k}");
    expect("check m.lbs --strict --json", 0, "\"m.lbs:1:13: the constant 'spare'",
           "note: the constant 'spare'");
    expect("check m.lbs --lint", 0, "", "warning: the constant 'spare'");
    expect("ode m.lbs --until 1 --strict", 0, "time,A", "");
    expect("ode m.lbs --until 1 --lint", 0, "time,A", "warning: the constant 'spare'");
    expect("convert m.lbs --lint --strict", 3, "", "warning: the constant 'spare'");
}

static void a_model_that_no_network_holds_is_still_checked(void **state)
{
    (void)state;
    rc_test_save("ring.pi", "priorities\nval high = 2\nnew x\ndef F = x?().(x:high!() | F)\nrun F");
    expect("check ring.pi --values --json", 0, "\"species\": null", "the model is valid");
    expect("check ring.pi --values --set high=3", 0, "high=3", "");
    rc_test_save("bad.pi", "priorities\ndef F = 0\nrun 0.5 of F");
    expect("check bad.pi", 3, "", "must be a whole number");
}

static void values_are_listed_as_set_takes_them(void **state)
{
    (void)state;
    rc_test_save("m.lbs", "rate k = 0.5, j = 2 * k, open; rate all = A; comp c vol 2;\n"
                          "c[init A{p} 3 | A{p} ->{j * open} A]");
    expect("check m.lbs --values --set 'A{p}=4'", 0,
           "\namount        A{p}=4\namount        A=0\nparameter     k=0.5\nparameter     j=1\n"
           "parameter     open=?\nsize          c=2\n",
           "");
}

/* BCSL defines A as a concentration, but on the command line it is the species, as in SBML. */
static void a_bare_name_is_an_amount(void **state)
{
    (void)state;
    rc_test_save("m.bcsl", "A()::c => @ c*A\n#! inits\n6 A()::c  //@ species A concentration\n"
                           "#! definitions\nc = 2\nA = [A()::c]/c  //@ shorthand A\n");
    expect("ode m.bcsl --times 0,1 --scan A=1,3 --select 'A,[A]'", 0, "\n3,0,3,1.5\n", "");
    expect("ode m.bcsl --times 0,1 --scan '[A]=1,3' --select 'A,[A]'", 0, "\n3,0,6,3\n", "");
}

static void other_syntaxes_get_a_hint(void **state)
{
    (void)state;
    static const struct {
        const char *name, *text, *hint;
    } cases[] = {
        {"m.lbs", "# decay\nA ->{1}", "found '#'; a comment starts with '//'"},
        {"m.lbs", "rate k = 1; # per hour\nA ->{k}", "a comment starts with '//'"},
        {"m.bcsl", "A::c => @ 1 # decay", "a comment starts with '//'"},
        {"m.pi", "# decay\ndef A = delay@1\nrun A", "a comment starts with '//'"},
        {"m.chromar", "agent A()\n# decay\n", "a comment starts with '//'"},
        {"m.lbs", "directive simulation {final=2.0; points=2; plots=[B]}\n| 10 A\n| A ->{1.0} B",
         "2:3: error: this is an initial amount in the newer Visual CRN dialect"},
        {"m.lbs", "directive simulator lna\n| A ->{1.0} B | 10 * n A",
         "the newer Visual CRN dialect"},
        {"m.lbs", "directive plot (A - B)\ninit A 5.0 | A ->{0.1} B", "and '--' subtracts"},
        {"m.lbs", "directive crn { A ->{1} B }\ninit A 1",
         "warning: the reactions of 'directive crn'"},
    };
    for (size_t i = 0; i < RC_COUNT_OF(cases); i++) {
        rc_test_model model = rc_test_try_read(cases[i].name, cases[i].text, NULL);
        assert_contains(rc_test_messages(&model), cases[i].hint);
        rc_test_model_free(&model);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_mistake_is_found),
        cmocka_unit_test(sound_models_have_no_findings),
        cmocka_unit_test(the_examples_have_no_findings),
        cmocka_unit_test(the_text_of_a_sound_model_has_no_findings),
        cmocka_unit_test(findings_are_notes_unless_asked_for),
        cmocka_unit_test(a_model_that_no_network_holds_is_still_checked),
        cmocka_unit_test(values_are_listed_as_set_takes_them),
        cmocka_unit_test(a_bare_name_is_an_amount),
        cmocka_unit_test(other_syntaxes_get_a_hint)};
    return cmocka_run_group_tests(tests, rc_test_enter_scratch, rc_test_leave_scratch);
}
