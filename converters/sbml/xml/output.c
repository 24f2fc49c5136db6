/* Wraps libxml2's text writer so that failures are kept and nothing is printed. */
#include "converters/sbml/xml/output.h"

#include <errno.h>
#include <math.h>
#include <string.h>

#include "converters/sbml/xml/tree.h"
#include "core/base/number.h"

/* libxml2 would print a failure that it was told of. */
static int write_bytes(void *data, const char *bytes, int length)
{
    rc_xml_output *out = data;
    if (out->status == RC_OK && fwrite(bytes, 1, (size_t)length, out->stream) != (size_t)length) {
        out->status = RC_ERR_WRITE;
        out->error_number = errno;
    }
    out->written += (size_t)length;
    return length;
}

static void check(rc_xml_output *out, int result)
{
    if (result < 0 && out->status == RC_OK) out->status = RC_ERR_MEMORY;
}

void rc_xml_open(rc_xml_output *out, FILE *stream)
{
    *out = (rc_xml_output){.stream = stream};
    rc_xml_start_library();
    xmlOutputBufferPtr buffer = xmlOutputBufferCreateIO(write_bytes, NULL, out, NULL);
    out->writer = buffer == NULL ? NULL : xmlNewTextWriter(buffer);
    if (out->writer == NULL) {
        if (buffer != NULL) xmlOutputBufferClose(buffer);
        out->status = RC_ERR_MEMORY;
        return;
    }
    check(out, xmlTextWriterSetIndent(out->writer, 1));
    check(out, xmlTextWriterSetIndentString(out->writer, BAD_CAST "  "));
    check(out, xmlTextWriterStartDocument(out->writer, NULL, "UTF-8", NULL));
}

rc_status rc_xml_close(rc_xml_output *out)
{
    if (out->status == RC_OK) check(out, xmlTextWriterEndDocument(out->writer));
    xmlFreeTextWriter(out->writer);
    rc_text_free(&out->cleaned);
    if (out->status == RC_ERR_WRITE) errno = out->error_number;
    return out->status;
}

void rc_xml_start(rc_xml_output *out, const char *name)
{
    out->depth++;
    if (out->status == RC_OK) check(out, xmlTextWriterStartElement(out->writer, BAD_CAST name));
}

void rc_xml_end(rc_xml_output *out)
{
    out->depth--;
    if (out->status == RC_OK) check(out, xmlTextWriterEndElement(out->writer));
}

void rc_xml_end_until(rc_xml_output *out, size_t depth)
{
    while (out->depth > depth) rc_xml_end(out);
}

/* The length of the character at `text` if XML cannot hold it, else 0. */
static size_t forbidden_length(const char *text)
{
    const unsigned char c = (unsigned char)*text;
    if (c < ' ') return c != '\t' && c != '\n' && c != '\r';
    const bool is_last_two =
        c == 0xEF && (rc_starts_with(text, "\xEF\xBF\xBE") || rc_starts_with(text, "\xEF\xBF\xBF"));
    return is_last_two ? 3 : 0;
}

static const char *without_forbidden(rc_xml_output *out, const char *value)
{
    const char *at = value;
    while (*at != '\0' && forbidden_length(at) == 0) at++;
    if (*at == '\0') return value;
    rc_text_truncate(&out->cleaned, 0);
    for (at = value; *at != '\0'; at += rc_max_size(forbidden_length(at), 1)) {
        if (forbidden_length(at) == 0) {
            rc_text_append_char(&out->cleaned, *at);
        } else {
            rc_text_append(&out->cleaned, "\uFFFD");
        }
    }
    check(out, out->cleaned.failed ? -1 : 0);
    return rc_text_string(&out->cleaned);
}

void rc_xml_set(rc_xml_output *out, const char *name, const char *value)
{
    if (value == NULL || out->status != RC_OK) return;
    value = without_forbidden(out, value);
    check(out, xmlTextWriterWriteAttribute(out->writer, BAD_CAST name, BAD_CAST value));
}

void rc_xml_set_number(rc_xml_output *out, const char *name, double value)
{
    if (isfinite(value)) {
        rc_xml_set(out, name, rc_number_format(value).text);
    } else {
        rc_xml_set(out, name, isnan(value) ? "NaN" : value > 0 ? "INF" : "-INF");
    }
}

void rc_xml_set_boolean(rc_xml_output *out, const char *name, bool value)
{
    rc_xml_set(out, name, value ? "true" : "false");
}

void rc_xml_raw(rc_xml_output *out, const char *xml)
{
    if (out->status == RC_OK) check(out, xmlTextWriterWriteRaw(out->writer, BAD_CAST xml));
}
