/* The grammar of programs (Table 4.4) and of a whole file. */
#include "converters/lbs/syntax/parser.h"

static bool ends_program(const rc_token *token)
{
    return token->kind == RC_TOKEN_END || rc_token_in(token, ") ] }");
}

static bool ends_item(const rc_token *token)
{
    return ends_program(token) || rc_token_in(token, "| || ;");
}

static bool continues_reaction(const rc_token *token)
{
    return rc_lbs_is_arrow(token) || rc_token_in(token, "+ - ~ . \\ < { : as or");
}

/* Only the "=" tells "constant [A] = 1" from what stands in a compartment called "constant". */
static bool at_init(const rc_lbs_parser *p)
{
    const rc_parser *base = &p->base;
    return rc_at(base, "init") || rc_lbs_at_item_word(p, 0, "constant") ||
           (rc_at(base, "constant") && rc_token_is(rc_peek(base, 1), "[") &&
            rc_token_is(rc_peek(base, rc_skip(base, 1)), "="));
}

/* init := ("init" | "constant") (species | "[" species "]") ["="] sum */
static bool parse_init(rc_lbs_parser *p, rc_lbs_block *block)
{
    const rc_token *first = rc_advance(&p->base);
    const bool bracketed = rc_accept(&p->base, "[");
    rc_lbs_argument value = {.species = rc_lbs_parse_species(p), .concentration = bracketed};
    if (value.species == NULL || (bracketed && !rc_expect(&p->base, "]"))) return false;
    rc_accept(&p->base, "=");
    value.rate = rc_lbs_parse_rate(p, RC_LBS_IN_CONSTANT);
    if (value.rate == NULL) return false;
    const rc_lbs_item item = {rc_token_is(first, "init") ? RC_LBS_INIT : RC_LBS_CONSTANT,
                              rc_span_since(&p->base, first), .value = value};
    return rc_lbs_add_item(p, block, item) != NULL;
}

/* invocation := NAME arguments */
static bool parse_invocation(rc_lbs_parser *p, rc_lbs_block *block)
{
    const rc_token *name = rc_advance(&p->base);
    const rc_lbs_binder *module = rc_lbs_find(p, name->text, RC_LBS_MODULE);
    if (module == NULL && p->owner.module != NULL && rc_equal(p->owner.module->name, name->text))
        return rc_parse_error(&p->base, name->span, "module '%s' cannot call itself", name->text);
    if (module == NULL) return rc_lbs_unknown(p, name, RC_LBS_MODULE);
    /* A module with no callable has a broken heading, which was reported. */
    rc_lbs_call call = {.callee = module->callable};
    if (call.callee == NULL || !rc_lbs_parse_arguments(p, name, &call)) return false;
    const rc_lbs_item item = {RC_LBS_INVOKE, rc_span_since(&p->base, name), .call = call};
    return rc_lbs_add_item(p, block, item) != NULL;
}

/* group := "(" program ")" | NAME "[" program "]" */
static bool parse_group(rc_lbs_parser *p, rc_lbs_block *block)
{
    const rc_token *first = rc_advance(&p->base);
    rc_lbs_item *item =
        rc_lbs_add_item(p, block, (rc_lbs_item){RC_LBS_GROUP, first->span, .body = {0}});
    if (item == NULL) return false;
    if (first->kind != RC_TOKEN_NAME) return rc_lbs_parse_enclosed(p, ")", &item->body);
    item->binder = rc_lbs_use(p, first, RC_LBS_COMPARTMENT);
    return item->binder != NULL && rc_expect(&p->base, "[") &&
           rc_lbs_parse_enclosed(p, "]", &item->body);
}

/* item := definitions | module | NAME "=" "force" species | init | event | group | invocation
 *       | "0" | reaction */
