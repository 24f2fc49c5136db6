/* Finds the families of reactions that one rule with computed fields gives, such as
 * `A(x = x) --> A(x = x + 1) at k * x [x <= 9]`.
 *
 * Reactions are grouped by their types of agent and their rate. A group is a family if each field
 * of a product, and the number in the rate, is the same function of a reactant's field in all its
 * reactions, and if the rule would match no other species. */
#include <math.h>

#include "converters/chromar/writer/writer.h"
#include "core/base/number.h"

enum { FEWEST_MEMBERS = 3, MOST_AGENTS = 8 };

/* The value `slope * field + offset` of a reactant's field, or a constant if `source` is RC_NONE.
 */
typedef struct {
    size_t source;
    double slope, offset;
} formula;

/* One field of one agent of the rule. Those of the reactants come first. */
typedef struct {
    size_t slot, field;
    bool is_numeric, varies, is_used;
    double low, high;
    bool needs_low, needs_high;
    formula value; /* A product's field has this value. */
    const char *variable;
} column;

typedef struct {
    rc_chromar_writer *w;
    rc_indices members;
    RC_VEC(column) columns;
    size_t reactant_columns;
    formula factor; /* The number that multiplies the rest of the rate. */
} family;

static const rc_reaction *member(const family *f, size_t index)
{
    return &f->w->net->reactions.items[f->members.items[index]];
}

static const rc_chromar_agent_type *type_of(const rc_chromar_writer *w, size_t species)
{
    return &w->types.items[w->type_of[species]];
}

static const rc_chromar_agent_type *type_at(const family *f, size_t slot)
{
    return type_of(f->w, rc_reaction_term(member(f, 0), slot)->species);
}

static const char *field_of(const rc_chromar_writer *w, size_t species, size_t field)
{
    return rc_chromar_state_of(w->net->species.items[species].agents,
                               type_of(w, species)->fields.items[field].site);
}

static const char *state_at(const family *f, size_t index, const column *c)
{
    return field_of(f->w, rc_reaction_term(member(f, index), c->slot)->species, c->field);
}

/* Returns NaN unless the state is a number with which sums are exact. */
static double number_in(const char *state)
{
    double value = 0;
    return rc_number_parse(state, &value) && fabs(value) < 1e12 &&
                   value * 1024 == floor(value * 1024)
               ? value
               : (double)NAN;
}

/* Splits a constant into a number and the rest, which is NULL if there is none. */
static double split_constant(rc_arena *arena, const rc_expr *constant, const rc_expr **rest)
{
    *rest = constant->op == RC_OP_NUMBER ? NULL : constant;
    if (constant->op == RC_OP_NUMBER) return constant->number;
    if (constant->op != RC_OP_MULTIPLY || constant->count < 2 ||
        constant->operands[0]->op != RC_OP_NUMBER)
        return 1;
    const rc_expr *others = rc_expr_product(arena, constant->operands + 1, constant->count - 1);
    if (others == NULL) return 1;
    *rest = others;
    return constant->operands[0]->number;
}

static double factor_at(const family *f, size_t index)
{
    const rc_expr *rest = NULL;
    return split_constant(&f->w->scratch, member(f, index)->constant, &rest);
}

static bool add_columns(family *f, size_t slot)
{
    const rc_chromar_agent_type *type = type_at(f, slot);
    for (size_t field = 0; field < type->fields.count; field++) {
        const char *domain = f->w->domains.items[type->fields.items[field].domain].type;
        column c = {.slot = slot,
                    .field = field,
                    .low = INFINITY,
                    .high = -INFINITY,
                    .is_numeric = domain != NULL && rc_is_word_of(domain, "Int Real")};
        for (size_t i = 0; i < f->members.count; i++) {
            const double value = number_in(state_at(f, i, &c));
            c.varies |= !rc_equal(state_at(f, i, &c), state_at(f, 0, &c));
            c.is_numeric &= !isnan(value);
            c.low = fmin(c.low, value);
            c.high = fmax(c.high, value);
        }
        if (!RC_VEC_PUSH(&f->w->arena, f->columns, c)) return false;
    }
    return true;
}

