/* Writes a network as Chromar: constants, agents, rules, the initial state and observables. */
#include <math.h>
#include <string.h>

#include "converters/chromar/writer/writer.h"
#include "core/base/number.h"
#include "core/network/ids.h"
#include "core/network/lower.h"
#include "core/rule_inference/structure.h"

/* Writes `keyword name [= value]`. */
static void write_definition(rc_chromar_writer *w, const char *keyword, const char *name,
                             const rc_expr *value)
{
    rc_arena_reset(&w->scratch);
    rc_text_printf(&w->out, "%s ", keyword);
    rc_chromar_write_name(&w->out, name);
    if (value == NULL) return;
    rc_text_append(&w->out, " = ");
    rc_chromar_write_expr(w, value, &w->out);
}

/* Each parameter comes after those that it mentions. */
static rc_status write_parameters(rc_chromar_writer *w, bool assigned)
{
    const size_t *order;
    RC_TRY(rc_lower_parameter_order(w->net, &w->arena, &order));
    rc_start_section(&w->out);
    for (size_t i = 0; i < w->net->parameters.count; i++) {
        const rc_parameter *parameter = &w->net->parameters.items[order[i]];
        if ((parameter->value.assignment != NULL) != assigned || w->made_counts[order[i]] != NULL)
            continue;
        const bool observed = parameter->role == RC_PARAMETER_OBSERVABLE;
        w->observed = observed ? parameter->value.assignment : NULL;
        w->owner = parameter->entity.metadata;
        write_definition(w, observed ? "observe" : "param", parameter->entity.id,
                         assigned ? parameter->value.assignment : parameter->value.initial);
        w->observed = NULL;
        rc_chromar_end_line(w, &parameter->entity, parameter->entity.id);
    }
    return RC_OK;
}

static void write_place(rc_chromar_writer *w, size_t compartment)
{
    if (compartment == RC_NONE || compartment == w->unnamed_compartment) return;
    rc_text_append(&w->out, " in ");
    rc_chromar_write_name(&w->out, w->net->compartments.items[compartment].entity.id);
}

static void write_compartments(rc_chromar_writer *w)
{
    rc_start_section(&w->out);
    for (size_t i = 0; i < w->net->compartments.count; i++) {
        const rc_compartment *compartment = &w->net->compartments.items[i];
        if (i == w->unnamed_compartment) continue;
        w->extensions |= RC_CHROMAR_USES_COMPARTMENTS;
        w->owner = compartment->entity.metadata;
        write_definition(w, "compartment", compartment->entity.id, compartment->size.initial);
        write_place(w, compartment->parent);
        rc_chromar_end_line(w, &compartment->entity, compartment->entity.id);
    }
}

static void write_domain(rc_chromar_writer *w, const rc_chromar_domain *domain)
{
    if (domain->type != NULL) {
        rc_text_append(&w->out, domain->type);
        return;
    }
    bool braced = domain->states.count == 1;
    for (size_t i = 0; i < domain->states.count; i++) {
        rc_text_append(&w->out, i > 0 ? " | " : braced ? "{" : "");
        rc_chromar_write_name(&w->out, domain->states.items[i]);
    }
    rc_text_append(&w->out, braced ? "}" : "");
}

static void write_types(rc_chromar_writer *w)
{
    rc_start_section(&w->out);
    for (size_t i = 0; i < w->types.count; i++) {
        const rc_chromar_agent_type *type = &w->types.items[i];
        const rc_species *first = &w->net->species.items[type->species.items[0]];
        write_definition(w, "agent", type->name, NULL);
        rc_text_append_char(&w->out, '(');
        for (size_t k = 0; k < type->fields.count; k++) {
            rc_text_append(&w->out, k > 0 ? ", " : "");
            rc_chromar_write_name(&w->out, type->fields.items[k].name);
            rc_text_append(&w->out, ": ");
            write_domain(w, &w->domains.items[type->fields.items[k].domain]);
        }
        rc_text_append_char(&w->out, ')');
        write_place(w, first->compartment);
        rc_text_append_char(&w->out, '\n');
    }
}

