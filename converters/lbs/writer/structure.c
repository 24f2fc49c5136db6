/* Converts the agents of any language to the species of LBS, whose sites are boolean.
 *
 * A site with other states becomes one site per state: K(S{p}) is K{S_p}. A species that this does
 * not suit, or that it would confuse with another, is declared whole under its id. */
#include "core/rule_inference/structure.h"

#include "converters/lbs/writer/writer.h"

enum { MAX_STATES = 16 };

/* A site of the source, over all agents of one name. The agent's own state has the name "". */
typedef struct {
    const char *name;
    rc_strings states;
    size_t uses;
    size_t first_flag;
} source_site;

typedef struct {
    const char *name;
    RC_VEC(source_site) sites;
    size_t uses;
    bool boolean; /* Every agent has every site, and all are boolean. */
    bool unfit;
    size_t declaration; /* The index of its declaration, or RC_NONE. */
} source_kind;

typedef struct {
    rc_lbs_writer *w;
    RC_VEC(source_kind) kinds;
    rc_map by_name, spellings;
    rc_text text;
} converter;

static size_t find_state(const source_site *site, const char *state)
{
    for (size_t i = 0; i < site->states.count; i++)
        if (rc_equal(site->states.items[i], state)) return i;
    return RC_NONE;
}

/* Agents of one name nearly always list their sites alike, so `guess` is tried first. */
static source_site *find_site(const source_kind *kind, const char *name, size_t guess)
{
    for (size_t i = 0; i < kind->sites.count; i++) {
        source_site *site = &kind->sites.items[(guess + i) % kind->sites.count];
        if (rc_equal(site->name, name)) return site;
    }
    return NULL;
}

static rc_site site_at(const rc_agent *agent, size_t i)
{
    return i < agent->site_count ? agent->sites[i] : (rc_site){"", agent->state, RC_SITE_SYMBOL, 0};
}

static rc_status record_site(converter *c, source_kind *kind, rc_site site, size_t position)
{
    rc_arena *arena = &c->w->arena;
    kind->unfit |= site.name == NULL || site.state == NULL || site.type == RC_SITE_REAL;
    if (kind->unfit) return RC_OK;
    kind->boolean &= site.name[0] != '\0' && rc_site_is_truth(&site);
    source_site *known = find_site(kind, site.name, position);
    if (known == NULL) {
        RC_TRY(rc_allocated(RC_VEC_PUSH(arena, kind->sites, (source_site){.name = site.name})));
        known = &kind->sites.items[kind->sites.count - 1];
    }
    const bool is_new = find_state(known, site.state) == RC_NONE;
    kind->unfit = ++known->uses > kind->uses || (is_new && known->states.count == MAX_STATES);
    return rc_allocated(!is_new || RC_VEC_PUSH(arena, known->states, site.state));
}

static source_kind *kind_of(const converter *c, const rc_agent *agent)
{
    const size_t index = rc_map_get_string(&c->by_name, agent->name);
    return index != RC_NONE ? &c->kinds.items[index] : NULL;
}

static rc_status record_agent(converter *c, const rc_agent *agent)
{
    if (kind_of(c, agent) == NULL) {
        const source_kind fresh = {.name = agent->name, .boolean = true, .declaration = RC_NONE};
        RC_TRY(rc_allocated(rc_map_put_string(&c->by_name, agent->name, c->kinds.count) &&
                            RC_VEC_PUSH(&c->w->arena, c->kinds, fresh)));
    }
    source_kind *kind = kind_of(c, agent);
    kind->uses++;
    for (size_t i = 0; i < rc_agent_state_count(agent); i++)
        RC_TRY(record_site(c, kind, site_at(agent, i), i));
    return RC_OK;
}

/* A site that is always in one of two states is one flag, which rules can then leave open. */
static bool is_two_valued(const source_kind *kind, const source_site *site)
{
    return site->states.count == 2 && site->uses == kind->uses;
}

static const char *name_flag(converter *c, rc_map *taken, const source_site *site, size_t state)
{
    const char *preferred =
        rc_arena_printf(&c->w->arena, "%s=%s", site->name, site->states.items[state]);
    return preferred != NULL ? rc_lbs_claim(&c->w->arena, taken, preferred, 0) : NULL;
}

static bool add_flags(converter *c, rc_map *taken, const source_kind *kind, const source_site *site,
                      rc_lbs_declaration *declaration)
{
    rc_arena *arena = &c->w->arena;
    const bool paired = !kind->boolean && is_two_valued(kind, site);
    for (size_t i = 0; i < (kind->boolean || paired ? 1 : site->states.count); i++) {
        rc_lbs_flag flag = {.name = kind->boolean ? rc_lbs_claim(arena, taken, site->name, 0)
                                                  : name_flag(c, taken, site, i)};
        if (paired) flag.opposite = name_flag(c, taken, site, 1);
        if (flag.name == NULL || (paired && flag.opposite == NULL) ||
            !RC_VEC_PUSH(arena, declaration->flags, flag))
            return false;
    }
    return true;
}

