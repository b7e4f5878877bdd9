/* Has $CC, or cc, expand a header as a program's #include would. */
#include "analysis/headers/preprocessor.h"

#include "util/fail.h"
#include "util/shell.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void append_each(char **line, const char *option, const char *values)
{
    while (values && *values) {
        size_t length = strcspn(values, "\n");
        char *value = must_format("%.*s", (int)length, values);
        shell_append(line, option);
        shell_append(line, value);
        free(value);
        values += length + (values[length] == '\n');
    }
}

char *preprocessor_run(const char *header, const char *folders, const char *macros)
{
    const char *compiler = getenv("CC");
    compiler = compiler && *compiler ? compiler : "cc";
    char *options = NULL;
    shell_append(&options, "-D_GNU_SOURCE");
    append_each(&options, "-I", folders);
    append_each(&options, "-D", macros);
    shell_append(&options, "-include");
    shell_append(&options, header);
    /* CC may hold several words, as it does for make. */
    char *line = must_format("%s -E -P %s -x c /dev/null", compiler, options);
    FILE *output = popen(line, "re");
    if (!output) {
        fail("cannot run %s: %m", compiler);
    }
    char *text = NULL;
    size_t capacity = 0;
    if (getdelim(&text, &capacity, '\0', output) < 0) {
        free(text);
        text = must_format("%s", "");
    }
    if (pclose(output) != 0) {
        fail("'%s -E' could not read %s: name its folder with -I, or a C compiler in CC", compiler,
             header);
    }
    free(line);
    free(options);
    return text;
}
