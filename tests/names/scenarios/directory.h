/*
 * A name service of the tests' own, which libc loads as the NSS module "directory". It knows:
 * the users "userN" with the id N below 100,000; the groups "groupN" with N members; and the hosts
 * "hostN" with N addresses, all of them on the loopback interface.
 */
#ifndef SACACHE_TESTS_DIRECTORY_H
#define SACACHE_TESTS_DIRECTORY_H

#include <stdatomic.h>

extern atomic_long directory_calls;

/* Shows in every answer: a user's group, a group's password, and a host's second byte. */
extern unsigned char directory_edition;

/* If not 0, every question gets "try again" with this error. */
extern int directory_error;

/* Makes it the only source of names, so that neither nscd nor DNS is ever asked. */
void directory_install(void);

#endif
