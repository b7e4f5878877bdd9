#!/bin/bash
# The summary names the programs that ran outside the cache, and no others.
# shellcheck source=tests/stable/common.sh
. "${top_srcdir:?}/tests/stable/common.sh"
need python3 python3
read -ra c_compiler <<<"${CC:-cc}"

# outsiders SCRIPT: those that are named after it.
outsiders() {
    "$sacache" run --stable s -- bash -c "$1; :" 2>&1 >/dev/null | tr '\n' ' ' |
        sed -n 's/.*ran outside the cache[^:]*: *\([^.]*\)\..*/\1/p' | tr -d "'," | xargs -n 1 | sort | xargs
}

mkdir s
echo 'int main(void) { return 0; }' >empty.c
echo 'void _cgo_topofstack(void) {}' >cgo.c
"${c_compiler[@]}" -static empty.c -o static || skip "there is no static libc"
"${c_compiler[@]}" -rdynamic empty.c cgo.c -o like_go
printf '#!/bin/sh\ntrue\n' >script
echo true >bare_script
chmod +x script bare_script
spawn() {
    echo "python3 -c 'import os; os.waitpid(os.posix_spawnp(\"$1\", [\"x\"], os.environ), 0)'"
}

expect_equal "among members" "" "$(outsiders "ls; ./script; env ./bare_script; env missing;
    ./missing; $(spawn ls); $(spawn missing); python3 -c 'import os; os.system(\"ls\")'")"
expect_equal "a static program" static "$(outsiders ./static)"
expect_equal "one that is spawned" static "$(outsiders "$(spawn ./static)")"
expect_equal "a Go program that loads the library" like_go "$(outsiders ./like_go)"
expect_equal "a cleared environment" "ls touch" "$(outsiders 'ls; env -i ls; ls; LD_PRELOAD= touch s/a')"
expect_equal "a shell, before one that libc starts" sh \
    "$(outsiders "env -i sh -c :; python3 -c 'import os; os.system(\":\"); os.popen(\":\").close()'")"

"$sacache" run -- bash -c './static; :' 2>errors
! grep 'outside the cache' errors || fail "it spoke of stable folders to a run that has none"
