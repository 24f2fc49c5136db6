/* Compares reactions. Those that make the same net change, or its opposite, form a channel. Two
 * models have the same ODE and the same Markov chain when each channel has the same net flux, and
 * the same propensity in each direction. Where a channel differs, its reactions are compared pair
 * by pair, to name those that changed. */
#include <math.h>

#include "analyses/diff/comparison.h"

enum { MOST_REACTIONS_SHOWN = 3 };

typedef struct {
    rc_reaction_group *group;
    /* The pair of reactions that the group is narrowed to. One or both may be RC_NONE. */
    size_t origins[2];
    size_t first_pair, pair_count; /* Where the narrowed channels of a whole one are. */
    enum { SAME, OTHER_PROPENSITY, OTHER_FLUX } finding;
    double found[2];
    bool compared;        /* In some state both fluxes were finite. */
    bool only_one_finite; /* In some state only one flux was finite. */
} channel;

typedef struct {
    rc_comparison *c;
    RC_VEC(channel) channels;
} channel_table;

static size_t first_side(const channel *ch)
{
    return ch->group->members[0].count > 0 ? 0 : 1;
}

double rc_plain_rate(const rc_compared *side, size_t reaction, bool as_propensity)
{
    const rc_values *values = &side->values;
    const rc_reaction *r = &side->net->reactions.items[reaction];
    double rate = rc_values_evaluate(values, rc_reaction_rate(r));
    for (size_t i = 0; i < r->reactants.count; i++) {
        const double amount = values->amounts[r->reactants.items[i].species];
        const double copies = r->reactants.items[i].coefficient;
        if (as_propensity && amount < copies) return 0;
        if (r->constant != NULL && !as_propensity) rate *= pow(amount, copies);
        for (int k = 0; r->constant != NULL && as_propensity && k < copies; k++) rate *= amount - k;
    }
    return rate;
}

typedef struct {
    double by_direction[2];
    double magnitude;
    bool negative; /* Some rate is negative, so there is no propensity to compare. */
} totals;

static totals add_up(const rc_comparison *c, const channel *ch, size_t s, bool as_propensity)
{
    const rc_compared *side = &c->sides[s];
    const rc_group_member *members = ch->group->members[s].items;
    totals t = {0};
    for (size_t i = 0; i < ch->group->members[s].count; i++) {
        const double rate = rc_plain_rate(side, members[i].reaction, as_propensity);
        t.by_direction[members[i].reversed] += rate;
        t.magnitude += fabs(rate);
        t.negative |= rate < 0;
    }
    return t;
}

static double rounding_error(rc_comparison *c, const channel *ch)
{
    double sum = 0;
    for (size_t s = 0; s < 2; s++) {
        rc_compared *side = &c->sides[s];
        for (size_t i = 0; i < ch->group->members[s].count; i++) {
            const rc_reaction *r =
                &side->net->reactions.items[ch->group->members[s].items[i].reaction];
            double error = rc_rounding_error(side, rc_reaction_rate(r));
            for (size_t k = 0; r->constant != NULL && k < r->reactants.count; k++) {
                const rc_term *term = &r->reactants.items[k];
                const double power = pow(side->values.amounts[term->species], term->coefficient);
                /* A product that underflows on its way has lost its digits. */
                error = isnormal(power) && (error == 0 || isnormal(error * power))
                            ? error * fabs(power)
                            : HUGE_VAL;
            }
            sum += error;
        }
    }
    return sum;
}

static void compare_channel(rc_comparison *c, channel *ch, rc_state_kind state)
{
    const bool whole = state == RC_WHOLE_STATE;
    const totals a = add_up(c, ch, 0, whole), b = add_up(c, ch, 1, whole);
    const double scale = a.magnitude + b.magnitude;
    if (state == RC_EXTREME_STATE && !isfinite(scale)) return;
    if (state == RC_REAL_STATE && !ch->compared && isfinite(a.magnitude) != isfinite(b.magnitude)) {
        ch->only_one_finite = true;
        ch->found[0] = a.magnitude;
        ch->found[1] = b.magnitude;
    }
    ch->compared |= state == RC_REAL_STATE && isfinite(scale);
    /* Equal laws may overflow, or divide 0 by 0, in different ways. */
    if (isinf(a.magnitude) || isinf(b.magnitude) ||
        (whole && (isnan(scale) || a.negative || b.negative)))
        return;
    const size_t ahead = ch->group->members[first_side(ch)].items[0].reversed;
    for (size_t direction = 0; direction < (whole ? 2 : 1); direction++) {
        const double x =
            whole ? a.by_direction[direction] : a.by_direction[ahead] - a.by_direction[1 - ahead];
        const double y =
            whole ? b.by_direction[direction] : b.by_direction[ahead] - b.by_direction[1 - ahead];
        if (rc_nearly_equal(x, y, scale)) continue;
        if (state == RC_EXTREME_STATE && fabs(x - y) <= rounding_error(c, ch)) continue;
        ch->finding = whole ? OTHER_PROPENSITY : OTHER_FLUX;
        ch->found[0] = x;
        ch->found[1] = y;
    }
}

