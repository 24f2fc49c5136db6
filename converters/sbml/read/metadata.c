/* Carries names, notes, annotations and SBO terms from the tree into the network. */
#include <stdlib.h>
#include <string.h>

#include "converters/sbml/read/reader.h"
#include "core/structured_comments/annotations.h"

static const char *keep_text(rc_sbml_reader *reader, rc_text *text)
{
    rc_sbml_allocated(reader, !text->failed);
    const char *kept = rc_sbml_keep(reader, rc_text_string(text));
    rc_text_free(text);
    return kept;
}

/* Level 1 allows bare text in notes; later levels want XHTML. */
static void append_paragraph(const char *text, rc_text *out)
{
    if (text == NULL) return;
    rc_text_append(out, "<p xmlns=\"" RC_XHTML_URI "\">");
    rc_text_append_xml(out, text);
    rc_text_append(out, "</p>");
}

const char *rc_sbml_read_xhtml(rc_sbml_reader *reader, const rc_xml *notes)
{
    if (notes == NULL) return NULL;
    rc_text text = {0};
    append_paragraph(notes->text, &text);
    for (RC_XML_CHILDREN(child, notes)) {
        if (text.length > 0) rc_text_append_char(&text, '\n');
        /* Later levels want a whole page to have a title, and accept its body alone. */
        const rc_xml *body = rc_xml_is(child, "html") ? rc_xml_child(child, "body") : NULL;
        const bool untitled =
            body != NULL && rc_xml_child(rc_xml_child(child, "head"), "title") == NULL;
        rc_xml_append_copy(untitled ? body : child, RC_XHTML_URI, &text);
        append_paragraph(child->tail, &text);
    }
    return keep_text(reader, &text);
}

/* Since Level 2 Version 2, each element at the top of an annotation has a namespace to itself. */
static void sort_annotation(const rc_xml *annotation, rc_text *at_top, rc_text *others)
{
    rc_map uris = {0};
    for (RC_XML_CHILDREN(child, annotation)) {
        if (rc_equal(child->uri, RC_ANNOTATION_URI) || rc_equal(child->uri, RC_ANNOTATION_2_URI))
            continue;
        const bool stays = child->uri != NULL && child->uri != annotation->uri &&
                           rc_map_get_string(&uris, child->uri) == RC_NONE;
        if (stays && child->next != NULL)
            at_top->failed |= !rc_map_put_string(&uris, child->uri, 0);
        rc_text *out = stays ? at_top : others;
        if (out->length > 0) rc_text_append_char(out, '\n');
        rc_xml_append_copy(child, NULL, out);
    }
    rc_map_free(&uris);
}

/* Elements that cannot stay at the top go in the wrapper that libSBML has for them. */
static const char *read_annotation(rc_sbml_reader *reader, const rc_xml *node)
{
    rc_text text = {0}, others = {0};
    for (RC_XML_CHILDREN(child, node)) {
        if (rc_starts_with(child->name, "annotation")) sort_annotation(child, &text, &others);
    }
    if (others.length > 0) {
        rc_text_printf(&text,
                       "%s<libsbml:duplicateTopLevelElements "
                       "xmlns:libsbml=\"http://www.sbml.org/libsbml/annotation\">%s"
                       "</libsbml:duplicateTopLevelElements>",
                       text.length > 0 ? "\n" : "", others.data);
    }
    rc_sbml_allocated(reader, !others.failed);
    rc_text_free(&others);
    return keep_text(reader, &text);
}

/* Flattening gives an element of a submodel a new metaid, and its RDF must be about that. */
static void rename_metaid(rc_sbml_reader *reader, rc_metadata *metadata, const char *metaid)
{
    const char *old = rc_arena_printf(&reader->arena, "\"#%s\"", metadata->metaid);
    metadata->metaid = rc_sbml_keep(reader, metaid);
    if (!rc_sbml_allocated(reader, old != NULL) || metadata->annotation == NULL) return;
    rc_text text = {0};
    const char *rest = metadata->annotation;
    for (const char *at = NULL; (at = strstr(rest, old)) != NULL; rest = at + strlen(old)) {
        rc_text_printf(&text, "%.*s\"#%s\"", (int)(at - rest), rest, metaid);
    }
    rc_text_append(&text, rest);
    metadata->annotation = keep_text(reader, &text);
}

static int read_sbo_term(const rc_xml *node)
{
    const char *text = rc_xml_get(node, "sboTerm");
    if (text == NULL || !rc_starts_with(text, "SBO:") || strlen(text) != strlen("SBO:0000000"))
        return 0;
    const long term = strtol(text + strlen("SBO:"), NULL, 10);
    return term < 0 ? 0 : (int)term;
}

static rc_metadata *read_metadata(rc_sbml_reader *reader, const rc_xml *node, const void *element)
{
    rc_metadata metadata = {.metaid = rc_sbml_keep(reader, rc_xml_get(node, "metaid")),
                            .notes = rc_sbml_read_xhtml(reader, rc_xml_child(node, "notes")),
                            .annotation = read_annotation(reader, node),
                            .sbo_term = read_sbo_term(node)};
    if (metadata.metaid == NULL && metadata.notes == NULL && metadata.annotation == NULL &&
        metadata.sbo_term == 0) {
        return NULL;
    }
    const char *metaid = element == NULL ? NULL : SBase_getMetaId((SBase_t *)element);
    if (metaid != NULL && metadata.metaid != NULL && !rc_equal(metaid, metadata.metaid)) {
        rename_metaid(reader, &metadata, metaid);
    }
    rc_metadata *kept = rc_arena_copy(&reader->net->arena, &metadata, 1, sizeof metadata);
    rc_sbml_allocated(reader, kept != NULL);
    return kept;
}

