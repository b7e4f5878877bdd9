/* The names of the policies. */
#include "model/policy.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static const char *const names[] = {
    [POLICY_LRU] = "lru",     [POLICY_FIFO] = "fifo",
    [POLICY_CLOCK] = "clock", [POLICY_FWF] = "fwf",
    [POLICY_LRU_K] = "lru-",  [POLICY_LFU] = "lfu",
    [POLICY_REUSE] = "reuse", [POLICY_LFU_RESIDENT] = "lfu-resident",
    [POLICY_OPT] = "opt",     [POLICY_S3FIFO] = "s3fifo",
    [POLICY_KEEP] = "keep",
};

struct policy_name policy_name(struct policy policy)
{
    struct policy_name name;
    if (policy.kind == POLICY_LRU_K) {
        snprintf(name.text, sizeof name.text, "lru-%" PRIu32, policy.depth);
    } else {
        snprintf(name.text, sizeof name.text, "%s", names[policy.kind]);
    }
    return name;
}

static bool parse_depth(const char *digits, struct policy *policy)
{
    unsigned long long depth = strtoull(digits, NULL, 10);
    if (digits[strspn(digits, "0123456789")] != '\0' || depth < 1 || depth > UINT32_MAX) {
        return false;
    }
    *policy = (struct policy){POLICY_LRU_K, (uint32_t)depth};
    return true;
}

bool policy_parse(const char *name, struct policy *policy)
{
    size_t prefix = strlen(names[POLICY_LRU_K]);
    if (strncasecmp(name, names[POLICY_LRU_K], prefix) == 0) {
        return parse_depth(name + prefix, policy);
    }
    for (size_t kind = 0; kind < sizeof names / sizeof *names; kind++) {
        if (strcasecmp(name, names[kind]) == 0) {
            *policy = (struct policy){.kind = (enum policy_kind)kind};
            return true;
        }
    }
    return false;
}
