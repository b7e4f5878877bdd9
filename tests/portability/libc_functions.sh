#!/bin/bash
# Each function of libc is wrapped, or judged in judged_functions.txt. TEST_LIBC names another libc.
# shellcheck source=tests/support/common.sh
. "${top_srcdir:?}/tests/support/common.sh"
need python3 python3
here=$top_srcdir/tests/portability
read -ra c_compiler <<<"${CC:-cc}"
libc=${TEST_LIBC:-$("${c_compiler[@]}" -print-file-name=libc.so.6)}

unjudged() {
    python3 "$here/unjudged.py" "$library" "$here/judged_functions.txt" "$1" | xargs
}

news=$(unjudged "$libc")
[[ -z $news ]] || fail "hold these against docs/freshness.md, then wrap or judge them: $news"

# Names that a later libc might bring, some of them close to harmless ones.
future=(__fstat_chk _pwrite_r futex_waitv memfd_secret openat3 pthread_wait_fd)
printf 'void %s(void) {}\n' strlen "${future[@]}" |
    "${c_compiler[@]}" -x c - -fno-builtin -shared -o libc.so.6
expect_equal "what is noticed in a later libc" "${future[*]}" "$(unjudged ./libc.so.6)"

# The other way round: a program may find ours where libc has none, and it must then work.
others='crypt.*|io_uring_.*|__gmon_start__|sacache_.*|_Fork|closefrom'
for name in $(python3 "$here/unjudged.py" "$library" --absent "$libc" | grep -vxE "$others"); do
    expect_text "$top_srcdir/preload/runtime/newer_functions.h" "X($name, "
done

# A wrapper with a version is passed by unless that is libc's own, which differs by processor.
versioned() {
    readelf --dyn-syms --wide "$1" | grep -oP '\w+@@GLIBC\S+' | sort
}
expect_equal "versions that libc lacks" "" "$(comm -23 <(versioned "$library") <(versioned "$libc"))"
