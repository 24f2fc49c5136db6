/* Turns the RDF of an annotation into facts that a person can edit, and back.
 *
 * A MIRIAM link is a fact such as `bqbiol:is=URI`, and `and=URI` adds to the same bag. The history
 * is `creator`, followed by `family`, `given`, `email` and `organisation`; then `created` and
 * `modified`. RDF that says anything else stays XML. */
#ifndef RC_STRUCTURED_COMMENTS_ANNOTATIONS_H
#define RC_STRUCTURED_COMMENTS_ANNOTATIONS_H

#include "core/network/network.h"
#include "core/structured_comments/comments.h"

/* Appends the facts of metadata->annotation to `facts`. The last is "annotation", if other XML
 * remains. */
RC_MUST_CHECK rc_status rc_split_annotation(const rc_metadata *metadata, rc_arena *arena,
                                            rc_facts *facts);

/* Tests whether a fact is a link or a piece of history. */
bool rc_is_rdf_fact(const rc_fact *fact);

/* Adds a note if a link has an unknown qualifier or is no URI, since other tools then ignore it. */
void rc_check_link(const rc_fact *link, rc_diags *diags);

#define RC_XHTML_URI "http://www.w3.org/1999/xhtml"

/* Appends `xml`, with the namespace of XHTML on each outer element that has none. */
void rc_append_as_xhtml(rc_text *out, const char *xml);

/* Appends the RDF about `metaid` that says what those among `facts` say. */
void rc_append_rdf(rc_text *out, const char *metaid, const rc_fact *facts, size_t count);

/* Appends `rdf`, from rc_append_rdf, and the rest of an `annotation`. An element may have only one
 * block of RDF, so the statements go into the one that `annotation` has, if any. */
void rc_append_merged_rdf(rc_text *out, const char *rdf, const char *annotation);

/* Reports XML that would make an SBML file unreadable. `what` is the name of its fact. */
RC_MUST_CHECK rc_status rc_check_xml(const char *xml, const char *what, rc_span span,
                                     rc_diags *diags);

/* Returns the SBO term of `metadata`, which may be NULL. It is 0 for a term that the SBML writer
 * gives by itself, as it does in a model with no units of its own. */
int rc_stated_sbo_term(const rc_network *net, const rc_metadata *metadata);

#endif
