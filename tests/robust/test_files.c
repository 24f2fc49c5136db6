/* A model of each input format, saved as editors and word processors save it. */
#include <iconv.h>
#include <locale.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "tests/support/support.h"

/* In each, 8 copies of the first species decay at the rate µé - 5e-2, where µé is 0.25. */
#define RATE "µé"
static const double slope = -8 * (0.25 - 5e-2);

typedef struct {
    const char *extension, *text;
} sample;

static const sample samples[] = {
    {"lbs", "// Déjà vu\ndirective plot A as \"left\"\nrate µé = 0.25;\n"
            "init A = 8 |\n  A ->{µé - 5e-2} B\n"},
    {"bcsl", "// Déjà vu\n#! rules\nA()::c => B()::c @ (µé - 5e-2) * [A()::c]\n\n"
             "#! inits\n8 A()::c\n\n#! definitions\nµé = 0.25\n"},
    {"chromar", "// Déjà vu\nagent A(x: Int)\nparam µé = 0.25\n"
                "rule r: A(x = 0) --> A(x = 1)\n    at µé - 5e-2\ninit 8 A(x = 0)\n"},
    {"hs", "-- Déjà vu\nimport Chromar\ndata Agent = A {x :: Int}\nµé = 0.25\n"
           "r = [rule| A{x=n} --> A{x='1'} @'µé - 5e-2' ['n == 0'] |]\n"
           "model = Model {rules = [r], initState = ms (replicate 8 (A 0))}\n"},
    {"pi", "// Déjà vu\nval µé = 0.25\ndef A = delay@(µé - 5e-2).0\nrun 8 of A\n"},
    {"spi", "(* Déjà vu *)\ndirective plot A() as \"left\"\nval µé = 0.25\n"
            "let A() = delay@(µé - 5e-2)\nrun 8 of A()\n"},
    {"amb", "// Déjà vu\nval µé = 0.25\ndef A = delay@(µé - 5e-2).0\nrun 8 of [A]\n"},
    {"bngl", "# Déjà vu\nbegin parameters\nµé 0.25\nend parameters\nbegin seed species\nA() 8\nend "
             "seed species\n"
             "begin reaction rules\nA() -> 0 µé - 5e-2\nend reaction rules\n"},
    {"xml",
     "<?xml version=\"1.0\"?>\n"
     "<sbml xmlns=\"http://www.sbml.org/sbml/level2/version4\" level=\"2\" version=\"4\">\n"
     "<model name=\"Déjà\">\n"
     "<listOfCompartments><compartment id=\"c\" size=\"1\"/></listOfCompartments>\n"
     "<listOfSpecies><species id=\"A\" compartment=\"c\" initialAmount=\"8\"/></listOfSpecies>\n"
     "<listOfParameters><parameter id=\"k\" name=\"µé\" value=\"0.25\"/></listOfParameters>\n"
     "<listOfReactions><reaction id=\"r\" reversible=\"false\">\n"
     "<listOfReactants><speciesReference species=\"A\"/></listOfReactants>\n"
     "<kineticLaw><math xmlns=\"http://www.w3.org/1998/Math/MathML\">\n"
     "<apply><times/><apply><minus/><ci>k</ci><cn>5e-2</cn></apply><ci>A</ci></apply>\n"
     "</math></kineticLaw></reaction></listOfReactions></model></sbml>\n"},
};

typedef struct {
    const char *title;
    const char *replace[2][2]; /* Each first text, wherever it stands, by the second. */
    const char *encoding;      /* iconv's name, or NULL for UTF-8. */
    bool marked, unfinished, shouted;
    const char *rate;        /* Its new name. */
    const char *refusal;     /* A part of the message. */
    const char *xml_refusal; /* The same for SBML alone, whose markup is ASCII by definition. */
} form;

