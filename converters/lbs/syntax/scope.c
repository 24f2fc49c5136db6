/* Resolves names to their definitions, and reports the names that have none. */
#include <assert.h>

#include "converters/lbs/syntax/parser.h"

/* Each message searches every name for a suggestion. */
enum { MAX_UNDECLARED_MESSAGES = 20 };

static const char *const sort_names[] = {"species", "compartment", "rate", "module"};

size_t rc_lbs_open_scope(rc_lbs_parser *p)
{
    p->nesting++;
    return p->scope.count;
}

void rc_lbs_close_scope(rc_lbs_parser *p, size_t mark)
{
    assert(p->nesting > 0);
    p->nesting--;
    while (p->scope.count > mark) {
        const rc_lbs_binder *binder = p->scope.items[--p->scope.count];
        const size_t slot = binder->outer != NULL ? binder->outer->slot : RC_NONE;
        rc_parser_allocated(&p->base,
                            rc_map_put_string(&p->visible[binder->sort], binder->name, slot));
    }
}

rc_lbs_binder *rc_lbs_make_binder(rc_lbs_parser *p, const rc_token *name, rc_lbs_sort sort)
{
    rc_lbs_binder *binder = RC_LBS_NEW(p, rc_lbs_binder);
    if (binder == NULL) return NULL;
    *binder = (rc_lbs_binder){.name = name->text,
                              .span = name->span,
                              .sort = sort,
                              .slot = p->tree->binders.count,
                              .nesting = p->nesting,
                              .global = p->nesting == 0};
    return RC_LBS_PUSH(p, p->tree->binders, binder) ? binder : NULL;
}

static const rc_lbs_binder *find_output(const rc_lbs_callable *module, const char *name)
{
    for (size_t i = 0; module != NULL && i < module->formals.count; i++) {
        const rc_lbs_formal *formal = &module->formals.items[i];
        if (formal->is_output && rc_equal(formal->binder->name, name)) return formal->binder;
    }
    return NULL;
}

bool rc_lbs_bind(rc_lbs_parser *p, rc_lbs_binder *binder)
{
    if (binder == NULL) return false;
    rc_lbs_binder *outer = rc_lbs_find(p, binder->name, binder->sort);
    if (outer != NULL && binder->global) outer->hidden = true;
    binder->outer = outer;
    if (binder->sort == RC_LBS_SPECIES) binder->output = find_output(p->owner.module, binder->name);
    return RC_LBS_PUSH(p, p->scope, binder) &&
           rc_parser_allocated(
               &p->base, rc_map_put_string(&p->visible[binder->sort], binder->name, binder->slot));
}

static rc_lbs_binder *find_in(const rc_lbs_parser *p, const rc_map *names, const char *name)
{
    const size_t slot = rc_map_get_string(names, name);
    return slot == RC_NONE ? NULL : p->tree->binders.items[slot];
}

rc_lbs_binder *rc_lbs_find(const rc_lbs_parser *p, const char *name, rc_lbs_sort sort)
{
    return find_in(p, &p->visible[sort], name);
}

static rc_lbs_binder *newer(rc_lbs_binder *a, rc_lbs_binder *b)
{
    return a == NULL || (b != NULL && b->slot > a->slot) ? b : a;
}

rc_lbs_binder *rc_lbs_find_quantity(const rc_lbs_parser *p, const char *name)
{
    rc_lbs_binder *found =
        newer(rc_lbs_find(p, name, RC_LBS_RATE), rc_lbs_find(p, name, RC_LBS_COMPARTMENT));
    if (found == NULL || p->context != RC_LBS_IN_CONSTANT)
        found = newer(found, rc_lbs_find(p, name, RC_LBS_SPECIES));
    if (found == NULL) found = find_in(p, &p->undeclared[RC_LBS_RATE], name);
    if (found == NULL) found = find_in(p, &p->undeclared[RC_LBS_SPECIES], name);
    return found != NULL ? found : find_in(p, &p->undeclared[RC_LBS_COMPARTMENT], name);
}

const rc_lbs_binder *rc_lbs_use(rc_lbs_parser *p, const rc_token *name, rc_lbs_sort sort)
{
    rc_lbs_binder *binder = rc_lbs_find(p, name->text, sort);
    if (binder == NULL) binder = find_in(p, &p->undeclared[sort], name->text);
    if (binder == NULL) {
        binder = rc_lbs_make_binder(p, name, sort);
        if (binder == NULL ||
            !rc_parser_allocated(&p->base,
                                 rc_map_put_string(&p->undeclared[sort], name->text, binder->slot)))
            return NULL;
        binder->undeclared = true;
    }
    if (p->context == RC_LBS_IN_PROGRAM) binder->outside_rates = true;
    return binder;
}

rc_lbs_item *rc_lbs_add_item(rc_lbs_parser *p, rc_lbs_block *block, rc_lbs_item fields)
{
    rc_lbs_item *item = RC_LBS_NEW(p, rc_lbs_item);
    if (item == NULL || !RC_LBS_PUSH(p, *block, item)) return NULL;
    *item = fields;
    return item;
}

bool rc_lbs_add_definition(rc_lbs_parser *p, rc_lbs_block *block, const rc_lbs_binder *binder,
                           rc_lbs_argument value)
{
    return rc_lbs_add_item(p, block, (rc_lbs_item){RC_LBS_DEFINE, binder->span, binder, {value}});
}

