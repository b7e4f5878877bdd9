/* Where a module leaves its hook. */
#include "runtime/activity.h"

void (*_Atomic activity_hook)(void);
