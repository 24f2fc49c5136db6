/* The sentences that explain a verdict and its causes. None may say more than the figures show. */
#include <math.h>

#include "analyses/crosscheck/summary.h"
#include "core/plot/axis.h"

enum { MOST_NAMED = 5 };

static void end_paragraph(rc_summary *s)
{
    rc_summary_end(s, &s->paragraphs);
}

static void explain_departure(rc_summary *s)
{
    const rc_crosscheck *check = s->check;
    const bool elsewhere = !rc_compares_odes(s) && !rc_is_own_size(check, s->shown->size);
    if (elsewhere) rc_summary_say(s, "At size %s, the", rc_readable(s->shown->size).text);
    rc_summary_say(s, "%s first to depart is %s, at time %s.", elsewhere ? "" : "The",
                   rc_quantity_name(check, s->departure.quantity),
                   rc_row_time_text(check, s->departure.row).text);
    size_t departing = 0;
    while (departing < check->quantities.count && s->ranking[departing].first_row != RC_NONE) {
        departing++;
    }
    rc_summary_say(s, " Beyond %s%% of their peaks: ", rc_percent(check->tolerance).text);
    for (size_t i = 0; i < rc_min_size(departing, MOST_NAMED); i++) {
        const rc_quantity_gap *ranked = &s->ranking[i];
        rc_summary_say(s, "%s%s from time %s (up to %s%%)", i == 0 ? "" : ", ",
                       rc_quantity_name(check, ranked->quantity),
                       rc_row_time_text(check, ranked->first_row).text,
                       rc_percent(ranked->gap.estimate).text);
    }
    if (departing > MOST_NAMED) rc_summary_say(s, " and %zu more", departing - MOST_NAMED);
    rc_summary_say(s, ".");
    end_paragraph(s);
}

static void say_bound(rc_summary *s, const char *opening)
{
    const rc_crosscheck *check = s->check;
    rc_summary_say(s,
                   "%s %s%% confidence, no mean is further from the ODE than %s%% of its peak "
                   "(the tolerance is %s%%), over %zu %s and %zu times together.",
                   opening, rc_number_rounded(100 * check->confidence, 12).text,
                   rc_percent(s->conclusion.trusted->worst.high).text,
                   rc_percent(check->tolerance).text, check->quantities.count,
                   check->quantities.count == 1 ? "quantity" : "quantities", check->row_count);
    end_paragraph(s);
}

/* Completes "The ODE can be trusted from ...". */
static void say_size(rc_summary *s, double size)
{
    const rc_crosscheck *check = s->check;
    if (check->searching) {
        rc_summary_say(s, "a size of %s molecules for each unit of amount", rc_readable(size).text);
    } else {
        rc_summary_say(s, "%s times this size", rc_readable(size / check->own_size.molecules).text);
    }
    rc_summary_say(s, ": about %s molecules in all", rc_rough(rc_molecules_at(check, size)).text);
    const double litres = rc_size_in_litres(check, size);
    if (!isnan(litres)) rc_summary_say(s, ", or a volume of %s litres", rc_rough(litres).text);
    rc_summary_say(s, ".");
}

static void explain_smaller_sizes(rc_summary *s)
{
    const rc_crosscheck *check = s->check;
    const rc_size_sample *departing = s->conclusion.departing;
    size_t scarcest;
    if (departing != NULL && s->trusted_size <= 10.5 * departing->size) return;
    if (check->searching && s->trusted_size <= rc_least_size(check, &scarcest)) {
        rc_summary_say(s,
                       " Smaller sizes were not tried, since they leave too few molecules%s%s or "
                       "round the initial amounts too much.",
                       scarcest == RC_NONE ? "" : " of ",
                       scarcest == RC_NONE ? "" : rc_quantity_name(check, scarcest));
    } else if (s->predicted_size < s->trusted_size / 3) {
        rc_summary_say(s,
                       " It is predicted to hold from size %s already, which the runs have not "
                       "shown.",
                       rc_readable(s->predicted_size).text);
    } else if (departing == NULL) {
        rc_summary_say(s, " No smaller size was decided.");
    }
}

