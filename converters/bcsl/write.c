/* Writes a network as BCSL: first within eBCSgen's grammar and, if that fails, with the extensions.
 */
#include <string.h>

#include "converters/bcsl/program.h"
#include "converters/bcsl/writer.h"
#include "core/base/number.h"
#include "core/network/ids.h"
#include "core/network/traverse.h"
#include "core/rule_inference/structure.h"
#include "core/structured_comments/rewrites.h"

enum { PATTERN_STEPS = 200000000 };

/* A species that starts at 0 is listed too, unless there are patterns and the rules make it. */
static bool *choose_listed(rc_bcsl_writer *writer)
{
    const rc_network *net = writer->net;
    const bool lists_all = writer->form.imported || writer->rules.count == net->reactions.count;
    bool *listed = RC_NEW(&writer->arena, bool, net->species.count);
    for (size_t i = 0; listed != NULL && i < net->species.count; i++) {
        const rc_species *species = &net->species.items[i];
        listed[i] = lists_all || rc_is_plain_species(species) ||
                    !rc_expr_is_number(species->value.initial, 0);
    }
    return listed == NULL || (!lists_all && rc_list_unreachable(net, listed) != RC_OK) ? NULL
                                                                                       : listed;
}

/* eBCSgen takes only counts, so a concentration times its size is worked out if it gives one. */
static const rc_expr *as_count(rc_bcsl_writer *writer, const rc_expr *amount)
{
    if (amount == NULL || amount->op != RC_OP_MULTIPLY || amount->count != 2) return amount;
    const rc_expr *concentration = amount->operands[0];
    if (concentration->op != RC_OP_NUMBER ||
        !rc_expr_is_ref(amount->operands[1], RC_REF_COMPARTMENT))
        return amount;
    const rc_expr *size =
        writer->net->compartments.items[amount->operands[1]->ref.index].size.initial;
    double count = 0;
    if (size == NULL || size->op != RC_OP_NUMBER ||
        !rc_number_is_whole(concentration->number * size->number, &count))
        return amount;
    return rc_expr_number(&writer->arena, count);
}

/* The reader gives a lone agent without states its name as its id, and any other species its
 * spelling. */
static rc_text_name name_species(rc_bcsl_writer *writer, size_t index, rc_text *out)
{
    if (writer->agents[index] != NULL) return rc_named(writer->agents[index]);
    const rc_species *species = &writer->net->species.items[index];
    const rc_agent *first = species->agents;
    rc_text key = {0}, id = {0};
    rc_bcsl_spell_in_full(writer, index, &key);
    rc_append_safe_id(&id, species->agent_count == 1 && rc_agent_state_count(first) == 0
                               ? first->name
                               : rc_text_string(&key));
    rc_arena_reset(&writer->scratch);
    const rc_text_name name = {rc_text_keep(&key, &writer->scratch),
                               rc_text_keep(&id, &writer->scratch), true};
    out->failed |= name.key == NULL || name.id == NULL;
    rc_text_free(&key);
    rc_text_free(&id);
    return out->failed ? rc_named("") : name;
}

static rc_status write_inits(rc_bcsl_writer *writer, rc_text *out)
{
    const rc_network *net = writer->net;
    const bool *listed = choose_listed(writer);
    if (listed == NULL) return RC_ERR_MEMORY;
    const char *heading = "\n#! inits\n";
    for (size_t i = 0; i < net->species.count; i++) {
        const rc_species *species = &net->species.items[i];
        if (!listed[i]) continue;
        rc_text_append(out, heading);
        heading = "";
        const rc_expr *amount = writer->printer.plain ? as_count(writer, species->value.initial)
                                                      : species->value.initial;
        if (amount == NULL && species->value.initial != NULL) return RC_ERR_MEMORY;
        writer->owner = species->entity.metadata;
        rc_bcsl_print_amount(&writer->printer, rc_bcsl_with_calls(writer, amount, out), out);
        rc_text_append(out, writer->species[i]);
        rc_describe(&writer->form, &species->entity, name_species(writer, i, out), out);
        rc_text_append_char(out, '\n');
    }
    for (size_t i = 0; i < net->species.count; i++) {
        if (!listed[i])
            rc_describe_alone(&writer->form, &net->species.items[i].entity,
                              name_species(writer, i, out), out);
    }
    return RC_OK;
}

