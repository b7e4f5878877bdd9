/* Choosing the parameters of a shared table, checking them, and laying it out. */
#include "cache/shared/layout.h"

#include "cache/bounds.h"
#include "cache/geometry.h"
#include "cache/set.h"
#include "cache/system_call.h"

#include <elf.h>
#include <errno.h>
#include <sys/random.h>
#include <time.h>

#if defined(__x86_64__)
#define PROCESSOR EM_X86_64
#elif defined(__aarch64__)
#define PROCESSOR EM_AARCH64
#else
#define PROCESSOR EM_NONE
#endif

#define MEMORY_MAX (UINT64_C(1) << 42) /* a ring's positions reach twice as far */

enum {
    HEADER_SIZE = 4096,
    WORDS_SIZE = 1 << 20,
    WORDS_SHARE = 16,
    SEGMENT_SIZE = 64 << 10,
    SEGMENTS_MIN = 4,
    SEGMENTS_WANTED = 32,
    ITEMS_WANTED = 8, /* of the largest in a segment: its unused end is less than one of them */
    BYTES_PER_ENTRY = 512,
    ENTRIES_PLENTY = 1 << 20, /* from here on, half as many for the same memory */
};

_Static_assert(sizeof(struct share_header) <= HEADER_SIZE, "the header fits");

static uint64_t largest_item(const struct sacache_config *config)
{
    return geometry_round_up(config->entry_size + SLOT_BYTES, 64);
}

static uint64_t take(uint64_t *end, uint64_t size)
{
    uint64_t start = *end;
    *end = geometry_round_up(start + size, 128);
    return start;
}

bool share_lay_out(const struct share_params *params, struct share_layout *layout)
{
    const struct sacache_config *config = &params->config;
    uint64_t sets = config->entries / config->ways;
    uint64_t item = largest_item(config);
    uint64_t words_size = WORDS_SIZE;
    while (words_size > params->size / WORDS_SHARE) {
        words_size /= 2;
    }
    layout->word_count = words_size / sizeof(uint64_t);
    layout->segment_size = larger(item, smaller(larger(SEGMENT_SIZE, ITEMS_WANTED * item),
                                                params->size / SEGMENTS_WANTED / 64 * 64));
    uint64_t end = HEADER_SIZE;
    layout->words = take(&end, words_size);
    layout->leases = take(&end, sets * sizeof(struct lease));
    layout->sets_in_use = take(&end, table_sets_in_use_size(config));
    layout->rows =
        take(&end, sets * table_row_lanes(config->ways, (enum sacache_policy)params->policy) *
                       sizeof(uint16_t));
    layout->segments = take(&end, params->size / layout->segment_size * sizeof(uint64_t));
    layout->set_counters = take(&end, sets * SHARE_SET_COUNTERS * sizeof(uint64_t));
    layout->slots = take(&end, config->entries * sizeof(struct slot));
    layout->ring = end;
    layout->segment_count = end < params->size ? (params->size - end) / layout->segment_size : 0;
    return layout->segment_count >= SEGMENTS_MIN;
}

static uint64_t checksum_of(const struct share_params *params)
{
    uint64_t words[offsetof(struct share_params, checksum) / sizeof(uint64_t)];
    uint64_t checksum = 0;
    memcpy(words, params, sizeof words);
    for (size_t i = 0; i < sizeof words / sizeof *words; i++) {
        checksum = hash_mix(checksum ^ words[i]) + 1;
    }
    return checksum;
}

void share_set_checksum(struct share_params *params)
{
    params->checksum = checksum_of(params);
}

static void draw_random(uint64_t words[static 2])
{
    if (SYSTEM_CALL(getrandom, words, 2 * sizeof *words, GRND_NONBLOCK) < 0) {
        struct timespec now = {0};
        SYSTEM_CALL(clock_gettime, CLOCK_REALTIME, &now);
        words[0] = hash_mix(hash_mix((uint64_t)now.tv_sec) + (uint64_t)now.tv_nsec);
        words[1] = hash_mix(words[0] + (uintptr_t)words);
    }
}

/* Room for every entry at the largest size, outside the ring's oldest quarter. */
static uint64_t memory_for(struct sacache_config config, enum sacache_policy policy)
{
    if (!geometry_complete(&config, policy)) {
        return SHARE_DEFAULT_MEMORY;
    }
    uint64_t item = largest_item(&config);
    uint64_t index = config.entries * 128 +
                     config.entries / config.ways * (policy == SACACHE_POLICY_KEEP ? 1024 : 512);
    return (config.entries + SEGMENTS_WANTED) * item / 2 * 3 + index + 2 * (uint64_t)WORDS_SIZE;
}

static uint64_t entries_for(uint64_t memory)
{
    uint64_t entries = larger(smaller(memory / BYTES_PER_ENTRY, ENTRIES_PLENTY),
                              memory / (2 * (uint64_t)BYTES_PER_ENTRY));
    return smaller(entries, SACACHE_ENTRIES_MAX);
}

