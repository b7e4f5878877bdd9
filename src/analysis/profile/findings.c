/* Ranks the suggestions, and drops those that need too much memory. */
#include "analysis/profile/findings.h"

#include <stdlib.h>
#include <unistd.h>

const struct setting_spelling setting_spellings[SETTING_COUNT] = {
    [SETTING_STABLE] = {"SACACHE_STABLE", "--stable", ":"},
    [SETTING_LIBRARIES] = {"SACACHE_LIBRARIES", "--libraries", NULL},
    [SETTING_FUNCTIONS] = {"SACACHE_FUNCTIONS", "--functions", ";"},
};

static char *cleaned(char *text)
{
    char *clean = display_clean(text);
    free(text);
    return clean;
}

void findings_note(struct findings *findings, const char *format, ...)
{
    char *note = MUST_FORMAT_REST(format);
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
                      setting_spellings[suggestion.setting].flag, suggestion.value,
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
