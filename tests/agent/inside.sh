# shellcheck shell=bash
# For the tests of the agent, and for the commands that they run: BASH_ENV gives it to those.
# shellcheck disable=SC2154  # the tests export the variables

# await COMMAND...: until it succeeds.
await() {
    local tries
    for ((tries = 0; tries < 1200; tries++)); do
        ! "$@" || return 0
        sleep 0.05
    done
    echo "FAIL: waited in vain for $*" >&2
    return 1
}

# held NAME: how many of its bytes the store has.
held() {
    "$sacache" store list --json "$store" | jq --arg name "/$1" \
        '[.[] | select(.path // "" | endswith($name)) | .held] | add // 0'
}

holds_at_least() {
    (($(held "$1") >= $2))
}

is_whole() {
    "$sacache" store list --json "$store" |
        jq -e --arg name "/$1" 'any(.[]; .whole and (.path // "" | endswith($name)))' >/dev/null
}

# requests_of KIND: so far, by the slow mount.
requests_of() {
    awk -v kind="$1" '$1 == kind { print $2 }' "$scratch/requests"
}

has_served() {
    (($(requests_of "$1") >= $2))
}

# agent_of LAUNCHER
agent_of() {
    local child
    for child in $(<"/proc/$1/task/$1/children"); do
        [[ $(<"/proc/$child/comm") != sacache-agent ]] || { echo "$child" && return; }
    done 2>/dev/null
    return 1
}

# has_open PROCESS NAME
has_open() {
    find "/proc/$1/fd" -lname "*/$2" 2>/dev/null | grep -q .
}

has_closed() {
    ! has_open "$@"
}

has_gone() {
    [[ ! -e /proc/$1 ]] || grep -qs '^State:.Z' "/proc/$1/status"
}