static void compare_channels(void *data, rc_state_kind state)
{
    channel_table *table = data;
    for (size_t i = 0; i < table->channels.count; i++) {
        channel *ch = &table->channels.items[i];
        if (ch->finding < (state == RC_WHOLE_STATE ? OTHER_PROPENSITY : OTHER_FLUX))
            compare_channel(table->c, ch, state);
    }
}

static rc_status sample_channels(channel_table *table)
{
    if (table->channels.count > 0) RC_TRY(rc_each_sample(table->c, compare_channels, table));
    for (size_t i = 0; i < table->channels.count; i++) {
        channel *ch = &table->channels.items[i];
        if (ch->only_one_finite && !ch->compared) ch->finding = OTHER_FLUX;
    }
    return RC_OK;
}

/* Appends a line with the place, the equation and the rate of a reaction. */
static void append_line(const char *file, const rc_network *net, size_t reaction, rc_text *out)
{
    const rc_reaction *r = &net->reactions.items[reaction];
    rc_text_printf(out, "\n    %s", file);
    if (rc_span_line(r->entity.span) > 0) rc_text_printf(out, ":%zu", rc_span_line(r->entity.span));
    rc_text_printf(out, ": %s: ", rc_entity_label(&r->entity));
    rc_network_describe_reaction(net, reaction, out);
    if (rc_reaction_rate(r) == NULL) return;
    rc_text_append(out, r->constant != NULL ? ", mass action with " : ", at ");
    rc_network_describe_expr(net, rc_reaction_rate(r), out);
}

static void append_members(const rc_comparison *c, const channel *ch, size_t s, rc_text *out)
{
    const rc_compared *side = &c->sides[s];
    const size_t count = ch->group->members[s].count;
    for (size_t i = 0; i < rc_min_size(count, MOST_REACTIONS_SHOWN); i++)
        append_line(side->file, side->net, ch->group->members[s].items[i].reaction, out);
    if (count > MOST_REACTIONS_SHOWN)
        rc_text_printf(out, "\n    and %zu more in %s", count - MOST_REACTIONS_SHOWN, side->file);
}

/* Appends what differs, and returns its kind. A reaction that the modeller gave no id is known by
 * its equation. */
static const char *append_finding(const rc_comparison *c, const channel *ch, rc_text *out)
{
    const size_t s = first_side(ch);
    const rc_compared *side = &c->sides[s];
    const bool lone = s == 1 || ch->group->members[1].count == 0;
    const size_t origin = ch->origins[s];
    rc_text_append(out, lone                        ? "the reaction '"
                        : ch->finding == OTHER_FLUX ? "the rate of '"
                                                    : "the stochastic propensity of '");
    if (origin == RC_NONE) {
        rc_network_describe_reaction(side->net, ch->group->members[s].items[0].reaction, out);
    } else if (side->original->reactions.items[origin].entity.derived_id) {
        rc_network_describe_reaction(side->original, origin, out);
    } else {
        rc_text_append(out, side->original->reactions.items[origin].entity.id);
    }
    if (!lone) {
        rc_text_printf(out, "' differs: in one state it is %.10g in %s, but %.10g in %s",
                       ch->found[0], c->sides[0].file, ch->found[1], c->sides[1].file);
        return ch->finding == OTHER_FLUX ? "rate" : "propensity";
    }
    if (ch->origins[1 - s] != RC_NONE) {
        rc_text_append(out, "' has other reactants or products");
    } else {
        rc_text_printf(out, "' is only in %s", side->file);
    }
    return "reaction";
}

static rc_status report(rc_comparison *c, const channel *ch)
{
    rc_text text = {0};
    const char *kind = append_finding(c, ch, &text);
    for (size_t s = 0; s < 2; s++) {
        if (ch->origins[s] != RC_NONE) {
            append_line(c->sides[s].file, c->sides[s].original, ch->origins[s], &text);
        } else {
            append_members(c, ch, s, &text);
        }
    }
    const rc_status status =
        text.failed ? RC_ERR_MEMORY : rc_comparison_add(c, kind, "%s", text.data);
    rc_text_free(&text);
    return status;
}

static rc_status remark_on_no_value(rc_comparison *c, const channel *ch)
{
    rc_text text = {0};
    rc_network_describe_reaction(c->sides[0].net, ch->group->members[0].items[0].reaction, &text);
    const rc_status status =
        text.failed ? RC_ERR_MEMORY
                    : rc_comparison_remark(c,
                                           "the rate of '%s' was not compared: it has no finite "
                                           "value in any state that was tried",
                                           text.data);
    rc_text_free(&text);
    return status;
}

/* What is known about each reaction of the two originals. */
typedef struct {
    size_t last_pair; /* The last narrowed channel that it was put in, plus 1. */
    bool is_reported;
} reaction_state;

typedef struct {
    channel_table pairs;
    reaction_state *states[2];
} attribution;

