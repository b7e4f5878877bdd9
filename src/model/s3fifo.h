/*
 * S3-FIFO's choice of a victim, in logarithmic time however wide the set. The model keeps the
 * entries, numbered from 1, and itself evicts those that an earlier hash placed.
 */
#ifndef SACACHE_MODEL_S3FIFO_H
#define SACACHE_MODEL_S3FIFO_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct s3fifo;

struct s3fifo_key {
    uint32_t id;
    uint32_t set;
    uint16_t tag;
};

struct s3fifo *s3fifo_create(uint32_t set_count, uint32_t ways); /* NULL if out of memory */
void s3fifo_destroy(struct s3fifo *policy);                      /* accepts NULL */

/* Makes room for entries below `entries` and ids below `distinct`. False if out of memory. */
bool s3fifo_reserve(struct s3fifo *policy, size_t entries, uint32_t distinct);

/* Whether the key is a ghost, and main has an idle entry to give up for it. */
bool s3fifo_readmits(struct s3fifo *policy, struct s3fifo_key key);

/* For a full set, and a key that is bound for main or for probation. The caller removes it. */
uint32_t s3fifo_choose_victim(struct s3fifo *policy, uint32_t set, bool to_main);

void s3fifo_admit(struct s3fifo *policy, uint32_t entry, struct s3fifo_key key, bool to_main);
void s3fifo_hit(struct s3fifo *policy, uint32_t entry, uint32_t set);
void s3fifo_remove(struct s3fifo *policy, uint32_t entry, uint32_t set);

#endif
