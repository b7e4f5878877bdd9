/* caller FUNCTION PERIOD: calls one of costly.h, with arguments that recur after PERIOD calls. */
#include "costly.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    CALLS = 2000
};

int main(int argc, char **argv)
{
    costly_word sum = 0;
    for (costly_word i = 0; argc == 3 && i < CALLS; i++) {
        costly_word seed = i % strtoul(argv[2], NULL, 10);
        sum += strcmp(argv[1], "pure") == 0      ? costly_pure(seed)
               : strcmp(argv[1], "outer") == 0   ? costly_outer("name", (double)seed)
               : strcmp(argv[1], "jump") == 0    ? costly_jump(seed)
               : strcmp(argv[1], "in_libc") == 0 ? costly_in_libc(seed)
               : strcmp(argv[1], "counter") == 0 ? costly_counter(seed)
                                                 : costly_by_pointer(&seed);
    }
    printf("%lu\n", sum);
    return EXIT_SUCCESS;
}