static rc_status declare_kind(converter *c, source_kind *kind)
{
    rc_lbs_declaration declaration = {.preferred = kind->name, .species = RC_NONE};
    rc_map taken = {0};
    bool added = true;
    for (size_t i = 0; i < kind->sites.count; i++)
        kind->boolean &= kind->sites.items[i].uses == kind->uses;
    for (size_t i = 0; added && i < kind->sites.count; i++) {
        kind->sites.items[i].first_flag = declaration.flags.count;
        added = add_flags(c, &taken, kind, &kind->sites.items[i], &declaration);
    }
    rc_map_free(&taken);
    kind->declaration = c->w->declarations.count;
    return rc_allocated(added &&
                        rc_map_put_string(&c->w->declared_kinds, kind->name, kind->declaration) &&
                        RC_VEC_PUSH(&c->w->arena, c->w->declarations, declaration));
}

/* The agent keeps its source name until the declarations have been named. */
static rc_status convert_agent(converter *c, rc_agent *agent)
{
    source_kind *kind = kind_of(c, agent);
    if (kind->declaration == RC_NONE) RC_TRY(declare_kind(c, kind));
    const rc_lbs_declaration *declaration = &c->w->declarations.items[kind->declaration];
    rc_site *sites = RC_NEW(&c->w->arena, rc_site, declaration->flags.count);
    if (sites == NULL) return RC_ERR_MEMORY;
    for (size_t i = 0; i < declaration->flags.count; i++)
        sites[i] = (rc_site){declaration->flags.items[i].name, "false", RC_SITE_BOOL, 0};
    for (size_t i = 0; i < rc_agent_state_count(agent); i++) {
        const rc_site given = site_at(agent, i);
        const source_site *site = find_site(kind, given.name, i);
        const size_t state =
            kind->boolean ? !rc_equal(given.state, "true") : find_state(site, given.state);
        if (state == 0 || !(kind->boolean || is_two_valued(kind, site)))
            sites[site->first_flag + state].state = "true";
    }
    *agent = (rc_agent){agent->name, NULL, agent->compartment, sites, declaration->flags.count};
    return RC_OK;
}

/* Tests that no earlier species is the same multiset of located agents. */
static rc_status is_distinct(converter *c, size_t index, bool *distinct)
{
    const rc_species *species = &c->w->net->species.items[index];
    rc_arena *arena = &c->w->arena;
    const char **parts = RC_NEW(arena, const char *, species->agent_count);
    for (size_t i = 0; parts != NULL && i < species->agent_count; i++) {
        const rc_agent *agent = &species->agents[i];
        rc_text_truncate(&c->text, 0);
        rc_text_printf(&c->text, "%zu@%zu:", kind_of(c, agent)->declaration,
                       rc_lbs_agent_place(c->w, index, agent));
        for (size_t j = 0; j < agent->site_count; j++)
            rc_text_append_char(&c->text, agent->sites[j].state[0]);
        parts[i] = rc_text_keep(&c->text, arena);
        if (parts[i] == NULL) parts = NULL;
    }
    if (parts == NULL) return RC_ERR_MEMORY;
    rc_sort((void *)parts, species->agent_count, sizeof *parts, rc_compare_strings);
    rc_text_truncate(&c->text, 0);
    for (size_t i = 0; i < species->agent_count; i++) rc_text_printf(&c->text, "%s-", parts[i]);
    const char *key = rc_text_keep(&c->text, arena);
    if (key == NULL) return RC_ERR_MEMORY;
    *distinct = rc_map_get_string(&c->spellings, key) == RC_NONE;
    return rc_allocated(rc_map_put_string(&c->spellings, key, index));
}

/* Leaves a species that is declared whole with no agents. */
static rc_status convert_species(converter *c, size_t index)
{
    rc_lbs_writer *w = c->w;
    rc_species *species = &w->net->species.items[index];
    bool fits = species->agent_count > 0;
    for (size_t i = 0; i < species->agent_count; i++)
        fits &= !kind_of(c, &species->agents[i])->unfit;
    if (fits) {
        rc_agent *agents =
            rc_arena_copy(&w->arena, species->agents, species->agent_count, sizeof *agents);
        if (agents == NULL) return RC_ERR_MEMORY;
        species->agents = agents;
        for (size_t i = 0; i < species->agent_count; i++) RC_TRY(convert_agent(c, &agents[i]));
        RC_TRY(is_distinct(c, index, &fits));
    }
    if (fits) return RC_OK;
    species->agent_count = 0;
    const rc_lbs_declaration whole = {.preferred = species->entity.id, .species = index};
    return rc_allocated(RC_VEC_PUSH(&w->arena, w->declarations, whole));
}

static rc_status convert_all(converter *c)
{
    const rc_network *net = c->w->net;
    for (size_t i = 0; i < net->species.count; i++)
        for (size_t j = 0; j < net->species.items[i].agent_count; j++)
            RC_TRY(record_agent(c, &net->species.items[i].agents[j]));
    for (size_t i = 0; i < net->species.count; i++) RC_TRY(convert_species(c, i));
    return RC_OK;
}

rc_status rc_lbs_declare(rc_lbs_writer *w)
{
    converter c = {.w = w};
    const rc_status status = convert_all(&c);
    rc_map_free(&c.by_name);
    rc_map_free(&c.spellings);
    rc_text_free(&c.text);
    return status;
}
