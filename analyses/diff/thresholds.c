/* Boundary-value sampling. Random states would miss a small change to a threshold, so this finds
 * states just either side of each comparison, minimum and maximum. It first sets the surrounding
 * conditions so that the threshold decides the formula's value. */
#include <math.h>
#include <stdlib.h>

#include "analyses/diff/sampler.h"
#include "core/network/traverse.h"

enum { MOST_SEARCHES = 1500, MOST_COORDINATES = 4, WIDEST_DECADES = 16, HALVINGS = 32 };

/* A search moves one coordinate: a species by its shared number, or one of these. */
enum { TIME_COORDINATE = -2, ALL_AMOUNTS = -3 };

/* How far beyond a threshold a state lies, as a part of it. */
static const double probing_step = 1e-5, steering_step = 1e-2;

typedef struct {
    rc_sampler *s;
    rc_compared *side;
    size_t *parameter_coordinates; /* A coordinate that each parameter depends on, or RC_NONE. */
    bool whole;                    /* The amounts stay whole numbers. */
    size_t searches;
} prober;

typedef struct {
    size_t items[MOST_COORDINATES + 1];
    size_t count;
} coordinate_list;

/* Where two formulas cross: when `coordinate` is multiplied by `factor`. */
typedef struct {
    size_t coordinate;
    double factor;
} crossing;

static void find_coordinates(const prober *p, const rc_expr *expr, coordinate_list *out)
{
    if (expr->uses == 0 || out->count == MOST_COORDINATES) return;
    size_t coordinate = expr->op == RC_OP_TIME ? (size_t)TIME_COORDINATE : RC_NONE;
    if (rc_expr_is_ref(expr, RC_REF_AMOUNT)) coordinate = p->side->shared[expr->ref.index];
    if (rc_expr_is_ref(expr, RC_REF_PARAMETER))
        coordinate = p->parameter_coordinates[expr->ref.index];
    for (size_t i = 0; i < out->count; i++) {
        if (out->items[i] == coordinate) return;
    }
    if (coordinate != RC_NONE) out->items[out->count++] = coordinate;
    for (size_t i = 0; i < expr->count; i++) find_coordinates(p, expr->operands[i], out);
}

/* Returns NULL for ALL_AMOUNTS. */
static double *variable_of(const prober *p, size_t coordinate)
{
    if (coordinate == (size_t)ALL_AMOUNTS) return NULL;
    return coordinate == (size_t)TIME_COORDINATE ? &p->s->time : &p->s->amounts[coordinate];
}

static void scale(const prober *p, size_t coordinate, double factor)
{
    double *variable = variable_of(p, coordinate);
    if (variable != NULL) *variable *= factor;
    for (size_t i = 0; variable == NULL && i < p->s->c->species_count; i++)
        p->s->amounts[i] *= factor;
}

static double evaluate(const prober *p, const rc_expr *expr)
{
    rc_sampler_load(p->s, p->side);
    return rc_values_evaluate(&p->side->values, expr);
}

/* Returns a - b with the coordinate moved by `decades` powers of ten. */
static double margin(const prober *p, const rc_expr *a, const rc_expr *b, size_t coordinate,
                     double decades)
{
    const double factor = pow(10, decades);
    scale(p, coordinate, factor);
    const double left = evaluate(p, a);
    scale(p, coordinate, 1 / factor);
    return left - rc_values_evaluate(&p->side->values, b);
}

/* Looks ever further up and down for a change of sign, and bisects it. Returns NaN if there is
 * none. */
static double find_factor(const prober *p, const rc_expr *a, const rc_expr *b, size_t coordinate)
{
    const bool below = margin(p, a, b, coordinate, 0) < 0;
    for (int reach = 1; abs(reach) <= WIDEST_DECADES; reach *= reach > 0 ? -1 : -2) {
        const double there = margin(p, a, b, coordinate, reach);
        if (!isfinite(there) || (there < 0) == below) continue;
        double near = 0;
        double far = reach;
        for (int i = 0; i < HALVINGS; i++) {
            const double middle = (near + far) / 2;
            *((margin(p, a, b, coordinate, middle) < 0) == below ? &near : &far) = middle;
        }
        return pow(10, far);
    }
    return NAN;
}

static bool find_crossing(prober *p, const rc_expr *a, const rc_expr *b, crossing *out)
{
    coordinate_list coordinates = {0};
    find_coordinates(p, a, &coordinates);
    find_coordinates(p, b, &coordinates);
    if (coordinates.count == 0 || p->searches >= MOST_SEARCHES) return false;
    p->searches++;
    if (!p->whole) coordinates.items[coordinates.count++] = (size_t)ALL_AMOUNTS;
    for (size_t i = 0; i < coordinates.count; i++) {
        *out = (crossing){coordinates.items[i], find_factor(p, a, b, coordinates.items[i])};
        if (!isnan(out->factor)) return true;
    }
    return false;
}

/* Scaling there and back leaves rounding errors. */
static void keep_whole(const prober *p)
{
    for (size_t i = 0; p->whole && i < p->s->c->species_count; i++)
        p->s->amounts[i] = round(p->s->amounts[i]);
}

/* Moves to the crossing if `direction` is 0, and else one step below or above it. Returns the
 * factor that moves back. */