/* Puts a member of a whole channel in the narrowed channel of its pair. */
static rc_status add_to_pair(attribution *at, const channel *whole, size_t s,
                             rc_group_member member)
{
    rc_comparison *c = at->pairs.c;
    const size_t origin = rc_origin_of(&c->sides[s], member.reaction);
    if (at->states[s][origin].last_pair <= whole->first_pair) {
        channel pair = {.group = RC_NEW(&c->arena, rc_reaction_group, 1)};
        pair.origins[s] = origin;
        pair.origins[1 - s] = c->sides[s].reaction_partners[origin];
        RC_TRY(
            rc_allocated(pair.group != NULL && RC_VEC_PUSH(&c->arena, at->pairs.channels, pair)));
        for (size_t k = 0; k < 2; k++) {
            if (pair.origins[k] != RC_NONE)
                at->states[k][pair.origins[k]].last_pair = at->pairs.channels.count;
        }
    }
    rc_reaction_group *group = at->pairs.channels.items[at->states[s][origin].last_pair - 1].group;
    return rc_allocated(RC_VEC_PUSH(&c->arena, group->members[s], member));
}

/* A channel with a rate rule stays whole, since there is no reaction to name. */
static rc_status split_into_pairs(attribution *at, channel *whole)
{
    const rc_comparison *c = at->pairs.c;
    const rc_reaction_group *group = whole->group;
    for (size_t s = 0; s < 2; s++) {
        for (size_t i = 0; i < group->members[s].count; i++) {
            if (rc_origin_of(&c->sides[s], group->members[s].items[i].reaction) == RC_NONE)
                return RC_OK;
        }
    }
    whole->first_pair = at->pairs.channels.count;
    for (size_t s = 0; s < 2; s++) {
        for (size_t i = 0; i < group->members[s].count; i++)
            RC_TRY(add_to_pair(at, whole, s, group->members[s].items[i]));
    }
    whole->pair_count = at->pairs.channels.count - whole->first_pair;
    return RC_OK;
}

/* Pairs whose fluxes differ would mislead where the total flux does not. */
static bool pairs_explain(const channel *whole, const channel *pairs)
{
    bool any = false;
    for (size_t i = 0; i < whole->pair_count; i++) {
        const channel *pair = &pairs[whole->first_pair + i];
        if (pair->finding > whole->finding) return false;
        any |= pair->finding != SAME;
    }
    return any;
}

/* A reaction may belong to several channels, but is reported once. */
static rc_status report_pairs(attribution *at, const channel *whole)
{
    const bool explained = pairs_explain(whole, at->pairs.channels.items);
    for (size_t i = 0; i < whole->pair_count; i++) {
        const channel *pair = &at->pairs.channels.items[whole->first_pair + i];
        const size_t first = first_side(pair);
        if (pair->finding == SAME || at->states[first][pair->origins[first]].is_reported) continue;
        for (size_t s = 0; s < 2; s++) {
            if (pair->origins[s] != RC_NONE) at->states[s][pair->origins[s]].is_reported = true;
        }
        if (explained) RC_TRY(report(at->pairs.c, pair));
    }
    return explained ? RC_OK : report(at->pairs.c, whole);
}

static rc_status remark_on_lone_reactions(const attribution *at, size_t s)
{
    rc_comparison *c = at->pairs.c;
    const rc_compared *side = &c->sides[s];
    for (size_t i = 0; i < side->original->reactions.count; i++) {
        const rc_entity *entity = &side->original->reactions.items[i].entity;
        if (side->reaction_partners[i] != RC_NONE || at->states[s][i].is_reported ||
            entity->derived_id)
            continue;
        RC_TRY(rc_comparison_remark(
            c, "the reaction '%s' is only in %s, but the rates add up to the same", entity->id,
            side->file));
    }
    return RC_OK;
}

rc_status rc_compare_reactions(rc_comparison *c)
{
    channel_table table = {.c = c};
    for (size_t i = 0; i < c->groups.count; i++) {
        const channel whole = {.group = &c->groups.items[i], .origins = {RC_NONE, RC_NONE}};
        if (whole.group->change_count > 0)
            RC_TRY(rc_allocated(RC_VEC_PUSH(&c->arena, table.channels, whole)));
    }
    RC_TRY(sample_channels(&table));

    attribution at = {.pairs = {.c = c}};
    for (size_t s = 0; s < 2; s++) {
        at.states[s] = RC_NEW(&c->arena, reaction_state, c->sides[s].original->reactions.count);
        RC_TRY(rc_allocated(at.states[s] != NULL));
    }
    for (size_t i = 0; i < table.channels.count; i++) {
        channel *ch = &table.channels.items[i];
        if (ch->finding != SAME) RC_TRY(split_into_pairs(&at, ch));
    }
    RC_TRY(sample_channels(&at.pairs));

    for (size_t i = 0; i < table.channels.count; i++) {
        const channel *ch = &table.channels.items[i];
        if (ch->finding != SAME) {
            RC_TRY(report_pairs(&at, ch));
        } else if (!ch->compared) {
            RC_TRY(remark_on_no_value(c, ch));
        }
    }
    RC_TRY(remark_on_lone_reactions(&at, 0));
    return remark_on_lone_reactions(&at, 1);
}