static void explain_measured_trust(rc_summary *s)
{
    rc_summary_say(s, "The ODE can be trusted from ");
    say_size(s, s->trusted_size);
    explain_smaller_sizes(s);
    end_paragraph(s);
    say_bound(s, "At that size, with");
}

static void explain_narrowing(rc_summary *s)
{
    const rc_conclusion *found = &s->conclusion;
    const rc_number_text small = rc_readable(found->departing->size);
    const rc_number_text large = rc_readable(found->closer->size);
    if (found->closer_row == RC_NONE) {
        rc_summary_say(s, "Runs explode later or not at all at size %s than at size %s.",
                       large.text, small.text);
    } else {
        rc_summary_say(s,
                       "Up to time %s, the gap falls from at least %s%% at size %s to at most %s%% "
                       "at size %s.",
                       rc_row_time_text(s->check, found->closer_row).text,
                       rc_percent(found->gap_before).text, small.text,
                       rc_percent(found->gap_after).text, large.text);
    }
    rc_summary_say(s, " No size was shown to be within the tolerance over the whole span.");
    if (isnan(s->trusted_size)) return;
    rc_summary_say(s, " By %s, the ODE can be trusted from ",
                   s->trusted_size == found->closer->size ? "the estimate of its gap"
                   : s->trusted_size == s->predicted_size ? "prediction alone"
                                                          : "extrapolation");
    say_size(s, s->trusted_size);
}

static void explain_doubt(rc_summary *s)
{
    const rc_size_sample *own = s->conclusion.departing;
    rc_summary_say(
        s,
        "At the model's own size the gap is estimated at %s%%, and lies between %s%% and "
        "%s%%. Deciding it would take about --runs %s.",
        rc_percent(own->worst.estimate).text, rc_percent(own->worst.low).text,
        rc_percent(own->worst.high).text, rc_rough(ceil(1.1 * own->runs_wanted)).text);
    end_paragraph(s);
}

static void explain_agreement(rc_summary *s)
{
    const rc_crosscheck *check = s->check;
    if (check->deterministic) {
        rc_summary_say(s, "No reaction changes a species, so nothing in the model is stochastic, "
                          "and every run is its ODE.");
        if (rc_is_one_model(check)) return;
        rc_summary_say(s, " That is within %s%% of the ODE of %s.",
                       rc_percent(check->limit.worst.estimate).text,
                       rc_file_of(check, RC_INTEGRATED));
    } else if (check->searching) {
        explain_measured_trust(s);
    } else {
        say_bound(s, "With");
        const rc_size_sample *own = s->conclusion.trusted;
        if (own->floor == 1) return;
        rc_summary_say(
            s,
            "A peak under %s molecules counts as that many, since measuring the scarcest "
            "species would take about --runs %s.",
            rc_readable(own->floor).text, rc_rough(ceil(1.1 * own->runs_wanted)).text);
    }
}

static void explain_different_odes(rc_summary *s)
{
    const rc_crosscheck *check = s->check;
    const rc_cell cell = check->limit.worst.cell;
    if (!rc_is_undefined_in_one_ode(check, cell)) {
        rc_summary_say(s, "The ODE of %s is up to %s%% from that of %s, at any size.",
                       rc_file_of(check, RC_SIMULATED),
                       rc_percent(check->limit.worst.estimate).text,
                       rc_file_of(check, RC_INTEGRATED));
        return;
    }
    const bool is_simulated = isfinite(check->limit.ode[RC_SIMULATED][rc_cell_index(check, cell)]);
    rc_summary_say(s,
                   "At time %s, %s has a value in the ODE of %s, but is undefined in that of %s.",
                   rc_row_time_text(check, cell.row).text, rc_quantity_name(check, cell.quantity),
                   rc_file_of(check, is_simulated ? RC_SIMULATED : RC_INTEGRATED),
                   rc_file_of(check, is_simulated ? RC_INTEGRATED : RC_SIMULATED));
}

