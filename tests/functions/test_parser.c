/* What the parser of SACACHE_FUNCTIONS makes of good lists, and what it says of bad ones. */
#include "prototype/selection.h"
#include "support/unit.h"

#include <stdio.h>
#include <string.h>

static void describe_parameter(struct text *text, const struct parameter *parameter)
{
    static const char *const roles[] = {"",         "handle",  "into",  "string ",
                                        "in ",      "out ",    "text ", "inout ",
                                        "scratch ", "static ", "free ", "static "};
    static const char kinds[] = "?vcwiufzLZs";
    if (parameter->role == ROLE_HANDLE || parameter->role == ROLE_INTO) {
        text_add(text, parameter->role == ROLE_INTO ? "into #%u" : "handle", parameter->target);
        return;
    }
    text_add(text, "%s%c%u", roles[parameter->role], kinds[parameter->layout.kind],
             parameter->layout.size);
    if (parameter->extent.constant > 1) {
        text_add(text, "*%u", parameter->extent.constant);
    }
    for (uint32_t i = 0; i < parameter->extent.term_count; i++) {
        const struct term *term = &parameter->extent.terms[i];
        text_add(text, "%s", i ? " plus " : "");
        if (term->coefficient != 1 || !term->factor_count) {
            text_add(text, "*%d", term->coefficient);
        }
        for (uint32_t j = 0; j < term->factor_count; j++) {
            text_add(text, "*#%u", term->factors[j]);
        }
    }
    if (parameter->strided) {
        text_add(text, " by #%u", parameter->stride);
    }
}

static void describe_prototype(struct text *text, const struct prototype *prototype)
{
    text_add(text, "%s", prototype->signature.is_private ? "private " : "");
    describe_parameter(text, &prototype->signature.result);
    text_add(text, " %s(", prototype->name);
    for (uint32_t i = 0; i < prototype->signature.parameter_count; i++) {
        text_add(text, "%s", i ? ", " : "");
        describe_parameter(text, &prototype->signature.parameters[i]);
    }
    text_add(text, ")");
}

/* The functions named and the prototypes, with a kind's letter and a size for each type. */
static const char *parsed(const char *list)
{
    static char bytes[1024];
    struct text text = TEXT_OVER(bytes);
    struct selection selection;
    if (!selection_parse(&selection, list, &text)) {
        return bytes;
    }
    for (enum builtin i = 0; i < BUILTIN_COUNT; i++) {
        if (selection.named[i]) {
            text_add(&text, "%s%s", text.length ? " " : "", catalog_name(i));
        }
    }
    for (const struct prototype *each = selection.prototypes; each; each = each->next) {
        text_add(&text, "%s", text.length ? " " : "");
        describe_prototype(&text, each);
    }
    for (const struct refusal *each = selection.refusals; each; each = each->next) {
        text_add(&text, "%s%s", text.length ? " " : "", each->message);
    }
    selection_release(&selection);
    return bytes;
}

static void check(bool holds, const char *list, const char *expected)
{
    if (!holds) {
        printf("\n%.200s\n  gave     %s\n  expected %s\n", list, parsed(list), expected);
    }
    CU_ASSERT(holds);
}

static void accepts(const char *list, const char *expected)
{
    check(strcmp(parsed(list), expected) == 0, list, expected);
}

static void refuses(const char *list, const char *words)
{
    const char *message = parsed(list);
    check(strncmp(message, "SACACHE_FUNCTIONS: line ", 24) == 0 && strstr(message, words) &&
              !strchr(message, '\n'),
          list, words);
}

UNIT_TEST(scalars)
{
    accepts("double f(double x)", "f8 f(f8)");
    accepts("void f(void)", "v1 f()");
    accepts("bool f(char, signed char, unsigned char)", "u1 f(c1, i1, u1)");
    accepts("unsigned f(short int, long unsigned int, long long)", "u4 f(i2, u8, i8)");
    accepts("size_t f(int8_t, uint16_t, __uid_t, off_t, wchar_t)", "u8 f(i1, u2, u4, i8, w4)");
    accepts("long double f(float, _Float128, __float128)", "L16 f(f4, f16, f16)");
    accepts("double complex f(float _Complex, long double complex)", "z16 f(z8, Z32)");
    accepts("enum color { RED = (1 << 2) }; enum color f(enum shade)", "i4 f(i4)");
}

