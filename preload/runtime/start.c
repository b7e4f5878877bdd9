/* Start-up. Until it has ended, and for good if it fails, every wrapper passes through. */
#include "record/sharing.h"
#include "runtime/forks.h"
#include "runtime/memo.h"
#include "runtime/module.h"
#include "runtime/random.h"
#include "runtime/say.h"

#include <errno.h>
#include <inttypes.h>
#include <sys/auxv.h>
#include <unistd.h>

struct options settings;
char **program_arguments;

static struct selection selection;

static bool read_settings(struct text *error)
{
    for (char **entry = environ; entry && *entry; entry++) {
        if (options_is_unknown(*entry, error)) {
            say("%s", error->bytes);
            *error = text_over(error->bytes, error->capacity);
        }
    }
    if (!options_read(&settings, environ, error)) {
        return false;
    }
    if (!settings.seed_given) {
        settings.table.seed = random_word();
    }
    return true;
}

static bool start_modules(struct text *error)
{
    for (const struct module *module = MODULES_BEGIN; module < MODULES_END; module++) {
        if (module->start && !module->start(&selection, error)) {
            return false;
        }
    }
    return true;
}

/* `text` is left empty. */
static void join_share(struct text *text)
{
    struct sacache *shared = sharing_join(&settings, text);
    memo_main_table = shared ? shared : memo_table;
    settings.table = memo_main_table->config;
    settings.policy = memo_main_table->policy;
    if (text->length) {
        say("%s", text->bytes);
        *text = text_over(text->bytes, text->capacity);
    }
}

static bool start_caching(struct text *error)
{
    if (!selection_parse(&selection, settings.functions, error)) {
        return false;
    }
    memo_table = table_create_private(&settings.table, settings.policy);
    if (!memo_table) {
        text_add(error, "no memory for a table of %" PRIu64 " entries", settings.table.entries);
        return false;
    }
    join_share(error);
    memo_select(&selection);
    forks_start();
    if (!start_modules(error)) {
        return false;
    }
    if (memo_counting || settings.verify || strcmp(settings.functions, "read") != 0) {
        say_remember_stderr();
    }
    memo_turn_on();
    return true;
}

/* glibc passes a constructor the same arguments as main. */
__attribute__((constructor)) static void start(int argument_count, char **arguments)
{
    (void)argument_count;
    program_arguments = arguments;
    int saved_errno = errno;
    char message[2000];
    struct text error = TEXT_OVER(message);
    /* The test that secure_getenv makes. A privileged host gets no cache at all. */
    if (!getauxval(AT_SECURE) &&
        (!read_settings(&error) || (!settings.disable && !start_caching(&error)))) {
        say("%s; running uncached", message);
    }
    errno = saved_errno;
}
