"""Paste real declarations as a user would, follow the advice, and write a program that calls them.

declarations.py SACACHE CC... writes app.list and program.c, and prints each function's verdict.
The arguments vary one at a time, and a buffer varies only past its first element, so that a size
that is too small, or an output that is read, shows in what the program prints.
"""

import re
import subprocess
import sys
from pathlib import Path

FUNCTIONS = {
    "zlib.h": r"""crc32 crc32_z adler32 adler32_z crc32_combine adler32_combine compressBound
        compress compress2 uncompress zlibVersion zError deflate gzprintf gzopen get_crc_table""",
    "gsl/gsl_sf_bessel.h": r"gsl_sf_bessel_([JYIK](n|nu)(_e|_array)?|[jy]l(_e|_array)?|J0_e)",
    "gsl/gsl_sf_legendre.h": r"gsl_sf_legendre_(Pl|Pl_e|Plm_e|Pl_array|Pl_deriv_array)",
    "gsl/gsl_poly.h": r"""gsl_poly_(eval|eval_derivs|solve_quadratic|solve_cubic|dd_init|dd_eval)
        gsl_poly_(complex_eval|complex_solve|complex_solve_cubic|complex_workspace_alloc)""",
    "gsl/gsl_statistics_double.h": r"""gsl_stats_(mean|sd|variance|skew|max|minmax|max_index)
        gsl_stats_(covariance|correlation|wmean|median|ttest|minmax_index)""",
    "gsl/gsl_cblas.h": r"""cblas_[sd](dot|nrm2|asum|axpy|scal|copy|swap|rot|rotg)
        cblas_(idamax|dgemv|dgemm|zscal)""",
    "string.h": r"""str(len|nlen|cmp|ncmp|casecmp|ncasecmp|chr|rchr|str|spn|cspn|pbrk|xfrm|ncpy)
        str(dup|ndup|tok|cpy|verscmp) mem(cmp|chr|rchr|mem)""",
    "stdlib.h": r"ato[fil] strto(d|f|l|ul|ll) rand rand_r getenv div qsort malloc",
    "math.h": r"frexp modf remquo sincos lgamma_r ldexp nan",
    "time.h": r"gmtime gmtime_r localtime time difftime",
    "stdio.h": r"fopen snprintf",
}
PRELUDE = r"""
#include <gsl/gsl_errno.h>
static union { double d[64]; long l[64]; float f[128]; int i[128]; char c[512]; } buffers[8];
static void fill(int which, char kind, int variant)
{
    memset(&buffers[which], 0, sizeof *buffers);
    for (int i = 0; i < 24; i++) {
        int value = 1 + (7 * i + 3 * which) % 5 + (i % 2 ? variant : variant == 3);
        if (kind == 'd') buffers[which].d[i] = value;
        if (kind == 'f') buffers[which].f[i] = value;
        if (kind == 'i') buffers[which].i[i] = 20 * value;
        if (kind == 'l') buffers[which].l[i] = 20 * value;
        if (kind == 'c' && i < 9) buffers[which].c[i] = i == 6 ? 'x' : '0' + value;
    }
}
static void show(const char *name, int count, double result)
{
    unsigned long sum = 0;
    for (size_t i = 0; i < count * sizeof *buffers; i++) sum = sum * 31 + ((char *)buffers)[i];
    printf("%s %a %lx\n", name, result, sum);
}
static double text(const char *s)
{
    double sum = 0;
    for (; s && *s; s++) sum = sum * 3 + *s;
    return s ? sum : -1;
}
static double place(const void *p) { return p ? (const char *)p - (char *)buffers : -1; }
static double seconds(struct tm *t)
{
    double zone = text(t->tm_zone);
    t->tm_zone = NULL; /* an address differs from run to run */
    return zone + t->tm_sec + 60 * t->tm_min;
}
"""
VARIANTS = 4


def run(*words: str, given: str = "") -> subprocess.CompletedProcess[str]:
    """Run a command, whatever its status."""
    return subprocess.run(words, input=given, capture_output=True, text=True, check=False)


def declared(header: str, patterns: str, compiler: list[str]) -> dict[str, str]:
    """Return the declarations whose names match, as the compiler sees them."""
    text = run(*compiler, "-D_GNU_SOURCE", "-E", "-P", "-xc", "-", given=f"#include <{header}>")
    found = {}
    for statement in " ".join(text.stdout.split()).split(";"):
        name = re.search(r"(\w+) ?\(", statement)
        if name and any(re.fullmatch(pattern, name[1]) for pattern in patterns.split()):
            found[name[1]] = statement.strip()
    return found


