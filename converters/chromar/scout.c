/* A quick proof that a network is too large.
 *
 * Closing tries each species with all the others, so an endless model gives millions of reactions
 * before it meets a limit. The scout always goes on from the newest species, and tries it only with
 * the initial ones and the last few. All that it finds is in the network, so if that is too many,
 * so is the whole. It gives up where new species are rare. */
#include "converters/chromar/generator.h"

enum {
    WORK_BEFORE_SCOUTING = 250000,
    PARTNERS = 4,
    MATCHES_PER_SPECIES = 8,
    SPARE_MATCHES = 20000,
    SPECIES_PER_PROGRESS = 1024
};

typedef struct {
    rc_driver driver;
    rc_generator *generator;
    RC_VEC(rc_form) forms;
    rc_map known;
    rc_indices waiting;       /* Newest last. */
    RC_VEC(rc_match) matches; /* Of the species being introduced. */
    size_t match_count;
    size_t last_rule; /* That gave a new species. */
    rc_arena arena, scratch;
} scout;

/* A match that is dropped gives no products, so each can be taken at once. */
static rc_status on_product(rc_driver *driver, rc_form form)
{
    scout *s = (scout *)driver;
    if (rc_map_get(&s->known, form.bytes, form.length) != RC_NONE) return RC_OK;
    form.bytes = rc_arena_copy(&s->arena, form.bytes, form.length, 1);
    return rc_allocated(form.bytes != NULL && rc_map_put(&s->known, form.bytes, form.length, 0) &&
                        RC_VEC_PUSH(NULL, s->waiting, s->forms.count) &&
                        RC_VEC_PUSH(NULL, s->forms, form));
}

static rc_status on_initial(rc_driver *driver, rc_form form, const rc_expr *amount)
{
    (void)amount;
    return on_product(driver, form);
}

static rc_status on_match(rc_driver *driver, const rc_match *match, rc_rate rate)
{
    (void)rate;
    scout *s = (scout *)driver;
    rc_match kept = *match;
    kept.reactants =
        rc_arena_copy(&s->scratch, match->reactants, match->reactant_count, sizeof(size_t));
    return rc_allocated(kept.reactants != NULL && RC_VEC_PUSH(NULL, s->matches, kept));
}

static rc_status on_tally(rc_driver *driver, rc_tally tally)
{
    (void)driver, (void)tally;
    return RC_OK;
}

static rc_status on_weigh(rc_driver *driver, size_t tally, const rc_expr *weight)
{
    (void)driver, (void)tally, (void)weight;
    return RC_OK;
}

static void on_drop(rc_driver *driver)
{
    (void)driver;
}

static rc_form form_of(const rc_driver *driver, size_t species)
{
    return ((const scout *)driver)->forms.items[species];
}

/* A match that fails is left for closing to report, if it gets that far. */
static rc_status visit(scout *s, size_t species)
{
    const rc_generator_ops *ops = s->generator->ops;
    RC_TRY(ops->introduce(s->generator, &s->driver, species));
    for (size_t i = 0; i < s->matches.count; i++) {
        const size_t before = s->forms.count;
        if (ops->apply(s->generator, &s->driver, &s->matches.items[i]) == RC_ERR_MEMORY)
            return RC_ERR_MEMORY;
        if (s->forms.count > before) s->last_rule = s->matches.items[i].rule;
    }
    s->match_count += s->matches.count;
    s->matches.count = 0;
    rc_arena_reset(&s->scratch);
    return RC_OK;
}

static bool is_worthwhile(const scout *s, size_t max_species, size_t max_reactions)
{
    return s->forms.count <= max_species && s->match_count <= max_reactions &&
           s->match_count <= MATCHES_PER_SPECIES * s->forms.count + SPARE_MATCHES;
}

static rc_status explore(scout *s, const rc_options *options)
{
    const size_t max_species = rc_option_size(options, RC_OPT_MAX_SPECIES);
    const size_t max_reactions = rc_option_size(options, RC_OPT_MAX_REACTIONS);
    RC_TRY(s->generator->ops->start(s->generator, &s->driver));
    const size_t initial_count = s->forms.count;
    s->waiting.count = 0;
    for (size_t i = 0; i < initial_count && is_worthwhile(s, max_species, max_reactions); i++)
        RC_TRY(visit(s, i));

    size_t recent[PARTNERS] = {0};
    for (size_t turn = 0; s->waiting.count > 0 && is_worthwhile(s, max_species, max_reactions);
         turn++) {
        size_t *species = &recent[turn % PARTNERS];
        if (turn >= PARTNERS) s->generator->ops->retire(s->generator, &s->driver, *species);
        if (turn % SPECIES_PER_PROGRESS == 0) RC_TRY(rc_progress(options, "expanding rules", -1));
        *species = s->waiting.items[--s->waiting.count];
        RC_TRY(visit(s, *species));
    }
    return RC_OK;
}

/* *rule is one that takes the network past "max-species", or RC_NONE. */
static rc_status find_endless_rule(const rc_chromar_generator *g, size_t *rule)
{
    static const rc_driver_ops ops = {.initial = on_initial,
                                      .tally = on_tally,
                                      .weigh = on_weigh,
                                      .match = on_match,
                                      .product = on_product,
                                      .drop = on_drop,
                                      .form = form_of};
    scout s = {.driver = {.ops = &ops, .scratch = &s.scratch}, .last_rule = RC_NONE};
    rc_status status = rc_network_create(&s.driver.frame);
    if (status == RC_OK)
        status = rc_chromar_generate(&g->model->program, g->options, NULL, &s.generator);
    if (status == RC_OK) {
        ((rc_chromar_generator *)s.generator)->scouted = true;
        status = explore(&s, g->options);
        s.generator->ops->destroy(s.generator);
    }
    *rule = s.forms.count > rc_option_size(g->options, RC_OPT_MAX_SPECIES) ? s.last_rule : RC_NONE;

    rc_network_destroy(s.driver.frame);
    RC_VEC_FREE(s.forms);
    RC_VEC_FREE(s.waiting);
    RC_VEC_FREE(s.matches);
    rc_map_free(&s.known);
    rc_arena_free(&s.arena);
    rc_arena_free(&s.scratch);
    return status == RC_ERR_MEMORY || status == RC_ERR_CANCELLED ? status : RC_OK;
}

rc_status rc_chromar_scout(rc_chromar_generator *g)
{
    rc_driver *driver = g->driver;
    if (driver->lazy || g->scouted || g->attempts + g->offers < WORK_BEFORE_SCOUTING) return RC_OK;
    g->scouted = true;
    size_t rule;
    RC_TRY(find_endless_rule(g, &rule));
    if (rule == RC_NONE) return RC_OK;

    rc_generator_report_limit(driver, rule, "more than",
                              rc_option_size(g->options, RC_OPT_MAX_SPECIES), "species",
                              "max-species");
    rc_chromar_explain_limit(&g->generator, driver, driver->frame->species.count);
    return RC_ERR_LIMIT;
}