static bool note_size(void *data, rc_ref ref)
{
    if (ref.kind == RC_REF_COMPARTMENT) ((bool *)data)[ref.index] = true;
    return true;
}

static rc_status note_sizes(void *data, const rc_expr *expr, const rc_entity *owner)
{
    (void)owner;
    if ((expr->uses & RC_USES_COMPARTMENT) != 0) rc_expr_each_ref(expr, note_size, data);
    return RC_OK;
}

/* An unset value has no statement, and only a comment says that it is there. */
static void write_definition(rc_bcsl_writer *writer, const char **heading, const char *name,
                             const rc_entity *entity, const rc_expr *value, rc_text *out)
{
    if (value == NULL) {
        rc_describe_alone(&writer->form, entity, rc_named(name), out);
        return;
    }
    rc_text_printf(out, "%s%s = ", *heading, name);
    *heading = "";
    writer->owner = entity->metadata;
    rc_bcsl_print_definition(&writer->printer, rc_bcsl_with_calls(writer, value, out), out);
    rc_describe(&writer->form, entity, rc_named(name), out);
    rc_text_append_char(out, '\n');
}

static rc_status write_sizes(rc_bcsl_writer *writer, const char **heading, rc_text *out)
{
    const rc_network *net = writer->net;
    bool *used = RC_NEW(&writer->arena, bool, net->compartments.count);
    bool *occupied = RC_NEW(&writer->arena, bool, net->compartments.count);
    if (used == NULL || occupied == NULL) return RC_ERR_MEMORY;
    for (size_t i = 0; i < net->species.count; i++)
        occupied[net->species.items[i].compartment] = true;
    RC_TRY(rc_network_each_expr(net, note_sizes, used));
    for (size_t i = 0; i < net->compartments.count; i++) {
        const rc_compartment *compartment = &net->compartments.items[i];
        const rc_expr *size = compartment->size.initial;
        const char *name = writer->compartments[i];
        /* An empty compartment is read as a parameter, unless a comment says what it is. */
        rc_description *description = rc_description_of(&writer->form, &compartment->entity);
        if (description != NULL) description->required |= !occupied[i];
        if (!used[i] && compartment->size.constant &&
            !rc_needs_comment(&writer->form, &compartment->entity, rc_named(name)) &&
            (!occupied[i] || rc_expr_is_number(size, 1)))
            continue;
        if (size != NULL && size->op == RC_OP_NUMBER && size->number <= 0)
            return RC_FAIL(writer->job->diags, RC_ERR_UNSUPPORTED, compartment->entity.span,
                           "the size of '%s' is not positive, which BCSL cannot hold",
                           compartment->entity.name);
        write_definition(writer, heading, name, &compartment->entity, size, out);
    }
    return RC_OK;
}

/* With the extensions, a definition may vary, so only what is observed need be an observable. */
static bool is_observable(const rc_bcsl_writer *writer, size_t parameter)
{
    const rc_parameter *row = &writer->net->parameters.items[parameter];
    return writer->parameters[parameter].observable &&
           (writer->printer.plain || row->role == RC_PARAMETER_OBSERVABLE);
}

/* Reading the file creates the sum over a pattern again, so it need not be written. */
static bool is_made_sum(const rc_bcsl_writer *writer, size_t parameter)
{
    const rc_parameter *row = &writer->net->parameters.items[parameter];
    return writer->parameters[parameter].pattern != NULL && !writer->form.imported &&
           (row->role == RC_PARAMETER_AUXILIARY ||
            (rc_starts_with(row->entity.name, "total ") && strstr(row->entity.name, "::") != NULL));
}