UNIT_TEST(pointers)
{
    accepts("int f(const char *s, char const *const t)", "i4 f(string c1, string c1)");
    accepts("int f(const int *a, int *b, [[inout]] int *c)", "i4 f(in i4, out i4, inout i4)");
    accepts("int f(const char a[8], float b[2][3], int c[010])",
            "i4 f(in c1*8, out f4*6, out i4*8)");
    accepts("int f(const void p[.n], size_t n)", "i4 f(in v1*#1, u8)");
    accepts("int f(int m, int n, double p[2 * m * .n])", "i4 f(i4, i4, out f8*2*#0*#1)");
    accepts("int f(const double &x, int &y)", "i4 f(in f8, out i4)");
    accepts("[[handle]] FILE *f([[handle]] struct db *d, [[handle]] int (*g)(int))",
            "handle f(handle, handle)");
    accepts("[[static]] const char *f(void); [[free]] char *g(void)", "static c1 f() free c1 g()");
}

UNIT_TEST(sizes_strides_and_places)
{
    accepts("int f(int a, int b, int p[.b - .a + 1])",
            "i4 f(i4, i4, out i4*#1 plus *-1*#0 plus *1)");
    accepts("int f(int n, int p[(.n + 1) * 2][3])", "i4 f(i4, out i4*3*2*#0 plus *2)");
    accepts("int f(char p[*.n], [[inout]] long *n)", "i4 f(out c1*#1, inout i8)");
    accepts("int f(int n, [[stride(.k)]] const float p[.n], int k)",
            "i4 f(i4, in f4*#0 by #2, i4)");
    accepts("int f([[string]] const char s[.n], [[string]] char t[8], int n)",
            "i4 f(string c1*#2, text c1*8, i4)");
    accepts("[[into(.s)]] char *f(int, const char *s, [[into(.s)]] char **end)",
            "into #1 f(i4, string c1, into #1)");
    accepts("struct s { [[handle]] char *p; int i; }; [[static]] struct s *f(void)",
            "static s16 f()");
    accepts("[[static]] struct tm *f(void)", "static s56 f()");
    accepts("[[private]] int f(int); int g(int) [[private]];", "private i4 f(i4) private i4 g(i4)");
}

static void corrects(const char *list, const char *line)
{
    refuses(list, line);
    check(!strstr(parsed(line), "SACACHE_FUNCTIONS"), line, "no message");
}

UNIT_TEST(a_pointer_in_doubt_gets_a_line_that_works)
{
    corrects("double f(int n, const double *x, int incx)",
             "double f(int n, [[stride(.incx)]] const double x[.n], int incx);");
    corrects("long f(const unsigned char *, unsigned)",
             "long f(const unsigned char arg1[.arg2], unsigned arg2);");
    corrects("void f(double *y, size_t count)",
             "void f([[inout]] double y[.count], size_t count);");
    corrects("int f(int lmax, double *result)", "int f(int lmax, double result[.lmax + 1]);");
    corrects("int f(const char *s, size_t maxlen)",
             "int f([[string]] const char s[.maxlen], size_t maxlen);");
    corrects("int f(size_t size, const char *name)",
             "int f(size_t size, [[string]] const char *name);");
    corrects("int f(void *dest, long *destLen)",
             "int f(void dest[*.destLen], [[inout]] long destLen[1]);");
    corrects("extern char *f(const char *s, // text\n char **endp) __THROW",
             "[[into(.s)]] char *f(const char *s, [[into(.s)]] char **endp);");
    corrects("[[private]] const char *f(int) __asm__(\"g\")",
             "[[private]] [[static]] const char *f(int) __asm__(\"g\");");
    corrects("int f([[doubtful]] const int p[.n], int n)", "int f(const int p[.n], int n);");
    corrects("[[handle]] char *strdup(const char *)", "[[free]] char *strdup(const char *s);");
    refuses("int f(int m, int n, const double *a, int lda)", "const double a[?]");
    refuses("int f(int n, const double x[.n], const double *y)", "'y' may be an array");
    corrects("int f(int n, [[out]] double *y)", "int f(int n, [[out]] double y[.n]);");
    refuses("int rand(void)", "is not pure");
    refuses("[[handle]] FILE *fopen(const char *, const char *)", "for its caller to release");
}

