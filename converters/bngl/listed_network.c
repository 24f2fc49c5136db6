/* Builds the network of a .net file. Its rates already hold the symmetry and volume factors. */
#include "converters/bngl/check/checker.h"
#include "core/generator/observable.h"

typedef struct {
    rc_bngl_context context;
    rc_network *net;
    rc_map rules_by_label;
} builder;

static rc_status add_species(builder *b, size_t index)
{
    const rc_bngl_program *program = b->context.program;
    const rc_bngl_seed *seed = &program->seeds.items[index];
    const rc_span span = program->file.seeds.items[index].pattern.span;
    rc_species_description description;
    RC_TRY(rc_bngl_describe(&program->signature, seed->species, &b->net->arena, &description));
    const size_t compartment = description.compartment != RC_NONE
                                   ? description.compartment
                                   : rc_network_default_compartment(b->net);
    RC_TRY(
        rc_allocated(rc_network_add_species(b->net, description.name, compartment, span) == index));
    rc_species *species = &b->net->species.items[index];
    species->value.initial = seed->amount;
    species->boundary = seed->fixed;
    species->agents = description.agents;
    species->agent_count = description.agent_count;
    return RC_OK;
}

static rc_status find_rule(builder *b, const rc_bngl_reaction_syntax *syntax, size_t *out)
{
    *out = syntax->rule != NULL ? rc_map_get_string(&b->rules_by_label, syntax->rule) : RC_NONE;
    if (syntax->rule == NULL || *out != RC_NONE) return RC_OK;
    *out = rc_network_add_rule(b->net, syntax->rule, syntax->span);
    return rc_allocated(*out != RC_NONE &&
                        rc_map_put_string(&b->rules_by_label, syntax->rule, *out));
}

static rc_status add_reaction(builder *b, const rc_bngl_reaction_syntax *syntax, rc_arena *scratch)
{
    rc_side sides[2];
    for (size_t side = 0; side < 2; side++) {
        const rc_indices species = syntax->sides[side];
        rc_term *terms = RC_NEW(scratch, rc_term, species.count);
        if (terms == NULL) return RC_ERR_MEMORY;
        for (size_t i = 0; i < species.count; i++) terms[i] = (rc_term){species.items[i], 1, NULL};
        sides[side] = (rc_side){terms, species.count};
    }
    size_t rule = RC_NONE;
    rc_bngl_law law;
    RC_TRY(find_rule(b, syntax, &rule));
    RC_TRY(rc_bngl_resolve_law(&b->context, syntax->rate, NULL, sides[0].count, &law));
    const size_t index = rc_network_add_reaction(b->net, rule, sides[0], sides[1]);
    if (index == RC_NONE) return RC_ERR_MEMORY;
    rc_reaction *reaction = &b->net->reactions.items[index];
    rc_arena *arena = &b->net->arena;
    reaction->entity.span = syntax->span;
    if (law.kind == RC_BNGL_MASS_ACTION) {
        reaction->constant = law.arguments.items[0];
        return RC_OK;
    }
    reaction->law =
        rc_expr_scale(arena, syntax->factor,
                      rc_bngl_law_flux(arena, &law, syntax->sides[0].items, sides[0].count));
    return rc_allocated(reaction->law != NULL);
}

static rc_status define_group(builder *b, size_t index, rc_arena *scratch)
{
    const rc_bngl_program *program = b->context.program;
    const rc_bngl_group_syntax *group = &program->file.groups.items[index];
    rc_arena *arena = &b->net->arena;
    rc_weight *weights = RC_NEW(scratch, rc_weight, group->terms.count);
    if (weights == NULL) return RC_ERR_MEMORY;
    for (size_t i = 0; i < group->terms.count; i++) {
        const rc_bngl_group_term term = group->terms.items[i];
        weights[i] = (rc_weight){term.species, rc_expr_number(arena, term.weight)};
    }
    const rc_expr *sum =
        rc_observable_formula(arena, RC_OBSERVABLE_SUM, weights, group->terms.count);
    b->net->parameters.items[program->observables.items[index].parameter].value =
        (rc_variable){.assignment = sum};
    return rc_allocated(sum != NULL);
}

static rc_status check_count(const builder *b, size_t count, rc_option limit, const char *what)
{
    const size_t most = rc_option_size(b->context.options, limit);
    if (count <= most) return RC_OK;
    return RC_FAIL(b->context.diags, RC_ERR_LIMIT, b->net->entity.span,
                   "the model has %zu %s, and the limit is %zu; raise --max-%s", count, what, most,
                   what);
}

static rc_status build(builder *b, rc_arena *scratch)
{
    const rc_bngl_program *program = b->context.program;
    const rc_bngl_file *file = &program->file;
    RC_TRY(rc_bngl_declare(program, b->net));
    RC_TRY(check_count(b, program->seeds.count, RC_OPT_MAX_SPECIES, "species"));
    RC_TRY(check_count(b, file->reactions.count, RC_OPT_MAX_REACTIONS, "reactions"));
    if (program->signature.compartments.count > file->compartments.count) {
        rc_diag_remark(b->context.diags, b->net->entity.span,
                       "the file does not give the sizes of its compartments, so each is 1; the "
                       "rates and amounts are right, but concentrations equal amounts");
    }
    for (size_t i = 0; i < program->seeds.count; i++) RC_TRY(add_species(b, i));
    for (size_t i = 0; i < file->reactions.count; i++) {
        rc_arena_reset(scratch);
        RC_TRY(add_reaction(b, &file->reactions.items[i], scratch));
    }
    for (size_t i = 0; i < file->groups.count; i++) RC_TRY(define_group(b, i, scratch));
    return rc_network_finish(b->net, b->context.diags);
}

rc_status rc_bngl_expand(const rc_program *program, size_t variant, const rc_options *options,
                         rc_diags *diags, rc_network **out)
{
    (void)variant;
    RC_TRY(rc_network_create(out));
    builder b = {.context = {(const rc_bngl_program *)program, options, &(*out)->arena, diags},
                 .net = *out};
    rc_arena scratch = {0};
    const rc_status status = build(&b, &scratch);
    rc_arena_free(&scratch);
    rc_map_free(&b.rules_by_label);
    if (status == RC_OK) return RC_OK;
    rc_network_destroy(*out);
    *out = NULL;
    return status;
}
