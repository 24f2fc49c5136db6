/* A model is read once, and its network is built when it is first needed. */
#include "core/model/model.h"

#include <assert.h>
#include <stdlib.h>

#include "core/generator/generator.h"
#include "core/model/lint.h"
#include "core/network/lookup.h"
#include "core/structured_comments/apply.h"

static rc_status read_program(rc_model *model, const rc_options *options, rc_diags *diags)
{
    RC_TRY(rc_options_copy(options, &model->options));
    RC_TRY(model->format->read(model->source, model->options, diags, &model->program));
    model->variant = model->program->variant_count > 1 ? RC_NONE : 0;
    if (!rc_option_given(options, RC_OPT_VARIANT)) return RC_OK;
    const size_t variant = rc_option_size(options, RC_OPT_VARIANT);
    /* A format without variants ignores the option, which may be meant for the other model of a
     * comparison. */
    return rc_is_word_of(model->format->name, rc_option_at(RC_OPT_VARIANT)->formats)
               ? rc_model_select_variant(model, variant, diags)
               : RC_OK;
}

rc_status rc_model_create(rc_source *source, const rc_format *format, const rc_options *options,
                          rc_diags *diags, rc_model **out)
{
    *out = calloc(1, sizeof **out);
    if (*out == NULL) {
        rc_source_destroy(source);
        return RC_ERR_MEMORY;
    }
    (*out)->source = source;
    (*out)->format = format;
    rc_status status = read_program(*out, options, diags);
    if (status == RC_OK) status = rc_model_lint_on_request(*out, diags);
    if (status != RC_OK) {
        rc_model_destroy(*out);
        *out = NULL;
    }
    return status;
}

static void forget_network(rc_model *model)
{
    if (model->ode_cache != NULL) model->ode_cache->destroy(model->ode_cache);
    model->ode_cache = NULL;
    for (size_t i = 0; i < model->changes.count; i++) model->changes.items[i].value = NULL;
    model->shaping_names = NULL;
    rc_network_destroy(model->net);
    model->net = NULL;
}

void rc_model_destroy(rc_model *model)
{
    if (model == NULL) return;
    forget_network(model);
    if (!model->is_clone && model->program != NULL) model->program->ops->destroy(model->program);
    rc_options_destroy(model->options);
    if (!model->is_clone) rc_source_destroy(model->source);
    rc_arena_free(&model->arena);
    free(model);
}

/* Returns the entry of `name`, which is added if need be, or NULL when memory runs out. */
static rc_model_change *note_change(rc_model *model, const char *name)
{
    for (size_t i = 0; i < model->changes.count; i++) {
        if (rc_equal(model->changes.items[i].name, name)) return &model->changes.items[i];
    }
    const rc_model_change change = {.name = rc_arena_strdup(&model->arena, name)};
    if (change.name == NULL || !RC_VEC_PUSH(&model->arena, model->changes, change)) return NULL;
    return &model->changes.items[model->changes.count - 1];
}

rc_status rc_model_clone(const rc_model *model, rc_model **out)
{
    rc_model *const clone = *out = malloc(sizeof *clone);
    if (clone == NULL) return RC_ERR_MEMORY;
    *clone = (rc_model){.source = model->source,
                        .format = model->format,
                        .program = model->program,
                        .variant = model->variant,
                        .is_clone = true};
    rc_status status = rc_options_copy(model->options, &clone->options);
    for (size_t i = 0; status == RC_OK && i < model->changes.count; i++)
        status = rc_allocated(note_change(clone, model->changes.items[i].name) != NULL);
    if (status != RC_OK) {
        rc_model_destroy(clone);
        *out = NULL;
    }
    return status;
}

const char *rc_model_format(const rc_model *model)
{
    return model->format->name;
}

size_t rc_model_variant_count(const rc_model *model)
{
    return rc_max_size(1, model->program->variant_count);
}

rc_status rc_model_select_variant(rc_model *model, size_t variant, rc_diags *diags)
{
    const size_t count = rc_model_variant_count(model);
    if (variant < 1 || variant > count) {
        return RC_FAIL(diags, RC_ERR_USAGE, rc_source_whole(model->source),
                       "there is no variant %zu: the model has %zu", variant, count);
    }
    if (model->variant != variant - 1) forget_network(model);
    model->variant = variant - 1;
    return RC_OK;
}

rc_status rc_model_require_variant(const rc_model *model, rc_diags *diags)
{
    if (model->variant != RC_NONE) return RC_OK;
    return RC_FAIL(diags, RC_ERR_USAGE, rc_source_whole(model->source),
                   "the model has %zu variants; choose one with --variant N",
                   rc_model_variant_count(model));
}

bool rc_model_is_shaped_by(const rc_model *model, const char *name)
{
    if (model->shaping_names == NULL) return true;
    for (size_t i = 0; i < model->shaping_names->count; i++) {
        if (rc_equal(model->shaping_names->items[i], name)) return true;
    }
    return false;
}

/* Finds the quantity of a change, if it can be set in the present network. A network of counters
 * must check each new amount, so it is built again. */
static void resolve_change(rc_model *model, rc_model_change *change)
{
    rc_network *const net = model->net;
    if (rc_model_is_shaped_by(model, change->name) ||
        rc_network_find(net, change->name, NULL, &change->ref) != RC_OK ||
        change->ref.kind == RC_REF_FLUX || (net->has_counters && rc_ref_is_species(change->ref)) ||
        rc_network_variable(net, change->ref)->assignment != NULL)
        return;
    const rc_expr *const number = rc_expr_number(&net->arena, 0);
    if (number != NULL) change->value = rc_arena_copy(&net->arena, number, 1, sizeof *number);
}

