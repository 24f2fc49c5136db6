/* Writes the reactions as rules: an inferred rule where Chromar can express it, and otherwise one
 * rule for each reaction. */
#include <math.h>

#include "converters/chromar/writer/writer.h"
#include "core/network/kinetics.h"

enum { MOST_COPIES = 1000000 };

/* A reactant or product of an inferred rule, laid out as its type of agent. */
typedef struct {
    const rc_inferred_pattern *complex;
    const rc_chromar_agent_type *type;
    const size_t *order;
    /* The variable of each field, or NULL if the field is fixed or left out. */
    const char **variables;
} shape;

typedef struct {
    shape *items;
    size_t count;
} shapes;

static size_t agent_at(const shape *s, size_t field)
{
    return s->order[s->type->fields.items[field].part];
}

static const char *state_at(const shape *s, size_t field)
{
    return rc_chromar_state_of(&s->complex->agents[agent_at(s, field)],
                               s->type->fields.items[field].site);
}

static rc_status lay_out(rc_chromar_writer *w, const rc_inferred_pattern *complexes, size_t count,
                         shapes *out)
{
    *out = (shapes){RC_NEW(&w->scratch, shape, count), count};
    for (size_t i = 0; out->items != NULL && i < count; i++) {
        shape *s = &out->items[i];
        *s = (shape){.complex = &complexes[i],
                     .type = &w->types.items[w->type_of[complexes[i].species]]};
        s->order = rc_chromar_order_parts(w, s->complex->agents, s->complex->agent_count);
        s->variables = RC_NEW(&w->scratch, const char *, s->type->fields.count);
        RC_TRY(rc_allocated(s->order != NULL && s->variables != NULL));
    }
    return rc_allocated(out->items != NULL);
}

static size_t count_type(shapes side, const rc_chromar_agent_type *type)
{
    size_t count = 0;
    for (size_t i = 0; i < side.count; i++) count += side.items[i].type == type;
    return count;
}

static bool is_in_use(shapes left, const char *name)
{
    for (size_t i = 0; i < left.count; i++) {
        for (size_t k = 0; k < left.items[i].type->fields.count; k++) {
            if (rc_equal(left.items[i].variables[k], name)) return true;
        }
    }
    return false;
}

/* Gives the open field of a product the variable of the field that it comes from, unless leaving
 * both out says the same. */
static rc_status connect(rc_chromar_writer *w, shapes left, shapes right, shape *product,
                         size_t field)
{
    size_t origin = product->complex->origins[agent_at(product, field)];
    for (size_t i = 0; i < left.count; i++) {
        shape *source = &left.items[i];
        for (size_t k = 0; k < source->type->fields.count; k++) {
            const rc_chromar_field *own = &source->type->fields.items[k];
            if (source->complex->origins[agent_at(source, k)] != origin ||
                !rc_equal(own->site, product->type->fields.items[field].site))
                continue;
            if (source->type == product->type && k == field &&
                count_type(left, source->type) == 1 && count_type(right, source->type) == 1)
                return RC_OK;
            /* The prime keeps it apart from every id and built-in name. */
            char *name = rc_arena_printf(
                &w->scratch, "%s'",
                own->site != NULL && rc_is_identifier(own->site) ? own->site : own->name);
            if (name != NULL) name[0] = rc_lower_case(name[0]);
            while (name != NULL && is_in_use(left, name))
                name = rc_arena_printf(&w->scratch, "%s'", name);
            product->variables[field] = source->variables[k] = name;
            return rc_allocated(name != NULL);
        }
    }
    return RC_OK;
}

static void write_shapes(rc_chromar_writer *w, shapes side)
{
    for (size_t i = 0; i < side.count; i++) {
        const shape *s = &side.items[i];
        rc_text_append(&w->out, i > 0 ? ", " : " ");
        rc_chromar_write_name(&w->out, s->type->name);
        rc_text_append_char(&w->out, '(');
        for (size_t k = 0, written = 0; k < s->type->fields.count; k++) {
            const char *state = state_at(s, k);
            if (rc_equal(state, RC_OPEN_STATE) && s->variables[k] == NULL) continue;
            rc_text_append(&w->out, written++ > 0 ? ", " : "");
            rc_chromar_write_name(&w->out, s->type->fields.items[k].name);
            rc_text_append(&w->out, " = ");
            if (s->variables[k] != NULL)
                rc_text_append(&w->out, s->variables[k]);
            else
                rc_chromar_write_state_of(w, &s->type->fields.items[k], state, &w->out);
        }
        rc_text_append_char(&w->out, ')');
    }
}

static rc_status write_inferred_sides(rc_chromar_writer *w, const rc_inferred_rule *inferred)
{
    shapes left, right;
    RC_TRY(lay_out(w, inferred->reactants, inferred->reactant_count, &left));
    RC_TRY(lay_out(w, inferred->products, inferred->product_count, &right));
    for (size_t i = 0; i < right.count; i++) {
        for (size_t k = 0; k < right.items[i].type->fields.count; k++) {
            if (rc_equal(state_at(&right.items[i], k), RC_OPEN_STATE))
                RC_TRY(connect(w, left, right, &right.items[i], k));
        }
    }
    write_shapes(w, left);
    rc_text_append(&w->out, " -->");
    write_shapes(w, right);
    return RC_OK;
}

static rc_status write_side(rc_chromar_writer *w, const rc_reaction *reaction, rc_side side)
{
    for (size_t i = 0; i < side.count; i++) {
        double copies = side.items[i].coefficient;
        if (copies > MOST_COPIES)
            return RC_FAIL(
                w->job->diags, RC_ERR_UNSUPPORTED, reaction->entity.span,
                "the reaction '%s' has more than %d copies of a species, which a rule cannot hold",
                reaction->entity.id, MOST_COPIES);
        rc_text_append(&w->out, i > 0 ? ", " : " ");
        if (copies != 1) rc_text_printf(&w->out, "%.0f ", copies);
        rc_chromar_write_species(w, side.items[i].species, false, &w->out);
    }
    return RC_OK;
}

