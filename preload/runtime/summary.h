/* What SACACHE_STATS prints. */
#ifndef SACACHE_RUNTIME_SUMMARY_H
#define SACACHE_RUNTIME_SUMMARY_H

void summary_print(void);

#endif
