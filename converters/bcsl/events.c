/* Checks the events of a file, and adds them to its network. */
#include <assert.h>

#include "converters/bcsl/kinetics.h"
#include "core/network/event_targets.h"

static rc_status resolve_name(const rc_bcsl_program *program, rc_bcsl_name name, rc_diags *diags,
                              rc_ref *out)
{
    *out = (rc_ref){RC_REF_PARAMETER, rc_map_get_string(&program->quantity_numbers, name.text)};
    if (out->index != RC_NONE) return RC_OK;
    *out = (rc_ref){RC_REF_COMPARTMENT,
                    rc_map_get_string(&program->signature.compartment_numbers, name.text)};
    if (out->index != RC_NONE) return RC_OK;
    rc_suggestion near = {.wanted = name.text};
    for (size_t i = 0; i < program->quantities.count; i++)
        rc_suggestion_offer(&near, program->quantities.items[i].name.text);
    rc_diag_unknown(diags, name.span, "definition", &near);
    return RC_ERR_MODEL;
}

static rc_status resolve_species(rc_bcsl_program *program, const rc_bcsl_complex *complex,
                                 rc_diags *diags, rc_ref *out)
{
    rc_arena *arena = &program->arena;
    rc_bcsl_basic basic;
    rc_complex form;
    RC_TRY(rc_bcsl_desugar(&program->scope, complex, (rc_bcsl_binding){0}, arena, diags, &basic));
    RC_TRY(rc_bcsl_encode(&program->signature, &basic, arena, diags, &form));
    assert(form.words != NULL);
    form = rc_complex_canonical(arena, form);
    if (form.words == NULL) return RC_ERR_MEMORY;
    if (!rc_bcsl_is_specified(&program->signature, form)) {
        return RC_FAIL(diags, RC_ERR_MODEL, complex->span,
                       "an event assigns one species, so give every site its state");
    }
    *out = (rc_ref){RC_REF_AMOUNT, program->event_species.count};
    return rc_allocated(RC_VEC_PUSH(arena, program->event_species, form));
}

static rc_status build_event(rc_bcsl_program *program, const rc_bcsl_event *written,
                             rc_diags *diags)
{
    const size_t count = written->assignments.count;
    rc_event_assignment *assignments = RC_NEW(&program->arena, rc_event_assignment, count);
    if (assignments == NULL) return RC_ERR_MEMORY;
    rc_event event = {.entity = {.name = written->label, .span = written->span},
                      .initially_true = written->flags.initially_true,
                      .persistent = !written->flags.cancellable,
                      .values_from_trigger_time = !written->flags.values_at_firing,
                      .assignments = assignments,
                      .assignment_count = count};
    RC_TRY(rc_bcsl_resolve(program, written->formulas[RC_EVENT_TRIGGER], diags, &event.trigger));
    RC_TRY(rc_bcsl_resolve(program, written->formulas[RC_EVENT_DELAY], diags, &event.delay));
    RC_TRY(rc_bcsl_resolve(program, written->formulas[RC_EVENT_PRIORITY], diags, &event.priority));
    for (size_t i = 0; i < count; i++) {
        const rc_bcsl_assignment *from = &written->assignments.items[i];
        RC_TRY(from->name.text != NULL
                   ? resolve_name(program, from->name, diags, &assignments[i].target)
                   : resolve_species(program, &from->complex, diags, &assignments[i].target));
        RC_TRY(rc_bcsl_resolve(program, from->value, diags, &assignments[i].value));
    }
    return rc_allocated(RC_VEC_PUSH(&program->arena, program->events, event));
}

rc_status rc_bcsl_build_events(rc_bcsl_program *program, rc_diags *diags)
{
    rc_status status = RC_OK;
    for (size_t i = 0; i < program->syntax.events.count; i++) {
        if (!rc_keep_going(&status, build_event(program, &program->syntax.events.items[i], diags)))
            break;
    }
    return status;
}