rc_lbs_binder *rc_lbs_define_constant(rc_lbs_parser *p, const rc_token *name, double value)
{
    rc_lbs_binder *binder = rc_lbs_make_binder(p, name, RC_LBS_RATE);
    rc_lbs_expr *number = RC_LBS_NEW(p, rc_lbs_expr);
    if (binder == NULL || number == NULL) return NULL;
    *number = (rc_lbs_expr){.kind = RC_LBS_EXPR_NUMBER, .span = name->span, .number = value};
    binder->rate = number;
    binder->global = true;
    return rc_lbs_add_definition(p, &p->tree->prelude, binder, (rc_lbs_argument){0}) ? binder
                                                                                     : NULL;
}

rc_lbs_binder *rc_lbs_define_swept(rc_lbs_parser *p, const rc_token *name)
{
    const size_t at = rc_map_get_string(&p->swept, name->text);
    if (at == RC_NONE) return NULL;
    const rc_token *value = &p->base.tokens.items[at];
    rc_lbs_binder *binder = rc_lbs_define_constant(
        p, name, rc_token_is(value - 1, "-") ? -value->number : value->number);
    if (binder == NULL) return NULL;
    binder->undeclared = true;
    const bool kept = rc_map_put_string(&p->undeclared[RC_LBS_RATE], name->text, binder->slot);
    return rc_parser_allocated(&p->base, kept) ? binder : NULL;
}

bool rc_lbs_unknown(rc_lbs_parser *p, const rc_token *name, rc_lbs_sort sort)
{
    rc_suggestion suggestion = {.wanted = name->text};
    for (size_t i = 0; i < p->scope.count; i++)
        if (p->scope.items[i]->sort == sort)
            rc_suggestion_offer(&suggestion, p->scope.items[i]->name);
    return rc_parse_error(&p->base, name->span, "unknown %s '%s'%s", sort_names[sort], name->text,
                          rc_suggestion_hint(&suggestion).text);
}

/* Appends what the modeller may have meant instead, if anything. */
static bool suggest(const rc_lbs_parser *p, const rc_lbs_binder *binder, rc_text *hint)
{
    rc_suggestion suggestion = {.wanted = binder->name};
    const bool in_rates = binder->sort == RC_LBS_SPECIES && !binder->outside_rates;
    for (size_t i = 0; i < p->tree->binders.count; i++) {
        const rc_lbs_binder *other = p->tree->binders.items[i];
        if (other->undeclared && !(in_rates && other->outside_rates)) continue;
        if (other->sort != binder->sort && !(in_rates && other->sort != RC_LBS_MODULE)) continue;
        if (rc_equal(other->name, binder->name) && other->sort == RC_LBS_RATE && other->global &&
            other->span.offset < binder->span.offset) {
            rc_text_printf(hint, " for a species; line %zu defines it as a rate, so write it bare",
                           rc_span_line(other->span));
            return true;
        }
        if (rc_equal(other->name, binder->name)) {
            rc_text_printf(hint, "; the definition on line %zu does not reach here",
                           rc_span_line(other->span));
            return true;
        }
        rc_suggestion_offer(&suggestion, other->name);
    }
    rc_text_append(hint, rc_suggestion_hint(&suggestion).text);
    return suggestion.best != NULL;
}

/* A name that only rates mention would be a species that stays at 0. It is accepted only when
 * nothing suggests a forgotten or misspelt constant. */
static void report_undeclared(rc_lbs_parser *p, const rc_lbs_binder *binder)
{
    rc_text text = {0};
    const bool near = suggest(p, binder, &text);
    const char *hint = rc_text_string(&text);
    const bool capital = binder->name[0] >= 'A' && binder->name[0] <= 'Z';
    if (binder->sort == RC_LBS_COMPARTMENT)
        rc_parse_error(&p->base, binder->span, "unknown compartment '%s'%s", binder->name, hint);
    else if (binder->outside_rates)
        rc_diag_warning(p->base.diags, binder->span,
                        "species '%s' is not declared, so it is a new global one%s", binder->name,
                        hint);
    else if (near || !capital || p->declared[RC_LBS_SPECIES] > 0)
        rc_parse_error(&p->base, binder->span, "unknown name '%s'%s", binder->name, hint);
    rc_parser_allocated(&p->base, !text.failed);
    rc_text_free(&text);
}

void rc_lbs_check_undeclared(rc_lbs_parser *p)
{
    size_t warnings = 0, errors = 0;
    for (size_t i = 0; i < p->tree->binders.count; i++) {
        const rc_lbs_binder *binder = p->tree->binders.items[i];
        if (!binder->undeclared || binder->sort == RC_LBS_RATE) continue;
        const bool is_species = binder->sort == RC_LBS_SPECIES;
        if (p->declared[binder->sort] == 0 && (binder->outside_rates || !is_species)) continue;
        size_t *count = is_species && binder->outside_rates ? &warnings : &errors;
        if (++*count <= MAX_UNDECLARED_MESSAGES)
            report_undeclared(p, binder);
        else if (count == &errors && p->base.status == RC_OK)
            rc_parse_error(&p->base, binder->span, "unknown name '%s'", binder->name);
    }
}
