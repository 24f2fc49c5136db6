/* What structured comments keep on a trip through each language. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/results/report.h"
#include "core/structured_comments/apply.h"
#include "core/structured_comments/units.h"
#include "tests/roundtrip/helpers.h"
#include "tests/support/notation.h"

#define CASES RC_SOURCE_DIR "/tests/roundtrip/cases/"

static void assert_same_variable(const rc_variable *a, const rc_variable *b)
{
    assert_int_equal(a->assignment != NULL, b->assignment != NULL);
    assert_int_equal(a->rate != NULL, b->rate != NULL);
    assert_int_equal(a->constant, b->constant);
}

static void assert_same_kinds(const rc_test_model *a, const rc_test_model *b)
{
    const rc_network *x = a->net, *y = b->net;
    assert_int_equal(x->species.count, y->species.count);
    assert_int_equal(x->parameters.count, y->parameters.count);
    assert_int_equal(x->compartments.count, y->compartments.count);
    assert_int_equal(x->reactions.count, y->reactions.count);
    assert_int_equal(x->functions.count, y->functions.count);
    assert_int_equal(x->constraints.count, y->constraints.count);
    for (size_t i = 0; i < x->species.count; i++) {
        const rc_species *was = &x->species.items[i];
        const rc_species *is = &y->species.items[find(b, was->entity.id).index];
        assert_int_equal(was->boundary, is->boundary);
        assert_int_equal(was->is_concentration, is->is_concentration);
        assert_same_variable(&was->value, &is->value);
    }
    for (size_t i = 0; i < x->parameters.count; i++) {
        const rc_parameter *was = &x->parameters.items[i];
        const rc_parameter *is = &y->parameters.items[find(b, was->entity.id).index];
        assert_int_equal(was->role, is->role);
        assert_same_variable(&was->value, &is->value);
    }
    for (size_t i = 0; i < x->reactions.count; i++) {
        const rc_reaction *was = &x->reactions.items[i], *is = &y->reactions.items[i];
        assert_string_equal(was->entity.id, is->entity.id);
        assert_int_equal(was->reversible, is->reversible);
        assert_int_equal(was->reactants.count, is->reactants.count);
        assert_int_equal(was->products.count, is->products.count);
    }
}

/* The text is read with no warning, nothing differs after the trip, and a second one is the same.
 */
static void assert_trips(rc_test_model *original)
{
    for (size_t i = 0; i < RC_COUNT_OF(languages); i++) {
        rc_test_model text = convert(original, languages[i], NULL);
        const char *written = text.model->source->text;
        if (rc_diags_count_of(text.diags, RC_WARNING) > 0)
            fail_msg("%s\n%s", written, rc_test_messages(&text));
        for (const char *line = written; *line != '\0'; line += strcspn(line, "\n") + 1)
            assert_in_range(strcspn(line, "\n"), 0, 100);
        rc_test_model back = convert(&text, "sbml", NULL);
        char *report = diff(original, &back, true),
             *again = rc_test_write(&back, languages[i], NULL);
        assert_string_equal(strchr(report, '\n'), "\n");
        assert_string_equal(again, written);
        assert_same_kinds(original, &back);
        free(report);
        free(again);
        rc_test_model_free(&back);
        rc_test_model_free(&text);
    }
}

