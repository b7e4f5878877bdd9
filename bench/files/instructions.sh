#!/bin/bash
# The instructions that the library adds, by callgrind. They do not depend on the machine's load.
# shellcheck source=bench/support/common.sh
. "${top_srcdir:?}/bench/support/common.sh"
if ! command -v valgrind >/dev/null; then
    not_measured "Instructions" "valgrind is not installed"
    exit
fi

# instructions [VARIABLE=VALUE]... COMMAND...: outside the kernel.
instructions() {
    local variables=()
    while [[ $1 == *=* ]]; do
        variables+=("$1")
        shift
    done
    env "${variables[@]}" valgrind --tool=callgrind --callgrind-out-file=counts "$@" &>/dev/null
    sed -n 's/^summary: //p' counts
}

# compare WORK UNITS [VARIABLE=VALUE]... COMMAND...: for each unit of work, less what a start takes.
compare() {
    local theirs ours
    theirs=$((($(instructions "${@:3}") - plain_start) / $2))
    ours=$((($(instructions "$preload" "${@:3}") - cached_start) / $2))
    echo "| Instructions: $1 | no library | $theirs | $ours | $(printf %+d $((ours - theirs))) | | |"
}

head -c 256M /dev/zero >large
settle
plain_start=0 cached_start=0
compare "starting \`/bin/true\`" 1 /bin/true
plain_start=$(instructions /bin/true)
cached_start=$(instructions "$preload" /bin/true)
compare "\`dd bs=4k\`, for each block" 65536 dd if=large of=/dev/null bs=4k
compare "\`du\` of /usr/include with \`stat\`, for each name" "$(find /usr/include | wc -l)" \
    SACACHE_FUNCTIONS='read;stat' du -s /usr/include
