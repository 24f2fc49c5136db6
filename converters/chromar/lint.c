/* Finds the likely mistakes that need Chromar's rules to be seen: why a rule can never fire, a
 * whole rate that is given for one match, and what is defined but never used. */
#include "core/model/lint.h"
#include "converters/chromar/generator.h"
#include "core/base/number.h"
#include "core/structured_comments/comments.h"

typedef struct {
    const rc_chromar_model *model;
    const rc_network *net;
    const rc_options *options;
    rc_diags *diags;
    rc_arena arena;
} linter;

static const char *type_name(const linter *l, size_t constructor)
{
    return l->model->functional->constructors.items[constructor].name;
}

static size_t type_of(const rc_chromar_pattern *pattern)
{
    return pattern->unpackings.items[0].constructor;
}

/* Returns a type of agent that the rule needs and that is not known to occur, or RC_NONE. */
static size_t missing_type(const rc_chromar_generator *g, const rc_chromar_rule *rule)
{
    for (size_t i = 0; i < rule->patterns.count; i++) {
        if (!g->dependents[type_of(&rule->patterns.items[i])].occurs)
            return type_of(&rule->patterns.items[i]);
    }
    return RC_NONE;
}

/* Marks each type of agent that the rules could make if every condition held. */
static void find_types_that_occur(rc_chromar_generator *g)
{
    for (bool changed = true; changed;) {
        changed = false;
        for (size_t i = 0; i < g->rules.count; i++) {
            const rc_chromar_rule *rule = g->rules.items[i].rule;
            if (missing_type(g, rule) != RC_NONE) continue;
            for (size_t k = 0; k < rule->products.count; k++) {
                bool *occurs =
                    &g->dependents[rule->products.items[k].agent.root->place.index].occurs;
                changed |= !*occurs;
                *occurs = true;
            }
        }
    }
}

/* Says how far the rule got in a generation that saw every species. */
static const char *reason_from_matches(linter *l, const rc_chromar_active_rule *active)
{
    const rc_chromar_rule *rule = active->rule;
    for (size_t i = 0; i < rule->patterns.count && i < 64; i++) {
        const rc_chromar_pattern *pattern = &rule->patterns.items[i];
        if (active->fitted >> i & 1) continue;
        return rc_arena_printf(
            &l->arena, "no '%s' that can arise %s", type_name(l, type_of(pattern)),
            pattern->filters.count == 0 ? "has the values that it asks for"
            : pattern->tests.count == 0 ? "meets its condition"
                                        : "has its values and meets its condition");
    }
    switch (active->stage) {
    case RC_CHROMAR_UNMATCHED: return "its condition holds for no agents that can arise";
    case RC_CHROMAR_ALLOWED: return "its rate is 0 for all agents that can arise";
    default: return "every product would be outside --bound";
    }
}

static bool is_copy(const rc_chromar_rule *rule, const rc_chromar_product *product)
{
    if (product->partner == RC_NONE || product->count.root != NULL ||
        rule->patterns.items[product->partner].copies != 1)
        return false;
    const size_t fields = rule->patterns.items[product->partner].unpackings.items[0].fields;
    const rc_fn_node *record = product->agent.root;
    for (size_t i = 0; i < record->count; i++) {
        const rc_fn_node *value = record->children[i]->children[0];
        if (value->kind != RC_FN_NODE_NAME ||
            !rc_chromar_may_read(value, fields + record->children[i]->place.index))
            return false;
    }
    return true;
}

static bool changes_nothing(const rc_chromar_rule *rule)
{
    for (size_t i = 0; i < rule->products.count; i++) {
        if (!is_copy(rule, &rule->products.items[i])) return false;
    }
    return rule->products.count == rule->reactant_count;
}

/* `complete` tells whether the generator saw every species. With a network, `used` tells which
 * rules have a reaction, and the general lint finds those that change nothing. */
