/* Gathers the process's credentials, root and namespaces, at first need and after each change. */
#include "stable/viewpoint.h"

#include "runtime/clock.h"
#include "runtime/digest.h"
#include "runtime/file_status.h"
#include "runtime/real.h"
#include "runtime/scratch.h"

#include <fcntl.h>
#include <linux/capability.h>
#include <stdatomic.h>
#include <string.h>
#include <sys/prctl.h>

enum {
    GROUPS_MAX = 16384
};

/* It has no padding. */
struct facts {
    uint32_t users[3];
    uint32_t groups[3];
    struct __user_cap_data_struct capabilities[2];
    uint64_t root;
    uint64_t root_mount; /* a namespace's number is used again; this is not */
    int64_t no_new_privileges;
    char mount_namespace[32];
    char user_namespace[32];
    char label[256]; /* of SELinux or AppArmor */
    uint32_t more_groups[GROUPS_MAX];
};

/* Odd if it is the digest. Each change makes it another even number. */
static _Atomic uint64_t known;
static atomic_bool lost;
static _Atomic int64_t next_try; /* after a failure */
static _Atomic uint32_t user;
static atomic_bool access_differs;

static void read_label(struct facts *facts)
{
    long fd = KERNEL(openat, AT_FDCWD, "/proc/self/attr/current", O_RDONLY | O_CLOEXEC);
    if (fd >= 0) {
        KERNEL(read, fd, facts->label, sizeof facts->label);
        KERNEL(close, fd);
    }
}

static bool read_mounts(struct facts *facts)
{
    struct status root;
    KERNEL(readlinkat, AT_FDCWD, "/proc/self/ns/user", facts->user_namespace,
           sizeof facts->user_namespace);
    bool has_namespace = KERNEL(readlinkat, AT_FDCWD, "/proc/self/ns/mnt", facts->mount_namespace,
                                sizeof facts->mount_namespace) > 0;
    bool has_root = status_cached(AT_FDCWD, "/", 0, &root);
    facts->root = root.identity;
    /* The first namespace never ends, and its mounts get other numbers after a restart. */
    bool is_first = has_namespace && strcmp(facts->mount_namespace, "mnt:[4026531842]") < 0;
    facts->root_mount = is_first ? 0 : root.mount_id;
    return has_root && (has_namespace || root.stamps.mount);
}

static uint64_t gather(struct facts *facts)
{
    struct __user_cap_header_struct header = {_LINUX_CAPABILITY_VERSION_3, 0};
    memset(facts, 0, offsetof(struct facts, more_groups));
    long count = KERNEL(getgroups, GROUPS_MAX, facts->more_groups);
    if (count < 0 || KERNEL(getresuid, &facts->users[0], &facts->users[1], &facts->users[2]) < 0 ||
        KERNEL(getresgid, &facts->groups[0], &facts->groups[1], &facts->groups[2]) < 0 ||
        KERNEL(capget, &header, facts->capabilities) < 0 || !read_mounts(facts)) {
        return 0;
    }
    facts->no_new_privileges = KERNEL(prctl, PR_GET_NO_NEW_PRIVS);
    read_label(facts);
    user = facts->users[1];
    access_differs = facts->users[0] != facts->users[1] || facts->groups[0] != facts->groups[1] ||
                     facts->capabilities[0].effective !=
                         (facts->users[0] ? 0 : facts->capabilities[0].permitted);
    return digest(facts, (size_t)((char *)&facts->more_groups[count] - (char *)facts), 0) | 1;
}

uint64_t viewpoint_digest(void)
{
    uint64_t seen = known;
    struct scratch scratch;
    if (lost || seen % 2) {
        return lost ? 0 : seen;
    }
    if (clock_coarse() < next_try || !scratch_begin(&scratch)) {
        return 0;
    }
    uint64_t found = gather((struct facts *)scratch.bytes);
    scratch_end(&scratch);
    if (!found) {
        next_try = clock_coarse() + SECOND;
    }
    return found && atomic_compare_exchange_strong(&known, &seen, found) ? found : 0;
}

bool viewpoint_may_search(const struct stat *folder)
{
    return folder->st_uid == user ? folder->st_mode & S_IXUSR : everybody_may_search(folder);
}

bool viewpoint_access_differs(void)
{
    return access_differs;
}

void viewpoint_forget(bool for_good)
{
    static _Atomic uint64_t changes;
    if (for_good) {
        lost = true;
    }
    known = 2 * ++changes;
}