static rc_status write_definitions(rc_bcsl_writer *writer, rc_text *out)
{
    const char *heading = "\n#! definitions\n";
    RC_TRY(write_sizes(writer, &heading, out));
    for (size_t i = 0; i < writer->net->parameters.count; i++) {
        const rc_parameter *row = &writer->net->parameters.items[i];
        if (is_observable(writer, i) || is_made_sum(writer, i)) continue;
        write_definition(writer, &heading, writer->parameters[i].name, &row->entity,
                         row->value.assignment != NULL ? row->value.assignment : row->value.initial,
                         out);
    }
    return RC_OK;
}

static void write_observables(rc_bcsl_writer *writer, rc_text *out)
{
    const char *heading = "\n#! observables\n";
    writer->in_observable = true;
    for (size_t i = 0; i < writer->net->parameters.count; i++) {
        const rc_parameter *row = &writer->net->parameters.items[i];
        const rc_bcsl_written_parameter *parameter = &writer->parameters[i];
        if (!is_observable(writer, i) || is_made_sum(writer, i)) continue;
        rc_text_printf(out, "%s%s: ", heading, parameter->name);
        heading = "";
        if (parameter->pattern != NULL) {
            rc_bcsl_write_amount(writer, parameter->pattern, out);
        } else {
            writer->owner = row->entity.metadata;
            rc_bcsl_write_formula(writer, row->value.assignment, out);
        }
        rc_describe(&writer->form, &row->entity, rc_named(parameter->name), out);
        rc_text_append_char(out, '\n');
    }
    writer->in_observable = false;
}

static void write_function_name(rc_bcsl_printer *printer, size_t function, rc_text *out)
{
    rc_text_append(out, ((const rc_bcsl_writer *)printer)->functions[function]);
}

static void write_function(rc_bcsl_writer *writer, size_t index, rc_text *out)
{
    const rc_function *function = &writer->net->functions.items[index];
    rc_map taken = {0};
    writer->arguments = RC_NEW(&writer->arena, const char *, function->parameter_count);
    bool ok = writer->arguments != NULL && rc_map_put_string(&taken, "if", 0) &&
              rc_map_put_string(&taken, "not", 0);
    rc_text_printf(out, "%s%s(", index == 0 ? "\n#! functions\n" : "", writer->functions[index]);
    for (size_t i = 0; ok && i < function->parameter_count; i++) {
        writer->arguments[i] = rc_claim_name(&taken, &writer->arena, function->parameters[i], 0);
        ok = writer->arguments[i] != NULL;
        if (ok) rc_text_printf(out, "%s%s", i > 0 ? ", " : "", writer->arguments[i]);
    }
    rc_map_free(&taken);
    out->failed |= !ok;
    writer->printer.needs[RC_BCSL_NEEDS_USER_FUNCTIONS] = true;
    writer->owner = function->entity.metadata;
    rc_text_append(out, ") = ");
    if (ok) rc_bcsl_write_formula(writer, function->body, out);
    rc_describe(&writer->form, &function->entity, rc_named(writer->functions[index]), out);
    rc_text_append_char(out, '\n');
}

typedef struct {
    rc_bcsl_writer *writer;
    rc_text *out;
} event_writer;

static void write_formula(void *data, const rc_expr *formula, bool is_condition)
{
    (void)is_condition;
    const event_writer *e = data;
    rc_bcsl_write_formula(e->writer, formula, e->out);
}

static void write_target(void *data, rc_ref target)
{
    const event_writer *e = data;
    const rc_bcsl_writer *writer = e->writer;
    rc_text_append(e->out, target.kind == RC_REF_AMOUNT      ? writer->species[target.index]
                           : target.kind == RC_REF_PARAMETER ? writer->parameters[target.index].name
                                                             : writer->compartments[target.index]);
}

