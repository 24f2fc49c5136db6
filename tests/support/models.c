/* Models, tables and assertions for the tests. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/network/kinetics.h"
#include "core/network/lookup.h"
#include "core/network/values.h"
#include "tests/support/support.h"

void rc_test_near(double actual, double expected, double tolerance, const char *what,
                  const char *file, int line)
{
    if (actual == expected || fabs(actual - expected) <= tolerance) return;
    print_error("%s is %.17g, not within %g of %.17g\n", what, actual, tolerance, expected);
    _fail(file, line);
}

void rc_test_contains(const char *text, const char *part, const char *file, int line)
{
    if (text != NULL && strstr(text, part) != NULL) return;
    print_error("no \"%s\" in:\n%s\n", part, text != NULL ? text : "(null)");
    _fail(file, line);
}

rc_options *rc_test_options(const char *words)
{
    rc_options *options = NULL;
    assert_int_equal(rc_options_create(&options), RC_OK);
    char *copy = strdup(words != NULL ? words : "");
    char *rest = NULL;
    for (char *word = strtok_r(copy, " ", &rest); word != NULL; word = strtok_r(NULL, " ", &rest)) {
        char *value = strchr(word, '=');
        if (value != NULL) *value++ = '\0';
        if (rc_options_set(options, word, value, NULL) != RC_OK) fail_msg("bad option '%s'", word);
    }
    free(copy);
    return options;
}

const char *rc_test_messages(rc_test_model *model)
{
    rc_text_truncate(&model->messages, 0);
    for (size_t i = 0; i < rc_diags_count(model->diags); i++)
        rc_text_append(&model->messages, rc_diags_at(model->diags, i)->rendered);
    return rc_text_string(&model->messages);
}

static void require_success(rc_test_model *model, rc_status status)
{
    if (status != RC_OK) fail_msg("%s\n%s", rc_status_text(status), rc_test_messages(model));
}

/* Reads the file `name` when `text` is NULL. */
static rc_test_model read_model(const char *name, const char *text, const char *words)
{
    rc_test_model m = {0};
    rc_options *options = rc_test_options(words);
    assert_int_equal(rc_diags_create(&m.diags), RC_OK);
    m.status = text == NULL
                   ? rc_model_read(name, options, m.diags, &m.model)
                   : rc_model_read_bytes(name, text, strlen(text), options, m.diags, &m.model);
    if (m.status == RC_OK && m.model->variant != RC_NONE)
        m.status = rc_model_network(m.model, m.diags, &m.net);
    rc_options_destroy(options);
    return m;
}

rc_test_model rc_test_try_read(const char *name, const char *text, const char *options)
{
    return read_model(name, text, options);
}

rc_test_model rc_test_read(const char *name, const char *text, const char *options)
{
    rc_test_model m = read_model(name, text, options);
    require_success(&m, m.status);
    return m;
}

rc_test_model rc_test_read_file(const char *path, const char *options)
{
    return rc_test_read(path, NULL, options);
}

void rc_test_model_free(rc_test_model *model)
{
    rc_model_destroy(model->model);
    rc_diags_destroy(model->diags);
    rc_text_free(&model->messages);
    *model = (rc_test_model){0};
}

char *rc_test_write(rc_test_model *model, const char *format, const char *words)
{
    char *text = NULL;
    size_t length = 0;
    FILE *stream = open_memstream(&text, &length);
    rc_options *options = rc_test_options(words);
    const rc_status status = rc_model_write(model->model, format, options, stream, model->diags);
    rc_options_destroy(options);
    fclose(stream);
    require_success(model, status);
    return text;
}

static double value_at_start(const rc_network *net, const char *name, bool derivative)
{
    rc_ref ref;
    rc_values values;
    if (rc_network_find(net, name, NULL, &ref) != RC_OK) fail_msg("the model has no '%s'", name);
    assert_int_equal(rc_values_initial(net, NULL, &values), RC_OK);
    const rc_expr *expr = rc_expr_ref(&values.arena, ref.kind, ref.index);
    if (derivative)
        assert_int_equal(rc_network_rate_of(&values.arena, net, ref, NULL, &expr), RC_OK);
    const double value = rc_values_evaluate(&values, expr);
    rc_values_free(&values);
    return value;
}

double rc_test_initial(const rc_network *net, const char *name)
{
    return value_at_start(net, name, false);
}

double rc_test_slope(const rc_network *net, const char *species)
{
    return value_at_start(net, species, true);
}

typedef rc_status solver(rc_model *, const rc_options *, rc_diags *, rc_table **);

static rc_table *solve(solver *method, rc_test_model *model, const char *words)
{
    rc_table *table = NULL;
    rc_options *options = rc_test_options(words);
    const rc_status status = method(model->model, options, model->diags, &table);
    rc_options_destroy(options);
    require_success(model, status);
    return table;
}

rc_table *rc_test_ode(rc_test_model *model, const char *options)
{
    return solve(rc_model_ode, model, options);
}

/* A test of a method says nothing of it if another one ran. */
rc_table *rc_test_ssa(rc_test_model *model, const char *options)
{
    const size_t before = rc_diags_count(model->diags);
    rc_table *table = solve(rc_model_ssa, model, options);
    for (size_t i = before; i < rc_diags_count(model->diags); i++) {
        const char *message = rc_diags_at(model->diags, i)->message;
        if (strstr(message, "so another exact one is used") != NULL ||
            strstr(message, "so it runs as a network") != NULL)
            fail_msg("%s: %s", options, message);
    }
    return table;
}

double rc_test_cell(const rc_table *table, size_t row, const char *column)
{
    assert_true(row < table->row_count);
    for (size_t i = 0; i < table->column_count; i++) {
        if (rc_equal(table->names[i], column)) return rc_table_value(table, row, i);
    }
    fail_msg("the table has no column '%s'", column);
    return NAN;
}

double rc_test_last(const rc_table *table, const char *column)
{
    return rc_test_cell(table, table->row_count - 1, column);
}

double rc_test_uniform(uint64_t *state)
{
    ++*state;
    *state = rc_hash(state, sizeof *state);
    return (double)(*state >> 11) * 0x1p-53;
}

size_t rc_test_random(uint64_t *state, size_t bound)
{
    return (size_t)(rc_test_uniform(state) * (double)bound);
}