static bool parse_item(rc_lbs_parser *p, rc_lbs_block *block)
{
    const rc_token *first = rc_peek(&p->base, 0), *second = rc_peek(&p->base, 1);
    if (rc_token_in(first, "spec comp rate")) return rc_lbs_parse_definitions(p, block);
    if (rc_token_is(first, "module")) return rc_lbs_parse_module(p);
    if (at_init(p)) return parse_init(p, block);
    if (rc_lbs_at_item_word(p, 0, "event")) return rc_lbs_parse_event(p, block);
    if (rc_token_is(first, "(") && !continues_reaction(rc_peek(&p->base, rc_skip(&p->base, 0))))
        return parse_group(p, block);
    if (rc_lbs_is_name(first)) {
        if (rc_token_is(second, "[") &&
            !continues_reaction(rc_peek(&p->base, rc_skip(&p->base, 1))))
            return parse_group(p, block);
        if (rc_token_is(second, "(") || ends_item(second)) return parse_invocation(p, block);
        if (rc_token_is(second, "=") && rc_token_is(rc_peek(&p->base, 2), "force"))
            return rc_lbs_parse_species_definition(p, block);
    }
    if (first->kind == RC_TOKEN_NUMBER && rc_lbs_is_name(second) && ends_item(rc_peek(&p->base, 2)))
        return rc_parse_error(&p->base, first->span,
                              "this is an initial amount in the newer Visual CRN dialect, which is "
                              "not LBS; write 'init %s %s'",
                              second->text, first->text);
    const bool is_zero = first->kind == RC_TOKEN_NUMBER && first->number == 0;
    if ((is_zero || rc_token_is(first, "SNil")) && ends_item(second))
        return rc_advance(&p->base) != NULL;
    return rc_lbs_parse_reaction(p, block);
}

/* Moves to the end of the broken item that began at `start`, or to a line that starts another. */
static void recover(rc_lbs_parser *p, size_t start)
{
    if (!rc_lbs_can_parse_on(p)) return;
    const size_t failed_at = rc_max_size(p->base.position, start + 1);
    p->base.position = start;
    while (!rc_at_kind(&p->base, RC_TOKEN_END)) {
        const rc_token *token = rc_peek(&p->base, 0);
        const bool starts_item =
            token->starts_line && rc_token_in(token, "spec comp rate module init directive");
        if (p->base.position >= failed_at && (ends_item(token) || starts_item)) return;
        p->base.position += rc_skip(&p->base, 0);
    }
}

/* parallel := ["|"] item {"|" item} ["|"]. True when ";" or its like ends it. */
static bool parse_parallel(rc_lbs_parser *p, rc_lbs_block *block)
{
    rc_accept(&p->base, "|");
    while (rc_lbs_can_parse_on(p) && !ends_program(rc_peek(&p->base, 0)) &&
           !rc_at(&p->base, "||")) {
        const size_t start = p->base.position;
        if (rc_accept(&p->base, ";")) return true;
        if (p->nesting == 0 && rc_at(&p->base, "directive")) {
            rc_lbs_parse_directive(p);
            return true;
        }
        const bool is_module = rc_at(&p->base, "module");
        const bool parsed = parse_item(p, block);
        if (parsed && is_module && !rc_at(&p->base, "|")) return true;
        if (!parsed || (!ends_item(rc_peek(&p->base, 0)) && !rc_expected(&p->base, "'|' or ';'")))
            recover(p, start);
        rc_accept(&p->base, "|");
    }
    return false;
}

static void parse_program(rc_lbs_parser *p, rc_lbs_block *block);

/* variation := parallel {"||" parallel}. The first alternative is what `block` holds from `first`
 * on, and has been read; what follows a ";" belongs to the last. */
