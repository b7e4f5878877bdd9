#!/bin/bash
# git fsck and git gc, on a repository with loose objects and a pack of deltas.
# shellcheck source=tests/programs/modes.sh
source "${top_srcdir:?}/tests/programs/modes.sh"
need git git

export HOME=$scratch GIT_CONFIG_NOSYSTEM=1
export GIT_AUTHOR_DATE='2020-01-01T00:00:00Z' GIT_COMMITTER_DATE='2020-01-01T00:00:00Z'
unset XDG_CONFIG_HOME GIT_DIR GIT_WORK_TREE GIT_INDEX_FILE
git config --global user.name test
git config --global user.email test@localhost
git config --global init.defaultBranch main

git init -q origin
for round in $(seq 12); do
    for file in 1 2 3 4; do
        seq "$((round * file))" 12000 >"origin/file$file"
    done
    git -C origin add .
    git -C origin commit -qm "round $round"
    ((round != 9)) || git -C origin repack -adq
done
for each in plain "${modes[@]}"; do
    cp -a origin "maintain.$each"
done
age_files

maintain() {
    run git fsck --full --strict
    run git verify-pack -v .git/objects/pack/*.idx
    run git gc --quiet --aggressive --prune=now
    run git fsck --full --strict
    run git status --short
    run git count-objects
    run git log --patch | sha256sum
}

same_in_every_mode maintain