bool share_preview(const struct share_request *request, struct sacache_config *config,
                   uint64_t *memory, struct share_result *result)
{
    struct share_params params;
    if (!share_plan(request, UINT64_MAX, &params, result)) {
        return false;
    }
    *config = params.config;
    *memory = params.size;
    return true;
}

bool share_plan(const struct share_request *request, uint64_t space, struct share_params *params,
                struct share_result *result)
{
    struct sacache_config config = request->config;
    uint64_t memory = request->memory  ? request->memory
                      : config.entries ? memory_for(config, request->policy)
                                       : SHARE_DEFAULT_MEMORY;
    if (memory < SHARE_MEMORY_MIN || memory > MEMORY_MAX) {
        return share_fail(result, SHARE_BAD_REQUEST, EINVAL,
                          "its memory must be from 256 KiB to 4 TiB");
    }
    uint64_t affordable = address_space_for_shared();
    bool is_limit = affordable < space;
    enum share_problem lack = is_limit ? SHARE_OVER_LIMIT : SHARE_NO_SPACE;
    int error = is_limit ? ENOMEM : ENOSPC;
    space = smaller(space, affordable);
    bool shrunk = space < memory;
    uint64_t size = smaller(memory, space) / PAGE_SIZE_MAX * PAGE_SIZE_MAX;
    if (size < SHARE_MEMORY_MIN) {
        return share_fail(result, lack, error, NULL);
    }
    if (!config.entries || (shrunk && config.entries > entries_for(size))) {
        config.entries = larger(entries_for(size), config.ways);
    }
    if (!geometry_complete(&config, request->policy)) {
        return share_fail(result, SHARE_BAD_REQUEST, EINVAL, "a setting is out of range");
    }
    uint64_t random[2] = {0};
    draw_random(random);
    config.seed = request->insists_on_seed ? config.seed : random[0];
    *params = (struct share_params){
        .magic = SHARE_MAGIC,
        .layout_version = SHARE_LAYOUT_VERSION,
        .processor = PROCESSOR,
        .id = random[1] | 1,
        .size = size,
        .memory_requested = memory,
        .entries_requested = request->config.entries,
        .config = config,
        .policy = request->policy,
    };
    share_set_checksum(params);
    struct share_layout layout;
    if (!share_lay_out(params, &layout)) {
        return shrunk ? share_fail(result, lack, error, NULL)
                      : share_fail(result, SHARE_BAD_REQUEST, EINVAL,
                                   "its memory is too small for its index and four blocks");
    }
    *result = (struct share_result){.problem = shrunk ? SHARE_SHRUNK : SHARE_FINE,
                                    .error = shrunk ? error : 0};
    return true;
}

static bool is_valid(const struct share_params *params)
{
    struct sacache_config completed = params->config;
    struct share_layout layout;
    return params->checksum == checksum_of(params) && params->id &&
           params->size >= SHARE_MEMORY_MIN && params->size <= MEMORY_MAX &&
           params->policy <= SACACHE_POLICY_KEEP &&
           geometry_complete(&completed, (enum sacache_policy)params->policy) &&
           racy_equal(&completed, &params->config, sizeof completed) &&
           share_lay_out(params, &layout);
}

static const char *first_difference(const struct share_params *params,
                                    const struct share_request *request)
{
    const struct sacache_config *has = &params->config;
    const struct sacache_config *wants = &request->config;
    if (request->memory && request->memory != params->memory_requested) {
        return "memory";
    }
    if (wants->entries && wants->entries != params->entries_requested &&
        wants->entries != has->entries) {
        return "entries";
    }
    if (wants->entry_size && wants->entry_size != has->entry_size) {
        return "block";
    }
    if (wants->ways && wants->ways != has->ways) {
        return "ways";
    }
    if (wants->rehash_period && wants->rehash_period != has->rehash_period) {
        return "rehash-period";
    }
    if (request->insists_on_rehash && wants->rehash != has->rehash) {
        return "rehash";
    }
    if (request->insists_on_seed && wants->seed != has->seed) {
        return "seed";
    }
    return request->insists_on_policy && request->policy != params->policy ? "policy" : NULL;
}

bool share_accept(const struct share_params *params, uint64_t size,
                  const struct share_request *request, struct share_result *result)
{
    if (params->magic == __builtin_bswap64(SHARE_MAGIC) ||
        (params->magic == SHARE_MAGIC &&
         (params->layout_version != SHARE_LAYOUT_VERSION || params->processor != PROCESSOR))) {
        return share_fail(result, SHARE_FOREIGN, EPROTO, NULL);
    }
    if (params->magic != SHARE_MAGIC || params->size != size || !is_valid(params)) {
        return share_fail(result, SHARE_DAMAGED, EPROTO, NULL);
    }
    const char *setting = request ? first_difference(params, request) : NULL;
    return !setting || share_fail(result, SHARE_MISMATCH, EEXIST, setting);
}
