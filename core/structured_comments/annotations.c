/* Reads RDF with libxml2, and writes it as text. */
#include "core/structured_comments/annotations.h"

#include <libxml/parser.h>
#include <limits.h>
#include <pthread.h>
#include <string.h>

typedef enum { RDF, DC, DCTERMS, VCARD, BQBIOL, BQMODEL, VOCABULARIES } vocabulary;

static const struct {
    const char *prefix, *uri;
} vocabularies[VOCABULARIES] = {{"rdf", "http://www.w3.org/1999/02/22-rdf-syntax-ns#"},
                                {"dc", "http://purl.org/dc/elements/1.1/"},
                                {"dcterms", "http://purl.org/dc/terms/"},
                                {"vCard", "http://www.w3.org/2001/vcard-rdf/3.0#"},
                                {"bqbiol", "http://biomodels.net/biology-qualifiers/"},
                                {"bqmodel", "http://biomodels.net/model-qualifiers/"}};

/* Parses a sequence of elements, as the children of one root. *out is NULL if it is ill-formed, and
 * `problem` then says why. */
static rc_status parse(const char *xml, xmlDoc **out, rc_text *problem)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, xmlInitParser);
    rc_text whole = {0};
    rc_text_printf(&whole, "<root>%s</root>", xml);
    xmlParserCtxt *context = whole.failed || whole.length > INT_MAX ? NULL : xmlNewParserCtxt();
    *out = context == NULL
               ? NULL
               : xmlCtxtReadMemory(context, whole.data, (int)whole.length, NULL, "UTF-8",
                                   XML_PARSE_NONET | XML_PARSE_NOERROR | XML_PARSE_NOWARNING);
    const xmlError *error = context == NULL ? NULL : xmlCtxtGetLastError(context);
    if (*out != NULL && error != NULL && error->code == XML_NS_ERR_UNDEFINED_NAMESPACE) {
        xmlFreeDoc(*out);
        *out = NULL;
    }
    if (*out == NULL && problem != NULL && error != NULL && error->message != NULL)
        rc_text_printf(problem, "%.*s", (int)strcspn(error->message, "\n"), error->message);
    const bool allocated = context != NULL && (error == NULL || error->code != XML_ERR_NO_MEMORY);
    xmlFreeParserCtxt(context);
    rc_text_free(&whole);
    return rc_allocated(*out != NULL || allocated);
}

rc_status rc_check_xml(const char *xml, const char *what, rc_span span, rc_diags *diags)
{
    xmlDoc *document = NULL;
    rc_text problem = {0};
    rc_status status = parse(xml, &document, &problem);
    if (status == RC_OK && document == NULL)
        status = RC_FAIL(diags, RC_ERR_MODEL, span, "the XML after '%s' is not well formed: %s",
                         what, rc_text_string(&problem));
    xmlFreeDoc(document);
    rc_text_free(&problem);
    return status;
}

/* The functions that read RDF return false if it says more than facts can. */
typedef struct {
    rc_arena *arena;
    rc_facts *facts;
    bool out_of_memory;
} reader;

static bool is_in(const xmlNode *node, vocabulary in)
{
    return node != NULL && node->type == XML_ELEMENT_NODE && node->ns != NULL &&
           rc_equal((const char *)node->ns->href, vocabularies[in].uri);
}

static bool is(const xmlNode *node, vocabulary in, const char *name)
{
    return is_in(node, in) && rc_equal((const char *)node->name, name);
}

static const xmlNode *skip_blanks(const xmlNode *node)
{
    while (node != NULL && xmlIsBlankNode(node)) node = node->next;
    return node;
}

// NOLINTNEXTLINE(bugprone-macro-parentheses): `child` is declared
#define CHILDREN(child, node) \
    const xmlNode *child = skip_blanks((node)->children); \
    (child) != NULL; \
    (child) = skip_blanks((child)->next)

static const xmlNode *only_child(const xmlNode *node, vocabulary in, const char *name)
{
    const xmlNode *child = skip_blanks(node->children);
    return is(child, in, name) && skip_blanks(child->next) == NULL ? child : NULL;
}

/* Returns the content of `children` if that is only text, else NULL. */
static const char *text_of(const xmlNode *children)
{
    if (children == NULL) return "";
    return children->type == XML_TEXT_NODE && children->next == NULL
               ? (const char *)children->content
               : NULL;
}

static const char *only_attribute(const xmlNode *node, const char *name)
{
    const xmlAttr *attribute = node == NULL ? NULL : node->properties;
    const bool found = attribute != NULL && attribute->next == NULL &&
                       rc_equal((const char *)attribute->name, name);
    return found ? text_of(attribute->children) : NULL;
}

