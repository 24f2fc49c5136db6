/* Writes the structured comments of a text form. Short facts go beside a row, and long ones are
 * kept for the end of the file. */
#include <string.h>

#include "core/base/number.h"
#include "core/network/lookup.h"
#include "core/network/spelling.h"
#include "core/structured_comments/annotations.h"
#include "core/structured_comments/form/builder.h"
#include "core/structured_comments/units.h"

static void append_value(rc_text *out, const char *name, const char *value)
{
    if (value != NULL) rc_append_fact(out, (rc_fact){.name = name, .value = value});
}

static bool is_xml(const rc_fact *fact)
{
    return rc_is_word_of(fact->name, "notes annotation message");
}

/* A character that a lexer could take for a line break becomes a reference to it. */
static void append_xml(rc_text *out, const char *name, const char *xml)
{
    rc_text_printf(out, " %s%c|", name, RC_COMMENT_LINE);
    const size_t length = strlen(xml);
    for (size_t at = 0, width = 0; at < length; at += width) {
        uint32_t code = ' ';
        width = rc_max_size(1, rc_utf8_decode(xml + at, length - at, &code));
        if (code == '\n') {
            rc_text_printf(out, "%c|", RC_COMMENT_LINE);
        } else if (code == '\r' || code == 0x85 || code == 0x2028 || code == 0x2029) {
            rc_text_printf(out, "&#x%X;", (unsigned)code);
        } else if (code >= ' ' || code == '\t') {
            rc_text_append_bytes(out, xml + at, width);
        }
    }
}

/* Each link and each block of XML starts a line. */
static void append_facts(rc_text *out, const rc_facts *facts)
{
    bool after_xml = false;
    for (size_t n = 0; n < facts->count; n++) {
        const rc_fact *fact = &facts->items[n];
        if (after_xml || is_xml(fact) || strchr(fact->name, ':') != NULL ||
            rc_is_word_of(fact->name, "and creator created part"))
            rc_text_append_char(out, RC_COMMENT_LINE);
        after_xml = is_xml(fact);
        if (after_xml) {
            append_xml(out, fact->name, fact->value);
        } else {
            rc_append_fact(out, *fact);
        }
    }
}

/* The facts of one comment, in the form's scratch arena. */
typedef struct {
    rc_text_form *form;
    rc_facts facts;
    bool failed;
} collector;

static void add(collector *c, const char *name, const char *value)
{
    if (value == NULL) return;
    c->failed |= !RC_VEC_PUSH(&c->form->scratch, c->facts, (rc_fact){.name = name, .value = value});
}

static void add_made(collector *c, const char *name, const char *value)
{
    c->failed |= value == NULL;
    add(c, name, value);
}

static void add_sbo_term(collector *c, const rc_metadata *metadata)
{
    const int term = rc_stated_sbo_term(c->form->source, metadata);
    if (term != 0) add_made(c, "sbo", rc_arena_printf(&c->form->scratch, "%d", term));
}

static void add_annotations(collector *c, const rc_metadata *metadata)
{
    if (metadata == NULL || c->form->target.bare) return;
    add(c, "metaid", metadata->metaid);
    c->failed |= rc_split_annotation(metadata, &c->form->scratch, &c->facts) != RC_OK;
    add(c, "notes", metadata->notes);
}

static void add_part(collector *c, const char *kind, const char *subject, const rc_metadata *part)
{
    const size_t before = c->facts.count;
    add_made(c, "part",
             subject == NULL ? kind : rc_arena_printf(&c->form->scratch, "%s:%s", kind, subject));
    add(c, "id", part->id);
    add(c, "name", part->name);
    add_sbo_term(c, part);
    add_annotations(c, part);
    if (c->facts.count == before + 1) c->facts.count = before;
}

typedef struct {
    const rc_metadata *part;
    size_t position;
} listed_part;

static int compare_names(const rc_metadata *a, const rc_metadata *b)
{
    const int order = strcmp(a->part, b->part);
    return order != 0
               ? order
               : strcmp(a->subject != NULL ? a->subject : "", b->subject != NULL ? b->subject : "");
}

