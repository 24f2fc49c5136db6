/* Writes species as text. */

#include <string.h>

#include "converters/lbs/writer/writer.h"
#include "core/network/ids.h"
#include "core/network/spelling.h"

rc_indices rc_lbs_path_to(rc_lbs_writer *w, size_t place)
{
    rc_indices path = {0};
    for (; place != w->here; place = rc_lbs_parent(w, place))
        w->out.failed |= !RC_VEC_PUSH(&w->scratch, path, place);
    return path;
}

static size_t open_places(rc_lbs_writer *w, size_t place)
{
    const rc_indices path = rc_lbs_path_to(w, place);
    for (size_t i = path.count; i-- > 0;)
        rc_text_printf(&w->out, "%s[", w->compartment_names[path.items[i]]);
    return path.count;
}

static void close_places(rc_lbs_writer *w, size_t count)
{
    while (count-- > 0) rc_text_append_char(&w->out, ']');
}

static void write_agent(rc_lbs_writer *w, const rc_agent *agent, const char *const **variables)
{
    rc_text *out = &w->out;
    const rc_lbs_flag *flags =
        w->declarations.items[rc_map_get_string(&w->names, agent->name)].flags.items;
    const char *separator = "{";
    rc_text_append(out, agent->name);
    for (size_t i = 0; i < agent->site_count; i++) {
        const char *state = agent->sites[i].state;
        const char *shown = rc_equal(state, "false") ? flags[i].opposite : flags[i].name;
        if (shown == NULL) continue;
        rc_text_printf(out, "%s%s", separator, shown);
        separator = ", ";
        if (!rc_equal(state, RC_OPEN_STATE)) continue;
        const char *variable = *(*variables)++;
        rc_text_printf(out, " = %s", variable);
        if (flags[i].opposite != NULL)
            rc_text_printf(out, ", %s = not %s", flags[i].opposite, variable);
    }
    if (separator[0] == ',') rc_text_append_char(out, '}');
}

void rc_lbs_write_agents(rc_lbs_writer *w, size_t species, const rc_agent *agents, size_t count,
                         const char *const *variables)
{
    const size_t around = w->here, home = rc_lbs_species_place(w, species);
    const size_t opened = open_places(w, home);
    w->here = home;
    for (size_t i = 0; i < count; i++) {
        if (i > 0) rc_text_append_char(&w->out, '-');
        const size_t deeper = open_places(w, rc_lbs_agent_place(w, species, &agents[i]));
        write_agent(w, &agents[i], &variables);
        close_places(w, deeper);
    }
    close_places(w, opened);
    w->here = around;
}

void rc_lbs_write_species(rc_lbs_writer *w, size_t species)
{
    const rc_species *row = &w->net->species.items[species];
    rc_lbs_write_agents(w, species, row->agents, row->agent_count, NULL);
}

/* Spells a species as seen from the compartment `from`, with no spaces. */
static char *spell(rc_lbs_writer *w, size_t species, size_t from)
{
    const size_t start = w->out.length, here = w->here;
    w->here = from;
    rc_lbs_write_species(w, species);
    w->here = here;
    char *spelling =
        rc_arena_strdup(&w->scratch, rc_text_string(&w->out) + (w->out.failed ? 0 : start));
    w->out.failed |= spelling == NULL;
    if (spelling == NULL || w->out.failed) return NULL;
    rc_text_truncate(&w->out, start);
    char *end = spelling;
    for (const char *c = spelling; *c != '\0'; c++) {
        if (*c != ' ') *end++ = *c;
    }
    *end = '\0';
    return spelling;
}

/* The reader names a species with its compartment only if it is in several, so its id is sure only
 * where it has that name already. */
rc_text_name rc_lbs_name_species(rc_lbs_writer *w, size_t species)
{
    const rc_species *row = &w->net->species.items[species];
    const bool structured = row->agent_count > 1 || row->agents->site_count > 0;
    const rc_lbs_declaration *declaration =
        &w->declarations.items[rc_map_get_string(&w->names, row->agents->name)];
    if (!structured && !declaration->is_in_several_places) return rc_named(row->agents->name);
    const char *key =
        spell(w, species, w->names_imply_places ? rc_lbs_species_place(w, species) : RC_NONE);
    rc_loose_name spelt, own;
    if (key == NULL || !rc_loosen_name(&w->scratch, key, &spelt) ||
        !rc_loosen_name(&w->scratch, row->entity.name, &own)) {
        w->out.failed = true;
        return rc_named("");
    }
    const bool same = rc_equal(spelt.key, own.key) && strpbrk(row->entity.name, "(:") == NULL;
    rc_text id = {0};
    rc_append_safe_id(&id, same ? row->entity.name : key);
    const char *kept = same || w->names_imply_places ? rc_text_keep(&id, &w->scratch) : NULL;
    w->out.failed |= id.failed;
    rc_text_free(&id);
    return (rc_text_name){key, kept, structured || !w->names_imply_places};
}
