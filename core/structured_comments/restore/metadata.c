/* Reads the facts that do not affect the dynamics: units, SBO terms, notes and annotations. */
#include <stdlib.h>
#include <string.h>

#include "core/network/ids.h"
#include "core/structured_comments/annotations.h"
#include "core/structured_comments/restore/restorer.h"
#include "core/structured_comments/units.h"

static const rc_unit_definition *find_definition(const rc_restorer *r, const char *id)
{
    const rc_model_units units = {.definitions = r->unit_definitions.items,
                                  .definition_count = r->unit_definitions.count};
    return rc_find_unit_definition(&units, id);
}

static rc_status define_unit(rc_restorer *r, rc_span span, const char *id, const char *text)
{
    rc_arena *arena = &r->net->arena;
    rc_unit_definition definition = {.id = rc_arena_strdup(arena, id)};
    const rc_status status = rc_parse_units(text, arena, &definition);
    if (status == RC_ERR_MODEL)
        return RC_FAIL(r->diags, status, span,
                       "'%s' is no unit; write one such as nanomole, minute or mmol/litre", text);
    RC_TRY(status);
    r->has_units = true;
    return rc_allocated(definition.id != NULL &&
                        RC_VEC_PUSH(arena, r->unit_definitions, definition));
}

static bool same_units(const rc_unit_definition *a, const rc_unit_definition *b)
{
    bool same = a->unit_count == b->unit_count;
    for (size_t i = 0; same && i < a->unit_count; i++) {
        const rc_unit *x = &a->units[i], *y = &b->units[i];
        same = rc_equal(x->kind, y->kind) && x->exponent == y->exponent && x->scale == y->scale &&
               x->multiplier == y->multiplier;
    }
    return same;
}

/* Two spellings may make one id, as 1e-3*mole and 1e+3*mole do. */
static rc_status find_or_define(rc_restorer *r, rc_span span, const char *text, const char **id)
{
    for (const rc_unit_definition *found; (found = find_definition(r, *id)) != NULL;) {
        if (rc_equal(text, *id)) return RC_OK;
        rc_unit_definition wanted = {0};
        const rc_status status = rc_parse_units(text, &r->scratch, &wanted);
        if (status == RC_ERR_MEMORY || (status == RC_OK && same_units(found, &wanted)))
            return status;
        RC_TRY(rc_allocated((*id = rc_arena_printf(&r->net->arena, "%s_", *id)) != NULL));
    }
    return define_unit(r, span, *id, text);
}

/* A unit that is written out, as mmol/litre is, gets a definition with an id made from that. */
static rc_status read_unit(rc_restorer *r, rc_span span, const char *text, const char **out)
{
    rc_text words = {0}, id = {0};
    for (const char *c = rc_starts_with(text, "1/") ? text + 1 : text; *c != '\0'; c++) {
        if (*c == '/' || (*c == '-' && c > text && c[-1] == '^')) {
            rc_text_append(&words, *c == '/' ? " per " : "minus");
        } else {
            rc_text_append_char(&words, *c);
        }
    }
    rc_append_safe_id(&id, rc_text_string(&words));
    *out = words.failed ? NULL : rc_text_keep(&id, &r->net->arena);
    rc_text_free(&words);
    rc_text_free(&id);
    r->has_units = true;
    if (*out == NULL) return RC_ERR_MEMORY;
    return rc_is_unit_kind(text) ? RC_OK : find_or_define(r, span, text, out);
}

static bool read_sbo_term(const char *text, int *out)
{
    if (rc_starts_with(text, "SBO:")) text += strlen("SBO:");
    const size_t digits = strspn(text, "0123456789");
    if (digits == 0 || digits > 7 || text[digits] != '\0') return false;
    *out = (int)strtol(text, NULL, 10);
    return true;
}

