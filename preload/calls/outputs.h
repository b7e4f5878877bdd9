/*
 * A call's outputs, packed one after another, and the mask that says which of them it wrote.
 *
 * A scalar that a call changed is known to be written. One that it left alone may be unwritten, or
 * read, so the entry serves only calls that bring the same contents there. A mask has a bit for
 * each packed byte.
 */
#ifndef SACACHE_CALLS_OUTPUTS_H
#define SACACHE_CALLS_OUTPUTS_H

#include "calls/contents.h"

static inline size_t outputs_mask_size(const struct contents *contents)
{
    return (contents->output_size + 7) / 8;
}

/* False if an [[into]] output points outside its target. */
bool outputs_gather(const struct contents *contents, unsigned char *packed);

/* Sets the bits of what was written, and clears none. Returns whether any bit is still clear. */
bool outputs_mark_written(const struct contents *contents, const unsigned char *before,
                          const unsigned char *after, unsigned char *mask);

/* Whether the two agree wherever the mask is clear. */
bool outputs_agree(const struct contents *contents, const unsigned char *one,
                   const unsigned char *other, const unsigned char *mask);

/* Copies `packed`, with zeros wherever the mask is set. */
void outputs_keep_unwritten(const struct contents *contents, unsigned char *to,
                            const unsigned char *packed, const unsigned char *mask);

void outputs_replay(const struct contents *contents, const unsigned char *packed,
                    const unsigned char *mask);

#endif
