#include "files/forecast.h"

#include "runtime/lazy.h"
#include "runtime/module.h"

enum {
    PLACES_MAX = 1 << 16
};

LARGE uint64_t forecast_places[PLACES_MAX];

struct forecast forecast = {.places = forecast_places};

/* A small table uses few of the places, and the rest are never touched. */
static bool start(const struct selection *selection, struct text *error)
{
    (void)selection, (void)error;
    forecast.block_shift = 63 - (unsigned)__builtin_clzll(settings.table.entry_size);
    while (forecast.mask < settings.table.entries && forecast.mask < PLACES_MAX - 1) {
        forecast.mask = forecast.mask * 2 + 1;
    }
    return true;
}

MODULE(forecast) = {.start = start};
