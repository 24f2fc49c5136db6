/* Writes the inferred rules of a network, and joins the two directions of a reaction in one
 * line. */
#include <string.h>

#include "converters/bcsl/writer.h"

typedef struct {
    const rc_inferred_rule *inferred;
    size_t rule;
    const char *label, *left, *right;
    size_t backward; /* The line that is written as this one's other direction, or RC_NONE. */
    bool merged;     /* This line is written as the other direction of another. */
} line;

static void write_term(size_t position, double copies, const char *complex, rc_text *out)
{
    if (position > 0) rc_text_append(out, " + ");
    if (copies != 1) rc_text_printf(out, "%.0f ", copies);
    rc_text_append(out, complex);
}

static void write_side(const rc_bcsl_writer *writer, rc_side side, rc_text *out)
{
    for (size_t i = 0, written = 0; i < side.count; i++) {
        const rc_term term = side.items[i];
        if (term.coefficient > 0)
            write_term(written++, term.coefficient, writer->species[term.species], out);
    }
}

/* Zooming moves an agent to the front, which keeps the pairs only if it moves on both sides. */
static bool may_zoom(const rc_inferred_rule *inferred)
{
    if (inferred->reactant_count != 1 || inferred->product_count != 1) return false;
    const rc_inferred_pattern *left = inferred->reactants, *right = inferred->products;
    return left->agent_count == right->agent_count && left->agent_count > 0 &&
           rc_equal(left->agents->name, right->agents->name) &&
           rc_bcsl_focus(left->agents, left->agent_count) ==
               rc_bcsl_focus(right->agents, right->agent_count);
}

static void write_patterns(rc_bcsl_writer *writer, const rc_inferred_rule *inferred, bool right,
                           rc_text *out)
{
    const rc_inferred_pattern *side = right ? inferred->products : inferred->reactants;
    const size_t count = right ? inferred->product_count : inferred->reactant_count;
    rc_text run = {0}, next = {0};
    for (size_t i = 0, copies = 0, written = 0; i <= count; i++, copies++) {
        rc_text_truncate(&next, 0);
        if (i < count) {
            rc_bcsl_write_pattern(writer, side[i].species, side[i].agents, side[i].agent_count,
                                  may_zoom(inferred), &next);
        }
        if (rc_equal(rc_text_string(&run), rc_text_string(&next))) continue;
        if (i > 0) write_term(written++, (double)copies, rc_text_string(&run), out);
        rc_text_truncate(&run, 0);
        rc_text_append(&run, rc_text_string(&next));
        copies = 0;
    }
    out->failed |= run.failed || next.failed;
    rc_text_free(&run);
    rc_text_free(&next);
}

static const rc_reaction *first_reaction(const rc_bcsl_writer *writer,
                                         const rc_inferred_rule *inferred)
{
    return &writer->net->reactions.items[inferred->reactions[0]];
}

static bool has_patterns(const rc_inferred_rule *inferred)
{
    return inferred->reactant_count + inferred->product_count > 0;
}

static const char *spell_side(rc_bcsl_writer *writer, const rc_inferred_rule *inferred, bool right,
                              rc_text *text)
{
    const rc_reaction *reaction = first_reaction(writer, inferred);
    rc_text_truncate(text, 0);
    if (!has_patterns(inferred)) {
        write_side(writer, right ? reaction->products : reaction->reactants, text);
    } else {
        write_patterns(writer, inferred, right, text);
    }
    return rc_text_keep(text, &writer->arena);
}

static const char *choose_label(rc_bcsl_writer *writer, rc_rule_labels *labels,
                                const rc_inferred_rule *inferred)
{
    if (inferred->reaction_count == 1) return first_reaction(writer, inferred)->entity.id;
    return rc_label_rule(labels, &writer->arena, inferred->reactions, inferred->reaction_count);
}

/* Lines are in the order of the rules that they came from, where that is known. */
static int compare_lines(const void *a, const void *b)
{
    const line *x = a, *y = b;
    return x->rule != y->rule ? rc_compare_sizes(&x->rule, &y->rule)
                              : rc_compare_sizes(x->inferred->reactions, y->inferred->reactions);
}

/* Returns the length of a forward label without its "_fw". */
static size_t stem_length(const char *label)
{
    const size_t length = strlen(label);
    return length > 3 && rc_equal(label + length - 3, "_fw") ? length - 3 : length;
}

/* Tests whether the label is one that the reader makes for a rule that has none. */
static bool is_automatic(const char *label)
{
    return rc_starts_with(label, "rule") && rc_is_digit(label[4]) &&
           label[4 + strspn(label + 4, "0123456789_fbw")] == '\0';
}