static void write_event(rc_bcsl_writer *writer, size_t index, rc_text *out)
{
    const rc_event *event = &writer->net->events.items[index];
    writer->printer.needs[RC_BCSL_NEEDS_EVENTS] = true;
    writer->owner = event->entity.metadata;
    rc_text_printf(out, "%s%s ~ ", index == 0 ? "\n#! events\n" : "", event->entity.id);
    rc_write_event_clauses(
        event, &(rc_event_printer){write_formula, write_target, &(event_writer){writer, out}}, out);
    rc_describe(&writer->form, &event->entity, rc_named(event->entity.id), out);
    rc_text_append_char(out, '\n');
}

static rc_status write_sections(rc_bcsl_writer *writer, rc_text *out)
{
    RC_TRY(rc_bcsl_write_rules(writer, out));
    RC_TRY(write_inits(writer, out));
    RC_TRY(write_definitions(writer, out));
    for (size_t i = 0; i < writer->net->functions.count; i++) write_function(writer, i, out);
    for (size_t i = 0; i < writer->net->events.count; i++) write_event(writer, i, out);
    write_observables(writer, out);
    for (size_t i = 0; i < writer->aliases.count; i++) {
        rc_text_printf(out, "%s%s\n", i == 0 ? "\n#! complexes\n" : "", writer->aliases.items[i]);
    }
    writer->printer.needs[RC_BCSL_NEEDS_NET_RATES] = writer->form.has_net_rates;
    writer->printer.needs[RC_BCSL_NEEDS_NO_RULES] = writer->net->reactions.count == 0;
    return rc_allocated(!out->failed);
}

static bool is_too_long(const rc_network *net, rc_side side)
{
    double agents = 0;
    for (size_t i = 0; i < side.count; i++) {
        const size_t each = rc_max_size(1, net->species.items[side.items[i].species].agent_count);
        agents += side.items[i].coefficient * (double)each;
    }
    return agents * RC_BCSL_STEPS_PER_AGENT > rc_option_number(NULL, RC_OPT_MAX_EVALUATION);
}

/* A file must be readable with the default limits. */
static rc_status check_coefficients(const rc_network *net, rc_diags *diags)
{
    rc_status status = RC_OK;
    for (size_t i = 0; i < net->reactions.count; i++) {
        const rc_reaction *reaction = &net->reactions.items[i];
        if (!is_too_long(net, reaction->reactants) && !is_too_long(net, reaction->products))
            continue;
        status = RC_FAIL(diags, RC_ERR_UNSUPPORTED, reaction->entity.span,
                         "the reaction '%s' has more copies on a side than a BCSL rule can list",
                         rc_entity_label(&reaction->entity));
    }
    return status;
}

/* The ways of writing. STRICT keeps to eBCSgen at any cost. The others are tried in turn until one
 * serves: eBCSgen cannot continue a line, so ABBREVIATED is PLAIN with short compartment names. */
typedef enum { STRICT, PLAIN, ABBREVIATED, EXTENDED, WRITTEN } style;

static rc_layout layout_of(style s)
{
    return (rc_layout){.mark = "//", .continuation = s == STRICT ? NULL : " \\"};
}

static rc_status write_body(rc_bcsl_writer *writer, const rc_network *net, style s, rc_text *body)
{
    const rc_text_target target = {.concentrations = s == EXTENDED ? RC_CONCENTRATIONS_AS_SHORTHANDS
                                                                   : RC_CONCENTRATIONS_AS_QUOTIENTS,
                                   .whole_laws = s == EXTENDED,
                                   .reorders = true,
                                   .abbreviates = s == ABBREVIATED};
    writer->pattern_steps = PATTERN_STEPS;
    writer->printer = (rc_bcsl_printer){.write_term = rc_bcsl_write_term,
                                        .write_function = write_function_name,
                                        .plain = s != EXTENDED,
                                        .any_length = s == STRICT};
    RC_TRY(rc_make_structured_form(writer->job, net, target, &writer->form));
    writer->net = writer->form.net;
    RC_TRY(rc_bcsl_choose_names(writer));
    RC_TRY(check_coefficients(writer->net, writer->job->diags));
    RC_TRY(rc_bcsl_analyze_parameters(writer, body));
    const rc_inference_target rules = {.merges_equal_instances = true, .pairs_by_position = true};
    RC_TRY(
        rc_infer_rules(writer->net, rules, writer->job->options, &writer->arena, &writer->rules));
    rc_text_truncate(body, 0);
    RC_TRY(write_sections(writer, body));
    rc_text page = {0};
    writer->printer.needs[RC_BCSL_NEEDS_LONG_LINES] = rc_lay_out(body, layout_of(s), &page);
    const bool failed = page.failed;
    rc_text_free(&page);
    return rc_allocated(!failed);
}