/* Counts the species that a reactant of the rule matches, and notes the bounds that exclude any. */
static size_t count_matches(family *f, size_t slot)
{
    const rc_chromar_agent_type *type = type_at(f, slot);
    size_t count = 0;
    for (size_t i = 0; i < type->species.count; i++) {
        bool matches = true;
        for (column *c = f->columns.items; c != f->columns.items + f->reactant_columns; c++) {
            if (c->slot != slot) continue;
            const char *state = field_of(f->w, type->species.items[i], c->field);
            double value = 0;
            if (!c->varies) matches &= rc_equal(state, state_at(f, 0, c));
            if (!c->varies || !c->is_numeric || !rc_number_parse(state, &value)) continue;
            c->needs_low |= value < c->low;
            c->needs_high |= value > c->high;
            c->is_used |= c->needs_low || c->needs_high;
            matches &= value >= c->low && value <= c->high;
        }
        count += matches;
    }
    return count;
}

/* The members have different reactants, so equal counts mean that they are all the matches. */
static bool is_complete(family *f)
{
    double matches = 1;
    for (size_t slot = 0; slot < member(f, 0)->reactants.count; slot++)
        matches *= (double)count_matches(f, slot);
    return matches == (double)f->members.count;
}

static bool follows(const family *f, const column *to, const column *from, double *offset)
{
    const size_t domains[] = {type_at(f, to->slot)->fields.items[to->field].domain,
                              type_at(f, from->slot)->fields.items[from->field].domain};
    const char *types[] = {f->w->domains.items[domains[0]].type,
                           f->w->domains.items[domains[1]].type};
    const bool numeric = to->is_numeric && from->is_numeric && rc_equal(types[0], types[1]);
    *offset = numeric ? number_in(state_at(f, 0, to)) - number_in(state_at(f, 0, from)) : 0;
    for (size_t i = 0; i < f->members.count; i++) {
        const char *result = state_at(f, i, to), *given = state_at(f, i, from);
        if (numeric ? number_in(result) != number_in(given) + *offset : !rc_equal(result, given))
            return false;
    }
    return numeric || domains[0] == domains[1];
}

/* The field of the same name in an agent of the same type is tried first. */
static bool find_value(family *f, column *to)
{
    to->value = (formula){.source = RC_NONE, .slope = 1};
    for (size_t i = 0; to->varies && i < 2 * f->reactant_columns; i++) {
        column *from = &f->columns.items[i % f->reactant_columns];
        const bool own = from->field == to->field && type_at(f, from->slot) == type_at(f, to->slot);
        if (!from->varies || own != (i < f->reactant_columns) ||
            !follows(f, to, from, &to->value.offset))
            continue;
        to->value.source = i % f->reactant_columns;
        return from->is_used = true;
    }
    return !to->varies;
}

static bool fits_factor(const family *f, const column *from, formula *out)
{
    size_t other = 1;
    while (rc_equal(state_at(f, other, from), state_at(f, 0, from))) other++;
    const double first = number_in(state_at(f, 0, from));
    /* The rounded slope is the one that the modeller wrote. */
    const double slope =
        (factor_at(f, other) - factor_at(f, 0)) / (number_in(state_at(f, other, from)) - first);
    const double scale = pow(10, 11 - floor(log10(fabs(slope))));
    out->slope = round(slope * scale) / scale;
    out->offset = round((factor_at(f, 0) - out->slope * first) * scale) / scale;
    for (size_t i = 0; i < f->members.count; i++) {
        const double factor = factor_at(f, i);
        const double fitted = out->slope * number_in(state_at(f, i, from)) + out->offset;
        if (!(factor > 0 && fabs(fitted - factor) <= 1e-14 * factor)) return false;
    }
    return true;
}