static void explain_mismatch(rc_summary *s)
{
    const rc_crosscheck *check = s->check;
    const rc_gap *sd = &check->prediction.sd_gap;
    switch (check->proof) {
    case RC_PROOF_ODES: explain_different_odes(s); break;
    case RC_PROOF_LAW:
        rc_summary_say(s, "In a run, a law is the chance that its reaction fires. So it must be 0 "
                          "or more, and 0 once a reactant is gone. Mark a net rate as reversible, "
                          "and a source that is never used up as a boundary species.");
        break;
    case RC_PROOF_VARIANCE:
        rc_summary_say(s,
                       "Both models are linear, so their standard deviations are known exactly. "
                       "Those of %s differ by %s%% of the greatest, at time %s.",
                       rc_quantity_name(check, sd->cell.quantity), rc_percent(sd->estimate).text,
                       rc_row_time_text(check, sd->cell.row).text);
        break;
    case RC_PROOF_RUNS:
        rc_summary_say(s, "At size %s the gap is still at least %s%%, far more than the scatter.",
                       rc_readable(s->shown->size).text, rc_percent(s->shown->worst.low).text);
        break;
    case RC_PROOF_NONE: break;
    }
    if (check->causes.count == 0) rc_summary_say(s, " No single reaction explains it.");
}

static void explain_cost(rc_summary *s, const char *size)
{
    const rc_stop *stop = &s->check->stop;
    rc_summary_say(s,
                   stop->reason == RC_STOP_TIME ? "The time ran out at size %s."
                                                : "The runs at size %s cost too much.",
                   size);
    if (stop->work > 0 && isfinite(stop->work)) {
        rc_summary_say(s, " Deciding it would take about %s seconds.",
                       rc_rough(stop->work / RC_WORK_PER_SECOND).text);
    }
    rc_summary_say(s, " Raise --max-seconds, shorten --until, widen --tolerance, or --select the "
                      "species that matter.");
}

static void explain_what_would_decide(rc_summary *s)
{
    const rc_crosscheck *check = s->check;
    if (check->deterministic) {
        rc_summary_say(s,
                       "Nothing in the model is stochastic. Shorten --until to compare the ODEs.");
        return;
    }
    const rc_size_sample *last = rc_sample_at(check, check->stop.size);
    const rc_number_text size = rc_readable(check->stop.size);
    if (last != NULL && last->outcome == RC_GAP_UNDECIDED && last->runs > 1 &&
        last->worst.cell.row != RC_NONE) {
        rc_summary_say(s, "At size %s the gap is between %s%% and %s%% after %llu runs", size.text,
                       rc_percent(last->worst.low).text, rc_percent(last->worst.high).text,
                       (unsigned long long)last->runs);
        if (last->runs < rc_least_runs(check)) {
            rc_summary_say(s, ", but it takes %llu to rule out a rare outcome",
                           (unsigned long long)rc_least_runs(check));
        }
        rc_summary_say(s, ". ");
    }
    switch (check->stop.reason) {
    case RC_STOP_RUNS:
        rc_summary_say(s, "About %s runs would decide it: raise --%s, or widen --tolerance.",
                       rc_rough(last == NULL ? NAN : ceil(1.1 * last->runs_wanted)).text,
                       rc_option_given(check->options, RC_OPT_RUNS) ? "runs" : "max-runs");
        break;
    case RC_STOP_RUNAWAYS:
        rc_summary_say(s, "No gap shows before some runs explode. Shorten --until to below %s.",
                       rc_row_time_text(check, last == NULL ? RC_NONE : last->complete_rows).text);
        break;
    case RC_STOP_WORK:
    case RC_STOP_TIME: explain_cost(s, size.text); break;
    case RC_STOP_EVENTS:
        rc_summary_say(s,
                       "An exact run at size %s would fire about %s reactions. Shorten --until, "
                       "raise --max-events, or leave out --method.",
                       size.text, rc_rough(check->inspection.firings * check->stop.size).text);
        break;
    case RC_STOP_FAILURE:
        rc_summary_say(s, "A run at size %s failed: %s.", size.text, check->stop.failure);
        break;
    case RC_STOP_INTERRUPT: break;
    case RC_STOP_NONE:
        rc_summary_say(s,
                       "The gap does not shrink at the sizes tried, but no reaction explains it. "
                       "The ODE may rest on an unstable state that any noise leaves: try other "
                       "initial amounts, or a shorter --until.");
        break;
    }
}

