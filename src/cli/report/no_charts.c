/* Takes the place of the simulator's charts in a build that lacks the libraries for traces. */
#include "cli/report/charts.h"

#include "util/fail.h"

void charts_write(const struct document *page, const char *traces)
{
    (void)page;
    fail("cannot read %s: this sacache was built without libcsv, zlib, liblzma or libzstd", traces);
}
