/* What LBS programs mean: each construct, as the reactions that it must give. */
#include <stdlib.h>
#include <string.h>

#include "tests/lbs/listing.h"

typedef struct {
    const char *text, *reactions;
} meaning;

static void check_meanings(const meaning *cases, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        rc_test_model model = rc_test_read("m.lbs", cases[i].text, NULL);
        char *listing = rc_test_listing(model.net);
        if (strcmp(listing, cases[i].reactions) != 0)
            fail_msg("%s\ngives    %s\nexpected %s", cases[i].text, listing, cases[i].reactions);
        free(listing);
        rc_test_model_free(&model);
    }
}

#define CHECK(cases) check_meanings(cases, RC_COUNT_OF(cases))

static void reactions_and_arrows(void **state)
{
    (void)state;
    static const meaning cases[] = {
        {"0", ""},
        {"A + B ->{2} C", "A + B -> C {2}"},
        {"A -> B", "A -> B {1}"},
        {"2X ->{1} | ->{2} 3 X | 2*X =>{3} 0 | 0 ->{4} X |",
         "2 X -> {1}; -> 3 X {2}; 2 X -> {3}; -> X {4}"},
        {"2e2f ->{1e1} 1e1 X + 3e1", "2 e2f -> 10 X + 3 e1 {10}"},
        {"2E1 + 3E2F ->{1E1} 1E1 X + 2E3", "2 E1 + 3 E2F -> 10 X + 2 E3 {10}"},
        {"A + A ->{1} A + B + A", "2 A -> 2 A + B {1}"},
        {"E ~ ->{1} M | E + F ~ S ->{2} P", "E -> E + M {1}; E + F + S -> E + F + P {2}"},
        {"A <->{1}{2} B | A <=>{3, 4} B", "A -> B {1}; B -> A {2}; A -> B {3}; B -> A {4}"},
        {"A <->[2*A]{3} B", "A -> B [2 * A]; B -> A {3}"},
        {"K ~ S <->{1}{2} P ~ F", "K + S -> K + P {1}; F + P -> F + S {2}"},
        {"K ~ S <->{1}{2} P", "K + S -> K + P {1}; P -> S {2}"},
        {"A →{1} B | B ⇒{2} ∅ | A ⇔{3}{4} A−B | A ↠{5} ε",
         "A -> B {1}; B -> {2}; A -> A-B {3}; A-B -> A {4}; A -> {5}"},
        {"(* a (* nested *) one *) A /* b */ ->{1} B // c", "A -> B {1}"},
        {"0 | (A ->{1} B | 0) | ()", "A -> B {1}"},
        {"A ->{0} A", "A -> A {0}"},
    };
    CHECK(cases);
}

#define AB "spec A = new{p: bool, q: bool}, B = new{p: bool}, C = new{};"

static void species_expressions(void **state)
{
    (void)state;
    static const meaning cases[] = {
        {AB "B-A{q, p} ->{1} A{p = tt, q = ff}-B", "A{p,q}-B -> A{p}-B {1}"},
        {AB "spec e = A-B-C; e ->{1} e<B{p}><A{q}> | e ->{2} e<A{p}, B{p}>",
         "A-B-C -> A{q}-B{p}-C {1}; A-B-C -> A{p}-B{p}-C {2}"},
        {AB "spec e = A{p}-B-C; e ->{1} e.A + e\\A", "A{p}-B-C -> A{p} + B-C {1}"},
        {AB "spec e = A-A-B; e ->{1} e<A{p}> | e ->{2} e.A + e\\A",
         "A-A-B -> A{p}-A{p}-B {1}; A-A-B -> A-A + B {2}"},
        {AB "A{p}-A ->{1} A-A{p}", "A-A{p} -> A-A{p} {1}"},
        {AB "A + B ->{1} A-B as c; c ->{2} c<B{p}> as c; c ->{3}",
         "A + B -> A-B {1}; A-B -> A-B{p} {2}; A-B{p} -> {3}"},
        {AB "A-SNil + SNil ->{1} (A-B)\\A\\B", "A -> {1}"},
        {AB "spec R = A; R ->{1} R{p}", "A -> A{p} {1}"},
        {AB "spec e = A-B; e<A{p}>=>{1} e", "A{p}-B -> A-B {1}"},
        {"spec x = new Ras{on: bool}, P; x-P ->{1} (x-P)<Ras{on}>", "Ras-P -> Ras{on}-P {1}"},
        {"Raf{m} + MEK{a = ff} ->{1} MEK{b, a}-Raf{m}", "Raf{m} + MEK -> Raf{m}-MEK{a,b} {1}"},
    };
    CHECK(cases);
}

