/* A function's prototype, from its library's debugging information. */
#ifndef SACACHE_ANALYSIS_PROFILE_DWARF_PROTOTYPE_H
#define SACACHE_ANALYSIS_PROFILE_DWARF_PROTOTYPE_H

#include "analysis/profile/hot_functions.h"

#ifdef WITH_LIBDW

/*
 * The caller's to free, or NULL if there is no DWARF for it. A type that is neither a scalar nor a
 * string is spelled `void *`, which cannot be cached.
 */
char *dwarf_prototype(const struct hot_function *function);

#define NO_DWARF "no DWARF"

#else

#define dwarf_prototype(function) NULL
#define NO_DWARF "this build cannot read DWARF (it needs libdw)"

#endif
#endif
