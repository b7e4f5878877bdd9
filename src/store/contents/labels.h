/*
 * Where each copy came from and when, for people to read. A label may be lost, and decides nothing.
 */
#ifndef SACACHE_STORE_CONTENTS_LABELS_H
#define SACACHE_STORE_CONTENTS_LABELS_H

#include "store/contents/member.h"

struct label {
    uint64_t tag;                                        /* of the version */
    uint64_t size;                                       /* of the original */
    uint64_t added;                                      /* seconds since 1970 */
    char path[LEDGER_LABEL_SIZE - 3 * sizeof(uint64_t)]; /* a longer one loses its middle */
};

void labels_write(const struct store *store, const struct account *account,
                  const struct store_original *original);

/* From the file of labels. False if the account has none. */
bool labels_read(long fd, const struct account *account, struct label *label);

#endif
