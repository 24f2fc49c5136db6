/* The on-the-fly driver, on Chromar models and on a generator of immediate steps. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/generator/generator.h"
#include "solvers/ssa/on_the_fly/state.h"
#include "tests/ssa/checks.h"

enum { RUNS = 2500 };

/* Reads a model without expanding it, since most of these have no network. */
static rc_test_model chromar(const char *text, const char *words)
{
    rc_test_model m = {0};
    rc_options *options = rc_test_options(words);
    assert_int_equal(rc_diags_create(&m.diags), RC_OK);
    m.status = rc_model_read_bytes("m.chromar", text, strlen(text), options, m.diags, &m.model);
    if (m.status != RC_OK) fail_msg("%s", rc_test_messages(&m));
    rc_options_destroy(options);
    return m;
}

#define COUNTER "agent C(n: Int)\nrule up: C(n = n) --> C(n = n + 1) at "
#define LOW_LIMIT "max-species=400"

static void closed_forms_hold(void **state)
{
    const double survival = exp(-1), none = exp(-2);
    const struct {
        const char *title, *model, *column;
        double mean, variance; /* The moments are those at time 1. */
    } cases[] = {
        {"a sum", COUNTER "2\ninit 5 C(n = 0)\nobserve y = sum n of C", "y", 10, 10},
        {"a species by name", COUNTER "2\ninit 9 C(n = 0)\nobserve y = count C", "C(n=2)",
         9 * 2 * none, 9 * 2 * none * (1 - 2 * none)},
        {"a rate in time", COUNTER "20 * time\ninit C(n = 0)\nobserve y = max n of C", "y", 10, 10},
        {"a Yule process through an observable",
         COUNTER "y / 3\ninit 3 C(n = 1)\nobserve y = sum n of C", "y", 3 * M_E,
         3 * M_E * (M_E - 1)},
        {"a minimum that is lost",
         "agent C(n: Int)\nrule r: C(n = n) --> at 1 [n == 0]\n"
         "init C(n = 0), C(n = 1)\nobserve y = min n of C",
         "y", 1 - survival, survival * (1 - survival)},
        {"ordered triples",
         "agent A()\nrule r: A(), A(), A() --> at 1 / 6\ninit 3 A()\nobserve y = count A", "y",
         3 * survival, 9 * survival * (1 - survival)},
        {"a column whose parameter network generation renumbers",
         "agent A()\nparam k = 1\nrule r: A() --> flux k * #A\ninit 10 A()\nobserve y = #A", "y",
         10 * survival, 10 * survival * (1 - survival)},
        {"a source", "agent A()\nrule r: --> A() at 7\nobserve y = count A", "y", 7, 7},
    };
    (void)state;
    for (size_t i = 0; i < RC_COUNT_OF(cases); i++) {
        char options[200];
        rc_test_model model = chromar(cases[i].model, LOW_LIMIT);
        snprintf(options, sizeof options,
                 "until=1 steps=2 runs=%d seed=%zu method=on-the-fly select=%s each", RUNS, i,
                 cases[i].column);
        rc_table *table = rc_test_ssa(&model, options);
        assert_moments(cases[i].title, table, cases[i].column, cases[i].mean, cases[i].variance);
        rc_table_destroy(table);
        rc_test_model_free(&model);
    }
}

static const char walkers[] = "agent C(n: Int)\nparam k = 1\n"
                              "rule up: C(n = n) --> C(n = n + 1) at k\n"
                              "rule meet: C(n = n), C(n = n) --> C(n = n - 2), C(n = n) at 0.3\n"
                              "init 6 C(n = 0)\nobserve total = sum n of C";

static void it_falls_back_and_threads_change_nothing(void **state)
{
    (void)state;
    rc_test_model model = chromar(walkers, LOW_LIMIT);
    rc_table *one = rc_test_ssa(&model, "until=2 steps=2 runs=800 seed=4 threads=1");
    rc_table *three = rc_test_ssa(&model, "until=2 steps=2 runs=800 seed=4 threads=3");
    assert_contains(rc_test_messages(&model), "simulating on the fly");
    assert_string_equal(rc_table_column_name(one, 1), "total-mean");
    assert_same_bytes(one, three);
    assert_int_equal(try_ssa(&model, "until=1 method=rejection"), RC_ERR_LIMIT);
    rc_table_destroy(one);
    rc_table_destroy(three);
    rc_test_model_free(&model);
}