static bool is_metaid(const char *text)
{
    for (const char *c = text; *c != '\0'; c++) {
        const bool first = rc_is_letter(*c) || *c == '_' || (unsigned char)*c >= 0x80;
        if (!first && (c == text || (!rc_is_digit(*c) && strchr(".-:", *c) == NULL))) return false;
    }
    return *text != '\0';
}

/* The facts about one element: a row, or one of its parts. */
typedef struct {
    rc_subject *subject;
    rc_fact *facts;
    size_t count;
    rc_metadata *metadata;
} element;

/* Notes that are plain text become a paragraph. Markup gets the namespace of XHTML, unless it is
 * an imported model's own. */
static rc_status read_xml(rc_restorer *r, const rc_fact *fact, const char **out)
{
    const bool is_notes = rc_equal(fact->name, "notes");
    rc_text xml = {0};
    if (*out != NULL) rc_text_printf(&xml, "%s\n", *out);
    if (is_notes && fact->value[strspn(fact->value, " \t\n")] != '<') {
        rc_text_append(&xml, "<p xmlns=\"" RC_XHTML_URI "\">");
        rc_text_append_xml(&xml, fact->value);
        rc_text_append(&xml, "</p>");
    } else if (is_notes && !(r->imported && fact->is_block)) {
        rc_append_as_xhtml(&xml, fact->value);
    } else {
        rc_text_append(&xml, fact->value);
    }
    *out = rc_text_keep(&xml, &r->net->arena);
    rc_text_free(&xml);
    return *out == NULL ? RC_ERR_MEMORY : rc_check_xml(*out, fact->name, fact->span, r->diags);
}

static rc_status keep(rc_restorer *r, const char *text, const char **slot)
{
    return rc_allocated((*slot = rc_arena_strdup(&r->net->arena, text)) != NULL);
}

/* A comment that was copied repeats its metaid, which would make its RDF about the original. */
static rc_status read_metaid(rc_restorer *r, const element *e, const char *value)
{
    if (rc_map_get_string(&r->metaids, value) != RC_NONE) {
        rc_misfit(r, e->subject, value, "something else has that metaid");
        return RC_OK;
    }
    RC_TRY(keep(r, value, &e->metadata->metaid));
    return rc_allocated(rc_map_put_string(&r->metaids, e->metadata->metaid, 0));
}

/* A fact that this does not understand is left unused, and so is reported in the end. */
static rc_status read_fact(rc_restorer *r, const element *e, rc_fact *fact)
{
    rc_metadata *metadata = e->metadata;
    const char *name = fact->name, *value = fact->value;
    fact->used = true;
    if (rc_equal(name, "notes")) return read_xml(r, fact, &metadata->notes);
    if (rc_equal(name, "annotation")) return read_xml(r, fact, &metadata->annotation);
    if (rc_equal(name, "sbo") && read_sbo_term(value, &metadata->sbo_term)) return RC_OK;
    if (rc_equal(name, "metaid") && is_metaid(value)) return read_metaid(r, e, value);
    if (metadata->part != NULL || e->subject->row.index == RC_NONE ||
        e->subject->comment.kind == RC_COMMENT_CONSTRAINT) {
        if (rc_equal(name, "name")) return keep(r, value, &metadata->name);
        if (rc_equal(name, "id") && rc_is_identifier(value)) return keep(r, value, &metadata->id);
    } else if (rc_equal(name, "units") && e->subject->row.table <= RC_TABLE_COMPARTMENTS) {
        return read_unit(r, fact->span, value, &metadata->units);
    } else if (rc_equal(name, "in") &&
               rc_row_is_in(rc_row_by_id(r, value), RC_TABLE_COMPARTMENTS)) {
        metadata->compartment = rc_entity_of(r, rc_row_by_id(r, value))->id;
        return RC_OK;
    }
    fact->used = false;
    return RC_OK;
}

