/* Runs the lint of a model, and finds the rules that do nothing. */
#include "core/model/linter.h"
#include "core/network/kinetics.h"
#include "core/network/traverse.h"
#include "core/structured_comments/comments.h"

enum { SHOWN_PER_KIND = 10 };

void rc_lint_finding(const rc_options *options, rc_diags *diags, rc_span span, const char *format,
                     ...)
{
    rc_arena arena = {0};
    va_list args;
    va_start(args, format);
    const char *text = rc_arena_vprintf(&arena, format, args);
    va_end(args);
    (rc_option_given(options, RC_OPT_LINT) ? rc_diag_warning : rc_diag_remark)(
        diags, span, "%s", text != NULL ? text : format);
    rc_arena_free(&arena);
}

bool rc_linter_has_room(rc_linter *l)
{
    return ++l->count <= SHOWN_PER_KIND;
}

void rc_linter_end_kind(rc_linter *l, const char *what)
{
    if (l->count > SHOWN_PER_KIND)
        rc_diag_remark(l->diags, RC_NOWHERE, "not shown: %zu more of %s", l->count - SHOWN_PER_KIND,
                       what);
    l->count = 0;
}

const char *rc_linter_rule_label(const rc_network *net, size_t reaction)
{
    const rc_reaction *r = &net->reactions.items[reaction];
    const char *label = r->rule == RC_NONE ? NULL : net->rules.items[r->rule].label;
    return label != NULL ? label : rc_entity_label(&r->entity);
}

const bool *rc_lint_rules_in_use(const rc_network *net, rc_arena *arena)
{
    bool *used = RC_NEW(arena, bool, net->rules.count);
    for (size_t i = 0; used != NULL && i < net->reactions.count; i++) {
        if (net->reactions.items[i].rule != RC_NONE) used[net->reactions.items[i].rule] = true;
    }
    return used;
}

void rc_lint_no_change(const rc_options *options, rc_diags *diags, rc_span span, const char *label)
{
    rc_lint_finding(options, diags, span, "'%s' changes nothing: its products are its reactants",
                    label);
}

/* A reaction whose flux a formula reads has a purpose even if it moves nothing. */
static bool has_effect(const rc_linter *l, size_t index)
{
    const rc_reaction *reaction = &l->net->reactions.items[index];
    for (size_t i = 0; i < rc_reaction_term_count(reaction); i++) {
        const rc_term *term = rc_reaction_term(reaction, i);
        if (term->variable != NULL || rc_reaction_fixed_change(reaction, term->species) != 0)
            return true;
    }
    return l->mentioned[RC_REF_FLUX][index];
}

static rc_status lint_idle_rules(rc_linter *l)
{
    const rc_network *net = l->net;
    bool *settled = RC_NEW(&l->arena, bool, net->rules.count);
    if (settled == NULL) return RC_ERR_MEMORY;
    for (size_t i = 0; i < net->reactions.count; i++) {
        const size_t rule = net->reactions.items[i].rule;
        if (rule != RC_NONE && !settled[rule]) settled[rule] = has_effect(l, i);
    }
    for (size_t i = 0; i < net->reactions.count; i++) {
        const size_t rule = net->reactions.items[i].rule;
        if (rule == RC_NONE ? has_effect(l, i) : settled[rule]) continue;
        if (rule != RC_NONE) settled[rule] = true;
        if (rc_linter_has_room(l))
            rc_lint_no_change(l->model->options, l->diags, net->reactions.items[i].entity.span,
                              rc_linter_rule_label(net, i));
    }
    rc_linter_end_kind(l, "the rules that change nothing");
    return RC_OK;
}

static rc_status lint_unmatched_rules(rc_linter *l)
{
    const bool *used = rc_lint_rules_in_use(l->net, &l->arena);
    if (used == NULL) return RC_ERR_MEMORY;
    for (size_t i = 0; i < l->net->rules.count; i++) {
        const rc_rule *rule = &l->net->rules.items[i];
        if (used[i] || !rc_linter_has_room(l)) continue;
        rc_lint_finding(l->model->options, l->diags, rule->span,
                        "'%s' can never fire: it applies to no species that can arise",
                        rule->label != NULL ? rule->label : "?");
    }
    rc_linter_end_kind(l, "the rules that apply to nothing");
    return RC_OK;
}

static bool mark_mentioned(void *data, rc_ref ref)
{
    rc_linter *l = data;
    l->mentioned[rc_ref_is_species(ref) ? RC_REF_AMOUNT : ref.kind][ref.index] = true;
    return true;
}

static rc_status mark_mentions(void *data, const rc_expr *expr, const rc_entity *owner)
{
    (void)owner;
    rc_expr_each_ref(expr, mark_mentioned, data);
    return RC_OK;
}

static rc_status lint_network(rc_linter *l)
{
    const rc_program *program = l->model->program;
    for (rc_ref_kind kind = 0; (int)kind < RC_NETWORK_REF_KINDS; kind++) {
        l->mentioned[kind] = RC_NEW(&l->arena, bool, rc_network_count(l->net, kind));
        if (l->mentioned[kind] == NULL) return RC_ERR_MEMORY;
    }
    RC_TRY(rc_network_each_expr(l->net, mark_mentions, l));
    /* A variant may well leave a part of the model without its input, as a knock-out does. */
    if (program->variant_count <= 1) {
        RC_TRY(rc_lint_dead_rules(l));
        RC_TRY(rc_lint_unused(l));
    }
    if (program->ops->generate != NULL && program->ops->lint == NULL)
        RC_TRY(lint_unmatched_rules(l));
    RC_TRY(lint_idle_rules(l));
    return rc_lint_case(l);
}

/* A language knows its network by the numbers and labels of its rows. Structured comments join,
 * remove, rename and reorder these, so the language is shown a network without them. */
static rc_status lint_language(const rc_model *model, const rc_network *net, rc_diags *diags)
{
    const rc_program *program = model->program;
    rc_arena arena = {0};
    rc_comments comments = {0};
    rc_network *written = NULL;
    rc_status status = RC_OK;
    if (net != NULL && program->variant_count <= 1)
        status =
            rc_parse_comments(model->source, model->format->comment_mark, &arena, NULL, &comments);
    if (status == RC_OK && comments.count > 0)
        status = rc_model_build_as_written(model, NULL, &written);
    if (status == RC_OK)
        status =
            program->ops->lint(program, written != NULL ? written : net, model->options, diags);
    rc_network_destroy(written);
    rc_arena_free(&arena);
    return status;
}

rc_status rc_model_lint(const rc_model *model, const rc_network *net, rc_diags *diags)
{
    if (model->program->ops->lint != NULL) RC_TRY(lint_language(model, net, diags));
    if (net == NULL) return RC_OK;
    rc_linter l = {.model = model, .net = net, .diags = diags};
    const rc_status status = lint_network(&l);
    rc_arena_free(&l.arena);
    return status;
}

rc_status rc_model_lint_on_request(const rc_model *model, rc_diags *diags)
{
    if (!rc_option_given(model->options, RC_OPT_LINT)) return RC_OK;
    rc_model *clone = NULL;
    const rc_network *net = NULL;
    RC_TRY(rc_model_clone(model, &clone));
    if (clone->variant == RC_NONE) clone->variant = 0;
    /* Whoever needs the network reports why there is none. */
    rc_status status = rc_model_network(clone, NULL, &net);
    if (status != RC_ERR_MEMORY && status != RC_ERR_CANCELLED)
        status = rc_model_lint(model, net, diags);
    rc_model_destroy(clone);
    return status;
}
