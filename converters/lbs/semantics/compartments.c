/* Evaluates compartments, and checks that each is used inside its parent (section 5.1). */
#include "converters/lbs/semantics/evaluator.h"

static const rc_lbs_place *make_place(rc_lbs_evaluator *e, rc_lbs_place place)
{
    return rc_lbs_copy(e, &e->held, &place, 1, sizeof place);
}

const rc_lbs_place *rc_lbs_place_named(rc_lbs_evaluator *e, const rc_lbs_binder *binder)
{
    rc_lbs_slot *slot = &e->slots[binder->slot];
    if (slot->place == NULL && binder->undeclared)
        slot->place = make_place(e, (rc_lbs_place){RC_LBS_UNDECLARED, RC_NONE, binder->name});
    return slot->place;
}

static bool eval_parent(rc_lbs_evaluator *e, const rc_lbs_compartment *tree, size_t *parent)
{
    *parent = RC_NONE;
    if (tree->parent == NULL) return true;
    if (!rc_lbs_descend(e, tree->span)) return false;
    const rc_lbs_place *place = rc_lbs_eval_compartment(e, tree->parent);
    e->depth--;
    if (place == NULL) return false;
    *parent = place->index;
    return place->kind != RC_LBS_UNDECLARED ||
           rc_lbs_error(e, tree->parent->span, "unknown compartment '%s'", place->name);
}

const rc_lbs_place *rc_lbs_eval_compartment(rc_lbs_evaluator *e, const rc_lbs_compartment *tree)
{
    if (tree->kind == RC_LBS_COMPARTMENT_NAME) return rc_lbs_place_named(e, tree->binder);
    if (tree->kind == RC_LBS_COMPARTMENT_WORLD)
        return make_place(e, (rc_lbs_place){RC_LBS_WORLD, RC_NONE, "world"});
    size_t parent = RC_NONE;
    if (!eval_parent(e, tree, &parent)) return NULL;
    if (tree->kind == RC_LBS_COMPARTMENT_NIL)
        return make_place(e, (rc_lbs_place){RC_LBS_NIL, parent, tree->name});

    rc_lbs_volume volume = {
        .name = rc_lbs_fresh_name(e, tree->name, tree->span),
        .size = tree->volume != NULL ? rc_lbs_eval_constant(e, tree->volume, "a volume") : e->one,
        .parent = parent,
        .initial_only = tree->initial_only,
        .placed = tree->kind == RC_LBS_COMPARTMENT_NEW || tree->parent != NULL};
    if (volume.size == NULL) return NULL;
    if (volume.size->op == RC_OP_NUMBER && volume.size->number < 0) {
        rc_lbs_error(e, tree->span, "a volume cannot be negative");
        return NULL;
    }
    if (parent != RC_NONE) volume.name.place = e->out->compartments.items[parent].name.text;
    if (!RC_LBS_RECORD(e, e->out->compartments, volume)) return NULL;
    return make_place(e, (rc_lbs_place){RC_LBS_REAL, e->out->compartments.count - 1, tree->name});
}

static void set_key(rc_lbs_evaluator *e, const char *name, const size_t *parent)
{
    rc_text_truncate(&e->key, 0);
    rc_text_printf(&e->key, "%s[", name);
    if (parent != NULL) rc_text_append_bytes(&e->key, parent, sizeof *parent);
}

static size_t find_undeclared(rc_lbs_evaluator *e, const char *name, const size_t *parent)
{
    set_key(e, name, parent);
    return rc_map_get(&e->undeclared_places, rc_text_string(&e->key), e->key.length);
}

