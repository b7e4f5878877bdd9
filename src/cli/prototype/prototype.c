/* sacache prototype: from a header to lines for SACACHE_FUNCTIONS. */
#include "analysis/headers/header.h"
#include "analysis/headers/preprocessor.h"
#include "cli/command.h"
#include "prototype/selection.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The parser's line and column are of a text that the user has not seen. */
static const char *without_place(const char *message)
{
    const char *column = strstr(message, "column ");
    return column ? strchr(column, ':') + 2 : message;
}

static bool print_function(struct header *header, const char *header_name, const char *name)
{
    struct excerpted excerpt = header_excerpt(header, name);
    if (!excerpt.function) {
        warn_user("%s declares no function %s; it may be a macro, or need -D", header_name, name);
        return false;
    }
    char *list = must_format("%s%s", excerpt.types, excerpt.function);
    size_t capacity = 2 * strlen(excerpt.function) + 4096;
    char remark_bytes[2048];
    struct text line = text_over(must_allocate(capacity, 1), capacity);
    struct text remark = TEXT_OVER(remark_bytes);
    bool usable = selection_annotate(list, &line, &remark);
    if (usable) {
        printf("%s%s%s%s\n", excerpt.types, line.bytes, remark.length ? " // " : "", remark_bytes);
    } else {
        warn_user("%s cannot be cached: %s", name, without_place(remark_bytes));
    }
    free(line.bytes);
    free(list);
    free(excerpt.types);
    free(excerpt.function);
    return usable;
}

static int print_prototypes(const struct arguments *arguments)
{
    if (arguments->operand_count < 2) {
        fail_usage("%s is missing", arguments->operand_count ? "FUNCTION" : "HEADER");
    }
    const char *header_name = arguments->operands[0];
    char *text = preprocessor_run(header_name, arguments_value(arguments, "include-dir"),
                                  arguments_value(arguments, "define"));
    struct header *header = header_split(text);
    bool all_printed = true;
    for (size_t i = 1; i < arguments->operand_count; i++) {
        all_printed &= print_function(header, header_name, arguments->operands[i]);
    }

    return all_printed ? EXIT_SUCCESS : EXIT_FAILURE;
}

static const struct command prototype_command = {
    .name = "prototype",
    .rank = 90,
    .synopsis = "HEADER FUNCTION... [options]",
    .summary = "print a header's functions as lines for --functions",
    .description = "Runs the C preprocessor ($CC, or cc) on HEADER, a file or a name such as "
                   "zlib.h, and prints one line for each FUNCTION with the types that it needs.\n\n"
                   "A pointer whose meaning the header does not tell is marked [[doubtful]], with "
                   "a guess where there is one. The function runs uncached until you have checked "
                   "the guess against its manual and removed the mark.\n\n"
                   "    sacache prototype zlib.h crc32 adler32 > app.list",
    .flags =
        (const struct flag[]){
            {"include-dir", "FOLDER", "Look for headers there too; may be repeated", '\n', 'I'},
            {"define", "MACRO", "Define NAME or NAME=VALUE first; may be repeated", '\n', 'D'},
            {0},
        },
    .run = print_prototypes,
};

REGISTER_COMMAND(prototype_command)
