/* Calls that make a file durable. Any descriptor will do for that, but a copy would not. */
#include "watch/wrap.h"

#include <aio.h>

#define SYNCS(name, fd) WRAP(name, event_descriptor_needed((int)(fd)), (void)0)

SYNCS(fsync, a)
SYNCS(fdatasync, a)
SYNCS(sync_file_range, a)
SYNCS(aio_fsync, ((struct aiocb *)b)->aio_fildes)
SYNCS(aio_fsync64, ((struct aiocb *)b)->aio_fildes)