/* eBCSgen's grammar starts with a heading, so the comments come after it. */
static rc_status write_file(rc_bcsl_writer *writer, style s, const rc_text *extensions,
                            rc_text *body)
{
    const rc_write_job *job = writer->job;
    if (extensions->length > 0 && s == STRICT)
        return RC_FAIL(job->diags, RC_ERR_UNSUPPORTED, RC_NOWHERE, "eBCSgen cannot read %s",
                       extensions->data);
    if (extensions->length > 0)
        rc_diag_remark(job->diags, RC_NOWHERE,
                       "the output needs Rulecast's extensions to BCSL (%s); --dialect ebcsgen "
                       "writes only what eBCSgen reads",
                       extensions->data);
    rc_text heading = {0};
    rc_text_append(&heading, "#! rules\n");
    rc_bcsl_note_extensions(&writer->printer, &heading);
    rc_write_heading(&writer->form, &heading);
    if (heading.length > strlen("#! rules\n") && writer->net->reactions.count > 0)
        rc_start_section(&heading);
    const rc_status status = rc_write_text(job, &writer->form, &heading, body, layout_of(s));
    rc_text_free(&heading);
    return status;
}

static style next_style(const rc_bcsl_printer *printer, style s)
{
    size_t needs = 0;
    for (size_t i = 0; i < RC_BCSL_EXTENSION_COUNT; i++) needs += printer->needs[i];
    if (needs == 0 || s == STRICT || s == EXTENDED) return WRITTEN;
    return s == PLAIN && needs == 1 && printer->needs[RC_BCSL_NEEDS_LONG_LINES] ? ABBREVIATED
                                                                                : EXTENDED;
}

/* Writes the file if the style serves, and moves *next to WRITTEN or to the next one to try. */
static rc_status try_style(const rc_write_job *job, const rc_network *net, style *next)
{
    rc_bcsl_writer writer = {.job = job};
    const style s = *next;
    rc_text body = {0}, extensions = {0};
    rc_status status = write_body(&writer, net, s, &body);
    rc_bcsl_list_extensions(&writer.printer, &extensions);
    *next = next_style(&writer.printer, s);
    if (extensions.failed) status = RC_ERR_MEMORY;
    if (status == RC_OK && *next == WRITTEN) status = write_file(&writer, s, &extensions, &body);
    rc_text_free(&body);
    rc_text_free(&extensions);
    rc_catalog_free(&writer.catalog);
    rc_map_free(&writer.names);
    rc_map_free(&writer.alias_names);
    rc_arena_free(&writer.arena);
    rc_arena_free(&writer.scratch);
    rc_text_form_free(&writer.form);
    return status;
}

rc_status rc_bcsl_write(const rc_write_job *job)
{
    if (!rc_option_is(job->options, RC_OPT_DIALECT, "ebcsgen")) {
        style s = job->net->events.count + job->net->functions.count == 0 ? PLAIN : EXTENDED;
        while (s != WRITTEN) RC_TRY(try_style(job, job->net, &s));
        return RC_OK;
    }
    rc_network *lowered = NULL;
    rc_status status = rc_bcsl_lower_for_ebcsgen(job, &lowered);
    if (status == RC_OK) status = try_style(job, lowered, &(style){STRICT});
    rc_network_destroy(lowered);
    return status;
}
