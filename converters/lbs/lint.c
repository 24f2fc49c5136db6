/* Finds the likely mistakes in LBS that its network does not show. */
#include "core/model/lint.h"

#include "converters/lbs/program.h"

/* A rule enters the network with its first reaction, so one that a guard rules out is missing. */
static rc_status lint_guards(const rc_lbs_normal *normal, const rc_network *net,
                             const rc_options *options, rc_diags *diags)
{
    rc_map present = {0};
    bool kept = true;
    for (size_t i = 0; kept && i < net->rules.count; i++)
        kept = rc_map_put_string(&present, net->rules.items[i].label, i);
    for (size_t i = 0; kept && i < normal->statements.count; i++) {
        const rc_lbs_statement *statement = &normal->statements.items[i];
        if (statement->guard == NULL) continue;
        const rc_lbs_rule *rule = &normal->tree->rules.items[statement->rule];
        if (rc_map_get_string(&present, rule->label) == RC_NONE)
            rc_lint_finding(options, diags, rule->span,
                            "'%s' can never fire: its guard holds for no state", rule->label);
    }
    rc_map_free(&present);
    return rc_allocated(kept);
}

/* A rate may be defined again for the statements that follow, but then both definitions are used.
 * A global one that counts species needs no use, since it is observed. */
static void lint_redefinitions(const rc_lbs_tree *tree, const rc_options *options, rc_diags *diags)
{
    for (size_t i = 0; i < tree->binders.count; i++) {
        const rc_lbs_binder *later = tree->binders.items[i], *earlier = later->outer;
        if (later->sort != RC_LBS_RATE || earlier == NULL || earlier->nesting != later->nesting)
            continue;
        if (!earlier->used)
            rc_lint_finding(
                options, diags, later->span,
                "'%s' is defined again here, so its definition on line %zu has no effect",
                later->name, rc_span_line(earlier->span));
        else if (!later->used && !later->hidden && !(later->located && later->global))
            rc_lint_finding(options, diags, later->span,
                            "this definition of '%s' has no effect, since all that uses the name "
                            "stands before it and takes the one on line %zu",
                            later->name, rc_span_line(earlier->span));
    }
}

rc_status rc_lbs_lint(const rc_program *program, const rc_network *net, const rc_options *options,
                      rc_diags *diags)
{
    const rc_lbs_normal *normal = NULL;
    RC_TRY(rc_lbs_normal_form(program, 0, options, diags, NULL, &normal));
    lint_redefinitions(normal->tree, options, diags);
    /* What one variant leaves out, another may use. */
    if (program->variant_count > 1 || net == NULL) return RC_OK;
    for (size_t i = 0; i < normal->kinds.count; i++) {
        const rc_lbs_kind *kind = &normal->kinds.items[i];
        if (!kind->used && !kind->open && kind->name.call == NULL)
            rc_lint_finding(options, diags, kind->name.span,
                            "the species '%s' takes part in nothing", kind->name.text);
    }
    return lint_guards(normal, net, options, diags);
}
