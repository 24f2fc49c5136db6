/* Each point fills its own block of one table. Threads and ranks keep no messages: a point gives
 * the same wherever it is solved, so the few whose messages are shown are solved again. */
#include "analyses/experiment/scan.h"

#include <string.h>

#include "analyses/experiment/workers.h"
#include "core/base/number.h"
#include "core/experiment/scan.h"
#include "core/results/labels.h"

enum { MOST_POINTS_WITH_MESSAGES = 3, MOST_BYTES_GATHERED = 1 << 24 };

typedef struct {
    rc_status status;
    bool warned;
    rc_steady_state steady;
} outcome;

/* What one thread solves with. */
typedef struct {
    rc_model *clone;
    rc_ode_solver *ode;
    rc_steady_solver *steady;
    rc_diags *messages;
    double *values;
} solver;

typedef struct {
    rc_model *model;
    const rc_scan_method *method;
    const rc_options *options;
    rc_scan scan;
    /* Unless a scanned value shapes the network, all points share one, and these are for it. */
    const rc_network *net;
    rc_ref *inputs;
    rc_time_course time_course;

    rc_table *table;
    size_t block_length; /* The rows of one point. */
    outcome *outcomes;
    solver *solvers;
    size_t thread_count;
    size_t first, stride; /* Job i of this rank is the point first + i * stride. */
    rc_arena arena;
} scan_run;

static rc_status plan_time_course(const scan_run *run, const rc_network *net, rc_arena *arena,
                                  rc_diags *diags, rc_time_course *out)
{
    *out = run->method->rows != NULL ? *run->method->rows : (rc_time_course){0};
    if (run->method->rows == NULL && !run->method->steady)
        RC_TRY(rc_time_course_plan_rows(&net->experiment, run->options, arena, diags, out));
    return rc_time_course_plan_columns(net, run->options, arena, diags, out);
}

static void release_solvers(solver *s)
{
    rc_steady_solver_destroy(s->steady);
    rc_ode_solver_destroy(s->ode);
    s->steady = NULL;
    s->ode = NULL;
}

/* Solves `net` into `rows`. The first call compiles it. */
static rc_status solve_compiled(const scan_run *run, solver *s, const rc_network *net,
                                const rc_time_course *time_course, const rc_options *options,
                                rc_diags *diags, rc_ode_rows rows, outcome *result)
{
    const size_t input_count = net == run->net ? run->scan.count : 0;
    if (s->ode == NULL) {
        RC_TRY(rc_ode_solver_create(net, time_course->columns, time_course->column_count,
                                    run->inputs, input_count, diags, &s->ode));
    }
    if (run->method->steady && s->steady == NULL)
        RC_TRY(rc_steady_solver_create(net, s->ode, time_course->column_count, &s->steady));
    RC_TRY(rc_ode_solver_reset(s->ode, s->values, 0, rc_option_whole(options, RC_OPT_SEED), diags));
    return run->method->steady
               ? rc_steady_solve(s->steady, options, diags, rows.first, &result->steady)
               : rc_ode_solver_run(s->ode, time_course, options, NULL, rows, diags);
}

static rc_status solve_own_network(const scan_run *run, solver *s, const rc_options *options,
                                   rc_diags *diags, outcome *result, rc_table **out)
{
    const rc_network *net = NULL;
    rc_arena arena = {0};
    rc_time_course time_course;
    rc_status status = rc_model_network(s->clone, diags, &net);
    if (status == RC_OK) status = plan_time_course(run, net, &arena, diags, &time_course);
    if (status == RC_OK) {
        status = rc_table_create_with_layout(
            &time_course, &(rc_table_layout){.untimed = run->method->steady}, out);
    }
    if (status == RC_OK) {
        const rc_ode_rows rows = {rc_table_row(*out, 0), (*out)->column_count};
        status = solve_compiled(run, s, net, &time_course, options, diags, rows, result);
    }
    release_solvers(s);
    rc_arena_free(&arena);
    return status;
}

