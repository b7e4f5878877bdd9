/* libc's impure functions, and the right prototypes of those that are easy to get wrong. */

#include "prototype/doubts.h"

#include <string.h>

/* These act on their caller's frame or address, or are what any wrapper stands on. */
static const char unwrappable[] =
    "vfork setjmp _setjmp sigsetjmp __sigsetjmp getcontext swapcontext dlopen dlmopen dlsym dlvsym "
    "dl_iterate_phdr __tls_get_addr __errno_location __gmon_start__ malloc calloc realloc free";

static const char impure[] =
    "rand srand random srandom random_r initstate setstate drand48 lrand48 mrand48 srand48 seed48 "
    "arc4random arc4random_buf arc4random_uniform getrandom getentropy strfry "
    "time clock times gettimeofday clock_gettime timespec_get getrusage getloadavg tzset "
    "sleep usleep nanosleep clock_nanosleep alarm pause sched_yield sched_getcpu "
    "getpid getppid gettid pthread_self "
    "getuid geteuid getgid getegid setuid setgid seteuid setegid "
    "fork wait waitpid kill raise signal sigaction exit _exit abort atexit system umask nice "
    "getenv secure_getenv setenv unsetenv putenv clearenv setlocale uselocale getcwd chdir fchdir "
    "strtok strtok_r strsep getopt getopt_long mblen mbtowc wctomb dlerror dlclose "
    "open open64 openat creat close dup dup2 pipe write pwrite writev lseek lseek64 fstat fsync "
    "ftruncate truncate unlink remove rename mkdir rmdir link symlink chmod chown flock isatty "
    "mkstemp mkdtemp mktemp tmpnam tempnam readdir readdir64 closedir munmap mprotect sbrk "
    "socket bind listen accept connect send sendto recv recvfrom shutdown poll select epoll_wait "
    "fclose pclose fflush fgetc getc getchar ungetc fgets getline getdelim fputc putc putchar "
    "fputs puts fwrite fseek ftell rewind feof ferror perror getpwent getgrent gethostbyname "
    "pthread_create pthread_join pthread_mutex_lock pthread_mutex_trylock pthread_mutex_unlock "
    "pthread_getspecific pthread_setspecific sem_wait sem_post fegetround fetestexcept "
    "feclearexcept crypt_gensalt crypt_gensalt_rn crypt_gensalt_ra";

static const char owning[] =
    "aligned_alloc memalign posix_memalign valloc pvalloc reallocarray mmap mmap64 mremap wcsdup "
    "fopen fopen64 fdopen freopen fmemopen open_memstream popen tmpfile opendir fdopendir scandir "
    "glob newlocale duplocale iconv_open regcomp getifaddrs backtrace_symbols crypt_ra";

/* clang-format off */
#define NUMBER(type, name, base) type " " name "(const char *s, [[into(.s)]] char **end" base ");"
#define SEARCH(name, second) "[[into(.s)]] char *" name "(const char *s, " second ");"
#define BOUNDED(name) "[[string]] const char " name "[.n], "

