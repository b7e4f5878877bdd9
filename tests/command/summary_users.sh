#!/bin/bash
# Counts arrive from processes that change their user or their root.
# shellcheck source=tests/command/common.sh
. "${top_srcdir:?}/tests/command/common.sh"
need cc gcc
need setpriv util-linux
setpriv --reuid 65534 true || skip "cannot change user (needs root)"

# The other user must be able to load the library.
chmod 755 .
mkdir bin lib jail
cp "$sacache" bin
cp "$library" lib
cat >main.c <<'END'
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>
int main(int count, char **words) {
    if (fork()) return wait(NULL) < 0;
    if (count > 1 && (chroot(words[1]) || setuid(65534))) return 1;
    for (int i = 0; i < 100; i++) if (atoi("7") != 7) return 1;
}
END
cc -O0 -fno-builtin -o main main.c
run=(bin/sacache run --no-adapt --functions 'int atoi(const char *text)')
[[ $(bin/sacache settings --library) == "$(realpath lib/libsacache.so)" ]] ||
    skip "the library is not looked for in ../lib"

expect_status 0 "${run[@]}" -- ./main jail
expect_prose err "atoi: 99 of 100"
expect_absent err "never called"

expect_status 0 "${run[@]}" -- setpriv --reuid 65534 ./main
expect_prose err "atoi: 99 of 100"

if unshare --ipc true; then
    expect_status 0 "${run[@]}" -- unshare --ipc ./main
    expect_prose err "in another IPC namespace or under a run of their own: 1"
    expect_absent err "never called"
fi

# nginx's workers drop their privileges, and are killed here.
# shellcheck source=tests/support/nginx.sh
. "$top_srcdir/tests/support/nginx.sh"
[[ $nginx ]] || skip "nginx is not installed (Debian package nginx-light)"
need python3 python3
need perl perl-base
cat >with-workers <<END
#!/bin/sh
sed -i 's/^master_process off;/worker_processes 2;/' nginx.conf
exec bin/sacache run --functions crypt -- "$nginx" "\$@" 2>err
END
chmod +x with-workers
nginx=$PWD/with-workers
nginx_start 4
python3 "$client" mixed "$port" 100 >logins
master=$(<nginx.pid)
read -ra workers <"/proc/$master/task/$master/children" || true
[[ $(stat -c %u "/proc/${workers[0]}") != 0 ]] || fail "the workers are root's"
kill -KILL "$master" "${workers[@]}"
wait "$nginx_pid" || true
nginx_pid=
expect_prose err "crypt_r: $((100 - $(sort -u logins | wc -l))) of 100"
expect_prose err "killed by SIGKILL"
