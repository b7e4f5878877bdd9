/* Laying out a ledger, and finding, taking and charging its lines. */
#include "store/contents/ledger.h"

#include "cache/bounds.h"
#include "cache/geometry.h"
#include "cache/hash.h"
#include "cache/pages.h"
#include "cache/system_call.h"
#include "store/contents/io.h"

#include <errno.h>
#include <sys/mman.h>

#define LEDGER_MAGIC UINT64_C(0x327265676465436c) /* change it with the layout */
#define LEVELS_CHECK UINT64_C(0x9e3779b100000001)

enum {
    HEADER_SIZE = 4096,
    FIRST_BUCKETS = 32,
    LEVELS_MAX = 17,
    BYTES_PER_GHOST = 8 << 10,
    GHOST_SETS_MIN = 256,
    GHOST_SETS_MAX = 1 << 20,
};

_Static_assert(sizeof(struct ledger_header) <= HEADER_SIZE, "the header fits");
_Static_assert(sizeof(struct bucket) == 512, "a bucket's tags are one cache line");

static uint64_t buckets_in(uint64_t levels)
{
    return FIRST_BUCKETS * ((UINT64_C(1) << levels) - 1);
}

static uint64_t file_size(uint64_t ghost_sets, uint64_t levels)
{
    return HEADER_SIZE + geometry_round_up(ghost_sets * POLICY_WAYS * sizeof(struct ghost), 4096) +
           buckets_in(levels) * sizeof(struct bucket);
}

/* A scribble must not lead anybody past the end of the file. */
static uint64_t levels_in(uint64_t word)
{
    uint64_t levels = (uint32_t)word;
    return word == levels * LEVELS_CHECK && levels <= LEVELS_MAX ? levels : 0;
}

static uint64_t levels_of(const struct ledger *ledger)
{
    return smaller(levels_in(ledger->header->levels), ledger->levels_mapped);
}

long ledger_fill(long fd, uint64_t size)
{
    uint64_t sets =
        smaller(larger(size / BYTES_PER_GHOST / POLICY_WAYS, GHOST_SETS_MIN), GHOST_SETS_MAX);
    const struct {
        struct ledger_params params;
        uint64_t size;
        uint64_t levels;
    } start = {{LEDGER_MAGIC, sets, hash_mix(sets)}, size, LEVELS_CHECK};
    _Static_assert(offsetof(struct ledger_header, boot) == sizeof start, "it begins the header");
    long status = io_allocate(fd, file_size(sets, 0), file_size(sets, 1));
    status = status < 0 ? status : io_allocate(fd, 0, HEADER_SIZE);
    return status < 0 ? status : io_write(fd, &start, sizeof start, 0);
}

