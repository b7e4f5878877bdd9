/* Stores in scratch folders, and made-up originals whose bytes follow from their numbers. */
#ifndef SACACHE_TESTS_CONTENTS_FIXTURE_H
#define SACACHE_TESTS_CONTENTS_FIXTURE_H

#include "store/contents/inspect.h"
#include "store/contents/member.h"

#define KIB UINT64_C(1024)
#define MIB (KIB * KIB)

/* A new folder, which is removed when the process that made it exits. */
const char *scratch_on_disk(void);
const char *scratch_in_memory(void);
void remove_tree(const char *path);

struct store_index index_over(struct sacache *table);

/* With an index of its own. */
struct store *join_store(const char *folder, uint64_t size);

/* As after a restart. */
struct store *join_in_boot(const char *folder, uint64_t boot);

struct store_original original(uint64_t number, uint64_t size);
void make_bytes(const struct store_original *file, void *to, size_t length, uint64_t offset);
bool are_bytes_of(const struct store_original *file, const void *bytes, size_t length,
                  uint64_t offset);

enum store_outcome add_range(struct store *store, const struct store_original *file, size_t length,
                             uint64_t offset);
enum store_outcome add_file(struct store *store, const struct store_original *file);

/* These two end the process if they are served a wrong byte. */
size_t read_range(struct store *store, const struct store_original *file, size_t length,
                  uint64_t offset);
bool opens_whole(struct store *store, const struct store_original *file);

/* Valid until the next call. */
const char *copy_path(const struct store *store, const struct store_original *file,
                      enum copy_kind kind);

/* As du counts. */
uint64_t bytes_under(const char *folder);

#endif
