/* Pairs the species of two networks. Each pass gives the unpaired species a key, and pairs those
 * whose key is unique on both sides. */
#include <assert.h>
#include <string.h>

#include "core/network/ids.h"
#include "core/network/lookup.h"
#include "core/network/spelling.h"

typedef struct {
    const rc_species *species;
    const char *place; /* The label of its compartment. */
    rc_arena *arena;
} candidate;

/* Appends nothing for a species that has no key of this sort. */
typedef bool key_maker(const candidate *c, rc_text *key);

static bool key_of_id(const candidate *c, rc_text *key)
{
    rc_text_append(key, c->species->entity.id);
    return true;
}

/* Release 0.1.0 wrote the ambient [E] as E_8cbf8d, where its id is now ambient_E. */
static bool key_of_suffixed_id(const candidate *c, rc_text *key)
{
    enum { HASH_DIGITS = 6 };
    const char *suffix = strrchr(c->species->entity.id, '_');
    if (suffix != NULL && strlen(suffix + 1) == HASH_DIGITS &&
        strspn(suffix + 1, "0123456789abcdef") == HASH_DIGITS)
        return key_of_id(c, key);
    rc_append_suffixed_id(key, c->species->entity.name, c->place);
    return true;
}

static bool key_of_metaid(const candidate *c, rc_text *key)
{
    const rc_metadata *metadata = c->species->entity.metadata;
    if (metadata != NULL && metadata->metaid != NULL) rc_text_append(key, metadata->metaid);
    return true;
}

static bool key_of_name(const candidate *c, rc_text *key)
{
    rc_loose_name loose;
    if (!rc_loosen_name(c->arena, c->species->entity.name, &loose)) return false;
    rc_text_append(key, loose.key);
    return true;
}

/* Writers rename what their language reserves by adding underscores, and spell out foreign letters.
 * That comes before sorting the sites, since it can change their order. */
static bool append_letters(const char *name, rc_arena *arena, rc_text *key)
{
    rc_text ascii = {0};
    rc_text safe = {0};
    rc_loose_name loose;
    rc_append_in_ascii(&ascii, name);
    const bool ok = rc_loosen_name(arena, rc_text_string(&ascii), &loose);
    if (ok) rc_append_safe_id(&safe, loose.key);
    char last = '\0';
    for (const char *c = rc_text_string(&safe); *c != '\0'; c++) {
        if (*c == '_') continue;
        /* A(1.5) is not A(15). */
        if (rc_is_digit(last) && rc_is_digit(*c) && c[-1] == '_') rc_text_append_char(key, '_');
        last = rc_lower_case(*c);
        rc_text_append_char(key, last);
    }
    key->failed |= ascii.failed || safe.failed;
    rc_text_free(&ascii);
    rc_text_free(&safe);
    return ok;
}

static bool key_of_letters(const candidate *c, rc_text *key)
{
    return append_letters(rc_entity_label(&c->species->entity), c->arena, key);
}

/* K(S{p})::cyt, read from SBML where its id ends in the compartment, is K{S_p} in LBS. */
static bool key_of_name_letters(const candidate *c, rc_text *key)
{
    return append_letters(c->species->entity.name, c->arena, key);
}

static const char *join_sorted(rc_arena *arena, rc_strings *parts, const char *head)
{
    rc_text text = {0};
    rc_text_append(&text, head);
    rc_sort(parts->items, parts->count, sizeof *parts->items, rc_compare_strings);
    for (size_t i = 0; i < parts->count; i++) rc_text_printf(&text, "(%s)", parts->items[i]);
    const char *joined = rc_text_keep(&text, arena);
    rc_text_free(&text);
    return joined;
}

static const char *agent_key(const rc_agent *agent, rc_arena *arena)
{
    rc_strings sites = {0};
    if (agent->state != NULL && !RC_VEC_PUSH(arena, sites, agent->state)) return NULL;
    for (size_t i = 0; i < agent->site_count; i++) {
        const char *site = rc_arena_printf(
            arena, "%s=%s", agent->sites[i].name != NULL ? agent->sites[i].name : "",
            agent->sites[i].state != NULL ? agent->sites[i].state : "");
        if (site == NULL || !RC_VEC_PUSH(arena, sites, site)) return NULL;
    }
    return join_sorted(arena, &sites, agent->name);
}

static bool key_of_structure(const candidate *c, rc_text *key)
{
    rc_strings agents = {0};
    for (size_t i = 0; i < c->species->agent_count; i++) {
        const char *agent = agent_key(&c->species->agents[i], c->arena);
        if (agent == NULL || !RC_VEC_PUSH(c->arena, agents, agent)) return false;
    }
    const char *joined = join_sorted(c->arena, &agents, "");
    if (joined != NULL) rc_text_append(key, joined);
    return joined != NULL;
}

typedef struct {
    key_maker *make;
    enum { ANYWHERE, SAME_PLACE, LIKE_PLACE } place;
} pass;