static double move_to(const prober *p, crossing at, int direction, double step)
{
    double *variable = variable_of(p, at.coordinate);
    if (variable == NULL) {
        scale(p, at.coordinate, at.factor * (1 + direction * step));
        return 1 / (at.factor * (1 + direction * step));
    }
    const double start = *variable;
    const double root = start * at.factor;
    if (p->whole && at.coordinate != (size_t)TIME_COORDINATE) {
        *variable = fmax(1, round(root) + direction);
    } else if (direction != 0) {
        *variable = root * (1 + direction * step);
    } else {
        /* Only the very number that the modeller wrote makes an equality true. */
        const double unit = pow(10, 5 - floor(log10(fabs(root))));
        *variable = round(root * unit) / unit;
    }
    keep_whole(p);
    return start / *variable;
}

static void probe(prober *p, const rc_expr *a, const rc_expr *b, bool equality)
{
    crossing at;
    if (!find_crossing(p, a, b, &at)) return;
    const bool counts = p->whole && at.coordinate != (size_t)TIME_COORDINATE;
    for (int direction = -1; direction <= 1; direction++) {
        if (direction == 0 && !equality && !counts) continue;
        const double back = move_to(p, at, direction, probing_step);
        rc_sampler_show(p->s, p->whole ? RC_WHOLE_STATE : RC_REAL_STATE);
        scale(p, at.coordinate, back);
    }
}

static bool has_truth(const prober *p, const rc_expr *condition, bool truth)
{
    return (evaluate(p, condition) != 0) == truth;
}

/* Tries to move to a state in which `condition` has this truth. */
static void steer(prober *p, const rc_expr *condition, bool truth)
{
    if (p->searches >= MOST_SEARCHES) return;
    keep_whole(p);
    if (has_truth(p, condition, truth)) return;
    crossing at;
    if (!rc_op_compares(condition->op)) {
        if (!rc_op_gives_truth(condition->op)) return;
        for (size_t i = 0; i < condition->count && !has_truth(p, condition, truth); i++)
            steer(p, condition->operands[i], truth != (condition->op == RC_OP_NOT));
    } else if (find_crossing(p, condition->operands[0], condition->operands[1], &at)) {
        static const int directions[] = {-1, 1, 0};
        for (size_t i = 0; i < RC_COUNT_OF(directions); i++) {
            const double back = move_to(p, at, directions[i], steering_step);
            if (has_truth(p, condition, truth)) return;
            scale(p, at.coordinate, back);
        }
    }
}

static bool has_threshold(const rc_expr *expr)
{
    if (expr->uses == 0) return false;
    if (rc_op_compares(expr->op) || expr->op == RC_OP_MIN || expr->op == RC_OP_MAX) return true;
    for (size_t i = 0; i < expr->count; i++) {
        if (has_threshold(expr->operands[i])) return true;
    }
    return false;
}

/* Tries to move to a state in which the value of `expr` hangs on one operand. */
static void expose(prober *p, const rc_expr *expr, size_t operand)
{
    const bool junction = expr->op == RC_OP_AND || expr->op == RC_OP_OR;
    for (size_t i = 0; junction && i < expr->count; i++) {
        if (i != operand) steer(p, expr->operands[i], expr->op == RC_OP_AND);
    }
    for (size_t i = 1; expr->op == RC_OP_PIECEWISE && i < expr->count && i <= operand + 1; i += 2) {
        if (i != operand) steer(p, expr->operands[i], i > operand);
    }
}

static void probe_thresholds(prober *p, const rc_expr *expr)
{
    const bool extremum = expr->op == RC_OP_MIN || expr->op == RC_OP_MAX;
    for (size_t i = 0; i < expr->count && p->searches < MOST_SEARCHES; i++) {
        if (i > 0 && (extremum || rc_op_compares(expr->op)))
            probe(p, expr->operands[i - 1], expr->operands[i],
                  expr->op == RC_OP_EQ || expr->op == RC_OP_NEQ);
        if (!has_threshold(expr->operands[i])) continue;
        expose(p, expr, i);
        probe_thresholds(p, expr->operands[i]);
    }
}

static rc_status probe_formula(void *data, const rc_expr *expr, const rc_entity *owner)
{
    (void)owner;
    prober *p = data;
    if (p->searches >= MOST_SEARCHES || !has_threshold(expr)) return RC_OK;
    static const rc_sample_scale starts[] = {RC_NEAR_START, RC_MANY_COPIES, RC_BELOW_ZERO};
    for (size_t i = 0; i < RC_COUNT_OF(starts); i++) {
        if (starts[i] == RC_BELOW_ZERO && p->s->may_be_negative == NULL) continue;
        p->whole = rc_scale_is_whole(starts[i]);
        rc_sampler_draw(p->s, starts[i]);
        probe_thresholds(p, expr);
    }
    return rc_progress(p->s->c->options, "comparing", -1);
}

rc_status rc_sample_thresholds(rc_sampler *s, rc_compared *side)
{
    const size_t count = side->net->parameters.count;
    prober p = {.s = s, .side = side, .parameter_coordinates = RC_NEW(&s->c->arena, size_t, count)};
    if (p.parameter_coordinates == NULL) return RC_ERR_MEMORY;
    for (size_t i = 0; i < count; i++) {
        const size_t parameter = side->parameter_order[i];
        const rc_expr *assignment = side->net->parameters.items[parameter].value.assignment;
        coordinate_list coordinates = {0};
        if (assignment != NULL) find_coordinates(&p, assignment, &coordinates);
        p.parameter_coordinates[parameter] = coordinates.count > 0 ? coordinates.items[0] : RC_NONE;
    }
    RC_TRY(rc_network_each_expr(side->net, probe_formula, &p));
    s->c->searches_ran_out |= p.searches >= MOST_SEARCHES;
    return RC_OK;
}
