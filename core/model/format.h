/* This header defines one row of the format table: all that a format gives to the library. */
#ifndef RC_MODEL_FORMAT_H
#define RC_MODEL_FORMAT_H

#include "core/model/analysis.h"
#include "core/network/network.h"
#include "core/options/options.h"

typedef struct rc_program rc_program;
typedef struct rc_generator rc_generator;
typedef struct rc_pi_program rc_pi_program;
typedef struct rc_name_parser rc_name_parser;
typedef struct rc_format rc_format;
typedef struct rc_experiment rc_experiment;

typedef struct {
    const rc_format *const *items;
    size_t count;
} rc_format_table;

/* A program has `expand` or `generate`, or both if its network is not always that of its generator.
 * It always has `destroy`. Neither of the first two changes the program, so threads may share it.
 * All results borrow it. */
typedef struct {
    /* Builds the finished network of a variant. Variants are numbered from 0. */
    rc_status (*expand)(const rc_program *program, size_t variant, const rc_options *options,
                        rc_diags *diags, rc_network **out);
    /* Makes a generator, from which the library builds a network or simulates on the fly. */
    rc_status (*generate)(const rc_program *program, const rc_options *options, rc_diags *diags,
                          rc_generator **out);
    /* Optional. Reports the likely mistakes that only the language can see, through
     * rc_lint_finding. `net` is the program's network before any structured comment changes it, or
     * NULL if it has no finite one. */
    rc_status (*lint)(const rc_program *program, const rc_network *net, const rc_options *options,
                      rc_diags *diags);
    /* Optional. Gives the experiments that the file holds, in `arena`. */
    rc_status (*experiments)(const rc_program *program, const rc_options *options, rc_arena *arena,
                             rc_diags *diags, const rc_experiment **out);
    void (*destroy)(rc_program *program);
} rc_program_ops;

/* A program is a file that has been parsed and checked, before its rules are expanded. A format's
 * own type starts with this struct. It borrows its source. */
struct rc_program {
    const rc_program_ops *ops;
    size_t variant_count;
    /* The processes that solvers/process simulates directly, or NULL if the format is no
     * calculus. */
    const rc_pi_program *processes;
    /* The table that the file was read through, for the layers that cannot include converters. The
     * library sets it after `read` returns. */
    rc_format_table formats;
};

typedef struct {
    const rc_network *net; /* The network is NULL for a format that `writes_rules`. */
    const rc_program *program;
    size_t variant;
    const rc_source *source;
    const rc_options *read_options;
    const rc_options *options;
    FILE *stream;
    rc_diags *diags;
} rc_write_job;

/* How sure a format is that some text is its own. */
typedef enum { RC_SNIFF_NO, RC_SNIFF_MAYBE, RC_SNIFF_LIKELY, RC_SNIFF_CERTAIN } rc_sniff;

/* A function is NULL where the format does not do that. */
struct rc_format {
    const char *name;
    const char *title;
    /* The extensions are separated by spaces, in lower case, without dots. */
    const char *extensions;
    /* What starts a comment, such as "//", or NULL if the format has no structured comments. */
    const char *comment_mark;
    rc_sniff (*sniff)(const rc_source *source);
    rc_status (*read)(const rc_source *source, const rc_options *options, rc_diags *diags,
                      rc_program **out);
    rc_status (*write)(const rc_write_job *job);
    /* Parses a species' name into agents; see core/rule_inference/name_parser.h. It returns
     * RC_SNIFF_CERTAIN only if the name has syntax that no ordinary name would have. */
    rc_sniff (*parse_species_name)(rc_name_parser *parser);
    unsigned features;           /* The RC_FEATURE bits of what `write` can hold. */
    bool writes_rules;           /* The format writes from the program, so no network is built. */
    const rc_analysis *analyses; /* The analyses that need this format's rules. */
};

#endif
