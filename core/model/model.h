/* The contents of an rc_model, for the solvers and analyses that take one. */
#ifndef RC_MODEL_MODEL_H
#define RC_MODEL_MODEL_H

#include "core/model/format.h"

/* A quantity that rc_model_set has changed. */
typedef struct {
    const char *name;
    /* The quantity's initial value in the present network, which is overwritten in place. It is
     * NULL while there is no network, and for a value that shapes the network. */
    rc_expr *value;
    rc_ref ref;
} rc_model_change;

/* What a solver keeps from one call to the next. Its own type starts with this. */
typedef struct rc_model_cache rc_model_cache;
struct rc_model_cache {
    void (*destroy)(rc_model_cache *cache);
};

struct rc_model {
    rc_source *source;
    const rc_format *format;
    rc_options *options; /* The options that it was read with. */
    rc_program *program;
    size_t variant;  /* The index from 0, or RC_NONE while one of several is not chosen. */
    rc_network *net; /* It is NULL until it is needed. */
    /* The names whose settings were read while `net` was built, or NULL if they are not known. */
    const rc_strings *shaping_names;
    RC_VEC(rc_model_change) changes;
    rc_model_cache *ode_cache; /* It may borrow `net`, and is destroyed with it. */
    bool is_clone;             /* The source and the program are borrowed. */
    rc_arena arena;
};

/* Reads `source` as `format`. Takes the source, even on failure. */
RC_MUST_CHECK rc_status rc_model_create(rc_source *source, const rc_format *format,
                                        const rc_options *options, rc_diags *diags, rc_model **out);

/* Makes a model with the same settings and variant, for another thread. It borrows the source and
 * the program, and builds its own network. */
RC_MUST_CHECK rc_status rc_model_clone(const rc_model *model, rc_model **out);

/* Whether the value of `name` may decide which species and reactions there are, so that setting it
 * means building the network again. It is true while the model has no network. */
bool rc_model_is_shaped_by(const rc_model *model, const char *name);

/* Returns RC_ERR_USAGE while one of several variants is not chosen. */
RC_MUST_CHECK rc_status rc_model_require_variant(const rc_model *model, rc_diags *diags);

/* Gives the chosen variant's network with the settings applied, and builds it on first use. It
 * lives until the model is changed or destroyed. A wrong name from rc_model_set is reported once,
 * and then forgotten. */
RC_MUST_CHECK rc_status rc_model_network(rc_model *model, rc_diags *diags, const rc_network **out);

/* Builds the chosen variant's network as its language gives it, with no structured comment and no
 * setting applied. The caller destroys it. */
RC_MUST_CHECK rc_status rc_model_build_as_written(const rc_model *model, rc_diags *diags,
                                                  rc_network **out);

/* Either trial stops early at large species. The modest one also stops at a few thousand species.
 */
typedef enum { RC_TRIAL_MODEST, RC_TRIAL_LARGE } rc_trial_size;

/* Sets model->net if it can. It stays NULL, with no message, if the network is too large or cannot
 * hold the model. The same goes for an error in the model, since network generation ignores copy
 * numbers and so meets species that no state holds. */
RC_MUST_CHECK rc_status rc_model_try_network(rc_model *model, rc_trial_size size, rc_diags *diags);

/* Takes over what `trial`, a shallow copy of `model` with other limits, has built and learnt. */
void rc_model_adopt_trial(rc_model *model, const rc_model *trial);

/* Applies every "set" of `options`. On-the-fly simulation calls it for the partial network. */
RC_MUST_CHECK rc_status rc_network_apply_settings(rc_network *net, const rc_options *options,
                                                  rc_diags *diags);

#endif
