/* Chooses how the parts of a network are spelt in BCSL. */
#include <stdlib.h>
#include <string.h>

#include "converters/bcsl/writer.h"
#include "core/network/traverse.h"

enum { SHORTEST_ALIASED = 3 };

static rc_status note_time(void *data, const rc_expr *expr, const rc_entity *owner)
{
    (void)owner;
    *(bool *)data |= (expr->uses & RC_USES_TIME) != 0;
    return RC_OK;
}

/* The reader takes "time" for the time only where it is not defined. */
static const char *name_quantity(rc_bcsl_writer *writer, const char *id, const rc_variable *value,
                                 bool uses_time)
{
    const bool defined = value != NULL && (value->initial != NULL || value->assignment != NULL);
    const bool reserved =
        rc_is_word_of(id, "if not constant") || (rc_equal(id, "time") && (uses_time || !defined));
    return reserved ? rc_claim_name(&writer->names, &writer->arena, id, 0) : id;
}

static rc_status name_quantities(rc_bcsl_writer *writer)
{
    const rc_network *net = writer->net;
    bool uses_time = false, ok = true;
    RC_TRY(rc_network_each_expr(net, note_time, &uses_time));
    for (size_t i = 0; ok && i < net->compartments.count; i++) {
        ok = rc_map_put_string(&writer->names, net->compartments.items[i].entity.id, 0);
    }
    for (size_t i = 0; ok && i < net->parameters.count; i++) {
        ok = rc_map_put_string(&writer->names, net->parameters.items[i].entity.id, 0);
    }
    for (size_t i = 0; ok && i < net->compartments.count; i++) {
        const char *id = net->compartments.items[i].entity.id;
        ok = (writer->compartments[i] = name_quantity(writer, id, NULL, uses_time)) != NULL;
    }
    for (size_t i = 0; ok && i < net->parameters.count; i++) {
        const rc_parameter *parameter = &net->parameters.items[i];
        const rc_description *description = rc_description_of(&writer->form, &parameter->entity);
        /* Agents have names of their own, so a concentration can have its species' id. */
        const bool borrows = description->kind == RC_COMMENT_SHORTHAND &&
                             strlen(description->origin.id) < RC_LINE_WIDTH / 2;
        const char *id = borrows ? description->origin.id : parameter->entity.id;
        ok = rc_map_put_string(&writer->names, id, 0) &&
             (writer->parameters[i].name =
                  name_quantity(writer, id, &parameter->value, uses_time)) != NULL;
    }
    for (size_t i = 0; ok && i < net->functions.count; i++) {
        const char *id = net->functions.items[i].entity.id;
        if (rc_hides_built_in(id)) id = rc_arena_printf(&writer->arena, "%s_", id);
        ok = (writer->functions[i] = rc_claim_name(&writer->names, &writer->arena, id, 0)) != NULL;
    }
    return rc_allocated(ok);
}

static bool is_state(const char *state)
{
    for (const char *c = state; *c != '\0'; c++) {
        if (!rc_is_identifier_char(*c) && strchr("+-*", *c) == NULL) return false;
    }
    return state[0] != '\0' && !rc_equal(state, RC_OPEN_STATE);
}

static bool is_expressible(const rc_species *species, const rc_agent *agent)
{
    for (size_t i = 0; i < agent->site_count; i++) {
        if (!rc_is_identifier(agent->sites[i].name) || !is_state(agent->sites[i].state))
            return false;
    }
    return rc_is_identifier(agent->name) &&
           (agent->compartment == RC_NONE || agent->compartment == species->compartment) &&
           (agent->state == NULL || (agent->site_count == 0 && is_state(agent->state)));
}

static int compare_agents(const void *a, const void *b)
{
    const rc_agent *x = a, *y = b;
    int order = strcmp(x->name, y->name);
    if (order == 0)
        order = strcmp(x->state != NULL ? x->state : "", y->state != NULL ? y->state : "");
    for (size_t i = 0; order == 0 && i < x->site_count && i < y->site_count; i++)
        order = strcmp(x->sites[i].state, y->sites[i].state);
    return order != 0 ? order : rc_compare_sizes(&x->site_count, &y->site_count);
}

/* Gives the species its agents as BCSL sees them: sorted, and with sorted sites of one type. It
 * gets none if BCSL cannot express them. */
