/* Offers the names of species without structure to each format that can parse them. */
#include "core/rule_inference/structure.h"

#include <assert.h>
#include <string.h>

#include "core/rule_inference/name_parser.h"
#include "core/structured_comments/rewrites.h"
#include "core/writing/operators.h"
#include "core/writing/writing.h"

/* The boolean sites that the agents of each name have, all set to false. */
typedef struct {
    rc_map numbers;
    RC_VEC(rc_site_list) lists;
    rc_arena *arena;
} site_table;

static bool collect_sites(site_table *table, rc_agent *agent)
{
    size_t number = rc_map_get_string(&table->numbers, agent->name);
    if (number == RC_NONE) {
        number = table->lists.count;
        if (!rc_map_put_string(&table->numbers, agent->name, number) ||
            !RC_VEC_PUSH(table->arena, table->lists, (rc_site_list){0}))
            return false;
    }
    rc_site_list *all = &table->lists.items[number];
    for (size_t i = 0; i < agent->site_count; i++) {
        const rc_site unset = {agent->sites[i].name, "false", RC_SITE_BOOL, 0};
        if (!rc_site_is_truth(&agent->sites[i])) continue;
        if (rc_site_list_find(*all, unset.name) != RC_NONE) continue;
        if (!RC_VEC_PUSH(table->arena, *all, unset)) return false;
    }
    return true;
}

static bool complete_sites(site_table *table, rc_agent *agent)
{
    const rc_site_list all = table->lists.items[rc_map_get_string(&table->numbers, agent->name)];
    rc_site *sites = rc_arena_copy(table->arena, all.items, all.count, sizeof *sites);
    if (sites == NULL) return false;
    for (size_t i = 0; i < agent->site_count; i++) {
        const size_t index = rc_site_list_find(all, agent->sites[i].name);
        assert(index != RC_NONE);
        sites[index] = agent->sites[i];
    }
    agent->sites = sites;
    agent->site_count = all.count;
    return true;
}

/* `visit` may change only the agents that this file made. */
static bool each_agent(rc_network *net, rc_indices species, site_table *table,
                       bool (*visit)(site_table *table, rc_agent *agent))
{
    for (size_t i = 0; i < species.count; i++) {
        const rc_species *row = &net->species.items[species.items[i]];
        for (size_t k = 0; k < row->agent_count; k++) {
            if (!visit(table, (rc_agent *)&row->agents[k])) return false;
        }
    }
    return true;
}

/* Gives structure to the species whose names `format` parses, provided that it is certain of at
 * least one. Appends to `partial` those whose false sites are still missing. */
static rc_status parse_names(rc_network *net, const rc_format *format, rc_indices *partial)
{
    rc_name_parser *parsed = RC_NEW(&net->arena, rc_name_parser, net->species.count);
    if (parsed == NULL) return RC_ERR_MEMORY;
    bool certain = false;
    for (size_t i = 0; i < net->species.count; i++) {
        const rc_entity *entity = &net->species.items[i].entity;
        if (net->species.items[i].agent_count > 0) continue;
        rc_name_parser p = {.at = entity->name, .arena = &net->arena};
        const rc_sniff match = format->parse_species_name(&p);
        if (p.out_of_memory) return RC_ERR_MEMORY;
        if (match == RC_SNIFF_NO || *p.at != '\0') continue;
        if (match == RC_SNIFF_CERTAIN || rc_id_follows_name(entity)) parsed[i] = p;
        certain |= match == RC_SNIFF_CERTAIN;
    }
    for (size_t i = 0; certain && i < net->species.count; i++) {
        if (parsed[i].agents.count == 0) continue;
        net->species.items[i].agents = parsed[i].agents.items;
        net->species.items[i].agent_count = parsed[i].agents.count;
        if (parsed[i].omits_false_sites)
            RC_TRY(rc_allocated(RC_VEC_PUSH(&net->arena, *partial, i)));
    }
    return RC_OK;
}