static bool add(reader *r, const char *name, const char *value)
{
    const rc_fact fact = {.name = name, .value = rc_arena_strdup(r->arena, value)};
    r->out_of_memory |= name == NULL || (value != NULL && fact.value == NULL) ||
                        !RC_VEC_PUSH(r->arena, *r->facts, fact);
    return !r->out_of_memory;
}

static bool add_text(reader *r, const char *name, const xmlNode *node)
{
    return node != NULL && text_of(node->children) != NULL && add(r, name, text_of(node->children));
}

static bool read_links(reader *r, const xmlNode *qualifier, vocabulary in)
{
    const xmlNode *bag = only_child(qualifier, RDF, "Bag");
    if (bag == NULL || skip_blanks(bag->children) == NULL ||
        !rc_is_identifier((const char *)qualifier->name))
        return false;
    const char *name = rc_arena_printf(r->arena, "%s:%s", vocabularies[in].prefix, qualifier->name);
    for (CHILDREN(item, bag)) {
        const char *resource = is(item, RDF, "li") ? only_attribute(item, "resource") : NULL;
        if (resource == NULL || skip_blanks(item->children) != NULL || !add(r, name, resource))
            return false;
        name = "and";
    }
    return true;
}

static bool read_card(reader *r, const xmlNode *field)
{
    if (is(field, VCARD, "EMAIL")) return add_text(r, "email", field);
    if (is(field, VCARD, "ORG"))
        return add_text(r, "organisation", only_child(field, VCARD, "Orgname"));
    if (!is(field, VCARD, "N")) return false;
    for (CHILDREN(part, field)) {
        const bool family = is(part, VCARD, "Family");
        if (!(family || is(part, VCARD, "Given")) ||
            !add_text(r, family ? "family" : "given", part))
            return false;
    }
    return true;
}

static bool read_creators(reader *r, const xmlNode *bag)
{
    if (bag == NULL || skip_blanks(bag->children) == NULL) return false;
    for (CHILDREN(item, bag)) {
        if (!is(item, RDF, "li") || !add(r, "creator", NULL)) return false;
        for (CHILDREN(field, item)) {
            if (!read_card(r, field)) return false;
        }
    }
    return true;
}

static bool read_statement(reader *r, const xmlNode *node, bool *has_creators)
{
    if (is_in(node, BQBIOL)) return read_links(r, node, BQBIOL);
    if (is_in(node, BQMODEL)) return read_links(r, node, BQMODEL);
    const bool created = is(node, DCTERMS, "created");
    if (created || is(node, DCTERMS, "modified"))
        return add_text(r, created ? "created" : "modified", only_child(node, DCTERMS, "W3CDTF"));
    if (!is(node, DC, "creator") || *has_creators) return false;
    *has_creators = true;
    return read_creators(r, only_child(node, RDF, "Bag"));
}

static bool read_rdf(reader *r, const xmlNode *node, const char *metaid)
{
    const xmlNode *description = is(node, RDF, "RDF") ? only_child(node, RDF, "Description") : NULL;
    const char *about = only_attribute(description, "about");
    if (about == NULL || *about != '#' || !rc_equal(about + 1, metaid)) return false;
    const size_t before = r->facts->count;
    bool has_creators = false;
    for (CHILDREN(statement, description)) {
        if (read_statement(r, statement, &has_creators)) continue;
        r->facts->count = before;
        return false;
    }
    return r->facts->count > before;
}

static void append_node(rc_text *out, xmlDoc *document, const xmlNode *node)
{
    xmlBuffer *buffer = xmlBufferCreate();
    if (buffer == NULL || xmlNodeDump(buffer, document, (xmlNode *)node, 0, 0) < 0) {
        out->failed = true;
    } else {
        rc_text_printf(out, "%s%s", out->length > 0 ? "\n" : "", xmlBufferContent(buffer));
    }
    if (buffer != NULL) xmlBufferFree(buffer);
}

rc_status rc_split_annotation(const rc_metadata *metadata, rc_arena *arena, rc_facts *facts)
{
    if (metadata->annotation == NULL) return RC_OK;
    xmlDoc *document = NULL;
    RC_TRY(parse(metadata->annotation, &document, NULL));
    reader r = {.arena = arena, .facts = facts};
    if (document == NULL) return rc_allocated(add(&r, "annotation", metadata->annotation));
    rc_text rest = {0};
    for (CHILDREN(node, xmlDocGetRootElement(document))) {
        if (!read_rdf(&r, node, metadata->metaid)) append_node(&rest, document, node);
    }
    if (rest.length > 0) add(&r, "annotation", rest.data);
    r.out_of_memory |= rest.failed;
    rc_text_free(&rest);
    xmlFreeDoc(document);
    return rc_allocated(!r.out_of_memory);
}

