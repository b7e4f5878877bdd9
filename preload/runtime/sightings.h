/* The doorkeeper, under the name by which calls/ knows it. */
#include "admission/doorkeeper.h"
#define sightings_note doorkeeper_note
