/* The state of a cross-check, from the quantities that it compares to its verdict.
 *
 * A gap is a difference as a fraction of the quantity's peak. A quantity departs when its gap
 * passes the tolerance. A size is the number of molecules in one unit of amount, at equal
 * concentrations. Values are in the model's own units at every size. Work is counted in units of
 * one cheap exact reaction, so unlike seconds it is the same on every computer. */
#ifndef RC_CROSSCHECK_CROSSCHECK_H
#define RC_CROSSCHECK_CROSSCHECK_H

#include "analyses/crosscheck/causes.h"
#include "core/model/model.h"
#include "core/results/time_course.h"
#include "solvers/ssa/size.h"

typedef struct {
    const char *name;
    rc_ref ref[RC_SIDE_COUNT];
    /* Its column in each model's time course, or RC_NONE if the model lacks it. */
    size_t column[RC_SIDE_COUNT];
    double weight;  /* What one unit of amount adds to it, or 0 if that varies. */
    double initial; /* Its value at time 0 in the simulated model. */
    bool fixed;     /* No run can change it. */
    bool counted;   /* It is a species that runs count in molecules. */
    double peak;    /* Its maximum over both ODEs, or the resolution if that is more. */
    bool resolved;  /* Its maximum is above the resolution. */
    bool absent;    /* It is 0 throughout both ODEs. */
} rc_quantity;

/* One quantity at one time. `row` is RC_NONE for no cell. */
typedef struct {
    size_t row, quantity;
} rc_cell;

/* The greatest gap among some cells: its estimate, where that is, and bounds on the true one. */
typedef struct {
    double estimate, low, high;
    rc_cell cell;
} rc_gap;

typedef enum { RC_GAP_UNDECIDED, RC_GAP_WITHIN, RC_GAP_BEYOND } rc_outcome;

/* The values of the first runs are kept at this many evenly spread rows, for histograms. */
enum { RC_KEPT_ROWS = 5 };

/* The runs at one size. The arrays have a value for each cell, row by row. */
typedef struct {
    double size;
    double leap_error; /* It is 0 for exact runs. */
    uint64_t runs, events;
    uint64_t cut_runs;    /* The number of runs that were stopped as runaways. */
    size_t complete_rows; /* The number of rows that every run reached. */
    const double *ode;    /* The solution of the integrated model's ODE. */
    double *mean, *sd;
    double *margin; /* The half-widths of simultaneous confidence intervals. */
    /* The half-widths of pointwise intervals, which suffice to bound the worst gap from above. */
    double *pointwise_margin;
    double floor;    /* A peak of fewer molecules than this counts as this many. It is usually 1. */
    double *scale;   /* For each quantity, what its gaps are a fraction of. */
    rc_doubles kept; /* For each of the first runs and each kept row, a value per column. */
    rc_diags *diags; /* What these runs assumed, and what they warn of. */
    rc_gap worst;
    size_t first_beyond; /* The first row that is surely beyond the tolerance, or RC_NONE. */
    rc_outcome outcome;
    double runs_wanted; /* An estimate of the runs that would decide the outcome. */
    rc_arena arena;
} rc_size_sample;

/* The fluid limit: the two models' ODEs, which describe an infinitely large system. */
typedef struct {
    const double *ode[RC_SIDE_COUNT]; /* The simulated model's is NULL if its solver failed. */
    rc_gap worst;
    rc_cell departure;
    bool depends_on_size; /* The integrated model has a law such as A * (A - 1). */
    bool chaotic; /* The ODEs depart, but so does one of them from itself at another tolerance. */
} rc_fluid_limit;

/* What the steps of the simulated model's ODE show, in units of amount. */
typedef struct {
    double firings;     /* The extent of all reactions together, with both directions counted. */
    double total;       /* The greatest sum of the counted species at one time. */
    double firing_work; /* The work of one exact reaction. */
    size_t moved_rows;  /* The number of output times that were moved off a jump. */
    rc_causes faults;   /* The laws that no run can follow. */
} rc_inspection;

/* The linear noise approximation of the simulated model. At the size N, a cell's mean is its ODE
 * plus shift / N, and its variance is variance / N. The arrays are NULL if it is not known. */