static const form forms[] = {
    {"UTF-8 with a mark", .marked = true},
    {"UTF-16LE with a mark", .encoding = "UTF-16LE", .marked = true},
    {"UTF-16BE with a mark", .encoding = "UTF-16BE", .marked = true},
    {"UTF-16LE", .encoding = "UTF-16LE"},
    {"UTF-16BE", .encoding = "UTF-16BE"},
    {"Windows-1252", .encoding = "WINDOWS-1252"},
    {"CRLF", {{"\n", "\r\n"}}},
    {"CR", {{"\n", "\r"}}},
    {"UTF-16 with CRLF", {{"\n", "\r\n"}}, "UTF-16LE", .marked = true},
    {"tabs", {{" ", "\t"}}},
    {"trailing spaces", {{"\n", " \t\n"}}},
    {"no final newline", .unfinished = true},
    {"non-breaking spaces", {{" ", "\u00A0"}}, .xml_refusal = "non-breaking space"},
    {"minus signs", {{" - ", " − "}, {"e-2", "e−2"}}, .xml_refusal = "typographic dash"},
    {"dashes in Windows-1252",
     {{" - ", " – "}, {"e-2", "e–2"}},
     "WINDOWS-1252",
     .xml_refusal = "typographic dash"},
    {"curly quotes", {{"\"", "”"}, {"'", "’"}}, .xml_refusal = "typographic quote"},
    {"arrows", {{" ->", " →"}, {"=>", "⇒"}}},
    {"long arrows", {{"-->", "⟶"}, {"=>", "⟹"}}},
    {"a Greek name", {{RATE, "λύση"}}, .rate = "λύση"},
    {"a Greek letter", {{RATE, "λ"}}, .rate = "λ"},
    {"an upper-case extension", .shouted = true},
    {"a decimal comma", {{"0.25", "0,25"}}, .refusal = "decimal comma"},
};

static void replace_all(rc_text *text, const char *old, const char *new)
{
    rc_text result = {0};
    const char *at = rc_text_string(text);
    for (const char *found; (found = strstr(at, old)) != NULL; at = found + strlen(old))
        rc_text_printf(&result, "%.*s%s", (int)(found - at), at, new);
    rc_text_append(&result, at);
    rc_text_free(text);
    *text = result;
}

static void save_encoded(const char *path, const rc_text *text, const char *encoding)
{
    char bytes[4096], *in = text->data, *out = bytes;
    size_t unread = text->length, room = sizeof bytes;
    iconv_t converter = iconv_open(encoding, "UTF-8");
    assert_int_equal(iconv(converter, &in, &unread, &out, &room), 0);
    iconv_close(converter);
    FILE *file = fopen(path, "wb");
    assert_non_null(file);
    fwrite(bytes, 1, sizeof bytes - room, file);
    assert_int_equal(fclose(file), 0);
}

static rc_test_model read_in_form(const sample *s, const form *f)
{
    rc_text text = {0};
    rc_text_printf(&text, "%s%s", f->marked ? "\uFEFF" : "", s->text);
    if (f->unfinished) rc_text_truncate(&text, text.length - 1);
    for (size_t i = 0; i < RC_COUNT_OF(f->replace) && f->replace[i][0] != NULL; i++)
        replace_all(&text, f->replace[i][0], f->replace[i][1]);

    char path[64];
    snprintf(path, sizeof path, "my modèles/first try.%s", s->extension);
    for (char *c = strrchr(path, '.') + 1; f->shouted && *c != '\0'; c++) *c += 'A' - 'a';
    mkdir("my modèles", 0700);
    save_encoded(path, &text, f->encoding != NULL ? f->encoding : "UTF-8");
    rc_text_free(&text);
    return rc_test_try_read(path, NULL, NULL);
}

/* The model as SBML, or NULL if it is refused as it should be. */
static char *convert_in_form(const sample *s, const form *f)
{
    rc_test_model m = read_in_form(s, f);
    const char *refusal = rc_equal(s->extension, "xml") ? f->xml_refusal : NULL;
    if (refusal == NULL) refusal = f->refusal;
    const char *messages = rc_test_messages(&m);
    if (rc_status_exit_code(m.status) != (refusal != NULL ? 3 : 0) ||
        (refusal != NULL && strstr(messages, refusal) == NULL)) {
        fail_msg("%s, %s: %s\n%s", s->extension, f->title, rc_status_text(m.status), messages);
    }
    char *sbml = NULL;
    if (refusal == NULL) {
        assert_near(rc_test_initial(m.net, f->rate != NULL ? f->rate : RATE), 0.25, 0);
        assert_near(rc_test_slope(m.net, m.net->species.items[0].entity.name), slope, 1e-15);
        sbml = rc_test_write(&m, "sbml", NULL);
    }
    rc_test_model_free(&m);
    return sbml;
}