static bool is_undescribed(rc_bcsl_writer *writer, const line *l)
{
    const rc_entity *entity = &first_reaction(writer, l->inferred)->entity;
    return l->inferred->reaction_count > 1 ||
           !rc_needs_comment(&writer->form, entity, rc_named(entity->id));
}

/* The reader calls the two directions of r "r_fw" and "r_bw". So two lines join if they have those
 * labels, or if a comment says that they are one reaction. eBCSgen has no label on "<=>". */
static bool may_join(rc_bcsl_writer *writer, const line *forward, const line *back)
{
    if (forward->backward != RC_NONE || forward->merged || back->backward != RC_NONE ||
        !rc_equal(back->left, forward->right) || !rc_equal(back->right, forward->left) ||
        (writer->printer.plain && (writer->form.imported || !is_automatic(forward->label))))
        return false;
    if (forward->inferred->reaction_count == 1 && back->inferred->reaction_count == 1 &&
        rc_is_reverse_of(&writer->form, &first_reaction(writer, back->inferred)->entity,
                         &first_reaction(writer, forward->inferred)->entity))
        return true;
    return !writer->form.imported && stem_length(forward->label) < strlen(forward->label) &&
           is_undescribed(writer, forward) && is_undescribed(writer, back);
}

/* Pairs the lines "r" or "r_fw" with "r_bw" or "r_reverse". */
static rc_status pair_directions(rc_bcsl_writer *writer, line *lines, size_t count, rc_map *stems)
{
    for (size_t i = 0; i < count; i++) {
        if (!rc_map_put(stems, lines[i].label, stem_length(lines[i].label), i))
            return RC_ERR_MEMORY;
    }
    for (size_t i = 0; i < count; i++) {
        const char *suffix = strrchr(lines[i].label, '_');
        const size_t forward =
            suffix == NULL || !rc_is_word_of(suffix + 1, "bw reverse")
                ? RC_NONE
                : rc_map_get(stems, lines[i].label, (size_t)(suffix - lines[i].label));
        if (forward != RC_NONE && may_join(writer, &lines[forward], &lines[i])) {
            lines[forward].backward = i;
            lines[i].merged = true;
        }
    }
    return RC_OK;
}

static void write_mass_action(rc_bcsl_writer *writer, const rc_inferred_rule *inferred,
                              rc_text *out)
{
    const rc_reaction *reaction = first_reaction(writer, inferred);
    const rc_side reactants = reaction->reactants;
    /* A written product would give each reaction of a pattern the sum over all its species, and
     * count 2 A as A*A in a stochastic run. */
    bool is_product = inferred->reaction_count == 1;
    for (size_t i = 0; i < reactants.count; i++) is_product &= reactants.items[i].coefficient == 1;
    if (!is_product) {
        writer->printer.needs[RC_BCSL_NEEDS_MASS_ACTION] = true;
        rc_text_append(out, "mass_action(");
        rc_bcsl_write_formula(writer, reaction->constant, out);
        rc_text_append_char(out, ')');
        return;
    }
    /* eBCSgen divides only at the top, so a plain rate has its denominator last. */
    const rc_expr *constant = rc_bcsl_with_calls(writer, reaction->constant, out);
    if (reactants.count == 0) {
        rc_bcsl_print(&writer->printer, constant, RC_BINDS_CONDITIONAL, out);
        return;
    }
    const rc_fraction fraction = writer->printer.plain
                                     ? rc_bcsl_as_fraction(&writer->arena, constant)
                                     : (rc_fraction){constant, rc_expr_number(&writer->arena, 1)};
    out->failed |= fraction.above == NULL || fraction.below == NULL;
    if (out->failed) return;
    /* In one product with the reactants, a 0 would be read as the whole rate even beside NaN. */
    bool has_zero = false;
    for (size_t i = 0; i < fraction.above->count; i++)
        has_zero |= rc_expr_is_number(fraction.above->operands[i], 0);
    rc_bcsl_print(&writer->printer, fraction.above, has_zero ? RC_BINDS_ATOM : RC_BINDS_PRODUCT,
                  out);
    for (size_t i = 0; i < reactants.count; i++) {
        const size_t species =
            has_patterns(inferred) ? inferred->reactants[i].species : reactants.items[i].species;
        rc_text_printf(out, "*[%s]", writer->species[species]);
    }
    if (rc_expr_is_number(fraction.below, 1)) return;
    rc_text_append_char(out, '/');
    rc_bcsl_print(&writer->printer, fraction.below, RC_BINDS_POWER, out);
}

static void write_rate(rc_bcsl_writer *writer, const char *before, const rc_inferred_rule *inferred,
                       rc_text *out)
{
    const rc_reaction *reaction = first_reaction(writer, inferred);
    rc_text_append(out, before);
    writer->owner = reaction->entity.metadata;
    if (reaction->constant != NULL) {
        write_mass_action(writer, inferred, out);
    } else if (reaction->law != NULL) {
        rc_bcsl_write_formula(writer, reaction->law, out);
    } else {
        rc_text_append_char(out, '0');
    }
}

