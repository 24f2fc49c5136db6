/* Checks a parsed model: its globals, its rules and its initial state. */
#include "converters/chromar/model.h"

/* These built-in functions read the time or the state. */
static const char varying_natives[] = "time after between #state #sum #min #max #amount";

static rc_status find_what_varies(rc_chromar_model *model)
{
    const rc_fn_program *program = model->functional;
    model->varies = RC_NEW(&model->arena, bool, program->globals.count);
    if (model->varies == NULL) return RC_ERR_MEMORY;
    for (bool changed = true; changed;) {
        changed = false;
        for (size_t i = 0; i < program->globals.count; i++) {
            const rc_fn_global *global = &program->globals.items[i];
            if (model->varies[i] || global->progress != RC_FN_CHECKED) continue;
            model->varies[i] = global->function != RC_NONE
                                   ? rc_is_word_of(global->name, varying_natives)
                                   : global->assigned || (global->body != NULL &&
                                                          rc_chromar_varies(model, global->body));
            changed |= model->varies[i];
        }
    }
    return RC_OK;
}

/* The network keeps only numbers. Other constants are inlined. */
static rc_status check_role(rc_chromar_model *model, rc_fn_global *global, rc_diags *diags)
{
    rc_fn_types *types = &model->functional->types;
    if (global->role == RC_FN_INLINED || global->progress != RC_FN_CHECKED ||
        rc_fn_type_is_number(global->code.type) || rc_fn_type_is(global->code.type, NULL))
        return RC_OK;
    if (global->role == RC_FN_PARAMETER || model->haskell) {
        global->role = RC_FN_INLINED;
        return RC_OK;
    }
    return rc_fn_expect(types, rc_fn_type_named(types, RC_FN_TYPE_NUMBER),
                        rc_fn_type_instantiate(types, global->code.type),
                        global->role == RC_FN_SIZE ? "a size" : "an observable", global->span,
                        diags);
}

static rc_status check_agent(rc_chromar_model *model, rc_fn_node *agent,
                             const rc_fn_variable *variables, size_t count, rc_diags *diags,
                             rc_fn_code *out)
{
    size_t constructor;
    RC_TRY(rc_chromar_find_agent(model, agent, diags, &constructor));
    return rc_fn_compile(model->functional, agent, variables, count, diags, out);
}

/* Multiplies an initial concentration by the size of the agent's compartment, if it has one. */
static rc_status convert_to_amount(rc_chromar_model *model, rc_chromar_init *init, rc_diags *diags)
{
    size_t constructor;
    RC_TRY(rc_chromar_find_agent(model, init->term.agent, diags, &constructor));
    const char *place = model->kinds.items[constructor].compartment;
    if (place == NULL) return RC_OK;
    const rc_span span = init->term.count->span;
    if (rc_equal(place, init->variable))
        return RC_FAIL(diags, RC_ERR_MODEL, span,
                       "the variable '%s' hides the compartment that this concentration is in",
                       place);
    rc_fn_node *factors[] = {init->term.count, rc_fn_node_name(&model->arena, span, place)};
    rc_fn_node *amount = rc_fn_node_operator(&model->arena, RC_OP_MULTIPLY, span, factors, 2);
    if (amount == NULL) return RC_ERR_MEMORY;
    init->term.count = amount;
    return RC_OK;
}

static rc_status check_init(rc_chromar_model *model, rc_chromar_init *init, rc_diags *diags)
{
    rc_fn_variable variable = {init->variable,
                               rc_fn_type_named(&model->functional->types, RC_FN_TYPE_INT)};
    if (init->variable != NULL) {
        RC_TRY(rc_chromar_compile(model, init->from, NULL, 0, RC_FN_TYPE_INT, "the start", diags,
                                  &init->range[0]));
        RC_TRY(rc_chromar_compile(model, init->to, NULL, 0, RC_FN_TYPE_INT, "the end", diags,
                                  &init->range[1]));
    }
    if (init->concentration) RC_TRY(convert_to_amount(model, init, diags));
    if (init->term.count != NULL)
        RC_TRY(rc_chromar_compile(model, init->term.count, &variable, 1, RC_FN_TYPE_NUMBER,
                                  "the count", diags, &init->product.count));
    return check_agent(model, init->term.agent, &variable, 1, diags, &init->product.agent);
}

rc_status rc_chromar_check(rc_chromar_model *model, const rc_options *options, rc_diags *diags)
{
    rc_fn_program *program = model->functional;
    rc_status status = RC_OK;
    program->exact_constants = true;
    bool going = rc_keep_going(&status, rc_fn_check_globals(program, diags));
    if (status == RC_OK && model->haskell) RC_TRY(rc_chromar_observe_queries(model, diags));
    for (size_t i = 0; going && i < program->globals.count; i++)
        going = rc_keep_going(&status, check_role(model, &program->globals.items[i], diags));
    going = going && rc_keep_going(&status, rc_chromar_mark_event_targets(model, diags));
    if (!going) return status;
    const bool has_targets = status == RC_OK;
    RC_TRY(find_what_varies(model));
    RC_TRY(rc_allocated(RC_VEC_RESERVE(&model->arena, model->rules, model->rule_texts.count)));
    for (size_t i = 0; going && i < model->rule_texts.count; i++) {
        if (i % 1024 == 1023)
            RC_TRY(rc_progress(options, "checking rules",
                               (double)i / (double)model->rule_texts.count));
        rc_chromar_rule *rule = &model->rules.items[model->rules.count++];
        going = rc_keep_going(
            &status, rc_chromar_check_rule(model, &model->rule_texts.items[i], diags, rule));
    }
    for (size_t i = 0; going && i < model->inits.count; i++)
        going = rc_keep_going(&status, check_init(model, &model->inits.items[i], diags));
    for (size_t i = 0; going && has_targets && i < model->events.count; i++)
        going =
            rc_keep_going(&status, rc_chromar_check_event(model, &model->events.items[i], diags));
    for (size_t i = 0; going && i < model->aliases.count; i++) {
        rc_chromar_alias *alias = &model->aliases.items[i];
        going =
            rc_keep_going(&status, check_agent(model, alias->agent, NULL, 0, diags, &alias->code));
    }
    return status;
}
