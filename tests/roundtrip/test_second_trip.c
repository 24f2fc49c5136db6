/* A second trip through SBML changes no byte of a text, even where the species have sites and each
 * reader finds them in an order of its own. */
#include <glob.h>
#include <stdlib.h>
#include <string.h>

#include "tests/roundtrip/helpers.h"
#include "tests/support/notation.h"

static void assert_trips_from(rc_test_model *sbml)
{
    for (size_t i = 0; i < RC_COUNT_OF(languages); i++) {
        rc_test_model text = convert(sbml, languages[i], NULL), back = convert(&text, "sbml", NULL);
        const char *first = text.model->source->text;
        char *second = rc_test_write(&back, languages[i], NULL);
        size_t same = 0;
        while (first[same] != '\0' && first[same] == second[same]) same++;
        if (first[same] != second[same]) {
            fputs(first, stderr);
            while (same > 0 && first[same - 1] != '\n') same--;
            fail_msg("%.300s\nbecomes\n%.300s", first + same, second + same);
        }
        free(diff(sbml, &back, true));
        free(second);
        rc_test_model_free(&back);
        rc_test_model_free(&text);
    }
}

/* Another tool that saves the SBML drops the mark of our units, and may drop every annotation. */
static void assert_second_trips(rc_test_model *source)
{
    static const char *const dropped[][2] = {
        {"", ""}, {"units=\"inferred", "\""}, {"<annotation>", "</annotation>"}};
    char *text = rc_test_write(source, "sbml", NULL);
    for (size_t i = 0; i < RC_COUNT_OF(dropped); i++) {
        for (char *at = text; i > 0 && (at = strstr(at, dropped[i][0])) != NULL;) {
            const char *end = strstr(at + strlen(dropped[i][0]), dropped[i][1]);
            memset(at, ' ', (size_t)(end - at) + strlen(dropped[i][1]));
        }
        rc_test_model sbml = read_as("sbml", text);
        assert_trips_from(&sbml);
        rc_test_model_free(&sbml);
    }
    free(text);
}

static void each_example_is_written_the_same_again(void **state)
{
    (void)state;
    /* These are no models, or have no network within the limit that keeps this test quick. */
    static const char unexpanded[] =
        "CMakeLists.txt simulate.c vesicles.amb aggregation.bngl cells.chromar cells.hs "
        "diffusion.chromar plant.chromar plant.hs polyadic.pi polyadic_encoded.pi polymer.pi "
        "priority_ring.pi style_individual.pi style_species.pi";
    glob_t files;
    assert_int_equal(glob(RC_SOURCE_DIR "/examples/*/*", 0, NULL, &files), 0);
    for (size_t i = 0; i < files.gl_pathc; i++) {
        const char *name = strrchr(files.gl_pathv[i], '/') + 1;
        if (rc_is_word_of(name, unexpanded)) continue;
        char *text = rc_test_load(files.gl_pathv[i]);
        rc_test_model source = rc_test_read(name, text, "max-species=200 variant=1");
        assert_second_trips(&source);
        rc_test_model_free(&source);
        free(text);
    }
    globfree(&files);
}

/* Appends an agent of a small signature, in which `open` leaves out the site t. */
static void append_agent(rc_text *out, size_t kind, size_t state, bool open)
{
    static const char *const names[] = {"K", "B", "Z"};
    rc_text_append(out, names[kind]);
    if (kind == 0) rc_text_printf(out, "(s{%c}%s)", "up"[state], open ? "" : ",t{u}");
    if (kind == 1) rc_text_printf(out, "{%c}", "ia"[state]);
    if (kind == 2) rc_text_append(out, "()");
}

/* Each rule changes a state, binds two kinds of agent, parts them, or moves an agent. */
static void append_rule(uint64_t *seed, rc_text *out)
{
    const size_t a = rc_test_random(seed, 3), b = (a + 1 + rc_test_random(seed, 2)) % 3;
    const size_t states[] = {rc_test_random(seed, 2), rc_test_random(seed, 2)};
    static const char *const joints[][3] = {{"::c + ", "::c + ", "::c"},
                                            {"::c + ", ".", "::c"},
                                            {".", "::c + ", "::c"},
                                            {"::c + ", "::c + ", "::d"}};
    const size_t kind = rc_test_random(seed, RC_COUNT_OF(joints));
    const bool open = rc_test_random(seed, 3) > 0;
    for (size_t side = 0; side < 2; side++) {
        append_agent(out, a, states[0] ^ (side == 1 && kind == 0), open);
        rc_text_append(out, joints[kind][side]);
        append_agent(out, b, states[1], open);
        rc_text_printf(out, "%s%s", side == 0 ? "::c" : joints[kind][2], side == 0 ? " => " : "");
    }
    rc_text_printf(out, " @ mass_action(k%zu)\n", rc_test_random(seed, 2));
}

static void random_rules_are_written_the_same_again(void **state)
{
    (void)state;
    for (uint64_t trial = 0; trial < 15; trial++) {
        uint64_t seed = trial;
        rc_text text = {0};
        rc_text_append(&text, "#! rules\n");
        for (size_t i = 0; i < 7; i++) append_rule(&seed, &text);
        rc_text_append(&text, "#! inits\n3 Z()::c\n2 K(s{u},t{u})::c\n1 K(s{u},t{p})::c\n"
                              "4 B{i}::c\n#! definitions\nk0 = 1\nk1 = 2\n");
        rc_test_model source = read_as("bcsl", text.data);
        assert_second_trips(&source);
        rc_test_model_free(&source);
        rc_text_free(&text);
    }
}

static void sums_unset_values_and_stateless_agents_are_written_the_same_again(void **state)
{
    (void)state;
    static const char *const texts[] = {
        "#! rules\nP(s{u})::c => P(s{p})::c @ k2*[P()::c]\nP(s{p})::c => @ k1*[P(s{p})::c]\n"
        "#! inits\n1 P(s{u},t{u})::c\n1 P(s{u},t{p})::c\n#! definitions\nk3 = 1\n",
        "#! rules\nA{_}.K()::c => A{_}::c + K()::c @ 1\n#! inits\n1 A{_}.K()::c\n",
    };
    for (size_t i = 0; i < RC_COUNT_OF(texts); i++) {
        rc_test_model source = read_as("bcsl", texts[i]);
        assert_second_trips(&source);
        rc_test_model_free(&source);
    }
}

/* Only the latest level of SBML lets a number and a truth value stand for each other. */
static void mixed_truth_values_are_written_the_same_again(void **state)
{
    (void)state;
    rc_test_model notation =
        rc_test_read_notation("species A = 1; k = 2; A -> law (time > 1) * A;"
                              "when 3 do k = A > 2; when k && 1 after 1 > 0 do A = 2");
    rc_test_model sbml = convert(&notation, "sbml", "sbml-level=3.2");
    assert_trips_from(&sbml);
    rc_test_model_free(&sbml);
    rc_test_model_free(&notation);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_example_is_written_the_same_again),
        cmocka_unit_test(random_rules_are_written_the_same_again),
        cmocka_unit_test(sums_unset_values_and_stateless_agents_are_written_the_same_again),
        cmocka_unit_test(mixed_truth_values_are_written_the_same_again),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
