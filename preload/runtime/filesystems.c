/* Sorts file systems by their magic numbers. */
#include "runtime/filesystems.h"

#include "cache/hash.h"
#include "runtime/real.h"

#include <linux/magic.h>
#include <stdatomic.h>
#include <sys/statfs.h>

/* Those that <linux/magic.h> lacks. */
enum {
    CONFIGFS = 0x62656570,
    FUSE_CONTROL = 0x65735543,
    MQUEUE = 0x19800202,
    NFSD = 0x6e667364,
    PIDFS = 0x50494446,
    RPC_PIPEFS = 0x67596969,
    SECRETMEM = 0x5345434d,
    DMA_BUF = 0x444d4142,
    ZFS = 0x2fc12fc1,
    CEPH = 0x00c36400,
    GPFS = 0x47504653,
    LUSTRE = 0x0bd00bd0,
};

enum {
    KNOWN_MAX = 64,
    KIND_BITS = 3,
};

enum filesystem filesystem_of_type(long type)
{
    switch ((uint32_t)type) {
    case AAFS_MAGIC:
    case ANON_INODE_FS_MAGIC:
    case BINFMTFS_MAGIC:
    case BPF_FS_MAGIC:
    case CGROUP2_SUPER_MAGIC:
    case CGROUP_SUPER_MAGIC:
    case CONFIGFS:
    case DEBUGFS_MAGIC:
    case DEVPTS_SUPER_MAGIC:
    case DMA_BUF:
    case EFIVARFS_MAGIC:
    case FUSE_CONTROL:
    case HUGETLBFS_MAGIC:
    case MQUEUE:
    case NFSD:
    case NSFS_MAGIC:
    case PIDFS:
    case PROC_SUPER_MAGIC:
    case PSTOREFS_MAGIC:
    case RDTGROUP_SUPER_MAGIC:
    case RPC_PIPEFS:
    case SECRETMEM:
    case SECURITYFS_MAGIC:
    case SELINUX_MAGIC:
    case SMACK_MAGIC:
    case SYSFS_MAGIC:
    case TRACEFS_MAGIC:
    case XENFS_SUPER_MAGIC:
        return FILESYSTEM_VIRTUAL;
    case RAMFS_MAGIC:
    case TMPFS_MAGIC:
        return FILESYSTEM_MEMORY;
    case BTRFS_SUPER_MAGIC:
    case EXT4_SUPER_MAGIC:
    case F2FS_SUPER_MAGIC:
    case OVERLAYFS_SUPER_MAGIC:
    case XFS_SUPER_MAGIC:
    case ZFS:
        return FILESYSTEM_LOCAL;
    case CEPH:
    case GPFS:
    case LUSTRE:
    case NFS_SUPER_MAGIC:
        return FILESYSTEM_REMOTE;
    default:
        return FILESYSTEM_FOREIGN;
    }
}

enum filesystem filesystem_of(int fd, uint64_t mount)
{
    static _Atomic uint64_t known[KNOWN_MAX];
    _Atomic uint64_t *place = &known[hash_mix(mount) % KNOWN_MAX];
    uint64_t entry = atomic_load_explicit(place, memory_order_relaxed);
    if (mount && entry >> KIND_BITS == mount) {
        return (enum filesystem)(entry % (1 << KIND_BITS));
    }
    struct statfs system = {0};
    if (KERNEL(fstatfs, fd, &system) < 0) {
        return FILESYSTEM_UNKNOWN;
    }
    enum filesystem kind = filesystem_of_type(system.f_type);
    atomic_store_explicit(place, mount << KIND_BITS | kind, memory_order_relaxed);
    return kind;
}
