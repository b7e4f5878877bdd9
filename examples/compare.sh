# shellcheck shell=bash
# What the examples of functions named by prototype share. Leaves them in the scratch folder.
# shellcheck source=examples/common.sh
. "$(dirname "$0")/../common.sh"

read -ra compiler <<<"${CC:-cc}"
need "${compiler[0]}" gcc
cd "$scratch"

compile() {
    "${compiler[@]}" -O2 -g "$@"
}

need_gsl() {
    compile -E -x c - <<<'#include <gsl/gsl_cdf.h>' >/dev/null 2>&1 ||
        die "GSL is not installed (Debian package libgsl-dev)"
}

# microseconds OUTPUT COMMAND...
microseconds() {
    local start=${EPOCHREALTIME/[.,]/}
    "${@:2}" >"$1" || die "${*:2} failed"
    echo $((${EPOCHREALTIME/[.,]/} - start))
}

# compare FUNCTIONS PROGRAM: runs it without the cache and with it, then once more to count.
compare() {
    local plain cached
    printf "\$ SACACHE_FUNCTIONS='%s' LD_PRELOAD=libsacache.so %s\n" "$1" "$2"
    plain=$(microseconds plain.txt env "$2")
    cached=$(microseconds cached.txt env SACACHE_FUNCTIONS="$1" LD_PRELOAD="$library" "$2")
    cat cached.txt
    diff plain.txt cached.txt || die "the output differs"
    echo
    SACACHE_STATS=1 SACACHE_FUNCTIONS=$1 LD_PRELOAD=$library "$2" 2>&1 >/dev/null | grep ' calls, '
    echo "The same output, $(ratio "$plain" "$cached") times as fast:" \
        "$((plain / 1000)) ms without the cache, $((cached / 1000)) ms with it."
}
