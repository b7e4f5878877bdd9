/*
 * A shared table as a System V segment that is marked for removal as soon as it is made. Linux
 * lets a process attach it by number for as long as another has it, and frees it after the last.
 * So it needs no descriptor and no file, and nobody has to survive to clean up.
 */
#include "cache/shared/layout.h"
#include "cache/system_call.h"

#include <errno.h>
#include <sys/shm.h>
#include <sys/stat.h>

struct sacache *share_create_unnamed(const struct share_request *request,
                                     struct share_ticket *ticket, struct share_result *result)
{
    struct shminfo limits = {0};
    struct share_params params;
    bool is_limited = SYSTEM_CALL(shmctl, 0, IPC_INFO, &limits) >= 0;
    if (!share_plan(request, is_limited ? limits.shmmax : UINT64_MAX, &params, result)) {
        return NULL;
    }
    long segment = SYSTEM_CALL(shmget, IPC_PRIVATE, params.size,
                               IPC_CREAT | SHM_NORESERVE | S_IRUSR | S_IWUSR);
    if (segment < 0) {
        share_fail(result, SHARE_SYSTEM_ERROR, -segment, "make it");
        return NULL;
    }
    long mapping = SYSTEM_CALL(shmat, segment, NULL, 0);
    SYSTEM_CALL(shmctl, segment, IPC_RMID, NULL);
    struct sacache *table = share_attach(mapping, &params, result);
    if (table) {
        table->share->header->params = params;
        *ticket = (struct share_ticket){(int)segment, params.id};
    }
    return table;
}

/* In another IPC namespace, or later on, the number may be that of somebody else's segment. */
static bool can_be_ours(int segment, struct shmid_ds *status, struct share_result *result)
{
    long error = -SYSTEM_CALL(shmctl, segment, IPC_STAT, status);
    uid_t user = (uid_t)SYSTEM_CALL(geteuid);
    if (error == EACCES ||
        (!error && (status->shm_perm.uid != user || status->shm_perm.cuid != user ||
                    status->shm_perm.mode & (S_IRWXG | S_IRWXO)))) {
        return share_fail(result, SHARE_UNSAFE, EPERM,
                          "it belongs to another user, or is open to others");
    }
    if (error && error != EINVAL && error != EIDRM) {
        return share_fail(result, SHARE_SYSTEM_ERROR, error, "open it");
    }
    return (!error && status->shm_perm.mode & SHM_DEST && status->shm_segsz >= SHARE_MEMORY_MIN) ||
           share_fail(result, SHARE_ABSENT, ENOENT, NULL);
}

struct sacache *share_join_unnamed(struct share_ticket ticket, const struct share_request *request,
                                   struct share_result *result)
{
    struct shmid_ds status = {0};
    if (!can_be_ours(ticket.segment, &status, result) ||
        !share_is_affordable(status.shm_segsz, result)) {
        return NULL;
    }
    long mapping = SYSTEM_CALL(shmat, ticket.segment, NULL, 0);
    const struct share_header *header = system_call_address(mapping);
    if (!header) {
        bool gone = mapping == -EINVAL || mapping == -EIDRM;
        share_fail(result, gone ? SHARE_ABSENT : SHARE_SYSTEM_ERROR, -mapping, "map it");
        return NULL;
    }
    struct share_params params = header->params;
    *result = (struct share_result){0};
    if (share_accept(&params, status.shm_segsz, request, result) &&
        (params.id == ticket.id || share_fail(result, SHARE_ABSENT, ENOENT, NULL))) {
        return share_attach(mapping, &params, result);
    }
    SYSTEM_CALL(shmdt, header);
    return NULL;
}