static int compare_parts(const void *a, const void *b)
{
    const listed_part *x = a, *y = b;
    const int order = compare_names(x->part, y->part);
    return order != 0 ? order : rc_compare_sizes(&x->position, &y->position);
}

/* The terms of one species are added up, so only the first of equal parts has an element. */
static void add_long_facts(collector *c, const rc_metadata *metadata, const rc_event *event)
{
    add_annotations(c, metadata);
    RC_VEC(listed_part) parts = {0};
    for (const rc_metadata *p = metadata == NULL ? NULL : metadata->parts; p != NULL;
         p = p->next_part)
        c->failed |= !RC_VEC_PUSH(&c->form->scratch, parts, (listed_part){p, parts.count});
    rc_sort(parts.items, parts.count, sizeof *parts.items, compare_parts);
    for (size_t i = 0; i < parts.count; i++) {
        const rc_metadata *part = parts.items[i].part;
        if (i == 0 || compare_names(part, parts.items[i - 1].part) != 0)
            add_part(c, part->part, part->subject, part);
    }
    for (size_t i = 0; event != NULL && i < event->assignment_count; i++) {
        const rc_event_assignment *assignment = &event->assignments[i];
        if (assignment->metadata != NULL)
            add_part(c, "assignment", rc_network_entity(c->form->source, assignment->target)->id,
                     assignment->metadata);
    }
}

static bool is_defined(const rc_model_units *units, const char *id)
{
    return id != NULL && (rc_is_unit_kind(id) || rc_find_unit_definition(units, id) != NULL);
}

static bool are_spelt_alike(collector *c, const char *a, const char *b)
{
    rc_loose_name x, y;
    c->failed |=
        !rc_loosen_name(&c->form->scratch, a, &x) || !rc_loosen_name(&c->form->scratch, b, &y);
    return !c->failed && rc_equal(x.key, y.key);
}

/* A species of a rule language is called by its spelling, so its name changes with the language. */
static bool needs_name(collector *c, const rc_description *d, rc_text_name name)
{
    const rc_entity *origin = &d->origin;
    if (d->kind != RC_COMMENT_SPECIES || (c->form->imported && !name.structured))
        return !rc_equal(origin->name, origin->id);
    if (c->form->imported) return !rc_equal(origin->name, name.key);
    if (origin->derived_id && name.structured) return false;
    /* BCSL's state of a whole agent is spelt like a site of LBS, but is another structure. */
    const bool leaves_bcsl = strstr(origin->name, "::") != NULL && strstr(name.key, "::") == NULL;
    return (leaves_bcsl && strchr(origin->name, '{') != NULL) ||
           !are_spelt_alike(c, origin->name, name.key);
}

static bool has_identity(rc_comment_kind kind)
{
    return kind <= RC_COMMENT_CONSTRAINT || kind == RC_COMMENT_FLUX;
}

static const char *key_of(const rc_description *d, rc_text_name name)
{
    return d->kind == RC_COMMENT_REACTION ? d->row_id
           : d->kind >= RC_COMMENT_TERM   ? d->origin.id
                                          : name.key;
}

/* Returns whether the row needs a comment beside it. One that says nothing else still ties an
 * imported row to its endnotes after a rename. */
static bool collect(const rc_description *d, rc_text_name name, collector *brief,
                    collector *lengthy)
{
    const rc_metadata *metadata = d->origin.metadata;
    const rc_model_units *units = brief->form->source->metadata.units;
    const bool identified = has_identity(d->kind);
    if (identified && needs_name(brief, d, name)) add(brief, "name", d->origin.name);
    const size_t named = brief->facts.count;
    if (identified && !rc_equal(key_of(d, name), d->origin.id)) add(brief, "id", d->origin.id);
    const size_t with_id = brief->facts.count;
    for (size_t i = 0; i < d->facts.count; i++)
        brief->failed |= !RC_VEC_PUSH(&brief->form->scratch, brief->facts, d->facts.items[i]);
    if (!identified) return true;
    if (metadata != NULL && units != NULL && is_defined(units, metadata->units))
        add(brief, "units", metadata->units);
    if (metadata != NULL) add(brief, "in", metadata->compartment);
    add_sbo_term(brief, metadata);
    add_long_facts(lengthy, metadata, d->event);
    const bool keeps_id =
        rc_equal(name.id, d->origin.id) || (d->kind == RC_COMMENT_REACTION && d->origin.derived_id);
    return d->required || !keeps_id || named > 0 || brief->facts.count > with_id ||
           (lengthy->facts.count > 0 &&
            (brief->form->imported || d->kind > RC_COMMENT_COMPARTMENT));
}

