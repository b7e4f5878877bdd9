/* Sorts file systems by their magic numbers. */
#include "record/filesystem_kind.h"

#include <linux/magic.h>
#include <stdint.h>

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
