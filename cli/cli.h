/* What the executables share. Each is a table of commands and a call to cli_main. */
#ifndef CLI_CLI_H
#define CLI_CLI_H

#include "rulecast/rulecast.h"

enum { CLI_MOST_OPERANDS = 3, CLI_EXIT_NO = 1 };

/* The command line's own options, as opposed to the library's. */
typedef enum {
    CLI_OUTPUT,
    CLI_JSON,
    CLI_AGAINST,
    CLI_REPORT,
    CLI_PLOT,
    CLI_FINAL_STATE,
    CLI_STRICT,
    CLI_QUIET,
    CLI_HELP,
    CLI_VERSION,
    CLI_FLAG_COUNT
} cli_flag;

#define CLI_TAKES(flag) (1U << (flag))

typedef struct cli_session cli_session;

typedef struct {
    const char *name; /* NULL in an executable that is one command. */
    const char *operands;
    size_t least_operands, most_operands;
    unsigned uses;         /* The library options that it takes, as rc_option_use bits. */
    unsigned flags;        /* CLI_TAKES bits, beside those that every command takes. */
    const char *from, *to; /* The formats of a converter. */
    const char *summary;
    const char *example; /* Its arguments. */
    rc_status (*run)(cli_session *session);
} cli_command;

struct cli_session {
    const char *program;
    const cli_command *command;
    int argc;
    char **argv;
    const char *operands[CLI_MOST_OPERANDS];
    size_t operand_count;
    const char *flags[CLI_FLAG_COUNT]; /* NULL when not given; "" for a switch. */
    const char **given;                /* The same for each library option, by its index. */
    rc_options *options;
    const rc_cluster *cluster;
    rc_diags *diags;
    size_t shown;     /* How many of `diags` were printed or passed over. */
    bool explained;   /* An error was printed. */
    bool answered_no; /* Exit 1. */
    struct {
        bool enabled, visible;
        double next_time;
    } progress;
};

/* The commands of `rulecast`; `rulecast-mpi` offers those that run ensembles. */
extern const cli_command cli_convert_command, cli_check_command, cli_ode_command, cli_ssa_command,
    cli_crosscheck_command, cli_diff_command, cli_analyze_command;

#define CLI_ALL_COMMANDS \
    &cli_convert_command, &cli_check_command, &cli_ode_command, &cli_ssa_command, \
        &cli_crosscheck_command, &cli_diff_command, &cli_analyze_command

/* `commands` ends with NULL. In a `cluster`, which may be NULL, only rank 0 writes results. */
int cli_main(const char *program, const cli_command *const *commands, const rc_cluster *cluster,
             int argc, char **argv);

/* arguments.c */
typedef struct {
    const char *name, *value, *help;
    char letter; /* Of its short form, or 0. */
} cli_flag_info;

const cli_flag_info *cli_flag_at(cli_flag flag);
bool cli_takes_flag(const cli_command *command, cli_flag flag);
rc_status cli_parse_arguments(cli_session *session, int first);

/* The value of a library option as it was typed, or NULL. */
const char *cli_given(const cli_session *session, const char *name);

/* Whether the option is for `format`. */
bool cli_option_suits(const rc_option_info *option, const char *format);

/* Whether it is --from or --to, which a converter's name has settled. */
bool cli_option_is_fixed(const rc_option_info *option, const cli_command *command);

/* help.c */
void cli_print_overview(const char *program, const cli_command *const *commands, FILE *stream);
void cli_print_exit_statuses(FILE *stream);
void cli_print_help(const char *program, const cli_command *command);

/* messages.c */
rc_status cli_fail(cli_session *session, rc_status status, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* A note that --quiet silences, and one that it does not. */
void cli_remark(cli_session *session, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
void cli_announce(cli_session *session, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Prints the library's messages that are new. */
void cli_show_messages(cli_session *session);
bool cli_show_progress(void *session, const char *stage, double fraction);

/* Under --strict, fails if there has been a warning. */
rc_status cli_check_strict(cli_session *session);

/* input.c: reads one model, or two when `other_path` is not NULL. The caller destroys them. */
rc_status cli_read_models(cli_session *session, const char *path, const char *other_path,
                          rc_model **model, rc_model **other);

/* convert.c: also what the converters run. */
rc_status cli_convert(cli_session *session);

#endif
