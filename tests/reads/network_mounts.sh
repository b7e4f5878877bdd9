#!/bin/bash
# Where the kernel keeps a server's pages, the cache adds no request. tests/nfs has the same on NFS.
# shellcheck source=tests/support/sandbox.sh
. "${top_srcdir:?}/tests/support/sandbox.sh"
# shellcheck source=tests/support/reader.sh
. "$top_srcdir/tests/support/reader.sh"
# shellcheck source=tests/support/mounts.sh
. "$top_srcdir/tests/support/mounts.sh"
export SACACHE_ADAPT=0
timeouts=attr_timeout=3600,entry_timeout=3600

mkdir server upper work merged
make_file server/file 10
age_files

# cost COMMAND...: the requests of reading with barriers and shared memory.
cost() {
    local before
    before=$(slowfs_requests requests)
    "$@" loop:0:1:1 sleep:50 loop:0:10:5 lock loop:0:10:5 share-memory loop:0:10:5 >checksum
    echo $(($(slowfs_requests requests) - before))
}

expect_left_to_kernel() {
    cost "$reader" "open:$1" >cold
    expect_equal "the requests for $1" "$(cost "$reader" "open:$1")" \
        "$(cost cached SACACHE_LOG=log.json "$reader" "open:$1")"
    expect_json log.json '.functions[] | select(.name == "pread") | .bypassed.network_mount == 151'
}

SLOWFS_REQUESTS=requests mount_slowfs server paged -o $timeouts
expect_left_to_kernel paged/file

SLOWFS_DIRECT_IO=1 mount_slowfs server direct -o $timeouts
logged open:direct/file loop:0:1:1 sleep:50 loop:0:10:5
expect_json log.json '.functions[0].hits >= 40'

# expect_stat PATH CONDITION: of twenty calls.
expect_stat() {
    # shellcheck disable=SC2016  # for the inner shell
    cached SACACHE_FUNCTIONS=stat SACACHE_TTL=inf SACACHE_LOG=log.json \
        bash -c 'for _ in {1..20}; do [[ -e $1 ]]; done; true' bash "$1"
    expect_json log.json "[.functions[] | select(.name == \"stat\")][0] | $2"
}

mount_slowfs server remote -o fsname=host:/export
ln -s remote/file link
ln -s "$PWD/server/file" server/link
expect_stat direct/file '.hits >= 19'
for path in remote/file remote/missing link remote/link remote/../server/file; do
    expect_stat $path '.bypassed.network_mount == 20'
done

if mount -t overlay -o "lowerdir=$PWD/paged,upperdir=upper,workdir=work" overlay merged; then
    expect_left_to_kernel merged/file
    expect_stat merged/missing '.bypassed.network_mount == 20'
fi
