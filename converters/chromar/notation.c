/* Parses the statements of .chromar files. The grammar is schemas/chromar.ebnf. */
#include "converters/chromar/notation.h"

static const rc_lexicon lexicon = {
    .symbols = (const char *const[]){RC_FN_SYMBOLS, "-->", "..", "{}", "{|", "|}", NULL},
    .comments = (const rc_comment_style[]){{"//", NULL, false}, {"/*", "*/", false}, {0}},
    .spellings = (const rc_spelling[]){{"−→", "-->", false},
                                       {"∅", "{}", false},
                                       {"⦃", "{|", false},
                                       {"⦄", "|}", false},
                                       {"λ", "\\", true},
                                       {0}},
    .name_characters = "'",
    .strings = true,
    .leading_point = true,
};

static bool at_name(const rc_parser *p)
{
    return rc_at_kind(p, RC_TOKEN_NAME) || rc_at(p, "`");
}

static bool at_rate(const rc_parser *p)
{
    return rc_at_any(p, "at flux @");
}

/* Tests whether a term starts with its count rather than with its agent. */
static bool at_count(rc_parser *p)
{
    if (!at_name(p)) return rc_at_kind(p, RC_TOKEN_NUMBER) || rc_at(p, "(");
    size_t start = p->position;
    p->position += rc_at(p, "`") && rc_token_is(rc_peek(p, 2), "`") ? 3 : 1;
    bool counts = at_name(p) ? !rc_peek(p, 0)->starts_line && !at_rate(p) &&
                                   !rc_at_any(p, "for " RC_CHROMAR_STATEMENTS) &&
                                   !rc_chromar_at_event(p, 0)
                             : rc_at_any(p, "* /");
    p->position = start;
    return counts;
}

/* term := [count] agent */
static bool parse_term(rc_parser *p, rc_chromar_term *out)
{
    *out = (rc_chromar_term){0};
    if (at_count(p)) {
        out->count = rc_fn_parse_precedence(p, &rc_chromar_grammar, RC_FN_PRECEDENCE_PRODUCT);
        if (out->count == NULL) return false;
    }
    out->agent = rc_chromar_parse_agent(p);
    return out->agent != NULL;
}

/* side := ["∅"] | terms | "{|" [terms] "|}"        terms := term ("," term)* */
static bool parse_side(rc_parser *p, rc_chromar_terms *out)
{
    if (rc_accept(p, "{}") || rc_at_any(p, "--> ->") || at_rate(p)) return true;
    const bool bracketed = rc_accept(p, "{|");
    for (bool more = !(bracketed && rc_at(p, "|}")); more; more = rc_accept(p, ",")) {
        rc_chromar_term term;
        if (!parse_term(p, &term) || !RC_PARSER_PUSH(p, *out, term)) return false;
    }
    return !bracketed || rc_expect(p, "|}");
}

/* rule := "rule" [name ":"] side "-->" side ("at" | "flux") expression [condition]
 *         ["where" binding ("," binding)*] */
static bool parse_rule(rc_chromar_parser *own)
{
    rc_parser *p = &own->base;
    const rc_token *first = rc_previous(p);
    rc_chromar_rule_text rule = {0};
    if (rc_token_is(rc_peek(p, rc_at(p, "`") ? 3 : 1), ":")) {
        const rc_token *label = rc_chromar_parse_name(p, "a label");
        if (label == NULL || !rc_expect(p, ":")) return false;
        rule.label = label->text;
    } else {
        rule.label = rc_arena_printf(p->arena, "rule%zu", own->model->rule_texts.count + 1);
    }
    if (!rc_parser_allocated(p, rule.label != NULL) || !parse_side(p, &rule.left)) return false;
    if (!rc_accept(p, "->") && !rc_expect(p, "-->")) return false;
    if (!parse_side(p, &rule.right)) return false;
    if (!at_rate(p)) return rc_expected(p, "'at' and a rate");
    rule.whole_rate = rc_token_is(rc_advance(p), "flux");
    rule.rate = rc_fn_parse(p, &rc_chromar_grammar);
    if (rule.rate == NULL || !rc_chromar_parse_condition(p, &rule.condition)) return false;
    for (bool more = rc_accept(p, "where"); more; more = rc_accept(p, ",")) {
        if (!rc_chromar_parse_binding(p, "a name", &rule.bindings)) return false;
    }
    rule.span = rc_span_since(p, first);
    return RC_PARSER_PUSH(p, own->model->rule_texts, rule);
}

static bool parse_start(rc_parser *p, rc_chromar_init *init)
{
    init->unset = rc_accept(p, "?");
    init->concentration = !init->unset && rc_accept(p, "[");
    if (!init->concentration) return parse_term(p, &init->term);
    init->term.agent = rc_chromar_parse_agent(p);
    if (init->term.agent == NULL || !rc_expect(p, "]") || !rc_expect(p, "=")) return false;
    init->term.count = rc_fn_parse(p, &rc_chromar_grammar);
    return init->term.count != NULL;
}