/* Returns the agent at a position of one side, or NULL. A species without structure is one agent.
 */
static const rc_agent *agent_at(const rc_inferred_pattern *side, size_t count, size_t position)
{
    static const rc_agent without_sites = {0};
    for (size_t i = 0; i < count; i++) {
        const size_t agents = rc_max_size(side[i].agent_count, 1);
        if (position < agents)
            return side[i].agent_count > 0 ? &side[i].agents[position] : &without_sites;
        position -= agents;
    }
    return NULL;
}

static bool have_same_sites(const rc_agent *a, const rc_agent *b)
{
    bool same = (a->state == NULL) == (b->state == NULL) && a->site_count == b->site_count;
    for (size_t i = 0; same && i < a->site_count; i++)
        same = rc_equal(a->sites[i].name, b->sites[i].name);
    return same;
}

/* eBCSgen gives a product's agent the sites of the reactant's agent at the same position. */
static void warn_of_unpaired_agents(const rc_bcsl_writer *writer, const line *l)
{
    const rc_inferred_rule *rule = l->inferred;
    for (size_t i = 0;; i++) {
        const rc_agent *left = agent_at(rule->reactants, rule->reactant_count, i);
        const rc_agent *right = agent_at(rule->products, rule->product_count, i);
        if (left == NULL || right == NULL) return;
        if (!have_same_sites(left, right)) break;
    }
    rc_diag_warning(writer->job->diags, first_reaction(writer, rule)->entity.span,
                    "eBCSgen pairs the agents of a rule by position, and in '%s' two of a pair "
                    "have different sites, so it may make other products",
                    l->label);
}

static void write_line(rc_bcsl_writer *writer, const line *lines, const line *l, rc_text *out)
{
    const rc_inferred_rule *inferred = l->inferred;
    const bool reversible = l->backward != RC_NONE;
    if (writer->form.imported || !is_automatic(l->label)) {
        const bool has_stem = reversible && is_undescribed(writer, l);
        rc_text_append_bytes(out, l->label, has_stem ? stem_length(l->label) : strlen(l->label));
        rc_text_append(out, " ~ ");
    }
    rc_text_printf(out, "%s%s%s%s%s", l->left, l->left[0] != '\0' ? " " : "",
                   reversible ? "<=>" : "=>", l->right[0] != '\0' ? " " : "", l->right);
    write_rate(writer, " @ ", inferred, out);
    if (reversible) write_rate(writer, " | ", lines[l->backward].inferred, out);
    if (inferred->reaction_count == 1)
        rc_describe(&writer->form, &first_reaction(writer, inferred)->entity, rc_named(l->label),
                    out);
    if (reversible && inferred->reaction_count == 1)
        rc_description_of(&writer->form,
                          &first_reaction(writer, lines[l->backward].inferred)->entity)
            ->done = true;
    rc_text_append_char(out, '\n');
}

rc_status rc_bcsl_write_rules(rc_bcsl_writer *writer, rc_text *out)
{
    const rc_inferred_rules rules = writer->rules;
    line *lines = RC_NEW(&writer->arena, line, rules.count);
    rc_text text = {0};
    rc_map stems = {0};
    rc_rule_labels labels = {.net = writer->net};
    rc_status status = rc_allocated(lines != NULL);
    for (size_t i = 0; status == RC_OK && i < rules.count; i++) {
        lines[i] = (line){.inferred = &rules.items[i],
                          .rule = first_reaction(writer, &rules.items[i])->rule,
                          .label = choose_label(writer, &labels, &rules.items[i]),
                          .backward = RC_NONE};
        lines[i].left = spell_side(writer, &rules.items[i], false, &text);
        lines[i].right = spell_side(writer, &rules.items[i], true, &text);
        status =
            rc_allocated(lines[i].label != NULL && lines[i].left != NULL && lines[i].right != NULL);
    }
    if (status == RC_OK) rc_sort(lines, rules.count, sizeof *lines, compare_lines);
    if (status == RC_OK) status = pair_directions(writer, lines, rules.count, &stems);
    for (size_t i = 0; status == RC_OK && i < rules.count; i++) {
        if (rc_option_is(writer->job->options, RC_OPT_DIALECT, "ebcsgen"))
            warn_of_unpaired_agents(writer, &lines[i]);
        if (!lines[i].merged) write_line(writer, lines, &lines[i], out);
        if (i % 4096 == 0) {
            status =
                rc_progress(writer->job->options, "writing rules", (double)i / (double)rules.count);
        }
    }
    rc_map_free(&stems);
    rc_map_free(&labels.id_counts);
    rc_text_free(&text);
    return status;
}
