#!/bin/bash
# A library from a copy has the real file's name, origin and identity, and the same errors.
# shellcheck disable=SC2016  # $ORIGIN is for the dynamic linker
# shellcheck source=tests/loader/common.sh
. "${top_srcdir:?}/tests/loader/common.sh"

plugin source/a.so 1
plugin source/lib/libleaf.so 20 -DDEFINES=leaf
plugin source/lib/libmiddle.so 300 -DDEFINES=middle -DNEEDS=leaf -Lsource/lib -lleaf
needs_leaf=(-DNEEDS=leaf -Lsource/lib -lleaf)
plugin source/ext/runpath.so 2 "${needs_leaf[@]}" -Wl,--enable-new-dtags,-rpath,'$ORIGIN:$ORIGIN/../lib'
plugin source/ext/rpath.so 3 -DNEEDS=middle -Lsource/lib -lmiddle \
    -Wl,--disable-new-dtags,-rpath,'$ORIGIN/../lib'
plugin source/ext/lost.so 4 "${needs_leaf[@]}" -Wl,-rpath,'$ORIGIN'
plugin source/ext/unbound.so 5 -DNEEDS=nowhere -Wl,-z,lazy
plugin source/ext/nodefault.so 6 -Wl,-z,nodefaultlib
plugin source/locates.so 7 -DTEXT='"/proc/self/maps"'
plugin outside/b.so 8
cp source/a.so source/twin.so
touch -r source/a.so source/twin.so
ln source/a.so source/hard.so
ln -s a.so source/link.so
ln -s "$slow/a.so" outside/in.so
ln -s "$scratch/outside/b.so" source/out.so
mkdir "$slow-not" bound
cp source/a.so "$slow-not"
mount --bind "$slow" bound
echo 'a text that is long enough to be taken for the header of an object file' >source/text.so
head -c 30 source/a.so >source/short.so
head -c 100 source/a.so >source/cut.so
mkdir source/foreign
cp source/lib/libleaf.so source/foreign
printf '\3' | dd of=source/foreign/libleaf.so bs=1 seek=18 conv=notrunc status=none # i386
age_files
fill_store

alike "a path" a.so "$host" open "$slow/a.so"
expect_text actual "constructor 1 in $slow/a.so"
expect_text actual "object 0 value 1 name $slow/a.so origin $slow dladdr $slow/a.so"
alike "a relative path" a.so "$host" chdir "$slow/ext" open ../a.so chdir /
alike "a link" a.so "$host" open "$slow/link.so"
alike "RUNPATH" "libleaf.so runpath.so" "$host" open "$slow/ext/runpath.so"
expect_text actual "listed $slow/ext/../lib/libleaf.so"
alike "an inherited RPATH" "libleaf.so libmiddle.so rpath.so" "$host" open "$slow/ext/rpath.so"
alike "LD_LIBRARY_PATH" libleaf.so \
    env LD_LIBRARY_PATH="$slow/ext:$slow/foreign:$slow/lib" "$host" open libleaf.so
alike "the caller's RUNPATH" "libleaf.so runpath.so unbound.so" \
    "$host" open "$slow/ext/runpath.so" lazy "$slow/ext/unbound.so" nested libleaf.so
alike '$ORIGIN in an argument' a.so "$host" open "$slow/a.so" nested '$ORIGIN/twin.so'
expect_text actual "object 1 value 1 name $slow/twin.so"
alike "a caller with no default folders" nodefault.so \
    "$host" open "$slow/ext/nodefault.so" nested "$slow/a.so"

for alias in "$slow/a.so" "$slow/link.so" "$slow/hard.so" "$slow/ext/../a.so" outside/in.so bound/a.so; do
    alike "again as $alias" a.so "$host" open "$slow/a.so" open "$alias" probe "$alias"
    expect_equal "constructors" 1 "$(grep -c constructor actual)"
done
alike 'again by $ORIGIN' a.so "$host" open "$slow/a.so" nested '$ORIGIN/link.so'
alike "first by another mount" "" "$host" open bound/a.so open "$slow/a.so"
alike "loaded at start-up" "" env LD_PRELOAD="$slow/a.so" "$host" open "$slow/link.so"
alike "its twin" "a.so twin.so" "$host" open "$slow/a.so" open "$slow/twin.so"
alike "after dlclose" a.so "$host" open "$slow/a.so" close - probe "$slow/a.so" open "$slow/link.so"
expect_equal "constructors" 2 "$(grep -c constructor actual)"
alike "RTLD_NOLOAD" "" "$host" probe "$slow/a.so" open outside/b.so
alike "dlmopen" a.so "$host" open "$slow/a.so" namespace "$slow/a.so"

alike "what is not stable" "" "$host" open "$slow/out.so" open "$slow-not/a.so"
alike "a library that reads its maps" "" "$host" open "$slow/locates.so" close - open "$slow/locates.so"

for name in absent.so text.so short.so cut.so foreign/libleaf.so lib a.so/x ext/lost.so ext/unbound.so; do
    alike "the error for $name" a.so "$host" open "$slow/$name" open "$slow/a.so"
    expect_text actual "failed: "
done
