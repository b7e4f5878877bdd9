/* Parses lists, counts, shares and periods from flags. */
#include "cli/offline/flags.h"

#include "record/options.h"
#include "util/display.h"
#include "util/fail.h"

#include <stdlib.h>
#include <string.h>

static char *trim(char *text)
{
    size_t length = strlen(text);
    while (length > 0 && text[length - 1] == ' ') {
        text[--length] = '\0';
    }
    return text + strspn(text, " ");
}

struct list values_list(const struct arguments *arguments, const char *name)
{
    const char *value = arguments_value(arguments, name);
    struct list list = {.items = must_allocate(value ? strlen(value) + 1 : 1, sizeof *list.items)};
    if (!value) {
        list.count = 1;
        return list;
    }
    for (char *rest = must_format("%s", value); rest;) {
        list.items[list.count++] = trim(strsep(&rest, ","));
    }
    return list;
}

/* 1e7, since 10M is 10 times 2^20. */
static bool parse_power_of_ten(const char *text, uint64_t *count)
{
    char *end = NULL;
    double value = strtod(text, &end);
    if (*end || text[strspn(text, "0123456789.eE")] || !strpbrk(text, "eE") || value >= 0x1p63) {
        return false;
    }
    *count = (uint64_t)value;
    return (double)*count == value;
}

uint64_t values_count(const char *name, const char *text, uint64_t fallback, uint64_t most)
{
    uint64_t count = fallback;
    if (text && (!(quantity_parse_count(text, &count) || parse_power_of_ten(text, &count)) ||
                 count < 1 || count > most)) {
        char accepts[128];
        struct text words = TEXT_OVER(accepts);
        text_add(&words, "a whole number from 1 to %s", display_count(most).text);
        if (most > UINT16_MAX) {
            text_add(&words, ", such as 4096, 64K or 1e6");
        }
        arguments_refuse(name, text, accepts);
    }
    return count;
}

uint64_t values_seed(const char *text, uint64_t fallback)
{
    if (text && !quantity_parse_integer(text, &fallback)) {
        arguments_refuse("seed", text, "a whole number below 2^64, in decimal or after 0x");
    }
    return fallback;
}

enum sacache_rehash values_rehash(const char *text, enum sacache_rehash fallback)
{
    if (text && !options_parse_rehash(text, &fallback)) {
        arguments_refuse("rehash", text, "off, full or incremental");
    }
    return fallback;
}

struct period flag_period(const struct arguments *arguments)
{
    const char *text = arguments_value(arguments, "rehash-period");
    struct period period = {0};
    if (text && !quantity_parse_period(text, &period)) {
        arguments_refuse("rehash-period", text,
                         "a number above 0, a multiple of the entries (16x) or a power (k^2)");
    }
    return period;
}

uint64_t flag_count(const struct arguments *arguments, const char *name, uint64_t fallback,
                    uint64_t most)
{
    return values_count(name, arguments_value(arguments, name), fallback, most);
}

double flag_share(const struct arguments *arguments, const char *name, double fallback)
{
    const char *text = arguments_value(arguments, name);
    uint64_t billionths = 0;
    if (text && (!quantity_parse_fraction(text, &billionths) || billionths >= QUANTITY_ONE)) {
        arguments_refuse(name, text, "a share from 0 to below 1, such as 0.05 or 5%");
    }
    return text ? (double)billionths / QUANTITY_ONE : fallback;
}

double flag_real(const struct arguments *arguments, const char *name, double fallback, double least,
                 double most)
{
    const char *text = arguments_value(arguments, name);
    char *end = NULL;
    double value = text ? strtod(text, &end) : fallback;
    if (text && (end == text || !quantity_is_blank(end) || !(value >= least && value <= most))) {
        char accepts[64];
        struct text words = TEXT_OVER(accepts);
        text_add(&words, "a number from %.10g to %.10g", least, most);
        arguments_refuse(name, text, accepts);
    }
    return value;
}
