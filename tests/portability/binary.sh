#!/bin/bash
# The tarball of make dist-binary, unpacked anywhere, caches a stable folder across processes: on
# this machine's glibc, and on that of TEST_SYSROOT, for which TEST_CC compiles.
# shellcheck source=tests/support/common.sh
. "${top_srcdir:?}/tests/support/common.sh"
need jq jq
need strace strace

mkdir data tree
tar -xf "${TEST_TARBALL:?}" -C tree --strip-components 1
head -c 100000 /dev/urandom >data/file
old_linker=("${TEST_SYSROOT:?}"/lib64/ld-linux-*)

# compile_old PROGRAM: from standard input.
compile_old() {
    "${TEST_CC:?}" -x c - -o "$1" -Wl,--dynamic-linker="${old_linker[0]}" \
        -Wl,--disable-new-dtags,-rpath,"$TEST_SYSROOT/lib64"
}

compile_old old_cat <<'END'
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>
int main(int argc, char **argv)
{
    struct stat status;
    char bytes[4096];
    int fd = stat(argv[1], &status) == 0 ? open(argv[1], O_RDONLY) : -1;
    for (ssize_t size; (size = read(fd, bytes, sizeof bytes)) > 0;) {
        status.st_size -= write(1, bytes, size);
    }
    return fd < 0 || status.st_size;
}
END
compile_old eight_times <<'END'
#include <sys/wait.h>
#include <unistd.h>
int main(int argc, char **argv)
{
    int status = 0;
    for (int i = 0; i < 8 && status == 0; i++) {
        if (vfork() == 0) {
            _exit(execv(argv[1], argv + 1));
        }
        wait(&status);
    }
    return status != 0;
}
END
settle

# check_job COMMAND...: which prints the file eight times, each by another process.
check_job() {
    strace -f -o calls -e trace=%file,read -y tree/bin/sacache run --no-adapt --stable "$scratch/data" -- \
        "$@" | cksum >out
    expect_equal "what $* read" "$(for _ in {1..8}; do cat data/file; done | cksum)" "$(<out)"
    opens=$(grep -c "open.*= [0-9]*<$scratch/data/file>" calls)
    ((opens > 0 && opens < 4)) || fail "$* opened the file $opens times"
}

check_job ./eight_times ./old_cat data/file
# This machine's own programs cannot load another processor's library.
if [[ $("$TEST_CC" -dumpmachine) == "$(uname -m)"-* ]]; then
    for reader in cat ./old_cat; do
        check_job sh -c "for i in 1 2 3 4 5 6 7 8; do $reader data/file; done | cat"
    done
fi

"${old_linker[0]}" --library-path "$TEST_SYSROOT/lib64" tree/bin/sacache --version
tree/bin/sacache suggest --json -- ./old_cat data/file | tail -c 1000 | grep -aq '"suggestions"' ||
    fail "sacache suggest does not run"
[[ $(PKG_CONFIG_PATH=tree/lib/pkgconfig pkg-config --variable libdir sacache-core) -ef tree/lib ]] ||
    fail "pkg-config does not follow the tree"

need modulecmd environment-modules
mkdir -p linked/sacache
ln -s "$scratch"/tree/share/modulefiles/sacache/* linked/sacache
for modules in tree/share/modulefiles linked; do
    found=$(eval "$(MODULEPATH=$scratch/$modules modulecmd bash load sacache)" && type -P sacache)
    [[ $found -ef tree/bin/sacache ]] || fail "the module in $modules gives '$found'"
done