/* RDF is about a metaid, so an element that has none gets one. */
static rc_status add_rdf(rc_restorer *r, const element *e)
{
    rc_metadata *metadata = e->metadata;
    const rc_comment *comment = &e->subject->comment;
    for (size_t n = (size_t)(e->facts - comment->facts.items); metadata->metaid == NULL; n++) {
        const char *id =
            rc_arena_printf(&r->scratch, "line_%zu_%zu", rc_span_line(comment->span), n);
        if (id == NULL) return RC_ERR_MEMORY;
        if (rc_map_get_string(&r->metaids, id) == RC_NONE) RC_TRY(read_metaid(r, e, id));
    }
    rc_text rdf = {0}, merged = {0};
    rc_append_rdf(&rdf, metadata->metaid, e->facts, e->count);
    const bool merges = metadata->annotation != NULL && !rdf.failed;
    if (merges) rc_append_merged_rdf(&merged, rdf.data, metadata->annotation);
    metadata->annotation = rc_text_keep(merges ? &merged : &rdf, &r->net->arena);
    rc_text_free(&rdf);
    rc_text_free(&merged);
    return rc_allocated(metadata->annotation != NULL);
}

static rc_status read_element(rc_restorer *r, const element *e)
{
    bool has_rdf = false, in_bag = false;
    for (rc_fact *fact = e->facts; fact < e->facts + e->count; fact++) {
        const bool is_rdf = rc_is_rdf_fact(fact) && (in_bag || !rc_equal(fact->name, "and"));
        in_bag = is_rdf && (strchr(fact->name, ':') != NULL || rc_equal(fact->name, "and"));
        has_rdf |= is_rdf;
        fact->used |= is_rdf;
        if (in_bag) rc_check_link(fact, r->diags);
        if (!fact->used && fact->value != NULL) RC_TRY(read_fact(r, e, fact));
    }
    return has_rdf ? add_rdf(r, e) : RC_OK;
}

static const rc_metadata **find_assignment(rc_restorer *r, const rc_subject *subject, rc_row target)
{
    if (!rc_row_is_in(subject->row, RC_TABLE_EVENTS)) return NULL;
    const rc_event *event = &r->net->events.items[subject->row.index];
    for (size_t i = 0; i < event->assignment_count; i++) {
        rc_event_assignment *assignment = (rc_event_assignment *)&event->assignments[i];
        const rc_ref ref = assignment->target;
        if (ref.index == target.index &&
            (rc_ref_is_species(ref) ? RC_REF_AMOUNT : ref.kind) == (rc_ref_kind)target.table)
            return &assignment->metadata;
    }
    return NULL;
}

/* part := kind [":" id]. A part whose species is gone is linked nowhere. */
static rc_status add_part(rc_restorer *r, element *e, rc_metadata *whole, const char *text)
{
    const size_t length = strcspn(text, ":");
    rc_metadata *part = e->metadata = RC_NEW(&r->net->arena, rc_metadata, 1);
    if (part == NULL || (part->part = rc_arena_strndup(&r->net->arena, text, length)) == NULL)
        return RC_ERR_MEMORY;
    if (text[length] != '\0') {
        const rc_row row = rc_row_by_id(r, text + length + 1);
        const rc_metadata **slot =
            rc_equal(part->part, "assignment") ? find_assignment(r, e->subject, row) : NULL;
        if (slot != NULL) *slot = part;
        if (slot == NULL && !rc_row_is_in(row, RC_TABLE_SPECIES))
            rc_misfit(r, e->subject, text, "the text no longer has it");
        if (slot != NULL || !rc_row_is_in(row, RC_TABLE_SPECIES)) return RC_OK;
        part->subject = rc_entity_of(r, row)->id;
    }
    part->next_part = whole->parts;
    whole->parts = part;
    return rc_equal(text, "initialAssignment") ? rc_keep_initial_assignment(r, e->subject->row)
                                               : RC_OK;
}

