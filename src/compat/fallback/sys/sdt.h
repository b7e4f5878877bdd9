/* Stands in for SystemTap's header where that is missing. The library then has no probes. */
#ifndef SACACHE_COMPAT_SYS_SDT_H
#define SACACHE_COMPAT_SYS_SDT_H

#define STAP_PROBE1(provider, name, first) ((void)(first))
#define STAP_PROBE2(provider, name, first, second) ((void)(first), (void)(second))

#endif