rc_metadata *rc_sbml_own_metadata(rc_sbml_reader *reader, const rc_metadata **slot)
{
    if (*slot == NULL) *slot = RC_NEW(&reader->net->arena, rc_metadata, 1);
    rc_sbml_allocated(reader, *slot != NULL);
    return (rc_metadata *)*slot;
}

rc_metadata *rc_sbml_read_metadata(rc_sbml_reader *reader, const rc_xml *node, const void *element)
{
    const rc_metadata *found = read_metadata(reader, node, element);
    const char *name = reader->level == 1 ? NULL : rc_xml_get(node, "name");
    if (found == NULL && name == NULL) return NULL;
    rc_metadata *metadata = rc_sbml_own_metadata(reader, &found);
    if (metadata != NULL) metadata->name = rc_sbml_keep(reader, name);
    return metadata;
}

void rc_sbml_read_part(rc_sbml_reader *reader, const rc_metadata **owner, const char *part,
                       const char *subject, const rc_xml *node, const void *element)
{
    const rc_metadata *found = rc_sbml_read_metadata(reader, node, element);
    /* Only the id of a term is known to be unique. */
    const bool is_term = subject != NULL && element != NULL;
    const rc_sbml_symbol *symbol =
        is_term ? rc_sbml_find_symbol(reader, SpeciesReference_getId(element)) : NULL;
    const char *id = symbol != NULL && symbol->element == element ? symbol->id : NULL;
    if (found == NULL && id == NULL) return;

    rc_metadata *metadata = rc_sbml_own_metadata(reader, &found);
    rc_metadata *whole = rc_sbml_own_metadata(reader, owner);
    if (metadata == NULL || whole == NULL) return;
    metadata->id = id;
    metadata->part = part;
    metadata->subject = subject;
    metadata->next_part = whole->parts;
    whole->parts = metadata;
}

rc_span rc_sbml_lasting_span(const rc_sbml_reader *reader, const rc_xml *node)
{
    return node != NULL && node->source == reader->source ? rc_xml_span(node)
                                                          : rc_source_whole(reader->source);
}

void rc_sbml_read_entity(rc_sbml_reader *reader, rc_entity *entity, const char *id,
                         const rc_xml *node, const void *element)
{
    *entity = (rc_entity){
        .id = id,
        .name = reader->level == 1 ? NULL : rc_sbml_keep(reader, rc_xml_get(node, "name")),
        .span = rc_sbml_lasting_span(reader, node),
        .metadata = read_metadata(reader, node, element)};
}

/* Returns the MIRIAM resources that the model is, or is described by. */
static const char *read_provenance(rc_sbml_reader *reader)
{
    const rc_xml *rdf = rc_xml_child(rc_xml_child(reader->model_node, "annotation"), "RDF");
    rc_text text = {0};
    const rc_xml *description = rc_xml_child(rdf, "Description");
    for (RC_XML_CHILDREN(relation, description)) {
        if (!rc_xml_is(relation, "is") && !rc_xml_is(relation, "isDescribedBy")) continue;
        for (RC_XML_CHILDREN(item, relation->children)) {
            const char *resource = rc_xml_get(item, "resource");
            if (resource == NULL) continue;
            rc_text_printf(&text, "%s%s %s", text.length > 0 ? "\n" : "",
                           rc_xml_is(relation, "is") ? "Is" : "Described by", resource);
        }
    }
    return keep_text(reader, &text);
}

void rc_sbml_read_model_metadata(rc_sbml_reader *reader)
{
    rc_network *net = reader->net;
    const char *id = Model_getId(reader->model);
    /* Many files give the model the id of one of its parts. */
    const bool usable = id != NULL && rc_sbml_find_symbol(reader, id) == NULL;
    rc_sbml_read_entity(reader, &net->entity, usable ? rc_sbml_keep(reader, id) : NULL,
                        reader->model_node, NULL);
    if (net->entity.name == NULL) net->entity.name = rc_sbml_keep(reader, id);
    rc_sbml_read_part(reader, &net->entity.metadata, "sbml", NULL, reader->root, NULL);
    for (RC_XML_CHILDREN(list, reader->model_node)) {
        if (!rc_starts_with(list->name, "listOf") || list->uri != reader->root->uri) continue;
        rc_sbml_read_part(reader, &net->entity.metadata, rc_sbml_keep(reader, list->name), NULL,
                          list, NULL);
    }

    if (reader->numbers_have_units && net->metadata.units != NULL) {
        rc_sbml_note_unkept(reader, "the units of numbers in formulas");
    }
    rc_text unkept = {0};
    for (size_t i = 0; i < reader->unkept.count; i++) {
        rc_text_printf(&unkept, "%s%s", i > 0 ? "; " : "", reader->unkept.items[i]);
    }
    net->metadata.unkept = keep_text(reader, &unkept);
    net->metadata.provenance = read_provenance(reader);
    net->metadata.from_sbml = true;
}
