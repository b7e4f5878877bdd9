/* The names and groups of the ready-made functions. */
#include "record/catalog.h"

/* Arrays rather than pointers, which every host would have to relocate at start-up. */
static const struct {
    char name[23];
    unsigned char group;
} builtins[] = {
#define X(group, name) {#name, GROUP_##group},
    CATALOG(X)
#undef X
};

static const char group_names[GROUP_COUNT][8] = {"read", "stat", "users", "hosts", "math", "crypt"};

const char *catalog_name(enum builtin function)
{
    return builtins[function].name;
}

enum catalog_group catalog_group(enum builtin function)
{
    return (enum catalog_group)builtins[function].group;
}

const char *catalog_group_name(enum catalog_group group)
{
    return group_names[group];
}

bool catalog_group_is_built(enum catalog_group group)
{
#ifdef HAVE_SODIUM_H
    return group < GROUP_COUNT;
#else
    return group != GROUP_CRYPT;
#endif
}
