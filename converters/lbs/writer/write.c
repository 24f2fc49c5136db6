/* Writes a network as LBS: a heading, directives, definitions, and then the program. */
#include "converters/lbs/syntax/tree.h"
#include "converters/lbs/writer/writer.h"
#include "core/rule_inference/structure.h"

static void end_definition(rc_lbs_writer *w, const rc_entity *entity, const char *name)
{
    rc_text_append_char(&w->out, ';');
    rc_describe(&w->form, entity, rc_named(name), &w->out);
    rc_text_append_char(&w->out, '\n');
}

static void write_functions(rc_lbs_writer *w)
{
    rc_start_section(&w->out);
    for (size_t i = 0; i < w->net->functions.count; i++) {
        rc_arena_reset(&w->scratch);
        rc_lbs_write_function(w, i);
        end_definition(w, &w->net->functions.items[i].entity, w->function_names[i]);
    }
}

static void write_parameter(rc_lbs_writer *w, size_t index)
{
    const rc_parameter *parameter = &w->net->parameters.items[index];
    const rc_expr *value = rc_lbs_definition(&parameter->value);
    w->owner = parameter->entity.metadata;
    rc_text_printf(&w->out, "rate %s", w->parameter_names[index]);
    if (value == NULL) {
        w->needs |= RC_LBS_NEEDS_UNSET_RATES;
    } else {
        rc_text_append(&w->out, " = ");
        rc_lbs_write_rate(w, value, false);
    }
    end_definition(w, &parameter->entity, w->parameter_names[index]);
}

static void write_compartment(rc_lbs_writer *w, size_t index)
{
    const rc_compartment *compartment = &w->net->compartments.items[index];
    const size_t parent = rc_lbs_parent(w, index);
    w->owner = compartment->entity.metadata;
    rc_text_printf(&w->out, "comp %s = new comp vol ", w->compartment_names[index]);
    rc_lbs_write_rate(w, compartment->size.initial, false);
    if (parent != RC_NONE) rc_text_printf(&w->out, " inside %s", w->compartment_names[parent]);
    end_definition(w, &compartment->entity, w->compartment_names[index]);
}

/* Writes the constants and compartments, or else the varying rates, which must follow the
 * species. */
static void write_quantities(rc_lbs_writer *w, bool varying)
{
    const size_t parameters = w->net->parameters.count;
    bool among_rates = false;
    w->here = w->base;
    for (size_t i = 0, written = 0; i < parameters + w->net->compartments.count; i++) {
        const size_t index = w->order[i];
        const bool is_rate = index < parameters;
        if (is_rate ? w->varies[index] != varying : varying || index - parameters == w->root)
            continue;
        if (written++ == 0 || is_rate != among_rates) rc_start_section(&w->out);
        among_rates = is_rate;
        rc_arena_reset(&w->scratch);
        if (is_rate)
            write_parameter(w, index);
        else
            write_compartment(w, index - parameters);
    }
}

static void write_declaration(rc_lbs_writer *w, const rc_lbs_declaration *declaration)
{
    rc_text_printf(&w->out, "spec %s = new{", declaration->name);
    for (size_t i = 0; i < declaration->flags.count; i++) {
        const rc_lbs_flag *flag = &declaration->flags.items[i];
        rc_text_printf(&w->out, "%s%s: bool", i > 0 ? ", " : "", flag->name);
        if (flag->opposite != NULL) rc_text_printf(&w->out, ", %s: bool", flag->opposite);
    }
    rc_text_append(&w->out, "};\n");
}

/* LBS spells a complex in the order of the declarations, so they follow the order in the
 * complexes. */
static rc_status write_declarations(rc_lbs_writer *w)
{
    rc_indices *earlier = RC_NEW(&w->arena, rc_indices, w->declarations.count);
    if (earlier == NULL) return RC_ERR_MEMORY;
    for (size_t i = 0; i < w->net->species.count; i++) {
        const rc_species *species = &w->net->species.items[i];
        for (size_t j = 1; j < species->agent_count; j++) {
            rc_indices *list = &earlier[rc_map_get_string(&w->names, species->agents[j].name)];
            const size_t before = rc_map_get_string(&w->names, species->agents[j - 1].name);
            RC_TRY(rc_allocated(RC_VEC_PUSH(&w->arena, *list, before)));
        }
    }
    const size_t *order = rc_lbs_order(&w->arena, earlier, w->declarations.count);
    if (order == NULL) return RC_ERR_MEMORY;
    rc_start_section(&w->out);
    for (size_t i = 0; i < w->declarations.count; i++)
        write_declaration(w, &w->declarations.items[order[i]]);
    return RC_OK;
}