#define CELL "comp c = new comp vol 2; comp n = new comp vol 0.5 inside c;"

static void compartments(void **state)
{
    (void)state;
    static const meaning cases[] = {
        {CELL "c[ n[X] ->{1} X | n[ X ->{2} Y ] ] | c[X] ->{3} X",
         "n[X] -> c[X] {1}; n[X] -> Y {2}; c[X] -> X {3}"},
        {CELL "c[ A ->[A / c * n] n[A] ]", "c[A] -> n[A] [c[A] / c * n]"},
        {CELL "c[ spec e = A-n[B]; e ->{1} e.n[B] + e\\n[B] ]", "A-n[B] -> B + A {1}"},
        {CELL "module m(comp d) { d[X] ->{1} Y }; c[ m(n) | m(CNil inside c) ]",
         "n[X] -> Y {1}; c[X] -> Y {1}"},
        {"module m(comp d) { d[X] ->{1} }; m(new comp) | m(new comp vol 2 inside world)",
         "d[X] -> {1}; d_2[X] -> {1}"},
        {"comp c; comp n; c[ n[X] ->{1} X ]", "n[X] -> c[X] {1}"},
        {"a[n[X ->{1}]] | b[n[X ->{2}]]", "n_a[X] -> {1}; n_b[X] -> {2}"},
        {CELL "rate total = A + B; c[ A ->[total] B | n[ A ->[total] B ] ]",
         "c[A] -> c[B] [total_c]; n[A] -> n[B] [total_n]"},
    };
    CHECK(cases);
}

static void rates(void **state)
{
    (void)state;
    static const meaning cases[] = {
        {"rate k = 1, j = 2 * k; A ->{j} B", "A -> B {j}"},
        {"A ->[A -- B] B | A ->[A - 1] B | A ->[1 - A] B | A + B ->[A - B] A-B",
         "A -> B [A - B]; A -> B [A - 1]; A -> B [1 - A]; A + B -> A-B [A-B]"},
        {"rate k = 1; A ->[k * A - k * B] B | A ->[A - (B + k)] B | A ->[A - (-B)] B",
         "A -> B [k * A - k * B]; A -> B [A - (B + k)]; A -> B [A - (-B)]"},
        {"A ->{1 -- 2 -- 3} | A ->{1 -- (2 -- 3)} | A ->{8 / 4 * 2} | A ->{2^3^2} | A ->[-A^2]",
         "A -> {1 - 2 - 3}; A -> {1 - (2 - 3)}; A -> {8 / 4 * 2}; A -> {2^(3^2)}; A -> [-(A^2)]"},
        {"A ->[log(A) + exp(1) + log10(A) + sqrt(A) + max(A, time)]",
         "A -> [ln(A) + exp(1) + log(10, A) + root(2, A) + max(A, time)]"},
        {"rate mm(spec s; rate v, km) = v * s / (km + s); S ->[mm(S, 5, 100)] P",
         "S -> P [5 * S / (100 + S)]"},
        {"rate f(rate x) = 2 * x; A ->{f(f(3))}", "A -> {2 * (2 * 3)}"},
        {AB "rate on(spec s:{m}) = s{m}; A ->[on(A:{q})] A{q}", "A -> A{q} [A{q}]"},
        {AB "spec e = A-B; e ->[e<A{p}> + (A-B)<A{p}> + e.A] e<A{p}> + A",
         "A-B -> A{p}-B + A [A{p}-B + A{p}-B + A]"},
        {AB "A ->[if A < B{p} and not (time >= 2) then 1 else 0] B{p}",
         "A -> B{p} [if A < B{p} and not (time >= 2) then 1 else 0]"},
        {"A ->{3} B if A + 1 > 5", "A -> B {if A + 1 > 5 then 3 else 0}"},
        {"rate gamma = 1, lambda = 1, Pi = 1, Time = 1, in = 1, vol = 1, exp = 1;"
         "A ->{gamma * lambda * Pi * Time * in * vol * exp}",
         "A -> {gamma * lambda * Pi * Time * in * vol * exp}"},
    };
    CHECK(cases);
}

