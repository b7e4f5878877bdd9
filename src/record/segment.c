/* Making and finding a segment, by system calls alone. */
#include "record/segment.h"

#include "cache/hash.h"
#include "cache/system_call.h"
#include "record/quantity.h"

#include <string.h>
#include <sys/mman.h>
#include <sys/shm.h>
#include <sys/stat.h>
#include <time.h>

/* A ticket is the segment's number, below a mark that tells it from a later one of that number. */
static int number_of(uint64_t ticket)
{
    return (int)(ticket & INT32_MAX);
}

int segment_create(size_t size, void **memory)
{
    long number =
        SYSTEM_CALL(shmget, IPC_PRIVATE, size, IPC_CREAT | SHM_NORESERVE | S_IRUSR | S_IWUSR);
    if (number < 0) {
        return (int)number;
    }
    long mapping = SYSTEM_CALL(shmat, number, NULL, 0);
    SYSTEM_CALL(shmctl, number, IPC_RMID, NULL);
    struct segment *segment = *memory = system_call_address(mapping);
    if (!segment) {
        return (int)mapping;
    }
    struct timespec now = {0};
    SYSTEM_CALL(clock_gettime, CLOCK_REALTIME, &now);
    segment->ticket = (hash_mix((uint64_t)now.tv_nsec) | 1) << 32 | (uint64_t)number;
    return 0;
}

static bool can_be_ours(uint64_t ticket, size_t size, struct shmid_ds *status)
{
    return SYSTEM_CALL(shmctl, number_of(ticket), IPC_STAT, status) == 0 &&
           status->shm_segsz == size && status->shm_perm.mode & SHM_DEST &&
           (status->shm_perm.cuid == 0 || status->shm_perm.cuid == SYSTEM_CALL(geteuid));
}

void *segment_attach(uint64_t ticket, size_t size)
{
    struct shmid_ds status = {0};
    if (!can_be_ours(ticket, size, &status)) {
        return NULL;
    }
    struct segment *segment = system_call_address(SYSTEM_CALL(shmat, number_of(ticket), NULL, 0));
    if (segment && segment->ticket != ticket) {
        segment_detach(segment);
        return NULL;
    }
    if (segment) {
        /* Dumping core would give space to every page. */
        SYSTEM_CALL(madvise, segment, size, MADV_DONTDUMP);
    }
    return segment;
}

void *segment_attach_named(char *const *environment, const char *variable, size_t size)
{
    size_t length = strlen(variable);
    for (char *const *entry = environment; entry && *entry; entry++) {
        uint64_t ticket = 0;
        if (**entry == *variable && strncmp(*entry, variable, length) == 0 &&
            (*entry)[length] == '=' && quantity_parse_integer(*entry + length + 1, &ticket)) {
            return segment_attach(ticket, size);
        }
    }
    return NULL;
}

void segment_detach(void *memory)
{
    SYSTEM_CALL(shmdt, memory);
}

uint64_t segment_members(uint64_t ticket, size_t size)
{
    struct shmid_ds status = {0};
    return can_be_ours(ticket, size, &status) ? status.shm_nattch : 0;
}

void segment_admit_user(uint64_t ticket, size_t size, uint32_t user)
{
    struct shmid_ds status = {0};
    if (can_be_ours(ticket, size, &status)) {
        status.shm_perm.uid = user;
        SYSTEM_CALL(shmctl, number_of(ticket), IPC_SET, &status);
    }
}
