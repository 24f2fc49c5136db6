/* Decides which compartment each part of a written file goes in. */
#include "converters/lbs/writer/writer.h"

size_t rc_lbs_parent(const rc_lbs_writer *w, size_t compartment)
{
    const size_t parent = w->net->compartments.items[compartment].parent;
    return parent == w->root ? RC_NONE : parent;
}

static size_t depth_of(const rc_lbs_writer *w, size_t compartment)
{
    size_t depth = 0;
    for (; compartment != RC_NONE; depth++) compartment = rc_lbs_parent(w, compartment);
    return depth;
}

size_t rc_lbs_common_place(const rc_lbs_writer *w, size_t a, size_t b)
{
    if (a == b) return a;
    size_t depth_a = depth_of(w, a), depth_b = depth_of(w, b);
    for (; depth_a > depth_b; depth_a--) a = rc_lbs_parent(w, a);
    for (; depth_b > depth_a; depth_b--) b = rc_lbs_parent(w, b);
    for (; a != b; b = rc_lbs_parent(w, b)) a = rc_lbs_parent(w, a);
    return a;
}

size_t rc_lbs_agent_place(const rc_lbs_writer *w, size_t species, const rc_agent *agent)
{
    const size_t place = agent->compartment != RC_NONE ? agent->compartment
                                                       : w->net->species.items[species].compartment;
    return place == w->root ? RC_NONE : place;
}

size_t rc_lbs_species_place(const rc_lbs_writer *w, size_t species)
{
    const rc_species *row = &w->net->species.items[species];
    size_t place = row->compartment == w->root ? RC_NONE : row->compartment;
    for (size_t i = 0; i < row->agent_count; i++)
        place = rc_lbs_common_place(w, place, rc_lbs_agent_place(w, species, &row->agents[i]));
    return place;
}

/* The innermost compartment around the species met so far. */
typedef struct {
    const rc_lbs_writer *w;
    size_t place;
    bool has_species, uses_located_rate;
} reach_search;

static bool widen(void *data, rc_ref ref)
{
    reach_search *reach = data;
    reach->uses_located_rate |= ref.kind == RC_REF_PARAMETER && reach->w->located[ref.index];
    if (!rc_ref_is_species(ref)) return true;
    const size_t place = rc_lbs_species_place(reach->w, ref.index);
    reach->place = reach->has_species ? rc_lbs_common_place(reach->w, reach->place, place) : place;
    reach->has_species = true;
    return true;
}

static void widen_to_reaction(reach_search *reach, const rc_reaction *reaction)
{
    for (size_t i = 0; i < rc_reaction_term_count(reaction); i++)
        widen(reach, (rc_ref){RC_REF_AMOUNT, rc_reaction_term(reaction, i)->species});
    const rc_expr *rate = rc_reaction_rate(reaction);
    if (rate != NULL) rc_expr_each_ref(rate, widen, reach);
}

size_t rc_lbs_reaction_place(const rc_lbs_writer *w, const rc_reaction *reaction)
{
    reach_search reach = {.w = w};
    widen_to_reaction(&reach, reaction);
    return reach.uses_located_rate || !reach.has_species ? w->base : reach.place;
}

static void widen_to_event(reach_search *reach, const rc_event *event)
{
    rc_expr_each_ref(event->trigger, widen, reach);
    rc_expr_each_ref(event->delay, widen, reach);
    rc_expr_each_ref(event->priority, widen, reach);
    for (size_t i = 0; i < event->assignment_count; i++) {
        widen(reach, event->assignments[i].target);
        rc_expr_each_ref(event->assignments[i].value, widen, reach);
    }
}

size_t rc_lbs_event_place(const rc_lbs_writer *w, const rc_event *event)
{
    reach_search reach = {.w = w};
    widen_to_event(&reach, event);
    return reach.uses_located_rate || !reach.has_species ? w->base : reach.place;
}

static rc_status find_implied_places(rc_lbs_writer *w)
{
    rc_map places = {0};
    bool kept = true;
    w->names_imply_places = true;
    for (size_t i = 0; kept && i < w->net->species.count; i++) {
        const rc_species *species = &w->net->species.items[i];
        for (size_t j = 0; kept && j < species->agent_count; j++) {
            const rc_agent *agent = &species->agents[j];
            const size_t seen = rc_map_get_string(&places, agent->name);
            if (agent->compartment != RC_NONE ||
                (seen != RC_NONE && seen != species->compartment)) {
                const size_t declaration = rc_map_get_string(&w->declared_kinds, agent->name);
                w->declarations.items[declaration].is_in_several_places = true;
                w->names_imply_places = false;
            }
            kept = rc_map_put_string(&places, agent->name, species->compartment);
        }
    }
    rc_map_free(&places);
    return rc_allocated(kept);
}

/* A located rate counts species from where it is used, so all are written for one compartment: the
 * innermost that holds their species and the reactions that use them. One that nothing uses is read
 * from the root, where a species is found only if its name implies its compartment. */
rc_status rc_lbs_find_base(rc_lbs_writer *w)
{
    reach_search all = {.w = w, .place = RC_NONE};
    for (size_t i = 0; i < w->net->parameters.count; i++)
        if (w->located[i])
            rc_expr_each_ref(w->net->parameters.items[i].value.assignment, widen, &all);
    for (size_t i = 0; i < w->net->reactions.count; i++) {
        reach_search widened = all;
        widened.uses_located_rate = false;
        widen_to_reaction(&widened, &w->net->reactions.items[i]);
        if (widened.uses_located_rate) all = widened;
    }
    for (size_t i = 0; i < w->net->events.count; i++) {
        reach_search widened = all;
        widened.uses_located_rate = false;
        widen_to_event(&widened, &w->net->events.items[i]);
        if (widened.uses_located_rate) all = widened;
    }
    RC_TRY(find_implied_places(w));
    w->base = w->names_imply_places ? all.place : RC_NONE;
    return RC_OK;
}
