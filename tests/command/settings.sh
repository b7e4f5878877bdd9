#!/bin/bash
# sacache settings, --help and --version.
# shellcheck source=tests/command/common.sh
. "${top_srcdir:?}/tests/command/common.sh"

SACACHE_MEMORY=1M SACACHE_TTL=' ' SACACHE_WAY=3 expect_status 0 "$sacache" settings --block 1K
expect_prose out "SACACHE_ENTRIES default 1024 "
expect_absent out 65536
expect_prose out "SACACHE_MEMORY environment 1048576 (1M)"
expect_prose out "SACACHE_BLOCK flag 1024 (1K)"
expect_prose out "SACACHE_WAYS default 64 (auto)"
expect_prose out "SACACHE_REHASH_PERIOD default 16384 (16x)"
expect_prose out "SACACHE_TTL default 1s"
expect_text err "'SACACHE_WAY' is not a setting"
expect_status 0 "$sacache" settings --stable /usr
expect_prose out "SACACHE_SHARE default run (implied)"
expect_prose out "SACACHE_MEMORY default 1073741824 "
expect_refusal 2 "its memory must be from 256 KiB" settings --share run --memory 64K
expect_refusal 2 "--ttl is 'soon'" settings --ttl soon
expect_refusal 2 "takes only options" settings ways
expect_equal "the library" "$(realpath "$library")" "$("$sacache" settings --library)"

# Whatever it lists can be selected.
"$sacache" settings --groups >groups
expect_prose groups "read read pread readv"
expect_status 0 "$sacache" settings --functions "$(tr -s ' \n' ';' <groups)"

[[ $("$sacache" --version) =~ ^sacache\ [0-9]+\.[0-9]+\.[0-9]+$ ]] || fail "--version"
[[ $(subcommands | xargs) == "run report "*settings ]] || fail "the commands: $(subcommands)"
grep -qx -- --ways <(flags_of run) || fail "the options of run: $(flags_of run)"
for name in $(subcommands); do
    expect_status 0 "$sacache" "$name" --help
    expect_text out "Usage: sacache $name"
    "$sacache" help "$name" | cmp - out
    ! grep -E '^.{101}' out || fail "a long line in the help of $name"
    expect_refusal 2 "Try 'sacache $name --help'" "$name" --no-such-option
done
expect_refusal 2 "a command is missing"
expect_refusal 2 "unknown command 'fly'" fly
expect_refusal 2 "sacache run [options] -- COMMAND" --stable /usr -- true
