#!/bin/bash
# No folder is called stable if the run changed anything below it, in whatever way.
# shellcheck source=tests/support/sandbox.sh
. "${top_srcdir:?}/tests/support/sandbox.sh"
# shellcheck source=tests/suggest/common.sh
. "${top_srcdir:?}/tests/suggest/common.sh"
# shellcheck source=tests/support/mounts.sh
. "${top_srcdir:?}/tests/support/mounts.sh"

mkdir -p disk/{clean,work/deep,spare/inner}
echo text | tee disk/{clean,work,spare/inner}/file >disk/work/deep/old
ln -s slow/work/deep/old link
mount_server disk slow
slow=$(realpath slow)
reads="'$repeat' 8 slow/clean/file fread && '$repeat' 8 slow/work/file fread"

# spares_work WHY SCRIPT: the script comes after the reads.
spares_work() {
    ask --no-perf -- sh -c "$reads && $2"
    expect_first "$2" "SACACHE_STABLE=$slow/clean"
    expect_note "such as $slow/work: $1"
}

ask --no-perf -- sh -c "$reads && mkdir -p slow/work && ! rm slow/work/missing"
expect_json answer ".suggestions[0].value | split(\":\") | sort == [\"$slow/clean\", \"$slow/work\"]"

wrote='the run wrote to'
spares_work "$wrote" 'echo >slow/work/deep/new'
spares_work "$wrote" 'cd slow/clean && echo | tee -a ../work/deep/new'
spares_work "$wrote" 'mv slow/work/deep/new slow/spare'
spares_work "$wrote" 'mv slow/spare/new slow/work/deep'
spares_work "$wrote" 'rm slow/work/deep/new'
spares_work "$wrote" 'mkdir slow/work/deep/gone && rmdir slow/work/deep/gone'
spares_work "$wrote" 'chmod 600 slow/work/deep/old'
spares_work "$wrote" 'echo >>link'
spares_work "$wrote" 'true 3<>slow/work/deep/old'
spares_work "$wrote" true 3>>slow/work/deep/old
spares_work 'the run locked' "'$repeat' 1 slow/work/deep/old lock"

# A process without the library stands for a static program, or for one outside the run.
spares_work 'during the run something changed' 'env -u LD_PRELOAD touch disk/work/unseen'
spares_work 'during the run something changed' 'env -u LD_PRELOAD touch disk/work/file'
spares_work 'during the run something changed' 'env -u LD_PRELOAD touch disk/work/deep/unseen'

ask --no-perf -- sh -c "mv slow/spare slow/moved && '$repeat' 8 slow/moved/inner/file fread"
expect_first 'inside a folder that the run moved' none
