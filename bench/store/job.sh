#!/bin/bash
# job.sh NAME FOLDER: runs that work of workload.sh, and notes the time of its end in ./ended. With
# WARM_UP it runs once before, and then notes the time in ./began and the mount's counts in ./before.
set -eu
work=(bash "${top_srcdir:?}/bench/stable/workload.sh" run "$@")
if [[ ${WARM_UP:-} ]]; then
    "${work[@]}" >/dev/null
    cp requests before
    echo "${EPOCHREALTIME/[.,]/}" >began
fi
"${work[@]}"
echo "${EPOCHREALTIME/[.,]/}" >ended