static void settings_reach_parameters_and_initial_species(void **state)
{
    (void)state;
    rc_test_model model = chromar(walkers, LOW_LIMIT " set=k=0 set=C(n=0)=1");
    rc_table *table = rc_test_ssa(&model, "until=50 seed=1 select=C(n=0),k");
    assert_true(rc_test_last(table, "C(n=0)") == 1 && rc_test_last(table, "k") == 0);
    rc_table_destroy(table);
    rc_test_model_free(&model);
}

static void a_wrong_name_fails_only_one_call(void **state)
{
    (void)state;
    static const char *const runs[] = {"until=50 seed=1 select=C(n=0)",
                                       "until=50 seed=1 select=C(n=0) method=on-the-fly"};
    for (size_t i = 0; i < RC_COUNT_OF(runs); i++) {
        rc_test_model model = chromar(walkers, LOW_LIMIT);
        assert_int_equal(rc_model_set(model.model, "k", 0), RC_OK);
        assert_int_equal(rc_model_set(model.model, "kk", 3), RC_OK);
        assert_int_equal(rc_model_set(model.model, "C(n=0)", 1), RC_OK);
        assert_int_equal(rc_model_set(model.model, "kkk", 3), RC_OK);
        assert_int_equal(try_ssa(&model, runs[i]), RC_ERR_USAGE);
        assert_contains(rc_test_messages(&model), "unknown name 'kk'");
        rc_table *table = rc_test_ssa(&model, runs[i]);
        assert_true(rc_test_last(table, "C(n=0)") == 1);
        rc_table_destroy(table);
        rc_test_model_free(&model);
    }
}

static void a_finite_model_keeps_its_columns(void **state)
{
    (void)state;
    rc_test_model model = chromar(COUNTER "9 [n < 2]\ninit 4 C(n = 0)\nobserve y = count C", NULL);
    rc_table *on_the_fly = rc_test_ssa(&model, "until=50 steps=1 seed=1 method=on-the-fly");
    rc_table *generated = rc_test_ssa(&model, "until=50 steps=1 seed=1");
    assert_same_bytes(on_the_fly, generated);
    for (size_t i = 0; i < on_the_fly->column_count; i++)
        assert_string_equal(on_the_fly->names[i], generated->names[i]);
    assert_int_equal(try_ssa(&model, "until=1 method=on-the-fly select=z"), RC_ERR_USAGE);
    rc_table_destroy(on_the_fly);
    rc_table_destroy(generated);
    rc_test_model_free(&model);
}

static void problems_are_reported(void **state)
{
    static const struct {
        const char *model, *options;
        rc_status status;
        const char *message;
    } cases[] = {
        {walkers, "select=totl", RC_OK, "did you mean 'total'?"},
        {COUNTER "2.5 - time\ninit C(n = 0)\nobserve y = count C", "", RC_ERR_MODEL,
         "m.chromar:2:"},
        {COUNTER "2.5 - y\ninit C(n = 0)\nobserve y = sum n of C", "", RC_ERR_MODEL,
         "rule 'up' on C(n=3) is negative (-0.5) at time"},
        {"agent C(n: Int)\nrule r: C(n = n) --> C(n = 2 * n), C(n = 2 * n + 1) at 1\n"
         "init C(n = 1)\nobserve y = count C",
         "", RC_ERR_LIMIT, "more than 400 species at time"},
    };
    (void)state;
    for (size_t i = 0; i < RC_COUNT_OF(cases); i++) {
        char options[100];
        rc_test_model model = chromar(cases[i].model, LOW_LIMIT);
        snprintf(options, sizeof options, "until=100 seed=1 %s", cases[i].options);
        const rc_status status = try_ssa(&model, options);
        assert_contains(rc_test_messages(&model), cases[i].message);
        assert_int_equal(status, cases[i].status);
        rc_test_model_free(&model);
    }
}

