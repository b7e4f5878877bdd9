/*
 * While any process of this host has a file open for writing, the NFS client takes new attributes
 * but keeps its old pages. So bytes belong to a version only if they come from the server.
 */
#ifndef SACACHE_STABLE_CLIENT_PAGES_H
#define SACACHE_STABLE_CLIENT_PAGES_H

#include "store/binding.h"

/* For a descriptor that was just opened. Keeps errno. */
bool client_pages_may_be_old(const struct binding *binding, int fd);

#endif