void rc_append_as_xhtml(rc_text *out, const char *xml)
{
    xmlDoc *document = NULL;
    rc_text marked = {0};
    bool changed = false;
    out->failed |= parse(xml, &document, NULL) != RC_OK;
    for (xmlNode *node = document == NULL ? NULL : xmlDocGetRootElement(document)->children;
         node != NULL; node = node->next) {
        if (node->type == XML_ELEMENT_NODE && node->ns == NULL)
            changed |= xmlNewNs(node, (const xmlChar *)RC_XHTML_URI, NULL) != NULL;
        if (!xmlIsBlankNode(node)) append_node(&marked, document, node);
    }
    rc_text_append(out, changed ? rc_text_string(&marked) : xml);
    out->failed |= marked.failed;
    rc_text_free(&marked);
    xmlFreeDoc(document);
}

/* These are the qualifiers of BioModels.net, and our word for one more link of the same kind. */
static const char *const qualifiers[] = {"and",
                                         "bqbiol:is",
                                         "bqbiol:hasPart",
                                         "bqbiol:isPartOf",
                                         "bqbiol:isVersionOf",
                                         "bqbiol:hasVersion",
                                         "bqbiol:isHomologTo",
                                         "bqbiol:isDescribedBy",
                                         "bqbiol:isEncodedBy",
                                         "bqbiol:encodes",
                                         "bqbiol:occursIn",
                                         "bqbiol:hasProperty",
                                         "bqbiol:isPropertyOf",
                                         "bqbiol:hasTaxon",
                                         "bqmodel:is",
                                         "bqmodel:isDescribedBy",
                                         "bqmodel:isDerivedFrom",
                                         "bqmodel:isInstanceOf",
                                         "bqmodel:hasInstance"};

void rc_check_link(const rc_fact *link, rc_diags *diags)
{
    if (strchr(link->value, ':') == NULL)
        rc_diag_remark(diags, link->span,
                       "other tools cannot follow '%.60s', since a link is a whole address such as "
                       "https://identifiers.org/uniprot:P48436",
                       link->value);
    rc_suggestion suggestion = {.wanted = link->name};
    for (size_t i = 0; i < RC_COUNT_OF(qualifiers); i++) {
        if (rc_equal(link->name, qualifiers[i])) return;
        rc_suggestion_offer(&suggestion, qualifiers[i]);
    }
    rc_diag_remark(diags, link->span, "other tools do not know the qualifier '%s'%s", link->name,
                   rc_suggestion_hint(&suggestion).text);
}

static bool is_qualifier(const char *name)
{
    return (rc_starts_with(name, "bqbiol:") || rc_starts_with(name, "bqmodel:")) &&
           rc_is_identifier(strchr(name, ':') + 1);
}

static bool is_of_creator(const char *name)
{
    return rc_is_word_of(name, "creator family given email organisation");
}

bool rc_is_rdf_fact(const rc_fact *fact)
{
    if (fact->value == NULL) return rc_equal(fact->name, "creator");
    return is_qualifier(fact->name) || rc_is_word_of(fact->name, "and created modified") ||
           (is_of_creator(fact->name) && !rc_equal(fact->name, "creator"));
}

static void append_between(rc_text *out, const char *before, const char *value, const char *after)
{
    rc_text_append(out, before);
    rc_text_append_xml(out, value);
    rc_text_append(out, after);
}

/* Each of these three writes the facts from `first` on that make one statement, and returns the
 * fact after them. */
static const rc_fact *append_links(rc_text *out, const rc_fact *first, const rc_fact *end)
{
    const rc_fact *fact = first;
    rc_text_printf(out, "<%s><rdf:Bag>", first->name);
    do {
        append_between(out, "<rdf:li rdf:resource=\"", fact->value, "\"/>");
    } while (++fact < end && rc_is_rdf_fact(fact) && rc_equal(fact->name, "and"));
    rc_text_printf(out, "</rdf:Bag></%s>\n", first->name);
    return fact;
}

