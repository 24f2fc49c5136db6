/* Constructors of the syntax tree. */
#include "core/functional/tree.h"

rc_fn_node *rc_fn_node_make(rc_arena *arena, rc_fn_node_kind kind, rc_span span, const char *name,
                            rc_fn_node *const *children, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (children[i] == NULL) return NULL;
    }
    rc_fn_node *node = RC_NEW(arena, rc_fn_node, 1);
    rc_fn_node **copy = RC_NEW(arena, rc_fn_node *, count);
    if (node == NULL || copy == NULL) return NULL;
    for (size_t i = 0; i < count; i++) copy[i] = children[i];
    *node =
        (rc_fn_node){.kind = kind, .span = span, .name = name, .children = copy, .count = count};
    return node;
}

rc_fn_node *rc_fn_node_number(rc_arena *arena, rc_fn_node_kind kind, rc_span span, double number)
{
    rc_fn_node *node = rc_fn_node_make(arena, kind, span, NULL, NULL, 0);
    if (node != NULL) node->number = number;
    return node;
}

rc_fn_node *rc_fn_node_name(rc_arena *arena, rc_span span, const char *name)
{
    return name == NULL ? NULL : rc_fn_node_make(arena, RC_FN_NODE_NAME, span, name, NULL, 0);
}

rc_fn_node *rc_fn_node_operator(rc_arena *arena, rc_op op, rc_span span,
                                rc_fn_node *const *operands, size_t count)
{
    rc_fn_node *node = rc_fn_node_make(arena, RC_FN_NODE_OPERATOR, span, NULL, operands, count);
    if (node != NULL) node->op = op;
    return node;
}

rc_fn_node *rc_fn_node_clause(rc_arena *arena, rc_span span, rc_fn_node *const *patterns,
                              size_t count, rc_fn_node *body)
{
    rc_fn_node **parts = RC_NEW(arena, rc_fn_node *, count + 1);
    if (parts == NULL) return NULL;
    for (size_t i = 0; i < count; i++) parts[i] = patterns[i];
    parts[count] = body;
    return rc_fn_node_make(arena, RC_FN_NODE_CLAUSE, span, NULL, parts, count + 1);
}

rc_fn_node *rc_fn_node_lambda(rc_arena *arena, rc_span span, rc_fn_node *const *patterns,
                              size_t count, rc_fn_node *body)
{
    rc_fn_node *clause = rc_fn_node_clause(arena, span, patterns, count, body);
    return rc_fn_node_make(arena, RC_FN_NODE_LAMBDA, span, NULL, &clause, 1);
}

rc_fn_node *rc_fn_node_either(rc_arena *arena, rc_fn_node *pattern, rc_fn_node *then,
                              rc_fn_node *otherwise)
{
    if (pattern == NULL) return NULL;
    rc_fn_node *any = rc_fn_node_name(arena, pattern->span, "_");
    rc_fn_node *clauses[] = {rc_fn_node_clause(arena, pattern->span, &pattern, 1, then),
                             rc_fn_node_clause(arena, pattern->span, &any, 1, otherwise)};
    return rc_fn_node_make(arena, RC_FN_NODE_LAMBDA, pattern->span, NULL, clauses, 2);
}

rc_fn_node *rc_fn_node_call(rc_arena *arena, rc_span span, const char *name,
                            rc_fn_node *const *arguments, size_t count)
{
    rc_fn_node **parts = RC_NEW(arena, rc_fn_node *, count + 1);
    rc_fn_node *function = rc_fn_node_name(arena, span, name);
    if (parts == NULL || function == NULL) return NULL;
    function->built_in = true;
    parts[0] = function;
    for (size_t i = 0; i < count; i++) parts[i + 1] = arguments[i];
    return count == 0 ? function
                      : rc_fn_node_make(arena, RC_FN_NODE_APPLY, span, NULL, parts, count + 1);
}

/* A chain of operators makes a tree as deep as it is long, so this keeps its own list of work. */
rc_fn_node *rc_fn_node_copy(rc_arena *arena, const rc_fn_node *node)
{
    rc_fn_nodes waiting = {0};
    rc_fn_node *root = node == NULL ? NULL : rc_arena_copy(arena, node, 1, sizeof *node);
    bool copied = root != NULL && RC_VEC_PUSH(NULL, waiting, root);
    while (copied && waiting.count > 0) {
        rc_fn_node *parent = waiting.items[--waiting.count];
        rc_fn_node **children = RC_NEW(arena, rc_fn_node *, parent->count);
        copied = children != NULL;
        for (size_t i = 0; copied && i < parent->count; i++) {
            children[i] = rc_arena_copy(arena, parent->children[i], 1, sizeof *node);
            copied = children[i] != NULL && RC_VEC_PUSH(NULL, waiting, children[i]);
        }
        parent->children = children;
    }
    RC_VEC_FREE(waiting);
    return copied ? root : NULL;
}

static bool mentions(const rc_fn_node *node, const char *name, size_t depth)
{
    enum { DEEPEST = 4000 };
    if (depth > DEEPEST || (node->kind == RC_FN_NODE_NAME && rc_equal(node->name, name)))
        return true;
    for (size_t i = 0; i < node->count; i++) {
        if (mentions(node->children[i], name, depth + 1)) return true;
    }
    return false;
}

bool rc_fn_node_mentions(const rc_fn_node *node, const char *name)
{
    return mentions(node, name, 0);
}
