/*
 * Parts: a sparse file, and a map that has two words for each STORE_BLOCK. One says how much of the
 * block's head is there, and one how much of its tail, each with a checksum. So members that add
 * neighbouring ranges never write the same word, and need no lock. Every read is verified.
 */
#ifndef SACACHE_STORE_CONTENTS_PART_H
#define SACACHE_STORE_CONTENTS_PART_H

#include "store/contents/member.h"

/* The most that adding the range may cost, the inodes aside. */
uint64_t part_cost(uint64_t offset, uint64_t length);

/*
 * Adds a range that lies within one POLICY_CHUNK, and publishes the file if that completes it.
 * `prepaid` has been charged for it. Returns 0 or minus the error.
 */
long part_add(struct store *store, const struct account *account, uint64_t file_size,
              const void *bytes, size_t length, uint64_t offset, uint64_t prepaid);

/* As store_read, or minus the error. Blocks that fail their checksums are struck from the map. */
long part_read(struct store *store, struct store_key key, void *buffer, size_t length,
               uint64_t offset);

struct store_stretch part_stretch_at(struct store *store, struct store_key key, uint64_t offset,
                                     uint64_t limit);

/* Verifies every block. Returns how many it struck from the map, or minus the error. */
long part_check(struct store *store, struct store_key key);

/* What its two files are charged. */
uint64_t part_measure(const struct store *store, struct store_key key);

#endif