/* Chromar's own rate is never negative or undefined, and an infinite one fires at once. One that
 * varies is not judged by its first value. */
static bool has_own_rate(const rc_chromar_writer *w, const rc_reaction *reaction)
{
    if (reaction->constant == NULL) return false;
    if ((reaction->constant->uses & (RC_USES_SPECIES | RC_USES_TIME)) != 0) return true;
    const double constant = rc_values_evaluate(&w->start, reaction->constant);
    return !(constant < 0 || isinf(constant) || (isnan(constant) && !w->has_unset));
}

static bool has_zero(const rc_expr *expr)
{
    for (size_t i = 0; i < expr->count; i++) {
        if (has_zero(expr->operands[i])) return true;
    }
    return rc_expr_is_number(expr, 0);
}

/* A rule with variables has no match whose rate is plainly 0. */
bool rc_chromar_can_share_rate(const rc_chromar_writer *w, const rc_reaction *reaction)
{
    const rc_expr *rate = reaction->constant != NULL ? reaction->constant : reaction->law;
    return (reaction->constant == NULL || has_own_rate(w, reaction)) &&
           !(has_zero(rate) && rc_values_evaluate(&w->start, rate) == 0);
}

static void write_rate(rc_chromar_writer *w, const rc_reaction *reaction)
{
    const bool own = has_own_rate(w, reaction);
    w->owner = reaction->entity.metadata;
    w->extensions |= own ? 0 : RC_CHROMAR_USES_FLUX;
    rc_text_append(&w->out, own ? " at " : " flux ");
    rc_chromar_write_expr(w, own ? reaction->constant : rc_reaction_flux(&w->scratch, reaction),
                          &w->out);
}

static void warn_of_lost_propensity(const rc_chromar_writer *w, const rc_reaction *reaction)
{
    bool repeats = false;
    for (size_t i = 0; i < reaction->reactants.count; i++)
        repeats |= reaction->reactants.items[i].coefficient > 1;
    if (!repeats || reaction->constant == NULL || has_own_rate(w, reaction)) return;
    rc_diag_warning(w->job->diags, reaction->entity.span,
                    "the constant of '%s' starts negative or not finite, so only its ODE is kept",
                    rc_entity_label(&reaction->entity));
}

/* `inferred` is NULL to write the reaction by itself. */
static rc_status write_rule(rc_chromar_writer *w, const rc_reaction *reaction,
                            const rc_inferred_rule *inferred, const char *label)
{
    if (label == NULL) return RC_ERR_MEMORY;
    rc_arena_reset(&w->scratch);
    rc_text_append(&w->out, "rule ");
    rc_chromar_write_name(&w->out, label);
    rc_text_append_char(&w->out, ':');
    if (inferred != NULL) {
        RC_TRY(write_inferred_sides(w, inferred));
    } else {
        RC_TRY(write_side(w, reaction, reaction->reactants));
        rc_text_append(&w->out, " -->");
        RC_TRY(write_side(w, reaction, reaction->products));
    }
    write_rate(w, reaction);
    warn_of_lost_propensity(w, reaction);
    if (inferred == NULL)
        rc_describe(&w->form, &reaction->entity, rc_named(reaction->entity.id), &w->out);
    rc_text_append_char(&w->out, '\n');
    return RC_OK;
}

/* `numbers` turns the rule's reactions into those of w->net. */
static rc_status write_inferred(rc_chromar_writer *w, const rc_inferred_rule *inferred,
                                const size_t *numbers)
{
    const size_t count = inferred->reaction_count;
    const rc_reaction *all = w->net->reactions.items;
    size_t *own = RC_NEW(&w->arena, size_t, count);
    if (own == NULL) return RC_ERR_MEMORY;
    for (size_t i = 0; i < count; i++) own[i] = numbers[inferred->reactions[i]];
    if (count > 1 && rc_chromar_can_share_rate(w, &all[own[0]]))
        return write_rule(w, &all[own[0]], inferred,
                          rc_label_rule(&w->labels, &w->arena, own, count));
    for (size_t i = 0; i < count; i++)
        RC_TRY(write_rule(w, &all[own[i]], NULL, all[own[i]].entity.id));
    return RC_OK;
}

rc_status rc_chromar_write_rules(rc_chromar_writer *w)
{
    const size_t count = w->net->reactions.count;
    bool *written = RC_NEW(&w->arena, bool, count);
    size_t *numbers = RC_NEW(&w->arena, size_t, count);
    rc_network rest = *w->net;
    rest.reactions.items = RC_NEW(&w->arena, rc_reaction, count);
    rest.reactions.count = 0;
    if (written == NULL || numbers == NULL || rest.reactions.items == NULL) return RC_ERR_MEMORY;
    w->labels.net = w->net;
    RC_TRY(rc_chromar_write_families(w, written));
    for (size_t i = 0; i < count; i++) {
        if (written[i]) continue;
        numbers[rest.reactions.count] = i;
        rest.reactions.items[rest.reactions.count++] = w->net->reactions.items[i];
    }
    rc_inferred_rules rules = {0};
    RC_TRY(rc_infer_rules(&rest, (rc_inference_target){0}, w->job->options, &w->arena, &rules));
    for (size_t i = 0; i < rules.count; i++) RC_TRY(write_inferred(w, &rules.items[i], numbers));
    return RC_OK;
}
