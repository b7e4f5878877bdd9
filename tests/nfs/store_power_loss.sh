#!/bin/bash
# The machine loses power while two runs write to a store on its disk. After each boot the store gives
# the right bytes. The originals are on that disk too, since a server would double the time of a boot.
# shellcheck source=tests/support/common.sh
. "${top_srcdir:?}/tests/support/common.sh"
cuts=${TEST_CUTS:-8}
store=/var/tmp/store

stored() {
    cached SACACHE_STABLE=/var/tmp/data SACACHE_STORE=$store SACACHE_STORE_SIZE=64M SACACHE_ADAPT=0 "$@"
}

# Each set has 60 small files and two larger ones, which are parts for a while.
make_sets() {
    local set
    head -c 6M /dev/urandom >noise
    for ((set = 0; set < cuts; set++)); do
        mkdir -p "data/$set"
        tail -c +$((set * 1000 + 1)) noise | tee "data/$set/"{20,40}.large |
            split -b 105000 -a 2 -d - "data/$set/"
        cksum "data/$set"/* >"expected.$set"
    done
    sync
    sleep 1.1
}

# check SET: in either order, as each mode must be the first to meet what the cut has left.
check() {
    local when modes=(start never)
    (($1 % 2)) || modes=(never start)
    for when in "${modes[@]}"; do
        stored SACACHE_REVALIDATE="$when" cksum "data/$1"/* | cmp "expected.$1"
    done
}

# What reaches the disk before the cut: names alone, or with them the accounts, the maps or everything.
write_out() {
    case $(($1 % 4)) in
    1) sync "$store"/{ledger,table} ;;
    2) sync "$store"/{ledger,table} "$store"/files/*.map 2>/dev/null || true ;;
    3) sync ;;
    esac
    echo "$1" >journal
    sync journal
}

# The readers write to a pipe, so they are as far as it has been read, and go on during the cut.
write_and_cut() {
    exec 3< <(stored cat "data/$1"/* | cat) 4< <(stored tac "data/$1"/* | cat)
    head -c $((3000000 + $1 * 1700000 % 11000000)) <&3 >/dev/null
    head -c 2000000 <&4 >/dev/null
    write_out "$1"
    cat <&3 >/dev/null &
    cat <&4 >/dev/null &
    sleep "0.0$(($1 % 10))"
    cut_power
}

if [[ ${in_guest:-} ]]; then
    cd /var/tmp
    (($1 > 0)) || make_sets
    (($1 == 0)) || check $(($1 - 1))
    (($1 == cuts)) || write_and_cut "$1"
    check 0
    "$sacache" store show --json "$store"
    exit
fi

# shellcheck source=tests/nfs/machine.sh
. "$top_srcdir/tests/nfs/machine.sh"
need jq jq
machine_create
for ((boot = 0; boot < cuts; boot++)); do
    machine_run "$top_srcdir/tests/nfs/store_power_loss.sh" "$boot" && status=0 || status=$?
    expect_equal "the status of boot $boot" 137 "$status"
done
machine_run "$top_srcdir/tests/nfs/store_power_loss.sh" "$cuts" | tee shown
expect_json shown '.damaged > 0 and .files > 60 and .used <= .size * 17 / 16'
