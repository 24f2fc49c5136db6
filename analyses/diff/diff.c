/* Runs the steps of the `diff` comparison and writes its report. */
#include "analyses/diff/comparison.h"
#include "core/model/model.h"
#include "core/network/features.h"
#include "core/network/lower.h"
#include "core/results/report.h"
#include "core/rule_inference/structure.h"

enum { MOST_DIFFERENCES_SHOWN = 100 };

/* A simulation shows an unset species as 0 when nothing depends on it. */
static rc_status empty_idle_species(rc_network *plain)
{
    const rc_expr *zero = rc_expr_number(&plain->arena, 0);
    for (size_t i = 0; i < plain->species.count; i++) {
        rc_variable *value = &plain->species.items[i].value;
        if (value->initial == NULL) value->initial = zero;
    }
    return rc_allocated(zero != NULL);
}

/* A constraint is compared as an event is, by its condition. */
static rc_status add_constraints_as_events(rc_network *net)
{
    for (size_t i = 0; i < net->constraints.count; i++) {
        const size_t index =
            rc_network_add_event(net, "constraint", net->constraints.items[i].span);
        if (index == RC_NONE) return RC_ERR_MEMORY;
        net->events.items[index].trigger = net->constraints.items[i].condition;
    }
    return RC_OK;
}

/* Lowering keeps the rule of a reaction, which then tells where each plain reaction came from. */
static rc_status give_each_reaction_a_rule(rc_network *net)
{
    net->rules.count = 0;
    for (size_t i = 0; i < net->reactions.count; i++) {
        rc_reaction *reaction = &net->reactions.items[i];
        reaction->rule = rc_network_add_rule(net, reaction->entity.id, reaction->entity.span);
        if (reaction->rule == RC_NONE) return RC_ERR_MEMORY;
    }
    return RC_OK;
}

static rc_status prepare(rc_model *model, rc_diags *diags, rc_compared *out)
{
    const rc_network *net = NULL;
    rc_diags *lowering = NULL;
    out->file = model->source->name;
    RC_TRY(rc_model_network(model, diags, &net));
    out->original = net;
    RC_TRY(rc_network_refuse_features(net, 0, "diff", diags));
    RC_TRY(rc_network_copy(net, &out->prepared));
    RC_TRY(add_constraints_as_events(out->prepared));
    RC_TRY(give_each_reaction_a_rule(out->prepared));
    RC_TRY(rc_index_quantities(out));
    RC_TRY(rc_diags_create(&lowering));
    /* The warnings of lowering are about a file that would be written, so they are dropped. */
    const rc_status status = rc_lower_to_plain(out->prepared, lowering, &out->net);
    if (status != RC_OK) rc_diags_append(diags, lowering);
    rc_diags_destroy(lowering);
    RC_TRY(status);
    if (rc_network_require_values(net, NULL) == RC_OK) RC_TRY(empty_idle_species(out->net));
    /* The writers recover structure too, so a written species must pair with its original. */
    return rc_network_recover_structure(out->net, model->program->formats);
}

static rc_status list_differences(rc_report *report, const char *key, const rc_differences *all,
                                  const char *indent)
{
    json_t *list = json_array();
    RC_TRY(rc_report_set(report, key, list));
    for (size_t i = 0; i < all->count; i++) {
        const rc_difference *d = &all->items[i];
        if (i < MOST_DIFFERENCES_SHOWN) rc_text_printf(&report->text, "%s%s\n", indent, d->text);
        RC_TRY(rc_allocated(json_array_append_new(list, json_pack("{ssso}", "kind", d->kind, "text",
                                                                  rc_json_string(d->text))) == 0));
    }
    if (all->count > MOST_DIFFERENCES_SHOWN)
        rc_text_printf(&report->text, "%sand %zu more; --json lists them all\n", indent,
                       all->count - MOST_DIFFERENCES_SHOWN);
    return RC_OK;
}

static rc_status fill(const rc_comparison *c, rc_report *report)
{
    report->passed = c->differences.count == 0;
    report->verdict = report->passed ? "same" : "different";
    RC_TRY(rc_report_set(report, "verdict", json_string(report->verdict)));
    RC_TRY(rc_report_set(report, "equal", json_boolean(report->passed)));
    if (report->passed) {
        rc_text_printf(&report->text, "%s and %s mean the same\n", c->sides[0].file,
                       c->sides[1].file);
    }

    RC_TRY(list_differences(report, "differences", &c->differences, ""));
    if (c->descriptions.count > 0) rc_text_append(&report->text, "in names and annotations:\n");
    RC_TRY(list_differences(report, "annotations", &c->descriptions, "    "));

    json_t *list = json_array();
    RC_TRY(rc_report_set(report, "remarks", list));
    for (size_t i = 0; i < c->remarks.count; i++) {
        if (i < MOST_DIFFERENCES_SHOWN)
            rc_text_printf(&report->text, "note: %s\n", c->remarks.items[i]);
        RC_TRY(rc_allocated(json_array_append_new(list, rc_json_string(c->remarks.items[i])) == 0));
    }
    return RC_OK;
}

static rc_status compare(rc_comparison *c)
{
    RC_TRY(rc_pair_parameters(c));
    RC_TRY(rc_compare_parts(c));
    RC_TRY(rc_pair_reactions(c));
    RC_TRY(rc_pair_quantities(c));
    RC_TRY(rc_compare_constants(c));
    RC_TRY(rc_compare_units(c));
    RC_TRY(rc_compare_reactions(c));
    RC_TRY(rc_compare_observables(c));
    RC_TRY(rc_compare_events(c));
    RC_TRY(rc_compare_renamed_constants(c));
    if (c->searches_ran_out)
        RC_TRY(rc_comparison_remark(c, "the formulas have too many thresholds to try each one"));
    return rc_compare_descriptions(c);
}

rc_status rc_model_diff(rc_model *model, rc_model *other, const rc_options *options,
                        rc_diags *diags, rc_report **out)
{
    RC_TRY(rc_report_create(out));
    rc_comparison c = {.options = options, .same_format = model->format == other->format};
    rc_status status = prepare(model, diags, &c.sides[0]);
    if (status == RC_OK) status = prepare(other, diags, &c.sides[1]);
    if (status == RC_OK) status = compare(&c);
    if (status == RC_OK) status = fill(&c, *out);
    for (size_t s = 0; s < RC_COUNT_OF(c.sides); s++) {
        rc_map_free(&c.sides[s].by_id);
        rc_values_free(&c.sides[s].values);
        rc_network_destroy(c.sides[s].net);
        rc_network_destroy(c.sides[s].prepared);
    }
    rc_arena_free(&c.arena);
    return rc_report_finish(status, out);
}
