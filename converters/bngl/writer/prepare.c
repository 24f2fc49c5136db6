/* Makes the text form, and decides what each of its definitions is in BNGL. */
#include <math.h>

#include "converters/bngl/writer/writer.h"
#include "core/network/traverse.h"

/* An observable lists a species once for each unit of its weight. */
enum { MOST_WEIGHT = 32 };

const char *rc_bngl_claim(rc_bngl_writer *w, const char *wish)
{
    static const char reserved[] =
        "time _pi _e exp ln log log10 log2 abs rint sqrt sign sin cos tan asin acos atan sinh cosh "
        "tanh asinh acosh atanh if min max sum avg mratio floor ceil TFUN tfun Sat MM Hill "
        "Arrhenius "
        "FunctionProduct begin end";
    if (wish != NULL && (rc_is_word_of(wish, reserved) || rc_starts_with(wish, "_rateLaw")))
        wish = rc_arena_printf(&w->arena, "%s_", wish);
    return rc_claim_name(&w->names, &w->arena, wish, 0);
}

bool rc_bngl_observed_term(const rc_expr *sum, size_t index, size_t *species, double *weight)
{
    const rc_expr *term = sum->op == RC_OP_ADD ? sum->operands[index] : sum;
    *weight = 1;
    if (term->op == RC_OP_MULTIPLY && term->count == 2 && term->operands[0]->op == RC_OP_NUMBER) {
        *weight = term->operands[0]->number;
        term = term->operands[1];
    }
    if (!rc_expr_is_ref(term, RC_REF_AMOUNT)) return false;
    *species = term->ref.index;
    return *weight >= 1 && *weight <= MOST_WEIGHT && *weight == floor(*weight);
}

const rc_expr *rc_bngl_value(rc_bngl_writer *w, const rc_variable *variable, double otherwise)
{
    if (variable->assignment != NULL) return variable->assignment;
    return variable->initial != NULL ? variable->initial : rc_expr_number(&w->arena, otherwise);
}

static bool is_constant(void *data, rc_ref ref)
{
    const rc_bngl_writer *w = data;
    return ref.kind == RC_REF_COMPARTMENT ||
           (ref.kind == RC_REF_PARAMETER && w->definitions[ref.index].kind == RC_BNGL_AS_PARAMETER);
}

bool rc_bngl_varies(rc_bngl_writer *w, const rc_expr *formula)
{
    return !rc_expr_each_ref(formula, is_constant, w);
}

static rc_bngl_definition_kind kind_of(rc_bngl_writer *w, const rc_parameter *row)
{
    const rc_expr *formula = row->value.assignment;
    if (formula == NULL) return RC_BNGL_AS_PARAMETER;
    if (row->role != RC_PARAMETER_OBSERVABLE)
        return rc_bngl_varies(w, formula) ? RC_BNGL_AS_FUNCTION : RC_BNGL_AS_PARAMETER;
    for (size_t i = 0; i < rc_bngl_term_count(formula); i++) {
        size_t species;
        double weight;
        if (!rc_bngl_observed_term(formula, i, &species, &weight)) return RC_BNGL_AS_FUNCTION;
    }
    return rc_bngl_term_count(formula) > 0 ? RC_BNGL_AS_OBSERVABLE : RC_BNGL_AS_FUNCTION;
}

static rc_status name_definitions(rc_bngl_writer *w)
{
    const rc_network *net = w->net;
    w->definitions = RC_NEW(&w->arena, rc_bngl_written_definition, net->parameters.count);
    w->compartments = RC_NEW(&w->arena, const char *, net->compartments.count);
    w->species = RC_NEW(&w->arena, rc_bngl_written_species, net->species.count);
    if (w->definitions == NULL || w->compartments == NULL || w->species == NULL)
        return RC_ERR_MEMORY;
    for (size_t i = 0; i < net->parameters.count; i++) {
        const rc_parameter *row = &net->parameters.items[i];
        w->definitions[i] =
            (rc_bngl_written_definition){rc_bngl_claim(w, row->entity.id), kind_of(w, row)};
        if (w->definitions[i].name == NULL) return RC_ERR_MEMORY;
    }
    RC_TRY(rc_find_implied_compartment(&w->form, &w->implied_compartment));
    for (size_t i = 0; i < net->compartments.count; i++) {
        /* A reader calls the implied compartment "default", and would take a comment for that. */
        const char *id = net->compartments.items[i].entity.id;
        const bool is_taken = rc_equal(id, "default") && i != w->implied_compartment;
        w->compartments[i] = rc_bngl_claim(w, is_taken ? "default_" : id);
        if (w->compartments[i] == NULL) return RC_ERR_MEMORY;
    }
    return RC_OK;
}

static bool observe(void *data, rc_ref ref)
{
    rc_bngl_writer *w = data;
    if (ref.kind != RC_REF_AMOUNT || w->species[ref.index].observable != NULL) return true;
    w->species[ref.index].observable = rc_bngl_claim(w, w->net->species.items[ref.index].entity.id);
    return w->species[ref.index].observable != NULL;
}

