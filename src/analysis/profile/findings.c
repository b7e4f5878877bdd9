/* Ranks the suggestions, and prints them for a person or as JSON. */
#include "analysis/profile/findings.h"

#include "analysis/profile/measurement.h"
#include "cli/wrap.h"
#include "util/shell.h"

#include <jansson.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    INDENT = 3,
    DIGITS = 4,
};

static const struct {
    const char *variable;
    const char *flag;
    const char *separator; /* NULL for a switch */
} settings[SETTING_COUNT] = {
    [SETTING_STABLE] = {"SACACHE_STABLE", "--stable", ":"},
    [SETTING_LIBRARIES] = {"SACACHE_LIBRARIES", "--libraries", NULL},
    [SETTING_FUNCTIONS] = {"SACACHE_FUNCTIONS", "--functions", ";"},
};

void list_append(char **list, const char *separator, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *item = must_format_list(format, arguments);
    va_end(arguments);
    char *longer = must_format("%s%s%s", *list ? *list : "", *list ? separator : "", item);
    free(item);
    free(*list);
    *list = longer;
}

static char *cleaned(char *text)
{
    char *clean = display_clean(text);
    free(text);
    return clean;
}

void findings_note(struct findings *findings, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *note = must_format_list(format, arguments);
    va_end(arguments);
    findings->notes = must_resize(findings->notes, findings->note_count + 1, sizeof(char *));
    findings->notes[findings->note_count++] = cleaned(note);
}

/* A quarter of the table stays free: a loop that fills it would never hit. */
static uint64_t memory_for(uint64_t bytes, uint64_t room)
{
    uint64_t memory = room;
    while (bytes > memory / 4 * 3) {
        memory += room;
    }
    return memory > room ? memory : 0;
}

/* --libraries does nothing without --stable. */
static bool goes_before(const struct suggestion *one, const struct suggestion *other)
{
    return one->seconds > other->seconds &&
           !(one->setting == SETTING_LIBRARIES && other->setting == SETTING_STABLE);
}

void findings_suggest(struct findings *findings, struct suggestion suggestion, uint64_t bytes,
                      uint64_t room)
{
    suggestion.memory = memory_for(bytes, room);
    if (suggestion.memory > (uint64_t)sysconf(_SC_PHYS_PAGES) * (uint64_t)getpagesize() / 4 * 3) {
        findings_note(findings, "%s %s would save %s, but needs %s, too much for this machine.",
                      settings[suggestion.setting].flag, suggestion.value,
                      display_seconds(suggestion.seconds).text,
                      display_bytes(suggestion.memory).text);
        free(suggestion.value);
        free(suggestion.reason);
        return;
    }
    if (suggestion.memory) {
        list_append(&suggestion.reason, " ", "It needs --memory %juM.",
                    (uintmax_t)suggestion.memory >> 20);
    }
    suggestion.reason = cleaned(suggestion.reason);
    size_t place = findings->suggestion_count++;
    struct suggestion *all = must_resize(findings->suggestions, place + 1, sizeof *all);
    for (; place > 0 && goes_before(&suggestion, &all[place - 1]); place--) {
        all[place] = all[place - 1];
    }
    all[place] = suggestion;
    findings->suggestions = all;
}

static void append_option(char **line, enum setting setting, const char *value)
{
    shell_append(line, settings[setting].flag);
    if (settings[setting].separator) {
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
        list_append(&values[each->setting], settings[each->setting].separator, "%s", each->value);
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
    json_t *object = json_pack("{ss ss sf ss}", "variable", settings[suggestion->setting].variable,
                               "value", suggestion->value, "saves_seconds", suggestion->seconds,
                               "reason", suggestion->reason);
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

void findings_release(struct findings *findings)
{
    for (size_t i = 0; i < findings->suggestion_count; i++) {
        free(findings->suggestions[i].value);
        free(findings->suggestions[i].reason);
    }
    for (size_t i = 0; i < findings->note_count; i++) {
        free(findings->notes[i]);
    }
    free(findings->suggestions);
    free(findings->notes);
}
