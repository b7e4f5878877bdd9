#!/bin/bash
# systems.sh SYSTEM...: builds for other systems, under the current folder, and runs tests there.
# `make check-portability` runs it for a few, and `make check-portability-all` for all.
#
#   minimal       ./bootstrap with no package but a compiler and xxhash.h
#   binary        the tarball of make dist-binary by GCC 8, and the tests on glibc 2.28's own linker
#   aarch64       Debian's cross compiler, and qemu-user
#   aarch64-64k   that build again, with qemu-user saying that a page has 64 KiB
#   aarch64-16k   that build in qemu-system-aarch64, on Debian's kernel with pages of 16 KiB
#   aarch64-old   the tarball for aarch64, and the tests on glibc 2.28 under qemu-user
#   glibc-SUITE   the build in this folder, on the libc of that Debian suite
#   gcc-N         that GCC from conda-forge, with glibc 2.28
#   clang         the clang on the PATH
set -euo pipefail
source=$(cd "$(dirname "$0")/../.." && pwd)
# shellcheck source=packaging/toolchains.sh
. "$source/packaging/toolchains.sh"
top=$PWD
version=$("$source/configure" --version | sed -n '1s/.* //p')
unset MAKEFLAGS MFLAGS MAKELEVEL

# The tests that depend most on libc, the compiler and the processor, and the programs that they run.
# QUICK=1 leaves out those that take minutes under emulation.
unit_tests=(tests/table/test_{kernels,threads} tests/sharing/test_members)
[[ ${QUICK:-} ]] || unit_tests+=(tests/table/test_table_model tests/sharing/test_{attach,faults})
script_tests=(
    tests/portability/{libc_functions,newer_functions}.sh tests/{reads,names,stable}/scenarios.sh
    tests/{reads,stable}/differential.sh tests/barriers/turns.sh
    tests/functions/{arguments,effects,linking,math,signatures}.sh
)
script_programs=(
    tests/portability/newer_functions tests/{reads,names}/scenarios/scenarios
    tests/reads/differential tests/stable/{scenarios,differential} tests/barriers/turns
)
[[ -z ${QUICK:-} ]] || export ROUNDS=40

# Or make would first build the programs of every test.
only_tests=(check-TESTS check_PROGRAMS= check_LTLIBRARIES=)

# configure_in FOLDER FLAG...: and stays there.
configure_in() {
    mkdir -p "$top/portability/$1"
    cd "$top/portability/$1"
    "$source/configure" -q --enable-werror CFLAGS=-O1 CXXFLAGS=-O1 "${@:2}"
}

quiet_make() {
    make -s -j"$(nproc)" --no-print-directory "$@" >/dev/null
}

# build_tests [VARIABLE=VALUE]...
build_tests() {
    # These are preloaded into this machine's shell too, so they must not name another libc's folder.
    quiet_make libsacache.la libsacache-core.la tests/support/libfake_{calendar,clock}.la
    quiet_make "$@" "${unit_tests[@]}" "${script_programs[@]}"
}

# run_tests WRAPPER [VARIABLE=VALUE]...
run_tests() {
    "$1" make -s -j"$(nproc)" --no-print-directory "${only_tests[@]}" "${@:2}" \
        TESTS="${unit_tests[*]} ${script_tests[*]}" </dev/null
}

# with_qemu COMMAND...: there, and only there, the kernel hands aarch64 programs to qemu.
with_qemu() {
    local rule=/usr/lib/binfmt.d/qemu-aarch64.conf folder=/proc/sys/fs/binfmt_misc
    [[ -f $rule ]] || give_up "qemu-user-static is missing: ./bootstrap packages portability"
    if [[ -f $folder/qemu-aarch64 ]]; then
        "$@"
        return
    fi
    unshare -Urm mount -t binfmt_misc none $folder ||
        give_up "this needs user namespaces and Linux 6.7, or qemu-aarch64 registered in $folder"
    unshare -Urm sh -ec "mount -t binfmt_misc none $folder; cat $rule >$folder/register"'
        exec "$@"' sh "$@"
}

