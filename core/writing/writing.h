/* The writers of the rule languages share these helpers. All those languages have "//" comments.
 *
 * Functions that only append return nothing: running out of memory marks the text as failed. */
#ifndef RC_CORE_WRITING_WRITING_H
#define RC_CORE_WRITING_WRITING_H

#include "core/base/map.h"
#include "core/model/format.h"
#include "core/structured_comments/text_form.h"

/* prose.c */

/* Appends `text`, with a space for each character that a parser could take for a line break. */
void rc_write_on_one_line(rc_text *out, const char *text);
/* Appends each line of `text`, which may be NULL, as a comment. */
void rc_write_comment(rc_text *out, const char *text);
/* Ends the text so far with a blank line. */
void rc_start_section(rc_text *out);
/* Appends the comments that start a file: the model's source, its name and its units. */
void rc_write_heading(rc_text_form *form, rc_text *out);

/* Writes the heading, the body and the endnotes, in lines that fit. */
RC_MUST_CHECK rc_status rc_write_text(const rc_write_job *job, rc_text_form *form,
                                      const rc_text *heading, rc_text *body, rc_layout layout);

/* events.c */

/* Both functions append to the text that rc_write_event_clauses is given. */
typedef struct {
    void (*write_formula)(void *data, const rc_expr *formula, bool is_condition);
    void (*write_target)(void *data, rc_ref target);
    void *data;
} rc_event_printer;

/* Appends an event of a text form, from "when" on. */
void rc_write_event_clauses(const rc_event *event, const rc_event_printer *printer, rc_text *out);

/* rules.c */

/* Adds species to `listed`, which has an item for each, until the reactions make all the others
 * from those. A reader keeps only the species that can arise. */
RC_MUST_CHECK rc_status rc_list_unreachable(const rc_network *net, bool *listed);

/* Set `net` and leave the rest zero. Free `id_counts` in the end. */
typedef struct {
    const rc_network *net;
    rc_map id_counts; /* The number of reactions with each id, or with that id and a number. */
    size_t counted;
} rc_rule_labels;

/* Returns the label for one rule that stands for several reactions, or NULL when memory runs out.
 * It is that of the rule which they came from, unless other reactions are numbered after it. */
const char *rc_label_rule(rc_rule_labels *labels, rc_arena *arena, const size_t *reactions,
                          size_t count);

/* names.c */

/* Adds underscores to `wish` until `taken` lacks it, enters it there with `value`, and returns it.
 * Returns NULL for NULL, or when memory runs out. */
const char *rc_claim_name(rc_map *taken, rc_arena *arena, const char *wish, size_t value);

/* Finds the default compartment, which need not be written if nothing is said of it and its size is
 * not used. Gives RC_NONE if there is none. */
RC_MUST_CHECK rc_status rc_find_implied_compartment(rc_text_form *form, size_t *out);

/* Tests whether the id starts as one made from the name would. */
bool rc_id_follows_name(const rc_entity *entity);

/* Tests whether a language would take a function of this name for one that is built in. */
bool rc_hides_built_in(const char *name);

/* Returns how the text has a row whose name there is `written`. */
static inline rc_text_name rc_named(const char *written)
{
    return (rc_text_name){.key = written, .id = written};
}

#endif