/* A species with fields is known by its spelling, in which commas have no spaces after them. */
static rc_text_name name_species(rc_chromar_writer *w, size_t index)
{
    const rc_chromar_agent_type *type = &w->types.items[w->type_of[index]];
    if (type->fields.count == 0) return rc_named(type->name);
    rc_text spelling = {0}, key = {0}, id = {0};
    rc_chromar_write_species(w, index, false, &spelling);
    for (const char *c = rc_text_string(&spelling); *c != '\0'; c++) {
        if (*c != ' ' && *c != '`') rc_text_append_char(&key, *c);
    }
    rc_append_safe_id(&id, rc_text_string(&spelling));
    const rc_text_name name = {rc_text_keep(&key, &w->scratch), rc_text_keep(&id, &w->scratch),
                               true};
    w->out.failed |= spelling.failed || name.key == NULL || name.id == NULL;
    rc_text_free(&spelling);
    rc_text_free(&key);
    rc_text_free(&id);
    return w->out.failed ? rc_named("") : name;
}

/* Chromar has no complexes, so a species keeps the name that tells its structure. */
static bool needs_alias(const rc_chromar_writer *w, size_t index)
{
    const rc_species *species = &w->net->species.items[index];
    const rc_chromar_agent_type *type = &w->types.items[w->type_of[index]];
    return type->fields.count > 0 && !type->faithful && !w->form.imported &&
           !rc_equal(species->entity.name, type->name);
}

static void write_alias(rc_chromar_writer *w, size_t index)
{
    const rc_entity *entity = &w->net->species.items[index].entity;
    w->extensions |= RC_CHROMAR_USES_ALIASES;
    write_definition(w, "species", entity->id, NULL);
    rc_text_append_char(&w->out, ' ');
    rc_chromar_write_string(&w->out, entity->name);
    rc_text_append(&w->out, " = ");
    rc_chromar_write_species(w, index, false, &w->out);
    rc_describe(&w->form, entity, (rc_text_name){entity->name, entity->id, true}, &w->out);
    rc_text_append_char(&w->out, '\n');
}

/* Describes the species that the initial state does not list. */
static void write_other_species(rc_chromar_writer *w)
{
    rc_start_section(&w->out);
    for (size_t i = 0; i < w->net->species.count; i++) {
        rc_arena_reset(&w->scratch);
        if (needs_alias(w, i)) {
            write_alias(w, i);
        } else {
            rc_describe_alone(&w->form, &w->net->species.items[i].entity, name_species(w, i),
                              &w->out);
        }
    }
}

/* A plain or imported species is always listed, which keeps the order. */
static bool is_listed(const rc_chromar_writer *w, size_t species)
{
    return w->form.imported ||
           !rc_expr_is_number(w->net->species.items[species].value.initial, 0) ||
           w->types.items[w->type_of[species]].fields.count == 0;
}

static void write_init(rc_chromar_writer *w, size_t index)
{
    const rc_species *species = &w->net->species.items[index];
    const rc_expr *amount = species->value.initial;
    rc_arena_reset(&w->scratch);
    w->owner = species->entity.metadata;
    if (amount == NULL) {
        rc_text_append(&w->out, "init ? ");
    } else if (rc_expr_is_number(amount, 1)) {
        rc_text_append(&w->out, "init ");
    } else {
        if (amount->uses == 0)
            amount = rc_expr_number(&w->scratch, rc_values_evaluate(&w->start, amount));
        w->out.failed |= amount == NULL;
        if (amount == NULL) return;
        bool atom = amount->op == RC_OP_REF || (amount->op == RC_OP_NUMBER && amount->number >= 0);
        rc_text_append(&w->out, atom ? "init " : "init (");
        rc_chromar_write_expr(w, amount, &w->out);
        rc_text_append(&w->out, atom ? " " : ") ");
    }
    rc_chromar_write_species(w, index, false, &w->out);
    if (!needs_alias(w, index))
        rc_describe(&w->form, &species->entity, name_species(w, index), &w->out);
    rc_text_append_char(&w->out, '\n');
}

static rc_status require_finite_counts(const rc_chromar_writer *w)
{
    for (size_t i = 0; i < w->net->species.count; i++) {
        const rc_species *species = &w->net->species.items[i];
        const double count = w->start.amounts[i];
        if (isfinite(count) || species->value.initial == NULL || (isnan(count) && w->has_unset))
            continue;
        return RC_FAIL(w->job->diags, RC_ERR_UNSUPPORTED, species->entity.span,
                       "'%s' starts at %s, which is no count in Chromar", species->entity.name,
                       rc_number_format(count).text);
    }
    return RC_OK;
}

static rc_status write_initial_state(rc_chromar_writer *w)
{
    RC_TRY(require_finite_counts(w));
    bool *listed = RC_NEW(&w->arena, bool, w->net->species.count);
    if (listed == NULL) return RC_ERR_MEMORY;
    for (size_t i = 0; i < w->net->species.count; i++) listed[i] = is_listed(w, i);
    RC_TRY(rc_list_unreachable(w->net, listed));
    rc_start_section(&w->out);
    for (size_t i = 0; i < w->net->species.count; i++) {
        if (listed[i]) write_init(w, i);
    }
    return RC_OK;
}

