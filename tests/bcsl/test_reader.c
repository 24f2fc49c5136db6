/* The networks that BCSL files give. */
#include <stdlib.h>

#include "tests/bcsl/helpers.h"

static void rules_give_their_reactions(void **state)
{
    (void)state;
    static const struct {
        const char *text, *reactions;
    } cases[] = {
        {"A()::c => B()::d\n#! inits\nA()::c", "A()::c -> B()::d"},
        {"A()::c => B()::c\n#! inits\nB()::c", ""},
        {"=> 2 A{x}::c\nA{_}::c =>", " -> A{x}::c + A{x}::c\nA{x}::c -> "},
        {"A()::c <=> B()::c\n#! inits\n0 B()::c", "A()::c -> B()::c\nB()::c -> A()::c"},
        /* Context is kept, also where only one side names it. */
        {"K(S{u})::c => K(T{a})::c\n#! inits\nK(T{i}, S{u})::c",
         "K(S{u},T{a})::c -> K(S{u},T{a})::c\nK(S{u},T{i})::c -> K(S{u},T{a})::c"},
        /* Names that differ at a position pair up in order. */
        {"A()::c + B()::c => B().A()::c\n#! inits\nA(s{1})::c\nB(s{2})::c",
         "A(s{1})::c + B(s{2})::c -> A(s{1}).B(s{2})::c"},
        {"F()::c + G(s{u}).G()::c => G(s{u}).G().F()::c\n#! inits\nF()::c\nG(s{p}).G(s{u})::c",
         "F()::c + G(s{p}).G(s{u})::c -> F().G(s{p}).G(s{u})::c"},
        {"A()::c => A()::c + A()::c\n#! inits\nA(s{x})::c\n0 A(s{y})::d",
         "A(s{x})::c -> A(s{x})::c + A(s{x})::c\nA(s{x})::c -> A(s{x})::c + A(s{y})::c\n"
         "A(s{y})::c -> A(s{x})::c + A(s{y})::c\nA(s{y})::c -> A(s{y})::c + A(s{y})::c"},
        {"A().B{_}::c =*> 2 A().B{_}::c\n#! inits\nA(s{x}).B{1}::c\n0 A(s{y}).B{2}::d",
         "A(s{x}).B{1}::c -> A(s{x}).B{1}::c + A(s{x}).B{1}::c"},
        /* A pattern fits only complexes of exactly its agents. */
        {"A()::c => B()::c\n#! inits\nA().A()::c", ""},
        {"Ca{2+}::c => Ca{-}::c\n#! inits\nCa{2+}::c", "Ca{2+}::c -> Ca{-}::c"},
        {"P{a}::?::c => P{b}::?::c ; ? = {X, Y}\n#! complexes\nX = P{_}.Q()\nY = X.Q()\n"
         "#! inits\nQ().P{a}::c\nQ().P{a}.Q()::c",
         "P{a}.Q().Q()::c -> P{b}.Q().Q()::c\nP{a}.Q()::c -> P{b}.Q()::c"},
        /* Both sides zoom into the agent that is still open. */
        {"s{u}::K()::D::c => s{p}::K()::D::c\n#! complexes\nD = K(s{p}).K()\n"
         "#! inits\nK(s{u}).K(s{p})::c",
         "K(s{p}).K(s{u})::c -> K(s{p}).K(s{p})::c"},
        /* A count against a name is no exponent. */
        {"2e2f()::c =>\n#! inits\n5e2f()::c", "e2f()::c + e2f()::c -> "},
        {"2E2F()::c => 1E1()::c\n#! inits\n5E2F()::c", "E2F()::c + E2F()::c -> E1()::c"},
        /* The older dialect. */
        {"# rules\nA.B::c => B::c + A::c @ 'k'*'A.B::c'**2\n\n# initial state\n1 A.B{i}::c\n"
         "#! definitions\n",
         "A().B{i}::c -> A()::c + B{i}::c"},
        {"#! rules\ns{u}:K:?X::c => s{p}:K:?X::c ; ?X = {KL, M}\n#! inits\nL.K(s{u})::c\n"
         "#! definitions\nKL = K.L\nM = K",
         "K(s{u}).L()::c -> K(s{p}).L()::c"},
        {"#! inits\n  A(∅)::c // in any order\n#!rules\nA(∅) :: c ⇒ ∅\n∅ ⇒ B{ε}::c",
         " -> B{_}::c\nA()::c -> "},
        /* A species without all its states stays as it is. */
        {"K(S{u})::c => K(S{p},T{p})::c\n#! inits\nK(S{u})::c", ""},
    };
    for (size_t i = 0; i < RC_COUNT_OF(cases); i++) {
        rc_test_model model = bcsl_read(cases[i].text, NULL);
        char *listing = bcsl_listing(model.net, false);
        assert_string_equal(listing, cases[i].reactions);
        free(listing);
        rc_test_model_free(&model);
    }
}