/* As in CBS, a compartment that is never declared is named by its whole path. */
static bool enter_undeclared(rc_lbs_evaluator *e, const char *name, rc_span span,
                             size_t *compartment)
{
    const size_t parent = *compartment, next = e->out->compartments.count;
    *compartment = find_undeclared(e, name, &parent);
    if (*compartment != RC_NONE) return true;
    const size_t namesake = find_undeclared(e, name, NULL);
    if (e->querying) {
        *compartment = namesake;
        return namesake != RC_NONE || rc_lbs_error(e, span, "unknown compartment '%s'", name);
    }
    if (rc_lbs_intern(e, &e->undeclared_places, next) == RC_NONE) return false;
    if (namesake != RC_NONE) {
        rc_diag_warning(e->diags, span,
                        "'%s' has another parent here, so it is another compartment", name);
        rc_diag_note(e->diags, e->out->compartments.items[namesake].name.span, "than this one");
    }
    rc_lbs_volume volume = {{.text = name, .span = span}, e->one, parent, .placed = true};
    if (parent != RC_NONE) volume.name.place = e->out->compartments.items[parent].name.text;
    set_key(e, name, &parent);
    *compartment = rc_lbs_intern(e, &e->undeclared_places, next);
    return *compartment != RC_NONE && RC_LBS_RECORD(e, e->out->compartments, volume);
}

size_t rc_lbs_nearest_undeclared(rc_lbs_evaluator *e, const char *name, rc_span span)
{
    size_t around = e->compartment, found = find_undeclared(e, name, &around);
    while (found == RC_NONE && around != RC_NONE) {
        around = e->out->compartments.items[around].parent;
        found = find_undeclared(e, name, &around);
    }
    if (found == RC_NONE) found = find_undeclared(e, name, NULL);
    if (found != RC_NONE) return found;
    found = e->compartment;
    return enter_undeclared(e, name, span, &found) ? found : RC_NONE;
}

/* Spells the species X of the compartment `name` from the top level, as in "cell[nucleus[X]]".
 * Returns NULL when memory runs out. */
static const char *full_path(rc_lbs_evaluator *e, const char *name, size_t parent)
{
    enum { MOST_LEVELS = 8 };
    const char *path = rc_arena_printf(&e->scratch, "%s[X]", name);
    for (int level = 1; path != NULL && parent != RC_NONE && level < MOST_LEVELS; level++) {
        const rc_lbs_volume *outer = &e->out->compartments.items[parent];
        path = rc_arena_printf(&e->scratch, "%s[%s]", outer->name.text, path);
        parent = outer->parent;
    }
    return path;
}

static bool wrong_parent(rc_lbs_evaluator *e, const char *name, rc_span span, size_t parent,
                         size_t actual)
{
    const rc_lbs_volume *all = e->out->compartments.items;
    const char *path = full_path(e, name, parent);
    if (path == NULL) return rc_lbs_check(e, RC_ERR_MEMORY);
    if (actual == RC_NONE)
        return rc_lbs_error(e, span,
                            "compartment '%s' belongs inside '%s', not at the top level; write %s",
                            name, all[parent].name.text, path);
    const char *around = all[actual].name.text;
    const char *here = full_path(e, around, all[actual].parent);
    if (here == NULL) return rc_lbs_check(e, RC_ERR_MEMORY);
    if (parent == RC_NONE)
        rc_lbs_error(e, span, "compartment '%s' belongs at the top level, not inside '%s'", name,
                     around);
    else
        rc_lbs_error(e, span, "compartment '%s' belongs inside '%s', not inside '%s'", name,
                     all[parent].name.text, around);
    rc_diag_note(e->diags, RC_NOWHERE,
                 "to use species of both, move the statement out to the top level, and place each "
                 "species, as in %s and %s; a concentration is then [%s]",
                 here, path, path);
    return false;
}

bool rc_lbs_enter(rc_lbs_evaluator *e, const rc_lbs_place *place, rc_span span, size_t *compartment)
{
    if (place == NULL || !rc_lbs_spend(e, 1)) return false;
    if (place->kind == RC_LBS_WORLD)
        return rc_lbs_error(e, span, "the world can only be the parent of a new compartment");
    if (place->kind == RC_LBS_UNDECLARED)
        return enter_undeclared(e, place->name, span, compartment);

    size_t parent = place->index;
    if (place->kind == RC_LBS_REAL) {
        rc_lbs_volume *volume = &e->out->compartments.items[place->index];
        if (!volume->placed && !e->querying) {
            volume->parent = *compartment;
            volume->placed = true;
        }
        parent = volume->parent;
    }
    /* A query may leave out the outer compartments. */
    if (parent != *compartment && !(e->querying && *compartment == RC_NONE))
        return wrong_parent(e, place->name, span, parent, *compartment);
    *compartment = place->index;
    return true;
}
