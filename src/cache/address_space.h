/* How much of a limit on address space the tables take. The rest is the program's. */
#ifndef SACACHE_CACHE_ADDRESS_SPACE_H
#define SACACHE_CACHE_ADDRESS_SPACE_H

#include <stdbool.h>
#include <stdint.h>

#define ADDRESS_SPACE_UNLIMITED UINT64_MAX

/* Whether this process has a shared table mapped. Its private ones then get less. */
extern bool address_space_has_shared;

/* Bytes, under the limits as they are now. Both keep errno, and are safe in a signal handler. */
uint64_t address_space_for_shared(void);
uint64_t address_space_for_private(void);

#endif