/* init := "init" ("∅" | starts | "{|" [starts] "|}")        starts := start ("," start)*
 * start := (["?"] term | "[" agent "]" "=" expression)
 *          ["for" name "in" expression ".." expression] */
static bool parse_init(rc_chromar_parser *own)
{
    rc_parser *p = &own->base;
    if (rc_accept(p, "{}")) return true;
    const bool bracketed = rc_accept(p, "{|");
    for (bool more = !(bracketed && rc_at(p, "|}")); more; more = rc_accept(p, ",")) {
        rc_chromar_init init = {0};
        if (!parse_start(p, &init)) return false;
        if (rc_accept(p, "for")) {
            const rc_token *variable = rc_chromar_parse_name(p, "a variable");
            init.from =
                variable != NULL && rc_expect(p, "in") ? rc_fn_parse(p, &rc_chromar_grammar) : NULL;
            init.to = init.from != NULL && rc_expect(p, "..") ? rc_fn_parse(p, &rc_chromar_grammar)
                                                              : NULL;
            if (init.to == NULL) return false;
            init.variable = variable->text;
        }
        if (!RC_PARSER_PUSH(p, own->model->inits, init)) return false;
    }
    return !bracketed || rc_expect(p, "|}");
}

/* members := name ("|" name)* | "{" name ("," name)* "}" */
static bool parse_members(rc_parser *p, rc_chromar_names *out)
{
    bool braced = rc_accept(p, "{");
    do {
        const rc_token *member = rc_chromar_parse_name(p, "a type or a member of an enumeration");
        if (member == NULL || !RC_PARSER_PUSH(p, *out, member)) return false;
    } while (rc_accept(p, "|") || (braced && rc_accept(p, ",")));
    return !braced || rc_expect(p, "}");
}

/* fields := "(" [field ("," field)*] ")"        field := name ":" (name | members) */
static bool parse_fields(rc_parser *p, rc_chromar_type_text *type)
{
    if (!rc_accept(p, "(") || rc_accept(p, ")")) return true;
    do {
        rc_chromar_field_text field = {.name = rc_chromar_parse_name(p, "a field name")};
        if (field.name == NULL || !rc_expect(p, ":")) return false;
        bool braced = rc_at(p, "{");
        if (!parse_members(p, &field.members)) return false;
        if (!braced && field.members.count == 1) field.type = field.members.items[0];
        if (!RC_PARSER_PUSH(p, type->fields, field)) return false;
    } while (rc_accept(p, ","));
    return rc_expect(p, ")");
}

/* declaration := "agent" name [fields] ["in" name]
 *              | ("type" | "record" | "enum") name ["="] (fields | members) */
static bool parse_declaration(rc_chromar_parser *own)
{
    rc_parser *p = &own->base;
    rc_chromar_type_text type = {.is_agent = rc_token_is(rc_previous(p), "agent")};
    type.name = rc_chromar_parse_name(p, "a name");
    if (type.name == NULL) return false;
    if (!type.is_agent && rc_accept(p, "=") && rc_at(p, type.name->text) &&
        rc_token_is(rc_peek(p, 1), "("))
        rc_advance(p);
    if (!(type.is_agent || rc_at(p, "(") ? parse_fields(p, &type)
                                         : parse_members(p, &type.members)))
        return false;
    if (type.is_agent && rc_accept(p, "in")) {
        type.compartment = rc_chromar_parse_name(p, "a compartment");
        if (type.compartment == NULL) return false;
    }
    return RC_PARSER_PUSH(p, own->declarations.types, type);
}

/* definition := name ["=" expression], where an observable needs its expression */
static const rc_token *parse_definition(rc_chromar_parser *own, rc_fn_role role)
{
    rc_parser *p = &own->base;
    rc_fn_program *program = own->model->functional;
    const rc_token *name = rc_chromar_parse_name(p, "a name");
    if (name == NULL) return NULL;
    if (role != RC_FN_OBSERVABLE && !rc_at(p, "=")) {
        rc_fn_type *number = rc_fn_type_named(&program->types, RC_FN_TYPE_NUMBER);
        return rc_parser_check(
                   p, rc_fn_declare(program, name->text, name->span, role, number, p->diags))
                   ? name
                   : NULL;
    }
    own->observable = role == RC_FN_OBSERVABLE ? name->text : NULL;
    rc_fn_node *body = rc_expect(p, "=") ? rc_fn_parse(p, &rc_chromar_grammar) : NULL;
    own->observable = NULL;
    return body != NULL && rc_parser_check(p, rc_fn_define(program, name->text, name->span, role,
                                                           body, p->diags))
               ? name
               : NULL;
}

