/* Leaves the removal to a child, since an interrupt may come while the samples are large. */
#include "cli/suggest/work_folder.h"

#include "util/fail.h"

#include <fcntl.h>
#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place)
{
    (void)status;
    (void)kind;
    (void)place;
    remove(path);
    return 0;
}

static _Noreturn void remove_when_closed(const char *path, int lifeline)
{
    setpgid(0, 0); /* away from the terminal's interrupts */
    dup2(lifeline, STDIN_FILENO);
    close(STDOUT_FILENO);
    char byte = 0;
    while (read(STDIN_FILENO, &byte, 1) > 0) {
    }
    _exit(nftw(path, remove_entry, 1, FTW_DEPTH | FTW_PHYS) != 0);
}

struct work_folder work_folder_make(void)
{
    const char *parent = getenv("TMPDIR");
    char *path = must_format("%s/sacache.XXXXXX", parent && parent[0] == '/' ? parent : "/tmp");
    if (!mkdtemp(path)) {
        fail("cannot make %s: %m. Set TMPDIR", path);
    }
    int lifeline[2];
    pid_t remover = pipe2(lifeline, O_CLOEXEC) == 0 ? fork() : -1;
    if (remover < 0) {
        rmdir(path);
        fail("cannot start a process: %m");
    }
    if (remover == 0) {
        close(lifeline[1]);
        remove_when_closed(path, lifeline[0]);
    }
    close(lifeline[0]);
    return (struct work_folder){path, remover, lifeline[1]};
}

void work_folder_remove(struct work_folder *folder)
{
    close(folder->lifeline);
    waitpid(folder->remover, NULL, 0);
    free(folder->path);
}
