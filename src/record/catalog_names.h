/* The groups that look something up by name: a path, a user or a host. */
#ifndef SACACHE_RECORD_CATALOG_NAMES_H
#define SACACHE_RECORD_CATALOG_NAMES_H

/* clang-format off */

/* A name stands for its older, 64-bit and fortified spellings too. */
#define CATALOG_STAT(X)                                                                            \
    X(STAT, stat) X(STAT, lstat) X(STAT, fstatat) X(STAT, statx)                                   \
    X(STAT, access) X(STAT, faccessat) X(STAT, euidaccess)                                         \
    X(STAT, readlink) X(STAT, readlinkat) X(STAT, realpath)

#define CATALOG_USERS(X)                                                                           \
    X(USERS, getpwuid) X(USERS, getpwuid_r) X(USERS, getpwnam) X(USERS, getpwnam_r)                \
    X(USERS, getgrgid) X(USERS, getgrgid_r) X(USERS, getgrnam) X(USERS, getgrnam_r)                \
    X(USERS, getgrouplist)

#define CATALOG_HOSTS(X) X(HOSTS, getaddrinfo) X(HOSTS, getnameinfo)

#define CATALOG_NAMES(X) CATALOG_STAT(X) CATALOG_USERS(X) CATALOG_HOSTS(X)

/* clang-format on */

#endif
