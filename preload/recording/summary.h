/* What SACACHE_STATS prints. */
#ifndef SACACHE_RECORDING_SUMMARY_H
#define SACACHE_RECORDING_SUMMARY_H

void summary_print(void);

#endif
