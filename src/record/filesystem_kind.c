/* Sorts file systems by their names and magic numbers. */
#include "record/filesystem_kind.h"

#include <linux/magic.h>
#include <stdint.h>
#include <string.h>

/* A number stands where <linux/magic.h> lacks a name, at least in older versions. */
static const struct known_filesystem {
    char name[15];
    uint8_t kind;
    uint32_t type;
} known[] = {
    {"ext4", FILESYSTEM_LOCAL, EXT4_SUPER_MAGIC},
    {"ext3", FILESYSTEM_LOCAL, EXT4_SUPER_MAGIC},
    {"ext2", FILESYSTEM_LOCAL, EXT4_SUPER_MAGIC},
    {"btrfs", FILESYSTEM_LOCAL, BTRFS_SUPER_MAGIC},
    {"f2fs", FILESYSTEM_LOCAL, F2FS_SUPER_MAGIC},
    {"overlay", FILESYSTEM_LOCAL, OVERLAYFS_SUPER_MAGIC},
    {"xfs", FILESYSTEM_LOCAL, XFS_SUPER_MAGIC},
    {"zfs", FILESYSTEM_LOCAL, 0x2fc12fc1},

    {"tmpfs", FILESYSTEM_MEMORY, TMPFS_MAGIC},
    {"devtmpfs", FILESYSTEM_MEMORY, TMPFS_MAGIC},
    {"rootfs", FILESYSTEM_MEMORY, TMPFS_MAGIC},
    {"ramfs", FILESYSTEM_MEMORY, RAMFS_MAGIC},

    {"nfs", FILESYSTEM_NFS, NFS_SUPER_MAGIC},
    {"nfs4", FILESYSTEM_NFS, NFS_SUPER_MAGIC},

    {"ceph", FILESYSTEM_CLUSTER, 0x00c36400},
    {"gfs2", FILESYSTEM_CLUSTER, 0x01161970},
    {"gpfs", FILESYSTEM_CLUSTER, 0x47504653},
    {"lustre", FILESYSTEM_CLUSTER, 0x0bd00bd0},
    {"ocfs2", FILESYSTEM_CLUSTER, 0x7461636f},

    {"anon_inodefs", FILESYSTEM_VIRTUAL, ANON_INODE_FS_MAGIC},
    {"apparmorfs", FILESYSTEM_VIRTUAL, AAFS_MAGIC},
    {"autofs", FILESYSTEM_VIRTUAL, AUTOFS_SUPER_MAGIC},
    {"binfmt_misc", FILESYSTEM_VIRTUAL, BINFMTFS_MAGIC},
    {"bpf", FILESYSTEM_VIRTUAL, BPF_FS_MAGIC},
    {"cgroup", FILESYSTEM_VIRTUAL, CGROUP_SUPER_MAGIC},
    {"cgroup2", FILESYSTEM_VIRTUAL, CGROUP2_SUPER_MAGIC},
    {"configfs", FILESYSTEM_VIRTUAL, 0x62656570},
    {"cpuset", FILESYSTEM_VIRTUAL, CGROUP_SUPER_MAGIC},
    {"debugfs", FILESYSTEM_VIRTUAL, DEBUGFS_MAGIC},
    {"devpts", FILESYSTEM_VIRTUAL, DEVPTS_SUPER_MAGIC},
    {"dmabuf", FILESYSTEM_VIRTUAL, 0x444d4142},
    {"efivarfs", FILESYSTEM_VIRTUAL, EFIVARFS_MAGIC},
    {"fusectl", FILESYSTEM_VIRTUAL, 0x65735543},
    {"hugetlbfs", FILESYSTEM_VIRTUAL, HUGETLBFS_MAGIC},
    {"mqueue", FILESYSTEM_VIRTUAL, 0x19800202},
    {"nfsd", FILESYSTEM_VIRTUAL, 0x6e667364},
    {"nsfs", FILESYSTEM_VIRTUAL, NSFS_MAGIC},
    {"pidfs", FILESYSTEM_VIRTUAL, 0x50494446},
    {"proc", FILESYSTEM_VIRTUAL, PROC_SUPER_MAGIC},
    {"pstore", FILESYSTEM_VIRTUAL, PSTOREFS_MAGIC},
    {"resctrl", FILESYSTEM_VIRTUAL, RDTGROUP_SUPER_MAGIC},
    {"rpc_pipefs", FILESYSTEM_VIRTUAL, 0x67596969},
    {"secretmem", FILESYSTEM_VIRTUAL, 0x5345434d},
    {"securityfs", FILESYSTEM_VIRTUAL, SECURITYFS_MAGIC},
    {"selinuxfs", FILESYSTEM_VIRTUAL, SELINUX_MAGIC},
    {"smackfs", FILESYSTEM_VIRTUAL, SMACK_MAGIC},
    {"sysfs", FILESYSTEM_VIRTUAL, SYSFS_MAGIC},
    {"tracefs", FILESYSTEM_VIRTUAL, TRACEFS_MAGIC},
    {"xenfs", FILESYSTEM_VIRTUAL, XENFS_SUPER_MAGIC},
};

enum filesystem filesystem_of_type(long type)
{
    for (size_t i = 0; i < sizeof known / sizeof *known; i++) {
        if (known[i].type == (uint32_t)type) {
            return (enum filesystem)known[i].kind;
        }
    }
    return FILESYSTEM_FOREIGN;
}

enum filesystem filesystem_of_name(const char *name)
{
    for (size_t i = 0; i < sizeof known / sizeof *known; i++) {
        if (strcmp(known[i].name, name) == 0) {
            return (enum filesystem)known[i].kind;
        }
    }
    return FILESYSTEM_FOREIGN;
}
