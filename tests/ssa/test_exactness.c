/* Every method against closed forms, and against the master equation of random networks. */
#include <math.h>
#include <string.h>

#include "tests/ssa/checks.h"

enum { RUNS = 4000 };

static const char *const methods[] = {"direct", "simd-direct", "table-lookup", "rejection"};

/* Every case must be run by the method that is asked for, except these. */
static const char *const beyond_method[][12] = {
    {NULL},
    {"a count as the trigger", "a reaction starts a delay"},
    {"a pair counts twice", "three copies", "a law stops without its reactant",
     "an assignment rule", "a law that is no product", "a law that grows as a count falls",
     "at time 0, before any rate counts", "again and again", "the sides of an equality cross",
     "a delay", "a count as the trigger"},
    {NULL}};

static void check_method(const closed_form *cases, size_t count, size_t method, int runs)
{
    char words[100], complete[120];
    snprintf(words, sizeof words, "steps=%zu runs=%d method=%s", 1 + method, runs, methods[method]);
    snprintf(complete, sizeof complete, "until=1 %s", words);
    for (size_t i = 0; i < count; i++) {
        bool beyond = false;
        for (const char *const *title = beyond_method[method]; *title != NULL; title++) {
            beyond |= strcmp(*title, cases[i].title) == 0;
        }
        rc_test_model model = rc_test_read_notation(cases[i].model);
        if (runs_by_method(&model, complete) == beyond) fail_msg("%s: %s", words, cases[i].title);
        rc_test_model_free(&model);
        if (!beyond) check_closed_forms(&cases[i], 1, words, 0);
    }
}

static void check_every_method(const closed_form *cases, size_t count)
{
    for (size_t i = 0; i < RC_COUNT_OF(methods); i++) check_method(cases, count, i, RUNS);
}

static void propensities_follow_the_rate_convention(void **state)
{
    const closed_form cases[] = {
        {"one molecule makes no pair", "species X = 1; 2 X -> @ 1;", 10, 1, 0},
        {"nor under a law", "species X = 1; 2 X -> law X * X;", 10, 1, 0},
        binomial("a pair counts twice", "species A = 2; species X = 1; 2 A + X -> @ 1;", 0.5, 1,
                 exp(-1)),
        binomial("three copies", "species A = 4; species X = 1; 3 A + X -> @ 1;", 0.05, 1,
                 exp(-1.2)),
        binomial("a propensity is not corrected again",
                 "species P = 3; species X = 0; 2 P -> X law P * (P - 1) / 2;", 0.2, 1,
                 1 - exp(-0.6)),
        {"a law stops without its reactant", "species X = 3; X -> law 1;", 100, 0, 0},
        {"or its enzyme", "species E = 0; species X = 0; E -> E + X law 1;", 10, 0, 0},
        poisson("a boundary species is not used up", "boundary S = 1; species X = 0; S -> X @ 5;",
                2, 10),
        poisson("a pair of a fixed amount", "boundary S = 0.5; species X = 0; 2 S -> X @ 20;", 1,
                5),
        poisson("a pair of a fixed count", "boundary S = 3; species X = 0; 2 S -> X @ 1;", 1, 6),
        poisson("an enzyme need not be whole", "species S = 0.5; species X = 0; S -> S + X @ 6;", 1,
                3),
        poisson("an empty source still flows", "boundary S = 0; species X = 0; S -> X law 5;", 2,
                10),
        poisson("a boundary need not be whole", "boundary S = 0.5; species X = 0; S -> X @ 4;", 2,
                4),
        binomial("a row is the state before the next reaction", "species X = 1; X -> @ 1;", 0.1, 1,
                 exp(-0.1)),
        poisson("runs have their own streams", "species X = 0; -> X @ 10;", 1, 10),
        {"a reversible law", "species X = 50; species B = 50; X <-> B law X - B;", 1, 50,
         25 * (1 - exp(-4))},
        {"a nearly whole count", "species X = 24.999999999999996; X -> @ 0;", 1, 25, 0},
        binomial("an assignment rule", "species X = 20; y := 2 * X; X -> law y / 4;", 1, 20,
                 exp(-0.5)),
        binomial("a law that is no product", "species X = 30; X -> law (X + X * X) / (1 + X);", 1,
                 30, exp(-1)),
        binomial("a law that grows as a count falls", "species X = 0; -> X law 40 - X;", 1, 40,
                 1 - exp(-1)),
        {"bursts", "species X = 0; -> 5 X @ 3;", 1, 15, 75},
        binomial("a choice among like reactions",
                 "species A = 40; species B = 0; species X = 0;"
                 "A -> B @ 1; A -> X @ 2; A -> @ 4; A -> B @ 0; A -> X @ 0.5; A -> @ 0.5;",
                 9, 40, 2.5 / 8),
        {"a square needs its pair", "items; species X = 3; 2 X -> law X * X;", 100, 1, 0},
        binomial("three products",
                 "species A = 30; species B = 0; species C = 0; species X = 0;"
                 "A -> B + C + X @ 1;",
                 1, 30, 1 - exp(-1)),
        poisson("a rate too small to share out", "species X = 0; -> X @ 4e-250;", 1e250, 4),
        poisson("a short-lived step", "species A = 0; species X = 0; -> A @ 20; A -> X @ 1e9;", 1,
                20),
        {"nothing to fire", "species X = 7;", 1, 7, 0},
    };
    (void)state;
    check_every_method(cases, RC_COUNT_OF(cases));
}

