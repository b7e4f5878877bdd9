#!/bin/bash
# Starting a program that does nothing.
# shellcheck source=bench/support/common.sh
. "${top_srcdir:?}/bench/support/common.sh"

side_by_side "Starting \`/bin/true\`" "no library" '<=1.25' "" 1001 /bin/true --vs "$preload" /bin/true

mimalloc=$(/sbin/ldconfig -p | sed -n 's/.*libmimalloc\.so\.[0-9].* => //p' | head -1)
if [[ -z $mimalloc ]]; then
    not_measured "Starting, beside mimalloc" "mimalloc is not installed"
    exit
fi
side_by_side "Starting \`/bin/true\`" "preloading mimalloc" '<=1.15' "" 1001 \
    "LD_PRELOAD=$mimalloc" /bin/true --vs "$preload" /bin/true

# The peak of the process itself: what wait reports includes the image that came before the exec.
resident() {
    for _ in {1..21}; do
        LD_PRELOAD=$1 sed -n 's/^VmHWM:[^0-9]*\([0-9]*\).*/\1/p' /proc/self/status
    done | sort -n | sed -n 11p
}
theirs=$(resident "$mimalloc")
ours=$(resident "$library")
verdict=$( ((ours - theirs <= 2048)) && echo met || echo '**missed**')
echo "| Resident memory at the start of \`sed\` | preloading mimalloc | $theirs KiB | $ours KiB |" \
    "$(printf %+d $((ours - theirs))) KiB | | ≤ +2 MiB: $verdict |"
