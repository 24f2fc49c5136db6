/* Tries a rule by reading it as BNGL and running its generator over the network's species. So the
 * writer needs no second account of what a rule means, or of BioNetGen's statistical factors. */
#include <stdlib.h>

#include "converters/bngl/check/checker.h"
#include "converters/bngl/writer/writer.h"
#include "core/expr/evaluate.h"

/* A pattern that takes longer than this to match would be too slow for BioNetGen. */
enum { STEPS_PER_SEARCH = 100000 };

typedef struct {
    rc_match match;
    double factor;
} pending_match;

struct rc_bngl_tester {
    rc_driver driver;
    rc_source *source;
    rc_bngl_program *program; /* It has the types and the species, and borrows `source`. */

    /* These belong to one trial. */
    const rc_indices *species;
    RC_VEC(pending_match) pending;
    rc_indices products;
    bool dropped;
    rc_arena scratch, batch;
};

static size_t network_index(const rc_bngl_tester *t, size_t species)
{
    return t->species != NULL ? t->species->items[species] : species;
}

static rc_form form_of(const rc_driver *driver, size_t species)
{
    const rc_bngl_tester *t = (const rc_bngl_tester *)driver;
    return rc_bngl_form_of(t->program->seeds.items[network_index(t, species)].species);
}

static double unit_size(void *data, const rc_expr *node)
{
    (void)data, (void)node;
    return 1;
}

static rc_status on_match(rc_driver *driver, const rc_match *match, rc_rate rate)
{
    rc_bngl_tester *t = (rc_bngl_tester *)driver;
    pending_match pending = {*match, rc_expr_evaluate(rate.expr, unit_size, NULL)};
    pending.match.reactants =
        rc_arena_copy(&t->batch, match->reactants, match->reactant_count, sizeof(size_t));
    if (t->pending.count >= rc_option_size(NULL, RC_OPT_MAX_REACTIONS)) return RC_ERR_LIMIT;
    return rc_allocated(pending.match.reactants != NULL && RC_VEC_PUSH(NULL, t->pending, pending));
}

static rc_status on_product(rc_driver *driver, rc_form form)
{
    rc_bngl_tester *t = (rc_bngl_tester *)driver;
    const size_t species = rc_map_get(&t->program->seeds_by_form, form.bytes, form.length);
    return species == RC_NONE ? RC_ERR_MODEL
                              : rc_allocated(RC_VEC_PUSH(NULL, t->products, species));
}

static void on_drop(rc_driver *driver)
{
    ((rc_bngl_tester *)driver)->dropped = true;
}

static rc_status apply_pending(rc_bngl_tester *t, rc_generator *generator,
                               rc_bngl_firing_visitor *visit, void *data)
{
    for (size_t i = 0; i < t->pending.count; i++) {
        const rc_match *match = &t->pending.items[i].match;
        rc_arena_reset(&t->scratch);
        t->products.count = 0;
        t->dropped = false;
        RC_TRY(generator->ops->apply(generator, &t->driver, match));
        if (t->dropped) continue;
        const size_t count = match->reactant_count;
        const rc_indices reactants = {RC_NEW(&t->scratch, size_t, count), count, count};
        if (reactants.items == NULL) return RC_ERR_MEMORY;
        for (size_t k = 0; k < count; k++)
            reactants.items[k] = network_index(t, match->reactants[k]);
        RC_TRY(visit(data, reactants, t->products, t->pending.items[i].factor));
    }
    t->pending.count = 0;
    rc_arena_reset(&t->batch);
    return RC_OK;
}

static rc_status run(rc_bngl_tester *t, rc_generator *generator, rc_bngl_firing_visitor *visit,
                     void *data)
{
    const size_t count = t->species != NULL ? t->species->count : t->program->seeds.count;
    t->pending.count = t->driver.network->compartments.count = t->driver.network->rules.count = 0;
    RC_TRY(generator->ops->start(generator, &t->driver));
    RC_TRY(apply_pending(t, generator, visit, data));
    for (size_t i = 0; i < count; i++) {
        RC_TRY(generator->ops->introduce(generator, &t->driver, i));
        RC_TRY(apply_pending(t, generator, visit, data));
    }
    return RC_OK;
}

static rc_status create_source(const rc_text *text, rc_source **out)
{
    *out = NULL;
    return text->failed
               ? RC_ERR_MEMORY
               : rc_source_create("trial", text->data, text->length, SIZE_MAX / 2, NULL, out);
}

/* Only want of memory is a failure. Anything else means that the text is not what was meant. */
static rc_status judge(rc_status status, bool *passed)
{
    *passed = status == RC_OK;
    return status == RC_ERR_MEMORY ? status : RC_OK;
}

rc_status rc_bngl_try_rule(rc_bngl_tester *t, const char *rule, const rc_indices *species,
                           rc_bngl_firing_visitor *visit, void *data, bool *passed)
{
    /* The copy borrows the signature, and has an arena and one rule of its own. */
    rc_bngl_program trial = *t->program;
    trial.arena = (rc_arena){0};
    trial.seeds.count = 0;
    rc_text text = {0};
    rc_source *source = NULL;
    rc_generator *generator = NULL;
    t->species = species;
    rc_text_printf(&text, "begin reaction rules\n%s 1\nend reaction rules\n", rule);
    rc_status status = create_source(&text, &source);
    if (status == RC_OK) status = rc_bngl_parse(source, NULL, &trial.arena, NULL, &trial.file);
    if (status == RC_OK) status = rc_bngl_check_rules(&trial, NULL, NULL);
    if (status == RC_OK) status = rc_bngl_generate(&trial.base, NULL, NULL, &generator);
    if (status == RC_OK) status = run(t, generator, visit, data);
    if (generator != NULL) generator->ops->destroy(generator);
    rc_source_destroy(source);
    rc_text_free(&text);
    rc_arena_free(&trial.arena);
    return judge(status, passed);
}

