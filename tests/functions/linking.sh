#!/bin/bash
# However a program and its libraries were linked, each call is caught and reaches its own target.
# shellcheck source=tests/functions/common.sh
. "${top_srcdir:?}/tests/functions/common.sh"

prototype='int answer(int value)'

# check LIBRARY-FLAGS PROGRAM-FLAGS
check() {
    echo "library: $1; program: $2"
    # shellcheck disable=SC2086  # lists of flags
    compile_library answer $1 "$here/plugin.c" && compile -o linked $2 "$here/linked.c" -lanswer
    same_output "$prototype" ./linked
    expect_text actual 'r--p /libanswer.so'
    expect_counts answer '.misses == 1 and .hits == 5'
}

check -Wl,-z,lazy -Wl,-z,lazy
check -Wl,-z,now,-z,relro -Wl,-z,now,-z,relro
check -fno-plt -fno-plt
check -Wl,-z,lazy '-fno-pie -no-pie'
check -fno-plt '-fno-pie -no-pie -Wl,-z,now'
check -DINDIRECT -Wl,-z,lazy
check -DINDIRECT '-fno-plt -Wl,-z,now'
check -Wl,--hash-style=sysv,-z,noseparate-code -Wl,--hash-style=sysv,-z,norelro
if compile -fuse-ld=lld -Wl,--version >/dev/zero 2>&1; then
    check -fuse-ld=lld '-fuse-ld=lld -Wl,-z,now'
fi
same_output "$prototype" LD_BIND_NOW=1 ./linked
expect_counts answer '.hits == 5'

# A call inside one library is out of reach, and the summary says so.
compile -o loader -fno-builtin "$here/loader.c"
compile_library inside -Wl,-Bsymbolic "$here/plugin.c"
cached SACACHE_FUNCTIONS="$prototype; int absent(int); jn" SACACHE_STATS=1 \
    ./loader open ./libinside.so ask >actual 2>errors
expect_equal "the result" "11 11" "$(cat actual)"
expect_text errors 'answer: never called, or only inlined or from inside its own library'
expect_text errors 'absent: never found'
expect_text errors 'jn: never found'

# Two versions of one symbol, each with a caller of its own.
echo 'OLD {}; NEW {};' >versions
compile_library versions -DVERSIONED -Wl,--version-script=versions "$here/plugin.c"
compile_library old -DCALLER_ONLY -DWANTS_OLD "$here/plugin.c" -lversions
compile_library new -DCALLER_ONLY "$here/plugin.c" -lversions
for open in open open-now; do
    same_output "$prototype" ./loader $open ./libold.so ask $open ./libnew.so ask
    expect_equal "two versions" $'-4 -4\n11 11' "$(cat actual)"
    expect_counts answer '.misses == 2 and .hits == 2'
done

# Functions that the library itself calls, and an IFUNC of libc.
# On aarch64 the size of strcmp's result depends on how the strings are aligned, and fails to verify.
[[ $(compile -dumpmachine) == x86_64* ]] || exit 0
same_output 'size_t strlen(const char *); int strcmp(const char *, const char *)
             size_t strnlen([[string]] const char s[.n], size_t n)' ./loader open ./libnew.so ask ask ask
expect_counts strcmp '.hits > 0'
