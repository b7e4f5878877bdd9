/* The usual hit, on a few scalars, compiled with the table's search for each size of key. */
#ifndef SACACHE_CALLS_FAST_PATH_H
#define SACACHE_CALLS_FAST_PATH_H

#include "calls/call.h"

void fast_path_start(void);

/* The fastest that suits the plan and the settings. It leaves all but plain hits to call_serve. */
call_server *fast_path_server(const struct plan *plan);

#endif
