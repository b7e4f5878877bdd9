#!/bin/bash
# How a store with default settings grows from 100,000 files to FILES, or a million: for each file, the
# time and the memory. The originals are on a tmpfs, so that the time is the store's and not a server's.
# shellcheck source=tests/support/sandbox.sh
. "${top_srcdir:?}/tests/support/sandbox.sh"
# shellcheck source=bench/support/common.sh
. "$top_srcdir/bench/support/common.sh"
# shellcheck source=tests/support/mounts.sh
. "$top_srcdir/tests/support/mounts.sh"
# shellcheck source=bench/store/samples.sh
. "$top_srcdir/bench/store/samples.sh"

many=${FILES:-1000000}
few=$((many / 10))
python=/usr/bin/python3
export SACACHE_SHARE_DIR=$scratch/memory

# files write|read COUNT: each holds its own path. `read` prints its peak memory in bytes.
cat >files.py <<'END'
import os, resource, sys

for number in range(int(sys.argv[2])):
    path = b"memory/data/%d/%d" % (number // 1000, number)
    if sys.argv[1] == "write":
        if number % 1000 == 0:
            os.makedirs(os.path.dirname(path))
        fd = os.open(path, os.O_WRONLY | os.O_CREAT)
        os.write(fd, path)
    else:
        fd = os.open(path, os.O_RDONLY)
        assert os.read(fd, 100) == path
    os.close(fd)
print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024)
END

# sample SERIES COUNT [VARIABLE=VALUE]...: the time, the peak memory, and the store's own records.
sample() {
    local began=${EPOCHREALTIME/[.,]/} peak
    peak=$(env "${@:3}" "$sacache" run --quiet --no-adapt --stable memory/data --store "disk/store$2" -- \
        "$python" -S files.py read "$2")
    echo $((${EPOCHREALTIME/[.,]/} - began)) "$peak" \
        "$(du -c --block-size 1 "disk/store$2"/{ledger,labels,table} | tail -n 1 | cut -f 1)" >"$1.$2"
}

# growth WHAT SERIES COLUMN UNIT
growth() {
    compare "$many files: $1" "$few files" 10 "" "$4" "$2.$few:$3" "$2.$many:$3"
}

if ! (need_sandbox && need "$python" python3 && need jq jq) >reason; then
    not_measured "A store of $many files" "$(sed 's/^skipped: //' reason)"
    exit
fi
mkdir memory disk
# On a disk that discards, removing so many files takes longer than all the rest. An image goes at once.
if PATH=$PATH:/usr/sbin mkfs.ext4 -q -N $((many * 2)) -E lazy_journal_init image 40G &>/dev/null; then
    mount -o loop,noinit_itable image disk 2>/dev/null || rm image
fi
mount -t tmpfs -o "size=$((many * 5 + 100000))k,nr_inodes=$((many * 2))" tmpfs memory
"$python" -S files.py write "$many" >/dev/null
settle
for count in "$few" "$many"; do
    sample first "$count"
    sample start "$count"
    sample never "$count" SACACHE_REVALIDATE=never SACACHE_LOG="$scratch/log$count.json"
done
growth "first run" first 1 µs
growth "next run, \`start\`" start 1 µs
growth "next run, \`never\`, with the log" never 1 µs
growth "peak resident memory" start 2 bytes
growth "ledger, labels and table" never 3 bytes

jq '.functions[] | select(.name == "open") | .hits' "log$many.json" >hits
echo "| $many files: opens that hit in the default index | all | $many | $(<hits) | | |" \
    "all: $( (($(<hits) == many)) && echo met || echo '**missed**') |"