static bool find_factor(family *f)
{
    f->factor = (formula){.source = RC_NONE};
    bool varies = false;
    for (size_t i = 1; i < f->members.count; i++) varies |= factor_at(f, i) != factor_at(f, 0);
    for (size_t i = 0; varies && i < f->reactant_columns; i++) {
        column *from = &f->columns.items[i];
        if (!from->varies || !from->is_numeric || !fits_factor(f, from, &f->factor)) continue;
        f->factor.source = i;
        return from->is_used = true;
    }
    return !varies;
}

/* A family that computes nothing is left to rule inference. */
static rc_status analyse(family *f, bool *is_family)
{
    const rc_reaction *first = member(f, 0);
    for (size_t slot = 0; slot < rc_reaction_term_count(first); slot++) {
        RC_TRY(rc_allocated(add_columns(f, slot)));
        if (slot < first->reactants.count) f->reactant_columns = f->columns.count;
    }
    *is_family = is_complete(f) && find_factor(f);
    bool computes = f->factor.source != RC_NONE;
    for (size_t i = 0; *is_family && i < f->columns.count; i++) {
        column *c = &f->columns.items[i];
        if (i >= f->reactant_columns) *is_family = find_value(f, c);
        computes |= c->needs_low || c->needs_high || (c->varies && c->value.offset != 0);
    }
    *is_family &= computes;
    return RC_OK;
}

static rc_status name_variables(family *f)
{
    rc_chromar_writer *w = f->w;
    for (size_t i = 0; i < f->reactant_columns; i++) {
        column *c = &f->columns.items[i];
        char *name = rc_arena_strdup(&w->arena, type_at(f, c->slot)->fields.items[c->field].name);
        if (name != NULL) name[0] = rc_lower_case(name[0]);
        for (bool taken = true; name != NULL && taken;) {
            taken = rc_map_get_string(&w->taken, name) != RC_NONE || rc_chromar_is_reserved(name) ||
                    rc_hides_built_in(name) || rc_is_word_of(name, "pi inf nan");
            for (size_t k = 0; k < i; k++) taken |= rc_equal(f->columns.items[k].variable, name);
            if (taken) name = rc_arena_printf(&w->arena, "%s'", name);
        }
        RC_TRY(rc_allocated((c->variable = name) != NULL));
    }
    return RC_OK;
}

static void write_formula(const family *f, formula value)
{
    rc_text *out = &f->w->out;
    const char *variable = f->columns.items[value.source].variable;
    const bool falls = value.slope < 0;
    if (falls) rc_text_printf(out, "%s - ", rc_number_format(value.offset + 0.0).text);
    if (fabs(value.slope) != 1)
        rc_text_printf(out, "%s * ", rc_number_format(fabs(value.slope)).text);
    rc_text_append(out, variable);
    if (!falls && value.offset != 0)
        rc_text_printf(out, " %c %s", value.offset < 0 ? '-' : '+',
                       rc_number_format(fabs(value.offset)).text);
}

static void write_agent(const family *f, size_t slot)
{
    rc_chromar_writer *w = f->w;
    const rc_chromar_agent_type *type = type_at(f, slot);
    const rc_reaction *first = member(f, 0);
    const bool is_reactant = slot < first->reactants.count;
    const double copies = rc_reaction_term(first, slot)->coefficient;
    if (slot == first->reactants.count) rc_text_append(&w->out, " -->");
    rc_text_append(&w->out, slot == 0 || slot == first->reactants.count ? " " : ", ");
    if (copies != 1) rc_text_printf(&w->out, "%.0f ", copies);
    rc_chromar_write_name(&w->out, type->name);
    rc_text_append_char(&w->out, '(');
    size_t written = 0;
    for (size_t n = 0; n < f->columns.count; n++) {
        const column *c = &f->columns.items[n];
        if (c->slot != slot || (is_reactant && c->varies && !c->is_used)) continue;
        rc_text_append(&w->out, written++ > 0 ? ", " : "");
        rc_chromar_write_name(&w->out, type->fields.items[c->field].name);
        rc_text_append(&w->out, " = ");
        if (!c->varies) {
            rc_chromar_write_state_of(w, &type->fields.items[c->field], state_at(f, 0, c), &w->out);
        } else if (is_reactant) {
            rc_text_append(&w->out, c->variable);
        } else {
            write_formula(f, c->value);
        }
    }
    rc_text_append_char(&w->out, ')');
}