static rc_status report_rules(linter *l, rc_chromar_generator *g, bool complete, const bool *used)
{
    find_types_that_occur(g);
    for (size_t i = 0; i < g->rules.count; i++) {
        const rc_chromar_rule *rule = g->rules.items[i].rule;
        const size_t missing = missing_type(g, rule);
        if (used == NULL && changes_nothing(rule))
            rc_lint_no_change(l->options, l->diags, rule->span, rule->label);
        if (used != NULL ? used[i] : missing == RC_NONE) continue;
        const char *reason =
            missing != RC_NONE
                ? rc_arena_printf(
                      &l->arena,
                      "the initial state has no '%s', and no rule that can fire makes one",
                      type_name(l, missing))
            : complete ? reason_from_matches(l, &g->rules.items[i])
                       : "it applies to no agents that can arise";
        if (reason == NULL) return RC_ERR_MEMORY;
        rc_lint_finding(l->options, l->diags, rule->span, "'%s' can never fire: %s", rule->label,
                        reason);
    }
    return RC_OK;
}

/* Generates the network again to see where each rule stops, or with no network its beginning. */
static rc_status lint_firing(linter *l, const bool *used)
{
    enum { SPARE_REACTIONS = 100 };
    const size_t reactions = SPARE_REACTIONS + (l->net != NULL ? l->net->reactions.count : 0);
    rc_options *options = NULL;
    rc_generator *generator = NULL;
    rc_network *net = NULL;
    rc_status status = rc_options_copy(l->options, &options);
    if (status == RC_OK)
        status = rc_options_set(options, "max-reactions", rc_number_format((double)reactions).text,
                                NULL);
    if (status == RC_OK)
        status = rc_chromar_generate(&l->model->program, options, NULL, &generator);
    if (status == RC_OK) status = rc_generate_network(generator, options, NULL, &net);

    rc_chromar_generator *g = (rc_chromar_generator *)generator;
    /* Any other failure is reported to whoever asks for the network. */
    if (status != RC_ERR_MEMORY && status != RC_ERR_CANCELLED)
        status = g != NULL && g->started ? report_rules(l, g, status == RC_OK, used) : RC_OK;
    if (generator != NULL) generator->ops->destroy(generator);
    rc_network_destroy(net);
    rc_options_destroy(options);
    return status;
}

static rc_status lint_rules(linter *l)
{
    if (l->net == NULL) return lint_firing(l, NULL);
    const bool *used = rc_lint_rules_in_use(l->net, &l->arena);
    if (used == NULL) return RC_ERR_MEMORY;
    for (size_t i = 0; i < l->net->rules.count; i++) {
        if (!used[i]) return lint_firing(l, used);
    }
    return RC_OK;
}

/* Tests whether a rate grows from 0 with a species, as k * S / (K + S) and kf * S - kr * P do. A
 * rate for one agent, such as k / (K + S) or r * (1 - S / K), does not. */
static bool has_factor(const rc_network *net, const rc_expr *rate, size_t species, size_t *budget)
{
    if (rate == NULL || *budget == 0) return false;
    --*budget;
    switch (rate->op) {
    case RC_OP_REF:
        if (rate->ref.kind == RC_REF_PARAMETER)
            return has_factor(net, net->parameters.items[rate->ref.index].value.assignment, species,
                              budget);
        return rc_ref_is_species(rate->ref) && rate->ref.index == species;
    case RC_OP_MULTIPLY:
        for (size_t i = 0; i < rate->count; i++)
            if (has_factor(net, rate->operands[i], species, budget)) return true;
        return false;
    case RC_OP_SUBTRACT:
        /* S - 1 counts the other agents of its kind. */
        if (rate->operands[1]->op == RC_OP_NUMBER) return false;
        return has_factor(net, rate->operands[0], species, budget);
    case RC_OP_DIVIDE:
    case RC_OP_POWER:
    case RC_OP_PIECEWISE: return has_factor(net, rate->operands[0], species, budget);
    default: return false;
    }
}

/* Returns a reactant that is a factor of the reaction's rate for one match too, or RC_NONE. */
static size_t counted_twice(const rc_network *net, const rc_reaction *reaction)
{
    enum { MOST_NODES_FOLLOWED = 200 };
    for (size_t i = 0; i < reaction->reactants.count; i++) {
        const size_t species = reaction->reactants.items[i].species;
        size_t budget = MOST_NODES_FOLLOWED;
        if (has_factor(net, reaction->constant, species, &budget)) return species;
    }
    return RC_NONE;
}

