#!/bin/bash
# The audit module brings no libc and no hooks for calls, and no program runs out of static TLS.
# shellcheck source=tests/loader/common.sh
. "${top_srcdir:?}/tests/loader/common.sh"

module=$top_builddir/.libs/sacache-audit.so
expect_equal "its exports" "la_activity la_objclose la_objopen la_objsearch la_version" \
    "$(nm -D --defined-only "$module" | awk '{ print $3 }' | sort | xargs)"
expect_equal "its need of a libc" "" "$(objdump -p "$module" | grep 'NEEDED.*libc\.' || true)"

plugin source/a.so 1
plugin source/unbound.so 2 -DNEEDS=nowhere -Wl,-z,lazy
plugin tls/medium.so 3 -DTLS=2632 # as jemalloc has
plugin tls/large.so 4 -DTLS=100000
plugin tls/late.so 5 -DTLS=1400
build_host medium -Wl,--no-as-needed "$scratch/tls/medium.so"
build_host large -Wl,--no-as-needed "$scratch/tls/large.so"
age_files
fill_store

alike "lazy binding" unbound.so "$host" lazy "$slow/unbound.so"
expect_text actual "lazily loaded"

! LD_AUDIT=$module:$module ./large 2>errors || skip "this glibc sizes static TLS for audited programs too"
expect_text errors "static TLS"

alike "room for dlopen" a.so "$host" open tls/late.so open "$slow/a.so"
alike "TLS that fits" a.so ./medium open tls/late.so open "$slow/a.so"
expect_text actual "value 5"
# shellcheck disable=SC2016  # for the inner shell
identity=(shell 'cat /proc/$PPID/comm; tr "\0" " " </proc/$PPID/cmdline | cut -d " " -f 1-4')
alike "TLS that does not fit" "" ./large "${identity[@]}" open tls/late.so open "$slow/a.so"
alike "with the tunable lost" "" env -u GLIBC_TUNABLES ./medium open "$slow/a.so"
printf '#!%s list\n' "$scratch/large" >script
chmod +x script
alike "as a script's interpreter" "" ./script "${identity[@]}" open "$slow/a.so"
expect_text actual script

expect_equal "the user's tunables" \
    glibc.rtld.optional_static_tls=1000:glibc.malloc.check=0:glibc.rtld.optional_static_tls=4072 \
    "$(GLIBC_TUNABLES=glibc.rtld.optional_static_tls=1000:glibc.malloc.check=0 served -- printenv GLIBC_TUNABLES)"

echo 'unsigned la_version(unsigned version) { return version; }' | cc -shared -fPIC -xc - -o other.so
expect_equal "another audit module" ./other.so "$(LD_AUDIT=./other.so served -- printenv LD_AUDIT 2>errors)"
expect_text errors "LD_AUDIT names another module"
# shellcheck disable=SC2016  # for the inner shell
alike "one that a member adds" "" sh -c 'LD_AUDIT=./other.so:$LD_AUDIT "$@"' - "$host" open "$slow/a.so"

mkdir -p moved/sacache.d/.libs/sacache
cp "$sacache" moved/sacache.d
cp "$library" moved/sacache.d/.libs
sacache=moved/sacache.d/sacache
served -- true 2>errors
expect_text errors "sacache-audit.so is not in"
cp "$module" moved/sacache.d/.libs/sacache
alike "in a folder below the library, as installed" a.so "$host" open "$slow/a.so"
