/* Where a module leaves its hook. */
#include "runtime/activity.h"

#include "runtime/lazy.h"

HOT void (*_Atomic activity_hook)(void);
