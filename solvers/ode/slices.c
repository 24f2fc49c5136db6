/* Sorts rows by their length, and pads those of a slice to its longest. */
#include "solvers/ode/slices.h"

#include "solvers/ode/matrix.h"

/* A row of LONG entries fills vectors by itself. */
enum { WIDTH = 4, LONG = 96 };

/* One entry of each row in a slice. */
typedef struct {
    rc_pair weights[WIDTH / 2];
    uint32_t places[WIDTH];
} tier;

struct rc_slices {
    const uint32_t *starts, *places;
    const double *weights;
    uint32_t *order;     /* The rows by length. Those after the last slice are taken one by one. */
    uint32_t *tier_ends; /* Of each slice. */
    tier *tiers;
    size_t row_count, slice_count;
};

static size_t length_of(const rc_slices *self, size_t row)
{
    return self->starts[row + 1] - self->starts[row];
}

/* Gives the number of short rows. */
static size_t sort_rows(rc_slices *self)
{
    size_t next[LONG + 2] = {0};
    for (size_t row = 0; row < self->row_count; row++)
        next[rc_min_size(length_of(self, row), LONG) + 1]++;
    for (size_t length = 0; length <= LONG; length++) next[length + 1] += next[length];
    for (uint32_t row = 0; row < self->row_count; row++)
        self->order[next[rc_min_size(length_of(self, row), LONG)]++] = row;
    return next[LONG - 1];
}

static void fill_slice(rc_slices *self, size_t slice, uint32_t filler)
{
    tier *const first = self->tiers + (slice > 0 ? self->tier_ends[slice - 1] : 0);
    for (size_t lane = 0; lane < WIDTH; lane++) {
        const uint32_t row = self->order[slice * WIDTH + lane];
        size_t k = self->starts[row];
        for (tier *at = first; at < self->tiers + self->tier_ends[slice]; at++, k++) {
            const bool pads = k >= self->starts[row + 1];
            at->weights[lane / 2][lane % 2] = pads ? 0 : self->weights[k];
            at->places[lane] = pads ? filler : self->places[k];
        }
    }
}

const rc_slices *rc_slices_create(size_t rows, const uint32_t *starts, const uint32_t *places,
                                  const double *weights, uint32_t filler, rc_arena *arena)
{
    rc_slices *const self = RC_NEW(arena, rc_slices, 1);
    if (self == NULL) return NULL;
    *self = (rc_slices){starts,
                        places,
                        weights,
                        RC_NEW(arena, uint32_t, rows),
                        RC_NEW(arena, uint32_t, rows / WIDTH),
                        .row_count = rows};
    if (self->order == NULL || self->tier_ends == NULL) return NULL;
    self->slice_count = sort_rows(self) / WIDTH;
    size_t tier_count = 0;
    for (size_t slice = 0; slice < self->slice_count; slice++) {
        tier_count += length_of(self, self->order[slice * WIDTH + WIDTH - 1]);
        self->tier_ends[slice] = (uint32_t)tier_count;
    }
    self->tiers = RC_NEW(arena, tier, tier_count);
    if (self->tiers == NULL) return NULL;
    for (size_t slice = 0; slice < self->slice_count; slice++) fill_slice(self, slice, filler);
    return self;
}

bool rc_slices_multiply(const rc_slices *slices, const double *x, double *out)
{
    const uint32_t *row = slices->order;
    const tier *at = slices->tiers;
    rc_pair zeros = {0}; /* 0 times every product, so NaN if one is not finite. */
    for (size_t slice = 0; slice < slices->slice_count; slice++, row += WIDTH) {
        rc_pair left = {0}, right = {0};
        for (const tier *end = slices->tiers + slices->tier_ends[slice]; at < end; at++) {
            left += at->weights[0] * (rc_pair){x[at->places[0]], x[at->places[1]]};
            right += at->weights[1] * (rc_pair){x[at->places[2]], x[at->places[3]]};
        }
        out[row[0]] = left[0];
        out[row[1]] = left[1];
        out[row[2]] = right[0];
        out[row[3]] = right[1];
        zeros += 0 * left + 0 * right;
    }
    for (; row < slices->order + slices->row_count; row++) {
        out[*row] = rc_sparse_dot(slices->weights, slices->places, slices->starts[*row],
                                  slices->starts[*row + 1], x);
        zeros[0] += 0 * out[*row];
    }
    return zeros[0] + zeros[1] == 0;
}