static void parse_variation(rc_lbs_parser *p, rc_lbs_block *block, size_t first, size_t mark)
{
    rc_lbs_block alternatives = {0};
    const rc_span span = rc_peek(&p->base, 0)->span;
    rc_lbs_item *group =
        rc_lbs_add_item(p, &alternatives, (rc_lbs_item){RC_LBS_GROUP, span, .body = {0}});
    for (size_t i = first; group != NULL && i < block->count; i++)
        if (!RC_LBS_PUSH(p, group->body, block->items[i])) return;
    block->count = first;

    p->nesting++;
    while (rc_lbs_can_parse_on(p) && rc_accept(&p->base, "||")) {
        rc_lbs_close_scope(p, mark);
        rc_lbs_open_scope(p);
        if (ends_item(rc_peek(&p->base, 0))) rc_expected(&p->base, "a program, or '0' for none");
        group = rc_lbs_add_item(p, &alternatives, (rc_lbs_item){RC_LBS_GROUP, span, .body = {0}});
        if (group != NULL && parse_parallel(p, &group->body)) parse_program(p, &group->body);
    }
    rc_lbs_close_scope(p, mark);
    rc_lbs_add_item(p, block, (rc_lbs_item){RC_LBS_VARY, span, .body = alternatives});
}

/* program := {parallel ";"} variation */
static void parse_program(rc_lbs_parser *p, rc_lbs_block *block)
{
    if (!rc_enter(&p->base)) return;
    size_t first = 0, mark = 0, start = 0;
    do {
        first = block->count;
        mark = p->scope.count;
        start = p->base.position;
    } while (parse_parallel(p, block));
    if (rc_lbs_can_parse_on(p) && rc_at(&p->base, "||")) {
        if (p->base.position == start) rc_expected(&p->base, "a program, or '0' for none");
        parse_variation(p, block, first, mark);
    }
    rc_leave(&p->base);
}

bool rc_lbs_parse_enclosed(rc_lbs_parser *p, const char *closer, rc_lbs_block *block)
{
    const rc_token *opener = rc_previous(&p->base);
    const size_t mark = rc_lbs_open_scope(p);
    parse_program(p, block);
    rc_lbs_close_scope(p, mark);
    if (!rc_lbs_can_parse_on(p)) return false;
    if (rc_expect(&p->base, closer)) return true;
    rc_diag_note(p->base.diags, opener->span, "to close this '%s'", opener->text);
    return false;
}

/* file := {directive} program */
static void parse_file(rc_lbs_parser *p)
{
    parse_program(p, &p->tree->program);
    while (rc_lbs_can_parse_on(p) && !rc_at_kind(&p->base, RC_TOKEN_END)) {
        const rc_token *stray = rc_advance(&p->base);
        if (p->base.status == RC_OK)
            rc_parse_error(&p->base, stray->span, "this '%s' closes nothing", stray->text);
        rc_accept(&p->base, "|");
        parse_program(p, &p->tree->program);
    }
    if (p->base.status == RC_ERR_MODEL && p->visual_crn.source != NULL)
        rc_diag_remark(
            p->base.diags, p->visual_crn,
            "this directive is from the newer Visual CRN dialect; Rulecast reads LBS, as "
            "Visual GEC writes it");
    if (!rc_lbs_can_parse_on(p)) return;
    rc_lbs_check_undeclared(p);
    rc_lbs_finish_directives(p);
    if (p->missing_rates == 1)
        rc_diag_warning(p->base.diags, p->first_missing_rate, "a missing rate is taken as 1.0");
    else if (p->missing_rates > 1)
        rc_diag_warning(p->base.diags, p->first_missing_rate,
                        "a missing rate is taken as 1.0, here and %zu more time%s",
                        p->missing_rates - 1, p->missing_rates == 2 ? "" : "s");
}

rc_status rc_lbs_parse(const rc_source *source, const rc_options *options, rc_arena *arena,
                       rc_diags *diags, rc_lbs_tree *out)
{
    *out = (rc_lbs_tree){.source = source};
    rc_lbs_parser p = {.tree = out};
    if (rc_lbs_start(&p, source, rc_option_size(options, RC_OPT_MAX_DEPTH), arena, diags))
        parse_file(&p);
    rc_sort_call_sites(&out->call_sites);
    out->token_count = p.base.tokens.count;
    for (size_t sort = 0; sort < RC_LBS_SORT_COUNT; sort++) {
        rc_map_free(&p.visible[sort]);
        rc_map_free(&p.undeclared[sort]);
    }
    rc_map_free(&p.variables);
    rc_map_free(&p.swept);
    rc_text_free(&p.skipped);
    return p.base.status;
}
