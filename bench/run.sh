#!/bin/bash
# run.sh SCRIPT...: runs those whose name matches $ONLY, one at a time, as one Markdown table.
set -u

echo "$(sed -n 's/^model name.*: //p' /proc/cpuinfo | head -1), $(nproc) cores," \
    "Linux $(uname -r), $(getconf GNU_LIBC_VERSION)"
"${top_builddir:?run this through make bench}/bench/support/system_calls"
echo
echo '| Work | Beside | Theirs | Ours | Ratio (quartiles) | Hits | Target |'
echo '|---|---|--:|--:|---|--:|---|'
failed=0
for script in "$@"; do
    [[ $script =~ ${ONLY:-.} ]] || continue
    bash "${top_srcdir:?run this through make bench}/$script"
    status=$?
    if ((status != 0 && status != 77)); then
        echo "$script failed" >&2
        failed=1
    fi
done
exit "$failed"
