/* Two threads that use the library on different models get what each gets alone. Under
 * `make test-threads` it also finds the races that happen to change nothing. */
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "tests/support/support.h"

#define EXAMPLE(path) RC_SOURCE_DIR "/examples/" path

static const char *const paths[] = {
    EXAMPLE("lbs/homodimer.lbs"),         EXAMPLE("bcsl/kai_clock.bcsl"),
    EXAMPLE("chromar/diffusion.chromar"), EXAMPLE("pi/euglena.pi"),
    EXAMPLE("ambient/enzyme.amb"),        RC_SOURCE_DIR "/tests/exports/awkward.xml",
};
enum { MODELS = RC_COUNT_OF(paths) };

typedef struct {
    size_t first; /* The model to start with. */
    rc_options *options;
    rc_status statuses[MODELS];
    char *outputs[MODELS];
} worker;

/* In every format that the model fits, and back from those that are also read. */
static rc_status write_and_compare(rc_model *model, const rc_options *options, FILE *stream)
{
    rc_format_info format;
    for (size_t i = 0; rc_format_at(i, &format); i++) {
        if (!format.writable) continue;
        char *text = NULL, name[32];
        size_t length = 0;
        rc_model *copy = NULL;
        rc_report *report = NULL;
        snprintf(name, sizeof name, "copy.%.*s", (int)strcspn(format.extensions, " "),
                 format.extensions);
        FILE *memory = open_memstream(&text, &length);
        rc_status status = rc_model_write(model, format.name, options, memory, NULL);
        fclose(memory);
        if (status == RC_OK && format.readable)
            status = rc_model_read_bytes(name, text, length, NULL, NULL, &copy);
        if (copy != NULL) status = rc_model_diff(model, copy, NULL, NULL, &report);
        if (report != NULL) status = rc_report_write(report, RC_REPORT_JSON, stream);
        fprintf(stream, "%s: %zu bytes, %s\n", format.name, length, rc_status_text(status));
        rc_report_destroy(report);
        rc_model_destroy(copy);
        free(text);
        if (status != RC_OK && status != RC_ERR_UNSUPPORTED) return status;
    }
    return RC_OK;
}

static rc_status use_model(const char *path, const rc_options *options, FILE *stream)
{
    rc_model *model = NULL;
    rc_table *ode = NULL, *ssa = NULL;
    rc_status status = rc_model_read(path, options, NULL, &model);
    if (status == RC_OK) status = rc_model_write(model, "sbml", options, stream, NULL);
    if (status == RC_OK) status = rc_model_ode(model, options, NULL, &ode);
    if (status == RC_OK) status = rc_model_ssa(model, options, NULL, &ssa);
    if (status == RC_OK) status = write_and_compare(model, options, stream);
    if (status == RC_OK) status = rc_table_write_csv(ode, stream);
    if (status == RC_OK) status = rc_table_write_csv(ssa, stream);
    rc_table_destroy(ssa);
    rc_table_destroy(ode);
    rc_model_destroy(model);
    return status;
}

/* cmocka's assertions are for the main thread only. */
static void *work(void *data)
{
    worker *w = data;
    for (size_t turn = 0; turn < MODELS; turn++) {
        const size_t i = (w->first + turn) % MODELS;
        size_t length = 0;
        FILE *stream = open_memstream(&w->outputs[i], &length);
        w->statuses[i] = use_model(paths[i], w->options, stream);
        fclose(stream);
    }
    return NULL;
}

static void two_threads_get_what_one_does(void **state)
{
    (void)state;
    worker workers[] = {{.first = MODELS - 1}, {.first = 0}, {.first = 0}};
    for (size_t i = 0; i < RC_COUNT_OF(workers); i++)
        workers[i].options =
            rc_test_options("until=0.5 steps=2 runs=4 seed=1 threads=2 bound=X.cell=1..3");

    /* libzip calls mktime. With no TZ, glibc then reloads the zone each time, under a lock of its
     * own that ThreadSanitizer cannot see. */
    setenv("TZ", "UTC0", 1);
    tzset();

    /* The threads go first, so that they also meet whatever a dependency sets up on first use. */
    pthread_t threads[2];
    for (size_t i = 0; i < 2; i++)
        assert_int_equal(pthread_create(&threads[i], NULL, work, &workers[i]), 0);
    for (size_t i = 0; i < 2; i++) assert_int_equal(pthread_join(threads[i], NULL), 0);
    work(&workers[2]);

    for (size_t i = 0; i < RC_COUNT_OF(workers); i++) {
        for (size_t m = 0; m < MODELS; m++) {
            if (workers[i].statuses[m] != RC_OK)
                fail_msg("%s: %s", paths[m], rc_status_text(workers[i].statuses[m]));
            assert_string_equal(workers[i].outputs[m], workers[2].outputs[m]);
        }
        for (size_t m = 0; m < MODELS; m++) free(workers[i].outputs[m]);
        rc_options_destroy(workers[i].options);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(two_threads_get_what_one_does)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
