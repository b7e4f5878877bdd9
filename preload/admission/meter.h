/* Passes an account's work and timings on to the summary of `sacache run`. It decides nothing. */
#ifndef SACACHE_ADMISSION_METER_H
#define SACACHE_ADMISSION_METER_H

#include "admission/admission.h"
#include "record/run_counters.h"

/* Only while memo_run is set. */
void meter_count(struct admission *account, enum work work, unsigned count);
void meter_time(struct admission *account, enum cost cost, int64_t time, unsigned weight);
void meter_probe(struct admission *account, int64_t time); /* of a real call that a hit spares */

#endif
