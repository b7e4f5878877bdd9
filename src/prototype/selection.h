/* What SACACHE_FUNCTIONS selects. */
#ifndef SACACHE_PROTOTYPE_SELECTION_H
#define SACACHE_PROTOTYPE_SELECTION_H

#include "record/catalog.h"
#include "record/text.h"

struct selection {
    bool selected[BUILTIN_COUNT];
    bool named[BUILTIN_COUNT]; /* by itself rather than through its group */
};

/* On a mistake, returns false with one line in `error` that gives the place and the cause. */
bool selection_parse(struct selection *selection, const char *list, struct text *error);

void selection_release(struct selection *selection);

#endif