# runnable_under_qemu PROGRAM...: the names that these list, but for those in not_under_qemu.txt.
runnable_under_qemu() {
    local program
    for program; do
        with_qemu "$program" --list
    done | cut -d ' ' -f 1 | grep -vxEf <(grep '^[^#]' "$source/tests/portability/not_under_qemu.txt")
}

# run_tests_under_qemu [VARIABLE=VALUE]...
# shellcheck disable=SC2120  # they come by way of test_on_sysroot
run_tests_under_qemu() {
    # These need preadv2, seccomp, or a shell that can load the library.
    local scenarios channels unfit='reads/differential|stable/scenarios|test_attach|test_faults'
    [[ -z ${QUICK:-} ]] || unfit+='|names/|barriers/'
    mapfile -t unit_tests < <(printf '%s\n' "${unit_tests[@]}" | grep -vE "$unfit")
    mapfile -t script_tests < <(printf '%s\n' "${script_tests[@]}" | grep -vE "$unfit")
    scenarios=$(runnable_under_qemu tests/{reads,names}/scenarios/scenarios)
    channels=$(runnable_under_qemu tests/barriers/turns | grep -vx silence)
    SCENARIO="^(${scenarios//$'\n'/|})( |\$)" TEST_CHANNELS=$channels run_tests with_qemu "$@"
}

# The compiler of this folder, made to link programs that load the glibc of `sysroot`. Its lazy
# binding saves more of a new processor's registers than the smallest stack holds.
compilers_for_sysroot() {
    local linker=("$sysroot"/lib64/ld-linux-*) variable compiler runtime
    local flags="-Wl,--dynamic-linker=${linker[0]},--disable-new-dtags,-z,now,-rpath,$sysroot/lib64"
    compilers=()
    for variable in CC CXX; do
        compiler=$(sed -n "s/^$variable = //p" Makefile)
        # From GCC 13 on, its libstdc++ and libgcc_s are not beside the sysroot.
        runtime=$("${compiler%% *}" -print-file-name=libstdc++.so.6)
        compilers+=("$variable=$compiler $flags:${sysroot%/*}/lib:${runtime%/*}")
    done
}

# test_on_sysroot COMMAND...: which runs the tests, given the compilers.
test_on_sysroot() {
    compilers_for_sysroot
    build_tests "${compilers[@]}"
    "$@" "${compilers[@]}"
}

# make_binary PROCESSOR GCC-VERSION: ends in its build folder.
make_binary() {
    PROCESSOR=$1 GCC_VERSION=$2 CONFIGURE_FLAGS='--enable-werror CFLAGS=-O1 CXXFLAGS=-O1' \
        bash "$source/packaging/make-binary.sh" "$version"
    old_glibc_compiler "$top/toolchains/gcc-$2-$1" "$1" "$2"
    cd "$top/binary-build/$1-gcc-$2"
}

# one_test WRAPPER NAME: a script of this folder's, which is in no suite.
one_test() {
    "$1" make -s -C "$top" --no-print-directory "${only_tests[@]}" TESTS="tests/portability/$2.sh" \
        TEST_SUITE_LOG="portability/$2-suite.log"
}