static bool normalize(rc_species *species, rc_arena *arena)
{
    rc_agent *agents = rc_arena_copy(arena, species->agents, species->agent_count, sizeof *agents);
    if (agents == NULL) return false;
    species->agents = agents;
    for (size_t i = 0; i < species->agent_count; i++) {
        rc_agent *agent = &agents[i];
        rc_site *sites = rc_arena_copy(arena, agent->sites, agent->site_count, sizeof *sites);
        if (sites == NULL) return false;
        if (!is_expressible(species, agent)) species->agent_count = 0;
        for (size_t k = 0; k < agent->site_count; k++) sites[k].type = RC_SITE_SYMBOL;
        /* A site starts with its name. */
        rc_sort(sites, agent->site_count, sizeof *sites, rc_compare_strings);
        agent->sites = sites;
        agent->compartment = RC_NONE;
    }
    rc_sort(agents, species->agent_count, sizeof *agents, compare_agents);
    return true;
}

/* This maps each name of a structure agent to the agent with the most sites. */
typedef struct {
    rc_map numbers;
    RC_VEC(const rc_agent *) agents;
} signature;

static bool extend_signature(signature *s, const rc_species *species, rc_arena *arena)
{
    for (size_t i = 0; i < species->agent_count; i++) {
        const rc_agent *agent = &species->agents[i];
        if (agent->state != NULL) continue;
        const size_t known =
            rc_map_intern(&s->numbers, arena, agent->name, strlen(agent->name), s->agents.count);
        if (known == RC_NONE) return false;
        if (known == s->agents.count && !RC_VEC_PUSH(arena, s->agents, agent)) return false;
        if (agent->site_count > s->agents.items[known]->site_count) s->agents.items[known] = agent;
    }
    return true;
}

/* An agent with other sites than its namesakes would be read as a pattern. */
static bool follows_signature(const signature *s, const rc_species *species)
{
    for (size_t i = 0; i < species->agent_count; i++) {
        const rc_agent *agent = &species->agents[i];
        if (agent->state != NULL) continue;
        const rc_agent *model = s->agents.items[rc_map_get_string(&s->numbers, agent->name)];
        if (agent->site_count != model->site_count) return false;
        for (size_t k = 0; k < agent->site_count; k++) {
            if (!rc_equal(agent->sites[k].name, model->sites[k].name)) return false;
        }
    }
    return true;
}

static void write_agent(const rc_agent *agent, rc_text *out)
{
    rc_text_append(out, agent->name);
    if (agent->state != NULL) {
        rc_text_printf(out, "{%s}", agent->state);
        return;
    }
    rc_text_append_char(out, '(');
    for (size_t i = 0, written = 0; i < agent->site_count; i++) {
        const rc_site *site = &agent->sites[i];
        if (rc_equal(site->state, RC_OPEN_STATE)) continue;
        rc_text_printf(out, "%s%s{%s}", written++ > 0 ? "," : "", site->name, site->state);
    }
    rc_text_append_char(out, ')');
}

void rc_bcsl_spell_in_full(const rc_bcsl_writer *writer, size_t species, rc_text *out)
{
    const rc_species *row = &writer->net->species.items[species];
    rc_text *agents = calloc(row->agent_count, sizeof *agents);
    const char **sorted = calloc(row->agent_count, sizeof *sorted);
    out->failed |= agents == NULL || sorted == NULL;
    const size_t count = out->failed ? 0 : row->agent_count;
    for (size_t i = 0; i < count; i++) {
        write_agent(&row->agents[i], &agents[i]);
        sorted[i] = rc_text_string(&agents[i]);
        out->failed |= agents[i].failed;
    }
    rc_sort(sorted, count, sizeof *sorted, rc_compare_strings);
    for (size_t i = 0; i < count; i++) rc_text_printf(out, "%s%s", i > 0 ? "." : "", sorted[i]);
    rc_text_printf(out, "::%s", writer->compartments[row->compartment]);
    for (size_t i = 0; i < count; i++) rc_text_free(&agents[i]);
    free(agents);
    free(sorted);
}

size_t rc_bcsl_focus(const rc_agent *agents, size_t count)
{
    size_t focus = count;
    for (size_t i = 0; i < count; i++) {
        if (agents[i].state != NULL || !rc_equal(agents[i].name, agents[0].name)) return RC_NONE;
        for (size_t k = 0; k < agents[i].site_count; k++) {
            if (rc_equal(agents[i].sites[k].state, RC_OPEN_STATE) || focus == i) continue;
            if (focus != count) return RC_NONE;
            focus = i;
        }
    }
    return count < SHORTEST_ALIASED ? RC_NONE : focus;
}

/* Finds or adds an alias, such as "KaiC6" for six KaiC. Returns NULL when memory runs out, or when
 * another alias has that name. */
