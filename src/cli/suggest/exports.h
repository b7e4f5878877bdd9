/* The functions that a shared library exports, from its file. */
#ifndef SACACHE_CLI_SUGGEST_EXPORTS_H
#define SACACHE_CLI_SUGGEST_EXPORTS_H

#include <stdbool.h>
#include <stdint.h>

struct export
{
    bool found;
    bool is_indirect;      /* an IFUNC, so the address is its resolver's */
    bool is_bound_by_name; /* the library's own calls to it go through the dynamic linker too */
    uint64_t address;
};

struct export exports_find(const char *library, const char *name);

#endif
