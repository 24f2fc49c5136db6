/* Reads, writes, rereads, compares and runs, under limits that keep each input quick. */
#include "tests/fuzz/round_trip.h"

#include <stdlib.h>
#include <string.h>

#include "rulecast/rulecast.h"

static const char *const formats[ROUND_TRIP_FORMATS] = {"sbml", "lbs", "bcsl", "chromar", "bngl"};

static const char *const limits[][2] = {
    {"max-species", "30"},
    {"max-reactions", "60"},
    {"max-complex", "12"},
    {"max-variants", "4"},
    {"max-evaluation", "10000"},
    {"max-file-size", "200000"},
    {"max-tasks", "30"},
    {"max-solver-steps", "300"},
    {"max-events", "3000"},
    {"threads", "1"},
    {"seed", "1"},
};

typedef struct {
    const char *format;
    rc_options *options;
    rc_diags *diags;
    rc_model *model, *copy;
    char *written;
    size_t length;
    rc_report *report;
    rc_results *results;
} trip;

static void set(rc_options *options, const char *name, const char *value)
{
    if (rc_options_set(options, name, value, NULL) != RC_OK) abort();
}

static bool has_message(const trip *t, size_t first, rc_severity severity)
{
    for (size_t i = first; i < rc_diags_count(t->diags); i++) {
        if (rc_diags_at(t->diags, i)->severity == severity) return true;
    }
    return false;
}

/* Each step gives the fault, or NULL when there is none. */
static const char *require_message(const trip *t)
{
    return has_message(t, 0, RC_ERROR) ? NULL : "a refusal has no message";
}

static const char *judge_refusal(const trip *t, rc_status status)
{
    const int exit_code = rc_status_exit_code(status);
    return exit_code == 3 || exit_code == 4 ? require_message(t) : rc_status_text(status);
}

static const char *reread(trip *t, bool may_differ)
{
    set(t->options, "from", t->format);
    rc_status status =
        rc_model_read_bytes("copy", t->written, t->length, t->options, t->diags, &t->copy);
    if (status == RC_OK)
        status = rc_model_diff(t->model, t->copy, t->options, t->diags, &t->report);
    if (status == RC_OK)
        return may_differ || rc_report_passed(t->report) ? NULL : "the copy differs";
    /* diff cannot compare fast reactions. */
    if (t->copy != NULL && status == RC_ERR_UNSUPPORTED &&
        rc_model_diff(t->model, t->model, t->options, NULL, &t->report) == RC_ERR_UNSUPPORTED)
        return NULL;
    return status == RC_ERR_LIMIT ? NULL : "the copy cannot be read or compared";
}

static const char *travel(trip *t, const char *name, const void *bytes, size_t size)
{
    rc_status status = rc_model_read_bytes(name, bytes, size, t->options, t->diags, &t->model);
    if (status == RC_OK)
        status = rc_model_select_variant(t->model, rc_model_variant_count(t->model), t->diags);
    if (status != RC_OK) return judge_refusal(t, status);

    FILE *stream = open_memstream(&t->written, &t->length);
    if (stream == NULL) abort();
    const size_t before = rc_diags_count(t->diags);
    status = rc_model_write(t->model, t->format, t->options, stream, t->diags);
    fclose(stream);
    /* The BNGL writer warns where it can keep only the ODE. */
    const bool may_differ = strcmp(t->format, "bngl") == 0 && has_message(t, before, RC_WARNING);
    return status == RC_OK ? reread(t, may_differ) : judge_refusal(t, status);
}

/* A solver may fail, and a file may hold no experiment. */
static const char *run(trip *t, const char *name, const void *bytes, size_t size)
{
    rc_status status = rc_model_read_bytes(name, bytes, size, t->options, t->diags, &t->model);
    if (status != RC_OK) return judge_refusal(t, status);
    status = rc_model_run(t->model, t->options, t->diags, &t->results);
    if (status == RC_OK) status = rc_results_status(t->results);
    for (size_t i = 0; t->results != NULL && i < rc_results_count(t->results); i++) {
        const rc_result *result = rc_results_at(t->results, i);
        if (result->status != RC_OK || !result->is_plot) continue;
        FILE *nowhere = fopen("/dev/null", "w");
        if (nowhere == NULL) abort();
        const rc_status drawn = rc_table_write_svg(result->table, nowhere);
        fclose(nowhere);
        if (drawn != RC_OK) return "a plot cannot be drawn";
    }
    if (status == RC_OK) return NULL;
    return status == RC_ERR_MEMORY ? rc_status_text(status) : require_message(t);
}

static void explain(const trip *t, const char *name, const char *fault)
{
    if (t->written != NULL) fputs(t->written, stderr);
    for (size_t i = 0; i < rc_diags_count(t->diags); i++)
        fputs(rc_diags_at(t->diags, i)->rendered, stderr);
    if (t->report != NULL && rc_report_write(t->report, RC_REPORT_TEXT, stderr) != RC_OK) abort();
    fprintf(stderr, "fault: %s by way of %s: %s\n", name, t->format, fault);
}

static trip begin(const char *format)
{
    trip t = {.format = format};
    if (rc_options_create(&t.options) != RC_OK || rc_diags_create(&t.diags) != RC_OK) abort();
    for (size_t i = 0; i < sizeof limits / sizeof *limits; i++)
        set(t.options, limits[i][0], limits[i][1]);
    return t;
}

static bool finish(trip *t, const char *name, const char *fault)
{
    if (fault != NULL) explain(t, name, fault);
    rc_results_destroy(t->results);
    rc_report_destroy(t->report);
    rc_model_destroy(t->copy);
    rc_model_destroy(t->model);
    rc_diags_destroy(t->diags);
    rc_options_destroy(t->options);
    free(t->written);
    return fault == NULL;
}

bool survives_round_trip(const char *name, const void *bytes, size_t size, size_t format)
{
    trip t = begin(formats[format]);
    return finish(&t, name, travel(&t, name, bytes, size));
}

bool survives_experiments(const char *name, const void *bytes, size_t size)
{
    trip t = begin("its experiments");
    return finish(&t, name, run(&t, name, bytes, size));
}
