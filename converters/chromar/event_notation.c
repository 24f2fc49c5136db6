/* Parses the events of .chromar files, which are our extension of the paper's notation. */
#include "converters/chromar/notation.h"

static bool at_label(const rc_parser *p, size_t ahead)
{
    return rc_token_is(rc_peek(p, ahead + (rc_token_is(rc_peek(p, ahead), "`") ? 3 : 1)), ":");
}

bool rc_chromar_at_event(const rc_parser *p, size_t ahead)
{
    return rc_token_is(rc_peek(p, ahead), "event") &&
           (rc_token_is(rc_peek(p, ahead + 1), "when") || at_label(p, ahead + 1));
}

static bool parse_formula(rc_parser *p, rc_chromar_formula *out)
{
    out->text = rc_fn_parse(p, &rc_chromar_grammar);
    return out->text != NULL;
}

/* option := "after" expression | "priority" expression | "initially_true" | "cancellable"
 *         | "values_at_firing" */
static bool parse_option(rc_parser *p, rc_chromar_event *event)
{
    const rc_token *word = rc_advance(p);
    rc_chromar_formula *formula = rc_token_is(word, "after")      ? &event->delay
                                  : rc_token_is(word, "priority") ? &event->priority
                                                                  : NULL;
    if (formula != NULL && formula->text != NULL)
        return rc_parse_error(p, word->span, "the event has '%s' twice", word->text);
    event->initially_true |= rc_token_is(word, "initially_true");
    event->cancellable |= rc_token_is(word, "cancellable");
    event->values_at_firing |= rc_token_is(word, "values_at_firing");
    return formula == NULL || parse_formula(p, formula);
}

/* assignment := ("#" agent | "[" agent "]" | name) "=" expression */
static bool parse_assignment(rc_chromar_parser *own, rc_chromar_event *event)
{
    rc_parser *p = &own->base;
    rc_chromar_assignment assignment = {.concentration = rc_at(p, "[")};
    if (assignment.concentration || rc_at(p, "#")) {
        assignment.target = rc_chromar_parse_amount(own, &assignment.agent);
        if (assignment.target == NULL || (assignment.concentration && !rc_expect(p, "]")))
            return false;
    } else {
        const rc_token *name =
            rc_chromar_parse_name(p, "an amount #A, a concentration [A] or a parameter");
        if (name == NULL) return false;
        if (rc_at(p, "("))
            return rc_parse_error(p, name->span, "write #%s for the amount of an agent",
                                  name->text);
        assignment.target = rc_parsed(p, rc_fn_node_name(p->arena, name->span, name->text));
    }
    return assignment.target != NULL && rc_expect(p, "=") && parse_formula(p, &assignment.value) &&
           RC_PARSER_PUSH(p, event->assignments, assignment);
}

static bool parse_clauses(rc_chromar_parser *own, rc_chromar_event *event)
{
    rc_parser *p = &own->base;
    if (!rc_expect(p, "when") || !parse_formula(p, &event->trigger)) return false;
    while (rc_at_any(p, RC_CHROMAR_EVENT_OPTIONS)) {
        if (!parse_option(p, event)) return false;
    }
    for (bool more = rc_accept(p, "do"); more; more = rc_accept(p, ",")) {
        if (!parse_assignment(own, event)) return false;
    }
    if (!rc_at_any(p, RC_CHROMAR_EVENT_OPTIONS)) return true;
    return rc_parse_error(p, rc_peek(p, 0)->span, "'%s' must come before the assignments",
                          rc_peek(p, 0)->text);
}

/* event := "event" [name ":"] "when" expression option* ["do" assignment ("," assignment)*] */
bool rc_chromar_parse_event(rc_chromar_parser *own)
{
    rc_parser *p = &own->base;
    const rc_token *first = rc_previous(p);
    rc_chromar_event event = {0};
    if (at_label(p, 0) || !rc_at(p, "when")) {
        const rc_token *name = rc_chromar_parse_name(p, "the event's name, or 'when'");
        if (name == NULL || !rc_expect(p, ":")) return false;
        event.name = name->text;
    } else {
        event.name = rc_arena_printf(p->arena, "event%zu", own->model->events.count + 1);
        if (!rc_parser_allocated(p, event.name != NULL)) return false;
    }

    own->observable = event.name;
    own->in_event = true;
    const bool parsed = parse_clauses(own, &event);
    own->observable = NULL;
    own->in_event = false;
    event.span = rc_span_since(p, first);
    return parsed && RC_PARSER_PUSH(p, own->model->events, event);
}