typedef struct {
    const double *shift, *variance;
    bool exact;    /* The network is linear. */
    rc_gap sd_gap; /* The gap between the exact sds of two linear models. */
} rc_prediction;

typedef enum { RC_INCONCLUSIVE, RC_AGREES, RC_NOISE, RC_MISMATCH } rc_verdict;

/* What shows a mismatch. */
typedef enum {
    RC_PROOF_NONE,
    RC_PROOF_ODES,     /* The two ODEs differ. */
    RC_PROOF_LAW,      /* A law is negative or undefined, or drains a species that is gone. */
    RC_PROOF_VARIANCE, /* Two linear models have the same mean, but not the same variance. */
    RC_PROOF_RUNS      /* The simulated model has no ODE, and its runs stay far from the other. */
} rc_proof;

/* Why the runs at a size did not decide. */
typedef enum {
    RC_STOP_NONE,
    RC_STOP_RUNS,
    RC_STOP_RUNAWAYS, /* Runaways hid the later times. */
    RC_STOP_WORK,
    RC_STOP_EVENTS, /* One exact run would be longer than "max-events". */
    RC_STOP_FAILURE,
    RC_STOP_TIME,
    RC_STOP_INTERRUPT
} rc_stop_reason;

typedef struct {
    rc_stop_reason reason;
    double size;
    double work;         /* The work that would decide, or 0 if that is not known. */
    const char *failure; /* The message of the run that failed. */
} rc_stop;

enum { RC_MAX_SIZES = 24 };

/* Recording one value of a run is this much work. */
#define RC_WORK_PER_CELL 0.7

/* A slow computer does about this much work in a second. */
#define RC_WORK_PER_SECOND 2.5e7

typedef struct {
    const rc_model *model[RC_SIDE_COUNT];
    const rc_network *net[RC_SIDE_COUNT];
    const rc_options *options;
    rc_diags *diags;
    double tolerance, confidence, deadline;
    uint64_t seed;

    rc_time_course time_course[RC_SIDE_COUNT]; /* The times are the same. */
    size_t row_count;
    const char *span_reason; /* Why `chosen_until` was chosen, or NULL if an end time was given. */
    double chosen_until;
    int shortenings; /* The times that the chosen span was cut to a tenth, since runs cost too much.
                      */
    bool wants_shorter_span;
    RC_VEC(rc_quantity) quantities;
    double greatest; /* The greatest peak of a counted species, in units of amount. */

    rc_system_size own_size;
    bool searching;       /* The check is not at the model's own size, but seeks the least one. */
    bool doubts_own_size; /* The gap there is near or over the tolerance, but too costly to decide.
                           */
    const char *own_failure; /* Why a run failed at a size that was a guess, or NULL. */
    bool deterministic;      /* No reaction changes a species. */
    rc_inspection inspection;
    rc_fluid_limit limit;
    rc_prediction prediction;

    rc_size_sample *samples[RC_MAX_SIZES]; /* They are in order of rising size. */
    size_t sample_count;
    uint64_t attempts; /* The number of times that sampling has started, at any size. */
    uint64_t streams;  /* The number of sets of random streams that are used up. */
    double work;       /* The work of all runs so far. */
    double leap_error;
    bool reverses; /* A direction of a reversible law was negative at the model's own size. */
    rc_stop stop;

    rc_proof proof;
    rc_causes causes;
    rc_arena arena;
} rc_crosscheck;

static inline size_t rc_cell_index(const rc_crosscheck *check, rc_cell cell)
{
    return cell.row * check->quantities.count + cell.quantity;
}

static inline double rc_cell_count(const rc_crosscheck *check)
{
    return (double)check->row_count * (double)check->quantities.count;
}

static inline double rc_row_time(const rc_crosscheck *check, size_t row)
{
    return rc_time_course_time(&check->time_course[RC_SIMULATED], row);
}

/* Returns the row that is kept in the place `index`. The last is the last row. */
static inline size_t rc_kept_row(const rc_crosscheck *check, size_t index)
{
    return (check->row_count - 1) * (index + 1) / RC_KEPT_ROWS;
}

static inline const char *rc_file_of(const rc_crosscheck *check, rc_role side)
{
    return check->model[side]->source->name;
}

static inline const char *rc_quantity_name(const rc_crosscheck *check, size_t quantity)
{
    return check->quantities.items[quantity].name;
}