bool rc_needs_comment(rc_text_form *form, const rc_entity *row, rc_text_name name)
{
    const rc_description *d = rc_description_of(form, row);
    collector brief = {.form = form}, lengthy = {.form = form};
    rc_arena_reset(&form->scratch);
    return d != NULL && (collect(d, name, &brief, &lengthy) || lengthy.facts.count > 0 ||
                         brief.failed || lengthy.failed);
}

static void append_comment(rc_text *out, rc_comment_kind kind, const char *key, const collector *c)
{
    rc_text_printf(out, "%c%s", RC_COMMENT_START, rc_comment_kind_name(kind));
    if (key != NULL) {
        rc_text_append_char(out, ' ');
        rc_append_comment_word(out, key, false);
    }
    append_facts(out, &c->facts);
    out->failed |= c->failed;
}

void rc_describe(rc_text_form *form, const rc_entity *row, rc_text_name name, rc_text *out)
{
    rc_description *d = rc_description_of(form, row);
    if (d == NULL || d->done) return;
    d->done = true;
    collector brief = {.form = form}, lengthy = {.form = form};
    rc_arena_reset(&form->scratch);
    if (collect(d, name, &brief, &lengthy)) append_comment(out, d->kind, key_of(d, name), &brief);
    out->failed |= brief.failed || lengthy.failed;
    if (lengthy.facts.count == 0) return;
    append_comment(&form->endnotes, RC_COMMENT_ABOUT, d->origin.id, &lengthy);
    rc_text_append_char(&form->endnotes, '\n');
}

void rc_describe_alone(rc_text_form *form, const rc_entity *row, rc_text_name name, rc_text *out)
{
    const size_t before = out->length;
    rc_describe(form, row, name, out);
    if (out->length > before) rc_text_append_char(out, '\n');
}

static void describe_unit(rc_text_form *form, const rc_unit_definition *definition, rc_text *out)
{
    collector brief = {.form = form};
    rc_text units = {0};
    rc_arena_reset(&form->scratch);
    rc_append_units(&units, definition->units, definition->unit_count);
    if (definition->metadata != NULL) add(&brief, "name", definition->metadata->name);
    add_made(&brief, "is", rc_text_keep(&units, &form->scratch));
    add_sbo_term(&brief, definition->metadata);
    add_annotations(&brief, definition->metadata);
    append_comment(out, RC_COMMENT_UNIT, definition->id, &brief);
    rc_text_append_char(out, '\n');
    rc_text_free(&units);
}

static void append_number(rc_text *out, const char *name, double value)
{
    if (value > 0) append_value(out, name, rc_number_format(value).text);
}

static void append_model_facts(const rc_text_form *form, rc_text *out)
{
    const rc_network *net = form->source;
    const rc_entity *entity = &net->entity;
    const bool has_id = !entity->derived_id && !rc_equal(entity->id, "model");
    if (!rc_equal(entity->name, has_id || form->imported ? entity->id : "model"))
        append_value(out, "name", entity->name);
    if (has_id || form->imported) append_value(out, "id", entity->id);
    if (form->imported) {
        rc_text_append(out, " imported");
    } else if (form->target.reorders && net->metadata.from_sbml && net->reactions.count > 1) {
        rc_text_append(out, " ordered");
    }
    append_number(out, "sbo", rc_stated_sbo_term(net, entity->metadata));
    for (rc_default_units i = 0; net->metadata.units != NULL && i < RC_UNITS_COUNT; i++) {
        const char *id = net->metadata.units->defaults[i];
        if (is_defined(net->metadata.units, id)) append_value(out, rc_default_units_word(i), id);
    }
    if (form->target.has_time_course) return;
    append_number(out, "system-size", net->system_size);
    append_number(out, "start", net->experiment.start);
    append_number(out, "until", net->experiment.until);
    append_number(out, "steps", (double)net->experiment.steps);
    for (size_t i = 0; i < net->experiment.columns.count; i++) {
        rc_ref ref;
        const char *column = net->experiment.columns.items[i];
        if (rc_network_find(net, column, NULL, &ref) != RC_OK) continue;
        const bool per_size = ref.kind == RC_REF_CONCENTRATION;
        rc_text_printf(out, " select=%s%s%s", per_size ? "[" : "", rc_network_entity(net, ref)->id,
                       per_size ? "]" : "");
    }
}

