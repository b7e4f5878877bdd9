/* Adding to a store, a chunk at a time, and the counts of what it refused. */
#include "cache/bounds.h"
#include "cache/pages.h"
#include "store/contents/accounts.h"
#include "store/contents/eviction.h"
#include "store/contents/io.h"
#include "store/contents/labels.h"
#include "store/contents/part.h"
#include "store/contents/upkeep.h"
#include "store/contents/whole.h"

#include <errno.h>

static enum store_outcome outcome_of(long result)
{
    switch (-result) {
    case 0:
        return STORE_KEPT;
    case EOVERFLOW: /* of the ledger */
        return STORE_FULL;
    case ENOSPC:
    case EDQUOT:
        return STORE_DISK_FULL;
    case EFBIG:
        return STORE_FILE_LIMIT;
    case EMFILE:
    case ENFILE:
        return STORE_NO_DESCRIPTOR;
    default:
        return STORE_DISK_ERROR;
    }
}

const char *store_outcome_text(enum store_outcome outcome)
{
    static const char *const texts[STORE_OUTCOMES] = {
        [STORE_KEPT] = "nothing stood in the way",
        [STORE_FULL] = "the store is full of files in use",
        [STORE_DISK_FULL] = "its file system is full",
        [STORE_FILE_LIMIT] = "the limit on the size of files (ulimit -f) is too low",
        [STORE_NO_DESCRIPTOR] = "the process had no descriptor to spare",
        [STORE_DISK_ERROR] = "its folder could not be written",
        [STORE_BAD_ORIGINAL] = "the original changed or could not be read",
    };
    return texts[outcome];
}

static enum store_outcome count(const struct store *store, enum store_outcome outcome)
{
    if (outcome != STORE_KEPT) {
        store->ledger.header->refusals[outcome]++;
    }
    return outcome;
}

bool store_claim_warning(struct store *store, uint64_t run)
{
    return atomic_exchange(&store->ledger.header->warned_run, run) != run;
}

struct store_usage store_usage(const struct store *store)
{
    const struct ledger_header *header = store->ledger.header;
    struct store_usage usage = {
        .size = header->size,
        .used = ledger_used(&store->ledger),
        .files = (int64_t)header->files < 0 ? 0 : header->files,
        .evictions = header->evictions,
        .damaged = header->damaged,
    };
    for (int outcome = 0; outcome < STORE_OUTCOMES; outcome++) {
        usage.refusals[outcome] = header->refusals[outcome];
    }
    return usage;
}

static bool is_within(const struct store_original *original, uint64_t offset, uint64_t length)
{
    return original->size <= INT64_MAX && offset <= original->size &&
           length <= original->size - offset;
}

/* The share of a range that lies in its first chunk. */
static struct miss first_miss(const struct store_original *original, uint64_t offset,
                              uint64_t length)
{
    return (struct miss){ledger_tag(original->key), original->size, offset,
                         smaller(length, POLICY_CHUNK - offset % POLICY_CHUNK)};
}

/* The most that it may take. Its line is charged all but the ledger's share. */
static uint64_t cost_of(const struct store *store, const struct miss *miss)
{
    return part_cost(miss->offset, miss->length) + 2 * store->inode_cost + LEDGER_FILE_COST;
}

static bool is_whole(const struct account *account)
{
    return account->line && account->line->state & LINE_WHOLE;
}

bool store_has_room(const struct store *store, uint64_t length)
{
    return length <= INT64_MAX &&
           eviction_is_needless(store, cost_of(store, &(struct miss){.length = length}));
}

static enum store_outcome refuse(struct store *store, const struct miss *miss)
{
    policy_refuse(&store->ledger.policy, miss->length);
    upkeep_pace(store);
    return STORE_FULL;
}

bool store_admits(struct store *store, const struct store_original *original, uint64_t offset,
                  uint64_t length)
{
    if (!is_within(original, offset, length)) {
        return false;
    }
    do {
        struct miss miss = first_miss(original, offset, length);
        if (eviction_would_admit(store, &miss, cost_of(store, &miss))) {
            return true;
        }
        refuse(store, &miss);
        offset += miss.length;
        length -= miss.length;
    } while (length);
    count(store, STORE_FULL);
    return false;
}

/* Charges first and looks afterwards, so that members who add at once cannot pass the budget. */
static bool reserve(const struct store *store, const struct account *account, uint64_t charge)
{
    ledger_charge(&store->ledger, account, charge);
    bool fits = eviction_is_needless(store, 0);
    if (!fits && account->line->charge >= charge) {
        ledger_charge(&store->ledger, account, -charge);
    }
    return fits;
}

