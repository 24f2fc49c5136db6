/* Visits all the expressions of a network, or all its quantities in dependency order. */
#ifndef RC_NETWORK_TRAVERSE_H
#define RC_NETWORK_TRAVERSE_H

#include "core/network/network.h"

/* `owner` lives until the call returns. The bodies of functions are not visited. */
typedef rc_status rc_expr_visitor(void *data, const rc_expr *expr, const rc_entity *owner);
RC_MUST_CHECK rc_status rc_network_each_expr(const rc_network *net, rc_expr_visitor *visit,
                                             void *data);

/* Puts what `map` returns in place of every expression. A NULL result stands for a lack of memory.
 */
typedef const rc_expr *rc_formula_mapper(void *data, rc_arena *arena, const rc_expr *formula,
                                         bool is_condition);
RC_MUST_CHECK rc_status rc_network_map_formulas(rc_network *net, rc_formula_mapper *map,
                                                void *data);

/* Applies rc_expr_replace to every expression, in the network's arena. */
RC_MUST_CHECK rc_status rc_network_replace(rc_network *net, rc_expr_replacer *replace, void *data);

/* Returns the number of quantities of a kind. */
size_t rc_network_count(const rc_network *net, rc_ref_kind kind);

/* for (RC_VARIABLES(ref, net)) ... goes through the amounts, the parameters and the sizes. */
// NOLINTBEGIN(bugprone-macro-parentheses): `ref` is declared
#define RC_VARIABLES(ref, net) \
    rc_ref ref = {RC_REF_AMOUNT, 0}; \
    rc_network_seek_variable(net, &ref); \
    ref.index++
// NOLINTEND(bugprone-macro-parentheses)
bool rc_network_seek_variable(const rc_network *net, rc_ref *ref); /* Only the macro calls it. */

/* `definition` is free of RATE_OF and lives until the call returns. It is NULL for a quantity that
 * is state, or unset. */
typedef rc_status rc_quantity_visitor(void *data, rc_ref ref, const rc_expr *definition);

/* Visits every amount, concentration, parameter, size and flux once, after those that its
 * definition mentions. `at_start` makes initial values definitions too. Reports a cycle, which
 * is all that it does when `visit` is NULL. */
RC_MUST_CHECK rc_status rc_network_each_quantity(const rc_network *net, bool at_start,
                                                 rc_quantity_visitor *visit, void *data,
                                                 rc_diags *diags);

#endif
