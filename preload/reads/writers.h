/* Other processes' writes that no timestamp will show. */
#ifndef SACACHE_READS_WRITERS_H
#define SACACHE_READS_WRITERS_H

#include "reads/view.h"

/*
 * Before this range is read to be stored. Whatever changes it afterwards moves the file's stamps.
 */
void writers_quiesce(const struct view *view, uint64_t start, uint64_t end);

#endif