#define SIGNATURE "#! inits\n0 M(S{u},T{a})::x\n0 M(S{p},T{i})::x\n"
#define ALIASES "#! complexes\nM3 = M.M.M\nMN = M.N\n"

/* One model in each of the notations of section 3 of the paper. */
static void the_syntactic_extensions_agree(void **state)
{
    (void)state;
    static const char *const versions[] = {
        "M(S{u},T{ε}).M(S{ε},T{ε}).M(S{ε},T{ε}) :: c ⇒ M(S{p},T{ε}).M(S{ε},T{ε}).M(S{ε},T{ε}) :: "
        "c\n"
        "M(S{u},T{ε}).N(∅) :: c ⇒ M(S{p},T{ε}).N(∅) :: c\n"
        "M(S{ε},T{ε})::c + M(S{ε},T{ε})::c + M(S{ε},T{ε})::c ⇒ M(S{ε}).M(T{ε}).M(S{ε},T{ε})::c\n"
        "M(S{ε},T{ε}).M(S{ε}).M(T{ε})::c ⇒ M(S{ε},T{ε})::c + M(S{ε},T{ε})::c + "
        "M(S{ε},T{ε})::c\n" SIGNATURE,
        "M(S{u}).M(∅).M(∅)::c ⇒ M(S{p}).M(∅).M(∅)::c\nM(S{u}).N(∅)::c ⇒ M(S{p}).N(∅)::c\n"
        "M(∅)::c + M(∅)::c + M(∅)::c ⇒ M(∅).M(∅).M(∅)::c\n"
        "M(∅).M(∅).M(∅)::c ⇒ M(∅)::c + M(∅)::c + M(∅)::c\n" SIGNATURE,
        "M(S{u}).M.M::c => M(S{p}).M.M::c\nM(S{u}).N::c => M(S{p}).N::c\n"
        "M::c + M::c + M::c => M.M.M::c\nM.M.M::c => M::c + M::c + M::c\n" SIGNATURE,
        "M(S{u}).M.M::c => M(S{p}).M.M::c\nM(S{u}).N::c => M(S{p}).N::c\n"
        "M::c + M::c + M::c => M3::c\nM3::c => M::c + M::c + M::c\n" SIGNATURE ALIASES,
        "M(S{u}).M.M::c => M(S{p}).M.M::c\nM(S{u}).N::c => M(S{p}).N::c\n"
        "M::c + M::c + M::c ⇔ M3::c\n" SIGNATURE ALIASES,
        "M(S{u}).M.M::c => M(S{p}).M.M::c\nM(S{u}).N::c => M(S{p}).N::c\n"
        "3 M::c <=> M3::c\n" SIGNATURE ALIASES,
        "S{u}::M::M3::c => S{p}::M::M3::c\nS{u}::M::MN::c => S{p}::M::MN::c\n"
        "3 M::c <=> M3::c\n" SIGNATURE ALIASES,
        "S{u} :: M :: ?X :: c => S{p} :: M :: ?X :: c ; ?X = {M3, MN}\n"
        "3 M::c <=> M3::c\n" SIGNATURE ALIASES,
    };
    char *first = NULL;
    for (size_t i = 0; i < RC_COUNT_OF(versions); i++) {
        rc_test_model model = bcsl_read(versions[i], "all-species");
        /* M has 4 forms, so 10 pairs and 20 triples. */
        assert_int_equal(model.net->reactions.count, 2 * 10 + 2 + 20 + 20);
        char *listing = bcsl_listing(model.net, false);
        if (first == NULL) first = listing;
        assert_string_equal(listing, first);
        if (listing != first) free(listing);
        rc_test_model_free(&model);
    }
    free(first);
}

