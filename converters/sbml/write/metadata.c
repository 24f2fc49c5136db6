/* Writes what every element may have: ids, names, SBO terms, notes and annotations. */
#include "converters/sbml/write/writer.h"
#include "core/structured_comments/annotations.h"

/* Returns the address of the string that `id` was first written from, or 0 if this is that time. */
static uintptr_t earlier_use(rc_sbml_writer *writer, rc_map *written, const char *id)
{
    const size_t earlier = id == NULL ? 0 : rc_map_get_string(written, id);
    if (earlier != RC_NONE) return earlier;
    rc_sbml_writer_allocated(writer, rc_map_put_string(written, id, (uintptr_t)id));
    return 0;
}

static void write_sbo_term(rc_sbml_writer *writer, int term)
{
    char text[] = "SBO:0000000";
    for (size_t i = sizeof text - 2; term > 0 && text[i] == '0'; i--, term /= 10) {
        text[i] = (char)('0' + term % 10);
    }
    rc_xml_set(&writer->out, "sboTerm", text);
}

const rc_metadata *rc_sbml_start_entity(rc_sbml_writer *writer, const char *name,
                                        const rc_entity *entity, int usual_sbo_term)
{
    const rc_metadata *metadata = entity->metadata;
    rc_xml_start(&writer->out, name);
    rc_xml_set(&writer->out, "id", entity->id);
    rc_xml_set(&writer->out, "name", entity->name);
    /* A source that states its own units gets no SBO terms from us. */
    int term = writer->units == NULL ? usual_sbo_term : 0;
    if (metadata != NULL && metadata->sbo_term != 0) term = metadata->sbo_term;
    if (term != 0) write_sbo_term(writer, term);
    if (metadata == NULL) return NULL;
    const uintptr_t earlier = earlier_use(writer, &writer->written_metaids, metadata->metaid);
    if (earlier == 0) rc_xml_set(&writer->out, "metaid", metadata->metaid);
    /* A copy that a rewrite made repeats no metadata. But a source may give one metaid to different
     * elements, and those keep their notes. */
    return earlier != 0 && earlier == (uintptr_t)metadata->metaid ? NULL : metadata;
}

const rc_metadata *rc_sbml_start(rc_sbml_writer *writer, const char *name,
                                 const rc_metadata *metadata, int usual_sbo_term)
{
    rc_entity entity = {.metadata = metadata};
    if (metadata != NULL && (metadata->subject != NULL || rc_sbml_is_latest(writer))) {
        entity.name = metadata->name;
        if (earlier_use(writer, &writer->written_ids, metadata->id) == 0) entity.id = metadata->id;
    }
    return rc_sbml_start_entity(writer, name, &entity, usual_sbo_term);
}

/* Writes the notes and others' annotations. Returns whether it has left <annotation> open. */
static bool write_foreign(rc_xml_output *out, const rc_metadata *metadata)
{
    if (metadata != NULL && metadata->notes != NULL) {
        rc_xml_start(out, "notes");
        rc_xml_raw(out, metadata->notes);
        rc_xml_end(out);
    }
    if (metadata == NULL || metadata->annotation == NULL) return false;
    rc_xml_start(out, "annotation");
    rc_xml_raw(out, metadata->annotation);
    return true;
}

void rc_sbml_start_own_annotation(rc_sbml_writer *writer, const rc_metadata *metadata,
                                  const char *own_name, const char *uri)
{
    if (!write_foreign(&writer->out, metadata)) rc_xml_start(&writer->out, "annotation");
    rc_xml_start(&writer->out, own_name);
    rc_xml_set(&writer->out, "xmlns:rc", uri);
}

bool rc_sbml_write_notes(rc_sbml_writer *writer, const rc_metadata *metadata, const char *own_name)
{
    if (own_name != NULL) {
        rc_sbml_start_own_annotation(writer, metadata, own_name, RC_ANNOTATION_URI);
    } else if (write_foreign(&writer->out, metadata)) {
        rc_xml_end(&writer->out);
    }
    return own_name != NULL;
}

void rc_sbml_end_own_annotation(rc_sbml_writer *writer)
{
    rc_xml_end(&writer->out);
    rc_xml_end(&writer->out);
}

void rc_sbml_open_list(rc_sbml_writer *writer, const char *name, bool *open)
{
    if (*open) return;
    *open = true;
    const rc_metadata *metadata = rc_sbml_find_part(writer->net.entity.metadata, name, NULL);
    rc_sbml_write_notes(writer, rc_sbml_start(writer, name, metadata, 0), NULL);
}

const char *rc_sbml_paragraph(rc_sbml_writer *writer, const char *text)
{
    rc_text_truncate(&writer->text, 0);
    rc_text_append(&writer->text, "<p xmlns=\"" RC_XHTML_URI "\">");
    rc_text_append_xml(&writer->text, text);
    rc_text_append(&writer->text, "</p>");
    rc_sbml_writer_allocated(writer, !writer->text.failed);
    return rc_text_string(&writer->text);
}
