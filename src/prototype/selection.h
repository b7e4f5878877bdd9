/* What SACACHE_FUNCTIONS selects. A list of groups and their functions allocates nothing. */
#ifndef SACACHE_PROTOTYPE_SELECTION_H
#define SACACHE_PROTOTYPE_SELECTION_H

#include "prototype/prototype.h"
#include "record/catalog.h"
#include "record/text.h"

struct selection {
    bool selected[BUILTIN_COUNT];
    bool named[BUILTIN_COUNT];    /* by itself rather than through its group */
    struct prototype *prototypes; /* in the order given; no name comes twice or is also selected */
    size_t prototype_count;
};

/*
 * On a mistake, returns false with one line in `error` that gives the place and the cause, and
 * leaves nothing to release.
 */
bool selection_parse(struct selection *selection, const char *list, struct text *error);

void selection_release(struct selection *selection);

#endif
