/* The flags that stand for settings, and the variables that they set. */
#include "cli/run/environment.h"

#include "prototype/selection.h"
#include "util/fail.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    ERROR_MAX = 2048
};

static char separator_of(const struct option_spec *spec)
{
    if (!spec->placeholder || strcmp(spec->placeholder, "LIST") != 0) {
        return '\0';
    }
    return strcmp(spec->flag, "functions") == 0 ? ';' : ':';
}

static char *help_of(const struct option_spec *spec)
{
    if (!spec->placeholder) {
        return must_format("%s (default: %s)", spec->meaning, spec->fallback);
    }
    return must_format("%s. Takes %s (default: %s)", spec->meaning, spec->accepts, spec->fallback);
}

const struct flag *environment_flags(const struct flag *own)
{
    size_t own_count = 0;
    while (own[own_count].name) {
        own_count++;
    }
    struct flag *flags = must_allocate(option_spec_count + own_count + 1, sizeof *flags);
    for (size_t i = 0; i < option_spec_count; i++) {
        const struct option_spec *spec = &option_specs[i];
        flags[i] = (struct flag){.name = spec->flag,
                                 .placeholder = spec->placeholder,
                                 .help = help_of(spec),
                                 .separator = separator_of(spec)};
    }
    memcpy(flags + option_spec_count, own, own_count * sizeof *own);
    return flags;
}

void environment_set(const char *variable, char *value)
{
    if (setenv(variable, value, true) != 0) {
        fail("cannot set %s: %m", variable);
    }
    free(value);
}

/* A flag that gives the size overrides a variable that gives it the other way. */
static void drop_overridden_size(const struct arguments *arguments)
{
    if (arguments_value(arguments, "entries") || arguments_value(arguments, "memory")) {
        unsetenv("SACACHE_ENTRIES");
        unsetenv("SACACHE_MEMORY");
    }
}

void environment_export(const struct arguments *arguments)
{
    drop_overridden_size(arguments);
    for (const struct option_spec *spec = option_specs; spec < option_specs + option_spec_count;
         spec++) {
        const char *value = arguments_value(arguments, spec->flag);
        struct options scratch = {0};
        if (!value) {
            continue;
        }
        if (!quantity_is_blank(value) && !spec->parse(&scratch, value)) {
            arguments_refuse(spec->flag, value, spec->accepts);
        }
        environment_set(spec->variable, must_format("%s", value));
    }
}

struct options environment_read(void)
{
    char bytes[ERROR_MAX];
    struct text error = TEXT_OVER(bytes);
    struct options options;
    struct selection selection;
    if (!options_read(&options, environ, &error) ||
        !selection_parse(&selection, options.functions, &error)) {
        fail_usage("%s", bytes);
    }
    selection_release(&selection);
    return options;
}
