/* The short way in which record/catalog_math.h writes a prototype. */
#ifndef SACACHE_PROTOTYPE_SHAPES_H
#define SACACHE_PROTOTYPE_SHAPES_H

#include "prototype/prototype.h"

/* The caller's to free; NULL if there is no memory. */
struct signature *shapes_signature(const char *shape);

#endif
