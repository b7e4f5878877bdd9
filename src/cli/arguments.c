/* Parses a subcommand's flags and operands. */
#include "cli/arguments.h"

#include "record/quantity.h"
#include "record/text.h"
#include "util/fail.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

static const struct flag *find_name(const struct flag *flags, const char *name, size_t length)
{
    for (; flags->name; flags++) {
        if (strlen(flags->name) == length && strncmp(flags->name, name, length) == 0) {
            return flags;
        }
    }
    return NULL;
}

static const struct flag *find_letter(const struct flag *flags, char letter)
{
    for (; flags->name; flags++) {
        if (flags->letter == letter) {
            return flags;
        }
    }
    return NULL;
}

static const struct flag *find_negated(const struct flag *flags, const char *word)
{
    static const char prefix[] = "--no-";
    if (strncmp(word, prefix, strlen(prefix)) != 0) {
        return NULL;
    }
    const struct flag *flag =
        find_name(flags, word + strlen(prefix), strlen(word + strlen(prefix)));
    return flag && !flag->placeholder ? flag : NULL;
}

static void store(struct arguments *arguments, const struct flag *flag, const char *value)
{
    char **slot = &arguments->values[flag - arguments->flags];
    char *earlier = *slot;
    *slot = earlier && flag->separator ? must_format("%s%c%s", earlier, flag->separator, value)
                                       : must_format("%s", value);
    free(earlier);
}

static void store_switch(struct arguments *arguments, const struct flag *flag, const char *value)
{
    bool on = true;
    if (value && !quantity_parse_switch(value, &on)) {
        arguments_refuse(flag->name, value, "1, true, yes or on; 0, false, no or off");
    }
    store(arguments, flag, on ? "1" : "0");
}

/*
 * In `--adapt 0 -- app` the 0 is the switch's value, but in `--stats true` the word is a program.
 * Only a later "--" tells them apart.
 */
static bool is_value_of_switch(char **next)
{
    bool on = false;
    if (!*next || !quantity_parse_switch(*next, &on)) {
        return false;
    }
    while (*next && strcmp(*next, "--") != 0) {
        next++;
    }
    return *next != NULL;
}

/* Returns the number of words taken. */
static size_t take_flag(struct arguments *arguments, char **words)
{
    const char *word = words[0];
    const struct flag *flag = find_negated(arguments->flags, word);
    if (flag) {
        store(arguments, flag, "0");
        return 1;
    }
    size_t length = strcspn(word, "=");
    const char *attached = word[length] ? word + length + 1 : NULL;
    if (word[1] == '-') {
        flag = find_name(arguments->flags, word + 2, length - 2);
    } else {
        flag = find_letter(arguments->flags, word[1]);
        /* -I/usr/include, as a compiler takes it. A word such as -entries is a slip. */
        if (flag && length > 2) {
            flag = flag->placeholder && !find_name(arguments->flags, word + 1, length - 1) ? flag
                                                                                           : NULL;
            attached = word + 2;
        }
    }
    if (!flag) {
        fail_usage("unknown option '%.*s'", (int)length, word);
    }
    if (!flag->placeholder) {
        bool detached = !attached && is_value_of_switch(words + 1);
        store_switch(arguments, flag, detached ? words[1] : attached);
        return detached ? 2 : 1;
    }
    if (!attached && (!words[1] || strncmp(words[1], "--", 2) == 0)) {
        fail_usage("--%s needs a value: --%s %s", flag->name, flag->name, flag->placeholder);
    }
    store(arguments, flag, attached ? attached : words[1]);
    return attached ? 1 : 2;
}

static size_t count_flags(const struct flag *flags)
{
    size_t count = 0;
    while (flags[count].name) {
        count++;
    }
    return count;
}

struct arguments arguments_parse(const struct flag *flags, char **words, bool operand_ends_flags)
{
    size_t word_count = 0;
    while (words[word_count]) {
        word_count++;
    }
    struct arguments arguments = {
        .flags = flags,
        .values = must_allocate(count_flags(flags), sizeof(char *)),
        .operands = must_allocate(word_count + 1, sizeof(char *)),
    };
    bool flags_ended = false;
    while (*words && !arguments.wants_help) {
        if (flags_ended || (*words)[0] != '-' || (*words)[1] == '\0') {
            arguments.operands[arguments.operand_count++] = *words++;
            flags_ended |= operand_ends_flags;
        } else if (strcmp(*words, "--") == 0) {
            flags_ended = true;
            words++;
        } else if (strcmp(*words, "--help") == 0 || strcmp(*words, "-h") == 0) {
            arguments.wants_help = true;
        } else {
            words += take_flag(&arguments, words);
        }
    }
    return arguments;
}

const char *arguments_value(const struct arguments *arguments, const char *name)
{
    const struct flag *flag = find_name(arguments->flags, name, strlen(name));
    assert(flag);
    return arguments->values[flag - arguments->flags];
}

bool arguments_switch(const struct arguments *arguments, const char *name)
{
    const char *value = arguments_value(arguments, name);
    return value && value[0] == '1';
}

const char *arguments_only_operand(const struct arguments *arguments, const char *what)
{
    if (arguments->operand_count == 0) {
        fail_usage("%s is missing", what);
    }
    if (arguments->operand_count > 1) {
        fail_usage("expected one %s, but '%s' follows '%s'", what, arguments->operands[1],
                   arguments->operands[0]);
    }
    return arguments->operands[0];
}

void arguments_refuse(const char *name, const char *value, const char *accepts)
{
    char bytes[256];
    struct text quoted = TEXT_OVER(bytes);
    text_add_quoted(&quoted, value, strlen(value));
    fail_usage("--%s is %s, but accepts %s", name, bytes, accepts);
}
