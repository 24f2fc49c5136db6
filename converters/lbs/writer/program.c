/* Writes the initial amounts, reactions and events, each in the innermost compartment that holds
 * all that it mentions. */
#include <assert.h>
#include <string.h>

#include "converters/lbs/writer/writer.h"

enum { LINES_PER_REPORT = 4096 };

typedef struct {
    rc_lbs_writer *w;
    size_t depth;
    bool unfinished;  /* The last line has no end yet, since a "|" may follow. */
    bool wants_gap;   /* A blank line comes before the next item. */
    rc_text comment;  /* That line's comment. */
    size_t lone_item; /* The offset of the innermost block's item while it has only one, else 0. */
} layout;

static void finish_line(layout *l, bool more)
{
    rc_text *out = &l->w->out;
    if (!l->unfinished) return;
    if (more) rc_text_append(out, " |");
    rc_text_append(out, rc_text_string(&l->comment));
    out->failed |= l->comment.failed;
    rc_text_append(out, more && l->wants_gap ? "\n\n" : "\n");
    l->wants_gap &= !more;
    rc_text_truncate(&l->comment, 0);
    l->unfinished = false;
}

static void indent(layout *l)
{
    enum { DEEPEST = 20 };
    rc_text_printf(&l->w->out, "%*s", (int)(2 * rc_min_size(l->depth, DEEPEST)), "");
}

/* Pulls a block's only item up beside its opening bracket. */
static void join_lines(layout *l)
{
    rc_text *out = &l->w->out;
    if (out->failed) return;
    size_t after_bracket = l->lone_item;
    while (out->data[after_bracket - 1] != '[') after_bracket--;
    out->data[after_bracket++] = ' ';
    memmove(out->data + after_bracket, out->data + l->lone_item, out->length - l->lone_item);
    rc_text_truncate(out, out->length - (l->lone_item - after_bracket));
    rc_text_append_char(out, ' ');
}

static void leave_until(layout *l, size_t place)
{
    for (; l->w->here != place; l->w->here = rc_lbs_parent(l->w, l->w->here)) {
        assert(l->depth > 0);
        l->depth--;
        if (l->lone_item > 0) {
            join_lines(l);
        } else {
            finish_line(l, false);
            indent(l);
        }
        rc_text_append_char(&l->w->out, ']');
        l->unfinished = true;
        l->lone_item = 0;
    }
}

static void start_item(layout *l, size_t place)
{
    rc_lbs_writer *w = l->w;
    rc_arena_reset(&w->scratch);
    leave_until(l, rc_lbs_common_place(w, w->here, place));
    finish_line(l, true);
    const rc_indices path = rc_lbs_path_to(w, place);
    for (size_t i = path.count; i-- > 0; l->depth++) {
        indent(l);
        rc_text_printf(&w->out, "%s[\n", w->compartment_names[path.items[i]]);
    }
    w->here = place;
    indent(l);
    l->unfinished = true;
    l->lone_item = path.count > 0 ? w->out.length : 0;
}

/* A flat model lists every species, which keeps their order. A structured model has too many. */
static rc_status write_amounts(layout *l)
{
    rc_lbs_writer *w = l->w;
    const rc_network *net = w->net;
    bool *reacts = RC_NEW(&w->arena, bool, net->species.count);
    if (reacts == NULL) return RC_ERR_MEMORY;
    for (size_t i = 0; w->structured && i < net->reactions.count; i++) {
        const rc_reaction *row = &net->reactions.items[i];
        for (size_t j = 0; j < rc_reaction_term_count(row); j++)
            reacts[rc_reaction_term(row, j)->species] |= rc_reaction_term(row, j)->coefficient > 0;
    }
    for (size_t i = 0; i < net->species.count; i++) {
        const rc_expr *amount = net->species.items[i].value.initial;
        const rc_entity *entity = &net->species.items[i].entity;
        if (reacts[i] && rc_expr_is_number(amount, 0) && !w->form.imported) continue;
        start_item(l, rc_lbs_species_place(w, i));
        rc_text_append(&w->out, "init ");
        rc_lbs_write_species(w, i);
        rc_text_append(&w->out, " = ");
        w->owner = entity->metadata;
        rc_lbs_write_rate(w, amount, false);
        rc_describe(&w->form, entity, rc_lbs_name_species(w, i), &l->comment);
    }
    l->wants_gap = l->unfinished;
    return RC_OK;
}

static const rc_reaction *single_reaction(const rc_lbs_writer *w, const rc_inferred_rules *rules,
                                          size_t index)
{
    if (index >= rules->count || rules->items[index].reaction_count != 1) return NULL;
    return &w->net->reactions.items[rules->items[index].reactions[0]];
}