rc_status rc_bngl_observe_species(rc_bngl_writer *w)
{
    const rc_network *net = w->net;
    bool ok = true, has_own = false;
    for (size_t i = 0; i < net->parameters.count; i++)
        has_own |= w->definitions[i].kind == RC_BNGL_AS_OBSERVABLE;
    for (size_t i = 0; (w->form.imported || !has_own) && i < net->species.count; i++)
        ok = ok && observe(w, (rc_ref){RC_REF_AMOUNT, i});
    for (size_t i = 0; i < net->parameters.count; i++) {
        if (w->definitions[i].kind == RC_BNGL_AS_FUNCTION)
            ok = ok && rc_expr_each_ref(net->parameters.items[i].value.assignment, observe, w);
    }
    for (size_t i = 0; i < net->reactions.count; i++)
        ok = ok && rc_expr_each_ref(w->reactions[i].constant, observe, w);
    return rc_allocated(ok);
}

static rc_status lose_events(const rc_write_job *job, const char *target)
{
    const bool lossy = rc_option_given(job->options, RC_OPT_LOSSY);
    for (size_t i = 0; i < job->net->events.count; i++) {
        const rc_entity *event = &job->net->events.items[i].entity;
        if (lossy) {
            rc_diag_warning(job->diags, event->span, "the event '%s' is dropped: %s cannot hold it",
                            rc_entity_label(event), target);
        } else {
            rc_diag_error(job->diags, event->span,
                          "%s cannot hold the event '%s'; --lossy drops it", target,
                          rc_entity_label(event));
        }
    }
    return lossy || job->net->events.count == 0 ? RC_OK : RC_ERR_UNSUPPORTED;
}

static rc_status note_time(void *data, const rc_expr *expr, const rc_entity *owner)
{
    (void)owner;
    *(bool *)data |= (expr->uses & RC_USES_TIME) != 0;
    return RC_OK;
}

static const rc_expr *read_clock(void *data, rc_arena *arena, const rc_expr *node)
{
    return node->op == RC_OP_TIME ? rc_expr_ref(arena, RC_REF_PARAMETER, *(const size_t *)data)
                                  : node;
}

/* BioNetGen's ODE solver does not keep time() up to date between its rows, so time becomes a
 * variable that grows at the rate 1. */
static rc_status add_clock(rc_network *net, rc_diags *diags)
{
    bool uses_time = false;
    RC_TRY(rc_network_each_expr(net, note_time, &uses_time));
    if (!uses_time) return RC_OK;
    const rc_variable value = {.initial = rc_expr_number(&net->arena, 0),
                               .rate = rc_expr_number(&net->arena, 1)};
    size_t clock = rc_network_add_parameter(net, "clock", NULL, RC_NOWHERE);
    if (clock == RC_NONE || value.initial == NULL || value.rate == NULL) return RC_ERR_MEMORY;
    net->parameters.items[clock].value = value;
    rc_diag_warning(diags, net->entity.span,
                    "time becomes a species 'clock' that is made at the rate 1; that is exact in "
                    "BioNetGen's ODE, but random in its stochastic runs");
    RC_TRY(rc_network_replace(net, read_clock, &clock));
    return rc_network_finish(net, diags);
}

static rc_status fit_source(rc_bngl_writer *w, rc_network *source)
{
    source->events.count = source->functions.count = 0;
    /* BioNetGen has no unset values, so one that matters is a loss, and not a fault of the model.
     */
    const rc_status status = rc_network_require_values(source, w->job->diags);
    if (status != RC_OK) return status == RC_ERR_MODEL ? RC_ERR_UNSUPPORTED : status;
    RC_TRY(add_clock(source, w->job->diags));
    RC_TRY(rc_bngl_recover_structure(source, w->job->program->formats));
    return rc_bngl_fit_laws(source, w->job->diags);
}

rc_status rc_bngl_prepare(rc_bngl_writer *w, const char *target)
{
    const rc_write_job *job = w->job;
    const rc_default_time_course *course = &job->net->experiment;
    const rc_text_target abilities = {.concentrations = RC_CONCENTRATIONS_AS_QUOTIENTS,
                                      .enzymes = true,
                                      .drops_catalysts = true,
                                      .sets_parameters = true,
                                      .nests = true,
                                      .has_time_course = course->until > 0 && course->start == 0 &&
                                                         course->columns.count == 0,
                                      .bare = rc_option_given(job->options, RC_OPT_BARE)};
    rc_network *source = NULL;
    RC_TRY(lose_events(job, target));
    RC_TRY(rc_network_copy(job->net, &source));
    const rc_status status = fit_source(w, source);
    if (status != RC_OK) rc_network_destroy(source);
    RC_TRY(status);
    RC_TRY(rc_make_text_form(source, abilities, job->diags, &w->form));
    w->net = w->form.net;
    RC_TRY(name_definitions(w));
    return rc_bngl_divide_laws(w);
}

void rc_bngl_writer_free(rc_bngl_writer *w)
{
    rc_text_form_free(&w->form);
    rc_map_free(&w->names);
    rc_arena_free(&w->arena);
}