static void explain_variance(rc_summary *s)
{
    const rc_gap gap = rc_sd_gap(s->check, s->reference);
    if (gap.cell.row == RC_NONE) return;
    rc_summary_say(
        s,
        "The model is linear, so its standard deviations are known exactly. Those of the "
        "%llu runs differ from them by at most %s%% of the greatest.",
        (unsigned long long)s->reference->runs, rc_percent(gap.estimate).text);
    end_paragraph(s);
}

static void explain_two_outcomes(rc_summary *s, const rc_histogram *h)
{
    rc_summary_say(s,
                   "The mean of %s hides two outcomes at time %s: %zu of %zu runs are around %s, "
                   "and the rest around %s.",
                   rc_quantity_name(s->check, h->cell.quantity),
                   rc_row_time_text(s->check, h->cell.row).text, h->lower_runs, h->runs,
                   rc_number_rounded(h->lower_mean, 3).text,
                   rc_number_rounded(h->upper_mean, 3).text);
    end_paragraph(s);
}

static void explain_missing_values(rc_summary *s, const rc_size_sample *sample)
{
    const rc_crosscheck *check = s->check;
    if (sample->complete_rows < check->row_count) {
        rc_summary_say(s,
                       "%llu of %llu runs at size %s took far more steps than "
                       "expected and were stopped, so there is no mean from time %s on.",
                       (unsigned long long)sample->cut_runs, (unsigned long long)sample->runs,
                       rc_readable(sample->size).text,
                       rc_row_time_text(check, sample->complete_rows).text);
        end_paragraph(s);
    }
    size_t undefined = 0, example = 0;
    for (size_t i = 0; i < sample->complete_rows * check->quantities.count; i++) {
        if (!isfinite(sample->mean[i] - sample->ode[i]) && undefined++ == 0) example = i;
    }
    if (undefined == 0) return;
    rc_summary_say(s, "Not compared, being undefined in a run or in the ODE: %s at time %s",
                   rc_quantity_name(check, example % check->quantities.count),
                   rc_row_time_text(check, example / check->quantities.count).text);
    if (undefined > 1) rc_summary_say(s, " and %zu more values", undefined - 1);
    rc_summary_say(s, ".");
    end_paragraph(s);
}

static const char *headline_of(const rc_summary *s)
{
    const rc_crosscheck *check = s->check;
    switch (s->conclusion.verdict) {
    case RC_AGREES:
        if (s->reference != NULL && s->reference->floor > 1)
            return "the stochastic mean follows the ODE, as far as scarce species could be "
                   "measured";
        return check->deterministic ? "nothing in the model is stochastic"
               : check->searching ? "the stochastic mean follows the ODE from the size given below"
                                  : "the stochastic mean follows the ODE";
    case RC_NOISE:
        if (check->doubts_own_size)
            return "mean and ODE may differ at these counts, but they agree in a larger system";
        if (!s->gap_shrinks) {
            return s->conclusion.closer->first_beyond > s->conclusion.departing->first_beyond
                       ? "mean and ODE differ, but they part later as the system grows"
                       : "mean and ODE differ, but their early gap shrinks as the system grows";
        }
        return check->searching
                   ? "mean and ODE differ in a small system, but the gap shrinks as it grows"
                   : "mean and ODE differ at these counts, but the gap shrinks as the system grows";
    case RC_MISMATCH:
        return check->proof == RC_PROOF_LAW
                   ? "the model has a law that no stochastic run can follow"
               : check->proof == RC_PROOF_VARIANCE
                   ? "the two models have the same mean, but not the same noise"
                   : "mean and ODE differ, and the gap stays as the system grows";
    case RC_INCONCLUSIVE: break;
    }
    return "the runs that were allowed do not decide";
}