static void site_variables(void **state)
{
    (void)state;
    static const meaning cases[] = {
        {AB "A{p = ff, q = x} ->{if x then 2 else 1} A{p = tt, q = x}",
         "A -> A{p} {1}; A{q} -> A{p,q} {2}"},
        {AB "A{p = x, q = y} ->{1} B{p = x and y} if x or y",
         "A{q} -> B {1}; A{p} -> B {1}; A{p,q} -> B{p} {1}"},
        {AB "A{p = x, q = y} ->{1} if x = y", "A -> {1}; A{p,q} -> {1}"},
        {AB "A{p = x: bool} <->{1}{2} B{p = not x} if x, not x", "A{p} -> B {1}; B{p} -> A {2}"},
        {AB "A{p = x} <->{1}{2} B{p = x} if x", "A{p} -> B{p} {1}; B{p} -> A{p} {2}"},
        {AB "rate r = if x then 5 else 7; B{p = x} ->{r}", "B -> {7}; B{p} -> {5}"},
        {AB "B{p = x} ->[3 * B{p = x}]", "B -> [3 * B]; B{p} -> [3 * B{p}]"},
        /* The x of the argument is not the x of the module. */
        {AB "module m(spec s) { s + B{p = x} ->{1} }; m(A{p = x})",
         "A + B -> {1}; A + B{p} -> {1}; A{p} + B -> {1}; A{p} + B{p} -> {1}"},
        {AB "module m(spec s; rate r) { s ->{r} }; m(A{p = x}, if x then 2 else 3)",
         "A -> {3}; A{p} -> {2}"},
    };
    CHECK(cases);
}

#define CHOICE "spec u, v, b; spec a = u or v;"

static void nondeterminism(void **state)
{
    (void)state;
    static const meaning cases[] = {
        {CHOICE "a + a + b ->{1} a-a-b", "2 u + b -> u-u-b {1}; 2 v + b -> v-v-b {1}"},
        {CHOICE "a + a + b ->>{1} a-a-b",
         "2 u + b -> u-u-b {1}; v + u + b -> u-v-b {1}; u + v + b -> u-v-b {1}; "
         "2 v + b -> v-v-b {1}"},
        {CHOICE "a ~ a ->>{1}", "2 u -> u {1}; v + u -> v {1}; u + v -> u {1}; 2 v -> v {1}"},
        {CHOICE "a ->[2 * a]", "u -> [2 * u]; v -> [2 * v]"},
        {CHOICE "spec c = force a; c =>{1} b | b =>{2}",
         "u -> b {1}; b -> {2}; v -> b {1}; b -> {2}"},
        {CHOICE "(c = force(a); c =>{1}) | b =>{2}", "u -> {1}; v -> {1}; b -> {2}"},
        {CHOICE "spec c = b-(SNil or a); c ->{1}", "b -> {1}; u-b -> {1}; v-b -> {1}"},
        {CHOICE "a + b ->{1} a-b as c; c ->{2}",
         "u + b -> u-b {1}; v + b -> v-b {1}; u-b -> {2}; v-b -> {2}"},
    };
    CHECK(cases);
}

