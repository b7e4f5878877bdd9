/* Prints the findings, with the command line that follows them all. */
#include "cli/suggest/suggest.h"

#include "analysis/profile/measurement.h"
#include "cli/wrap.h"
#include "util/shell.h"

#include <jansson.h>
#include <stdlib.h>

enum {
    INDENT = 3,
    DIGITS = 4,
};

static void append_option(char **line, enum setting setting, const char *value)
{
    shell_append(line, setting_spellings[setting].flag);
    if (setting_spellings[setting].separator) {
        shell_append(line, value);
    }
}

/* With every suggestion. */
static char *command_line(const struct findings *findings)
{
    char *values[SETTING_COUNT] = {0};
    uint64_t memory = 0;
    for (size_t i = 0; i < findings->suggestion_count; i++) {
        const struct suggestion *each = &findings->suggestions[i];
        list_append(&values[each->setting], setting_spellings[each->setting].separator, "%s",
                    each->value);
        memory = each->memory > memory ? each->memory : memory;
    }
    char *line = must_format("sacache run");
    for (enum setting setting = 0; setting < SETTING_COUNT; setting++) {
        if (values[setting]) {
            append_option(&line, setting, values[setting]);
        }
        free(values[setting]);
    }
    if (memory) {
        list_append(&line, " ", "--memory %juM", (uintmax_t)memory >> 20);
    }
    shell_append(&line, "--");
    for (char **word = findings->command; *word; word++) {
        shell_append(&line, *word);
    }
    return line;
}

static void print_suggestion(const struct findings *findings, size_t place)
{
    const struct suggestion *suggestion = &findings->suggestions[place];
    char *option = NULL;
    append_option(&option, suggestion->setting, suggestion->value);
    printf("\n%zu. %s\n", place + 1, option);
    wrap_print(stdout, 0, INDENT, "Saves about %s (%.0f%%). %s",
               display_seconds(suggestion->seconds).text,
               100 * suggestion->seconds / findings->run_seconds, suggestion->reason);
    free(option);
}

void findings_print(const struct findings *findings)
{
    printf("\nThe run took %s. ", display_seconds(findings->run_seconds).text);
    if (findings->suggestion_count) {
        puts(findings->suggestion_count > 1 ? "Best first:" : "Use:");
    } else {
        printf("%s gain %d%%.\n",
               findings->needs_second_run ? "Only a function might"
                                          : "Nothing that was measured would",
               MATTERS_PERCENT);
    }
    for (size_t i = 0; i < findings->suggestion_count; i++) {
        print_suggestion(findings, i);
    }
    if (findings->suggestion_count) {
        char *line = command_line(findings);
        printf("\n%*s%s\n", INDENT, "", line);
        free(line);
    }
    for (size_t i = 0; i < findings->note_count; i++) {
        putchar('\n');
        wrap_print(stdout, 0, 0, "%s", findings->notes[i]);
    }
}

static json_t *suggestion_as_json(const struct suggestion *suggestion)
{
    json_t *object = json_pack(
        "{ss ss sf ss}", "variable", setting_spellings[suggestion->setting].variable, "value",
        suggestion->value, "saves_seconds", suggestion->seconds, "reason", suggestion->reason);
    if (suggestion->memory) {
        json_object_set_new(object, "memory", json_integer((json_int_t)suggestion->memory));
    }
    return object;
}

void findings_print_json(const struct findings *findings)
{
    json_t *suggestions = json_array();
    json_t *notes = json_array();
    for (size_t i = 0; i < findings->suggestion_count; i++) {
        json_array_append_new(suggestions, suggestion_as_json(&findings->suggestions[i]));
    }
    for (size_t i = 0; i < findings->note_count; i++) {
        json_array_append_new(notes, json_string(findings->notes[i]));
    }
    json_t *whole =
        json_pack("{so sf sb so}", "suggestions", suggestions, "run_seconds", findings->run_seconds,
                  "needs_second_run", findings->needs_second_run, "notes", notes);
    putchar('\n'); /* the command's last line may lack one */
    if (json_dumpf(whole, stdout, JSON_REAL_PRECISION(DIGITS)) != 0) {
        fail("cannot write to standard output");
    }
    putchar('\n');
    json_decref(whole);
}