/* Gives the table of a point, from a copy of the model that has the point's values. */
static rc_status solve_apart(const scan_run *run, solver *s, const rc_options *options,
                             rc_diags *diags, outcome *result, rc_table **out)
{
    *out = NULL;
    if (s->clone == NULL) RC_TRY(rc_model_clone(run->model, &s->clone));
    /* The copy must not call the user's progress function from another thread. */
    if (options != run->options) rc_options_set_progress(s->clone->options, NULL, NULL);
    for (size_t i = 0; i < run->scan.count; i++)
        RC_TRY(rc_model_set(s->clone, run->scan.names[i], s->values[i]));
    return run->method->solve != NULL ? run->method->solve(s->clone, options, diags, out)
                                      : solve_own_network(run, s, options, diags, result, out);
}

static rc_status copy_block(const scan_run *run, size_t point, const rc_table *part,
                            rc_diags *diags)
{
    const rc_table *table = run->table;
    const size_t keys = run->scan.count;
    bool alike =
        part->row_count == run->block_length && keys + part->column_count == table->column_count;
    for (size_t i = 0; alike && i < part->column_count; i++)
        alike = rc_equal(part->names[i], table->names[keys + i]);
    if (!alike) {
        return RC_FAIL(diags, RC_ERR_UNSUPPORTED, RC_NOWHERE,
                       "the model has other species or times than at the first point of the scan; "
                       "name the columns with --select, and the times with --until");
    }
    for (size_t row = 0; row < part->row_count; row++) {
        memcpy(rc_table_keys(table, point * run->block_length + row) + keys,
               rc_table_keys(part, row), part->column_count * sizeof(double));
    }
    return RC_OK;
}

/* Makes the table in the form of the first point's, with the scanned names in front. */
static rc_status create_table_like(scan_run *run, const rc_table *part)
{
    const size_t keys = run->scan.count;
    run->block_length = part->row_count;
    if (part->row_count > SIZE_MAX / run->scan.point_count) return RC_ERR_MEMORY;
    RC_TRY(rc_table_allocate(part->row_count * run->scan.point_count, keys + part->column_count,
                             &run->table));
    rc_table *table = run->table;
    table->key_count = keys + part->key_count;
    table->block_count = part->block_count * run->scan.point_count;
    table->width = part->width;
    table->timed = part->timed;
    table->summary = part->summary;
    bool ok = true;
    table->title = rc_table_keep_text(table, part->title, &ok);
    for (size_t i = 0; i < table->column_count; i++) {
        const rc_label label =
            i < keys ? (rc_label){.name = run->scan.names[i]} : part->labels[i - keys];
        table->names[i] =
            rc_table_keep_text(table, i < keys ? label.name : part->names[i - keys], &ok);
        table->labels[i] = (rc_label){rc_table_keep_text(table, label.name, &ok), label.measure,
                                      rc_table_keep_text(table, label.unit, &ok)};
    }
    return rc_allocated(ok);
}

static rc_status solve_point(scan_run *run, solver *s, size_t point, const rc_options *options,
                             rc_diags *diags)
{
    outcome *result = &run->outcomes[point];
    rc_scan_point(&run->scan, point, s->values);
    if (run->net != NULL) {
        const rc_ode_rows rows = {rc_table_row(run->table, point * run->block_length),
                                  run->table->column_count};
        return solve_compiled(run, s, run->net, &run->time_course, options, diags, rows, result);
    }
    rc_table *part = NULL;
    rc_status status = solve_apart(run, s, options, diags, result, &part);
    if (status == RC_OK && run->table == NULL) status = create_table_like(run, part);
    if (status == RC_OK) status = copy_block(run, point, part, diags);
    rc_table_destroy(part);
    return status;
}

static bool has_warnings(const rc_diags *diags)
{
    return rc_diags_count_of(diags, RC_WARNING) + rc_diags_count_of(diags, RC_ERROR) > 0;
}

/* Solves a point on the calling thread. Its notes are shown only if it is the first. */
static rc_status solve_aloud(scan_run *run, size_t point, const rc_options *options,
                             rc_diags *diags)
{
    solver *s = run->solvers;
    rc_diags_clear(s->messages);
    const rc_status status = solve_point(run, s, point, options, s->messages);
    const size_t before = rc_diags_count(diags);
    if (point == 0 || has_warnings(s->messages)) rc_diags_append(diags, s->messages);
    if (!has_warnings(s->messages) || rc_diags_count(diags) == before || run->scan.count == 0 ||
        status == RC_ERR_USAGE)
        return status;
    rc_text where = {0};
    for (size_t i = 0; i < run->scan.count; i++) {
        rc_text_printf(&where, "%s%s = %s", i > 0 ? ", " : "", run->scan.names[i],
                       rc_number_format(s->values[i]).text);
    }
    rc_diag_remark(diags, RC_NOWHERE, "that is at the point %s of the scan",
                   rc_text_string(&where));
    rc_text_free(&where);
    return status;
}

