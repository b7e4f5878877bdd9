/* Lists the functions of each group. */
#include "cli/groups.h"

#include "util/fail.h"

#include <stdlib.h>

char *group_members(enum catalog_group group, const char *separator)
{
    char *names = must_format("%s", "");
    for (enum builtin function = 0; function < BUILTIN_COUNT; function++) {
        if (catalog_group(function) == group) {
            char *before = names;
            names = must_format("%s%s%s", before, *before ? separator : "", catalog_name(function));
            free(before);
        }
    }
    return names;
}