static const form clean = {"the clean file"};

static void every_form_gives_the_clean_result_or_names_the_cause(void **state)
{
    (void)state;
    for (const sample *s = samples; s < samples + RC_COUNT_OF(samples); s++) {
        char *expected = convert_in_form(s, &clean);
        for (const form *f = forms; f < forms + RC_COUNT_OF(forms); f++) {
            char *actual = convert_in_form(s, f);
            const bool same_names = f->rate == NULL && !f->shouted;
            if (actual != NULL && same_names && !rc_equal(actual, expected))
                fail_msg("%s, %s:\n%s\nis not\n%s", s->extension, f->title, actual, expected);
            free(actual);
        }
        free(expected);
    }
}

static void names_that_only_look_the_same_get_a_warning(void **state)
{
    (void)state;
    static const struct {
        const char *text;
        size_t warnings;
    } cases[] = {
        {"\u00B5M ->{1} B | init \u03BCM 5", 1},
        {"caf\u00E9 ->{1} B | init cafe\u0301 5", 1},
        {"caf\u00E9 ->{1} caf\u00E8 | init caf\u00E9 5", 0},
    };
    for (size_t i = 0; i < RC_COUNT_OF(cases); i++) {
        rc_test_model m = rc_test_read("m.lbs", cases[i].text, NULL);
        assert_int_equal(rc_diags_count_of(m.diags, RC_WARNING), cases[i].warnings);
        if (cases[i].warnings > 0) assert_contains(rc_test_messages(&m), "looks like the name");
        rc_test_model_free(&m);
    }
}

/* Few machines have such a locale installed, so the test compiles one. */
static bool make_comma_locale(const char *folder)
{
    rc_test_save("comma.txt", "LC_NUMERIC\ndecimal_point \",\"\nthousands_sep \".\"\n"
                              "grouping 3\nEND LC_NUMERIC\n");
    rc_test_result made = rc_test_run("localedef --force --inputfile comma.txt ./comma");
    rc_test_result_free(&made);
    setenv("LOCPATH", folder, 1);
    return setlocale(LC_NUMERIC, "comma") != NULL && rc_equal(localeconv()->decimal_point, ",");
}

static void append_results(const sample *s, rc_text *out)
{
    rc_test_model m = read_in_form(s, &clean);
    assert_int_equal(m.status, RC_OK);
    char *text = NULL;
    size_t length = 0;
    FILE *stream = open_memstream(&text, &length);
    rc_format_info format;
    for (size_t i = 0; rc_format_at(i, &format); i++) {
        if (format.writable && !rc_equal(format.name, "omex"))
            fputs(rc_status_text(rc_model_write(m.model, format.name, NULL, stream, NULL)), stream);
    }
    rc_table *table = rc_test_ode(&m, "until=1.5 steps=2");
    assert_int_equal(rc_table_write_csv(table, stream), RC_OK);
    fclose(stream);
    rc_text_append(out, text);
    free(text);
    rc_table_destroy(table);
    rc_test_model_free(&m);
}

static void a_locale_with_a_decimal_comma_changes_nothing(void **state)
{
    if (!make_comma_locale(*state)) {
        if (getenv("CI") != NULL) fail_msg("localedef is missing, or cannot make the locale");
        skip();
    }
    for (const sample *s = samples; s < samples + RC_COUNT_OF(samples); s++) {
        rc_text actual = {0}, expected = {0};
        assert_non_null(setlocale(LC_NUMERIC, "comma"));
        append_results(s, &actual);
        assert_string_equal(localeconv()->decimal_point, ",");
        setlocale(LC_NUMERIC, "C");
        append_results(s, &expected);
        assert_string_equal(rc_text_string(&actual), rc_text_string(&expected));
        rc_text_free(&actual);
        rc_text_free(&expected);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_form_gives_the_clean_result_or_names_the_cause),
        cmocka_unit_test(names_that_only_look_the_same_get_a_warning),
        cmocka_unit_test(a_locale_with_a_decimal_comma_changes_nothing),
    };
    return cmocka_run_group_tests(tests, rc_test_enter_scratch, rc_test_leave_scratch);
}
