/* Reads units in Level 3's form, and what they say about amounts and laws. */
#include <math.h>

#include "converters/sbml/read/reader.h"
#include "core/expr/evaluate.h"
#include "core/structured_comments/units.h"

/* Level 2 predefines these ids; "area" has no base kind, so it is defined when it is missing. */
static const char *const level_2_defaults[] = {[RC_UNITS_SUBSTANCE] = "mole",
                                               [RC_UNITS_TIME] = "second",
                                               [RC_UNITS_VOLUME] = "litre",
                                               [RC_UNITS_AREA] = "area",
                                               [RC_UNITS_LENGTH] = "metre"};

static const char *modern_spelling(const char *kind)
{
    return rc_equal(kind, "liter") ? "litre" : rc_equal(kind, "meter") ? "metre" : kind;
}

/* SBML does not allow a definition with the id of a base unit, which would make that name mean two
 * things. Such a definition gets another id, and so do the references to it. */
static const char *keep_unit_id(rc_sbml_reader *reader, const char *id)
{
    if (id == NULL || !rc_is_unit_kind(id) ||
        Model_getUnitDefinitionById(reader->model, id) == NULL)
        return rc_sbml_keep(reader, id);
    const char *other = rc_arena_printf(&reader->net->arena, "%s_redefined", id);
    rc_sbml_allocated(reader, other != NULL);
    return other;
}

static rc_unit read_unit(rc_sbml_reader *reader, const Unit_t *element)
{
    const char *kind = modern_spelling(UnitKind_toString(Unit_getKind(element)));
    if (Unit_isCelsius(element) || Unit_getOffset(element) != 0) {
        rc_sbml_note_unkept(reader, "the offsets of units");
        if (Unit_isCelsius(element)) kind = "kelvin";
    }
    if (Unit_getKind(element) == UNIT_KIND_INVALID) {
        rc_diag_warning(reader->diags, rc_xml_span(rc_sbml_node_of(reader, element)),
                        "this is no kind of unit that SBML has; taking it as dimensionless");
        kind = "dimensionless";
    }
    return (rc_unit){rc_sbml_keep(reader, kind), Unit_getExponentAsDouble(element),
                     Unit_getMultiplier(element), Unit_getScale(element)};
}

static rc_unit_definition read_definition(rc_sbml_reader *reader, UnitDefinition_t *element)
{
    const unsigned count = UnitDefinition_getNumUnits(element);
    rc_unit *units = RC_NEW(&reader->net->arena, rc_unit, count);
    if (!rc_sbml_allocated(reader, units != NULL)) return (rc_unit_definition){0};
    for (unsigned i = 0; i < count; i++) {
        units[i] = read_unit(reader, UnitDefinition_getUnit(element, i));
    }
    return (rc_unit_definition){
        keep_unit_id(reader, UnitDefinition_getId(element)), units, count,
        rc_sbml_read_metadata(reader, rc_sbml_node_of(reader, element), element)};
}

static bool uses_area(rc_sbml_reader *reader)
{
    for (unsigned i = 0; i < Model_getNumCompartments(reader->model); i++) {
        const Compartment_t *compartment = Model_getCompartment(reader->model, i);
        if (Compartment_getSpatialDimensions(compartment) == 2) return true;
    }
    for (unsigned i = 0; i < Model_getNumParameters(reader->model); i++) {
        if (rc_equal(Parameter_getUnits(Model_getParameter(reader->model, i)), "area")) return true;
    }
    return false;
}

/* `definitions` has room for one more. */
static void read_level_2_defaults(rc_sbml_reader *reader, rc_model_units *units,
                                  rc_unit_definition *definitions)
{
    static const rc_unit square_metre = {.kind = "metre", .exponent = 2, .multiplier = 1};
    for (rc_default_units i = 0; i < RC_UNITS_EXTENT; i++) {
        const char *id = rc_sbml_default_units_name(i);
        const bool defined = rc_sbml_find_unit_definition(units, id) != NULL;
        units->defaults[i] = defined ? id : level_2_defaults[i];
        if (defined || i != RC_UNITS_AREA) continue;
        if (uses_area(reader)) {
            definitions[units->definition_count++] =
                (rc_unit_definition){id, &square_metre, 1, NULL};
        } else {
            units->defaults[i] = NULL;
        }
    }
    units->defaults[RC_UNITS_EXTENT] = units->defaults[RC_UNITS_SUBSTANCE];
}

