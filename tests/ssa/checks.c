/* Checks on the outcomes of stochastic runs. */
#include "tests/ssa/checks.h"

#include <math.h>

#include "solvers/ssa/ensemble.h"

/* With so many runs, 4.5 standard errors of a normal variable's variance are under a quarter of it.
 */
enum { LEAST_RUNS = 800 };

rc_status try_ssa(rc_test_model *model, const char *words)
{
    rc_table *table = NULL;
    rc_options *options = rc_test_options(words);
    const rc_status status = rc_model_ssa(model->model, options, model->diags, &table);
    assert_true((table != NULL) == (status == RC_OK));
    rc_table_destroy(table);
    rc_options_destroy(options);
    return status;
}

bool runs_by_method(rc_test_model *model, const char *words)
{
    rc_options *options = rc_test_options(words);
    rc_arena arena = {0};
    rc_time_course course;
    rc_ensemble *ensemble;
    const rc_ensemble_settings settings = {.molecules = 1};
    assert_int_equal(rc_time_course_plan(model->net, options, &arena, NULL, &course), RC_OK);
    assert_int_equal(rc_ensemble_prepare(model->net, &course, &settings, options, NULL, &ensemble),
                     RC_OK);
    const char *method = rc_ensemble_method(ensemble, rc_option_whole(options, RC_OPT_RUNS));
    const bool same = rc_option_is(options, RC_OPT_METHOD, method);
    rc_ensemble_destroy(ensemble);
    rc_arena_free(&arena);
    rc_options_destroy(options);
    return same;
}

sample_moments last_moments(const rc_table *table, const char *name)
{
    const size_t runs = table->block_count, rows = table->row_count / runs;
    const double n = (double)runs, first = rc_test_cell(table, rows - 1, name);
    double sum = 0, squares = 0, fourths = 0;
    for (size_t run = 1; run <= runs; run++)
        sum += rc_test_cell(table, run * rows - 1, name) - first;
    const double mean = first + sum / n;
    for (size_t run = 1; run <= runs; run++) {
        const double gap = rc_test_cell(table, run * rows - 1, name) - mean;
        squares += gap * gap;
        fourths += gap * gap * gap * gap;
    }
    const double variance = squares / (n - 1);
    const double spread = fourths / n - variance * variance * (n - 3) / (n - 1);
    return (sample_moments){n, mean, variance, sqrt(variance / n), sqrt(fmax(spread, 0) / n)};
}

void assert_moments_within(const char *title, const rc_table *table, const char *name, double mean,
                           double variance, double allowance)
{
    const sample_moments s = last_moments(table, name);
    if (variance > 0 && s.runs < LEAST_RUNS)
        fail_msg("%s: too few runs to judge a variance", title);
    if (fabs(s.mean - mean) <= 4.5 * sqrt(variance / s.runs) + allowance * fabs(mean) &&
        fabs(s.variance - variance) <= 4.5 * s.variance_error + 2 * allowance * variance) {
        return;
    }
    fail_msg("%s: %s has the mean %.9g and variance %g, not %.9g and %g", title, name, s.mean,
             s.variance, mean, variance);
}

void assert_moments(const char *title, const rc_table *table, const char *name, double mean,
                    double variance)
{
    assert_moments_within(title, table, name, mean, variance, 0);
}

closed_form binomial(const char *title, const char *model, double until, double n, double p)
{
    return (closed_form){title, model, until, n * p, n * p * (1 - p)};
}

closed_form poisson(const char *title, const char *model, double until, double mean)
{
    return (closed_form){title, model, until, mean, mean};
}

void check_closed_forms(const closed_form *cases, size_t count, const char *words, double allowance)
{
    for (size_t i = 0; i < count; i++) {
        char options[200];
        rc_test_model model = rc_test_read_notation(cases[i].model);
        snprintf(options, sizeof options, "until=%.17g seed=%zu select=X each %s", cases[i].until,
                 i, words);
        rc_table *table = rc_test_ssa(&model, options);
        assert_moments_within(cases[i].title, table, "X", cases[i].mean, cases[i].variance,
                              allowance);
        rc_table_destroy(table);
        rc_test_model_free(&model);
    }
}

void assert_same_bytes(const rc_table *a, const rc_table *b)
{
    assert_int_equal(a->row_count * a->column_count, b->row_count * b->column_count);
    assert_memory_equal(a->values, b->values, a->row_count * a->column_count * sizeof *a->values);
}
