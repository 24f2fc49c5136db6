/* Names and look-ups that reading and writing share. */
#include <math.h>

#include "converters/sbml/sbml.h"

const char *rc_sbml_namespace(unsigned level, unsigned version)
{
    static const char *const uris[3][5] = {
        {"http://www.sbml.org/sbml/level1", "http://www.sbml.org/sbml/level1"},
        {"http://www.sbml.org/sbml/level2", "http://www.sbml.org/sbml/level2/version2",
         "http://www.sbml.org/sbml/level2/version3", "http://www.sbml.org/sbml/level2/version4",
         "http://www.sbml.org/sbml/level2/version5"},
        {"http://www.sbml.org/sbml/level3/version1/core",
         "http://www.sbml.org/sbml/level3/version2/core"},
    };
    if (level < 1 || level > 3 || version < 1 || version > 5) return NULL;
    return uris[level - 1][version - 1];
}

const char *rc_mathml_of_nonfinite(double value)
{
    if (isnan(value)) return "<notanumber/>";
    return value > 0 ? "<infinity/>" : "<apply><minus/><infinity/></apply>";
}

const char *rc_sbml_site_type_name(rc_site_type type)
{
    static const char *const names[] = {[RC_SITE_BOOL] = "boolean",
                                        [RC_SITE_INTEGER] = "integer",
                                        [RC_SITE_REAL] = "real",
                                        [RC_SITE_SYMBOL] = "symbol"};
    return names[type];
}

const char *rc_sbml_default_units_name(rc_default_units which)
{
    static const char *const names[] = {
        [RC_UNITS_SUBSTANCE] = "substance", [RC_UNITS_TIME] = "time",
        [RC_UNITS_VOLUME] = "volume",       [RC_UNITS_AREA] = "area",
        [RC_UNITS_LENGTH] = "length",       [RC_UNITS_EXTENT] = "extent"};
    return names[which];
}

const rc_unit_definition *rc_sbml_find_unit_definition(const rc_model_units *units, const char *id)
{
    for (size_t i = 0; units != NULL && i < units->definition_count; i++) {
        if (rc_equal(units->definitions[i].id, id)) return &units->definitions[i];
    }
    return NULL;
}

bool rc_sbml_find_single_unit(const rc_model_units *units, const char *id, rc_unit *out)
{
    const rc_unit_definition *definition = rc_sbml_find_unit_definition(units, id);
    *out = (rc_unit){.kind = id, .exponent = 1, .multiplier = 1};
    if (definition == NULL) return id != NULL;
    if (definition->unit_count != 1) return false;
    *out = definition->units[0];
    return true;
}

const rc_metadata *rc_sbml_find_part(const rc_metadata *metadata, const char *part,
                                     const char *subject)
{
    const rc_metadata *found = metadata == NULL ? NULL : metadata->parts;
    while (found != NULL && !(rc_equal(found->part, part) && rc_equal(found->subject, subject))) {
        found = found->next_part;
    }
    return found;
}

bool rc_sbml_is_early_use(const rc_expr *test)
{
    if (test->op != RC_OP_OR || test->count < 2 ||
        test->operands[test->count - 1]->op != RC_OP_TRUE)
        return false;
    for (size_t i = 0; i + 1 < test->count; i++) {
        const rc_expr *use = test->operands[i];
        if (use->op != RC_OP_EQ || !rc_expr_equal(use->operands[0], use->operands[1])) return false;
    }
    return true;
}

void rc_sbml_unwrap_base(rc_op op, const rc_expr **operands)
{
    if (op != RC_OP_POWER && op != RC_OP_ROOT) return;
    const rc_expr **base = &operands[op == RC_OP_ROOT];
    if ((*base)->op == RC_OP_MULTIPLY && (*base)->count == 2 &&
        rc_expr_is_number((*base)->operands[0], 1))
        *base = (*base)->operands[1];
}

bool rc_sbml_side_repeats(rc_side side)
{
    for (size_t i = 0; i < side.count; i++) {
        if (side.items[i].variable == NULL && side.items[i].coefficient > 1) return true;
    }
    return false;
}