/* No number of runs could measure a part of a species that is almost never there, so a peak under
 * one molecule counts as one. */
static inline double rc_quantity_scale(const rc_quantity *quantity, double size)
{
    const double molecule = quantity->weight / size;
    return molecule > quantity->peak ? molecule : quantity->peak;
}

static inline bool rc_is_one_model(const rc_crosscheck *check)
{
    return check->net[RC_SIMULATED] == check->net[RC_INTEGRATED];
}

static inline bool rc_is_own_size(const rc_crosscheck *check, double size)
{
    return !check->searching && size == check->own_size.molecules;
}

static inline bool rc_must_end(const rc_crosscheck *check)
{
    return check->stop.reason == RC_STOP_TIME || check->stop.reason == RC_STOP_INTERRUPT;
}

/* quantities.c */

/* Chooses the times and the quantities, and finds each quantity in both models. */
RC_MUST_CHECK rc_status rc_crosscheck_plan(rc_crosscheck *check);

/* span.c */

/* Chooses an end time that shows what the ODE of `net` does. *reason completes the sentence "The
 * check ends at time T, ...". */
RC_MUST_CHECK rc_status rc_span_choose(const rc_network *net, const rc_options *options,
                                       double *until, const char **reason);

/* inspection.c */

/* Follows the simulated model's ODE, sets check->inspection, and moves output times off jumps. */
RC_MUST_CHECK rc_status rc_crosscheck_inspect(rc_crosscheck *check);

bool rc_has_rate_rule(const rc_network *net);

/* Whether runs count the species in molecules: reactions change it, and it starts at 0 or more. */
bool rc_species_is_counted(const rc_species *species, double initial_amount);

/* fluid_limit.c */

/* Integrates both models, and sets the fluid limit and the peaks. If the ODEs differ, it also sets
 * the proof and the causes. */
RC_MUST_CHECK rc_status rc_crosscheck_integrate(rc_crosscheck *check);

/* Solves the integrated model's ODE at a size, which changes only a law such as A * (A - 1). */
RC_MUST_CHECK rc_status rc_ode_at_size(rc_crosscheck *check, double size, const double **out);

/* Copies one model's values, of which each row has `stride`, to the cells of a new array. Returns
 * NULL if memory runs out. */
double *rc_columns_to_cells(rc_crosscheck *check, rc_role side, const double *values,
                            size_t stride);

/* Makes options whose ODE solutions have at least this relative error. */
RC_MUST_CHECK rc_status rc_options_loosen(const rc_options *options, double error,
                                          rc_options **out);

/* Returns one quantity's gap between the two ODEs, and the first row beyond the tolerance. */
rc_gap rc_fluid_limit_gap(const rc_crosscheck *check, size_t quantity, size_t *first_row);

/* Whether one ODE has a finite value in the cell and the other has none. Both must be solved. */
bool rc_is_undefined_in_one_ode(const rc_crosscheck *check, rc_cell cell);

/* Sets the causes of a departure at `cell`. */
RC_MUST_CHECK rc_status rc_crosscheck_find_causes(rc_crosscheck *check, rc_cell cell);

/* prediction.c */

/* Sets the prediction if it is affordable, and the proof if two linear models differ in variance.
 */
RC_MUST_CHECK rc_status rc_crosscheck_predict(rc_crosscheck *check);

/* These return the worst gap at a size, which has no cell without a prediction, and the least size
 * at which it is at most `gap`, which is 0 if every size will do. */
rc_gap rc_predicted_gap(const rc_crosscheck *check, double size);
double rc_predicted_size(const rc_crosscheck *check, double gap);

/* These estimate the runs that decide a size, and the work of one exact run there. */
double rc_predicted_runs(const rc_crosscheck *check, double size);
double rc_exact_work(const rc_crosscheck *check, double size);

/* Returns the worst gap between the sds of exact runs and those of a linear model. It has no cell
 * for other runs or models. */
rc_gap rc_sd_gap(const rc_crosscheck *check, const rc_size_sample *sample);

/* sizes.c */

/* Returns 1, 2, 5, 10, 20 and so on for the indices from 0, and 0.5, 0.2 and so on below. */
double rc_round_number(int index);