static void each_kind_of_quantity_and_reaction_comes_back(void **state)
{
    (void)state;
    static const char *const models[] = {
        "compartment V = 2; solute A = 3; solute B = 0; k = 2; A + B <-> 2 B law V * (k * A * B - "
        "B^2)",
        "compartment V = 2; solute A = 3; solute B = 1; A <-> B law V * (A - B) / (1 + A + B)",
        "boundary S = 0.5; boundary P = 0; species A = 1; k = 1; S + A -> P law k * A / (1 + S)",
        "boundary S = 4; species A = 1; k = 1; 2 S + 2 A -> A law k * S^2 * A^2",
        "compartment V = 2; solute A = 3; solute T := 2 * A; x = 1; x' = -x * T; A' = x",
        "compartment V = 2; solute A = 3; solute B = 1; V' = 1; A' = -A; B -> law V * B",
        "compartment V := 1 + time; solute A = 3; A -> law V * A",
        "compartment V = 2; solute A = 3; solute B = 2 * A; y := A + B; p = y + B; A -> B law p * "
        "A",
        "species A = 3; species B = 0; 0.5 A -> 1.5 B law A",
        "species A = 3; x = 1; x' = -1; A -> law A",
        "compartment V = 2; solute A = 1; k = 1; A -> law k * A;"
        "fleeting late when A < 0.5 after 1 priority k do A = 1 & k = 2 * k; when time > 3 do V = "
        "4",
        "species A = 3; k = 2; j := 2 * k; A -> law j * A; require A > 1",
        "species new = 1; in = 2; rule = 3; new -> law in * rule * new;"
        "a_name_so_long_that_no_line_of_a_hundred_columns_could_hold_it_with_its_value_and_a_"
        "comment = 1",
    };
    for (size_t i = 0; i < RC_COUNT_OF(models); i++) {
        rc_test_model notation = rc_test_read_notation(models[i]);
        char *sbml = rc_test_write(&notation, "sbml", NULL);
        /* Without this mark, the units are the file's own. */
        char *mark = strstr(sbml, "units=\"inferred\"");
        if (mark != NULL) memset(mark, ' ', strlen("units=\"inferred\""));
        rc_test_model original = read_as("sbml", sbml);
        assert_trips(&original);
        rc_test_model_free(&original);
        rc_test_model_free(&notation);
        free(sbml);
    }
}

static void descriptions_reach_sbml_and_come_back(void **state)
{
    (void)state;
    rc_test_model text = read_as("lbs", annotated);
    assert_int_equal(rc_diags_count(text.diags), 0);
    rc_test_model sbml = convert(&text, "sbml", NULL);
    static const char *const parts[] = {
        "name=\"Glucose\" sboTerm=\"SBO:0000247\"",
        "rdf:resource=\"urn:b&amp;c\"",
        "one line</t:x>",
        "Sweet &amp; short</p>",
        "<vCard:Given>A &amp; B<",
        "<localParameter id=\"k\"",
        "<ci>hill</ci>",
        "metaid=\"term\"",
        "kind=\"second\" exponent=\"1\" scale=\"0\" multiplier=\"60\""};
    for (size_t i = 0; i < RC_COUNT_OF(parts); i++)
        assert_contains(sbml.model->source->text, parts[i]);
    assert_trips(&sbml);

    rc_test_model bare = convert(&sbml, "chromar", "bare");
    assert_null(strstr(bare.model->source->text, "CHEBI"));
    char *report = diff(&sbml, &bare, true);
    assert_contains(report, "annotations:\n    the links or annotations of 'decay' differ\n");
    assert_contains(report, "the notes of 'A' differ");
    assert_string_equal(entity_of(&bare, "A")->name, "Glucose");
    free(report);
    rc_test_model_free(&bare);
    rc_test_model_free(&sbml);
    rc_test_model_free(&text);
}

static void a_flux_and_a_conversion_factor_come_back(void **state)
{
    (void)state;
    rc_test_model text = read_as("lbs", "//@ model id=m imported\n"
                                        "rate f = 3;\n"
                                        "rate v = 2 * A;  //@ flux v id=J\n"
                                        "rate y = v + 1;  //@ parameter y rule\n"
                                        "init A 1 |  //@ species A\n"
                                        "init B 0 |  //@ species B factor=f\n"
                                        "A ->[v] |  //@ term J\n"
                                        "->[0.5 * f * v] B  //@ term J\n");
    assert_int_equal(text.net->reactions.count, 1);
    assert_near(rc_test_initial(text.net, "J"), 2, 0);
    assert_near(rc_test_slope(text.net, "B"), 3, 0);
    assert_int_equal(text.net->species.items[1].conversion_factor, find(&text, "f").index);
    rc_test_model sbml = convert(&text, "sbml", NULL);
    assert_trips(&sbml);
    rc_test_model_free(&sbml);
    rc_test_model_free(&text);
}

