/* The texts of --help, made from the tables of commands, options and formats. */
#include <string.h>

#include "cli/cli.h"

enum { HELP_COLUMN = 26, LINE_WIDTH = 100 };

static void print_wrapped(int column, const char *text)
{
    while (*text != '\0') {
        const int length = (int)strcspn(text, " ");
        if (column + length + 1 > LINE_WIDTH) column = printf("\n%*s", HELP_COLUMN - 1, "") - 1;
        column += printf(" %.*s", length, text);
        text += length + (text[length] == ' ');
    }
    putchar('\n');
}

static void print_option(char letter, const char *name, const char *value, const char *help)
{
    const char *short_form = letter != '\0' ? (char[]){'-', letter, ',', ' ', '\0'} : "";
    const int width = printf("  %s--%s%s%s", short_form, name, value != NULL ? " " : "",
                             value != NULL ? value : "");
    if (width >= HELP_COLUMN - 1) putchar('\n');
    printf("%*s", width >= HELP_COLUMN - 1 ? HELP_COLUMN - 1 : HELP_COLUMN - 1 - width, "");
    print_wrapped(HELP_COLUMN - 1, help);
}

static bool is_listed(const cli_command *command, const rc_option_info *option)
{
    if ((option->uses & command->uses) == 0) return false;
    if (command->from == NULL) return true;
    if (cli_option_is_fixed(option, command)) return false;
    return cli_option_suits(option,
                            (option->uses & RC_USE_READ) != 0 ? command->from : command->to);
}

static void print_library_options(const cli_command *command, bool limits)
{
    for (size_t i = 0; rc_option_at(i) != NULL; i++) {
        const rc_option_info *option = rc_option_at(i);
        if (!is_listed(command, option) || (strncmp(option->name, "max-", 4) == 0) != limits)
            continue;
        const bool for_formats = command->from == NULL && option->formats != NULL &&
                                 (option->uses & command->uses & (RC_USE_READ | RC_USE_WRITE)) != 0;
        char help[400];
        snprintf(help, sizeof help, "%s%s%s%s%s%s%s", for_formats ? "[" : "",
                 for_formats ? option->formats : "", for_formats ? "] " : "", option->help,
                 option->fallback != NULL ? " (default: " : "",
                 option->fallback != NULL ? option->fallback : "",
                 option->fallback != NULL ? ")" : "");
        print_option('\0', option->name, option->value, help);
    }
}

static void print_formats(FILE *stream)
{
    fputs("\nFormats:\n", stream);
    rc_format_info format;
    for (size_t i = 0; rc_format_at(i, &format); i++) {
        const char *ways = !format.writable ? "read" : !format.readable ? "write" : "read, write";
        fprintf(stream, "  %-15s%-13s%s%s%s%s\n", format.name, ways, format.title,
                format.extensions[0] != '\0' ? " (" : "", format.extensions,
                format.extensions[0] != '\0' ? ")" : "");
    }
}

void cli_print_exit_statuses(FILE *stream)
{
    fputs(
        "\nExit status: 0 done, 1 the answer is no, 2 wrong usage, 3 unreadable or invalid input,\n"
        "4 cannot be expressed or a limit was reached, 5 a solver or the system failed.\n",
        stream);
}

void cli_print_overview(const char *program, const cli_command *const *commands, FILE *stream)
{
    fprintf(stream,
            "Usage: %s COMMAND FILE [options]\n\nConverts, simulates and checks rule-based and "
            "SBML models.\n\nCommands:\n",
            program);
    for (size_t i = 0; commands[i] != NULL; i++) {
        fprintf(stream, "  %-12s%s\n", commands[i]->name, commands[i]->summary);
    }
    print_formats(stream);
    fprintf(stream, "\nExample:\n  %s %s %s\n\n'%s COMMAND --help' lists a command's options.\n",
            program, commands[0]->name, commands[0]->example, program);
    cli_print_exit_statuses(stream);
}

void cli_print_help(const char *program, const cli_command *command)
{
    const char *space = command->name != NULL ? " " : "";
    const char *name = command->name != NULL ? command->name : "";
    printf("Usage: %s%s%s %s [options]\n\n%s\n\n", program, space, name, command->operands,
           command->summary);
    printf("Example:\n  %s%s%s %s\n\nOptions:\n", program, space, name, command->example);
    for (int flag = 0; flag < CLI_FLAG_COUNT; flag++) {
        if (flag == CLI_STRICT) print_library_options(command, false);
        const cli_flag_info *info = cli_flag_at((cli_flag)flag);
        if (cli_takes_flag(command, (cli_flag)flag))
            print_option(info->letter, info->name, info->value, info->help);
    }
    fputs("\nLimits:\n", stdout);
    print_library_options(command, true);
    if (command->from == NULL && (command->uses & RC_USE_WRITE) != 0) print_formats(stdout);
    cli_print_exit_statuses(stdout);
}