/* Returns the first size from `size` up that a check may use: 1, 2 or 5 times a power of ten in a
 * search, and otherwise the model's own size times a power of ten. */
double rc_size_at_least(const rc_crosscheck *check, double size);

/* Returns the least size that a search may use, and the quantity that sets it, or RC_NONE. */
double rc_least_size(const rc_crosscheck *check, size_t *quantity);

/* Returns the size beyond which a double no longer holds every count. */
double rc_greatest_size(const rc_crosscheck *check);

/* Returns the worst gap that rounding the initial amounts makes. Its row is 0, or RC_NONE. */
rc_gap rc_rounding_gap(const rc_crosscheck *check, double size);

/* Returns the volume in litres that holds the model's concentrations at a size, or NaN if its units
 * do not tell. */
double rc_size_in_litres(const rc_crosscheck *check, double size);

/* sequential_sampling.c */

typedef struct {
    double size;
    double least_work, most_work;
    /* The work that may go into the fewest runs that can agree, if that is more. */
    double stretched_work;
} rc_sample_plan;

/* Makes runs at a size until they decide, or until check->stop says why not. Their sample replaces
 * a smaller one at that size. A law that fails at the model's own size sets the proof. */
RC_MUST_CHECK rc_status rc_crosscheck_sample(rc_crosscheck *check, rc_sample_plan plan);

/* If only scarce species keep the sample at a size undecided, this measures them against the fewest
 * molecules, up to 100, that put it within the tolerance. */
void rc_crosscheck_raise_floor(rc_crosscheck *check, double size);

/* Returns the sample at a size, or NULL. */
const rc_size_sample *rc_sample_at(const rc_crosscheck *check, double size);

void rc_size_sample_destroy(rc_size_sample *sample);

/* Returns the seconds on the clock that `deadline` refers to. */
double rc_deadline_clock(void);

/* gap.c */

/* Returns the fewest runs that can show a gap to be within the tolerance. */
uint64_t rc_least_runs(const rc_crosscheck *check);

/* Merges `gap` into *worst, unless it is undefined. *worst starts as rc_no_gap(). */
void rc_gap_include(rc_gap *worst, rc_gap gap);
rc_gap rc_no_gap(void);

/* These return the worst gap in one row, and that of one quantity. If the quantity is ever surely
 * beyond the tolerance, *first_row is where its estimate last rose above the tolerance before then.
 */
rc_gap rc_gap_in_row(const rc_crosscheck *check, const rc_size_sample *sample, size_t row);
rc_gap rc_gap_of_quantity(const rc_crosscheck *check, const rc_size_sample *sample, size_t quantity,
                          size_t *first_row);

/* Returns the quantity that departs first, and the row at which it does. */
rc_cell rc_find_departure(const rc_crosscheck *check, const rc_size_sample *sample);

/* Sets scale, worst, first_beyond, outcome and runs_wanted from the sample's other arrays. */
void rc_size_sample_decide(const rc_crosscheck *check, rc_size_sample *sample);

/* Whether some gap is far wider than all the scatter before it, so that noise cannot explain it. */
bool rc_gap_dwarfs_scatter(const rc_crosscheck *check, const rc_size_sample *sample);

/* search.c */

/* Samples the sizes that it takes to reach a verdict, and to find the least trusted size. */
RC_MUST_CHECK rc_status rc_crosscheck_search(rc_crosscheck *check);

/* verdict.c */

/* A verdict, and the samples that it rests on. Each may be NULL. */
typedef struct {
    rc_verdict verdict;
    const rc_size_sample *trusted; /* The least size that is within the tolerance. */
    /* A smaller size that is beyond it. The model's own size may also be undecided, if its gap is
     * estimated at the tolerance or more, and deciding it costs too much. */
    const rc_size_sample *departing;
    /* For noise with no trusted size: a larger size at which the gap up to `closer_row` is surely
     * narrower than at the departing one, and the bounds that show it. */
    const rc_size_sample *closer;
    size_t closer_row;
    double gap_before, gap_after;
} rc_conclusion;

rc_conclusion rc_crosscheck_conclude(const rc_crosscheck *check);

/* Returns the sample at the model's own size or, in a search, at the trusted or else the largest
 * one. It may be NULL. */
const rc_size_sample *rc_reference_sample(const rc_crosscheck *check);

#endif
