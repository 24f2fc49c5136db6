/* Recovers the structure of species from their names, for SBML that has lost its annotation. */
#ifndef RC_RULE_INFERENCE_STRUCTURE_H
#define RC_RULE_INFERENCE_STRUCTURE_H

#include "core/model/format.h"
#include "core/structured_comments/text_form.h"

/* BCSL has no truth values, so a site that has been through it has the symbol "true" or "false". */
static inline bool rc_site_is_truth(const rc_site *site)
{
    return rc_equal(site->state, "true") || rc_equal(site->state, "false");
}

/* Gives agents to each species that has none and whose name one of `formats` can parse. A name that
 * could be an ordinary one, such as `MAPK-P`, is left alone unless its id follows from it and other
 * names show that the model came from that format. A species with bonds loses its agents, since
 * without the bonds they would not tell it from others. Call it on a copy. */
RC_MUST_CHECK rc_status rc_network_recover_structure(rc_network *net, rc_format_table formats);

/* Makes the text form of `net` with its structure recovered, and takes target.bare from the job's
 * options. Free *out after a failure too. */
RC_MUST_CHECK rc_status rc_make_structured_form(const rc_write_job *job, const rc_network *net,
                                                rc_text_target target, rc_text_form *out);

#endif
