/* Turns what libSBML found in a document that we wrote into a few messages about the model. */
#ifndef RC_SBML_WRITE_FINDINGS_H
#define RC_SBML_WRITE_FINDINGS_H

#include "converters/sbml/libsbml.h"
#include "core/network/network.h"

/* `document` was written from `net`. Gives RC_ERR_MODEL if libSBML found an error. The caller holds
 * libSBML's lock. */
RC_MUST_CHECK rc_status rc_sbml_report_findings(SBMLDocument_t *document, const rc_network *net,
                                                rc_diags *diags);

#endif
