/* Writes the directives: the time course, and the one form of event that Visual GEC has. */
#include "converters/lbs/writer/writer.h"
#include "core/base/number.h"
#include "core/network/lookup.h"
#include "core/network/values.h"

/* Returns the T of a trigger "time >= T", or NULL. */
static const rc_expr *event_time(const rc_lbs_writer *w, const rc_event *event)
{
    const rc_expr *trigger = event->trigger;
    if (trigger == NULL || (trigger->op != RC_OP_GEQ && trigger->op != RC_OP_LEQ)) return NULL;
    const size_t clock = trigger->op == RC_OP_LEQ;
    const rc_expr *time = trigger->operands[1 - clock];
    return trigger->operands[clock]->op == RC_OP_TIME && !rc_lbs_varies(w, time) ? time : NULL;
}

/* Returns the A of an assignment "X := X + A", or NULL. */
static const rc_expr *amount_added(const rc_lbs_writer *w, const rc_event_assignment *assignment)
{
    const rc_expr *sum = assignment->value;
    if (assignment->target.kind != RC_REF_AMOUNT || sum == NULL || sum->op != RC_OP_ADD ||
        sum->count != 2)
        return NULL;
    for (size_t i = 0; i < 2; i++) {
        const rc_expr *term = sum->operands[i], *other = sum->operands[1 - i];
        if (rc_expr_is_ref(term, RC_REF_AMOUNT) && term->ref.index == assignment->target.index &&
            !rc_lbs_varies(w, other))
            return other;
    }
    return NULL;
}

typedef struct {
    rc_lbs_writer *w;
    rc_values values;
    rc_map key_counts; /* Maps a species and a time to the number of events that assign it then. */
} event_check;

typedef struct {
    size_t species;
    double time;
} event_key;

static event_key key_of(const event_check *check, const rc_event *event, size_t assignment)
{
    return (event_key){event->assignments[assignment].target.index,
                       rc_values_evaluate(&check->values, event_time(check->w, event))};
}

static rc_status count_keys(event_check *check, const rc_event *event)
{
    for (size_t i = 0; event_time(check->w, event) != NULL && i < event->assignment_count; i++) {
        const event_key now = key_of(check, event, i);
        const size_t count = rc_map_get(&check->key_counts, &now, sizeof now);
        const void *key = rc_arena_copy(&check->w->arena, &now, 1, sizeof now);
        RC_TRY(rc_allocated(key != NULL && rc_map_put(&check->key_counts, key, sizeof now,
                                                      count == RC_NONE ? 1 : count + 1)));
    }
    return RC_OK;
}

/* A directive fires at time 0 too, and adds to what an event at the same time has just added. */
static bool is_addition(const event_check *check, const rc_event *event)
{
    if (event_time(check->w, event) == NULL || event->delay != NULL || event->priority != NULL ||
        event->assignment_count == 0 ||
        rc_needs_comment(&check->w->form, &event->entity, rc_named(event->entity.id)))
        return false;
    for (size_t i = 0; i < event->assignment_count; i++) {
        const event_key now = key_of(check, event, i);
        if (amount_added(check->w, &event->assignments[i]) == NULL ||
            (event->initially_true && !(now.time > 0)) ||
            (event->values_from_trigger_time &&
             rc_map_get(&check->key_counts, &now, sizeof now) > 1))
            return false;
    }
    return true;
}

static void write_event(rc_lbs_writer *w, const rc_event *event)
{
    for (size_t i = 0; i < event->assignment_count; i++) {
        rc_text_append(&w->out, "directive event ");
        rc_lbs_write_species(w, event->assignments[i].target.index);
        rc_text_append_char(&w->out, ' ');
        rc_lbs_write_rate(w, amount_added(w, &event->assignments[i]), true);
        rc_text_append(&w->out, " @ ");
        rc_lbs_write_rate(w, event_time(w, event), true);
        rc_text_append_char(&w->out, '\n');
    }
}

/* A directive has no name or flags, and assumes that no rate changes, so it serves only for a model
 * that has all its events in that form and came from a rule language. */
static rc_status write_events(event_check *check)
{
    rc_lbs_writer *w = check->w;
    RC_TRY(rc_values_initial(w->net, w->job->diags, &check->values));
    for (size_t i = 0; i < w->net->events.count; i++)
        RC_TRY(count_keys(check, &w->net->events.items[i]));
    w->events_are_directives = true;
    for (size_t i = 0; i < w->net->events.count; i++)
        w->events_are_directives &= is_addition(check, &w->net->events.items[i]);
    for (size_t i = 0; w->events_are_directives && i < w->net->events.count; i++)
        write_event(w, &w->net->events.items[i]);
    return RC_OK;
}

/* A column that the text form lacks, such as a flux, is left out. */
static void write_plot(rc_lbs_writer *w, const rc_strings *columns)
{
    const char *separator = "directive plot ";
    for (size_t i = 0; i < columns->count; i++) {
        rc_ref ref;
        if (rc_network_find(w->net, columns->items[i], NULL, &ref) != RC_OK ||
            ref.kind == RC_REF_FLUX || ref.kind == RC_REF_CONCENTRATION ||
            (ref.kind == RC_REF_COMPARTMENT && ref.index == w->root)) {
            rc_diag_remark(w->job->diags, RC_NOWHERE,
                           "'%s' is left out of 'directive plot'; ask for it with --select",
                           columns->items[i]);
            continue;
        }
        rc_text_append(&w->out, separator);
        rc_lbs_write_rate(w, rc_expr_ref(&w->scratch, ref.kind, ref.index), false);
        separator = "; ";
    }
    if (separator[0] == ';') rc_text_append_char(&w->out, '\n');
}

rc_status rc_lbs_write_directives(rc_lbs_writer *w)
{
    const rc_default_time_course *experiment = &w->job->net->experiment;
    w->here = RC_NONE;
    if (experiment->until > 0) {
        rc_text_append(&w->out, "directive sample ");
        if (experiment->start > 0)
            rc_text_printf(&w->out, "%s, ", rc_number_format(experiment->start).text);
        rc_text_append_number(&w->out, experiment->until);
        if (experiment->steps > 0) rc_text_printf(&w->out, " %zu", experiment->steps);
        rc_text_append_char(&w->out, '\n');
    }
    if (w->net->system_size > 0)
        rc_text_printf(&w->out, "directive scale %s\n", rc_number_format(w->net->system_size).text);
    write_plot(w, &experiment->columns);

    event_check check = {.w = w};
    const rc_status status =
        w->net->events.count > 0 && !w->form.imported ? write_events(&check) : RC_OK;
    rc_values_free(&check.values);
    rc_map_free(&check.key_counts);
    if (w->out.length > 0) w->needs |= RC_LBS_NEEDS_DIRECTIVES;
    return status;
}
