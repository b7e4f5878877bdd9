/* The findings of sacache suggest, for a person or as JSON. */
#ifndef SACACHE_CLI_SUGGEST_PRINT_H
#define SACACHE_CLI_SUGGEST_PRINT_H

#include "analysis/profile/findings.h"

void findings_print(const struct findings *findings);
void findings_print_json(const struct findings *findings);

#endif
