/* Keeping a program's static TLS from running out because it is audited. */
#ifndef SACACHE_LOADER_STATIC_TLS_H
#define SACACHE_LOADER_STATIC_TLS_H

#include <link.h>

/* For each object loaded at start-up. Starts the program again if they need too much. */
void static_tls_count(const struct link_map *map);

/* Executes the program again without LD_AUDIT. Returns if that would not be exactly the same. */
void static_tls_restart_unaudited(void);

#endif