/* Removes what a failure, or a race with a publisher or an evictor, has left of no use. */
static void tidy(struct store *store, const struct account *account, bool has_failed, bool has_map)
{
    bool is_current = ledger_is_current(&store->ledger, account);
    if (is_current && is_whole(account)) {
        if (has_map || has_failed) {
            member_remove_copy(store, account->key, COPY_MAP);
            member_remove_copy(store, account->key, COPY_PART);
        }
    } else if (is_current && has_failed && !account->line->state) {
        accounts_close(store, account);
    } else if (!is_current) {
        accounts_adopt(store, account->key);
    }
}

static enum store_outcome add_chunk(struct store *store, const struct store_original *original,
                                    const char *bytes, const struct miss *miss)
{
    uint64_t cost = cost_of(store, miss);
    if (!eviction_make_room(store, miss, cost)) {
        return refuse(store, miss);
    }
    bool is_new = false;
    long result = 0;
    struct account account = accounts_find(store, original->key);
    if (!account.line) {
        account = accounts_open(store, original->key, &is_new, &result);
    }
    if (!account.line || is_whole(&account)) {
        return account.line ? STORE_KEPT : outcome_of(result);
    }
    uint64_t charge = cost - LEDGER_FILE_COST;
    bool has_map = miss->length < original->size || account.line->state & LINE_PART;
    if (!reserve(store, &account, charge)) {
        tidy(store, &account, is_new, false);
        return refuse(store, miss);
    }
    policy_add(&store->ledger.policy, &account.line->residency, miss->length);
    result = has_map && miss->length ? part_add(store, &account, original->size, bytes,
                                                miss->length, miss->offset, charge)
                                     : whole_write(store, &account, bytes, miss->length);
    if (is_new && result == 0) {
        labels_write(store, &account, original);
    }
    tidy(store, &account, result < 0, has_map);
    upkeep_pace(store);
    return is_whole(&account) ? STORE_KEPT : outcome_of(result);
}

static enum store_outcome check_request(const struct store_original *original, uint64_t offset,
                                        uint64_t length)
{
    if (!is_within(original, offset, length)) {
        return STORE_BAD_ORIGINAL;
    }
    return io_may_reach(larger(original->size, STORE_BLOCK)) ? STORE_KEPT : STORE_FILE_LIMIT;
}

/* A full store is asked about every chunk, so that it notes each miss. */
static bool goes_on(enum store_outcome *first, enum store_outcome latest)
{
    *first = *first == STORE_KEPT ? latest : *first;
    return latest == STORE_KEPT || latest == STORE_FULL;
}

enum store_outcome store_add(struct store *store, const struct store_original *original,
                             const void *bytes, size_t length, uint64_t offset)
{
    if ((!length && original->size) || store_holds(store, original->key) == STORE_WHOLE) {
        return STORE_KEPT;
    }
    enum store_outcome outcome = check_request(original, offset, length);
    size_t done = 0;
    for (bool more = outcome == STORE_KEPT; more;) {
        struct miss miss = first_miss(original, offset + done, length - done);
        const char *chunk = (const char *)bytes + done;
        if (store_has_room(store, miss.length)) {
            tally_add(&store->tally, original, chunk, miss.length, miss.offset);
        }
        more = goes_on(&outcome, add_chunk(store, original, chunk, &miss));
        done += miss.length;
        more = more && done < length;
    }
    return count(store, outcome);
}

static enum store_outcome copy_chunk(struct store *store, const struct store_original *original,
                                     const struct store_source *source, const struct miss *miss,
                                     char *buffer)
{
    if (!eviction_would_admit(store, miss, cost_of(store, miss))) {
        return refuse(store, miss);
    }
    if (io_read(source->fd, buffer, miss->length, miss->offset) != (long)miss->length ||
        (source->is_unchanged && !source->is_unchanged(source->context))) {
        return STORE_BAD_ORIGINAL;
    }
    return add_chunk(store, original, buffer, miss);
}

enum store_outcome store_add_from(struct store *store, const struct store_original *original,
                                  const struct store_source *source, uint64_t length,
                                  uint64_t offset)
{
    if (!length) {
        return store_add(store, original, "", 0, offset);
    }
    size_t buffer_size = smaller(length, POLICY_CHUNK);
    bool is_small = buffer_size <= SCRATCH_SIZE;
    char *buffer = is_small ? member_take_scratch(store) : pages_map(buffer_size);
    enum store_outcome outcome =
        buffer ? check_request(original, offset, length) : STORE_BAD_ORIGINAL;
    uint64_t end = offset + length;
    for (bool more = outcome == STORE_KEPT; more && offset < end;) {
        struct miss miss = first_miss(original, offset, end - offset);
        struct store_stretch stretch = store_stretch_at(store, original->key, offset, miss.length);
        miss.length = stretch.length;
        more =
            stretch.held || goes_on(&outcome, copy_chunk(store, original, source, &miss, buffer));
        offset += miss.length;
    }
    if (is_small) {
        member_return_scratch(store, buffer);
    } else {
        pages_unmap(buffer, buffer_size);
    }
    return count(store, outcome);
}