long ledger_map(struct ledger *ledger, long fd, uint64_t size)
{
    struct ledger_params params = {0};
    uint64_t words[2] = {0}; /* the size and the levels */
    struct stat status = {0};
    io_read(fd, &params, sizeof params, 0);
    io_read(fd, words, sizeof words, offsetof(struct ledger_header, size));
    SYSTEM_CALL(fstat, fd, &status);
    uint64_t levels = levels_in(words[1]);
    if (params.magic != LEDGER_MAGIC || params.checksum != hash_mix(params.ghost_sets) ||
        !params.ghost_sets || params.ghost_sets > GHOST_SETS_MAX || !levels ||
        (uint64_t)status.st_size < file_size(params.ghost_sets, levels)) {
        return -EPROTO;
    }
    /* Enough addresses for a store full of the smallest files. */
    while (levels < LEVELS_MAX &&
           buckets_in(levels) * LEDGER_WAYS / 4 < larger(size, words[0]) / STORE_BLOCK) {
        levels++;
    }
    uint64_t mapped_size = file_size(params.ghost_sets, levels);
    long mapping = SYSTEM_CALL(mmap, NULL, mapped_size, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
    char *bytes = system_call_address(mapping);
    if (!bytes) {
        return mapping;
    }
    SYSTEM_CALL(madvise, bytes, mapped_size, MADV_DONTDUMP);
    struct ledger_header *header = (void *)bytes;
    *ledger = (struct ledger){
        .header = header,
        .policy = {&header->policy, (void *)(bytes + HEADER_SIZE), params.ghost_sets},
        .buckets = (void *)(bytes + file_size(params.ghost_sets, 0)),
        .levels_mapped = levels,
        .mapped_size = mapped_size,
    };
    return 0;
}

void ledger_unmap(const struct ledger *ledger)
{
    pages_unmap(ledger->header, ledger->mapped_size);
}

long ledger_grow(const struct ledger *ledger, long fd)
{
    uint64_t word = ledger->header->levels;
    uint64_t levels = levels_in(word) + 1;
    if (levels > ledger->levels_mapped) {
        return -EOVERFLOW;
    }
    uint64_t size = file_size(ledger->policy.ghost_sets, levels);
    long status = io_allocate(fd, file_size(ledger->policy.ghost_sets, 0), size);
    /* That fails if `fd` is a successor of the file that is mapped. */
    if (status == 0 && !pages_reserve((char *)ledger->header + size - 1, 1)) {
        status = -ESTALE;
    }
    if (status == 0) {
        atomic_compare_exchange_strong(&ledger->header->levels, &word, levels * LEVELS_CHECK);
    }
    return status;
}

long ledger_allocate_ghosts(const struct ledger *ledger, long fd)
{
    long status = io_allocate(fd, HEADER_SIZE, file_size(ledger->policy.ghost_sets, 0));
    ledger->header->has_ghosts |= status == 0;
    return status;
}

uint64_t ledger_held_back(const struct ledger *ledger)
{
    return ledger->header->has_ghosts ? 0 : file_size(ledger->policy.ghost_sets, 0) - HEADER_SIZE;
}

uint64_t ledger_tag(struct store_key key)
{
    return hash_mix(hash_mix(key.low) + key.high) | 1;
}

uint32_t ledger_capacity(const struct ledger *ledger)
{
    return (uint32_t)(buckets_in(levels_of(ledger)) * LEDGER_WAYS);
}

static _Atomic uint64_t *tag_at(const struct ledger *ledger, uint32_t number)
{
    return &ledger->buckets[number / LEDGER_WAYS].tags[number % LEDGER_WAYS];
}

static struct line *line_at(const struct ledger *ledger, uint32_t number)
{
    return &ledger->buckets[number / LEDGER_WAYS].lines[number % LEDGER_WAYS];
}

struct account ledger_line(const struct ledger *ledger, uint32_t number)
{
    if (number >= ledger_capacity(ledger) || !*tag_at(ledger, number)) {
        return (struct account){0};
    }
    struct line *line = line_at(ledger, number);
    return (struct account){line, {line->key_low, line->key_high}, number};
}

bool ledger_is_current(const struct ledger *ledger, const struct account *account)
{
    return *tag_at(ledger, account->number) == ledger_tag(account->key);
}

/* The first line in the key's buckets whose tag is `wanted`. */
static struct account search(const struct ledger *ledger, struct store_key key, uint64_t wanted)
{
    uint64_t tag = ledger_tag(key);
    for (uint64_t level = 0, levels = levels_of(ledger); level < levels; level++) {
        uint64_t bucket =
            buckets_in(level) + hash_set(hash_mix(tag + level), FIRST_BUCKETS << level);
        for (uint32_t way = 0; way < LEDGER_WAYS; way++) {
            uint32_t number = (uint32_t)bucket * LEDGER_WAYS + way;
            if (*tag_at(ledger, number) == wanted) {
                return (struct account){line_at(ledger, number), key, number};
            }
        }
    }
    return (struct account){.key = key};
}

struct account ledger_find(const struct ledger *ledger, struct store_key key)
{
    return search(ledger, key, ledger_tag(key));
}

struct account ledger_claim(const struct ledger *ledger, struct store_key key, bool *is_new)
{
    struct account account;
    *is_new = false;
    /* Members that come together try the same line, and the losers find the winner's. */
    while (!*is_new) {
        struct account vacant = search(ledger, key, 0);
        account = ledger_find(ledger, key);
        if (account.line || !vacant.line) {
            break;
        }
        uint64_t none = 0;
        account = vacant;
        *is_new =
            atomic_compare_exchange_strong(tag_at(ledger, vacant.number), &none, ledger_tag(key));
    }
    if (*is_new) {
        ledger->header->files++;
        account.line->state = 0; /* a member that was stopped may have written since its release */
        account.line->charge = 0;
        policy_admit(&ledger->policy, &account.line->residency);
    }
    if (account.line) {
        account.line->key_low = key.low; /* whoever took the line may have been killed */
        account.line->key_high = key.high;
    }
    return account;
}

void ledger_release(const struct ledger *ledger, const struct account *account)
{
    _Atomic uint64_t *tag = tag_at(ledger, account->number);
    uint64_t found = *tag;
    if (found && account->line->key_low == account->key.low &&
        account->line->key_high == account->key.high) {
        account->line->state = 0;
        ledger_set_charge(ledger, account, 0);
        if (atomic_compare_exchange_strong(tag, &found, 0)) {
            ledger->header->files--;
        }
    }
}

void ledger_charge(const struct ledger *ledger, const struct account *account, uint64_t more)
{
    ledger->header->charged += more;
    account->line->charge += more;
}

void ledger_set_charge(const struct ledger *ledger, const struct account *account, uint64_t charge)
{
    if (account->line->charge != charge) {
        ledger->header->charged += charge - atomic_exchange(&account->line->charge, charge);
    }
}

/* A total that was left too low may pass zero. */
static uint64_t total(uint64_t word)
{
    return (int64_t)word < 0 ? 0 : word;
}

uint64_t ledger_used(const struct ledger *ledger)
{
    const struct ledger_header *header = ledger->header;
    uint64_t lines = (uint64_t)ledger_capacity(ledger) *
                     (sizeof(struct bucket) / LEDGER_WAYS + LEDGER_LABEL_SIZE);
    return total(header->charged) + header->table_bytes + file_size(ledger->policy.ghost_sets, 0) -
           ledger_held_back(ledger) + larger(lines, total(header->files) * LEDGER_FILE_COST);
}

/* What others change meanwhile may be counted twice or not at all, until the next recount. */
void ledger_recount(const struct ledger *ledger)
{
    struct ledger_header *header = ledger->header;
    uint64_t charged = 0;
    uint64_t files = 0;
    for (uint32_t number = 0, capacity = ledger_capacity(ledger); number < capacity; number++) {
        if (*tag_at(ledger, number)) {
            charged += line_at(ledger, number)->charge;
            files++;
            policy_reconcile(&ledger->policy, &line_at(ledger, number)->residency);
        }
    }
    header->charged = charged;
    header->files = files;
}
