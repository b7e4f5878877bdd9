#!/bin/bash
# Reads that the defaults leave uncached for safety's sake are put down to their true reason.
# shellcheck source=tests/support/sandbox.sh
. "${top_srcdir:?}/tests/support/sandbox.sh"
# shellcheck source=tests/support/reader.sh
. "$top_srcdir/tests/support/reader.sh"
# shellcheck source=tests/support/mounts.sh
. "$top_srcdir/tests/support/mounts.sh"

mkdir server memory
make_file server/file 10
age_files

logged SACACHE_STATS=1 open:server/file loop:0:10:5 share-memory loop:0:10:5
expect_json log.json '.functions[0] | .hits == 40 and .bypassed.shared_memory == 50'
expect_text errors "shared memory"

need_sandbox
mount -t tmpfs tmpfs memory
cp server/file memory
logged open:memory/file loop:0:10:5
expect_json log.json '.functions[0].bypassed.in_memory == 50'

SLOWFS_DIRECT_IO=1 mount_slowfs server mount
logged open:mount/file loop:0:1:1 sleep:50 loop:0:10:5
expect_json log.json '.functions[0] | .bypassed.server_clock == 1 and .bypassed.recently_changed == 0'
