#!/bin/bash
# The `math` group, bit for bit.
# shellcheck source=tests/functions/common.sh
. "${top_srcdir:?}/tests/functions/common.sh"
provide_float128

compile -o libm -I"$top_srcdir/src" -frounding-math "$here/libm.c" -lm
same_output math ./libm
jq -r '.functions[].name' log.json >names
expect_json log.json '.functions | length > 90 and all(.calls == 36 and .hits >= 18)'

# A shape must say what <math.h> says.
types=(v:void i:int f:float d:double 'l:long double' q:_Float128 'z:double complex'
    'x:long double complex' 'I:int *' 'L:long double *')
{
    printf '#include <%s.h>\n' complex math
    grep -o 'F(X, [^)]*)' "$top_srcdir/src/record/catalog_math.h" | tr -d '",)' |
        while read -r _ name shape; do
            words=()
            for ((i = 0; i < ${#shape}; i++)); do
                for type in "${types[@]}"; do
                    [[ $type != "${shape:i:1}":* ]] || words+=("${type#*:}")
                done
            done
            (IFS=, && echo "${words[0]} $name(${words[*]:1});")
        done
} >shapes.c
compile -fsyntax-only shapes.c || fail "a shape differs from the function's declaration"

# The old and new versions of pow are both libm's, and must not be confused.
cat >versions.c <<'END'
#include <dlfcn.h>
#include <stdio.h>
int main(void)
{
#if !__GLIBC_PREREQ(2, 29)
#error one version
#elif defined(__x86_64__)
    const char *versions[] = {"GLIBC_2.2.5", "GLIBC_2.29"};
#else
    const char *versions[] = {"GLIBC_2.17", "GLIBC_2.29"};
#endif
    for (int i = 0; i < 6; i++) {
        double (*power)(double, double) = dlvsym(RTLD_DEFAULT, "pow", versions[i % 2]);
        printf("%a\n", power(-1, 0.5));
    }
}
END
if compile -o versions versions.c -Wl,--no-as-needed -lm 2>errors; then
    same_output 'double pow(double x, double y);' ./versions
    expect_counts pow '.misses == 2 and .hits == 4'
else
    expect_text errors '#error one version'
fi

# The manual lists the group as it is.
listed=$(sed -n '/^## The .math. group/,$s/^| `[^|]*|//p' "$top_srcdir/docs/prototypes.md")
expect_equal "the functions in the manual" "$(sort names)" \
    "$(grep -oE '\w+' <<<"$listed" | sort)"
