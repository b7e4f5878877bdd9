/* The commonest hit of all, on a few doubles and at most one int, needs no frame on x86-64. */
#ifndef SACACHE_CALLS_REGISTER_PATH_H
#define SACACHE_CALLS_REGISTER_PATH_H

#include "calls/binding.h"

/* For a plan that has a fast path. NULL if it does not suit the signature or the processor. */
void *register_path_server(const struct plan *plan);

#endif
