/* Files without a name, for requests that are read more than once. */
#ifndef SACACHE_UTIL_TEMPORARY_H
#define SACACHE_UTIL_TEMPORARY_H

#include <stdio.h>

FILE *temporary_open(void);

/* After an error in writing or reading one. */
_Noreturn void temporary_fail(void);

#endif