static rc_status solve_silently(void *data, size_t thread, size_t job, const rc_options *options)
{
    scan_run *run = data;
    solver *s = &run->solvers[thread];
    const size_t point = run->first + job * run->stride;
    outcome *result = &run->outcomes[point];
    if (rc_diags_count(s->messages) > 0) rc_diags_clear(s->messages);
    result->status = solve_point(run, s, point, options, s->messages);
    result->warned = point == 0 ? rc_diags_count(s->messages) > 0 : has_warnings(s->messages);
    return result->status;
}

/* Sends the outcomes and the blocks of this rank's points to all ranks, a few at a time. */
static rc_status exchange(scan_run *run, const rc_cluster *cluster, size_t start)
{
    const size_t cells = run->block_length * run->table->column_count;
    const size_t size = sizeof(outcome) + cells * sizeof(double);
    const size_t each = (run->scan.point_count - start + cluster->size - 1) / cluster->size;
    const size_t batch = rc_max_size(rc_min_size(each, MOST_BYTES_GATHERED / size), 1);
    char *mine = RC_NEW(&run->arena, char, batch *size);
    char *all = rc_arena_alloc(&run->arena, cluster->size, batch * size);
    if (mine == NULL || all == NULL) return RC_ERR_MEMORY;
    for (size_t done = 0; done < each; done += batch) {
        for (size_t i = 0; i < batch; i++) {
            const size_t point = start + (done + i) * cluster->size + cluster->rank;
            if (point >= run->scan.point_count) break;
            memcpy(mine + i * size, &run->outcomes[point], sizeof(outcome));
            memcpy(mine + i * size + sizeof(outcome), run->table->values + point * cells,
                   size - sizeof(outcome));
        }
        if (!cluster->gather(cluster->data, mine, batch * size, all)) return RC_ERR_SOLVER;
        for (size_t i = 0; i < batch * cluster->size; i++) {
            const size_t point = start + (done + i % batch) * cluster->size + i / batch;
            if (point >= run->scan.point_count) continue;
            memcpy(&run->outcomes[point], all + i * size, sizeof(outcome));
            memcpy(run->table->values + point * cells, all + i * size + sizeof(outcome),
                   size - sizeof(outcome));
        }
    }
    return RC_OK;
}

/* Shows the messages of the first points that have any, and of the first that failed. */
static rc_status show_messages(scan_run *run, size_t start, rc_diags *diags)
{
    rc_options *alone = NULL;
    rc_status status = rc_options_for_one_thread(run->options, &alone);
    size_t warned = 0;
    for (size_t point = start; status == RC_OK && point < run->scan.point_count; point++) {
        const outcome result = run->outcomes[point];
        if (result.status == RC_ERR_MEMORY || result.status == RC_ERR_CANCELLED) {
            status = result.status;
        } else if (result.status != RC_OK ||
                   (result.warned && ++warned <= MOST_POINTS_WITH_MESSAGES)) {
            status = solve_aloud(run, point, alone, diags);
            if (status == RC_OK) status = result.status;
        }
    }
    if (status == RC_OK && warned > MOST_POINTS_WITH_MESSAGES) {
        rc_diag_remark(diags, RC_NOWHERE, "%zu more points of the scan have warnings",
                       warned - MOST_POINTS_WITH_MESSAGES);
    }
    rc_options_destroy(alone);
    return status;
}

static rc_status solve_in_parallel(scan_run *run, size_t start, rc_diags *diags)
{
    const rc_cluster *cluster = rc_options_cluster(run->options);
    const size_t points = run->scan.point_count;
    run->stride = cluster != NULL ? cluster->size : 1;
    run->first = start + (cluster != NULL ? cluster->rank : 0);
    const rc_work work = {
        "scanning", (points + run->stride - 1 - rc_min_size(run->first, points)) / run->stride,
        run->thread_count, solve_silently, run};
    const rc_status status = rc_work_run(&work, run->options);
    /* The other ranks wait for this one, and learn from its first point that it gave up. */
    const bool gave_up = status == RC_ERR_CANCELLED || status == RC_ERR_MEMORY;
    if (gave_up) run->outcomes[run->first].status = status;
    if (cluster != NULL) RC_TRY(exchange(run, cluster, start));
    return gave_up ? status : show_messages(run, start, diags);
}

