#!/bin/bash
# On the real clocks, which the other tests replace, a file grows old and the TTL runs out.
# shellcheck source=tests/support/reader.sh
. "${top_srcdir:?}/tests/support/reader.sh"
export SACACHE_ADAPT=0

make_file data 10
settle
logged open:data loop:0:10:3
expect_json log.json '.totals.hits == 20'

# The write goes past the library, and the loop makes no call that is a barrier.
cat >spin.c <<'END'
#include <dlfcn.h>
#include <fcntl.h>
#include <unistd.h>

int main(void)
{
    ssize_t (*write_unseen)(int, const void *, size_t) = dlsym(dlopen("libc.so.6", RTLD_NOW), "write");
    int writer = open("data", O_WRONLY);
    int reader = open("data", O_RDONLY);
    char old, now;
    pread(reader, &old, 1, 0);
    pread(reader, &old, 1, 0); /* the first was a miss, and so a barrier */
    write_unseen(writer, &(char){old + 1}, 1);
    long stale_reads = 0;
    while (pread(reader, &now, 1, 0) == 1 && now == old) {
        stale_reads++;
    }
    return stale_reads > 0 ? 0 : 3;
}
END
cc spin.c -o spin -ldl
cached SACACHE_TTL=500ms timeout 60 ./spin || fail "status $?: 3 if no read hit, 124 if the TTL never ran out"