void rc_summary_explain(rc_summary *summary)
{
    const rc_crosscheck *check = summary->check;
    const rc_conclusion *found = &summary->conclusion;
    summary->headline = headline_of(summary);
    if (check->stop.reason == RC_STOP_INTERRUPT) {
        rc_summary_say(summary, "The check was interrupted, and this is what it knew by then.");
        end_paragraph(summary);
    }
    if (summary->departure.row != RC_NONE) {
        explain_departure(summary);
    } else if (found->verdict == RC_NOISE && check->doubts_own_size) {
        explain_doubt(summary);
    } else if (found->verdict == RC_NOISE) {
        rc_summary_say(summary, "Some runs explode, which the ODE does not. ");
    }
    switch (found->verdict) {
    case RC_AGREES: explain_agreement(summary); break;
    case RC_NOISE:
        (found->trusted != NULL ? explain_measured_trust : explain_narrowing)(summary);
        break;
    case RC_MISMATCH: explain_mismatch(summary); break;
    case RC_INCONCLUSIVE: explain_what_would_decide(summary); break;
    }
    end_paragraph(summary);
    if (check->limit.chaotic) {
        rc_summary_say(summary,
                       "The two ODEs part at time %s, but they are chaotic: rounding errors "
                       "alone part them.",
                       rc_row_time_text(check, check->limit.departure.row).text);
        end_paragraph(summary);
    }
    if (found->verdict == RC_AGREES && summary->reference != NULL) explain_variance(summary);
    for (size_t i = 0; i < summary->histogram_count; i++)
        explain_two_outcomes(summary, &summary->histograms[i]);
    if (summary->shown != NULL) explain_missing_values(summary, summary->shown);
}

void rc_cause_append_sentence(const rc_crosscheck *check, const rc_cause *cause, rc_text *out)
{
    const rc_cause_site *own = &cause->in[RC_SIMULATED], *other = &cause->in[RC_INTEGRATED];
    const char *what = own->text != NULL ? own->text : other->text;
    const char *against = rc_file_of(check, RC_INTEGRATED);
    switch (cause->kind) {
    case RC_CAUSE_RATE:
        rc_text_printf(out, "'%s' has another flux in %s", what, against);
        if (own->value != 0) {
            rc_text_printf(out, ": %s times as much in the same state",
                           rc_readable(other->value / own->value).text);
        }
        break;
    case RC_CAUSE_STOICHIOMETRY:
        rc_text_printf(out, "'%s' is '%s' in %s", what, other->text, against);
        break;
    case RC_CAUSE_MISSING:
        rc_text_printf(out, "'%s' is not in %s", what,
                       own->text != NULL ? against : rc_file_of(check, RC_SIMULATED));
        break;
    case RC_CAUSE_STARVED:
        rc_text_printf(out, "'%s' goes on in the ODE when a reactant is used up, but not in a run",
                       what);
        break;
    case RC_CAUSE_NEGATIVE:
        rc_text_printf(out, "'%s' is not reversible, but its law is negative in %s", what,
                       cause->species != NULL ? "the ODE" : "a run");
        break;
    case RC_CAUSE_UNDEFINED:
        rc_text_printf(out, "the law of '%s' is undefined in a state that a run reaches", what);
        break;
    case RC_CAUSE_INITIAL: rc_text_printf(out, "'%s' starts from another amount", what); break;
    case RC_CAUSE_DEFINITION: rc_text_printf(out, "'%s' is defined differently", what); break;
    case RC_CAUSE_EVENT:
        rc_text_printf(out, "the reactions are the same, so the event '%s' may differ", what);
        break;
    }
}

bool rc_cause_shows_site(const rc_cause *cause, rc_role side)
{
    return cause->in[side].text != NULL && (!rc_cause_is_fault(cause) || side == RC_SIMULATED);
}

void rc_cause_append_site(const rc_crosscheck *check, const rc_cause *cause, rc_role side,
                          rc_text *out)
{
    const rc_cause_site *site = &cause->in[side];
    rc_text_append(out,
                   site->span.source != NULL ? site->span.source->name : rc_file_of(check, side));
    if (rc_span_line(site->span) > 0) rc_text_printf(out, ":%zu", rc_span_line(site->span));
    rc_text_printf(out, ": %s", site->text);
    if (cause->kind == RC_CAUSE_EVENT) return;
    if (rc_cause_is_reaction(cause)) rc_text_append(out, ", with flux");
    if (site->law != NULL) rc_text_printf(out, " %s", site->law);
    rc_text_printf(out, " = %s at time %s", rc_number_rounded(site->value, 4).text,
                   rc_readable(cause->time).text);
}