static rc_status count_matches(const rc_bngl_program *program, const rc_bngl_pattern_syntax *syntax,
                               rc_arena *arena, double *counts)
{
    const rc_bngl_context context = {.program = program, .arena = arena};
    rc_bngl_pattern pattern;
    RC_TRY(rc_bngl_resolve_pattern(&context, syntax, &pattern));
    if (pattern.count > RC_BNGL_MOST_PATTERN_NODES) return RC_ERR_LIMIT;
    RC_TRY(rc_bngl_plan_search(&pattern, true, arena));
    rc_bngl_search search = {.signature = &program->signature,
                             .budget = STEPS_PER_SEARCH,
                             .image = RC_NEW(arena, uint32_t, pattern.count)};
    if (search.image == NULL) return RC_ERR_MEMORY;
    for (size_t i = 0; i < program->seeds.count && search.exhausted == NULL; i++) {
        const rc_bngl_target target =
            rc_bngl_target_of(&program->signature, program->seeds.items[i].species);
        counts[i] = rc_bngl_count_embeddings(&search, &pattern, &target, RC_BNGL_NONE);
    }
    return search.exhausted == NULL ? RC_OK : RC_ERR_LIMIT;
}

rc_status rc_bngl_try_pattern(rc_bngl_tester *t, const char *pattern, double *counts, bool *passed)
{
    rc_text text = {0};
    rc_source *source = NULL;
    rc_bngl_file file;
    rc_arena_reset(&t->scratch);
    rc_text_printf(&text, "begin species\n%s\nend species\n", pattern);
    rc_status status = create_source(&text, &source);
    if (status == RC_OK) status = rc_bngl_parse(source, NULL, &t->scratch, NULL, &file);
    if (status == RC_OK)
        status = count_matches(t->program, &file.seeds.items[0].pattern, &t->scratch, counts);
    rc_source_destroy(source);
    rc_text_free(&text);
    return judge(status, passed);
}

static rc_status write_species(rc_bngl_writer *w, rc_text *out)
{
    rc_text_append(out, "begin compartments\n");
    for (size_t i = 0; w->has_compartments && i < w->net->compartments.count; i++) {
        const rc_compartment *row = &w->net->compartments.items[i];
        rc_text_printf(out, "%s %g 1 %s\n", w->compartments[i], row->dimensions,
                       row->parent != RC_NONE ? w->compartments[row->parent] : "");
    }
    rc_text_append(out, "end compartments\nbegin molecule types\n");
    RC_TRY(rc_bngl_write_types(w, out));
    rc_text_append(out, "end molecule types\nbegin species\n");
    for (size_t i = 0; i < w->net->species.count; i++)
        rc_text_printf(out, "%s\n", w->species[i].spelling.name);
    rc_text_append(out, "end species\n");
    return RC_OK;
}

/* A comment finds its species by the name that the reader gives it. That has the sites in another
 * order if one was respelt or added. */
static rc_status take_names(rc_bngl_writer *w, const rc_bngl_program *program)
{
    for (size_t i = 0; i < program->seeds.count; i++) {
        rc_species_description read;
        RC_TRY(rc_bngl_describe(&program->signature, program->seeds.items[i].species, &w->arena,
                                &read));
        w->species[i].spelling.name = read.name;
    }
    return RC_OK;
}

rc_status rc_bngl_tester_create(rc_bngl_writer *w, rc_bngl_tester **out)
{
    static const rc_driver_ops ops = {
        .match = on_match, .product = on_product, .drop = on_drop, .form = form_of};
    *out = NULL;
    rc_bngl_tester *t = calloc(1, sizeof *t);
    if (t == NULL) return RC_ERR_MEMORY;
    t->driver = (rc_driver){.ops = &ops, .scratch = &t->scratch, .on_the_fly = true};
    rc_text text = {0};
    rc_program *program = NULL;
    rc_status status = write_species(w, &text);
    if (status == RC_OK) status = create_source(&text, &t->source);
    if (status == RC_OK) status = rc_bngl_read(t->source, NULL, NULL, &program);
    t->program = (rc_bngl_program *)program;
    if (status == RC_OK && t->program->seeds.count != w->net->species.count) status = RC_ERR_MODEL;
    if (status == RC_OK) status = take_names(w, t->program);
    if (status == RC_OK) status = rc_network_create(&t->driver.network);
    rc_text_free(&text);
    bool passed = false;
    status = judge(status, &passed);
    if (passed) *out = t;
    if (!passed) rc_bngl_tester_destroy(t);
    return status;
}

void rc_bngl_tester_destroy(rc_bngl_tester *t)
{
    if (t == NULL) return;
    if (t->program != NULL) t->program->base.ops->destroy(&t->program->base);
    rc_source_destroy(t->source);
    rc_network_destroy(t->driver.network);
    RC_VEC_FREE(t->pending);
    RC_VEC_FREE(t->products);
    rc_arena_free(&t->scratch);
    rc_arena_free(&t->batch);
    free(t);
}
