/* What SACACHE_FUNCTIONS selects. A list of groups and their functions allocates nothing. */
#ifndef SACACHE_PROTOTYPE_SELECTION_H
#define SACACHE_PROTOTYPE_SELECTION_H

#include "prototype/prototype.h"
#include "record/catalog.h"
#include "record/text.h"

/* One line on a function that is left uncached, though the rest of the list stands. */
struct refusal {
    struct refusal *next;
    char message[];
};

struct selection {
    bool selected[BUILTIN_COUNT];
    bool named[BUILTIN_COUNT];    /* by itself rather than through its group */
    struct prototype *prototypes; /* in the order given; no name comes twice or is also selected */
    size_t prototype_count;
    struct refusal *refusals;
};

/*
 * On a mistake, returns false with one line in `error` that gives the place and the cause, and
 * leaves nothing to release.
 */
bool selection_parse(struct selection *selection, const char *list, struct text *error);

/*
 * For a list whose last item is a prototype. Writes that to `line` with its doubtful pointers
 * marked, and the first doubt to `remark`. If it can never be cached, returns false with the cause.
 */
bool selection_annotate(const char *list, struct text *line, struct text *remark);

void selection_release(struct selection *selection);

#endif