static void modules(void **state)
{
    (void)state;
    static const meaning cases[] = {
        {"module m { A ->{1} B }; m | m()", "A -> B {1}; A -> B {1}"},
        {"rate k = 1; module m(rate r) { A ->{r} } m(k) | m(2 * k)", "A -> {k}; A -> {2 * k}"},
        {"module m(spec s) { rate k = 1; s ->{k} }; m(A) | m(B)", "A -> {k}; B -> {k}"},
        {"module m(spec s; rate r) { rate k = 2 * r; s ->{k} }; m(A, 1) | m(B, 2)",
         "A -> {k_A}; B -> {k_B}"},
        {"rate k = 1; module m { A ->{k} }; rate k = 2; m | B ->{k}", "A -> {k}; B -> {k_2}"},
        {AB "module m(spec s:{m}) { s ->{1} s{m} }; m(A{p}:{q}) | m(A-B:B{p})",
         "A{p} -> A{p,q} {1}; A-B -> A-B{p} {1}"},
        {AB "module m(spec a:{s}, b:{s}) { a-b ->{1} (a-b)<a{s}> }; m(B:{p}, B:{p})",
         "B-B -> B-B{p} {1}"},
        {AB "module m(spec e : x{s}-y{s}; specout f : e) { e ->{1} e<y{s}> as f };"
            "m(A-B-C : B{p}-A{q}, spec g); g ->{2} g<B{p}>\\C",
         "A-B-C -> A{q}-B-C {1}; A{q}-B-C -> A{q}-B{p} {2}"},
        {AB "module m(spec s; specout o : B) { s ->{1} s-B as o }; spec a = A or C;"
            "m(a; spec g); g ->{2} g.B",
         "A -> A-B {1}; C -> B-C {1}; A-B -> B {2}; B-C -> B {2}"},
        {"module m(spec s:{m}) { s ->{1} s{m} }; m(new T{on: bool}:{on})", "T -> T{on} {1}"},
        {"spec g, h; module m(spec s) { spec r; s ->{1} r }; m(h) | m(g)",
         "h -> r_h {1}; g -> r_g {1}"},
        {"spec r; module m { spec r; ->{1} r }; r ->{2} | m | m",
         "r -> {2}; -> r_2 {1}; -> r_3 {1}"},
        {"spec a; module m(spec s) { module n { s ->{1} }; n | n }; m(a)", "a -> {1}; a -> {1}"},
    };
    CHECK(cases);
}

static void variation(void **state)
{
    (void)state;
    static const struct {
        const char *text;
        size_t count;
        const char *second;
    } cases[] = {
        {"A ->{1} || B ->{2} | C ->{3}", 2, "B -> {2}; C -> {3}"},
        {"(A ->{1} || B ->{1}) | (C ->{1} || D ->{1} || 0)", 6, "A -> {1}; D -> {1}"},
        {"rate k = 1; A ->{k} || B ->{k}", 2, "B -> {k}"},
        {"module m(spec s) { s ->{1} || s ->{2} }; m(A) | m(B)", 4, "A -> {1}; B -> {2}"},
        {CHOICE "spec c = force a; c =>{1} || c =>{2}", 4, "u -> {1}; v -> {2}"},
        {"module m(specout o) { (spec o = A; 0) || (spec o = B; 0) }; m(spec x); x ->{1}", 2,
         "B -> {1}"},
    };
    for (size_t i = 0; i < RC_COUNT_OF(cases); i++) {
        rc_test_model model = rc_test_read("m.lbs", cases[i].text, "variant=2");
        assert_int_equal(model.model->program->variant_count, cases[i].count);
        char *listing = rc_test_listing(model.net);
        assert_string_equal(listing, cases[i].second);
        free(listing);
        rc_test_model_free(&model);
    }
}

static void values_stay_symbolic(void **state)
{
    (void)state;
    const char *text = "rate v = 3, k = 2, j = k + 1; comp c = new comp vol 2 * v;"
                       "c[ init A = 15 * k | init A j | init B 4 * c ]";
    rc_test_model model = rc_test_read("m.lbs", text, "set=v=5 set=k=10");
    assert_near(rc_test_initial(model.net, "c"), 10, 0);
    assert_near(rc_test_initial(model.net, "A"), 161, 0);
    assert_near(rc_test_initial(model.net, "B"), 40, 0);
    rc_test_model_free(&model);
}

static void structure_is_kept(void **state)
{
    (void)state;
    rc_test_model model = rc_test_read("m.lbs", AB CELL "c[ init A{q}-n[C] 1 ]", NULL);
    const rc_species *species = &model.net->species.items[0];
    assert_int_equal(model.net->compartments.items[1].parent, 0);
    assert_int_equal(species->compartment, 0);
    assert_int_equal(species->agent_count, 2);
    assert_string_equal(species->agents[0].sites[0].state, "false");
    assert_string_equal(species->agents[0].sites[1].state, "true");
    assert_int_equal(species->agents[1].compartment, 1);
    rc_test_model_free(&model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(reactions_and_arrows),
        cmocka_unit_test(species_expressions),
        cmocka_unit_test(compartments),
        cmocka_unit_test(rates),
        cmocka_unit_test(site_variables),
        cmocka_unit_test(nondeterminism),
        cmocka_unit_test(modules),
        cmocka_unit_test(variation),
        cmocka_unit_test(values_stay_symbolic),
        cmocka_unit_test(structure_is_kept),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