UNIT_TEST(a_pointer_with_no_sign_of_a_length_keeps_its_meaning)
{
    accepts("int f(int value, int *remainder)", "i4 f(i4, out i4)");
    accepts("int f(const char *s, int flags, size_t *length)", "i4 f(string c1, i4, out u8)");
    accepts("struct r { double v, e; }; int f(int n, struct r *result)", "i4 f(i4, out s16)");
    accepts("int f(const double x[.n], size_t n, double *mean)", "i4 f(in f8*#1, u8, out f8)");
    accepts("int f(size_t n, double one[1], const int &other)", "i4 f(u8, out f8, in i4)");
}

UNIT_TEST(structs_and_typedefs)
{
    accepts("typedef struct { double val, err; } result; int f(result *r)", "i4 f(out s16)");
    accepts("struct in { char c; int i; }; struct out { struct in two[2]; char c; };"
            "int f(const struct out *p)",
            "i4 f(in s20)");
    accepts("typedef unsigned long uLong; typedef uLong pair[2]; uLong f(const pair p)",
            "u8 f(in u8*2)");
    accepts("typedef const char *text; int f(text t)", "i4 f(string c1)");
}

UNIT_TEST(pasted_from_headers_and_manuals)
{
    accepts("extern double jn (int, double) __THROW;", "f8 jn(i4, f8)");
    accepts("extern size_t strlen (const char *__s)\n"
            "     __THROW __attribute_pure__ __nonnull ((1));",
            "u8 strlen(string c1)");
    accepts("int memcmp(const void s1[.n], const void s2[restrict .n], size_t n);",
            "i4 memcmp(in v1*#2, in v1*#2, u8)");
    accepts("#include <math.h>\r\n\r\nextern \"C\" API double /* ; */ f(double x, // one\r\n"
            "\xc2\xa0 int n) __attribute__((const, nonnull(1))) noexcept;",
            "f8 f(f8, i4)");
    accepts("[[nodiscard, gnu::pure]] int f(int) __asm__(\"\" \"g\");", "i4 g(i4)");
    accepts("typedef unsigned long uLong; ZEXTERN uLong ZEXPORT crc(uLong);", "u8 crc(u8)");
    accepts("typedef long uLong; ZEXTERN uLong ZEXPORT bound OF((uLong n));", "i8 bound(i8)");
    accepts("int SHA OF((int))", "i4 SHA(i4)");
    refuses("ZEXTERN uLong ZEXPORT bound OF((uLong n));", "'uLong' is an unknown type");
    accepts("__BEGIN_DECLS\nint f(int);\n__END_DECLS\n#endif\n", "i4 f(i4)");
    accepts("#ifdef __cplusplus\nextern \"C\" {\n#endif\nint f(int);\n}\n", "i4 f(i4)");
    refuses("int f(int); }", "'}' stands where a type was expected");
    accepts("double _ZN3geo4areaEd(double)", "f8 _ZN3geo4areaEd(f8)");
}

UNIT_TEST(lists)
{
    accepts("\xef\xbb\xbf ;; PREAD ; jn\n\nint f(int)\nint\ng(void)\n", "pread jn i4 f(i4) i4 g()");
    accepts("int f(int); int f(int again)", "i4 f(i4)");
    accepts("jn; yn; double jn(int, double)", "yn f8 jn(i4, f8)");
    accepts("ssize_t read(int fd, void buf[.count], size_t count);", "read");
    accepts("int stat(const char *path, struct stat *status)", "stat");

    char bytes[256];
    struct text error = TEXT_OVER(bytes);
    struct selection selection;
    CU_ASSERT_FATAL(selection_parse(&selection, " Math ", &error));
    for (enum builtin i = 0; i < BUILTIN_COUNT; i++) {
        CU_ASSERT(selection.selected[i] == (catalog_group(i) == GROUP_MATH) && !selection.named[i]);
    }
}

UNIT_TEST(a_mistake_has_its_place)
{
    refuses("double f(double x", "line 1, column 18: the end stands where ',' or ')' was expected");
    refuses("read\r\n\r\n  int f(flaot x)", "line 3, column 9: 'flaot' is an unknown type");
    refuses("/* é */ maths", "line 1, column 9: 'maths' is not a group");
    refuses("int f(int) int g(int)", "column 12: 'int' stands where ';' or a new line");
    refuses("int f(int); /* int g(int);", "column 13: '/*' opens a comment that never ends");
}