static void mistakes_in_comments_have_their_place(void **state)
{
    (void)state;
    static const struct {
        const char *comment, *message;
        rc_status status;
    } cases[] = {
        {"//@ model substance=nanomol_e", "2:1: error: 'nanomol_e' is no unit", RC_ERR_MODEL},
        {"//@ species A \"open", "must end in a quote", RC_ERR_MODEL},
        {"//@ species A id=1x", "'1x' is no id", RC_ERR_MODEL},
        {"//@ species A notes\n//@|<p>", "is not well formed", RC_ERR_MODEL},
        {"//@ species A annotation=<x:y/>", "is not well formed", RC_ERR_MODEL},
        {"//@ model substanse=mole", "did you mean 'substance'?", RC_OK},
        {"//@\u00a0model\u00a0time=x", "'x' is no unit", RC_ERR_MODEL},
        {"//@ speceis A", "did you mean 'species'?", RC_OK},
        {"//@ about B metaid=b", "the comment on 'B' is left out", RC_OK},
        {"//@author someone\n// //@ model time=x\n(* //@ model time=x\n*)", NULL, RC_OK},
    };
    for (size_t i = 0; i < RC_COUNT_OF(cases); i++) {
        rc_text text = {0};
        rc_text_printf(&text, "init A 1 | A ->{1}\n%s\n", cases[i].comment);
        rc_test_model model = rc_test_try_read("m.lbs", text.data, NULL);
        assert_int_equal(model.status, cases[i].status);
        if (cases[i].message != NULL) assert_contains(rc_test_messages(&model), cases[i].message);
        if (cases[i].message == NULL) assert_int_equal(rc_diags_count(model.diags), 0);
        rc_test_model_free(&model);
        rc_text_free(&text);
    }
}

static void any_comment_mark_serves(void **state)
{
    (void)state;
    static const char text[] = "A 1  #@ species A \"Alpha\"\n#@ model substance=nmol\n";
    rc_test_model model = read_as("lbs", "init A 1");
    rc_source *source = NULL;
    assert_int_equal(rc_source_create("m", text, strlen(text), 1000, NULL, &source), RC_OK);
    assert_int_equal(rc_apply_structured_comments(model.model->net, source, "#", NULL), RC_OK);
    assert_string_equal(entity_of(&model, "A")->name, "Alpha");
    assert_near(model.net->metadata.items_per_amount, 6.022141e14, 1e9);
    rc_test_model_free(&model);
    rc_source_destroy(source);
}

static void units_are_written_as_they_are_read(void **state)
{
    (void)state;
    static const char *const cases[][2] = {{"mM/min", "millimole/litre/minute"},
                                           {"1/h", "1/hour"},
                                           {"kg * um^2", "10^3*gram micrometre^2"},
                                           {"item/(2.5*10^-5*litre)^1.5", NULL},
                                           {"kilogram/(30*second)", NULL}};
    for (size_t i = 0; i < RC_COUNT_OF(cases); i++) {
        rc_arena arena = {0};
        rc_text text = {0};
        rc_unit_definition definition;
        assert_int_equal(rc_parse_units(cases[i][0], &arena, &definition), RC_OK);
        rc_append_units(&text, definition.units, definition.unit_count);
        assert_string_equal(text.data, cases[i][cases[i][1] != NULL]);
        rc_text_free(&text);
        rc_arena_free(&arena);
    }
}

