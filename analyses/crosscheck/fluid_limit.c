/* The deterministic half of a cross-check. As a system grows, its stochastic mean tends to its own
 * ODE, so the gap that stays is the one between the two models' ODEs. */
#include <math.h>

#include "analyses/crosscheck/crosscheck.h"
#include "core/base/number.h"
#include "core/network/system_size.h"
#include "solvers/ode/ode.h"

/* Values below this part of the greatest amount may be the solver's error. */
static const double resolution = 1e-6;

double *rc_columns_to_cells(rc_crosscheck *check, rc_role side, const double *values, size_t stride)
{
    double *cells = RC_NEW(&check->arena, double, check->row_count * check->quantities.count);
    for (rc_cell cell = {0, 0}; cells != NULL && cell.row < check->row_count; cell.row++) {
        for (cell.quantity = 0; cell.quantity < check->quantities.count; cell.quantity++) {
            const size_t column = check->quantities.items[cell.quantity].column[side];
            if (column != RC_NONE)
                cells[rc_cell_index(check, cell)] = values[cell.row * stride + column];
        }
    }
    return cells;
}

rc_status rc_options_loosen(const rc_options *options, double error, rc_options **out)
{
    RC_TRY(rc_options_copy(options, out));
    if (rc_option_number(options, RC_OPT_RTOL) >= error) return RC_OK;
    return rc_options_set(*out, "rtol", rc_number_format(error).text, NULL);
}

/* Solves one model's ODE at a size, unless *out holds a solution and the size changes nothing. */
static rc_status integrate(rc_crosscheck *check, rc_role side, double size,
                           const rc_options *options, rc_diags *diags, const double **out)
{
    rc_network *net = NULL;
    rc_table *table = NULL;
    bool changed = false;
    rc_status status = rc_network_copy(check->net[side], &net);
    if (status == RC_OK) status = rc_network_resize_laws(net, size, &changed);
    /* At the size 1 the laws are as written, but the limit may still be another. */
    if (status == RC_OK && (changed || size == 1 || *out == NULL)) {
        status = rc_ode_integrate(net, &check->time_course[side], options, diags, &table);
    }
    if (table != NULL) {
        *out = rc_columns_to_cells(check, side, rc_table_row(table, 0), table->column_count);
        status = rc_allocated(*out != NULL);
    }
    rc_table_destroy(table);
    rc_network_destroy(net);
    return status;
}

rc_status rc_ode_at_size(rc_crosscheck *check, double size, const double **out)
{
    *out = check->limit.ode[RC_INTEGRATED];
    if (!check->limit.depends_on_size) return RC_OK;
    return integrate(check, RC_INTEGRATED, size, check->options, NULL, out);
}

static double peak_of(const rc_crosscheck *check, const double *values, size_t quantity)
{
    double peak = 0;
    for (rc_cell cell = {0, quantity}; values != NULL && cell.row < check->row_count; cell.row++) {
        const double value = fabs(values[rc_cell_index(check, cell)]);
        if (isfinite(value)) peak = fmax(peak, value);
    }
    return peak;
}

static void find_peaks(rc_crosscheck *check)
{
    double of_counted = 0, of_any = 0;
    for (size_t q = 0; q < check->quantities.count; q++) {
        rc_quantity *quantity = &check->quantities.items[q];
        quantity->peak = fmax(peak_of(check, check->limit.ode[RC_SIMULATED], q),
                              peak_of(check, check->limit.ode[RC_INTEGRATED], q));
        const double amount = quantity->weight > 0 ? quantity->peak / quantity->weight : 0;
        of_any = fmax(of_any, amount);
        if (quantity->counted) of_counted = fmax(of_counted, amount);
    }
    check->greatest = of_counted > 0 ? of_counted : of_any > 0 ? of_any : 1;
    const double molecule = check->searching ? INFINITY : 1 / check->own_size.molecules;
    const double unresolved = fmin(molecule, resolution * check->greatest);
    const double error = 1000 * rc_option_number(check->options, RC_OPT_ATOL);
    for (size_t q = 0; q < check->quantities.count; q++) {
        rc_quantity *quantity = &check->quantities.items[q];
        const double least = fmax(error, unresolved * quantity->weight);
        quantity->absent = quantity->peak == 0;
        quantity->resolved = quantity->peak >= least && !quantity->absent;
        quantity->peak = fmax(quantity->peak, least);
        if (quantity->peak == 0) quantity->peak = 1;
    }
}

bool rc_is_undefined_in_one_ode(const rc_crosscheck *check, rc_cell cell)
{
    const size_t i = rc_cell_index(check, cell);
    return !isfinite(check->limit.ode[RC_SIMULATED][i]) !=
           !isfinite(check->limit.ode[RC_INTEGRATED][i]);
}

/* A value that only one ODE has is as far off as the whole peak, and beyond any tolerance. */
static double limit_gap_at(const rc_crosscheck *check, rc_cell cell)
{
    if (rc_is_undefined_in_one_ode(check, cell)) return fmax(1, 2 * check->tolerance);
    const size_t i = rc_cell_index(check, cell);
    const double difference =
        check->limit.ode[RC_SIMULATED][i] - check->limit.ode[RC_INTEGRATED][i];
    return isfinite(difference) ? fabs(difference) / check->quantities.items[cell.quantity].peak
                                : NAN;
}

