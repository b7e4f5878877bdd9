#!/bin/bash
# The end of a child without the library casts doubt on everything, and that of a member on nothing.
# shellcheck disable=SC2016  # for the inner shells
# shellcheck source=tests/stable/common.sh
. "${top_srcdir:?}/tests/stable/common.sh"
need python3 python3
read -ra c_compiler <<<"${CC:-cc}"

mkdir s
echo 'int main(void) { return 0; }' >empty.c
echo 'void _cgo_topofstack(void) {}' >cgo.c
"${c_compiler[@]}" -static empty.c -o static || skip "there is no static libc"
"${c_compiler[@]}" -rdynamic empty.c cgo.c -o like_go

# For each way to run a child, prints whether a change past the library is seen afterwards.
cat >parent.py <<'END'
import ctypes, os, signal, subprocess, sys
libc = ctypes.CDLL(None)
libc.popen.restype = ctypes.c_void_p
real_libc = ctypes.CDLL("libc.so.6")
words = sys.argv[1:]
line = "exec " + " ".join(words)

def spawn():
    return os.posix_spawnp(words[0], words, os.environ)

def ignoring():
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    try:
        os.waitpid(spawn(), 0)
    except ChildProcessError:
        pass

ways = [
    lambda: subprocess.run(words),
    lambda: os.spawnvp(os.P_WAIT, words[0], words),
    lambda: os.waitid(os.P_PID, spawn(), os.WEXITED),
    lambda: os.system(line),
    lambda: libc.pclose(ctypes.c_void_p(libc.popen(line.encode(), b"r"))),
    lambda: subprocess.run(["sh", "-c", " ".join(words) + "; :"]),
]
for number, way in enumerate(ways + [ignoring] * ("static" in line)):
    path = f"s/{os.getpid()}.{number}"
    os.path.exists(path)
    real_libc.mkdir(path.encode(), 0o777)
    way()
    print(int(os.path.exists(path)), end="")
END

seen() {
    "$sacache" run --quiet --no-adapt --stable s -- python3 -S parent.py "$@"
}
expect_equal "a member" 000000 "$(seen true)"
expect_equal "a member that runs another" 000000 "$(seen env true)"
expect_equal "a static program" 1111111 "$(seen ./static)"
expect_equal "a Go program" 111111 "$(seen ./like_go)"
expect_equal "a cleared environment" 111111 "$(seen env -i true)"
expect_equal "another table" 111111 "$(seen env SACACHE_SHARE=other true)"

# An edit is not undone by the next, whoever made it.
edit() {
    echo "sed -i s/$1/${1^^}/ s/$2"
}
echo one two | tee s/{sibling,nested,child} >/dev/null
age_files
member cat s/sibling >/dev/null
share=off member sh -c "$(edit one sibling)"
member sh -c "$(edit two sibling)"
member sh -c "cat s/nested; $sacache run -q --stable s --share other -- $(edit one nested); $(edit two nested)
    cat s/child; env -i $(edit one child); $(edit two child)" >/dev/null 2>errors
expect_equal "the edits" "ONE TWO" "$(sort -u s/{sibling,nested,child})"
expect_equal "warnings, where each edit read the last" "" "$(<errors)"

# What a writer that runs at the same time is about to lose is named.
cat >overwrite.py <<'END'
import ctypes, os, sys
path, how = sys.argv[1:]
text = open(path).read()
ctypes.CDLL("libc.so.6").truncate(path.encode(), ctypes.c_long(1))
if how == "rename":
    open("s/next", "w").write(text)
    os.rename("s/next", path)
else:
    open(path, how).write(text)
END
for how in w r+ rename a; do
    echo text >s/file
    member python3 -S overwrite.py s/file "$how" 2>errors
    expect_equal "lines for '$how'" "$([[ $how == a ]] && echo 0 || echo 1)" "$(wc -l <errors)"
    [[ $how == a ]] || expect_text errors "$(pwd -P)/s/file is being overwritten"
done
