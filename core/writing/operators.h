/* A target language may lack an operator, or keep numbers and truth values apart where SBML mixes
 * them. This pass rewrites an expression into an equal one that the target can hold. */
#ifndef RC_CORE_WRITING_OPERATORS_H
#define RC_CORE_WRITING_OPERATORS_H

#include "core/network/network.h"

typedef struct rc_operator_lowering rc_operator_lowering;

typedef struct {
    /* The target has every operator but these. Each is written with others, which it must have. */
    bool lacks[RC_OP_COUNT];
    bool mixes_truths;     /* A number can stand for a truth value, and the reverse. */
    bool piecewise_truths; /* The pieces of a conditional can be truth values. */
    bool empty_operators;  /* An operator of any arity can have no operands. */
    bool floor_first;      /* A quotient is written with its floor as the first piece. */
    /* This optional hook sees a node first. It returns true if it has set *out to the finished
     * replacement of the whole subtree, or to NULL for a failure. */
    bool (*replace)(rc_operator_lowering *lowering, const rc_expr *expr, const rc_expr **out);
    /* This optional hook sees a node whose operands are finished, before `lacks` applies to it. It
     * returns the node, another in its place, or NULL for a failure. */
    const rc_expr *(*adapt)(rc_operator_lowering *lowering, const rc_expr *expr);
} rc_target_operators;

struct rc_operator_lowering {
    const rc_target_operators *target;
    rc_arena *arena;
    void *data; /* The hooks may use this. */
};

/* Returns `expr` in the target's operators, as a truth value if `is_condition` and else as a
 * number. Returns NULL for NULL, when a hook fails, or when memory runs out. */
const rc_expr *rc_lower_operators(rc_operator_lowering *lowering, const rc_expr *expr,
                                  bool is_condition);

/* Writes out the conversions between numbers and truth values in all the formulas of a copy of a
 * network, as a trip through most levels of SBML would, and works out those of literals. */
RC_MUST_CHECK rc_status rc_separate_truths(rc_network *net);

#endif