/* Returns the simulation state after `events` events. */
static rc_on_the_fly_state *run_for(rc_test_model *model, uint64_t events)
{
    rc_simulator *simulator;
    rc_run run = {.random = rc_random_stream(1, 0)};
    bool arrived;
    assert_int_equal(rc_on_the_fly_create(model->model, NULL, NULL, NULL, &simulator), RC_OK);
    assert_int_equal(simulator->ops->reset(simulator, &run, NULL), RC_OK);
    assert_int_equal(simulator->ops->advance(simulator, &run, INFINITY, events, NULL, &arrived),
                     RC_OK);
    assert_int_equal(run.events, events);
    return (rc_on_the_fly_state *)simulator;
}

static void extinct_species_are_retired_but_a_small_model_stays_whole(void **state)
{
    (void)state;
    rc_test_model model =
        chromar("agent L(m: Int)\nagent C(c: Int)\n"
                "rule r: L(m = m), C(c = c) --> L(m = m + 1), C(c = c + 1) at 1 + 1 / y\n"
                "init L(m = 0), L(m = 99999), C(c = 1)\nobserve y = sum c of C",
                NULL);
    rc_on_the_fly_state *simulation = run_for(&model, 4000);
    assert_true(simulation->species.count < 50 && simulation->matches.count < 200 &&
                simulation->values.count < 2000);
    simulation->base.ops->destroy(&simulation->base);
    rc_test_model_free(&model);

    model =
        chromar("agent C(n: Int)\nrule r: C(n = n) --> C(n = if n < 99 then n + 1 else 0) at 1\n"
                "init C(n = 0)",
                NULL);
    simulation = run_for(&model, 1000);
    for (size_t i = 0; i < simulation->species.count; i++)
        assert_int_equal(simulation->species.items[i].generation, 1);
    assert_int_equal(simulation->species.count, 100);
    simulation->base.ops->destroy(&simulation->base);
    rc_test_model_free(&model);
}

/* A language of one-letter species. A source is rules such as "AB3!2": A becomes B at rate 3, here
 * immediately and with priority 2. It starts with 10 A. */
typedef struct {
    rc_generator generator;
    rc_program program;
    const char *rules;
} letters;

enum { RULE_LENGTH = 6 };

static rc_status start_letters(rc_generator *generator, rc_driver *driver)
{
    (void)generator;
    assert_int_equal(rc_network_add_rule(driver->network, "step", RC_NOWHERE), 0);
    return driver->ops->initial(driver, (rc_form){"A", 1}, rc_expr_number(driver->scratch, 10));
}

static rc_status introduce_letter(rc_generator *generator, rc_driver *driver, size_t species)
{
    for (const char *rule = ((letters *)generator)->rules; *rule != '\0'; rule += RULE_LENGTH) {
        if (*rule != *(const char *)driver->ops->form(driver, species).bytes) continue;
        const rc_match match = {
            .choice = (uint64_t)rule[1], .reactants = &species, .reactant_count = 1};
        const rc_rate rate = {rc_expr_number(driver->scratch, rule[2] - '0'), true, rule[3] == '!',
                              rule[4]};
        RC_TRY(driver->ops->match(driver, &match, rate));
    }
    return RC_OK;
}

static rc_status apply_letter(rc_generator *generator, rc_driver *driver, const rc_match *match)
{
    (void)generator;
    return driver->ops->product(driver, (rc_form){&(char){(char)match->choice}, 1});
}

static void retire_letter(rc_generator *generator, rc_driver *driver, size_t species)
{
    (void)generator, (void)driver, (void)species;
}

static rc_status describe_letter(rc_generator *generator, rc_form form, rc_arena *arena,
                                 rc_species_description *out)
{
    (void)generator;
    *out = (rc_species_description){.name = rc_arena_strndup(arena, form.bytes, 1),
                                    .compartment = RC_NONE};
    return RC_OK;
}