rc_status rc_model_set(rc_model *model, const char *name, double value)
{
    rc_model_change *const change = note_change(model, name);
    if (change == NULL) return RC_ERR_MEMORY;
    RC_TRY(rc_options_add_setting(model->options, name, value));
    if (change->value == NULL) resolve_change(model, change);
    if (change->value == NULL) {
        forget_network(model);
        return RC_OK;
    }
    change->value->number = value;
    rc_network_edit_variable(model->net, change->ref)->initial = change->value;
    if (rc_ref_is_species(change->ref))
        model->net->species.items[change->ref.index].initial_is_concentration =
            change->ref.kind == RC_REF_CONCENTRATION;
    return RC_OK;
}

static void note_if_algebraic(const rc_network *net, const char *name, rc_diags *diags)
{
    rc_ref ref;
    if (net->algebraic_rules.count == 0 || rc_network_find(net, name, NULL, &ref) != RC_OK ||
        !rc_network_variable(net, ref)->algebraic)
        return;
    rc_diag_remark(diags, rc_network_entity(net, ref)->span,
                   "an algebraic rule determines '%s', so the value set for it is at most a first "
                   "guess",
                   name);
}

rc_status rc_network_apply_settings(rc_network *net, const rc_options *options, rc_diags *diags)
{
    const rc_setting *settings = NULL;
    const size_t count = rc_options_settings(options, &settings);
    rc_status status = RC_OK;
    for (size_t i = 0; i < count && status != RC_ERR_MEMORY; i++) {
        const rc_status result = rc_network_set(net, settings[i].name, settings[i].value, diags);
        if (result == RC_OK)
            note_if_algebraic(net, settings[i].name, diags);
        else
            status = result;
    }
    return status;
}

rc_status rc_model_build_as_written(const rc_model *model, rc_diags *diags, rc_network **out)
{
    const rc_program *program = model->program;
    assert(model->variant < rc_model_variant_count(model));
    if (program->ops->expand != NULL)
        return program->ops->expand(program, model->variant, model->options, diags, out);
    rc_generator *generator = NULL;
    RC_TRY(program->ops->generate(program, model->options, diags, &generator));
    const rc_status status = rc_generate_network(generator, model->options, diags, out);
    generator->ops->destroy(generator);
    return status;
}

typedef struct {
    rc_setting_log base;
    rc_map seen;
    rc_strings names;
    rc_arena arena;
    bool failed;
} lookup_log;

static void note_lookup(rc_setting_log *base, const char *name)
{
    lookup_log *const log = (lookup_log *)base;
    if (rc_map_get_string(&log->seen, name) != RC_NONE) return;
    const char *const copy = rc_arena_strdup(&log->arena, name);
    if (copy == NULL || !rc_map_put_string(&log->seen, copy, 0) ||
        !RC_VEC_PUSH(&log->arena, log->names, copy))
        log->failed = true;
}

/* A setting can shape the network only if the format asks for it while building. */
static rc_status build_and_log(rc_model *model, rc_diags *diags)
{
    lookup_log log = {.base = {note_lookup}};
    rc_options_log_lookups(model->options, &log.base);
    rc_status status = rc_model_build_as_written(model, diags, &model->net);
    rc_options_log_lookups(model->options, NULL);
    if (status == RC_OK) {
        model->shaping_names = rc_arena_copy(&log.arena, &log.names, 1, sizeof log.names);
        rc_arena_adopt(&model->net->arena, &log.arena);
        status = rc_allocated(!log.failed && model->shaping_names != NULL);
    }
    rc_map_free(&log.seen);
    rc_arena_free(&log.arena);
    return status;
}

static void remove_settings(rc_options *options, const char *name)
{
    const rc_setting *settings = NULL;
    for (size_t i = rc_options_settings(options, &settings); i-- > 0;) {
        if (rc_equal(settings[i].name, name)) rc_options_remove_setting(options, i);
    }
}

/* Forgets the changes that the network rejects, so that they fail only one call. */
static void drop_wrong_changes(rc_model *model)
{
    size_t kept = 0;
    for (size_t i = 0; i < model->changes.count; i++) {
        const rc_model_change change = model->changes.items[i];
        if (rc_network_set(model->net, change.name, 0, NULL) == RC_ERR_USAGE)
            remove_settings(model->options, change.name);
        else
            model->changes.items[kept++] = change;
    }
    model->changes.count = kept;
}

rc_status rc_model_network(rc_model *model, rc_diags *diags, const rc_network **out)
{
    *out = model->net;
    if (model->net != NULL) return RC_OK;
    RC_TRY(rc_model_require_variant(model, diags));
    rc_status status = build_and_log(model, diags);
    if (status == RC_OK)
        status = rc_apply_structured_comments(model->net, model->source,
                                              model->format->comment_mark, diags);
    if (status == RC_OK) {
        status = rc_network_apply_settings(model->net, model->options, diags);
        if (status == RC_ERR_USAGE) drop_wrong_changes(model);
    }
    if (status != RC_OK) {
        forget_network(model);
        return status;
    }
    for (size_t i = 0; i < model->changes.count; i++)
        resolve_change(model, &model->changes.items[i]);
    if (model->net->entity.span.source == NULL)
        model->net->entity.span = rc_source_whole(model->source);
    *out = model->net;
    return RC_OK;
}

void rc_model_adopt_trial(rc_model *model, const rc_model *trial)
{
    model->net = trial->net;
    model->shaping_names = trial->shaping_names;
    model->changes.count = trial->changes.count;
    const rc_setting *settings = NULL;
    for (size_t i = rc_options_settings(model->options, &settings); i-- > 0;) {
        double value;
        if (!rc_options_find_setting(trial->options, settings[i].name, &value))
            rc_options_remove_setting(model->options, i);
    }
}
