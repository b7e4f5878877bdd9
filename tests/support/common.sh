# shellcheck shell=bash
# Sourced by every test script. Leaves it in a scratch folder of its own.
set -euo pipefail

: "${top_builddir:?run this through make check}" "${top_srcdir:?}"
library=$top_builddir/.libs/libsacache.so
sacache=$top_builddir/sacache
fake_clock=
unset "${!SACACHE_@}" "${!FAKE_CLOCK_@}"

# Files on tmpfs are not cached by default.
[[ $(stat -f -c %T "${TMPDIR:-/tmp}") != tmpfs ]] || export TMPDIR=/var/tmp
scratch=$(mktemp -d "${TMPDIR:-/tmp}/sacache-test.XXXXXX")
trap 'cd / && rm -rf "$scratch"' EXIT
cd "$scratch"

# Inside $(...) it ends only that, so it leaves a mark for expect_equal.
fail() {
    echo "FAIL: $*" >&2
    : >"$scratch/.failed"
    exit 1
}

skip() {
    echo "skipped: $*"
    exit 77
}

# need COMMAND PACKAGE
need() {
    command -v "$1" >/dev/null || skip "$1 is not installed (Debian package $2)"
}

# cached [VARIABLE=VALUE]... COMMAND...: one command under the built library.
cached() {
    env LD_PRELOAD="$library${fake_clock:+ $fake_clock}" "$@"
}

# From here on `cached` and `timed` measure costs by the clock of fake_clock.c.
use_fake_clock() {
    fake_clock=$top_builddir/tests/support/.libs/libfake_clock.so
    [[ -f $fake_clock ]] || fail "$fake_clock is not built"
}

# The same, with one clock for all processes.
share_fake_clock() {
    use_fake_clock
    export FAKE_CLOCK_FILE=$scratch/.clock
    head -c 16 /dev/zero >"$FAKE_CLOCK_FILE"
}

# timed COMMAND...: one command or function on the fake clock or calendar, without the library.
timed() {
    LD_PRELOAD=${fake_clock:?} "$@"
}

# sacache_for_example LIBRARIES: prints a command to give an example, which then preloads the fake
# clock and these libraries wherever it preloads ours.
sacache_for_example() {
    local preload="$library ${fake_clock:?} $1"
    cat >"$scratch/sacache" <<END
#!/bin/bash
[[ \$* == 'settings --library' ]] && echo ${preload@Q} || exec ${sacache@Q} "\$@"
END
    chmod +x "$scratch/sacache"
    echo "$scratch/sacache"
}

# expect_equal WHAT EXPECTED ACTUAL
expect_equal() {
    [[ $2 == "$3" ]] || fail "$1: expected '$2', got '$3'"
    [[ ! -e $scratch/.failed ]] || fail "$1: a command has failed before"
}

# expect_json FILE CONDITION: the jq condition has results, and each holds.
expect_json() {
    jq -en "[inputs | ($2)] | length > 0 and all" "$1" >/dev/null ||
        fail "$1 does not satisfy $2: $(jq -c 'del(.sets)' "$1")"
}

# expect_text FILE TEXT
expect_text() {
    grep -qF -- "$2" "$1" || fail "$1 lacks '$2': $(cat "$1")"
}

# Waits until the files written so far are old enough to be cached. Only for what must run without the
# fake calendar, as a benchmark must, or is running already.
settle() {
    local wait=1.1
    touch "$scratch/.settle"
    [[ $(stat -c %z "$scratch/.settle") != *.000000000* ]] || wait=2.1
    sleep "$wait"
}

stamp_now() {
    touch "$scratch/.settle"
    stat -c %.9Z "$scratch/.settle"
}

# The files written so far are old enough to be cached, for what `cached` and `timed` start from here on.
age_files() {
    local stamp
    : "${fake_clock:=$top_builddir/tests/support/.libs/libfake_calendar.so}"
    [[ -f $fake_clock ]] || fail "$fake_clock is not built"
    stamp=$(stamp_now)
    [[ $stamp != *.000000000 ]] || settle
    # Whatever changes next gets a later stamp.
    while [[ $(stamp_now) == "$stamp" ]]; do :; done
    export FAKE_CLOCK_AGED=${stamp/./}
}
