/* Finds a quantity by the name that a user types. */
#ifndef RC_NETWORK_LOOKUP_H
#define RC_NETWORK_LOOKUP_H

#include "core/network/network.h"

/* Tries ids, then names, then species in a looser spelling: any spacing, the parts of a complex
 * or the sites of an agent in any order, with or without `c[...]`, `::c` or an empty `()`; then ids
 * with or without their compartment. "[X]" is a concentration. An unknown or ambiguous name gives
 * RC_ERR_USAGE, with a suggestion. */
RC_MUST_CHECK rc_status rc_network_find(const rc_network *net, const char *name, rc_diags *diags,
                                        rc_ref *out);

/* Sets a parameter, a size, or the initial amount or concentration of a species. */
RC_MUST_CHECK rc_status rc_network_set(rc_network *net, const char *name, double value,
                                       rc_diags *diags);

/* Pairs the species of two networks by id, else by structure, name, loose spelling or metaid.
 * (*out)[i] is the species of `other` that stands for species i of `net`, or RC_NONE. */
RC_MUST_CHECK rc_status rc_network_pair_species(const rc_network *net, const rc_network *other,
                                                rc_arena *arena, size_t **out);

#endif
