#!/bin/bash
# sacache run says so when a program is beyond the reach of any preloaded library.
# shellcheck source=tests/command/common.sh
. "${top_srcdir:?}/tests/command/common.sh"

need cc gcc
echo 'int main(void) { return 3; }' >main.c
echo '__attribute__((section(".go.buildinfo"), used)) static char marker[32] = "Go";' >marker.c
cc -o dynamic main.c
cc -o static -static main.c || skip "static libc is not installed (Debian package libc6-dev)"
cc -o static-pie -static-pie -fPIE main.c
cc -o go-like main.c marker.c
printf '#!%s/static\n' "$scratch" >script
chmod +x script

for program in static static-pie script; do
    expect_status 3 "$sacache" run "./$program"
    expect_text err "is statically linked"
done
PATH=$scratch:$PATH expect_status 3 "$sacache" run -q static
expect_text err "$scratch/static is statically linked"
expect_status 3 "$sacache" run ./go-like
expect_text err "is a Go program"
expect_status 3 "$sacache" run -q ./dynamic
expect_equal "warnings about an ordinary program" "" "$(cat err)"

if cc -o sanitized -fsanitize=address main.c && { ./sanitized || [[ $? == 3 ]]; }; then
    expect_status 3 "$sacache" run -q ./sanitized
fi

if chown 1 dynamic 2>err; then
    chmod u+s dynamic
    expect_status 3 "$sacache" run -q ./dynamic
    expect_text err "is set-user-ID"
fi