static const pass passes[] = {
    {key_of_id, ANYWHERE},
    /* Each language spells a structure in its own way, and another tool may change the ids. */
    {key_of_structure, SAME_PLACE},
    {key_of_name, SAME_PLACE},
    {key_of_structure, ANYWHERE},
    {key_of_name, ANYWHERE},
    {key_of_id, ANYWHERE}, /* This serves the try that skips the first pass. */
    /* Release 0.1.0 recorded no ids, so these undo what its writers did to them. */
    {key_of_letters, ANYWHERE},
    {key_of_name_letters, SAME_PLACE},
    {key_of_name_letters, ANYWHERE},
    {key_of_structure, LIKE_PLACE},
    {key_of_suffixed_id, ANYWHERE},
    /* A renamed species keeps its metaid. It comes last, since some tools number metaids anew. */
    {key_of_metaid, ANYWHERE},
};

enum { SHARED_KEY = -2 };

typedef struct {
    const rc_network *net;
    size_t *partners;
    size_t paired;
    const char **keys;
    rc_map by_key; /* It maps a key to a species, or to SHARED_KEY. */
} side;

/* A writer renames a compartment whose name is taken: cell becomes cell_ or cell_2. */
static void append_place(const char *label, bool without_suffix, rc_text *key)
{
    size_t length = strlen(label), stem = length;
    while (stem > 0 && rc_is_digit(label[stem - 1])) stem--;
    while (without_suffix && stem > 0 && label[stem - 1] == '_') length = --stem;
    rc_text_append_char(key, '@');
    rc_text_append_bytes(key, label, length);
}

static bool index_side(side *s, const pass *p, rc_arena *arena, rc_text *key)
{
    rc_map_clear(&s->by_key);
    for (size_t i = 0; i < s->net->species.count; i++) {
        const rc_species *species = &s->net->species.items[i];
        s->keys[i] = NULL;
        rc_text_truncate(key, 0);
        if (s->partners[i] != RC_NONE) continue;
        const char *place =
            rc_entity_label(&s->net->compartments.items[species->compartment].entity);
        if (!p->make(&(candidate){species, place, arena}, key) || key->failed) return false;
        if (key->length == 0) continue;
        if (p->place != ANYWHERE) append_place(place, p->place == LIKE_PLACE, key);
        s->keys[i] = rc_text_keep(key, arena);
        if (s->keys[i] == NULL) return false;
        const bool shared = rc_map_get_string(&s->by_key, s->keys[i]) != RC_NONE;
        if (!rc_map_put_string(&s->by_key, s->keys[i], shared ? (size_t)SHARED_KEY : i))
            return false;
    }
    return true;
}

static void pair_unique(side *a, side *b)
{
    for (size_t i = 0; i < a->net->species.count; i++) {
        if (a->keys[i] == NULL || rc_map_get_string(&a->by_key, a->keys[i]) != i) continue;
        const size_t partner = rc_map_get_string(&b->by_key, a->keys[i]);
        if (partner >= b->net->species.count) continue;
        assert(a->partners[i] == RC_NONE && b->partners[partner] == RC_NONE);
        a->partners[i] = partner;
        b->partners[partner] = i;
        a->paired++;
    }
}

static bool start_side(side *s, const rc_network *net, rc_arena *arena)
{
    *s = (side){.net = net,
                .partners = RC_NEW(arena, size_t, net->species.count),
                .keys = RC_NEW(arena, const char *, net->species.count)};
    for (size_t i = 0; s->partners != NULL && i < net->species.count; i++) s->partners[i] = RC_NONE;
    return s->partners != NULL && s->keys != NULL;
}

static bool run_passes(side *a, side *b, size_t first)
{
    rc_arena scratch = {0};
    rc_text key = {0};
    bool ok = true;
    for (size_t i = first; ok && i < RC_COUNT_OF(passes); i++) {
        rc_arena_reset(&scratch);
        ok = index_side(a, &passes[i], &scratch, &key) && index_side(b, &passes[i], &scratch, &key);
        if (ok) pair_unique(a, b);
    }
    rc_map_free(&a->by_key);
    rc_map_free(&b->by_key);
    rc_text_free(&key);
    rc_arena_free(&scratch);
    return ok;
}

rc_status rc_network_pair_species(const rc_network *net, const rc_network *other, rc_arena *arena,
                                  size_t **out)
{
    *out = NULL;
    size_t most = 0;
    const size_t all = rc_min_size(net->species.count, other->species.count);
    /* If starting from the ids leaves species over, starting from the names may pair more. */
    for (size_t first = 0; first < 2 && (first == 0 || most < all); first++) {
        side a;
        side b;
        RC_TRY(rc_allocated(start_side(&a, net, arena) && start_side(&b, other, arena) &&
                            run_passes(&a, &b, first)));
        if (first == 0 || a.paired > most) *out = a.partners;
        most = rc_max_size(most, a.paired);
    }
    return RC_OK;
}
