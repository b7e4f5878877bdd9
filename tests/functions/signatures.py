"""Write a library of functions with random signatures, its prototypes, and a program to call them.

Every result depends on every argument, and the program changes one argument at a time. So an
argument that is looked for in the wrong register, or left out of the key, shows in the output.
"""

import random
import sys
from pathlib import Path

INTEGERS = ["int8_t", "unsigned short", "int", "long", "bool"]
REALS = ["float", "double", "double", "long double", "_Float128"]
COMPLEXES = ["float complex", "double complex", "long double complex"]
STRING = "const char *"
HEADERS = "".join(f"#include <{name}.h>\n" for name in ["complex", "stdbool", "stdint", "stdio"])


def values(kind):
    """Return the usual value of a type, and others that differ from it in one part."""
    if kind == STRING:
        return ['"a"', '"b"']
    if kind in COMPLEXES:
        return ["1 + I", "2 + I", "1 + 2 * I"]
    if kind in REALS:
        return ["1", "-1", "1.5"]
    return ["1", "0"]


def definition(prototype, result, kinds):
    """Return a function that hashes its arguments."""
    lines = ["unsigned long sum = 1;"]
    for index, kind in enumerate(kinds):
        value = f"*a{index}" if kind == STRING else f"a{index}"
        number = f"(long)(2 * creal({value}) + 64 * cimag({value}))"
        lines.append(f"sum = (sum * 1009 + {number}) % 1000003;")
    suffix = " + 3 * I * sum" if result in COMPLEXES else ""
    lines.append(f"return ({result})(sum{suffix}) / 3;")
    return f"{prototype} {{ {' '.join(lines)} }}\n"


def calls(name, kinds):
    """Return a statement for each distinct call."""
    usual = [values(kind)[0] for kind in kinds]
    lists = [usual] + [
        [*usual[:index], other, *usual[index + 1 :]]
        for index, kind in enumerate(kinds)
        for other in values(kind)[1:]
    ]
    return [f"show({name}({', '.join(arguments)}));" for arguments in lists]


def main(count):
    """Write the three files, and print each function's number of distinct calls as JSON."""
    chance = random.Random(4)
    prototypes, definitions, statements, distinct = [], [], [], []
    for number in range(count):
        pool = chance.choice([INTEGERS, REALS, [*INTEGERS, *REALS, *COMPLEXES, STRING]])
        kinds = chance.choices(pool, k=chance.choice([0, 1, 2, 2, 3, 4, 9, 17, 32]))
        result = chance.choice(INTEGERS[:-1] + REALS + COMPLEXES)
        parameters = ", ".join(f"{kind} a{index}" for index, kind in enumerate(kinds))
        prototype = f"{result} f{number}({parameters or 'void'})"
        prototypes.append(f"{prototype};\n")
        definitions.append(definition(prototype, result, kinds))
        statements += calls(f"f{number}", kinds)
        distinct.append(f'"f{number}": {len(calls("f", kinds))}')
    Path("random.h").write_text(HEADERS + "".join(prototypes))
    Path("library.c").write_text(HEADERS + "".join(definitions))
    Path("program.c").write_text(
        '#include "random.h"\n'
        "static void show(long double complex z)"
        ' { printf("%La %La\\n", creall(z), cimagl(z)); }\n'
        "int main(void) { static char buffer[BUFSIZ]; setbuf(stdout, buffer);\n"
        "for (int i = 0; i < 3; i++) {\n" + "\n".join(statements) + "}}\n",
    )
    sys.stdout.write(f"{{{', '.join(distinct)}}}\n")


main(int(sys.argv[1]))
