#!/bin/bash
# sacache prototype: self-contained lines from a header with macros and typedefs.
# shellcheck source=tests/functions/common.sh
. "${top_srcdir:?}/tests/functions/common.sh"

mkdir 'my include'
cat >'my include/shapes.h' <<'END'
#include <stddef.h>
#define API extern __attribute__((visibility("default")))
#define ARGUMENTS(list) list
typedef unsigned long word;
typedef const unsigned char *bytes;
typedef struct box box;
struct box { word width, height; };
typedef bytes (*reader)(word offset);
typedef union { int *any; } either __attribute__((transparent_union));
struct node { word value; struct node *next; };
#pragma pack(push, 1)
struct tight { char c; int i; };
#pragma pack(pop)
static inline int twice(int x) { return 2 * x; }
API word area ARGUMENTS((const box *b));
API word sum(bytes data,
             size_t size);
API int (depth)(const struct node *list);
API int loose(const struct tight *t);
API int report(const char *format, ...);
#ifdef EXTRA
API double extra(double x) __asm__("extra_v2");
#endif
END

prototype() {
    "$sacache" prototype -I 'my include' shapes.h "$@"
}

# expect_line FUNCTION LINE: up to the comment, and without the compiler's attribute.
expect_line() {
    expect_equal "the line of $1" "$2" \
        "$(prototype -DEXTRA "$1" | sed 's| //.*||; s|__attribute__((visibility("default"))) ||')"
}

word='typedef unsigned long word;'
expect_line area "$word struct box { word width, height; }; typedef struct box box; word area(const box *b);"
expect_line sum "$word typedef const unsigned char *bytes; word sum([[doubtful]] const unsigned char data[.size], size_t size);"
expect_line depth 'int depth([[doubtful]] const struct node *list);'
expect_line loose 'int loose([[doubtful]] const struct tight *t);'
expect_line extra 'double extra(double x) __asm__("extra_v2");'

# A marked line runs uncached, and works once the mark is gone.
prototype area sum depth >app.list
"$sacache" run --quiet --log log.json --functions @app.list true 2>errors
expect_json log.json '[.functions[].name] == ["area"]'
expect_equal "lines about the marks" 2 "$(grep -c 'runs uncached' errors)"
prototype area sum | sed 's/\[\[doubtful\]\]//' >app.list
"$sacache" run --quiet --log checked.json --functions @app.list true
expect_json checked.json '[.functions[].name] == ["area", "sum"]'

# refused STATUS MESSAGE ARGUMENT...
refused() {
    local status=0
    "$sacache" prototype "${@:3}" >output 2>errors || status=$?
    expect_equal "the status of prototype ${*:3}" "$1" "$status"
    expect_text errors "$2"
}

refused 1 "declares no function extra" 'my include/shapes.h' extra area
expect_text output 'word area('
refused 1 "report cannot be cached: '...' makes it variadic" 'my include/shapes.h' report
refused 1 "'static' functions are out of reach" 'my include/shapes.h' twice
refused 1 "rand cannot be cached: 'rand' is not pure" stdlib.h rand
refused 1 "could not read absent.h" absent.h f
refused 2 "FUNCTION is missing" stdlib.h