void rc_sbml_read_units(rc_sbml_reader *reader)
{
    Model_t *model = reader->model;
    const unsigned count = Model_getNumUnitDefinitions(model);
    rc_model_units *units = RC_NEW(&reader->net->arena, rc_model_units, 1);
    rc_unit_definition *definitions = RC_NEW(&reader->net->arena, rc_unit_definition, count + 1);
    if (!rc_sbml_allocated(reader, units != NULL && definitions != NULL)) return;
    for (unsigned i = 0; i < count; i++) {
        definitions[i] = read_definition(reader, Model_getUnitDefinition(model, i));
    }
    *units = (rc_model_units){.definitions = definitions, .definition_count = count};
    reader->net->metadata.units = units;
    if (reader->level < 3) {
        read_level_2_defaults(reader, units, definitions);
        return;
    }
    const char *const stated[RC_UNITS_COUNT] = {
        Model_getSubstanceUnits(model), Model_getTimeUnits(model),   Model_getVolumeUnits(model),
        Model_getAreaUnits(model),      Model_getLengthUnits(model), Model_getExtentUnits(model)};
    for (size_t i = 0; i < RC_UNITS_COUNT; i++)
        units->defaults[i] = keep_unit_id(reader, stated[i]);
}

void rc_sbml_read_units_of(rc_sbml_reader *reader, rc_entity *entity, const char *id)
{
    const rc_model_units *units = reader->net->metadata.units;
    if (units == NULL || (id = keep_unit_id(reader, id)) == NULL) return;
    if (rc_sbml_find_unit_definition(units, id) == NULL) {
        id = modern_spelling(id);
        for (rc_default_units i = 0; reader->level < 3 && i < RC_UNITS_EXTENT; i++) {
            if (rc_equal(id, rc_sbml_default_units_name(i))) id = units->defaults[i];
        }
    }
    rc_metadata *metadata = rc_sbml_own_metadata(reader, &entity->metadata);
    if (metadata != NULL) metadata->units = id;
}

/* Returns the number of items in the unit `id`, or 0 if it is not a unit of substance. */
static double items_in(const rc_model_units *units, const char *id)
{
    rc_unit unit;
    if (!rc_sbml_find_single_unit(units, id, &unit) || unit.exponent != 1) return 0;
    const double factor = unit.multiplier * pow(10, unit.scale);
    if (rc_equal(unit.kind, "item")) return factor;
    return rc_is_word_of(unit.kind, "mole avogadro") ? factor * RC_AVOGADRO : 0;
}

/* Returns the number of items in a unit of amount, or 0 unless all species agree on it. */
static double items_per_amount(const rc_network *net)
{
    const rc_model_units *units = net->metadata.units;
    const double usual = items_in(units, units->defaults[RC_UNITS_SUBSTANCE]);
    double agreed = usual;
    for (size_t i = 0; i < net->species.count; i++) {
        const rc_metadata *metadata = net->species.items[i].entity.metadata;
        const bool has_own = metadata != NULL && metadata->units != NULL;
        const double items = has_own ? items_in(units, metadata->units) : usual;
        if (i > 0 && items != agreed) return 0;
        agreed = items;
    }
    return agreed;
}

/* Returns whether the units are still those that our writer inferred, and would infer again. */
static bool are_inferred(const rc_sbml_reader *reader)
{
    const rc_model_units *units = reader->net->metadata.units;
    if (!rc_equal(rc_xml_get(reader->own_annotation, "units"), "inferred")) return false;
    for (size_t i = 0; i < units->definition_count; i++) {
        for (size_t j = 0; j < units->definitions[i].unit_count; j++) {
            const rc_unit *unit = &units->definitions[i].units[j];
            if (unit->scale != 0 || unit->multiplier != 1) return false;
        }
    }
    rc_unit time, volume;
    return reader->net->metadata.items_per_amount == 1 &&
           rc_sbml_find_single_unit(units, units->defaults[RC_UNITS_TIME], &time) &&
           rc_sbml_find_single_unit(units, units->defaults[RC_UNITS_VOLUME], &volume) &&
           rc_equal(time.kind, "second") && rc_equal(volume.kind, "litre");
}

void rc_sbml_interpret_units(rc_sbml_reader *reader)
{
    rc_network *net = reader->net;
    const rc_model_units *units = net->metadata.units;
    net->metadata.items_per_amount = items_per_amount(net);

    /* This is COPASI's rule for telling a stochastic model from a deterministic one. */
    net->laws_are_propensities = rc_sbml_find_unit_definition(units, "substance") != NULL &&
                                 items_in(units, "substance") == 1;
    for (size_t i = 0; i < reader->reactions.count; i++) {
        if (reader->reactions.items[i].reversible) net->laws_are_propensities = false;
    }
    if (are_inferred(reader)) net->metadata.units = NULL;
}
