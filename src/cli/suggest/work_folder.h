/* A private folder for samples and logs, which goes however this process ends. */
#ifndef SACACHE_CLI_SUGGEST_WORK_FOLDER_H
#define SACACHE_CLI_SUGGEST_WORK_FOLDER_H

#include <sys/types.h>

struct work_folder {
    char *path;
    pid_t remover;
    int lifeline; /* the folder is removed when this is closed */
};

struct work_folder work_folder_make(void);
void work_folder_remove(struct work_folder *folder);

#endif
