/* Extreme states. A term such as 1 + I / 0.5 changes nothing that can be seen while I is 1e-11, and
 * may still be swamped when all amounts grow together. So each coordinate of the state is moved by
 * itself, over many powers of ten. Only those are moved that the two models use differently. */
#include <math.h>
#include <string.h>

#include "analyses/diff/sampler.h"
#include "core/network/traverse.h"

/* A large model moves several coordinates at once, so that the number of sets of them times the
 * number of formulas stays below MOST_WORK. */
enum { MOST_WORK = 50000, FEWEST_SETS = 8 };

static const double factors[] = {1e6, 1e-6, 1e12, 1e-12, 1e24, 1e-24, 1e48, 1e-48};

/* A signature is the sum of the hashes of the formulas that depend on something. The coordinates
 * are the species, by their shared numbers, and then the time. */
typedef struct {
    const rc_compared *side;
    size_t time_coordinate;
    uint64_t *of_coordinates, *of_parameters;
    uint64_t *parameter_hashes;
} signatures;

static uint64_t combine(uint64_t a, uint64_t b)
{
    const uint64_t both[] = {a, b};
    return rc_hash(both, sizeof both);
}

static uint64_t hash_of_number(double value)
{
    return rc_hash(&value, sizeof value);
}

static uint64_t hash_of_formula(const signatures *s, const rc_expr *expr)
{
    if (rc_expr_is_ref(expr, RC_REF_AMOUNT)) return combine(0, s->side->shared[expr->ref.index]);
    if (rc_expr_is_ref(expr, RC_REF_PARAMETER)) return s->parameter_hashes[expr->ref.index];
    if (expr->count == 0 && expr->op != RC_OP_TIME)
        return hash_of_number(rc_values_evaluate(&s->side->values, expr));
    uint64_t hash = expr->op;
    for (size_t i = 0; i < expr->count; i++)
        hash = combine(hash, hash_of_formula(s, expr->operands[i]));
    return hash;
}

static void sign_mentions(signatures *s, const rc_expr *expr, uint64_t hash)
{
    if (expr->op == RC_OP_TIME) s->of_coordinates[s->time_coordinate] += hash;
    if (rc_expr_is_ref(expr, RC_REF_AMOUNT))
        s->of_coordinates[s->side->shared[expr->ref.index]] += hash;
    if (rc_expr_is_ref(expr, RC_REF_PARAMETER)) s->of_parameters[expr->ref.index] += hash;
    for (size_t i = 0; i < expr->count; i++) sign_mentions(s, expr->operands[i], hash);
}

static uint64_t hash_in_place(const signatures *s, const rc_expr *expr, const rc_entity *owner)
{
    return combine(rc_hash(owner->id, strlen(owner->id)), hash_of_formula(s, expr));
}

static rc_status sign_formula(void *data, const rc_expr *expr, const rc_entity *owner)
{
    sign_mentions(data, expr, hash_in_place(data, expr, owner));
    return RC_OK;
}

/* A mass-action rate depends on its reactants without mentioning them. */
static void sign_reactants(signatures *s, const rc_reaction *r)
{
    uint64_t hash = hash_in_place(s, r->constant, &r->entity);
    const rc_term *terms = r->reactants.items;
    for (size_t i = 0; i < r->reactants.count; i++)
        hash += combine(s->side->shared[terms[i].species], hash_of_number(terms[i].coefficient));
    for (size_t i = 0; i < r->reactants.count; i++)
        s->of_coordinates[s->side->shared[terms[i].species]] += hash;
}

static rc_status sign_model(rc_comparison *c, const rc_compared *side, const uint64_t **out)
{
    const rc_network *net = side->net;
    signatures s = {side, c->species_count, RC_NEW(&c->arena, uint64_t, c->species_count + 1),
                    RC_NEW(&c->arena, uint64_t, net->parameters.count),
                    RC_NEW(&c->arena, uint64_t, net->parameters.count)};
    RC_TRY(rc_allocated(s.of_coordinates && s.of_parameters && s.parameter_hashes));
    for (size_t i = 0; i < net->parameters.count; i++) {
        const size_t p = side->parameter_order[i];
        const rc_expr *assignment = net->parameters.items[p].value.assignment;
        s.parameter_hashes[p] = assignment != NULL ? hash_of_formula(&s, assignment)
                                                   : hash_of_number(side->values.parameters[p]);
    }
    RC_TRY(rc_network_each_expr(net, sign_formula, &s));
    for (size_t i = 0; i < net->reactions.count; i++) {
        if (net->reactions.items[i].constant != NULL) sign_reactants(&s, &net->reactions.items[i]);
    }
    /* What depends on a parameter depends on all that its assignment mentions. */
    for (size_t i = net->parameters.count; i-- > 0;) {
        const size_t p = side->parameter_order[i];
        const rc_expr *assignment = net->parameters.items[p].value.assignment;
        if (assignment != NULL) sign_mentions(&s, assignment, combine(s.of_parameters[p], 0));
    }
    *out = s.of_coordinates;
    return RC_OK;
}

static rc_status find_suspects(rc_comparison *c, rc_indices *out)
{
    const uint64_t *here = NULL, *there = NULL;
    RC_TRY(sign_model(c, &c->sides[0], &here));
    RC_TRY(sign_model(c, &c->sides[1], &there));
    for (size_t i = 0; i <= c->species_count; i++) {
        if (here[i] != there[i]) RC_TRY(rc_allocated(RC_VEC_PUSH(&c->arena, *out, i)));
    }
    return RC_OK;
}

static void shuffle(rc_sampler *s, rc_indices *list)
{
    for (size_t i = 1; i < list->count; i++) {
        const size_t other = combine(s->draws, i) % (i + 1), moved = list->items[i];
        list->items[i] = list->items[other];
        list->items[other] = moved;
    }
}

static void scale_set(rc_sampler *s, const rc_indices *suspects, size_t first, size_t stride,
                      double factor)
{
    for (size_t i = first; i < suspects->count; i += stride) {
        const size_t coordinate = suspects->items[i];
        *(coordinate == s->c->species_count ? &s->time : &s->amounts[coordinate]) *= factor;
    }
}

rc_status rc_sample_extremes(rc_sampler *s)
{
    rc_indices suspects = {0};
    RC_TRY(find_suspects(s->c, &suspects));
    const rc_network *net = s->c->sides[0].net;
    const size_t formulas = 1 + net->reactions.count + net->parameters.count + net->events.count;
    const size_t sets = rc_min_size(suspects.count, rc_max_size(FEWEST_SETS, MOST_WORK / formulas));
    for (size_t f = 0; sets > 0 && f < RC_COUNT_OF(factors); f++) {
        rc_sampler_draw(s, RC_NEAR_START);
        shuffle(s, &suspects);
        for (size_t set = 0; set < sets; set++) {
            scale_set(s, &suspects, set, sets, factors[f]);
            rc_sampler_show(s, RC_EXTREME_STATE);
            scale_set(s, &suspects, set, sets, 1 / factors[f]);
        }
        RC_TRY(rc_progress(s->c->options, "comparing", -1));
    }
    return RC_OK;
}