/* Haskell has no `flux`, and the reactants of a network of counters are not those of its rules. */
static rc_status lint_rates(linter *l)
{
    const rc_network *net = l->net;
    if (net == NULL || net->has_counters || l->model->haskell) return RC_OK;
    bool *reported = RC_NEW(&l->arena, bool, net->rules.count);
    if (reported == NULL) return RC_ERR_MEMORY;
    for (size_t i = 0; i < net->reactions.count; i++) {
        const rc_reaction *reaction = &net->reactions.items[i];
        const size_t species = reported[reaction->rule] ? RC_NONE : counted_twice(net, reaction);
        if (species == RC_NONE) continue;
        reported[reaction->rule] = true;
        const rc_rule *rule = &net->rules.items[reaction->rule];
        rc_lint_finding(l->options, l->diags, rule->span,
                        "the rate of '%s' has its reactant '%s' as a factor, and 'at' multiplies "
                        "by that amount again; if this is the whole rate, write 'flux' for 'at'",
                        rule->label, rc_entity_label(&net->species.items[species].entity));
    }
    return RC_OK;
}

static bool is_imported(rc_comments comments)
{
    for (size_t i = 0; i < comments.count; i++) {
        const rc_comment *comment = &comments.items[i];
        for (size_t k = 0; comment->kind == RC_COMMENT_MODEL && k < comment->facts.count; k++)
            if (rc_equal(comment->facts.items[k].name, "imported")) return true;
    }
    return false;
}

/* The text of an imported model keeps each function definition for its SBML, even one whose calls
 * it writes as mass action. */
static rc_status excuse_imported_functions(linter *l, bool *mentioned)
{
    rc_comments comments;
    RC_TRY(rc_parse_comments(l->model->source, "//", &l->arena, NULL, &comments));
    if (!is_imported(comments)) return RC_OK;
    for (size_t i = 0; i < l->net->functions.count; i++) {
        const char *name = l->net->functions.items[i].entity.name;
        const size_t global = rc_fn_find_global(l->model->functional, name);
        if (global != RC_NONE) mentioned[global] = true;
    }
    return RC_OK;
}

/* A Haskell file may well hold spare definitions, but a rule left out of the list is silent. */
static rc_status lint_unused(linter *l)
{
    const rc_fn_program *program = l->model->functional;
    rc_chromar_mentions mentions;
    RC_TRY(rc_chromar_find_mentions(l->model, &l->arena, &mentions));
    if (l->net != NULL) RC_TRY(excuse_imported_functions(l, mentions.globals));
    for (size_t i = 0; i < program->globals.count; i++) {
        const rc_fn_global *global = &program->globals.items[i];
        if (mentions.globals[i] || global->body == NULL || global->name[0] == '#') continue;
        if (!l->model->haskell && global->role == RC_FN_INLINED)
            rc_lint_finding(l->options, l->diags, global->span, "'%s' is never used", global->name);
        else if (l->model->chosen_rules != RC_NONE && rc_fn_type_is(global->code.type, "Rule"))
            rc_lint_finding(l->options, l->diags, global->span,
                            "'%s' can never fire: it is not in the model's list of rules",
                            global->name);
    }
    for (size_t i = 0; !l->model->haskell && i < program->constructors.count; i++) {
        if (l->model->kinds.items[i].is_agent && !mentions.constructors[i])
            rc_lint_finding(l->options, l->diags, program->constructors.items[i].span,
                            "the agent '%s' takes part in nothing", type_name(l, i));
    }
    return RC_OK;
}

rc_status rc_chromar_lint(const rc_program *program, const rc_network *net,
                          const rc_options *options, rc_diags *diags)
{
    linter l = {(const rc_chromar_model *)program, net, options, diags, {0}};
    rc_status status = lint_rules(&l);
    if (status == RC_OK) status = lint_rates(&l);
    if (status == RC_OK) status = lint_unused(&l);
    rc_arena_free(&l.arena);
    return status;
}
