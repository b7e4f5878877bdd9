#!/bin/bash
# A short seeded run of libFuzzer on the parsers of prototypes and of settings. FUZZ_RUNS lengthens it.
# shellcheck source=tests/functions/common.sh
. "${top_srcdir:?}/tests/functions/common.sh"
need clang clang

c_compiler=(clang -g "-fsanitize=fuzzer,address,undefined" -fno-sanitize-recover=all -I"$top_srcdir/src")

# The sanitizers of clang 14 cannot cope with the widest randomizing of addresses.
run() {
    setarch -R "$@" -seed=1 -max_len=400 2>output
}

echo 'int LLVMFuzzerTestOneInput(const char *bytes, unsigned long size) { return 0; }' >empty.c
{ compile -o empty empty.c && run ./empty -runs=1; } ||
    skip "libFuzzer does not work here (Debian package libclang-rt-dev)"

# fuzz NAME SOURCE...: the seeds come on standard input, one to a line, with \n for a line break.
fuzz() {
    local seed count=0
    mkdir "$1.seeds"
    while read -r seed; do
        printf %b "$seed" >"$1.seeds/$count"
        count=$((count + 1))
    done
    compile -O0 -o "$1" "$here/fuzz/$1.c" "$top_srcdir"/src/record/{catalog,quantity,text}.c "${@:2}"
    run "./$1" -runs="${FUZZ_RUNS:-20000}" "$1.seeds" || fail "$1: $(tail -n 60 output)"
    grep DONE output
}

fuzz prototypes "$top_srcdir"/src/prototype/{attributes,correction,declaration,doubts,known,lexer,selection,signature,size,types}.c < <(
    cat "$here/subject.list" - <<'END'
API int f OF((int n, const double *x, int incx, char *to, long *len, const char *s, char **end));
[[into(.s)]] char *strchr([[string]] const char s[(.n + 1) * 2 - *.m], int n, const int *m);
[[private]] int f([[doubtful, stride(.k)]] int p[.k], int k, [[scratch]] void *w); int rand(void)
read; stat\r\njn\n@a;@ab
typedef struct s { long double x[2], y; enum e { A } z; } t, *p; t *f(const t a[010][0x2], p b);
extern "C" API unsigned long f(int (*g)(void), ...) __attribute__((pure)) __asm__("" "h");
#pragma pack(1)\n#define A \\\n B\n/* c */ [[gnu::pure, handle]] union u *f(float complex &z)
END
)

fuzz options "$top_srcdir/src/record/options.c" <<'END'
SACACHE_ENTRIES=64K\nSACACHE_WAYS=auto\nSACACHE_BLOCK=4KiB\nSACACHE_REHASH=full
SACACHE_MEMORY=1.5G\nSACACHE_WAYS=1024\nSACACHE_REHASH_PERIOD=k^2
SACACHE_REHASH_PERIOD=0.5x\nSACACHE_SEED=0xffffffffffffffff\nSACACHE_ENTRIES=1G
SACACHE_TTL=250ms\nSACACHE_VERIFY=1%\nSACACHE_TTL=inf\nSACACHE_VERIFY=1e-3
SACACHE_PATHS=/a:b\nSACACHE_EXCLUDE=none\nSACACHE_LOG=%p.%h\nSACACHE_TRACE=%%
SACACHE_STATS=yes\nSACACHE_ADAPT= Off \nSACACHE_DISABLE=0\nSACACHE_FUNCTIONS=read\nSACACHE_X=1
END