void rc_describe_model(rc_text_form *form, rc_text *out)
{
    rc_text facts = {0};
    append_model_facts(form, &facts);
    if (facts.length > 0) rc_text_printf(out, "%cmodel%s\n", RC_COMMENT_START, facts.data);
    out->failed |= facts.failed;
    rc_text_free(&facts);
    const rc_model_units *units = form->source->metadata.units;
    for (size_t i = 0; units != NULL && i < units->definition_count; i++)
        describe_unit(form, &units->definitions[i], out);
}

/* Adds a fact that lists the species of a side, by which a reader finds the reaction. */
static bool list_side(rc_text_form *form, const char *name, rc_side side, rc_facts *facts)
{
    const char **ids = RC_NEW(&form->scratch, const char *, side.count);
    if (ids == NULL) return false;
    for (size_t i = 0; i < side.count; i++)
        ids[i] = rc_description_of(form, &form->net->species.items[side.items[i].species].entity)
                     ->origin.id;
    const char *list = rc_list_species(&form->net->arena, ids, side.count);
    return list != NULL &&
           RC_VEC_PUSH(&form->net->arena, *facts, (rc_fact){.name = name, .value = list});
}

static int compare_ids(const void *a, const void *b)
{
    return strcmp((*(const rc_reaction *const *)a)->entity.id,
                  (*(const rc_reaction *const *)b)->entity.id);
}

/* The reactions of a rule language's own rules are numbered anew, so their ids are not kept. */
static void describe_merged_reactions(rc_text_form *form, rc_text *out)
{
    RC_VEC(const rc_reaction *) merged = {0};
    for (size_t i = 0; i < form->net->reactions.count; i++) {
        const rc_reaction *reaction = &form->net->reactions.items[i];
        const rc_description *d = rc_description_of(form, &reaction->entity);
        const rc_text_name own = {.key = reaction->entity.id, .id = reaction->entity.id};
        if (!d->done && (form->imported || rc_needs_comment(form, &reaction->entity, own)))
            out->failed |= !RC_VEC_PUSH(NULL, merged, reaction);
    }
    rc_sort(merged.items, merged.count, sizeof *merged.items, compare_ids);
    for (size_t i = 0; i < merged.count; i++) {
        const rc_reaction *reaction = merged.items[i];
        rc_facts *facts = &rc_description_of(form, &reaction->entity)->facts;
        out->failed |= !list_side(form, "from", reaction->reactants, facts) ||
                       !list_side(form, "to", reaction->products, facts);
        rc_describe_alone(form, &reaction->entity, (rc_text_name){0}, out);
    }
    RC_VEC_FREE(merged);
}

void rc_append_endnotes(rc_text_form *form, rc_text *out)
{
    rc_text notes = {0};
    describe_merged_reactions(form, &notes);
    collector lengthy = {.form = form};
    rc_arena_reset(&form->scratch);
    add_long_facts(&lengthy, form->source->entity.metadata, NULL);
    if (lengthy.facts.count > 0) {
        append_comment(&notes, RC_COMMENT_MODEL, NULL, &lengthy);
        rc_text_append_char(&notes, '\n');
    }
    if (notes.length + form->endnotes.length > 0)
        rc_text_printf(out, "\n%s%s", rc_text_string(&notes), rc_text_string(&form->endnotes));
    out->failed |= notes.failed || lengthy.failed || form->endnotes.failed;
    rc_text_free(&notes);
}