static const char right_lines[] =
    NUMBER("double", "strtod", "") NUMBER("float", "strtof", "")
    NUMBER("long double", "strtold", "") NUMBER("long", "strtol", ", int base")
    NUMBER("unsigned long", "strtoul", ", int base") NUMBER("long long", "strtoll", ", int base")
    NUMBER("unsigned long long", "strtoull", ", int base")
    SEARCH("strchr", "int c") SEARCH("strrchr", "int c") SEARCH("strchrnul", "int c")
    SEARCH("strstr", "const char *part") SEARCH("strcasestr", "const char *part")
    SEARCH("strpbrk", "const char *set")
    "size_t strnlen(" BOUNDED("s") "size_t n);"
    "int strncmp(" BOUNDED("a") BOUNDED("b") "size_t n);"
    "int strncasecmp(" BOUNDED("a") BOUNDED("b") "size_t n);"
    "[[into(.to)]] char *strncpy(char to[.n], " BOUNDED("from") "size_t n);"
    "[[into(.to)]] char *stpncpy(char to[.n], " BOUNDED("from") "size_t n);"
    "size_t strxfrm(char to[.n], [[string]] const char *from, size_t n);"
    "[[free]] char *strdup(const char *s);"
    "[[free]] char *strndup(" BOUNDED("s") "size_t n);"
    "[[static]] struct tm *gmtime(const time_t *t);"
    "[[static]] struct tm *localtime(const time_t *t);"
    "[[into(.tm)]] struct tm *gmtime_r(const time_t *t, struct tm *tm);"
    "[[into(.tm)]] struct tm *localtime_r(const time_t *t, struct tm *tm);"
    "[[static]] char *asctime(const struct tm *tm);"
    "[[static]] char *ctime(const time_t *t);"
    "time_t mktime([[inout]] struct tm *tm);"
    "time_t timegm([[inout]] struct tm *tm);"
    "int rand_r([[inout]] unsigned *seed);"
    "double erand48([[inout]] unsigned short state[3]);"
    "long nrand48([[inout]] unsigned short state[3]);"
    "long jrand48([[inout]] unsigned short state[3]);"
    "[[private]] [[into(.data)]] char *crypt_r(const char *phrase, const char *setting, "
        "[[scratch]] void *data);"
    "[[private]] [[into(.data)]] char *crypt_rn(const char *phrase, const char *setting, "
        "[[scratch]] void *data, int size);";
/* clang-format on */

bool known_is_unwrappable(struct token name)
{
    return token_is_among(name, unwrappable);
}

static const char *find_line(struct token name)
{
    for (const char *line = right_lines; *line; line = strchr(line, ';') + 1) {
        const char *at = memmem(line, strcspn(line, ";"), name.start, name.length);
        if (at && at > line && strchr(" *", at[-1]) && at[name.length] == '(') {
            return line;
        }
    }
    return NULL;
}

/* The types may be spelled in many ways, and keying by more than is needed does no harm. */
static bool means_the_same(const struct parameter *given, const struct parameter *right)
{
    bool role_serves =
        given->role == right->role || (given->role == ROLE_INOUT && right->role == ROLE_OUTPUT);
    return role_serves && given->target == right->target &&
           memcmp(&given->extent, &right->extent, sizeof given->extent) == 0;
}

static bool agrees_with(const struct signature *given, const char *line)
{
    char ignored[1];
    struct text error = TEXT_OVER(ignored);
    struct type_names names = {0};
    struct parser parser = {.lexer = lexer_over(line, NULL, &error), .names = &names};
    struct function right = {.result.declaration = declaration_begin(&parser)};
    declaration_finish(&parser, &right.result.declaration);
    signature_take(&parser, &right);
    bool same = given->parameter_count == right.signature.parameter_count &&
                means_the_same(&given->result, &right.signature.result);
    for (size_t i = 0; same && i < given->parameter_count; i++) {
        same = means_the_same(&given->parameters[i], &right.signature.parameters[i]);
    }
    return same;
}

/* What is known by name outranks what was guessed from the parameters. */
static void doubt_instead(struct function *function, const char *doubt)
{
    for (size_t i = 0; i < function->signature.parameter_count; i++) {
        function->parameters[i].fault = function->parameters[i].doubt = NULL;
    }
    function->result.fault = NULL;
    function->result.doubt = doubt;
}

void known_compare(struct function *function, struct token name)
{
    const char *line = find_line(name);
    if (token_is_among(name, impure)) {
        function->impure = true;
        doubt_instead(function, "is not pure: it depends on, or changes, more than its arguments");
    } else if (token_is_among(name, owning)) {
        function->impure = true;
        doubt_instead(function, "makes something new for its caller to release");
    } else if (line && (doubts_first(function) || !agrees_with(&function->signature, line))) {
        function->known_line = line;
        doubt_instead(function, "has pointers that this prototype does not describe");
    }
}
