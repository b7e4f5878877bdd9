#!/bin/bash
# Either soname of mimalloc is used, and one that has arenas is told to reserve none.
# shellcheck source=tests/support/common.sh
. "${top_srcdir:?}/tests/support/common.sh"
need cc gcc

cat >mock.c <<'END'
#include <stdio.h>
#include <stdlib.h>
int mi_version(void) { return VERSION; }
void mi_option_set(int option, long value) { printf("option %d=%ld\n", option, value); }
void mi_free(void *bytes) { free(bytes); }
void *mi_malloc_aligned(size_t size, size_t to) { puts("allocate"); return aligned_alloc(to, size); }
END
cat >fill.c <<'END'
#include <sacache.h>
int main(void)
{
    static char block[4096];
    struct sacache *cache = sacache_create(0);
    for (int key = 0; key < 12000; key++)
        if (sacache_put(cache, &key, sizeof key, block, sizeof block) != SACACHE_OK)
            return 1;
    sacache_destroy(cache);
}
END
cc -I"$top_srcdir/src/cache" fill.c -L"$top_builddir/.libs" -lsacache-core -o fill

# calls SONAME VERSION: an empty file hides the system's library of the other name.
calls() {
    truncate -s 0 libmimalloc.so.{2,3}
    cc -shared -fPIC -DVERSION="$2" mock.c -o "libmimalloc.so.$1"
    LD_LIBRARY_PATH=$scratch:$top_builddir/.libs ./fill | uniq | xargs
}

expect_equal "2.0.9, which has no such option" "allocate" "$(calls 2 209)"
expect_equal "2.4.1" "option 23=0 allocate" "$(calls 2 20401)"
expect_equal "3.1.5" "option 23=0 allocate" "$(calls 3 315)"