/* A site graph has bonds, sites that only bind, or several sites of one name. */
static bool is_site_graph(const rc_species *species)
{
    for (size_t n = 0; n < species->agent_count; n++) {
        const rc_agent *agent = &species->agents[n];
        for (size_t i = 0; i < agent->site_count; i++) {
            const rc_site *site = &agent->sites[i];
            if (site->bond != 0 || rc_equal(site->state, "")) return true;
            for (size_t k = 0; k < i; k++) {
                if (site->name != NULL && rc_equal(site->name, agent->sites[k].name)) return true;
            }
        }
    }
    return false;
}

static rc_status recover(rc_network *net, rc_format_table formats)
{
    /* A species added by another tool takes its sites from those that kept their annotation. */
    rc_indices annotated = {0}, partial = {0};
    for (size_t i = 0; i < net->species.count; i++)
        if (net->species.items[i].agent_count > 0)
            RC_TRY(rc_allocated(RC_VEC_PUSH(&net->arena, annotated, i)));
    for (size_t i = 0; i < formats.count; i++)
        if (formats.items[i]->parse_species_name != NULL)
            RC_TRY(parse_names(net, formats.items[i], &partial));
    if (partial.count == 0) return RC_OK;
    site_table table = {.arena = &net->arena};
    const bool ok = each_agent(net, annotated, &table, collect_sites) &&
                    each_agent(net, partial, &table, collect_sites) &&
                    each_agent(net, partial, &table, complete_sites);
    rc_map_free(&table.numbers);
    return rc_allocated(ok);
}

rc_status rc_network_recover_structure(rc_network *net, rc_format_table formats)
{
    RC_TRY(recover(net, formats));
    for (size_t i = 0; i < net->species.count; i++) {
        if (is_site_graph(&net->species.items[i])) net->species.items[i].agent_count = 0;
    }
    return RC_OK;
}

/* The species that are there at the start keep their order. The others follow, the simplest first.
 */
static int compare_species(const void *a, const void *b)
{
    const rc_species *x = *(const rc_species *const *)a, *y = *(const rc_species *const *)b;
    const bool x_is_absent = rc_expr_is_number(x->value.initial, 0);
    if (x_is_absent != rc_expr_is_number(y->value.initial, 0)) return x_is_absent ? 1 : -1;
    if (!x_is_absent) return (x > y) - (x < y);
    const size_t sizes[] = {rc_max_size(x->agent_count, 1), rc_max_size(y->agent_count, 1)};
    return sizes[0] != sizes[1] ? rc_compare_sizes(&sizes[0], &sizes[1])
                                : strcmp(x->entity.id, y->entity.id);
}

/* Each reader numbers the species that rules make as it happens to find them. Sorting them makes
 * the text the same whichever reader they came through. */
static rc_status order_species(rc_network *net)
{
    const size_t count = net->species.count;
    bool structured = false;
    for (size_t i = 0; i < count; i++) structured |= !rc_is_plain_species(&net->species.items[i]);
    if (!structured || rc_is_imported(net)) return RC_OK;
    const rc_species **sorted = RC_NEW(&net->arena, const rc_species *, count);
    const rc_indices order = {RC_NEW(&net->arena, size_t, count), count, count};
    if (sorted == NULL || order.items == NULL) return RC_ERR_MEMORY;
    for (size_t i = 0; i < count; i++) sorted[i] = &net->species.items[i];
    rc_sort((void *)sorted, count, sizeof *sorted, compare_species);
    for (size_t i = 0; i < count; i++) order.items[i] = (size_t)(sorted[i] - net->species.items);
    return rc_reorder_table(net, RC_REF_AMOUNT, order);
}

rc_status rc_make_structured_form(const rc_write_job *job, const rc_network *net,
                                  rc_text_target target, rc_text_form *out)
{
    *out = (rc_text_form){0};
    RC_TRY(rc_network_copy(net, &out->source));
    RC_TRY(rc_network_recover_structure(out->source, job->program->formats));
    RC_TRY(order_species(out->source));
    if (net->metadata.from_sbml) RC_TRY(rc_separate_truths(out->source));
    target.bare = rc_option_given(job->options, RC_OPT_BARE);
    return rc_make_text_form(out->source, target, job->diags, out);
}
