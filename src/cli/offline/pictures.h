/* sim_page.h, by its earlier names. */
#include "cli/offline/sim_page.h"

#define pictures_write_charts sim_page_write_charts