static void keep_generator(rc_generator *generator)
{
    (void)generator;
}

static letters *letters_of(const rc_program *program)
{
    return (letters *)((char *)program - offsetof(letters, program));
}

static rc_status generate_letters(const rc_program *program, const rc_options *options,
                                  rc_diags *diags, rc_generator **out)
{
    (void)options, (void)diags;
    *out = &letters_of(program)->generator;
    return RC_OK;
}

static void destroy_letters(rc_program *program)
{
    free(letters_of(program));
}

static rc_status read_letters(const rc_source *source, const rc_options *options, rc_diags *diags,
                              rc_program **out)
{
    static const rc_program_ops program_ops = {.generate = generate_letters,
                                               .destroy = destroy_letters};
    static const rc_generator_ops ops = {.start = start_letters,
                                         .introduce = introduce_letter,
                                         .apply = apply_letter,
                                         .retire = retire_letter,
                                         .describe = describe_letter,
                                         .destroy = keep_generator};
    letters *self = malloc(sizeof *self);
    (void)options, (void)diags;
    *self = (letters){{&ops}, {&program_ops, 1}, source->text};
    *out = &self->program;
    return RC_OK;
}

static void immediate_steps_go_first_by_priority_and_weight(void **state)
{
    static const rc_format format = {.name = "letters", .read = read_letters};
    (void)state;
    /* Each A turns into B at rate 1; a B goes on at once, to C or D in the ratio 3 to 1. */
    rc_test_model model = rc_test_read_as(&format, "AB1   BC3!2 BD1!2 BE9!1 BE9   ");
    rc_table *table = rc_test_ssa(&model, "until=1 steps=1 runs=2500 seed=1 select=B,C,E each");
    const double p = 0.75 * (1 - exp(-1));
    assert_moments("immediate", table, "C", 10 * p, 10 * p * (1 - p));
    assert_true(last_moments(table, "B").mean == 0 && last_moments(table, "E").mean == 0);
    rc_table_destroy(table);
    rc_test_model_free(&model);

    model = rc_test_read_as(&format, "AB1!0 ");
    table = rc_test_ssa(&model, "until=1 seed=1 select=B");
    assert_true(rc_test_cell(table, 0, "B") == 10);
    rc_table_destroy(table);
    rc_test_model_free(&model);

    model = rc_test_read_as(&format, "AB1   BC1!0 CB1!0 ");
    assert_int_equal(rc_options_set(model.model->options, "max-evaluation", "20000", NULL), RC_OK);
    assert_int_equal(try_ssa(&model, "until=9 seed=1"), RC_ERR_LIMIT);
    assert_contains(rc_test_messages(&model), "immediate steps do not end");
    rc_test_model_free(&model);
}

static void a_unit_that_is_not_the_item_is_refused(void **state)
{
    (void)state;
    rc_test_model model =
        chromar("//@ model substance=mole\nagent A()\nrule r: A() --> at 1\ninit 3 A()", LOW_LIMIT);
    assert_int_equal(try_ssa(&model, "until=1 seed=1 method=on-the-fly"), RC_ERR_UNSUPPORTED);
    assert_contains(rc_test_messages(&model), "cannot convert");
    assert_int_equal(try_ssa(&model, "until=1 seed=1 method=on-the-fly amounts=counts"), RC_OK);
    rc_test_model_free(&model);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(closed_forms_hold),
        cmocka_unit_test(it_falls_back_and_threads_change_nothing),
        cmocka_unit_test(settings_reach_parameters_and_initial_species),
        cmocka_unit_test(a_wrong_name_fails_only_one_call),
        cmocka_unit_test(a_finite_model_keeps_its_columns),
        cmocka_unit_test(problems_are_reported),
        cmocka_unit_test(extinct_species_are_retired_but_a_small_model_stays_whole),
        cmocka_unit_test(a_unit_that_is_not_the_item_is_refused),
        cmocka_unit_test(immediate_steps_go_first_by_priority_and_weight),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
