# shellcheck shell=bash
# Sourced by each example, whose one optional argument is the sacache command to use. Sets `sacache`,
# `library`, `here` (the example's folder) and `scratch` (a folder that is removed at exit).
set -euo pipefail

die() {
    echo "${0##*/}: $*" >&2
    exit 1
}

# need COMMAND PACKAGE
need() {
    command -v "$1" >/dev/null || die "$1 is not installed (Debian package $2)"
}

# ratio A B: A over B, to one decimal place.
ratio() {
    local tenths=$(((10 * $1 + $2 / 2) / $2))
    echo "$((tenths / 10)).$((tenths % 10))"
}

# The build of this source, the installed tree that holds this example, or the one on the PATH.
default_command() {
    local candidate
    for candidate in "$here"/../../{build/,,../../../bin/}sacache; do
        if [[ -f $candidate ]]; then
            realpath "$candidate"
            return
        fi
    done
    command -v sacache || die "sacache is not built: run './bootstrap build', or give its path"
}

here=$(cd "$(dirname "$0")" && pwd -P)
[[ $# -le 1 && ${1:-} != -* ]] || die "takes at most the path of the sacache command"
sacache=${1:-$(default_command)}
[[ $sacache != */* ]] || sacache=$(realpath -s "$sacache")
command -v "$sacache" >/dev/null || die "$sacache is not a command"
# shellcheck disable=SC2034  # for the scripts that source this one
library=$("$sacache" settings --library)
unset "${!SACACHE_@}"
# Files on tmpfs are not cached by default.
[[ $(stat -f -c %T "${TMPDIR:-/tmp}") != tmpfs ]] || export TMPDIR=/var/tmp
scratch=$(mktemp -d "${TMPDIR:-/tmp}/sacache-example.XXXXXX")
trap 'rm -rf "$scratch"' EXIT