static const char *find_alias(rc_bcsl_writer *writer, const char *agent, size_t count)
{
    const char *gap = rc_is_digit(agent[strlen(agent) - 1]) ? "_" : "";
    const char *name = rc_arena_printf(&writer->arena, "%s%s%zu", agent, gap, count);
    if (name == NULL) return NULL;
    rc_text text = {0};
    for (size_t i = 0; i < count; i++)
        rc_text_printf(&text, "%s%s%s()", i == 0 ? name : "", i == 0 ? " = " : ".", agent);
    const char *line = rc_text_keep(&text, &writer->arena);
    rc_text_free(&text);
    const size_t known = rc_map_get_string(&writer->alias_names, name);
    if (known != RC_NONE) return rc_equal(writer->aliases.items[known], line) ? name : NULL;
    const bool added = line != NULL && RC_VEC_PUSH(&writer->arena, writer->aliases, line) &&
                       rc_map_put_string(&writer->alias_names, name, writer->aliases.count - 1);
    return added ? name : NULL;
}

void rc_bcsl_write_pattern(rc_bcsl_writer *writer, size_t species, const rc_agent *agents,
                           size_t count, bool zoom, rc_text *out)
{
    if (count == 0) {
        rc_text_append(out, writer->species[species]);
        return;
    }
    const size_t focus = rc_bcsl_focus(agents, count);
    const bool short_form = focus == count || (zoom && focus != RC_NONE);
    const char *alias = short_form ? find_alias(writer, agents[0].name, count) : NULL;
    if (alias != NULL && focus < count) {
        write_agent(&agents[focus], out);
        rc_text_append(out, "::");
    }
    if (alias != NULL) rc_text_append(out, alias);
    for (size_t i = 0; alias == NULL && i < count; i++) {
        if (i > 0) rc_text_append_char(out, '.');
        write_agent(&agents[i], out);
    }
    rc_text_append(out, "::");
    rc_text_append(out, writer->compartments[writer->net->species.items[species].compartment]);
}

/* A species without structure is an agent of its own, named by its id. */
static const char *spell_species(rc_bcsl_writer *writer, signature *s, size_t index, rc_text *text)
{
    rc_species *species = &writer->net->species.items[index];
    rc_agent own = {.name = species->entity.id};
    if (species->agent_count == 0) {
        own.name = rc_claim_name(&s->numbers, &writer->arena, own.name, 0);
        if (own.name == NULL) return NULL;
        writer->agents[index] = own.name;
    }
    rc_text_truncate(text, 0);
    rc_bcsl_write_pattern(writer, index, species->agent_count == 0 ? &own : species->agents,
                          rc_max_size(species->agent_count, 1), false, text);
    return rc_text_keep(text, &writer->arena);
}

/* Removes the agents of each species whose structure BCSL cannot hold. */
static rc_status choose_structures(rc_bcsl_writer *writer, signature *s)
{
    rc_network *net = writer->net;
    for (size_t i = 0; i < net->species.count; i++) {
        RC_TRY(rc_allocated(normalize(&net->species.items[i], &writer->arena) &&
                            extend_signature(s, &net->species.items[i], &writer->arena)));
    }
    for (size_t i = 0; i < net->species.count; i++) {
        if (!follows_signature(s, &net->species.items[i])) net->species.items[i].agent_count = 0;
    }
    RC_TRY(rc_catalog_init(net, &writer->catalog));
    for (size_t i = 0; i < net->species.count; i++) {
        const rc_word *first = writer->catalog.forms[i].words + 1;
        if (writer->catalog.kinds.items[first[RC_AGENT_KIND]] == NULL)
            net->species.items[i].agent_count = 0;
    }
    return RC_OK;
}

static rc_status name_all(rc_bcsl_writer *writer, signature *s, rc_text *text)
{
    const rc_network *net = writer->net;
    RC_TRY(choose_structures(writer, s));
    writer->agents = RC_NEW(&writer->arena, const char *, net->species.count);
    writer->functions = RC_NEW(&writer->arena, const char *, net->functions.count);
    writer->compartments = RC_NEW(&writer->arena, const char *, net->compartments.count);
    writer->species = RC_NEW(&writer->arena, const char *, net->species.count);
    writer->parameters = RC_NEW(&writer->arena, rc_bcsl_written_parameter, net->parameters.count);
    RC_TRY(rc_allocated(writer->compartments != NULL && writer->species != NULL &&
                        writer->parameters != NULL && writer->agents != NULL &&
                        writer->functions != NULL));
    RC_TRY(name_quantities(writer));
    for (size_t i = 0; i < net->species.count; i++) {
        writer->species[i] = spell_species(writer, s, i, text);
        if (writer->species[i] == NULL) return RC_ERR_MEMORY;
    }
    return RC_OK;
}

rc_status rc_bcsl_choose_names(rc_bcsl_writer *writer)
{
    signature s = {0};
    rc_text text = {0};
    const rc_status status = name_all(writer, &s, &text);
    rc_text_free(&text);
    rc_map_free(&s.numbers);
    return status;
}
