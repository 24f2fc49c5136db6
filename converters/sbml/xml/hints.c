/* Names what a word processor or a spreadsheet put where XML allows only ASCII. */
#include <string.h>

#include "converters/sbml/xml/tree.h"

static const char *hint_for(uint32_t code)
{
    if (code == 0xA0 || code == 0x202F) return "; a non-breaking space must be a plain one";
    if ((code >= 0x2010 && code <= 0x2015) || code == 0x2212)
        return "; a typographic dash must be written as -";
    if (code >= 0x2018 && code <= 0x201E) return "; a typographic quote must be a straight one";
    return NULL;
}

const char *rc_xml_markup_hint(const char *tag)
{
    enum { LONGEST_SEARCH = 1 << 14 };
    size_t length = 0;
    while (length < LONGEST_SEARCH && tag[length] != '\0' && tag[length] != '>') length++;
    char quote = '\0';
    for (size_t at = 0; at < length; at++) {
        if (tag[at] == quote) {
            quote = '\0';
        } else if (quote == '\0' && (tag[at] == '"' || tag[at] == '\'')) {
            quote = tag[at];
        }
        uint32_t code = 0;
        if (quote != '\0' || rc_utf8_decode(tag + at, length - at, &code) == 0) continue;
        if (hint_for(code) != NULL) return hint_for(code);
    }
    return "";
}

const char *rc_xml_number_hint(const char *text)
{
    if (text == NULL || strpbrk(text, "0123456789") == NULL) return "";
    const char *hint = "";
    for (size_t at = 0, length = strlen(text); at < length;) {
        uint32_t code = 0;
        at += rc_max_size(1, rc_utf8_decode(text + at, length - at, &code));
        if (code < 0x80 && strchr("0123456789.eE+- ", (int)code) != NULL) continue;
        hint = code == ',' ? "; a decimal comma must be written as a point" : hint_for(code);
        if (hint == NULL) return "";
    }
    return hint;
}
