/* What reads give the admission policy: their costs and their keys. */
#ifndef SACACHE_READS_ACCOUNTS_H
#define SACACHE_READS_ACCOUNTS_H

#include "admission/admission.h"

struct view;

/* By whether the file is on a server, and whether a hit must still move the descriptor's offset. */
extern struct admission read_accounts[2][2];

/* For the first check of each descriptor, which a file that is read once never repays. */
extern struct admission first_check_account;

enum admittance {
    ADMIT_NONE,
    ADMIT_FIRST_SIGHT,
    ADMIT_REPEAT,
};

/* Whether to store the blocks of this read, which lies within the file. */
enum admittance accounts_admit(const struct view *view, int64_t offset, size_t size);

#endif