/* Reading Chromar creates the default compartment only if it has species, and nests nothing in
 * it. */
static rc_status find_unnamed_compartment(rc_chromar_writer *w)
{
    RC_TRY(rc_find_implied_compartment(&w->form, &w->unnamed_compartment));
    bool inhabited = false;
    for (size_t i = 0; i < w->net->species.count; i++)
        inhabited |= w->net->species.items[i].compartment == w->unnamed_compartment;
    for (size_t i = 0; i < w->net->compartments.count; i++)
        inhabited &= w->net->compartments.items[i].parent != w->unnamed_compartment;
    if (!inhabited) w->unnamed_compartment = RC_NONE;
    return RC_OK;
}

static void write_functions(rc_chromar_writer *w)
{
    for (size_t i = 0; i < w->net->functions.count; i++) {
        rc_arena_reset(&w->scratch);
        rc_chromar_write_function(w, i);
        rc_chromar_end_line(w, &w->net->functions.items[i].entity, w->function_names[i]);
    }
}

static void write_events(rc_chromar_writer *w)
{
    rc_start_section(&w->out);
    for (size_t i = 0; i < w->net->events.count; i++) {
        const rc_event *event = &w->net->events.items[i];
        rc_arena_reset(&w->scratch);
        rc_chromar_write_event(w, event);
        rc_chromar_end_line(w, &event->entity, event->entity.id);
    }
}

static rc_status write_body(rc_chromar_writer *w)
{
    const rc_text_target target = {.concentrations = RC_CONCENTRATIONS_AS_REFS,
                                   .nests = true,
                                   .reorders = true,
                                   .sum_ending = RC_CHROMAR_COUNT_ENDING};
    RC_TRY(rc_make_structured_form(w->job, w->job->net, target, &w->form));
    w->net = w->form.net;
    RC_TRY(rc_values_initial(w->net, w->job->diags, &w->start));
    const rc_status all_set = rc_network_require_values(w->net, NULL);
    if (all_set == RC_ERR_MEMORY) return all_set;
    w->has_unset = all_set != RC_OK;
    RC_TRY(find_unnamed_compartment(w));
    RC_TRY(rc_chromar_plan_types(w));
    RC_TRY(rc_chromar_find_made_counts(w));
    write_functions(w);
    RC_TRY(write_parameters(w, false));
    write_compartments(w);
    write_types(w);
    rc_start_section(&w->out);
    RC_TRY(rc_chromar_write_rules(w));
    write_events(w);
    RC_TRY(write_initial_state(w));
    RC_TRY(write_parameters(w, true));
    write_other_species(w);
    if (w->out.length == 0) rc_text_append(&w->out, "init {}\n");
    return RC_OK;
}

static void write_heading(rc_chromar_writer *w, rc_text *out)
{
    static const char *const extensions[] = {
        "`flux` is a reaction's whole rate",
        "`#A` is the amount of A",
        "`compartment` and `in` place the agents",
        "`species` keeps the name of a complex",
        "`[A]` is the concentration of A",
        "`event` makes a change when its condition becomes true"};
    rc_write_heading(&w->form, out);
    if (w->extensions != 0) rc_text_append(out, "// Extensions of Chromar used here:\n");
    for (size_t i = 0; i < RC_COUNT_OF(extensions); i++) {
        if (w->extensions >> i & 1) rc_text_printf(out, "//   %s\n", extensions[i]);
    }
}

/* The heading comes first but is known last, so the body is kept until then. */
rc_status rc_chromar_write(const rc_write_job *job)
{
    rc_chromar_writer w = {.job = job};
    rc_text heading = {0};
    rc_status status = write_body(&w);
    if (status == RC_OK) {
        write_heading(&w, &heading);
        rc_start_section(&heading);
        status = rc_write_text(job, &w.form, &heading, &w.out,
                               (rc_layout){.mark = "//", .continuation = ""});
    }
    rc_text_free(&heading);
    rc_text_free(&w.out);
    rc_values_free(&w.start);
    rc_map_free(&w.taken);
    rc_map_free(&w.labels.id_counts);
    rc_arena_free(&w.scratch);
    rc_arena_free(&w.arena);
    rc_text_form_free(&w.form);
    return status;
}