static rc_status read_metadata(rc_restorer *r, rc_subject *subject, const rc_metadata **slot)
{
    rc_fact *fact = subject->comment.facts.items, *end = fact + subject->comment.facts.count;
    while (fact < end && fact->used && !rc_equal(fact->name, "part")) fact++;
    if (fact == end) return RC_OK;
    rc_metadata *whole = rc_edit_metadata(&r->net->arena, slot);
    if (whole == NULL) return RC_ERR_MEMORY;
    for (element e = {subject, fact, 0, whole}; e.facts < end; e.facts += e.count, e.count = 0) {
        if (rc_equal(e.facts->name, "part")) {
            e.facts->used = true;
            e.metadata = whole;
            if (e.facts->value != NULL) RC_TRY(add_part(r, &e, whole, e.facts->value));
            e.facts++;
        }
        while (e.facts + e.count < end && !rc_equal(e.facts[e.count].name, "part")) e.count++;
        RC_TRY(read_element(r, &e));
    }
    return RC_OK;
}

static rc_status read_definition(rc_restorer *r, rc_subject *subject)
{
    const rc_comment *comment = &subject->comment;
    const char *text = rc_take_value(subject, "is");
    if (text == NULL || !rc_is_identifier(comment->key) || rc_is_unit_kind(comment->key) ||
        find_definition(r, comment->key) != NULL)
        return RC_FAIL(r->diags, RC_ERR_MODEL, comment->span,
                       "a unit needs an id of its own and a value, as in: unit mM is=mmol/litre");
    RC_TRY(define_unit(r, comment->span, comment->key, text));
    const rc_metadata *metadata = NULL;
    RC_TRY(read_metadata(r, subject, &metadata));
    r->unit_definitions.items[r->unit_definitions.count - 1].metadata = metadata;
    return RC_OK;
}

static rc_status read_defaults(rc_restorer *r, rc_model_units *units)
{
    static const char *const usual[RC_UNITS_COUNT] = {"item", "second", "litre"};
    for (rc_default_units i = 0; i < RC_UNITS_COUNT; i++) {
        const char *text = rc_take_value(&r->model, rc_default_units_word(i));
        if (text != NULL) RC_TRY(read_unit(r, r->model.comment.span, text, &units->defaults[i]));
        if (text == NULL && !r->imported)
            units->defaults[i] =
                i == RC_UNITS_EXTENT ? units->defaults[RC_UNITS_SUBSTANCE] : usual[i];
    }
    return RC_OK;
}

/* This is COPASI's rule for telling a stochastic model from a deterministic one. */
static bool laws_are_propensities(const rc_network *net)
{
    const rc_unit_definition *substance = rc_find_unit_definition(net->metadata.units, "substance");
    for (size_t i = 0; i < net->reactions.count; i++) {
        if (net->reactions.items[i].reversible) return false;
    }
    return substance != NULL && substance->unit_count == 1 &&
           rc_equal(substance->units->kind, "item") && substance->units->scale == 0 &&
           substance->units->multiplier == 1 && substance->units->exponent == 1;
}

/* RDF is about one metaid, so each further reaction of a rule needs both of its own. */
static rc_status copy_annotation(rc_restorer *r, const rc_metadata *from, size_t number,
                                 rc_metadata *to)
{
    rc_arena *arena = &r->net->arena;
    to->annotation = from->annotation;
    if (from->metaid == NULL) return RC_OK;
    to->metaid = rc_arena_printf(arena, "%s_%zu", from->metaid, number);
    while (to->metaid != NULL && rc_map_get_string(&r->metaids, to->metaid) != RC_NONE)
        to->metaid = rc_arena_printf(arena, "%s_", to->metaid);
    const char *about = rc_arena_printf(&r->scratch, "about=\"#%s\"", from->metaid);
    RC_TRY(rc_allocated(to->metaid != NULL && about != NULL &&
                        rc_map_put_string(&r->metaids, to->metaid, 0)));
    const char *at = from->annotation == NULL ? NULL : strstr(from->annotation, about);
    if (at == NULL) return RC_OK;
    to->annotation = rc_arena_printf(arena, "%.*sabout=\"#%s\"%s", (int)(at - from->annotation),
                                     from->annotation, to->metaid, at + strlen(about));
    return rc_allocated(to->annotation != NULL);
}

