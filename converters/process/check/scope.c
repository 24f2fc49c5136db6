/* The checker's variables, and the expressions that use them. */
#include "converters/process/check/checker.h"

bool rc_pi_note(rc_pi_checker *c, rc_status status)
{
    return rc_keep_going(&c->status, RC_OK) && rc_keep_going(&c->status, status);
}

bool rc_pi_fault(rc_pi_checker *c, rc_span span, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    rc_diag_vadd(c->diags, RC_ERROR, span, format, args);
    va_end(args);
    return rc_pi_note(c, RC_ERR_MODEL);
}

bool rc_pi_prepare(rc_pi_checker *c, rc_pi_binder *binder)
{
    binder->type = rc_fn_type_variable(c->types);
    binder->flow = c->flow.nodes.count;
    return rc_pi_note(c,
                      rc_allocated(binder->type != NULL &&
                                   RC_VEC_PUSH(&c->scratch, c->flow.nodes, (rc_pi_flow_node){0})));
}

bool rc_pi_declare(rc_pi_checker *c, rc_pi_binder *binders, size_t count)
{
    const size_t first = c->variables.count;
    for (size_t i = 0; i < count; i++) {
        rc_pi_binder *binder = &binders[i];
        const size_t hidden = rc_pi_find_variable(c, binder->name);
        if (hidden != RC_NONE && hidden >= first) {
            rc_pi_fault(c, binder->span, "'%s' is named twice here", binder->name);
        }
        binder->slot = c->variables.count;
        if (!RC_VEC_PUSH(&c->scratch, c->slots, (rc_pi_slot){binder, hidden, 0}) ||
            !RC_VEC_PUSH(&c->scratch, c->variables, (rc_fn_variable){binder->name, binder->type}) ||
            (binder->name != NULL &&
             !rc_map_put_string(&c->innermost, binder->name, binder->slot))) {
            return rc_pi_note(c, RC_ERR_MEMORY);
        }
    }
    c->frame_size = rc_max_size(c->frame_size, c->variables.count);
    return true;
}

void rc_pi_leave_scope(rc_pi_checker *c, size_t scope)
{
    for (size_t slot = c->variables.count; slot-- > scope;) {
        const char *name = c->variables.items[slot].name;
        if (name != NULL && !rc_map_put_string(&c->innermost, name, c->slots.items[slot].hidden)) {
            rc_pi_note(c, RC_ERR_MEMORY);
        }
    }
    c->variables.count = c->slots.count = scope;
}

void rc_pi_use(rc_pi_checker *c, size_t slot)
{
    c->slots.items[slot].last_use = c->clock;
}

size_t rc_pi_find_variable(const rc_pi_checker *c, const char *name)
{
    return name == NULL ? RC_NONE : rc_map_get_string(&c->innermost, name);
}

const rc_pi_local *rc_pi_find_local(const rc_pi_checker *c, const char *name)
{
    for (size_t i = c->locals.count; i-- > 0;) {
        const rc_pi_local *local = &c->locals.items[i];
        if (!rc_equal(local->name, name)) continue;
        const size_t variable = rc_pi_find_variable(c, name);
        return variable != RC_NONE && variable >= local->scope ? NULL : local;
    }
    return NULL;
}

bool rc_pi_unify(rc_pi_checker *c, rc_fn_type *expected, rc_fn_type *actual, rc_span span,
                 const char *what)
{
    /* Whole numbers and reals mix freely here, as rc_fn_expect alone would not let them. */
    if (expected != NULL && actual != NULL && rc_fn_type_is_number(expected)) {
        expected = rc_fn_type_named(c->types, RC_FN_TYPE_NUMBER);
    }
    if (rc_fn_unify(c->types, expected, actual) == RC_OK) return true;
    return rc_pi_note(c, rc_fn_expect(c->types, expected, actual, what, span, c->diags));
}

/* The compiler takes time for every variable in scope. A saved polymer has very many, and as many
 * arguments, so a lone name or value is compiled with only what it needs. */
static rc_status compile(rc_pi_checker *c, rc_pi_expr *expr)
{
    rc_fn_program *functions = c->program->functions;
    rc_fn_node *node = expr->node;
    if (node->count > 0) {
        return rc_fn_compile(functions, node, c->variables.items, c->variables.count, c->diags,
                             &expr->code);
    }
    const size_t slot =
        node->kind == RC_FN_NODE_NAME ? rc_pi_find_variable(c, node->name) : RC_NONE;
    if (slot != RC_NONE) {
        RC_TRY(rc_fn_compile(functions, node, &c->variables.items[slot], 1, c->diags, &expr->code));
        node->place.index = expr->code.uses.items[0] = slot;
        return RC_OK;
    }
    /* An unknown name may be a misspelt variable. */
    const bool known =
        node->kind != RC_FN_NODE_NAME || rc_fn_find_global(functions, node->name) != RC_NONE;
    return rc_fn_compile(functions, node, c->variables.items, known ? 0 : c->variables.count,
                         c->diags, &expr->code);
}

bool rc_pi_check_expr(rc_pi_checker *c, rc_pi_expr *expr, rc_fn_type *expected, const char *what)
{
    rc_pi_precision ignored;
    if (!rc_pi_adapt_spim(c, expr->node, &ignored)) return false;
    const rc_status status = compile(c, expr);
    if (status != RC_OK) expr->code = (rc_fn_code){.type = rc_fn_type_variable(c->types)};
    if (!rc_pi_note(c, status) || !rc_pi_note(c, rc_allocated(expr->code.type != NULL)))
        return false;
    for (size_t i = 0; i < expr->code.uses.count; i++) rc_pi_use(c, expr->code.uses.items[i]);
    return expected == NULL || rc_pi_unify(c, expected, expr->code.type, expr->node->span, what);
}

bool rc_pi_check_rate(rc_pi_checker *c, rc_pi_expr *expr, const char *what)
{
    if (expr->node == NULL) return true;
    if (!rc_pi_check_expr(c, expr, rc_fn_type_named(c->types, RC_FN_TYPE_NUMBER), what))
        return false;
    rc_pi_reaches_rate(c, expr);
    return true;
}

bool rc_pi_flows_to(rc_pi_checker *c, const rc_pi_expr *expr, size_t node)
{
    for (size_t i = 0; i < expr->code.uses.count; i++) {
        const rc_pi_flow_edge edge = {c->slots.items[expr->code.uses.items[i]].binder->flow, node,
                                      expr->node->kind != RC_FN_NODE_NAME};
        if (!RC_VEC_PUSH(&c->scratch, c->flow.edges, edge)) return rc_pi_note(c, RC_ERR_MEMORY);
    }
    return true;
}

void rc_pi_reaches_rate(rc_pi_checker *c, const rc_pi_expr *expr)
{
    for (size_t i = 0; i < expr->code.uses.count; i++) {
        const rc_pi_binder *binder = c->slots.items[expr->code.uses.items[i]].binder;
        c->flow.nodes.items[binder->flow].reaches_rate = true;
    }
}
