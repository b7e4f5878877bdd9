#!/bin/bash
# The start of java, which reads its classes from a jar, and of its compiler.
# shellcheck source=tests/programs/modes.sh
source "${top_srcdir:?}/tests/programs/modes.sh"
need javac default-jdk-headless

cat >Digest.java <<'END'
import java.nio.file.Files;
import java.nio.file.Paths;
import java.util.Arrays;

public class Digest {
    public static void main(String[] paths) throws Exception {
        for (String path : paths) {
            System.out.println(Arrays.hashCode(Files.readAllBytes(Paths.get(path))));
        }
        System.out.println(new ProcessBuilder("false").start().waitFor());
    }
}
END
seq 30000 >numbers
javac Digest.java
jar cfe digest.jar Digest Digest.class
age_files

start_java() {
    run java -XX:-UsePerfData -jar "$scratch/digest.jar" "$scratch/numbers" "$scratch/numbers"
    run javac -J-XX:-UsePerfData -d . "$scratch/Digest.java"
    cmp Digest.class "$scratch/Digest.class"
}

same_in_every_mode start_java