/* 1.66053907 nmol per litre in 1e-13 litres are 100 molecules. */
static void nanomoles_stay_nanomoles(void **state)
{
    (void)state;
    rc_test_model all[3] = {rc_test_read_file(CASES "nanomoles.xml", NULL)};
    all[1] = convert(&all[0], "lbs", NULL);
    all[2] = convert(&all[1], "sbml", NULL);
    for (size_t i = 0; i < RC_COUNT_OF(all); i++) {
        assert_int_equal(rc_diags_count_of(all[i].diags, RC_WARNING), 0);
        assert_near(all[i].net->metadata.items_per_amount * rc_test_initial(all[i].net, "A"), 100,
                    1e-3);
        rc_table *table = rc_test_ssa(&all[i], "until=1 runs=200 seed=1 threads=1 select=[A]");
        assert_near(rc_test_last(table, "[A]-sd"), 1.66053907 * sqrt(exp(-1) * (1 - exp(-1)) / 100),
                    0.015);
        rc_table_destroy(table);
    }
    rc_test_model items = edited("lbs", strstr(all[1].model->source->text, "comp V"), "?", "");
    char *report = diff(&all[0], &items, false);
    assert_contains(report, "the unit of the amount of 'A' is nanomole in");
    free(report);
    rc_test_model_free(&items);
    for (size_t i = 0; i < RC_COUNT_OF(all); i++) rc_test_model_free(&all[i]);
}

static void a_state_event_resets_every_ln_2(void **state)
{
    (void)state;
    rc_test_model original = rc_test_read_file(CASES "state_event.xml", NULL);
    for (size_t i = 0; i < RC_COUNT_OF(languages); i++) {
        rc_test_model text = convert(&original, languages[i], NULL);
        rc_table *table = rc_test_ode(&text, "until=3 steps=1 select=A");
        assert_near(rc_test_last(table, "A"), exp(-fmod(3, log(2))), 1e-6);
        rc_table_destroy(table);
        rc_test_model_free(&text);
    }
    rc_test_model_free(&original);
}

static void plain_bcsl_is_what_ebcsgen_reads(void **state)
{
    (void)state;
    static const struct {
        const char *file, *options, *part;
        bool plain;
    } cases[] = {
        {CASES "labelled_reversible.xml", NULL, "\nr_reverse ~ B()::dc => A()", true},
        {CASES "parameter_in_observable.xml", NULL, "\ny = k*B ", false},
        {CASES "parameter_in_observable.xml", "dialect=ebcsgen",
         "\ny: 1*B()::default_compartment\n", true},
        {CASES "fractional_amount.xml", NULL, "\n(2.5*default_compartment) A()", false},
        {CASES "fractional_amount.xml", "system-size=10", "\n25 A()::", true},
        {CASES "fractional_amount.xml", "dialect=ebcsgen system-size=10", "\n25 A()::", true},
    };
    for (size_t i = 0; i < RC_COUNT_OF(cases); i++) {
        rc_test_model model = rc_test_read_file(cases[i].file, NULL);
        char *text = rc_test_write(&model, "bcsl", cases[i].options);
        assert_true(rc_starts_with(text, "#! rules\n"));
        assert_contains(text, cases[i].part);
        assert_int_equal(strstr(text, "// Needs") == NULL, cases[i].plain);
        assert_int_equal(strstr(rc_test_messages(&model), "extensions") == NULL, cases[i].plain);
        free(text);
        rc_test_model_free(&model);
    }
}

