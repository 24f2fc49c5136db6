/* Writes reactions. */
#include <assert.h>
#include <math.h>

#include "converters/sbml/write/sbo.h"
#include "converters/sbml/write/writer.h"

typedef struct {
    rc_sbml_writer *writer;
    const rc_reaction *reaction;
    size_t number;         /* The number of that reaction, from 1. */
    size_t *listed_in;     /* The number of the latest reaction to list each species. */
    size_t variable_terms; /* The number of variable terms written so far. */
    bool has_modifiers;
} reaction_writer;

static const rc_metadata *start_term(reaction_writer *w, const char *name, const char *part,
                                     size_t species)
{
    const char *id = w->writer->net.species.items[species].entity.id;
    const rc_metadata *metadata = rc_sbml_start(
        w->writer, name, rc_sbml_find_part(w->reaction->entity.metadata, part, id), 0);
    rc_xml_set(&w->writer->out, "species", id);
    w->listed_in[species] = w->number;
    return metadata;
}

/* Writes a Level 3 term whose coefficient is a parameter. */
static void write_named_term(reaction_writer *w, const char *part, size_t species)
{
    rc_sbml_writer *writer = w->writer;
    assert(w->variable_terms < writer->term_parameters.count);
    const rc_parameter *parameter =
        &writer->net.parameters.items[writer->term_parameters.items[w->variable_terms++]];
    const char *id = writer->net.species.items[species].entity.id;
    /* A parameter that stands for a formula of Level 2 takes the description of its term. */
    rc_entity entity = parameter->entity;
    if (entity.metadata == NULL)
        entity.metadata = rc_sbml_find_part(w->reaction->entity.metadata, part, id);
    const rc_metadata *metadata = rc_sbml_start_entity(writer, "speciesReference", &entity, 0);
    rc_xml_set(&writer->out, "species", id);
    rc_sbml_write_value(writer, "stoichiometry", &parameter->value);
    rc_xml_set_boolean(&writer->out, "constant", parameter->value.constant);
    rc_sbml_write_notes(writer, metadata, NULL);
    w->listed_in[species] = w->number;
}

static void write_term(reaction_writer *w, const char *part, rc_term term)
{
    rc_sbml_writer *writer = w->writer;
    rc_xml_output *out = &writer->out;
    if (writer->level == 3 && term.variable != NULL) {
        write_named_term(w, part, term.species);
        rc_xml_end(out);
        return;
    }
    const rc_formula formula =
        writer->level == 2 ? rc_sbml_term_formula(writer, w->reaction, term) : (rc_formula){0};
    const rc_metadata *metadata = start_term(w, "speciesReference", part, term.species);
    if (formula.expr == NULL && fpclassify(term.coefficient) == FP_SUBNORMAL) {
        rc_sbml_writer_check(writer,
                             RC_FAIL(writer->diags, RC_ERR_UNSUPPORTED, w->reaction->entity.span,
                                     "the coefficient %g is too small for libSBML to read",
                                     term.coefficient));
    }
    if (formula.expr == NULL) rc_xml_set_number(out, "stoichiometry", term.coefficient);
    if (writer->level == 3) rc_xml_set_boolean(out, "constant", true);
    rc_sbml_write_notes(writer, metadata, NULL);
    if (formula.expr != NULL) {
        rc_xml_start(out, "stoichiometryMath");
        rc_sbml_write_math(writer, &formula);
        rc_xml_end(out);
    }
    rc_xml_end(out);
}

static void write_side(reaction_writer *w, const char *list, const char *part, rc_side side)
{
    if (side.count == 0) return;
    rc_xml_start(&w->writer->out, list);
    for (size_t i = 0; i < side.count; i++) write_term(w, part, side.items[i]);
    rc_xml_end(&w->writer->out);
}

static bool write_modifier(void *data, rc_ref ref)
{
    reaction_writer *w = data;
    if (!rc_ref_is_species(ref) || w->listed_in[ref.index] == w->number) return true;
    if (!w->has_modifiers) rc_xml_start(&w->writer->out, "listOfModifiers");
    w->has_modifiers = true;
    rc_sbml_write_notes(w->writer, start_term(w, "modifierSpeciesReference", "modifier", ref.index),
                        NULL);
    rc_xml_end(&w->writer->out);
    return true;
}

/* Writes the declared modifiers, then any other species that a formula of the reaction uses. */
static void write_modifiers(reaction_writer *w, const rc_expr *law)
{
    const rc_reaction *reaction = w->reaction;
    w->has_modifiers = false;
    for (size_t i = 0; i < reaction->modifier_count; i++) w->listed_in[reaction->modifiers[i]] = 0;
    for (size_t i = 0; i < reaction->modifier_count; i++) {
        write_modifier(w, (rc_ref){RC_REF_AMOUNT, reaction->modifiers[i]});
    }
    rc_expr_each_ref(law, write_modifier, w);
    for (size_t i = 0; w->writer->level == 2 && i < rc_reaction_term_count(reaction); i++)
        rc_expr_each_ref(rc_reaction_term(reaction, i)->variable, write_modifier, w);
    if (w->has_modifiers) rc_xml_end(&w->writer->out);
}

