/* Looks for a '~' that the shell left as it was, and for stable folders that are not there. */
#include "cli/run/path_mistakes.h"

#include "util/fail.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool is_missing(const char *path)
{
    return access(path, F_OK) != 0 && (errno == ENOENT || errno == ENOTDIR);
}

static void check_list(const char *variable, const char *list, bool should_exist)
{
    char *copy = must_format("%s", list ? list : "");
    char *rest = copy;
    for (const char *path = NULL; (path = strsep(&rest, ":"));) {
        /* Shells expand it at the start of a word, but not after ':' or '=' in an argument. */
        if (path[0] == '~' && is_missing(path)) {
            warn_user("%s: the shell did not expand the '~' of %s; write $HOME instead", variable,
                      path);
        } else if (should_exist && path[0] && is_missing(path)) {
            warn_user("%s: %s does not exist%s", variable, path,
                      strpbrk(path, ",; ") ? "; folders are split by ':'" : " yet");
        }
    }
    free(copy);
}

void path_mistakes_warn(const struct options *options, bool quiet)
{
    check_list("SACACHE_STABLE", options->stable, !quiet);
    check_list("SACACHE_PATHS", options->paths, false);
    check_list("SACACHE_EXCLUDE", options->exclude, false);
}