static void the_dialect_evaluates_formulas_or_refuses_by_name(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"rate n = 2, k = exp(n), m = -1; init A 3 | A ->[k * A^n / (1 + A / k) -- m / A^0.5]",
         NULL},
        {"rate f = A / 2; init A 3 | A ->[if 1 < 2 then sqrt(f) else time] B", NULL},
        {"init A 3 | A ->[exp(A)]", "the rate of 'r1', which has exp"},
        {"init A 3 | A ->[2^A]", "an exponent that varies"},
        {"init A 2.5 | A ->{1}", "--system-size"},
        {"init A 2", "no rules"},
    };
    rc_options *options = rc_test_options("dialect=ebcsgen");
    for (size_t i = 0; i < RC_COUNT_OF(cases); i++) {
        rc_test_model model = read_as("lbs", cases[i][0]);
        if (cases[i][1] == NULL) {
            rc_test_model back = convert(&model, "bcsl", "dialect=ebcsgen");
            assert_null(strstr(back.model->source->text, "// Needs"));
            free(diff(&model, &back, true));
            rc_test_model_free(&back);
        } else {
            FILE *sink = tmpfile();
            assert_int_equal(rc_model_write(model.model, "bcsl", options, sink, model.diags),
                             RC_ERR_UNSUPPORTED);
            assert_contains(rc_test_messages(&model), cases[i][1]);
            fclose(sink);
        }
        rc_test_model_free(&model);
    }
    rc_options_destroy(options);
}

/* eBCSgen pairs the agents of the two sides by position, whatever their names. */
static void bcsl_rules_pair_their_agents_by_position(void **state)
{
    (void)state;
    rc_test_model model = read_as("bcsl", "#! rules\n"
                                          "Z()::c + K(s{u})::c => K(s{u}).Z()::c @ 1\n"
                                          "K(s{u})::c + Z()::c => Z()::c @ 2\n"
                                          "make ~ Z()::c => K(s{p})::c @ 3\n"
                                          "#! inits\n1 K(s{u})::c\n1 Z()::c\n");
    char *text = rc_test_write(&model, "bcsl", "dialect=ebcsgen");
    assert_contains(text, "\nZ()::c + K(s{u})::c => Z().K(s{u})::c @");
    assert_contains(text, "\nZ()::c + K(s{u})::c => Z()::c @");
    assert_int_equal(rc_diags_count_of(model.diags, RC_WARNING), 1);
    assert_contains(rc_test_messages(&model), "in 'make' two of a pair have different sites");
    free(text);
    rc_test_model_free(&model);
}

static rc_test_model nested_maximum(int depth)
{
    rc_text text = {0};
    rc_text_append(&text, "init A 1 | A ->[");
    for (int i = 0; i < depth; i++) rc_text_printf(&text, "max(A + %d, ", i);
    for (int i = 0; i <= depth; i++) rc_text_append(&text, i == 0 ? "A" : ")");
    rc_text_append(&text, "]");
    rc_test_model model = read_as("lbs", text.data);
    rc_text_free(&text);
    return model;
}

/* The default level of SBML has no maximum, and each one that is written out doubles the size. */
static void a_nested_maximum_is_written_out_or_refused(void **state)
{
    (void)state;
    rc_test_model shallow = nested_maximum(7), deep = nested_maximum(40);
    rc_test_model written_out = convert(&shallow, "sbml", NULL);
    assert_in_range(strlen(written_out.model->source->text), 0, 400000);
    assert_near(rc_test_slope(written_out.net, "A"), -7, 0);
    FILE *sink = tmpfile();
    assert_int_equal(rc_model_write(deep.model, "sbml", NULL, sink, deep.diags), RC_ERR_LIMIT);
    assert_contains(rc_test_messages(&deep), "--sbml-level 3.2");
    fclose(sink);
    for (size_t i = 0; i <= RC_COUNT_OF(languages); i++) {
        rc_test_model back = i == 0 ? convert(&deep, "sbml", "sbml-level=3.2")
                                    : convert(&deep, languages[i - 1], NULL);
        assert_near(rc_test_slope(back.net, "A"), -40, 0);
        rc_test_model_free(&back);
    }
    rc_test_model_free(&written_out);
    rc_test_model_free(&shallow);
    rc_test_model_free(&deep);
}

