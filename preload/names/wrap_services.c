/* Calls after which a name service may answer differently. */
#include "paths/edits.h"
#include "runtime/fresh.h"
#include "runtime/real.h"

#include <nss.h>
#include <resolv.h>
#include <shadow.h>
#include <unistd.h>

#define WRAP_SERVICES(...) WRAP_NOTING(edits_note(&edits.services), int, __VA_ARGS__)

/* Programs call these two when the network has changed. */
WRAP_SERVICES(__res_init, (void), ())
WRAP_SERVICES(__res_ninit, (res_state state), (state))

WRAP_SERVICES(sethostname, (const char *host, size_t size), (host, size))
WRAP_SERVICES(setdomainname, (const char *domain, size_t size), (domain, size))
WRAP_SERVICES(__nss_configure_lookup, (const char *database, const char *services),
              (database, services))

/* It makes and locks a file from inside libc. */
WRAP_NOTING(fresh_barrier(), int, lckpwdf, (void), ())