rc_gap rc_fluid_limit_gap(const rc_crosscheck *check, size_t quantity, size_t *first_row)
{
    rc_gap worst = rc_no_gap();
    *first_row = RC_NONE;
    for (rc_cell cell = {0, quantity}; cell.row < check->row_count; cell.row++) {
        const double gap = limit_gap_at(check, cell);
        rc_gap_include(&worst, (rc_gap){gap, gap, gap, cell});
        if (*first_row == RC_NONE && gap > check->tolerance) *first_row = cell.row;
    }
    return worst;
}

static void compare_odes(rc_crosscheck *check)
{
    rc_fluid_limit *limit = &check->limit;
    for (size_t q = 0; q < check->quantities.count; q++) {
        rc_cell first = {.quantity = q};
        rc_gap_include(&limit->worst, rc_fluid_limit_gap(check, q, &first.row));
        if (first.row == RC_NONE || first.row > limit->departure.row) continue;
        if (first.row < limit->departure.row ||
            limit_gap_at(check, first) > limit_gap_at(check, limit->departure)) {
            limit->departure = first;
        }
    }
}

rc_status rc_crosscheck_find_causes(rc_crosscheck *check, rc_cell cell)
{
    rc_trace_job job = {.until = check->time_course[RC_SIMULATED].until,
                        .time = rc_row_time(check, cell.row),
                        .options = check->options};
    rc_network *limits[RC_SIDE_COUNT] = {NULL};
    rc_status status = RC_OK;
    for (rc_role side = 0; side < RC_SIDE_COUNT && status == RC_OK; side++) {
        const rc_ref ref = check->quantities.items[cell.quantity].ref[side];
        if (ref.index != RC_NONE)
            job.departing[side] = rc_network_entity(check->net[side], ref)->id;
        bool changed;
        status = rc_network_copy(check->net[side], &limits[side]);
        if (status == RC_OK) status = rc_network_resize_laws(limits[side], INFINITY, &changed);
        job.net[side] = limits[side];
    }
    if (status == RC_OK) status = rc_find_causes(&job, &check->arena, &check->causes);
    for (rc_role side = 0; side < RC_SIDE_COUNT; side++) rc_network_destroy(limits[side]);
    return status;
}

/* Two forms of one chaotic ODE part by their rounding errors alone. Such a solution also parts from
 * itself when the solver's tolerance changes. */
static rc_status test_for_chaos(rc_crosscheck *check)
{
    rc_options *loose = NULL;
    const double *other = NULL, *own = check->limit.ode[RC_INTEGRATED];
    rc_status status = rc_options_loosen(
        check->options, 30 * rc_option_number(check->options, RC_OPT_RTOL), &loose);
    if (status == RC_OK) status = integrate(check, RC_INTEGRATED, INFINITY, loose, NULL, &other);
    rc_options_destroy(loose);
    rc_cell cell = {0, check->limit.departure.quantity};
    const double allowed = check->tolerance / 4 * check->quantities.items[cell.quantity].peak;
    for (; other != NULL && cell.row <= check->limit.departure.row; cell.row++) {
        const size_t i = rc_cell_index(check, cell);
        check->limit.chaotic |= fabs(other[i] - own[i]) > allowed;
    }
    return rc_unless_fatal(status);
}

static rc_status explain_departure(rc_crosscheck *check)
{
    RC_TRY(rc_crosscheck_find_causes(check, check->limit.departure));
    if (check->causes.count == 0 || check->causes.items[0].kind == RC_CAUSE_EVENT)
        RC_TRY(test_for_chaos(check));
    if (check->limit.chaotic)
        check->causes.count = 0;
    else
        check->proof = RC_PROOF_ODES;
    return RC_OK;
}

rc_status rc_crosscheck_integrate(rc_crosscheck *check)
{
    rc_fluid_limit *limit = &check->limit;
    limit->worst = rc_no_gap();
    limit->departure = limit->worst.cell;
    const double *written = NULL;
    RC_TRY(integrate(check, RC_INTEGRATED, 1, check->options, check->diags, &written));
    limit->ode[RC_INTEGRATED] = written;
    RC_TRY(integrate(check, RC_INTEGRATED, INFINITY, check->options, check->diags,
                     &limit->ode[RC_INTEGRATED]));
    limit->depends_on_size = limit->ode[RC_INTEGRATED] != written;
    if (rc_is_one_model(check)) {
        limit->ode[RC_SIMULATED] = limit->ode[RC_INTEGRATED];
    } else {
        RC_TRY(rc_unless_fatal(integrate(check, RC_SIMULATED, INFINITY, check->options, NULL,
                                         &limit->ode[RC_SIMULATED])));
    }
    find_peaks(check);
    if (limit->ode[RC_SIMULATED] == NULL) return RC_OK;
    compare_odes(check);
    return limit->departure.row == RC_NONE ? RC_OK : explain_departure(check);
}
