/* Parses the directives of SPiM, which give the default time course. */
#include <math.h>

#include "converters/process/syntax/parse.h"

/* point := (("!" | "?") name | name arguments) ["as" string] */
static bool parse_point(rc_pi_parser *p)
{
    const rc_token *first = rc_peek(&p->base, 0);
    if (!rc_accept(&p->base, "!")) rc_accept(&p->base, "?");
    if (rc_pi_expect_name(p, &rc_spim_grammar, "a process or a channel") == NULL) return false;
    rc_pi_plot plot = {.span = rc_span_since(&p->base, first)};
    rc_pi_exprs arguments = {0};
    if (!rc_pi_parse_arguments(p, &rc_spim_grammar, &arguments)) return false;
    if (arguments.count > 0) plot.span = rc_span_since(&p->base, first);
    plot.column = rc_arena_strndup(p->base.arena, plot.span.source->text + plot.span.offset,
                                   plot.span.length);
    if (!rc_parser_allocated(&p->base, plot.column != NULL)) return false;
    plot.header = plot.column;
    if (rc_accept(&p->base, "as")) {
        const rc_token *label = rc_expect_kind(&p->base, RC_TOKEN_STRING, "a label in quotes");
        if (label == NULL) return false;
        if (label->text[0] != '\0') plot.header = label->text;
    }
    return RC_PARSER_PUSH(&p->base, p->file->plots, plot);
}

/* directive := "sample" number [number] | "plot" point (";" point)* | name ... */
bool rc_spim_parse_directive(rc_pi_parser *p)
{
    if (rc_accept(&p->base, "sample")) {
        const rc_token *until = rc_expect_kind(&p->base, RC_TOKEN_NUMBER, "the end time");
        if (until == NULL) return false;
        p->file->until = until->number;
        if (rc_at_kind(&p->base, RC_TOKEN_NUMBER)) {
            p->file->steps = (size_t)fmin(rc_advance(&p->base)->number, 0x1p53);
        }
        return true;
    }
    const bool plots = rc_accept(&p->base, "plot");
    if (!plots) {
        const rc_token *name = rc_expect_kind(&p->base, RC_TOKEN_NAME, "a directive");
        if (name == NULL) return false;
        rc_diag_remark(p->base.diags, name->span, "the directive '%s' is skipped", name->text);
    }
    while (!rc_at_any(&p->base, "directive " RC_SPIM_DECLARATIONS) &&
           !rc_at_kind(&p->base, RC_TOKEN_END)) {
        if (!plots || rc_at(&p->base, ";")) {
            rc_advance(&p->base);
        } else if (!parse_point(p)) {
            return false;
        }
    }
    return true;
}
