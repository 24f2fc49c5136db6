/* Reading a command's models, and catching arguments that would do harm or nothing. */
#include <string.h>

#include "cli/output.h"

static bool is_standard_input(const char *path)
{
    return path == NULL || strcmp(path, "-") == 0;
}

static rc_status read_one(cli_session *session, const char *path, rc_model **out)
{
    if (is_standard_input(path))
        return rc_model_read_stream("<stdin>", stdin, session->options, session->diags, out);
    return rc_model_read(path, session->options, session->diags, out);
}

static const cli_flag outputs[] = {CLI_OUTPUT, CLI_REPORT, CLI_PLOT, CLI_FINAL_STATE};
enum { OUTPUT_COUNT = sizeof outputs / sizeof *outputs };

static rc_status keep_outputs_apart(cli_session *session)
{
    for (size_t i = 0; i < OUTPUT_COUNT; i++) {
        const char *path = session->flags[outputs[i]];
        for (size_t j = 0; j < i && path != NULL && !cli_is_stream(path); j++) {
            const char *earlier = session->flags[outputs[j]];
            if (earlier == NULL || (strcmp(path, earlier) != 0 && !cli_same_file(path, earlier)))
                continue;
            return cli_fail(session, RC_ERR_USAGE, "--%s and --%s would both write '%s'",
                            cli_flag_at(outputs[j])->name, cli_flag_at(outputs[i])->name, path);
        }
    }
    return RC_OK;
}

/* Only a conversion may replace its own input; cli_convert checks that it keeps the format. */
static rc_status protect_input(cli_session *session, const char *path)
{
    if ((session->command->uses & RC_USE_WRITE) != 0) return RC_OK;
    for (size_t i = 0; i < OUTPUT_COUNT; i++) {
        if (cli_same_file(path, session->flags[outputs[i]]))
            return cli_fail(session, RC_ERR_USAGE, "the output would replace the model '%s'", path);
    }
    return RC_OK;
}

static void mention_idle_options(cli_session *session, const rc_model *model, const rc_model *other)
{
    for (size_t i = 0; rc_option_at(i) != NULL; i++) {
        const rc_option_info *option = rc_option_at(i);
        if (session->given[i] == NULL || (option->uses & RC_USE_READ) == 0) continue;
        if (cli_option_suits(option, rc_model_format(model)) ||
            (other != NULL && cli_option_suits(option, rc_model_format(other))))
            continue;
        cli_remark(session, "--%s has no effect on %s input", option->name, rc_model_format(model));
    }
}

rc_status cli_read_models(cli_session *session, const char *path, const char *other_path,
                          rc_model **model, rc_model **other)
{
    if (other_path != NULL && is_standard_input(path) && is_standard_input(other_path)) {
        return cli_fail(session, RC_ERR_USAGE, "only one model can come from standard input");
    }
    rc_status status = keep_outputs_apart(session);
    if (status == RC_OK) status = protect_input(session, path);
    if (status == RC_OK) status = protect_input(session, other_path);
    if (status == RC_OK) status = read_one(session, path, model);
    if (status == RC_OK && other_path != NULL) status = read_one(session, other_path, other);
    if (status != RC_OK) return status;
    mention_idle_options(session, *model, other_path != NULL ? *other : NULL);
    cli_show_messages(session);
    return cli_check_strict(session);
}