static void write_extensions(rc_text *out, unsigned needs)
{
    static const char *const names[] = {"time",
                                        "comparisons",
                                        "MathML functions",
                                        "mass-action constants that vary",
                                        "rates with no value",
                                        "Visual GEC directives",
                                        "concentrations",
                                        "events"};
    const char *separator = "// Extensions of LBS used here: ";
    for (size_t i = 0; i < RC_COUNT_OF(names); i++) {
        if ((needs >> i & 1U) == 0) continue;
        rc_text_printf(out, "%s%s", separator, names[i]);
        separator = ", ";
    }
    if (needs != 0) rc_text_append(out, ".\n");
}

static bool is_countable(rc_side side)
{
    for (size_t i = 0; i < side.count; i++)
        if (side.items[i].coefficient > RC_LBS_LARGEST_COUNT) return false;
    return true;
}

static rc_status refuse_unreadable_numbers(const rc_lbs_writer *w)
{
    rc_diags *diags = w->job->diags;
    if ((double)w->job->net->experiment.steps > RC_LBS_LARGEST_COUNT)
        return RC_FAIL(diags, RC_ERR_UNSUPPORTED, RC_NOWHERE, "LBS cannot sample over 1e15 points");
    for (size_t i = 0; i < w->net->compartments.count; i++) {
        const rc_compartment *compartment = &w->net->compartments.items[i];
        const rc_expr *size = compartment->size.initial;
        if (size != NULL && size->op == RC_OP_NUMBER && size->number < 0)
            return RC_FAIL(diags, RC_ERR_UNSUPPORTED, compartment->entity.span,
                           "'%s' has a negative volume, which LBS cannot hold",
                           compartment->entity.name);
    }
    for (size_t i = 0; i < w->net->reactions.count; i++) {
        const rc_reaction *reaction = &w->net->reactions.items[i];
        if (!is_countable(reaction->reactants) || !is_countable(reaction->products))
            return RC_FAIL(diags, RC_ERR_UNSUPPORTED, reaction->entity.span,
                           "'%s' has a stoichiometry over 1e15, which LBS cannot hold",
                           reaction->entity.id);
    }
    return RC_OK;
}

static rc_status prepare(rc_lbs_writer *w, bool nests)
{
    const rc_text_target target = {.concentrations = RC_CONCENTRATIONS_AS_REFS,
                                   .enzymes = true,
                                   .nests = nests,
                                   .has_time_course = true};
    RC_TRY(rc_make_structured_form(w->job, w->job->net, target, &w->form));
    w->net = w->form.net;
    RC_TRY(refuse_unreadable_numbers(w));
    RC_TRY(rc_lbs_declare(w));
    return rc_lbs_plan(w);
}

static void release(rc_lbs_writer *w)
{
    rc_text_free(&w->out);
    rc_map_free(&w->names);
    rc_map_free(&w->declared_kinds);
    rc_arena_free(&w->scratch);
    rc_arena_free(&w->arena);
    rc_text_form_free(&w->form);
    *w = (rc_lbs_writer){.job = w->job, .root = RC_NONE};
}

static rc_status write_body(rc_lbs_writer *w)
{
    RC_TRY(prepare(w, true));
    if (w->order == NULL) {
        /* A size depends on one inside it, so only comments can nest the compartments. */
        release(w);
        RC_TRY(prepare(w, false));
    }
    RC_TRY(rc_lbs_name_all(w));
    RC_TRY(rc_lbs_write_directives(w));
    write_functions(w);
    write_quantities(w, false);
    RC_TRY(write_declarations(w));
    write_quantities(w, true);
    rc_start_section(&w->out);
    return rc_lbs_write_program(w);
}

/* The heading comes first but is known last, so the body is kept until then. */
rc_status rc_lbs_write(const rc_write_job *job)
{
    rc_lbs_writer w = {.job = job, .root = RC_NONE};
    rc_text heading = {0};
    rc_status status = write_body(&w);
    if (status == RC_OK) {
        rc_write_heading(&w.form, &heading);
        write_extensions(&heading, w.needs);
        rc_start_section(&heading);
        const rc_layout layout = {
            .mark = "//", .continuation = "", .unbroken = "directive ", .lacks_labels = true};
        status = rc_write_text(job, &w.form, &heading, &w.out, layout);
    }
    rc_text_free(&heading);
    release(&w);
    return status;
}
