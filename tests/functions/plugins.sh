#!/bin/bash
# Libraries that come and go with dlopen.
# shellcheck source=tests/functions/common.sh
. "${top_srcdir:?}/tests/functions/common.sh"

compile -o loader "$here/loader.c"
compile_library two "$here/plugin.c"
compile_library three -DFACTOR=3 "$here/plugin.c"
compile_library caller -DCALLER_ONLY "$here/plugin.c"

# run OUTPUT MISSES HITS STEP...
run() {
    same_output 'int answer(int)' ./loader "${@:4}"
    expect_equal "the output" "$1" "$(xargs <actual)"
    expect_counts answer ".misses == $2 and .hits == $3"
}

# One name in two libraries: the dynamic linker's choice stands.
run '11 11 16 16 15 15' 2 4 open ./libtwo.so ask open-now ./libthree.so ask answer
run '11 11 15 15' 2 2 open-global ./libtwo.so open ./libthree.so ask answer
run '11 11 16 16' 2 2 open-global ./libtwo.so ask open-deep ./libthree.so ask

# A lazy call to a library that came later, which that call must keep from being unloaded.
compile_library middle -DCALLER_ONLY "$here/plugin.c"
run '16 16 16 16' 1 3 open ./libcaller.so open-global ./libthree.so open ./libcaller.so ask \
    open ./libthree.so close close open ./libtwo.so open ./libcaller.so ask

# Another library in the place of one that was unloaded; and the unloading of a bystander.
run '11 11 16 16 11 11' 3 3 open ./libtwo.so ask close open ./libthree.so ask close \
    open ./libtwo.so ask
run '11 11 11 11' 1 3 open ./libtwo.so ask open ./libthree.so close open ./libmiddle.so \
    open ./libtwo.so ask

# More loads than there are stubs.
cached SACACHE_FUNCTIONS='int answer(int)' SACACHE_STATS=1 \
    ./loader cycle ./libtwo.so ./libthree.so >actual 2>errors
expect_equal "results in turn" "$(yes $'16 16\n11 11' | head -n 2200)" "$(cat actual)"
expect_text errors 'answer: 4400 calls, 2200 hits'

# Calls from a constructor are caught already.
compile_library eager -DASKS_AT_LOAD -Wl,-z,now "$here/plugin.c"
run '11 11' 2 2 open ./libeager.so ask

# RUNPATH, $ORIGIN and RTLD_NEXT are the caller's.
mkdir -p plugins/private
cp libthree.so plugins/private/libhidden.so
# shellcheck disable=SC2016  # for the dynamic linker
origin='$ORIGIN'
compile_library finder "$here/plugin.c" -Wl,--enable-new-dtags,-rpath,"$origin/private"
mv libfinder.so plugins
run '16 16' 1 1 open plugins/libfinder.so neighbour libhidden.so ask
run '16 16' 1 1 open plugins/libfinder.so neighbour "$origin/private/libhidden.so" ask
compile_library front "$here/plugin.c" -Wl,--no-as-needed -lthree
run '10 10 15 15' 2 2 open ./libfront.so answer next

# A group's name stands for libm's function alone.
compile_library bessel -Danswer=j0 -fno-builtin "$here/plugin.c"
same_output j0 ./loader open ./libbessel.so ask
expect_counts j0 '.calls == 0'
