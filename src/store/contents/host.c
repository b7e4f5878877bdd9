/* Which machine this is, and which of its boots. */
#include "store/contents/host.h"

#include "cache/system_call.h"
#include "store/contents/checksum.h"
#include "store/contents/io.h"

#include <fcntl.h>
#include <sys/utsname.h>
#include <time.h>

static uint64_t hash_of(const void *bytes, size_t size)
{
    return checksum_piece((struct store_key){0}, 0, bytes, size) | 1;
}

struct host host_identify(void)
{
    struct utsname system = {0};
    char id[36];
    SYSTEM_CALL(uname, &system);
    uint64_t booted = (io_milliseconds(CLOCK_REALTIME) - io_milliseconds(CLOCK_BOOTTIME)) / 1000;
    long fd =
        SYSTEM_CALL(openat, AT_FDCWD, "/proc/sys/kernel/random/boot_id", O_RDONLY | O_CLOEXEC);
    bool has_id = io_read(fd, id, sizeof id, 0) == sizeof id;
    io_close(fd);
    /* Without /proc, a change of the calendar passes for a restart, which only costs checks. */
    return (struct host){hash_of(system.nodename, strlen(system.nodename)),
                         has_id ? hash_of(id, sizeof id) : hash_of(&booted, sizeof booted), booted};
}
