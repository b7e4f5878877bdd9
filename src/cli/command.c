/* The list of subcommands. */
#include "cli/command.h"

#include <assert.h>
#include <string.h>

enum {
    COMMANDS_MAX = 16
};

static const struct command *commands[COMMANDS_MAX + 1];
static size_t command_count;

void command_register(const struct command *command)
{
    assert(command_count < COMMANDS_MAX);
    size_t at = command_count++;
    for (; at > 0 && commands[at - 1]->rank > command->rank; at--) {
        commands[at] = commands[at - 1];
    }
    commands[at] = command;
}

const struct command *const *command_list(void)
{
    return commands;
}

const struct command *command_find(const char *name)
{
    for (const struct command *const *command = command_list(); *command; command++) {
        if (strcmp((*command)->name, name) == 0) {
            return *command;
        }
    }
    static const char *const optional[] = {"sim", "advise", "gen"};
    for (size_t i = 0; i < sizeof optional / sizeof *optional; i++) {
        if (strcmp(optional[i], name) == 0) {
            fail_usage(
                "'%s' was left out of this build: it needs libcsv, zlib, liblzma and libzstd",
                name);
        }
    }
    fail_usage("unknown %s '%s'. A program is started by: sacache run [options] -- COMMAND",
               name[0] == '-' ? "option" : "command", name);
}