/* What a comment says of a rule, it says of each of the rule's reactions. */
static rc_status describe_other_reactions(rc_restorer *r, const rc_subject *subject)
{
    enum { MOST_COPIED_BYTES = 1 << 28 };
    const rc_reaction *first = &r->net->reactions.items[subject->row.index];
    const rc_metadata *from = first->entity.metadata;
    if (from == NULL || first->rule == RC_NONE) return RC_OK;
    if (from->annotation != NULL &&
        strlen(from->annotation) > MOST_COPIED_BYTES / subject->reactions.count) {
        rc_misfit(r, subject, "annotation", "the rule has too many reactions to give it to each");
        return RC_OK;
    }
    for (size_t i = 1; i < subject->reactions.count; i++) {
        rc_reaction *other = &r->net->reactions.items[subject->reactions.items[i]];
        if (other->rule != first->rule) continue;
        rc_metadata *to = rc_edit_metadata(&r->net->arena, &other->entity.metadata);
        if (to == NULL) return RC_ERR_MEMORY;
        to->notes = from->notes;
        to->sbo_term = from->sbo_term;
        to->compartment = from->compartment;
        RC_TRY(copy_annotation(r, from, i + 1, to));
    }
    return RC_OK;
}

static rc_status read_rows(rc_restorer *r)
{
    size_t constraints = 0;
    for (RC_SUBJECTS(subject, r)) constraints += rc_is_open(subject, RC_COMMENT_CONSTRAINT);
    rc_constraint *constraint = r->net->constraints.items;
    if (constraints > 0) constraint += r->net->constraints.count - constraints;
    for (RC_SUBJECTS(subject, r)) {
        if (subject->closed || subject->comment.kind > RC_COMMENT_CONSTRAINT) continue;
        if (subject->comment.kind != RC_COMMENT_CONSTRAINT) {
            RC_TRY(read_metadata(r, subject, &rc_entity_of(r, subject->row)->metadata));
            continue;
        }
        if (constraint->xhtml != NULL)
            RC_TRY(rc_check_xml(constraint->xhtml, "message", subject->comment.span, r->diags));
        RC_TRY(read_metadata(r, subject, &constraint++->metadata));
    }
    RC_TRY(read_metadata(r, &r->model, &r->net->entity.metadata));
    for (RC_SUBJECTS(subject, r)) {
        if (rc_is_open(subject, RC_COMMENT_REACTION) && subject->reactions.count > 1)
            RC_TRY(describe_other_reactions(r, subject));
    }
    return RC_OK;
}

static rc_status restore(rc_restorer *r, bool with_rows)
{
    rc_model_units *units = RC_NEW(&r->net->arena, rc_model_units, 1);
    if (units == NULL) return RC_ERR_MEMORY;
    for (RC_SUBJECTS(subject, r)) {
        if (rc_is_open(subject, RC_COMMENT_UNIT)) RC_TRY(read_definition(r, subject));
    }
    RC_TRY(read_defaults(r, units));
    if (with_rows) RC_TRY(read_rows(r));
    if (!r->has_units && !r->imported) return RC_OK;
    units->definitions = r->unit_definitions.items;
    units->definition_count = r->unit_definitions.count;
    r->net->metadata.units = units;
    r->net->metadata.items_per_amount = rc_count_items_per_amount(r->net);
    r->net->metadata.from_sbml = r->imported;
    if (r->imported) r->net->laws_are_propensities = laws_are_propensities(r->net);
    return RC_OK;
}

rc_status rc_restore_metadata(rc_restorer *r)
{
    return restore(r, true);
}

rc_status rc_restore_units(rc_restorer *r)
{
    return restore(r, false);
}