static void rates_follow_time_exactly(void **state)
{
    const closed_form cases[] = {
        poisson("a ramp", "species X = 0; -> X law 2 * time;", 10, 100),
        poisson("a wave", "species X = 0; -> X law 5 * (1 + sin(3 * time));", 2,
                10 + 5 * (1 - cos(6)) / 3),
        poisson("a short pulse between rows",
                "species X = 0; -> X law piecewise(1e7, and(time > 3.3, time < 3.300001), 0);", 10,
                10),
        poisson("a bound that overshoots below zero",
                "species X = 0; -> X law time * time - 2 * time + 1;", 3, 3),
        poisson("a pole that is stepped around",
                "species X = 0; -> X law piecewise(1 / time, time > 0.001, 0);", 1, log(1000)),
        binomial("a constant that fades", "species X = 30; k := exp(-time); X -> @ k;", 3, 30,
                 exp(exp(-3) - 1)),
        poisson("a rate that is undefined at the start",
                "species X = 0; -> X law 9 * sin(time) / time;", 1, 9 * 0.946083070367183),
        poisson("or at a row", "species X = 0; -> X law 3 * (time - 1) / (time - 1);", 2, 6),
        poisson("or in a hole between two pieces",
                "species X = 0; -> X law piecewise(5, time < 1, 15, time > 1);", 2, 20),
        poisson("a pulse on a clock that is reset",
                "species X = 0; t = 0; t' = 1; when t >= 1 do t = 0;"
                "-> X law piecewise(2e4, and(t > 0.5, t < 0.5001), 0);",
                3, 6),
        poisson("a clock", "species X = 0; t = 1; t' = 2; -> X law t;", 2, 6),
    };
    (void)state;
    check_method(cases, RC_COUNT_OF(cases), RC_COUNT_OF(methods) - 1, RUNS / 4);
}

static void events_act_at_their_time(void **state)
{
    const closed_form cases[] = {
        poisson("a reset", "species X = 0; -> X @ 4; when time >= 1.25 do X = 0;", 2, 3),
        {"at time 0, before any rate counts",
         "species X = 0; k = -1; -> X @ k; armed when time >= 0 do k = 0;", 2, 0, 0},
        poisson("again and again",
                "species X = 0; due = 0; -> X @ due; armed when time >= due do due = due + 1;", 3,
                6),
        poisson("the sides of an equality cross",
                "species X = 0; k = 0; -> X @ k; when time - 0.1 == 0.2 do k = 10;", 1, 7),
        {"on a row", "species X = 0; -> X @ 4; when time >= 2 do X = 9;", 2, 9, 0},
        poisson("a delay", "species X = 0; k = 0; -> X @ k; when time >= 1 after 0.5 do k = 6;", 2,
                3),
        {"a count as the trigger", "species X = 0; k = 9; -> X @ k; when X >= 5 do k = 0;", 50, 5,
         0},
        binomial("a reaction starts a delay",
                 "species A = 1; species X = 0; A -> @ 1; when A < 1 after 1 do X = 1;", 2, 1,
                 1 - exp(-1)),
    };
    (void)state;
    check_every_method(cases, RC_COUNT_OF(cases));
}

