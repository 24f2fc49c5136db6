/* Small files that ask for unbounded stack, time or memory are refused by name. LBS, the XML
 * entities and SBML's functions have theirs among the tests of their readers. */
#include <stdlib.h>
#include <string.h>
#include <zip.h>

#include "tests/support/support.h"

/* The head, `count` copies of the piece, and the tail. In copy n, "#" is n and "$" is n - 1. */
typedef struct {
    const char *name, *head, *piece;
    size_t count;
    const char *tail, *message;
} bomb;

static void expect_refusal(const char *name, const char *text, const char *options,
                           const char *message)
{
    rc_test_model m = rc_test_try_read(name, text, options);
    const char *messages = rc_test_messages(&m);
    if (m.status != RC_ERR_LIMIT || strstr(messages, message) == NULL)
        fail_msg("%s: %s, with no \"%s\" in:\n%s", name, rc_status_text(m.status), message,
                 messages);
    rc_test_model_free(&m);
}

static void expect_refusals(const bomb *bombs, size_t count)
{
    for (const bomb *b = bombs; b < bombs + count; b++) {
        rc_text text = {0};
        rc_text_append(&text, b->head);
        for (size_t n = 1; n <= b->count; n++) {
            for (const char *c = b->piece; *c != '\0'; c++) {
                if (*c == '#' || *c == '$') {
                    rc_text_printf(&text, "%zu", n - (*c == '$'));
                } else {
                    rc_text_append_char(&text, *c);
                }
            }
        }
        rc_text_append(&text, b->tail);
        expect_refusal(b->name, rc_text_string(&text), "max-evaluation=100000", b->message);
        rc_text_free(&text);
    }
}

#define HASKELL "import Chromar\ndata Agent = A {x :: Int}\n"
#define STARTING(x) "model = Model {rules = [], initState = ms [A (" x ")]}\n"

static void nested_brackets(void **state)
{
    (void)state;
    enum { DEEP = 5000 };
    static const bomb bombs[] = {
        {"rate.bcsl", "#! rules\nA()::c => @ ", "(", DEEP, "", "--max-depth"},
        {"regulation.bcsl", "#! rules\nr ~ A()::c => @ 1\n#! regulation\ntype regular\n", "(", DEEP,
         "", "--max-depth"},
        {"value.chromar", "param k = ", "(", DEEP, "", "--max-depth"},
        {"list.hs", HASKELL "k = ", "[", DEEP, "", "--max-depth"},
        {"process.pi", "run ", "(", DEEP, "", "--max-depth"},
        {"value.pi", "val k = ", "(", DEEP, "", "--max-depth"},
        {"process.spi", "run ", "(", DEEP, "", "--max-depth"},
        {"ambient.amb", "run ", "[", DEEP, "", "--max-depth"},
        {"value.bngl", "begin parameters\nk ", "(", DEEP, "\nend parameters\n", "--max-depth"},
        {"sign.bngl", "begin parameters\nk ", "-", DEEP, "1\nend parameters\n", "--max-depth"},
        {"rate.net", "begin reactions\n1 0 0 ", "exp(", DEEP, "\nend reactions\n", "--max-depth"},
        {"model.sedml", "<sedML>", "<listOfModels>", DEEP, "", "--max-depth"},
    };
    expect_refusals(bombs, RC_COUNT_OF(bombs));
}

static void definitions_that_double(void **state)
{
    (void)state;
    static const bomb bombs[] = {
        {"complex.bcsl", "#! rules\nm60::c => @ 1\n#! complexes\nm0 = A().A()\n", "m# = m$.m$\n",
         60, "", "--max-complex"},
        {"function.hs", HASKELL "f0 n = n + 1\n", "f# n = f$ (f$ n)\n", 60, STARTING("f60 1"),
         "--max-evaluation"},
        {"type.hs", HASKELL "t0 = (1, 1)\n", "t# = (t$, t$)\n", 60,
         STARTING("if t60 == t60 then 1 else 2"), "parts"},
        {"process.pi", "def M0 = delay@1.0\n", "def M# = M$ | M$\n", 60, "run M60",
         "--max-evaluation"},
        {"ambient.amb", "def M0 = delay@1.0\n", "def M# = [M$] | [M$ | M0]\n", 60, "run M60",
         "--max-evaluation"},
        {"function.bngl", "begin functions\nf0(x) = x\n", "f#(x) = f$(x) + f$(x + 1)\n", 60,
         "g() = f60(1)\nend functions\n", "--max-evaluation"},
        {"function.net", "begin functions\n1 f0(x) x\n", "1 f#(x) f$(x)+f$(x+1)\n", 60,
         "1 g() f60(1)\nend functions\n", "--max-evaluation"},
    };
    expect_refusals(bombs, RC_COUNT_OF(bombs));
}

static void networks_beyond_the_limits(void **state)
{
    (void)state;
    static const char polymer[] =
        "begin seed species\nA(l,r) 1\nend seed species\n"
        "begin reaction rules\nA(r) + A(l) -> A(r!1).A(l!1) 1\nend reaction rules\n";
    expect_refusal("polymer.bngl", polymer, "max-complex=20", "--max-complex");
    expect_refusal("polymer.bngl", polymer, "max-species=20", "--max-species");
    expect_refusal("polymer.bngl", polymer, "max-reactions=20", "--max-reactions");
    static const char listed[] = "begin species\n1 A() 1\n2 B() 1\nend species\n"
                                 "begin reactions\n1 1 2 1\n2 2 1 1\nend reactions\n";
    expect_refusal("listed.net", listed, "max-species=1", "--max-species");
    expect_refusal("listed.net", listed, "max-reactions=1", "--max-reactions");
    expect_refusal("listed.net", listed, "max-file-size=20", "--max-file-size");
}

/* The size counts as it is unpacked, across the members of a gzip file and through both layers. */
static void packed_files(void **state)
{
    (void)state;
    rc_test_result made =
        rc_test_run("printf '%%40000s' '' | gzip > one.gz && cat one.gz one.gz > spaces.lbs.gz");
    assert_int_equal(made.status, 0);
    rc_test_result_free(&made);
    expect_refusal("spaces.lbs.gz", NULL, "max-file-size=50000", "--max-file-size");

    zip_t *zip = zip_open("spaces.omex", ZIP_CREATE, NULL);
    assert_true(zip_file_add(zip, "manifest.xml", zip_source_file(zip, "spaces.lbs.gz", 0, 0), 0) >=
                0);
    assert_int_equal(zip_close(zip), 0);
    expect_refusal("spaces.omex", NULL, "max-file-size=50000", "--max-file-size");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(nested_brackets),
        cmocka_unit_test(definitions_that_double),
        cmocka_unit_test(networks_beyond_the_limits),
        cmocka_unit_test(packed_files),
    };
    return cmocka_run_group_tests(tests, rc_test_enter_scratch, rc_test_leave_scratch);
}
