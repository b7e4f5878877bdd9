/*
 * Any environment, a variable to a line, is refused in one line or gives a table that can be made.
 */
#include "record/options.h"
#include "functions/fuzz/promises.h"

#include <stdlib.h>

enum {
    VARIABLES_MAX = 32
};

static void check_options(const struct options *options)
{
    const struct sacache_config *table = &options->table;
    assert(table->ways >= 1 && table->ways <= SACACHE_WAYS_MAX);
    assert(table->entries >= table->ways && table->entries % table->ways == 0);
    assert(table->entries < SACACHE_ENTRIES_MAX + SACACHE_WAYS_MAX);
    assert(table->entry_size >= 64 && table->entry_size <= 16 << 20);
    assert(table->rehash_period > 0 && options->verify <= QUANTITY_ONE && options->functions);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
    char message[1024];
    char *environment[VARIABLES_MAX + 1] = {0};
    char *lines = strndup((const char *)bytes, size);
    char *rest = lines;
    for (size_t i = 0; rest && i < VARIABLES_MAX; i++) {
        environment[i] = strdup(strsep(&rest, "\n")); /* apart, so that an overrun shows */
        struct text warning = TEXT_OVER(message);
        if (options_is_unknown(environment[i], &warning)) {
            assert_one_line(&warning);
        }
    }
    struct options options;
    struct text error = TEXT_OVER(message);
    if (options_read(&options, environment, &error)) {
        check_options(&options);
    } else {
        assert_one_line(&error);
    }
    for (char **variable = environment; *variable; variable++) {
        free(*variable);
    }
    free(lines);
    return 0;
}