check_minimal() {
    static_libraries "$top/toolchains/libraries-x86_64" x86_64
    old_glibc_compiler "$top/toolchains/gcc-8-x86_64" x86_64 8
    TEST_CC=${compiler_flags[0]#CC=} TEST_XXHASH=$top/toolchains/libraries-x86_64/usr/include/xxhash.h \
        one_test env minimal
}

# test_tarball WRAPPER PROCESSOR: after make_binary.
test_tarball() {
    TEST_TARBALL=$top/sacache-$version-linux-$2.tar.xz TEST_SYSROOT=$sysroot \
        TEST_CC=${compiler_flags[0]#CC=} one_test "$1" binary
}

check_binary() {
    make_binary x86_64 8
    test_tarball env x86_64
    test_on_sysroot run_tests env
}

build_aarch64() {
    static_libraries "$top/toolchains/libraries-aarch64" aarch64
    configure_in aarch64 --host=aarch64-linux-gnu "${library_flags[@]}" ac_cv_prog_ac_ct_MANIFEST_TOOL=:
    build_tests
    export QEMU_LD_PREFIX=/usr/aarch64-linux-gnu
}

check_aarch64_kernel() {
    local tests
    build_aarch64
    # The machine has neither a compiler nor Python.
    mapfile -t tests < <(printf '%s\n' "${unit_tests[@]}" "${script_tests[@]}" |
        grep -vE "functions/|libc_functions|table_model${QUICK:+|names/|reads/|table/|barriers/}")
    bash "$source/tests/portability/virtual_machine.sh" "$top/toolchains/machine" "${tests[@]}"
}

check_aarch64_old() {
    make_binary aarch64 14
    QEMU_LD_PREFIX=$sysroot test_tarball with_qemu aarch64
    test_on_sysroot run_tests_under_qemu
}

# with_libc COMMAND...: there every program of this machine runs on the libc in `libc`.
with_libc() {
    # shellcheck disable=SC2016  # for the inner shell
    unshare -Urm sh -ec 'mount -t overlay -o "lowerdir=$0:$1" none "$1"; shift; exec "$@"' \
        "$libc" /usr/lib/x86_64-linux-gnu "$@"
}

check_glibc() {
    unpack_debian "$top/toolchains/libc-$1" "$1" x86_64 libc6
    libc=$top/toolchains/libc-$1/usr/lib/x86_64-linux-gnu
    with_libc getconf GNU_LIBC_VERSION
    build_tests
    # Not by make, which would write over the results of this folder's own run.
    local test log status=0
    TEST_HARNESS="$top/.libs/libunit.a $(sed -n 's/^CUNIT_LIBS = //p' Makefile)"
    export TEST_HARNESS
    mkdir -p "portability/glibc-$1"
    for test in "${script_tests[@]}"; do
        log=portability/glibc-$1/${test//\//-}
        TEST_LIBC=$libc/libc.so.6 top_builddir=$top top_srcdir=$source LC_ALL=C.UTF-8 with_libc \
            "$source/autotools/test-driver" --test-name "$test" --log-file "$log.log" \
            --trs-file "$log.trs" -- bash "$source/$test" </dev/null
        grep -qE '^:test-result: (PASS|SKIP)' "$log.trs" || status=1
    done
    return $status
}

check() {
    case $1 in
    minimal) check_minimal ;;
    binary) check_binary ;;
    aarch64 | aarch64-64k)
        build_aarch64
        [[ $1 == aarch64 ]] || export QEMU_PAGESIZE=65536
        run_tests_under_qemu
        ;;
    aarch64-16k) check_aarch64_kernel ;;
    aarch64-old) check_aarch64_old ;;
    glibc-*) check_glibc "${1#glibc-}" ;;
    gcc-*)
        static_libraries "$top/toolchains/libraries-x86_64" x86_64
        old_glibc_compiler "$top/toolchains/$1-x86_64" x86_64 "${1#gcc-}"
        configure_in "$1" "${compiler_flags[@]}" "${library_flags[@]}" CFLAGS=-O2
        quiet_make
        test_on_sysroot run_tests env
        ;;
    clang)
        configure_in clang CC=clang CXX=clang++ CFLAGS=-O2
        quiet_make
        build_tests
        run_tests env
        ;;
    *) give_up "there is no system '$1': see the top of $0" ;;
    esac
}

# Each in a shell of its own, where a failed command ends it.
if (($# == 1)); then
    mkdir -p portability
    check "$1"
    exit
fi
failed=()
for system; do
    start=$SECONDS
    echo "---- $system"
    bash "$0" "$system" || failed+=("$system")
    echo "---- $system took $((SECONDS - start)) s"
done
((${#failed[@]} == 0)) || give_up "failed on ${failed[*]}"
