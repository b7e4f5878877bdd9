/*
 * Seeing to it that a file is loaded only once, by whatever names and whether from a copy or not.
 */
#ifndef SACACHE_LIBRARIES_LOADED_H
#define SACACHE_LIBRARIES_LOADED_H

#include "libraries/copies.h"
#include "record/audit_hooks.h"

/*
 * Returns true if the request may be for an object that is loaded, and must go to the real file.
 * The dynamic linker will then recognize it. `source` is NULL unless it is a stable file.
 */
bool loaded_recognize(const struct audit_request *request, const struct source *source);

/* Whether we could keep track of one more copy. */
bool loaded_has_room(void);

void loaded_add(const struct loaded_object *object, const struct source *source,
                const struct copy *copy);
void loaded_remove(const struct loaded_object *object);

#endif