/* definitions := ("param" | "observe") definition ("," definition)* */
static bool parse_definitions(rc_chromar_parser *own)
{
    rc_fn_role role =
        rc_token_is(rc_previous(&own->base), "param") ? RC_FN_PARAMETER : RC_FN_OBSERVABLE;
    do {
        if (parse_definition(own, role) == NULL) return false;
    } while (rc_accept(&own->base, ","));
    return true;
}

/* compartment := "compartment" definition ["in" name] */
static bool parse_compartment(rc_chromar_parser *own)
{
    rc_parser *p = &own->base;
    const rc_token *name = parse_definition(own, RC_FN_SIZE);
    if (name == NULL || !rc_accept(p, "in")) return name != NULL;
    const rc_token *parent = rc_chromar_parse_name(p, "a compartment");
    return parent != NULL &&
           RC_PARSER_PUSH(p, own->model->nestings,
                          (rc_chromar_nesting){name->text, parent->text, parent->span});
}

/* function := "fun" name ["(" [pattern ("," pattern)*] ")"] "=" expression */
static bool parse_function(rc_chromar_parser *own)
{
    rc_parser *p = &own->base;
    const rc_token *name = rc_chromar_parse_name(p, "a name");
    rc_fn_nodes patterns = {0};
    if (name == NULL) return false;
    bool takes = rc_accept(p, "(");
    if (takes && !rc_fn_parse_list(p, &rc_chromar_grammar, ")", &patterns)) return false;
    if (takes && patterns.count == 0 &&
        !RC_PARSER_PUSH(p, patterns, rc_fn_node_name(p->arena, name->span, "_")))
        return false;
    rc_fn_node *body = rc_expect(p, "=") ? rc_fn_parse(p, &rc_chromar_grammar) : NULL;
    if (body != NULL && takes) {
        body = rc_parsed(
            p, rc_fn_node_lambda(p->arena, name->span, patterns.items, patterns.count, body));
        if (body != NULL) body->name = name->text;
    }
    return body != NULL &&
           rc_parser_check(p, rc_fn_define(own->model->functional, name->text, name->span,
                                           RC_FN_INLINED, body, p->diags));
}

/* species := "species" name [string] "=" agent */
static bool parse_alias(rc_chromar_parser *own)
{
    rc_parser *p = &own->base;
    const rc_token *id = rc_chromar_parse_name(p, "an id");
    if (id == NULL) return false;
    if (!rc_is_identifier(id->text))
        return rc_parse_error(p, id->span, "an id has only ASCII letters, digits and underscores");
    rc_chromar_alias alias = {.id = id->text};
    if (rc_at_kind(p, RC_TOKEN_STRING)) alias.name = rc_advance(p)->text;
    alias.agent = rc_expect(p, "=") ? rc_chromar_parse_agent(p) : NULL;
    return alias.agent != NULL && RC_PARSER_PUSH(p, own->model->aliases, alias);
}

/* statement := declaration | definitions | function | rule | init | compartment | species
 *            | event */
static bool parse_statement(rc_chromar_parser *own)
{
    static const struct {
        const char *keywords;
        bool (*parse)(rc_chromar_parser *own);
    } statements[] = {
        {"agent type enum record", parse_declaration},
        {"param observe", parse_definitions},
        {"fun", parse_function},
        {"rule", parse_rule},
        {"init", parse_init},
        {"compartment", parse_compartment},
        {"species", parse_alias},
        {"event", rc_chromar_parse_event},
    };
    rc_parser *p = &own->base;
    for (size_t i = 0; i < RC_COUNT_OF(statements); i++) {
        if (!rc_at_any(p, statements[i].keywords)) continue;
        rc_advance(p);
        return statements[i].parse(own);
    }
    return rc_accept(p, ";") ||
           rc_expected(p, "'agent', 'type', 'param', 'fun', 'rule', 'init' or 'observe'");
}

static void skip_to_statement(rc_parser *p, size_t failed)
{
    for (p->position = failed + 1; !rc_at_kind(p, RC_TOKEN_END); rc_advance(p)) {
        if (rc_peek(p, 0)->starts_line && rc_at_any(p, "event " RC_CHROMAR_STATEMENTS)) return;
    }
}

rc_status rc_chromar_parse(rc_chromar_model *model, size_t max_depth, rc_diags *diags)
{
    rc_chromar_parser own = {.model = model};
    rc_parser *p = &own.base;
    RC_TRY(
        rc_parser_start(p, rc_lex_all(model->source), &lexicon, max_depth, &model->arena, diags));
    while (!rc_at_kind(p, RC_TOKEN_END) && rc_can_recover(p)) {
        size_t start = p->position;
        if (!parse_statement(&own)) skip_to_statement(p, start);
    }
    rc_map_free(&own.amounts);
    RC_TRY(p->status);
    if (own.declarations.types.count == 0 && p->tokens.count == 1)
        return RC_FAIL(diags, RC_ERR_MODEL, rc_source_whole(model->source),
                       "the file holds no model");
    return rc_chromar_declare(model, &own.declarations, diags);
}