static void write_rate(const family *f)
{
    rc_chromar_writer *w = f->w;
    const rc_expr *rest = member(f, 0)->constant;
    w->owner = member(f, 0)->entity.metadata;
    if (f->factor.source != RC_NONE) split_constant(&w->scratch, rest, &rest);
    const bool scales = rest != NULL && f->factor.source != RC_NONE;
    const bool is_sum = f->factor.offset != 0 || f->factor.slope < 0;
    rc_text_append(&w->out, scales && rest->count > 0 ? " at (" : " at ");
    if (rest != NULL) rc_chromar_write_expr(w, rest, &w->out);
    if (scales) rc_text_printf(&w->out, "%s * %s", rest->count > 0 ? ")" : "", is_sum ? "(" : "");
    if (f->factor.source != RC_NONE) write_formula(f, f->factor);
    if (scales && is_sum) rc_text_append_char(&w->out, ')');
}

static void write_family(const family *f, const char *label)
{
    rc_text *out = &f->w->out;
    const rc_reaction *first = member(f, 0);
    rc_text_append(out, "rule ");
    rc_chromar_write_name(out, label);
    rc_text_append_char(out, ':');
    for (size_t slot = 0; slot < rc_reaction_term_count(first); slot++) write_agent(f, slot);
    if (first->products.count == 0) rc_text_append(out, " -->");
    write_rate(f);
    size_t bounds = 0;
    for (const column *c = f->columns.items; c != f->columns.items + f->reactant_columns; c++) {
        if (c->needs_low)
            rc_text_printf(out, "%s%s >= %s", bounds++ > 0 ? " && " : " [", c->variable,
                           rc_number_format(c->low).text);
        if (c->needs_high)
            rc_text_printf(out, "%s%s <= %s", bounds++ > 0 ? " && " : " [", c->variable,
                           rc_number_format(c->high).text);
    }
    rc_text_append(out, bounds > 0 ? "]\n" : "\n");
}

/* Each reactant has a type of its own, so the rule matches each set of them in one way. */
static bool is_candidate(const rc_chromar_writer *w, const rc_reaction *reaction)
{
    if (reaction->reactants.count == 0 || rc_reaction_term_count(reaction) > MOST_AGENTS ||
        !rc_chromar_can_share_rate(w, reaction) || reaction->constant == NULL)
        return false;
    bool has_fields = false;
    for (size_t i = 0; i < rc_reaction_term_count(reaction); i++) {
        const rc_term *term = rc_reaction_term(reaction, i);
        const rc_chromar_agent_type *type = type_of(w, term->species);
        if (type->fields.count > 0 && w->net->species.items[term->species].agent_count != 1)
            return false;
        if (i >= reaction->reactants.count) continue;
        for (size_t k = 0; k < i; k++) {
            if (type == type_of(w, reaction->reactants.items[k].species)) return false;
        }
        if (term->coefficient != 1) return false;
        for (size_t k = 0; k < type->fields.count; k++) {
            const char *domain = w->domains.items[type->fields.items[k].domain].type;
            has_fields |= domain != NULL && rc_is_word_of(domain, "Int Real");
        }
    }
    return has_fields;
}

/* With `by_step`, the key also has the change in each field of an agent that stays. That tells
 * apart rules whose labels are lost. */