def complaint(sacache: str, line: str) -> str:
    """Return what a run says about a list."""
    said = run(sacache, "run", "--quiet", "--functions", line, "true").stderr
    return said.replace("Try 'sacache run --help'.", "").strip()


def follow_advice(sacache: str, types: str, pasted: str) -> tuple[str, str]:
    """Return the verdict, and the line to use if there is one."""
    message = complaint(sacache, types + pasted)
    advice = re.search(r"[wW]rite: (.*;)", message)
    if not message:
        return "accepted", types + pasted + ";"
    if "\n" in message or "column" not in message:
        sys.exit(f"{pasted} was refused without one line that gives a reason: {message}")
    if not advice:
        return "refused " + message, ""
    if again := complaint(sacache, types + advice[1]):
        sys.exit(f"the advice for {pasted} is refused too: {again}")
    return "corrected " + advice[1], types + advice[1]


def kind_of(parameter: str) -> str:
    """Return the letter by which the program fills a buffer."""
    kinds = {"d": "double|gsl_", "f": "float", "l": "size_t|time_t|Long|tm", "i": "int|unsigned"}
    written = parameter.split("*")[0]
    return next((kind for kind, words in kinds.items() if re.search(words, written)), "c")


def calls(name: str, pasted: str) -> str:
    """Return a loop in which each argument in turn takes each of its variants."""
    result, rest = pasted.split(name, 1)
    listed = rest[rest.index("(") + 1 : rest.index(")")]
    parameters = [] if listed.strip() == "void" else listed.split(",")
    before, arguments, after, buffers = [], [], "", 0
    for index, parameter in enumerate(parameters):
        variant = f"(step / {VARIANTS} == {index} ? step % {VARIANTS} : 0)"
        if "**" in parameter:
            arguments.append("&end")
            after = " + 1000 * place(end)"
        elif "*" in parameter or "[" in parameter:
            before.append(f"fill({buffers}, '{kind_of(parameter)}', {variant});")
            arguments.append(f"(void *)&buffers[{buffers}]")
            buffers += 1
        elif re.search(r"\b(double|float)\b", parameter):
            arguments.append(f"{index + 1} - 1.25 * {variant}")
        else:
            first = {"__c": 50, "__base": 10, "nmin": 1}.get(parameter.split()[-1], 4)
            first = -3 if name == "zError" else first
            first = 1 if re.search("stride|inc", parameter) else first
            arguments.append(f"{first} + {variant}")
    call = f"{name}({', '.join(arguments)})"
    readers = {r"char \*": "text", r"tm \*": "seconds", r"void \*": "place"}
    reader = next((each for words, each in readers.items() if re.search(words, result)), "")
    value = f"({call}, 0)" if re.search(r"void\s*$", result) else f"{reader}({call})"
    return (
        f"for (int step = 0; step < {VARIANTS * max(len(parameters), 1)}; step++) {{"
        f" char *end = NULL; {' '.join(before)} double result = {value};"
        f' show("{name}", {buffers}, result{after}); }}\n'
    )


def main(sacache: str, compiler: list[str]) -> None:
    """Write the list and the program."""
    lines, loops = [], []
    for header, patterns in FUNCTIONS.items():
        declarations = declared(header, patterns, compiler)
        printed = run(sacache, "prototype", header, *declarations).stdout.splitlines()
        for name, pasted in declarations.items():
            own = next((line for line in printed if re.search(rf"\b{name} ?\(", line)), "")
            types = "".join(re.findall(r"^(.*; )[^;]+;(?:$| //)", own.split(" // ")[0]))
            verdict, line = follow_advice(sacache, types, pasted)
            if own and bool(complaint(sacache, own)) != ("[[doubtful]]" in own):
                sys.exit(f"a line must run uncached if and only if it is marked: {own}")
            sys.stdout.write(f"{name} {verdict}\n")
            if line:
                lines.append(line + "\n")
                loops.append(calls(name, pasted))
    Path("app.list").write_text("".join(lines))
    Path("program.c").write_text(
        "".join(f"#include <{header}>\n" for header in FUNCTIONS)
        + PRELUDE
        + "int main(void) { gsl_set_error_handler_off();\n"
        + "for (int round = 0; round < 3; round++) {\n"
        + "".join(loops)
        + "}}\n",
    )


main(sys.argv[1], sys.argv[2:])