UNIT_TEST(a_mistake_has_its_cause)
{
    refuses("f(double)", "needs both a result type and a name");
    refuses("int f()", "write (void) for none");
    refuses("int f(const char *, ...)", "'...' makes it variadic");
    refuses("int f(void *p)", "'p' is a pointer of unknown size: write T p[8] or T p[.n]");
    refuses("int f(char *p)", "'p' is a pointer of unknown size");
    refuses("int f(const int p[])", "'p' is a pointer of unknown size");
    refuses("int f(char **p)", "'p' points to a pointer");
    refuses("int f(FILE *p)", "right only if the contents never change");
    refuses("FILE *f(int)", "right only if the contents never change");
    refuses("int f(int p[.n * .n * .n], int n)", "past the limit of 2 parameters");
    refuses("int f(int p[*.n], int *n)", "nor a const or [[inout]] pointer to one");
    refuses("int f([[stride(.k)]] int *p, int k)", "gives a stride to what is not an array");
    refuses("int f([[string]] const int *p)", "does not apply to what is not of char");
    refuses("[[into(.k)]] char *f(int k)", "is neither a string nor a buffer");
    refuses("[[into(.w)]] int *f([[scratch]] void *w)", "only a string can be returned in it");
    refuses("int f(struct point p)", "'point' is a struct by value");
    refuses("char *f(int)", "write [[static]] before the type");
    refuses("double *f(int)", "returns a pointer of unknown size");
    refuses("static char *f(int)", "a static string is written [[static]]");
    refuses("int f(int p[.n])", "'n' gives a size, but names no parameter");
    refuses("int f(int p[.n], double n)", "is not an integer");
    refuses("int f(int p[0])", "must make a size from 1");
    refuses("int f([[inout]] const int *p)", "does not apply to what is const");
    refuses("int f([[handel]] void *p)", "'handel' is not one of");
    refuses("int f(__int128)", "is not a supported type");
    refuses("int f(int); long f(int)", "was given before with a different prototype");
    refuses("double geo::area(double)", "write the mangled name");
    refuses("struct s { char *p; };", "may hold no pointer");
    refuses("struct s { int bits : 3; };", "or bit-field");
    refuses("union u { int i; };", "is not supported");
    refuses("struct __attribute__((packed)) s { char c; int i; };", "changes a call or a layout");
    refuses("#pragma pack(1)\n", "pragma pack changes layouts");
    refuses("[[handle]] void *malloc(size_t)", "cannot be memoized");
    refuses("int stat(const char *path, struct stat status)", "or write just 'stat'");
    refuses("@/nonexistent/list", "cannot be read: No such file or directory");
    refuses("@/", "cannot be read: Is a directory");
    refuses("@/dev/zero", "past the limit of 1 MiB");
}

/* `piece` may hold a %d, for the number of each repetition. */
static const char *repeated(const char *before, const char *piece, int count, const char *after)
{
    static char bytes[PROTOTYPE_TEXT_MAX + 64];
    struct text text = TEXT_OVER(bytes);
    text_add(&text, "%s", before);
    for (int i = 0; i < count; i++) {
        text_add(&text, piece, i);
    }
    text_add(&text, "%s", after);
    return bytes;
}

static void has_limit(const char *before, const char *piece, int limit, const char *after)
{
    const char *most = repeated(before, piece, limit, after);
    check(!strstr(parsed(most), "SACACHE_FUNCTIONS"), most, "no message");
    refuses(repeated(before, piece, limit + 1, after), "past the limit of");
}

UNIT_TEST(limits)
{
    has_limit("", "int f%d(int);", PROTOTYPE_COUNT_MAX, "");
    has_limit("int f(", "int, ", PROTOTYPE_PARAMETERS_MAX - 1, "int)");
    has_limit("int ", "f", PROTOTYPE_NAME_MAX, "(int)");
    has_limit("", "typedef int t%d;", PROTOTYPE_TYPES_MAX, "");
    has_limit("struct s {", "char c%d;", PROTOTYPE_STRUCT_MAX, "};");
    has_limit("", " ", PROTOTYPE_TEXT_MAX, "");
    refuses(repeated("", "struct {", 100000, ""), "nests structs past the limit");
}
