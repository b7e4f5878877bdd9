/* The usual hit, on a few scalars, compiled with the table's search for each size of key. */
#ifndef SACACHE_CALLS_QUICK_H
#define SACACHE_CALLS_QUICK_H

#include "calls/call.h"

/* The fastest that suits the plan and the settings. It leaves all but plain hits to call_serve. */
call_server *quick_server_for(const struct plan *plan);

#endif