/* Prepares one network and one table for all points, if no scanned value shapes the network. */
static rc_status plan_shared_network(scan_run *run, rc_diags *diags)
{
    const rc_network *net = NULL;
    RC_TRY(rc_model_network(run->model, diags, &net));
    for (size_t i = 0; i < run->scan.count; i++) {
        if (rc_model_is_shaped_by(run->model, run->scan.names[i])) return RC_OK;
    }
    RC_TRY(rc_scan_find(&run->scan, net, &run->arena, diags, &run->inputs));
    RC_TRY(plan_time_course(run, net, &run->arena, diags, &run->time_course));
    const rc_table_layout layout = {.keys = run->scan.names,
                                    .key_count = run->scan.count,
                                    .block_count = run->scan.point_count,
                                    .untimed = run->method->steady};
    RC_TRY(rc_table_create_with_layout(&run->time_course, &layout, &run->table));
    run->net = net;
    run->block_length = run->table->row_count / run->scan.point_count;
    for (size_t i = 0; i < run->scan.count; i++) {
        rc_label *label = &run->table->labels[i];
        RC_TRY(rc_allocated(rc_label_quantity(net, run->inputs[i], &run->table->arena, label)));
    }
    return RC_OK;
}

static rc_status prepare(scan_run *run, rc_diags *diags)
{
    RC_TRY(rc_scan_plan(run->options, &run->arena, diags, &run->scan));
    if (run->method->solve == NULL) RC_TRY(plan_shared_network(run, diags));
    const size_t threads = rc_thread_count(run->options, run->scan.point_count);
    run->outcomes = RC_NEW(&run->arena, outcome, run->scan.point_count);
    run->solvers = RC_NEW(&run->arena, solver, threads);
    if (run->outcomes == NULL || run->solvers == NULL) return RC_ERR_MEMORY;
    run->thread_count = threads;
    for (size_t i = 0; i < threads; i++) {
        /* The padding keeps the threads off each other's cache lines. */
        run->solvers[i].values = RC_NEW(&run->arena, double, run->scan.count + 8);
        RC_TRY(rc_allocated(run->solvers[i].values != NULL));
        RC_TRY(rc_diags_create(&run->solvers[i].messages));
    }
    return RC_OK;
}

static rc_status solve_all(scan_run *run, rc_diags *diags)
{
    const size_t points = run->scan.point_count;
    /* Where there is no table yet, the first point gives its form. */
    const size_t in_turn = run->method->uses_all_cores || points == 1 ? points : run->table == NULL;
    for (size_t point = 0; point < in_turn; point++)
        RC_TRY(solve_aloud(run, point, run->options, diags));
    if (in_turn < points) RC_TRY(solve_in_parallel(run, in_turn, diags));
    for (size_t row = 0; run->scan.count > 0 && row < run->table->row_count; row++) {
        double *keys = rc_table_keys(run->table, row);
        if (row % run->block_length == 0)
            rc_scan_point(&run->scan, row / run->block_length, run->solvers->values);
        memcpy(keys, run->solvers->values, run->scan.count * sizeof *keys);
    }
    if (!run->method->steady) return RC_OK;
    rc_steady_state *states = RC_NEW(&run->arena, rc_steady_state, points);
    if (states == NULL) return RC_ERR_MEMORY;
    for (size_t i = 0; i < points; i++) states[i] = run->outcomes[i].steady;
    return rc_steady_report(run->table, states, run->net, diags);
}

rc_status rc_scan_run(rc_model *model, const rc_scan_method *method, const rc_options *options,
                      rc_diags *diags, rc_table **out)
{
    scan_run run = {.model = model, .method = method, .options = options};
    rc_status status = prepare(&run, diags);
    if (status == RC_OK) status = solve_all(&run, diags);
    for (size_t i = 0; i < run.thread_count; i++) {
        release_solvers(&run.solvers[i]);
        rc_model_destroy(run.solvers[i].clone);
        rc_diags_destroy(run.solvers[i].messages);
    }
    rc_arena_free(&run.arena);
    if (status != RC_OK) rc_table_destroy(run.table);
    *out = status == RC_OK ? run.table : NULL;
    return status;
}
