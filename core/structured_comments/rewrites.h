/* The rewrites that making a text form and restoring it have in common. A function that returns an
 * expression returns NULL when memory runs out. */
#ifndef RC_STRUCTURED_COMMENTS_REWRITES_H
#define RC_STRUCTURED_COMMENTS_REWRITES_H

#include "core/network/network.h"

/* Returns whether a species has no sites, no state and no parts. */
bool rc_is_plain_species(const rc_species *species);

/* Returns whether the network is from SBML with units of its own, and so not from our writer. */
static inline bool rc_is_imported(const rc_network *net)
{
    return net->metadata.from_sbml && net->metadata.units != NULL;
}

/* Keeps only the listed rows of the table of `kind`, in the listed order, and renumbers whatever
 * refers to them. Nothing may refer to a row that is left out, but for a compartment's parent. */
RC_MUST_CHECK rc_status rc_reorder_table(rc_network *net, rc_ref_kind kind, rc_indices order);

/* Returns the mass-action law with a constant over amounts, as SBML files have it: in
 * concentrations for the species that are, and after the size of their compartment. */
const rc_expr *rc_mass_action_law(rc_arena *arena, const rc_network *net, const rc_expr *constant,
                                  rc_side reactants);

/* Returns a copy of *slot, which may be NULL, to change, and stores it there. */
rc_metadata *rc_edit_metadata(rc_arena *arena, const rc_metadata **slot);

#endif