static const rc_fact *append_creators(rc_text *out, const rc_fact *first, const rc_fact *end)
{
    const rc_fact *fact = first;
    bool in_name = false;
    rc_text_append(out, "<dc:creator><rdf:Bag><rdf:li rdf:parseType=\"Resource\">");
    for (; fact < end && rc_is_rdf_fact(fact) && is_of_creator(fact->name); fact++) {
        if (in_name != rc_is_word_of(fact->name, "family given")) {
            rc_text_append(out, in_name ? "</vCard:N>" : "<vCard:N rdf:parseType=\"Resource\">");
            in_name = !in_name;
        }
        if (rc_equal(fact->name, "family")) {
            append_between(out, "<vCard:Family>", fact->value, "</vCard:Family>");
        } else if (rc_equal(fact->name, "given")) {
            append_between(out, "<vCard:Given>", fact->value, "</vCard:Given>");
        } else if (rc_equal(fact->name, "email")) {
            append_between(out, "<vCard:EMAIL>", fact->value, "</vCard:EMAIL>");
        } else if (rc_equal(fact->name, "organisation")) {
            append_between(out, "<vCard:ORG rdf:parseType=\"Resource\"><vCard:Orgname>",
                           fact->value, "</vCard:Orgname></vCard:ORG>");
        } else if (fact > first) {
            rc_text_append(out, "</rdf:li>\n<rdf:li rdf:parseType=\"Resource\">");
        }
    }
    rc_text_printf(out, "%s</rdf:li></rdf:Bag></dc:creator>\n", in_name ? "</vCard:N>" : "");
    return fact;
}

static const rc_fact *append_date(rc_text *out, const rc_fact *fact)
{
    rc_text_printf(out, "<dcterms:%s rdf:parseType=\"Resource\">", fact->name);
    append_between(out, "<dcterms:W3CDTF>", fact->value, "</dcterms:W3CDTF>");
    rc_text_printf(out, "</dcterms:%s>\n", fact->name);
    return fact + 1;
}

void rc_append_rdf(rc_text *out, const char *metaid, const rc_fact *facts, size_t count)
{
    rc_text_append(out, "<rdf:RDF");
    for (size_t i = 0; i < VOCABULARIES; i++)
        rc_text_printf(out, " xmlns:%s=\"%s\"", vocabularies[i].prefix, vocabularies[i].uri);
    append_between(out, ">\n<rdf:Description rdf:about=\"#", metaid, "\">\n");
    for (const rc_fact *fact = facts, *end = facts + count; fact < end;) {
        if (!rc_is_rdf_fact(fact) || rc_equal(fact->name, "and")) {
            fact++;
        } else if (is_qualifier(fact->name)) {
            fact = append_links(out, fact, end);
        } else {
            fact = is_of_creator(fact->name) ? append_creators(out, fact, end)
                                             : append_date(out, fact);
        }
    }
    rc_text_append(out, "</rdf:Description>\n</rdf:RDF>");
}

static xmlNode *find_child(const xmlNode *parent, const char *name)
{
    xmlNode *child = parent == NULL ? NULL : parent->children;
    while (child != NULL && !is(child, RDF, name)) child = child->next;
    return child;
}

/* Copies the statements of the description `from` into the block of RDF `into`. */
static bool copy_statements(xmlNode *from, xmlNode *into)
{
    xmlNode *description = into->children;
    while (description != NULL &&
           !(is(description, RDF, "Description") &&
             rc_equal(only_attribute(description, "about"), only_attribute(from, "about"))))
        description = description->next;
    if (description == NULL) return xmlAddChild(into, xmlDocCopyNode(from, into->doc, 1)) != NULL;
    for (CHILDREN(statement, from)) {
        if (xmlAddChild(description, xmlDocCopyNode((xmlNode *)statement, into->doc, 1)) == NULL)
            return false;
    }
    return true;
}

void rc_append_merged_rdf(rc_text *out, const char *rdf, const char *annotation)
{
    xmlDoc *added = NULL, *kept = NULL;
    out->failed |= parse(annotation, &kept, NULL) != RC_OK;
    xmlNode *block = kept == NULL ? NULL : find_child(xmlDocGetRootElement(kept), "RDF");
    if (block != NULL) out->failed |= parse(rdf, &added, NULL) != RC_OK;
    if (added == NULL) {
        rc_text_printf(out, "%s\n%s", rdf, annotation);
    } else {
        out->failed |= !copy_statements(
            find_child(find_child(xmlDocGetRootElement(added), "RDF"), "Description"), block);
        for (CHILDREN(node, xmlDocGetRootElement(kept))) append_node(out, kept, node);
    }
    xmlFreeDoc(added);
    xmlFreeDoc(kept);
}

int rc_stated_sbo_term(const rc_network *net, const rc_metadata *metadata)
{
    static const int usual[] = {1, 2, 9, 41, 176, 179, 240, 253, 290, 393};
    const int term = metadata == NULL ? 0 : metadata->sbo_term;
    for (size_t i = 0; net->metadata.units == NULL && i < RC_COUNT_OF(usual); i++) {
        if (term == usual[i]) return 0;
    }
    return term;
}