static void append_key(rc_chromar_writer *w, const rc_reaction *reaction, bool by_step,
                       rc_text *key)
{
    const rc_expr *rest = NULL;
    split_constant(&w->scratch, reaction->constant, &rest);
    rc_text_printf(key, "%zu %zu", reaction->rule, reaction->reactants.count);
    for (size_t i = 0; i < rc_reaction_term_count(reaction); i++) {
        const rc_term *term = rc_reaction_term(reaction, i);
        rc_text_printf(key, " %g*%zu", term->coefficient, w->type_of[term->species]);
        for (size_t k = 0;
             by_step && i >= reaction->reactants.count && k < reaction->reactants.count; k++) {
            const size_t was = reaction->reactants.items[k].species;
            if (w->type_of[was] != w->type_of[term->species]) continue;
            for (size_t field = 0; field < type_of(w, was)->fields.count; field++) {
                const char *before = field_of(w, was, field),
                           *after = field_of(w, term->species, field);
                const double step = number_in(after) - number_in(before);
                rc_text_printf(key, ",%s",
                               !isnan(step)              ? rc_number_format(step).text
                               : rc_equal(before, after) ? ""
                                                         : after);
            }
        }
    }
    if (rest != NULL) rc_expr_append_key(rest, key);
}

typedef struct {
    rc_chromar_writer *w;
    rc_map groups, reactants;
    rc_text key;
    bool *written;
} search;

static rc_status has_distinct_reactants(search *s, const family *f, bool *distinct)
{
    rc_map_clear(&s->reactants);
    for (size_t i = 0; i < f->members.count; i++) {
        size_t species[MOST_AGENTS] = {0};
        for (size_t k = 0; k < member(f, i)->reactants.count; k++)
            species[k] = member(f, i)->reactants.items[k].species;
        RC_TRY(rc_allocated(
            rc_map_intern(&s->reactants, &s->w->arena, species, sizeof species, i) != RC_NONE));
    }
    *distinct = s->reactants.count == f->members.count;
    return RC_OK;
}

static rc_status try_group(search *s, rc_indices members)
{
    family f = {.w = s->w, .members = members};
    bool is_family = false;
    rc_arena_reset(&s->w->scratch);
    if (members.count >= FEWEST_MEMBERS) RC_TRY(has_distinct_reactants(s, &f, &is_family));
    if (is_family) RC_TRY(analyse(&f, &is_family));
    if (!is_family) return RC_OK;
    RC_TRY(name_variables(&f));
    const char *label = rc_label_rule(&s->w->labels, &s->w->arena, members.items, members.count);
    if (label == NULL) return RC_ERR_MEMORY;
    write_family(&f, label);
    for (size_t i = 0; i < members.count; i++) s->written[members.items[i]] = true;
    return RC_OK;
}

static rc_status try_grouping(search *s, bool by_step)
{
    rc_chromar_writer *w = s->w;
    RC_VEC(rc_indices) groups = {0};
    rc_map_clear(&s->groups);
    for (size_t i = 0; i < w->net->reactions.count; i++) {
        if (s->written[i] || !is_candidate(w, &w->net->reactions.items[i])) continue;
        rc_arena_reset(&w->scratch);
        rc_text_truncate(&s->key, 0);
        append_key(w, &w->net->reactions.items[i], by_step, &s->key);
        const size_t group = s->key.failed ? RC_NONE
                                           : rc_map_intern(&s->groups, &w->arena, s->key.data,
                                                           s->key.length, groups.count);
        RC_TRY(rc_allocated(
            group != RC_NONE &&
            (group < groups.count || RC_VEC_PUSH(&w->arena, groups, (rc_indices){0})) &&
            RC_VEC_PUSH(&w->arena, groups.items[group], i)));
    }
    for (size_t i = 0; i < groups.count; i++) RC_TRY(try_group(s, groups.items[i]));
    return RC_OK;
}

rc_status rc_chromar_write_families(rc_chromar_writer *w, bool *written)
{
    search s = {.w = w, .written = written};
    rc_status status = try_grouping(&s, false);
    if (status == RC_OK) status = try_grouping(&s, true);
    rc_map_free(&s.groups);
    rc_map_free(&s.reactants);
    rc_text_free(&s.key);
    return status;
}
