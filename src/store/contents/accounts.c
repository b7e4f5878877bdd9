/*
 * A line is taken before its files are made, and released after they are gone. So a member that is
 * killed leaves a charge with no files, which an eviction ends, rather than files with no charge.
 */
#include "store/contents/accounts.h"

#include "cache/system_call.h"
#include "store/contents/io.h"
#include "store/contents/part.h"

#include <fcntl.h>
#include <time.h>

struct index_key {
    char bytes[1 + sizeof(struct store_key)];
};

static struct index_key index_key_for(struct store_key key)
{
    struct index_key index_key = {{STORE_INDEX_TAG}};
    memcpy(index_key.bytes + 1, &key, sizeof key);
    return index_key;
}

static void put_in_index(const struct store *store, const struct account *account)
{
    struct index_key key = index_key_for(account->key);
    if (account->line && store->index.put) {
        store->index.put(store->index.context, &key, sizeof key, &account->number,
                         sizeof account->number);
    }
}

struct account accounts_find(const struct store *store, struct store_key key)
{
    struct index_key index_key = index_key_for(key);
    uint32_t number = 0;
    if (store->index.get && store->index.get(store->index.context, &index_key, sizeof index_key,
                                             &number, sizeof number)) {
        struct account account = ledger_line(&store->ledger, number);
        account.key = key;
        if (account.line && ledger_is_current(&store->ledger, &account)) {
            return account;
        }
    }
    struct account account = ledger_find(&store->ledger, key);
    put_in_index(store, &account);
    return account;
}

static struct account claim(const struct store *store, struct store_key key, bool *is_new,
                            long *error)
{
    struct account account = ledger_claim(&store->ledger, key, is_new);
    *error = 0;
    while (!account.line && !*error) {
        long fd = member_open(store, STORE_LEDGER_FILE, O_RDWR);
        *error = fd < 0 ? fd : ledger_grow(&store->ledger, fd);
        io_close(fd);
        account = ledger_claim(&store->ledger, key, is_new);
    }
    return account;
}

struct account accounts_open(const struct store *store, struct store_key key, bool *is_new,
                             long *error)
{
    struct account account = claim(store, key, is_new, error);
    if (*is_new) {
        put_in_index(store, &account);
    }
    return account;
}

static uint64_t measure_whole(const struct store *store, struct store_key key)
{
    struct store_path path;
    struct stat status = {0};
    member_copy_path(store, key, COPY_WHOLE, &path);
    return SYSTEM_CALL(newfstatat, AT_FDCWD, path.text, &status, AT_SYMLINK_NOFOLLOW) == 0
               ? member_cost(store, &status)
               : 0;
}

struct account accounts_adopt(const struct store *store, struct store_key key)
{
    uint64_t whole = measure_whole(store, key);
    uint64_t cost = whole ? whole : part_measure(store, key);
    bool is_new = false;
    long error = 0;
    struct account account =
        cost ? claim(store, key, &is_new, &error) : (struct account){.key = key};
    if (account.line) {
        uint64_t state = account.line->state;
        if (whole ? !(state & LINE_WHOLE) : !state) {
            atomic_compare_exchange_strong(&account.line->state, &state,
                                           whole ? LINE_WHOLE : LINE_PART);
            ledger_set_charge(&store->ledger, &account, cost);
        }
    }
    return account;
}

void accounts_close(const struct store *store, const struct account *account)
{
    for (int kind = COPY_KINDS - 1; kind >= 0; kind--) {
        member_remove_copy(store, account->key, (enum copy_kind)kind);
    }
    if (account->line) {
        ledger_release(&store->ledger, account);
    }
}

/* Never 0. The calendar is the one clock that all time namespaces share. */
static uint32_t pin_time(void)
{
    return (uint32_t)io_milliseconds(CLOCK_REALTIME) | 1;
}

static _Atomic uint32_t *pin_of(const struct store *store, const struct account *account)
{
    return &store->ledger.header->pins[ledger_tag(account->key) / 2 % LEDGER_PINS];
}

/* Each of these two writes its own word before it reads the other's, so one of them gives way. */
bool accounts_close_unless_pinned(const struct store *store, const struct account *account)
{
    uint64_t state = atomic_exchange(&account->line->state, 0);
    uint32_t pinned = *pin_of(store, account);
    if (pinned && state & LINE_WHOLE && pin_time() - pinned <= PIN_MILLISECONDS) {
        uint64_t none = 0;
        atomic_compare_exchange_strong(&account->line->state, &none, state);
        return false;
    }
    accounts_close(store, account);
    return true;
}

bool accounts_any_pinned(const struct store *store, uint32_t within_milliseconds)
{
    uint32_t now = pin_time();
    for (int i = 0; i < LEDGER_PINS; i++) {
        uint32_t pinned = store->ledger.header->pins[i];
        if (pinned && now - pinned <= within_milliseconds) {
            return true;
        }
    }
    return false;
}

bool accounts_pin(const struct store *store, const struct account *account)
{
    *pin_of(store, account) = pin_time();
    return store->ledger.header->size && account->line && account->line->state & LINE_WHOLE &&
           ledger_is_current(&store->ledger, account);
}
