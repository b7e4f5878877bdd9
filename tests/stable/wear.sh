#!/bin/bash
# Ordinary work elsewhere wears nothing out. FILES and REDIRECTIONS make it longer.
# shellcheck disable=SC2016  # for the inner shells
# shellcheck source=tests/stable/common.sh
. "${top_srcdir:?}/tests/stable/common.sh"
need perl perl-base
need jq jq

mkdir -p server/{env,out} temporary
for i in {1..200}; do
    echo "$i" >"server/env/$i"
done
age_files
mount -t tmpfs tmpfs temporary 2>/dev/null || true
SLOWFS_REQUESTS=$scratch/requests mount_slowfs server s

run() {
    cached "$sacache" run --quiet --stable s/env --share test --memory 64M --revalidate never -- "$@"
}

expect_warm() {
    local before
    before=$(slowfs_requests requests)
    expect_equal "the files $1" "$(seq 200)" "$(run head -q s/env/{1..200})"
    echo "$(($(slowfs_requests requests) - before)) requests $1"
    (($(slowfs_requests requests) - before <= ${2:-10})) ||
        fail "$(($(slowfs_requests requests) - before)) requests $1"
    expect_equal "holds $1" 0 "$("$sacache" share show --json test | jq .holds)"
}

expect_warm "at first" 1000
run perl -e 'for (1 .. $ARGV[0]) { open my $file, ">", "temporary/$_" or die; unlink "temporary/$_" }' \
    "${FILES:-40000}"
expect_warm "after temporary files"
run bash -c 'for ((i = 0; i < $0; i++)); do /bin/true >"s/out/$i"; done' "${REDIRECTIONS:-200}"
expect_warm "after redirections"
opens=$(slowfs_requests requests open)
run sh -c 'env -i true; head -q s/env/*' >/dev/null
expect_equal "opens once all is checked again" "$opens" "$(slowfs_requests requests open)"

# A killed writer's file is held while it lives, and no longer.
mkfifo ready
cached SACACHE_STABLE="$PWD/s/env" SACACHE_SHARE=test SACACHE_MEMORY=64M \
    sh -c 'exec 3>>s/env/1; echo $$ >ready; exec sleep 60' &
read -r writer <ready
(($("$sacache" share show --json test | jq .holds) > 0)) || fail "a file that is open for writing is not held"
kill -KILL "$writer"
wait || true
expect_warm "after a kill"
expect_warm "after that" 0