static void write_locals(rc_sbml_writer *writer, size_t reaction)
{
    const bool is_level_3 = writer->level == 3;
    bool open = false;
    for (size_t i = writer->first_local[reaction]; i != RC_NONE;
         i = writer->plans.items[i].next_local) {
        if (writer->plans.items[i].placement != RC_PLACED_IN_LAW) continue;
        if (!open)
            rc_xml_start(&writer->out, is_level_3 ? "listOfLocalParameters" : "listOfParameters");
        open = true;
        const rc_parameter *parameter = &writer->net.parameters.items[i];
        const rc_metadata *metadata = parameter->entity.metadata;
        const rc_entity entity = {.id = parameter->local_id,
                                  .name = metadata == NULL ? NULL : metadata->name,
                                  .metadata = metadata};
        metadata =
            rc_sbml_start_entity(writer, is_level_3 ? "localParameter" : "parameter", &entity, 0);
        rc_sbml_write_value(writer, "value", &parameter->value);
        rc_xml_set(&writer->out, "units", rc_sbml_units_of(writer, (rc_ref){RC_REF_PARAMETER, i}));
        rc_sbml_write_notes(writer, metadata, NULL);
        rc_xml_end(&writer->out);
    }
    if (open) rc_xml_end(&writer->out);
}

static void write_law(reaction_writer *w, const rc_formula *law)
{
    rc_sbml_writer *writer = w->writer;
    const rc_metadata *metadata = rc_sbml_start(
        writer, "kineticLaw", rc_sbml_find_part(w->reaction->entity.metadata, "kineticLaw", NULL),
        w->reaction->constant != NULL ? RC_SBO_IRREVERSIBLE_MASS_ACTION : RC_SBO_RATE_LAW);
    rc_sbml_write_notes(writer, metadata, NULL);
    rc_sbml_write_math(writer, law);
    write_locals(writer, law->reaction);
    rc_xml_end(&writer->out);
}

static void start_reaction(rc_sbml_writer *writer, const rc_reaction *reaction)
{
    rc_xml_output *out = &writer->out;
    const rc_metadata *metadata =
        rc_sbml_start_entity(writer, "reaction", &reaction->entity,
                             reaction->reactants.count == 0  ? RC_SBO_PRODUCTION
                             : reaction->products.count == 0 ? RC_SBO_DEGRADATION
                                                             : RC_SBO_BIOCHEMICAL_REACTION);
    rc_xml_set_boolean(out, "reversible", reaction->reversible);
    if (writer->level == 2 ? reaction->fast : writer->version == 1)
        rc_xml_set_boolean(out, "fast", reaction->fast);
    if (writer->level == 3 && metadata != NULL)
        rc_xml_set(out, "compartment", metadata->compartment);

    const char *rule =
        reaction->rule == RC_NONE ? NULL : writer->net.rules.items[reaction->rule].label;
    const bool is_general = rc_sbml_law_looks_like_mass_action(writer, reaction);
    if (rc_sbml_write_notes(writer, metadata, rule != NULL || is_general ? "rc:reaction" : NULL)) {
        rc_xml_set(out, "rule", rule);
        if (is_general) rc_xml_set(out, "kinetics", "general");
        rc_sbml_end_own_annotation(writer);
    }
}

static void write_reaction(reaction_writer *w, size_t index)
{
    rc_sbml_writer *writer = w->writer;
    const rc_reaction *reaction = &writer->net.reactions.items[index];
    w->reaction = reaction;
    w->number = index + 1;
    start_reaction(writer, reaction);
    write_side(w, "listOfReactants", "reactant", reaction->reactants);
    write_side(w, "listOfProducts", "product", reaction->products);
    if (rc_reaction_term_count(reaction) == 0 && !rc_sbml_is_latest(writer)) {
        /* Earlier Levels require a term, so the reaction produces 0 of the first species. */
        write_side(w, "listOfProducts", "product", (rc_side){&(rc_term){0}, 1});
    }
    const rc_formula law = rc_sbml_law_formula(writer, index);
    write_modifiers(w, law.expr);
    if (law.expr != NULL) write_law(w, &law);
    rc_xml_end(&writer->out);
    rc_arena_reset(&writer->scratch);
}

void rc_sbml_write_reactions(rc_sbml_writer *writer)
{
    const size_t count = writer->net.reactions.count;
    reaction_writer w = {.writer = writer,
                         .listed_in = RC_NEW(&writer->arena, size_t, writer->net.species.count)};
    rc_sbml_writer_allocated(writer, w.listed_in != NULL);
    bool open = false;
    for (size_t i = 0; i < count && writer->status == RC_OK && writer->out.status == RC_OK; i++) {
        rc_sbml_open_list(writer, "listOfReactions", &open);
        write_reaction(&w, i);
        if (i % 1024 != 1023) continue;
        rc_sbml_writer_check(
            writer, rc_progress(writer->options, "writing SBML", (double)i / (double)count));
    }
    if (open) rc_xml_end(&writer->out);
}
