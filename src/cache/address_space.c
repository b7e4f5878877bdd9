/* A sixteenth of the limit in all. */
#include "cache/address_space.h"

#include "cache/bounds.h"
#include "cache/system_call.h"

#include <sys/resource.h>

enum {
    SHARED_PART = 20,
    PRIVATE_PART = 16,
    PRIVATE_PART_BESIDE_SHARED = 80,
};

bool address_space_has_shared;

static uint64_t part_of_limit(int resource, uint64_t part)
{
    uint64_t limit[2] = {UINT64_MAX, UINT64_MAX};
    SYSTEM_CALL(prlimit64, 0, resource, NULL, limit);
    return limit[0] == UINT64_MAX ? ADDRESS_SPACE_UNLIMITED : limit[0] / part;
}

uint64_t address_space_for_shared(void)
{
    return part_of_limit(RLIMIT_AS, SHARED_PART);
}

/* ulimit -d counts private memory alone. */
uint64_t address_space_for_private(void)
{
    return smaller(part_of_limit(RLIMIT_AS, address_space_has_shared ? PRIVATE_PART_BESIDE_SHARED
                                                                     : PRIVATE_PART),
                   part_of_limit(RLIMIT_DATA, PRIVATE_PART));
}