static void a_term_with_a_formula_keeps_its_description_at_level_3(void **state)
{
    (void)state;
    rc_test_model model = read_as(
        "sbml",
        "<sbml xmlns='http://www.sbml.org/sbml/level2/version4' level='2' version='4'><model>"
        "<listOfCompartments><compartment id='c' size='2'/></listOfCompartments><listOfSpecies>"
        "<species id='A' compartment='c' initialAmount='3'/></listOfSpecies><listOfReactions>"
        "<reaction id='J'><listOfReactants><speciesReference species='A' sboTerm='SBO:0000015'>"
        "<stoichiometryMath><math xmlns='http://www.w3.org/1998/Math/MathML'><ci>A</ci></math>"
        "</stoichiometryMath></speciesReference></listOfReactants></reaction></listOfReactions>"
        "</model></sbml>");
    char *text = rc_test_write(&model, "sbml", NULL);
    assert_contains(text, "sboTerm=\"SBO:0000015\" species=\"A\"");
    free(text);
    rc_test_model_free(&model);
}

static void diff_compares_constraints_and_refuses_what_it_cannot(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"species A = 3; require A > 2", "constraint 1 of"},
        {"species A = 3; x = 1; solve x: x - A", "diff cannot hold the algebraic rule"},
        {"species A = 3; species B = 0; fast A <-> B law A - B",
         "diff cannot hold the fast reaction"}};
    for (size_t i = 0; i < RC_COUNT_OF(cases); i++) {
        rc_test_model a = rc_test_read_notation("species A = 3; require A > 1");
        rc_test_model b = rc_test_read_notation(cases[i][0]);
        rc_report *report = NULL;
        const rc_status status = rc_model_diff(a.model, b.model, NULL, a.diags, &report);
        assert_contains(status == RC_OK ? rc_text_string(&report->text) : rc_test_messages(&a),
                        cases[i][1]);
        free(rc_test_write(&a, "pnml", NULL));
        assert_contains(rc_test_messages(&a), "cannot hold this constraint");
        rc_report_destroy(report);
        rc_test_model_free(&a);
        rc_test_model_free(&b);
    }
}

static void what_is_not_a_number_stays_so(void **state)
{
    (void)state;
    static const char *const formats[] = {"sbml", "lbs", "bcsl", "chromar"};
    rc_test_model model = read_as("lbs", "rate n = 0 / 0, k = 2; init A 1 | A ->[max(n, A)] B |"
                                         "B ->{n * 0} C | C ->[min(k, n, A)] D | D ->[max(n, 1)]");
    for (size_t i = 0; i < RC_COUNT_OF(formats); i++) {
        rc_test_model back = convert(&model, formats[i], NULL);
        free(diff(&model, &back, true));
        rc_test_model_free(&back);
    }
    rc_test_model_free(&model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_kind_of_quantity_and_reaction_comes_back),
        cmocka_unit_test(descriptions_reach_sbml_and_come_back),
        cmocka_unit_test(a_flux_and_a_conversion_factor_come_back),
        cmocka_unit_test(mistakes_in_comments_have_their_place),
        cmocka_unit_test(any_comment_mark_serves),
        cmocka_unit_test(units_are_written_as_they_are_read),
        cmocka_unit_test(nanomoles_stay_nanomoles),
        cmocka_unit_test(a_state_event_resets_every_ln_2),
        cmocka_unit_test(plain_bcsl_is_what_ebcsgen_reads),
        cmocka_unit_test(the_dialect_evaluates_formulas_or_refuses_by_name),
        cmocka_unit_test(bcsl_rules_pair_their_agents_by_position),
        cmocka_unit_test(a_nested_maximum_is_written_out_or_refused),
        cmocka_unit_test(a_term_with_a_formula_keeps_its_description_at_level_3),
        cmocka_unit_test(diff_compares_constraints_and_refuses_what_it_cannot),
        cmocka_unit_test(what_is_not_a_number_stays_so),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