/* Random networks that keep MOLECULES molecules of three species, so that their states can be
 * listed: (a, b) with the rest in the third. */
enum { MOLECULES = 20, SIDE = MOLECULES + 1, REACTIONS = 5 };

typedef struct {
    int order, from[2], to[2];
    double constant;
} exchange;

static void flow(const exchange *e, int a, int b, double p, double change[SIDE][SIDE])
{
    int x[3] = {a, b, MOLECULES - a - b};
    double rate = e->constant;
    for (int i = 0; i < e->order; i++) rate *= x[e->from[i]]--;
    if (rate <= 0) return;
    for (int i = 0; i < e->order; i++) x[e->to[i]]++;
    change[a][b] -= rate * p;
    change[x[0]][x[1]] += rate * p;
}

/* Sums the Taylor series of the master equation over short steps, up to time 1. */
static void solve_master_equation(const exchange *exchanges, double p[SIDE][SIDE])
{
    enum { STEPS = 40, TERMS = 10 };
    for (int step = 0; step < STEPS; step++) {
        double term[SIDE][SIDE];
        memcpy(term, p, sizeof term);
        for (int n = 1; n <= TERMS; n++) {
            double next[SIDE][SIDE] = {{0}};
            for (int a = 0; a < SIDE; a++) {
                for (int b = 0; a + b < SIDE; b++) {
                    for (int r = 0; r < REACTIONS; r++)
                        flow(&exchanges[r], a, b, term[a][b] / STEPS / n, next);
                }
            }
            memcpy(term, next, sizeof term);
            for (int i = 0; i < SIDE * SIDE; i++) p[i / SIDE][i % SIDE] += term[i / SIDE][i % SIDE];
        }
    }
}

static void draw_network(uint64_t *seed, exchange *exchanges, rc_text *text)
{
    rc_text_append(text, "species X = 10; species Y = 6; species Z = 4; X -> Y @ 0.5;");
    exchanges[0] = (exchange){.order = 1, .from = {0}, .to = {1}, .constant = 0.5};
    for (exchange *e = exchanges + 1; e < exchanges + REACTIONS; e++) {
        e->order = 1 + (int)rc_test_random(seed, 2);
        e->constant = (double)(1 + rc_test_random(seed, 8)) / (e->order == 1 ? 8 : 128);
        for (int i = 0; i < e->order; i++) {
            e->from[i] = (int)rc_test_random(seed, 3);
            e->to[i] = (int)rc_test_random(seed, 3);
            rc_text_printf(text, " %c", "XYZ"[e->from[i]]);
        }
        rc_text_append(text, " ->");
        for (int i = 0; i < e->order; i++) rc_text_printf(text, " %c", "XYZ"[e->to[i]]);
        rc_text_printf(text, " @ %.10g;", e->constant);
    }
}

static void random_networks_obey_the_master_equation(void **state)
{
    (void)state;
    for (uint64_t i = 0; i < 3; i++) {
        uint64_t seed = i;
        exchange exchanges[REACTIONS];
        rc_text text = {0};
        double p[SIDE][SIDE] = {[10][6] = 1}, mean = 0, square = 0;
        draw_network(&seed, exchanges, &text);
        solve_master_equation(exchanges, p);
        for (int a = 0; a < SIDE; a++) {
            for (int b = 0; b < SIDE; b++) mean += a * p[a][b], square += a * a * p[a][b];
        }
        const closed_form expected = {text.data, text.data, 1, mean, square - mean * mean};
        check_every_method(&expected, 1);
        rc_text_free(&text);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(propensities_follow_the_rate_convention),
        cmocka_unit_test(rates_follow_time_exactly),
        cmocka_unit_test(events_act_at_their_time),
        cmocka_unit_test(random_networks_obey_the_master_equation),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
