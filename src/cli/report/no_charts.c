/* Takes the place of the simulator's charts in a build that lacks the libraries for traces. */
#include "cli/report/charts.h"

#include "util/fail.h"

void charts_write(FILE *out, const char *traces)
{
    (void)out;
    fail("cannot read %s: this sacache was built without libcsv, zlib, liblzma or libzstd", traces);
}
