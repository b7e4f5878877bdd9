# shellcheck shell=bash
# For the tests of the agent and of mappings: $slow is a FUSE mount of ./source, with $store for it.
# shellcheck source=tests/support/sandbox.sh
. "${top_srcdir:?run this through make check}/tests/support/sandbox.sh"
# shellcheck source=tests/support/common.sh
. "$top_srcdir/tests/support/common.sh"
# shellcheck source=tests/support/mounts.sh
. "$top_srcdir/tests/support/mounts.sh"
# shellcheck source=tests/agent/inside.sh
. "$top_srcdir/tests/agent/inside.sh"

need_sandbox
need jq jq
MiB=$((1 << 20))
mkdir source memory
mount -t tmpfs tmpfs memory
export slow=$scratch/slow store=$scratch/store mapper=$top_builddir/tests/agent/mapper MiB
export sacache scratch SACACHE_SHARE_DIR=$scratch/memory

# make_files SIZE NAME...: each begins with "head".
make_files() {
    local name
    for name in "${@:2}"; do
        { printf head && head -c "$1" /dev/urandom; } >"source/$name"
        truncate -s "$1" "source/$name"
    done
}

# Once the files are there. See slowfs.c for its variables.
start_server() {
    age_files
    SLOWFS_REQUESTS=$scratch/requests mount_slowfs source "$slow" -o default_permissions
}

# launch [OPTION]... [--] COMMAND...: becomes the launcher.
launch() {
    BASH_ENV=$top_srcdir/tests/agent/inside.sh LD_PRELOAD=$fake_clock \
        exec "$sacache" run --quiet --stable "$slow" --store "$store" "$@"
}

run() {
    (launch "$@")
}

# The same with LD_PRELOAD alone, and so with no agent.
alone() {
    cached BASH_ENV="$top_srcdir/tests/agent/inside.sh" SACACHE_STABLE="$slow" SACACHE_STORE="$store" "$@"
}

# in_bash SCRIPT: an operand for the mapper's `shell`, which can use inside.sh. There $launcher is set.
in_bash() {
    echo "launcher=\$(cut -d ' ' -f 4 /proc/\$PPID/stat) bash -ec '${1//\'/\'\\\'\'}'"
}

# count KIND COMMAND...: how many requests or bytes it causes. Its output goes to ./output.
count() {
    local before
    before=$(requests_of "$1")
    "${@:2}" >output || fail "${*:2} failed"
    echo $(($(requests_of "$1") - before))
}

# expect_at_most WHAT LIMIT ACTUAL
expect_at_most() {
    [[ $3 ]] && (($3 <= $2)) && return
    fail "$1: expected at most $2, got '$3'"
}

# expect_free NAME [RUNNER]: the whole file is mapped from a right copy, with no byte from the server.
expect_free() {
    local steps=(map shared touch all)
    expect_equal "bytes for $1 in the next run" 0 \
        "$(count bytes "${2:-run}" "$mapper" open "$slow/$1" "${steps[@]}" where -)"
    expect_equal "what $1 holds" "$("$mapper" open "source/$1" "${steps[@]}") copy" "$(xargs <output)"
}
