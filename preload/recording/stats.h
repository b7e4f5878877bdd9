/* What SACACHE_STATS prints. */
#ifndef SACACHE_RECORDING_STATS_H
#define SACACHE_RECORDING_STATS_H

void stats_print(void);

#endif