static void networks_have_the_size_that_counting_gives(void **state)
{
    (void)state;
    char *protein = bcsl_protein(4);
    const struct {
        const char *text, *options;
        size_t species, reactions;
    } cases[] = {
        {protein, "rates=shared", 256, 1536},
        /* Example 4.10 of the paper. */
        {"K(S{u}).K::c => K(S{p}).K::c\n#! inits\n0 T{a}::x\n0 K(S{u},T{i})::x", "all-species", 12,
         8},
        {"K(S{u},T{i}).K::c => K(S{p},T{i}).K::c\n#! inits\n0 T{a}::x", "all-species", 8, 4},
        /* 24 agents have 24! orders, but only C(24 + 2, 2) multisets of three states. */
        {"24 A{_}::c <=> R::c\n#! inits\nA{x}::c\nA{y}::c\nA{z}::c\n#! complexes\n"
         "Q = A{_}.A{_}.A{_}.A{_}.A{_}.A{_}\nR = Q.Q.Q.Q",
         NULL, 3 + 325, 650},
        {"A()::c => 100000 B()::c\n#! inits\nA()::c", NULL, 2, 1},
        {"#! rules\n", NULL, 0, 0},
    };
    for (size_t i = 0; i < RC_COUNT_OF(cases); i++) {
        rc_test_model model = bcsl_read(cases[i].text, cases[i].options);
        assert_int_equal(model.net->species.count, cases[i].species);
        assert_int_equal(model.net->reactions.count, cases[i].reactions);
        rc_test_model_free(&model);
    }
    free(protein);
}

static void order_makes_no_new_species(void **state)
{
    (void)state;
    rc_test_model model = bcsl_read("#! inits\n2 A().B()::c\n3 B().A()::c\nA_B()::c", NULL);
    assert_int_equal(model.net->species.count, 2);
    assert_near(rc_test_initial(model.net, "B().A()::c"), 5, 0);
    assert_string_equal(model.net->species.items[1].entity.id, "A_B");
    assert_string_not_equal(model.net->species.items[0].entity.id, "A_B");
    rc_test_model_free(&model);
}

static void one_agent_in_two_compartments_is_two_species(void **state)
{
    (void)state;
    rc_test_model model = bcsl_read("#! inits\n(15*k) A()::in\n4 A()::out\n? B()::in\n"
                                    "#! definitions\nin = 2*v\nv = 1\nk = 0.30000000000000004",
                                    "set=v=3 set=B=7");
    assert_near(rc_test_initial(model.net, "[A()::in]"), 15 * 0.30000000000000004 / 6, 0);
    assert_near(rc_test_initial(model.net, "[A()::out]"), 4, 0);
    assert_near(rc_test_initial(model.net, "B"), 7, 0);
    rc_test_model_free(&model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(rules_give_their_reactions),
        cmocka_unit_test(the_syntactic_extensions_agree),
        cmocka_unit_test(networks_have_the_size_that_counting_gives),
        cmocka_unit_test(order_makes_no_new_species),
        cmocka_unit_test(one_agent_in_two_compartments_is_two_species),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
