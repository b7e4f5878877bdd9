/* The file of labels, which has one for each line of the ledger. */
#include "store/contents/labels.h"

#include "store/contents/io.h"

#include <fcntl.h>
#include <time.h>

#define ELLIPSIS "..."

void labels_write(const struct store *store, const struct account *account,
                  const struct store_original *original)
{
    struct label label = {ledger_tag(account->key), original->size,
                          io_milliseconds(CLOCK_REALTIME) / 1000, ""};
    const char *path = original->path ? original->path : "";
    size_t length = strlen(path);
    if (length < sizeof label.path) {
        memcpy(label.path, path, length);
    } else {
        size_t kept = (sizeof label.path - sizeof ELLIPSIS) / 2;
        memcpy(stpcpy(mempcpy(label.path, path, kept), ELLIPSIS), path + length - kept, kept);
    }
    uint64_t offset = account->number * sizeof label;
    if (io_may_reach(offset + sizeof label)) {
        long fd = member_open(store, STORE_LABELS_FILE, O_WRONLY | O_CREAT);
        io_write(fd, &label, sizeof label, offset);
        io_close(fd);
    }
}

bool labels_read(long fd, const struct account *account, struct label *label)
{
    long count = io_read(fd, label, sizeof *label, account->number * sizeof *label);
    label->path[sizeof label->path - 1] = '\0';
    return count == sizeof *label && label->tag == ledger_tag(account->key);
}
