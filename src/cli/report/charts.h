/* What a log alone cannot show: how the run would have gone with other ways and other sizes. */
#ifndef SACACHE_CLI_REPORT_CHARTS_H
#define SACACHE_CLI_REPORT_CHARTS_H

#include "cli/document.h"

/* Replays the traces, one to a line, and adds the charts of `sacache sim --html` to a page. */
void charts_write(const struct document *page, const char *traces);

#endif
