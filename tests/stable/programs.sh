#!/bin/bash
# Everyday programs that read and write in a stable folder. PROGRAMS picks some.
# shellcheck source=tests/stable/modes.sh
. "${top_srcdir:?}/tests/stable/modes.sh"

mkdir -p template/s/tree/{empty,deep/er}
cp -r "$top_srcdir"/src/{cache,record} template/s/tree
seq 100000 >template/s/tree/deep/er/large
ln -s ../cache/table.h template/s/tree/deep/link
ln template/s/tree/cache/hash.h template/s/tree/deep/hard
chmod -R u+w template

describe() {
    run find "$@" -printf '%p %y %m %n %l %s\n' | sort
}

with_tar() {
    run tar cf first.tar s/tree
    run tar cf s/second.tar s/tree
    run cmp first.tar s/second.tar
    run tar df s/second.tar
    run tar xf s/second.tar -C s
    describe s/s
}

with_cp() {
    run cp -a s/tree out
    run cp -a s/tree s/copy
    run diff -r s/copy out
    run sed -i 1d s/copy/cache/set.h
    run diff -r s/tree s/copy || true
    run rm -r s/copy/record
    describe s/copy out
}

with_rsync() {
    run rsync -aH s/tree/ s/copy
    run rsync -aic s/tree/ s/copy
    run sh -c 'echo more >>s/tree/cache/set.h; rm s/tree/record/text.c'
    run rsync -aic --delete s/tree/ s/copy | grep -v '^\.d'
    run diff -r s/tree s/copy
}

with_git() {
    local git=(run git -C s/tree -c user.name=test -c user.email=test@example.org -c gc.auto=0)
    export GIT_{AUTHOR,COMMITTER}_DATE='2001-01-01T00:00Z' GIT_CONFIG_NOSYSTEM=1 HOME=$PWD
    "${git[@]}" init -q -b main
    "${git[@]}" add .
    "${git[@]}" commit -qm first
    "${git[@]}" checkout -qb other
    run sed -i s/table/TABLE/ s/tree/cache/table.c
    "${git[@]}" rm -qr record
    "${git[@]}" status -s
    "${git[@]}" commit -qam second
    "${git[@]}" checkout -q main
    "${git[@]}" gc -q
    "${git[@]}" diff --stat other
    "${git[@]}" merge other
    "${git[@]}" fsck --no-progress
    "${git[@]}" grep -c TABLE
    run git clone -q s/tree s/clone
    run diff -r -x .git -x empty s/tree s/clone
}

with_make() {
    # shellcheck disable=SC2016  # for make
    printf '%s\n' 'all: $(addsuffix .o,text quantity counters shadow catalog)' \
        '%.o: tree/record/%.c made.h; cc -D_GNU_SOURCE -Itree -include made.h -MMD -c $<' \
        'made.h: ; echo "static const int made = 1;" >$@' '-include *.d' >s/Makefile
    run make -s -j4 -C s
    run make -q -C s --no-print-directory
    run sh -c 'echo "int added;" >>s/tree/record/text.h'
    run make -j4 -C s --no-print-directory | sort
    run cksum s/*.o
}

with_bash() {
    cat >s/script <<'END'
#!/bin/bash
for round in 1 2 3; do
    [[ -e s/made$round ]] || echo "value=$round" >"s/made$round"
    source "s/made$round"
    echo "$value" s/made* "$(<s/made1)" "$(wc -l <s/tree/cache/set.h)"
    { read -r first; head -n 1; read -r third; } <s/tree/cache/hash.h
    echo "$first $third"
    (cd s/tree/deep && pwd -P && ls -R && cat /dev/stdin <link | cksum)
done
END
    chmod +x s/script
    run s/script
    run s/script
}

with_perl() {
    echo 'package Own; sub twice { 2 * shift } 1' >s/Own.pm
    for _ in 1 2; do
        # shellcheck disable=SC2016  # for perl
        stable=/usr/share/perl:/usr/lib run perl -Is -MOwn -MFile::Find -MFile::Copy -e '
            find({wanted => sub { -f or return; open my $f, "<", $_ or die; my @l = <$f>;
                  print "$File::Find::name ", Own::twice(0 + @l), " ", -s $f, "\n" },
                  preprocess => sub { sort @_ }}, "s/tree");
            copy("s/Own.pm", "s/tree/" . @{[<s/tree/*>]}) or die'
    done
}

with_java() {
    local stable
    stable=$(dirname "$(dirname "$(realpath "$(command -v javac)")")")
    echo 'import java.nio.file.*; public class Walk { public static void main(String[] a) throws Exception {
        for (Object p : Files.walk(Paths.get("s/tree")).filter(Files::isRegularFile).sorted().toArray())
            System.out.println(p + " " + java.util.Arrays.hashCode(Files.readAllBytes((Path) p)));
        Files.write(Paths.get("s/tree/made"), new byte[] {1}); } }' >s/Walk.java
    run javac -J-XX:-UsePerfData -J-XX:TieredStopAtLevel=1 -d s s/Walk.java
    run java -XX:-UsePerfData -cp s Walk
    run java -XX:-UsePerfData -cp s Walk
}

missing=()
for program in ${PROGRAMS:-tar cp rsync git make bash perl java}; do
    if command -v "${program/java/javac}" >/dev/null; then
        same_in_every_mode "with_$program"
    else
        missing+=("$program")
    fi
done
((${#missing[@]} == 0)) || skip "not installed: ${missing[*]}"
