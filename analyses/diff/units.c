/* Compares units, which are part of a model's meaning. */
#include <math.h>

#include "analyses/diff/comparison.h"
#include "core/structured_comments/units.h"

typedef struct {
    rc_comparison *c;
    const rc_network *nets[2]; /* The models as they were read. */
    rc_map reported;
} comparer;

/* A rule language counts items in litres over seconds, unless it says otherwise. */
static const char *default_unit(const rc_network *net, rc_default_units which)
{
    static const char *const usual[RC_UNITS_COUNT] = {"item", "second",
                                                      "litre", [RC_UNITS_EXTENT] = "item"};
    return net->metadata.units != NULL ? net->metadata.units->defaults[which] : usual[which];
}

static const char *unit_of(const rc_network *net, rc_ref ref)
{
    const rc_metadata *metadata = rc_network_entity(net, ref)->metadata;
    if (net->metadata.units != NULL && metadata != NULL && metadata->units != NULL)
        return metadata->units;
    if (ref.kind == RC_REF_AMOUNT) return default_unit(net, RC_UNITS_SUBSTANCE);
    if (ref.kind != RC_REF_COMPARTMENT) return NULL;
    const double dimensions = net->compartments.items[ref.index].dimensions;
    return dimensions == 3   ? default_unit(net, RC_UNITS_VOLUME)
           : dimensions == 2 ? default_unit(net, RC_UNITS_AREA)
           : dimensions == 1 ? default_unit(net, RC_UNITS_LENGTH)
                             : NULL;
}

/* The first exponent is that of items, and a count is the same with or without them. */
static bool are_equal_units(const rc_unit_value *a, const rc_unit_value *b)
{
    for (size_t i = 1; i < RC_UNIT_KINDS; i++) {
        if (fabs(a->exponents[i] - b->exponents[i]) > 1e-9) return false;
    }
    return rc_nearly_equal(a->factor, b->factor, 0);
}

static const char *spell_unit(rc_arena *arena, const rc_network *net, const char *id)
{
    const rc_unit_definition *definition = rc_find_unit_definition(net->metadata.units, id);
    if (definition == NULL) return id == NULL ? "unstated" : id;
    rc_text text = {0};
    rc_append_units(&text, definition->units, definition->unit_count);
    const char *kept = rc_text_keep(&text, arena);
    rc_text_free(&text);
    return kept;
}

/* Each pair of units is reported once for each `what`, with the first quantity that has them. */
static rc_status compare_units(comparer *k, const char *what, const char *name, const char *a,
                               const char *b)
{
    rc_comparison *c = k->c;
    rc_unit_value x, y;
    const bool has_a = rc_evaluate_unit(k->nets[0]->metadata.units, a, &x);
    const bool has_b = rc_evaluate_unit(k->nets[1]->metadata.units, b, &y);
    if (has_a && has_b ? are_equal_units(&x, &y)
                       : has_a == has_b || k->nets[has_b]->metadata.units == NULL)
        return RC_OK;
    a = spell_unit(&c->arena, k->nets[0], a);
    b = spell_unit(&c->arena, k->nets[1], b);
    const char *key =
        a == NULL || b == NULL ? NULL : rc_arena_printf(&c->arena, "%s|%s|%s", what, a, b);
    if (key == NULL) return RC_ERR_MEMORY;
    if (rc_map_get_string(&k->reported, key) != RC_NONE) return RC_OK;
    const char *text =
        rc_arena_printf(&c->arena, "the unit of %s%s%s%s is %s in %s, but %s in %s", what,
                        name != NULL ? " '" : "", name != NULL ? name : "", name != NULL ? "'" : "",
                        a, c->sides[0].file, b, c->sides[1].file);
    RC_TRY(rc_allocated(text != NULL && rc_map_put_string(&k->reported, key, 0)));
    return has_a && has_b ? rc_comparison_add(c, "units", "%s", text)
                          : rc_comparison_remark(c, "%s", text);
}

static rc_status compare_units_of(comparer *k, rc_ref a, rc_ref b)
{
    if (a.kind != b.kind) return RC_OK;
    const char *what = a.kind == RC_REF_AMOUNT        ? "the amount of"
                       : a.kind == RC_REF_COMPARTMENT ? "the size of"
                                                      : "the parameter";
    return compare_units(k, what, rc_entity_label(rc_network_entity(k->nets[0], a)),
                         unit_of(k->nets[0], a), unit_of(k->nets[1], b));
}

static rc_status compare(comparer *k)
{
    const rc_network *a = k->nets[0], *b = k->nets[1];
    RC_TRY(compare_units(k, "time", NULL, default_unit(a, RC_UNITS_TIME),
                         default_unit(b, RC_UNITS_TIME)));
    for (size_t i = 0; i < k->c->quantities.count; i++) {
        const rc_quantity_pair pair = k->c->quantities.items[i];
        RC_TRY(compare_units_of(k, pair.a, pair.b));
        if (pair.a.kind != RC_REF_AMOUNT || pair.b.kind != RC_REF_AMOUNT) continue;
        /* A species may have moved to a compartment that is paired with another. */
        RC_TRY(compare_units_of(
            k, (rc_ref){RC_REF_COMPARTMENT, a->species.items[pair.a.index].compartment},
            (rc_ref){RC_REF_COMPARTMENT, b->species.items[pair.b.index].compartment}));
    }
    if (a->reactions.count == 0 || b->reactions.count == 0) return RC_OK;
    return compare_units(k, "reaction extent", NULL, default_unit(a, RC_UNITS_EXTENT),
                         default_unit(b, RC_UNITS_EXTENT));
}

rc_status rc_compare_units(rc_comparison *c)
{
    comparer k = {.c = c, .nets = {c->sides[0].original, c->sides[1].original}};
    const rc_status status = compare(&k);
    rc_map_free(&k.reported);
    return status;
}
