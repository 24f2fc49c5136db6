/* Recognises a long sum over species as `count A(x = 1)`, `#A(x = 1)` or `sum x of A`. */
#include <string.h>

#include "converters/chromar/writer/writer.h"
#include "core/base/number.h"

typedef struct {
    size_t species; /* This comes first, so that rc_compare_sizes orders the terms. */
    double weight;
} term;

typedef struct {
    rc_chromar_writer *w;
    const rc_chromar_agent_type *type;
    term *terms; /* The terms are in ascending order, as the type's species are. */
    size_t count;
    const char **fixed; /* The state of each field that all the terms share, or NULL. */
} sum_of_species;

static bool read_term(const rc_expr *expr, term *out)
{
    bool weighted =
        expr->op == RC_OP_MULTIPLY && expr->count == 2 && expr->operands[0]->op == RC_OP_NUMBER;
    const rc_expr *amount = weighted ? expr->operands[1] : expr;
    if (!rc_expr_is_ref(amount, RC_REF_AMOUNT)) return false;
    *out = (term){amount->ref.index, weighted ? expr->operands[0]->number : 1};
    return true;
}

/* Returns NULL when memory runs out, in which case the sum is written out. */
static const char *state_of(const sum_of_species *s, size_t species, size_t field)
{
    const rc_species *row = &s->w->net->species.items[species];
    const size_t *order = rc_chromar_order_parts(s->w, row->agents, row->agent_count);
    const rc_chromar_field *own = &s->type->fields.items[field];
    return order == NULL ? NULL : rc_chromar_state_of(&row->agents[order[own->part]], own->site);
}

/* Tests whether the terms are exactly the species with the fixed states, weighted by `field` or
 * else by 1. */
static bool selects(const sum_of_species *s, size_t field)
{
    size_t next = 0;
    for (size_t i = 0; i < s->type->species.count; i++) {
        size_t species = s->type->species.items[i];
        double weight = 1;
        for (size_t k = 0; k < s->type->fields.count; k++) {
            const char *state = state_of(s, species, k);
            if (state == NULL || (k == field && !rc_number_parse(state, &weight))) return false;
            if (s->fixed[k] == NULL || rc_equal(state, s->fixed[k])) continue;
            weight = 0;
            break;
        }
        bool listed = next < s->count && s->terms[next].species == species;
        if (weight != (listed ? s->terms[next++].weight : 0)) return false;
    }
    return next == s->count;
}

static void write_pattern(const sum_of_species *s, rc_text *out)
{
    size_t written = 0;
    rc_chromar_write_name(out, s->type->name);
    for (size_t k = 0; k < s->type->fields.count; k++) {
        if (s->fixed[k] == NULL) continue;
        rc_text_append(out, written++ > 0 ? ", " : "(");
        rc_chromar_write_name(out, s->type->fields.items[k].name);
        rc_text_append(out, " = ");
        rc_chromar_write_state_of(s->w, &s->type->fields.items[k], s->fixed[k], out);
    }
    rc_text_append(out, written > 0 ? ")" : "");
}

/* Within a formula, `count` and `sum` would make a parameter that the model lacks. */
static bool write_as_selection(const sum_of_species *s, bool is_observable, rc_text *out)
{
    rc_chromar_writer *w = s->w;
    if (selects(s, RC_NONE)) {
        rc_text_append(out, is_observable ? "count " : "#");
        w->extensions |= is_observable ? 0 : RC_CHROMAR_USES_AMOUNTS;
        return true;
    }
    for (size_t k = 0; is_observable && k < s->type->fields.count; k++) {
        const char *type = w->domains.items[s->type->fields.items[k].domain].type;
        if (type == NULL || !rc_is_word_of(type, "Int Real") || !selects(s, k)) continue;
        rc_text_append(out, "sum ");
        rc_chromar_write_name(out, s->type->fields.items[k].name);
        rc_text_append(out, " of ");
        return true;
    }
    return false;
}

bool rc_chromar_write_selection(rc_chromar_writer *w, const rc_expr *sum, rc_text *out)
{
    sum_of_species s = {
        .w = w, .terms = RC_NEW(&w->scratch, term, sum->count), .count = sum->count};
    for (size_t i = 0; i < s.count; i++) {
        if (s.terms == NULL || !read_term(sum->operands[i], &s.terms[i]) ||
            w->type_of[s.terms[i].species] != w->type_of[s.terms[0].species])
            return false;
    }
    if (s.count < 2) return false;
    rc_sort(s.terms, s.count, sizeof *s.terms, rc_compare_sizes);
    s.type = &w->types.items[w->type_of[s.terms[0].species]];
    s.fixed = RC_NEW(&w->scratch, const char *, s.type->fields.count);
    if (s.fixed == NULL) return false;
    for (size_t k = 0; k < s.type->fields.count; k++) {
        s.fixed[k] = state_of(&s, s.terms[0].species, k);
        for (size_t i = 1; s.fixed[k] != NULL && i < s.count; i++) {
            if (!rc_equal(s.fixed[k], state_of(&s, s.terms[i].species, k))) s.fixed[k] = NULL;
        }
    }
    const bool is_observable = w->observed != NULL && rc_expr_equal(sum, w->observed);
    /* An imported model gains no parameter, and reading `#A` would add one. */
    if ((w->form.imported && !is_observable) || !write_as_selection(&s, is_observable, out))
        return false;
    write_pattern(&s, out);
    return true;
}

rc_status rc_chromar_find_made_counts(rc_chromar_writer *w)
{
    w->made_counts = RC_NEW(&w->arena, const char *, w->net->parameters.count);
    if (w->made_counts == NULL) return RC_ERR_MEMORY;
    rc_text count = {0}, name = {0};
    for (size_t i = 0; !w->form.imported && i < w->net->parameters.count; i++) {
        const rc_parameter *row = &w->net->parameters.items[i];
        const rc_expr *sum = row->value.assignment;
        rc_arena_reset(&w->scratch);
        rc_text_truncate(&count, 0);
        rc_text_truncate(&name, 0);
        if (row->role != RC_PARAMETER_AUXILIARY || sum == NULL || sum->op != RC_OP_ADD ||
            !rc_chromar_write_selection(w, sum, &count) || count.failed)
            continue;
        rc_text_printf(&name, "%s" RC_CHROMAR_COUNT_ENDING, count.data + strlen("#"));
        if (!rc_equal(row->entity.name, rc_text_string(&name))) continue;
        w->made_counts[i] = rc_text_keep(&count, &w->arena);
        name.failed |= w->made_counts[i] == NULL;
    }
    const bool failed = count.failed || name.failed;
    rc_text_free(&count);
    rc_text_free(&name);
    return rc_allocated(!failed);
}