/* Two whole rates would make too long a line. A line has one comment, which can say no more of a
 * second reaction than its id. Its notes go to the end of the file. */
static bool share_a_line(rc_lbs_writer *w, const rc_reaction *forward, const rc_reaction *back)
{
    if (forward == NULL || back == NULL || (forward->constant == NULL && back->constant == NULL) ||
        !rc_lbs_are_opposite(forward, back) ||
        rc_lbs_reaction_place(w, forward) != rc_lbs_reaction_place(w, back))
        return false;
    return rc_is_reverse_of(&w->form, &back->entity, &forward->entity) ||
           (!w->form.imported && rc_description_of(&w->form, &forward->entity)->facts.count == 0 &&
            rc_description_of(&w->form, &forward->entity)->kind == RC_COMMENT_REACTION &&
            rc_description_of(&w->form, &back->entity)->facts.count == 0 &&
            rc_description_of(&w->form, &back->entity)->kind == RC_COMMENT_REACTION);
}

/* LBS has no labels. Its reader calls the nth statement rn, and the way back rn_back. */
static void describe_reaction(layout *l, size_t number, const rc_reaction *reaction,
                              const rc_reaction *back)
{
    rc_lbs_writer *w = l->w;
    const char *id = rc_arena_printf(&w->scratch, "r%zu", number);
    const char *back_id = rc_arena_printf(&w->scratch, "r%zu_back", number);
    const rc_entity *entity = &reaction->entity;
    w->out.failed |= id == NULL || back_id == NULL;
    if (w->form.imported) id = NULL;
    if (back != NULL) {
        rc_description_of(&w->form, &back->entity)->done =
            rc_is_reverse_of(&w->form, &back->entity, entity);
        rc_facts *facts = &rc_description_of(&w->form, entity)->facts;
        const bool keeps_id =
            back->entity.derived_id || (rc_equal(back->entity.id, back_id) &&
                                        !rc_needs_comment(&w->form, entity, rc_named(id)));
        if (!keeps_id)
            w->out.failed |= !RC_VEC_PUSH(&w->net->arena, *facts,
                                          (rc_fact){.name = "back", .value = back->entity.id});
    }
    rc_describe(&w->form, entity, rc_named(id), &l->comment);
}

static rc_status write_reactions(layout *l, const rc_inferred_rules *rules)
{
    rc_lbs_writer *w = l->w;
    for (size_t i = 0, number = 1; i < rules->count; i++, number++) {
        const rc_reaction *reaction = single_reaction(w, rules, i);
        const rc_reaction *back = single_reaction(w, rules, i + 1);
        if (!share_a_line(w, reaction, back)) back = NULL;
        start_item(
            l, rc_lbs_reaction_place(w, &w->net->reactions.items[rules->items[i].reactions[0]]));
        if (reaction == NULL) {
            rc_lbs_write_rule(w, &rules->items[i]);
        } else {
            rc_lbs_write_reaction(w, reaction, back);
            describe_reaction(l, number, reaction, back);
        }
        if (i % LINES_PER_REPORT == 0)
            RC_TRY(rc_progress(w->job->options, "writing LBS", (double)i / (double)rules->count));
        i += back != NULL;
    }
    l->wants_gap = l->unfinished;
    return RC_OK;
}

static void write_events(layout *l)
{
    rc_lbs_writer *w = l->w;
    for (size_t i = 0; !w->events_are_directives && i < w->net->events.count; i++) {
        const rc_event *event = &w->net->events.items[i];
        start_item(l, rc_lbs_event_place(w, event));
        rc_lbs_write_event(w, i);
        rc_describe(&w->form, &event->entity, rc_named(w->event_names[i]), &l->comment);
    }
}

static rc_status write_items(layout *l, const rc_inferred_rules *rules)
{
    rc_lbs_writer *w = l->w;
    w->here = RC_NONE;
    RC_TRY(write_amounts(l));
    RC_TRY(write_reactions(l, rules));
    write_events(l);
    if (!l->unfinished) rc_text_append(&w->out, "0\n");
    leave_until(l, RC_NONE);
    finish_line(l, false);
    rc_start_section(&w->out);
    for (size_t i = 0; i < w->net->species.count; i++) {
        rc_arena_reset(&w->scratch);
        rc_describe_alone(&w->form, &w->net->species.items[i].entity, rc_lbs_name_species(w, i),
                          &w->out);
    }
    return RC_OK;
}

rc_status rc_lbs_write_program(rc_lbs_writer *w)
{
    layout l = {.w = w};
    rc_inferred_rules rules = {0};
    RC_TRY(rc_infer_rules(w->net, (rc_inference_target){.grounds_booleans = true}, w->job->options,
                          &w->arena, &rules));
    const rc_status status = write_items(&l, &rules);
    rc_text_free(&l.comment);
    return status;
}