rc_status rc_bcsl_require_rules_only(const rc_bcsl_program *program, const char *method,
                                     rc_diags *diags)
{
    if (program->events.count > 0) {
        const rc_entity *event = &program->events.items[0].entity;
        return RC_FAIL(diags, RC_ERR_UNSUPPORTED, event->span, "%s cannot hold the event '%s'",
                       method, event->name != NULL ? event->name : "event");
    }
    for (size_t i = 0; i < program->syntax.inits.count; i++) {
        const rc_bcsl_init *init = &program->syntax.inits.items[i];
        if (!init->constant) continue;
        return RC_FAIL(diags, RC_ERR_UNSUPPORTED, init->complex.span,
                       "%s cannot hold this constant species", method);
    }
    return RC_OK;
}

static rc_status add_event(const rc_bcsl_program *program, rc_event event, const rc_map *species,
                           rc_network *net)
{
    rc_event_assignment *assignments =
        rc_arena_copy(&net->arena, event.assignments, event.assignment_count, sizeof *assignments);
    if (assignments == NULL) return RC_ERR_MEMORY;
    event.assignments = assignments;
    for (size_t i = 0; i < event.assignment_count; i++) {
        rc_ref *target = &assignments[i].target;
        if (target->kind != RC_REF_AMOUNT) continue;
        target->index = rc_bcsl_species_of(species, program->event_species.items[target->index]);
    }
    return rc_allocated(RC_VEC_PUSH(NULL, net->events, event));
}

rc_status rc_bcsl_add_events(const rc_bcsl_program *program, const rc_map *species, rc_network *net)
{
    for (size_t i = 0; i < program->events.count; i++)
        RC_TRY(add_event(program, program->events.items[i], species, net));
    return RC_OK;
}

/* Refuses a definition that only stands for a species, and says how to assign that species. */
static rc_status refuse_shorthand(const rc_network *net, rc_ref target, rc_span span,
                                  rc_diags *diags)
{
    const rc_expr *formula = rc_network_variable(net, target)->assignment;
    if (formula == NULL) return RC_OK;
    const char *name = rc_network_entity(net, target)->name;
    const bool divided =
        formula->op == RC_OP_DIVIDE && rc_expr_is_ref(formula->operands[1], RC_REF_COMPARTMENT);
    const rc_expr *amount = divided ? formula->operands[0] : formula;
    if (!rc_expr_is_ref(amount, RC_REF_AMOUNT)) return RC_OK;
    const char *species = rc_network_entity(net, amount->ref)->name;
    if (!divided)
        return RC_FAIL(
            diags, RC_ERR_MODEL, span,
            "an event cannot assign '%s', which stands for an amount; write '%s = VALUE'", name,
            species);
    return RC_FAIL(diags, RC_ERR_MODEL, span,
                   "an event cannot assign '%s', which stands for a concentration; assign the "
                   "amount, as in '%s = (VALUE)*%s'",
                   name, species, rc_network_entity(net, formula->operands[1]->ref)->name);
}

rc_status rc_bcsl_release_event_targets(const rc_bcsl_program *program, rc_network *net,
                                        rc_diags *diags)
{
    for (size_t i = 0; i < net->events.count; i++) {
        const rc_event *event = &net->events.items[i];
        for (size_t k = 0; k < event->assignment_count; k++)
            RC_TRY(refuse_shorthand(net, event->assignments[k].target, event->entity.span, diags));
    }
    RC_VEC(rc_ref) initial_only = {0};
    for (size_t i = 0; i < program->syntax.definitions.count; i++) {
        const rc_bcsl_definition *definition = &program->syntax.definitions.items[i];
        rc_ref ref;
        if (!definition->initial_only) continue;
        RC_TRY(resolve_name(program, definition->name, diags, &ref));
        RC_TRY(rc_allocated(RC_VEC_PUSH(&net->arena, initial_only, ref)));
    }
    return rc_release_event_targets(net, initial_only.items, initial_only.count, diags);
}
