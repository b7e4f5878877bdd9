/* The table of file magic numbers, with what to do about each. */
#include "trace/filters.h"

#include <string.h>

struct file_type {
    size_t offset;
    const char *magic;
    size_t size;
    const char *refusal;
};

#define AT(offset, bytes) offset, bytes, sizeof(bytes) - 1
#define TAR "is a tar archive: unpack it, or pipe one trace in with 'tar -xOf ARCHIVE MEMBER'"
#define EXPORT ": export its requests as CSV"

static const struct file_type certain[] = {
    {AT(4, "1AY&SY"), "is compressed with bzip2: pipe it in through bzcat"},
    {AT(0, "\x04\x22\x4d\x18"), "is compressed with lz4: pipe it in through lz4cat"},
    {AT(0, "\x89LZO\0\r\n"), "is compressed with lzop: pipe it in through 'lzop -dc'"},
    {AT(4, "sNaPpY"), "is compressed with Snappy: uncompress it"},
    {AT(0, "PK\x03\x04"), "is a zip archive or a workbook: unpack it, or save it as CSV"},
    {AT(0, "\xd0\xcf\x11\xe0\xa1\xb1"), "is a workbook: save it as CSV"},
    {AT(257, "ustar\0"), TAR},
    {AT(257, "ustar  \0"), TAR},
    {AT(0, "7z\xbc\xaf\x27\x1c"), "is a 7-Zip archive: unpack it"},
    {AT(0, "Rar!\x1a\x07"), "is a RAR archive: unpack it"},
    {AT(0, "!<arch>\n"), "is an ar archive or a Debian package: unpack it"},
    {AT(0, "SQLite format 3\0"), "is an SQLite database" EXPORT},
    {AT(0, "ARROW1\0\0"), "is an Arrow or Feather table" EXPORT},
    {AT(0, "\x89HDF\r\n\x1a\n"), "is an HDF5 file" EXPORT},
    {AT(0, "\x93NUMPY"), "is a NumPy array: write it out with numpy.savetxt"},
    {AT(0, "PERFILE2"), "is a profile from perf, not a trace. SACACHE_TRACE records one"},
    {AT(0, "\x17\x08\x44tracing"), "is a recording of trace-cmd" EXPORT},
    {AT(0, "\xf0\xde\xbc\x9a\x78\x56\x34\x12"),
     "is in libCacheSim's lcs format: convert it to oracleGeneral or CSV"},
    {AT(0, "\x89PNG\r\n"), "is a PNG image, not a trace"},
    {AT(0, "%PDF-1."), "is a PDF document, not a trace"},
    {AT(0, "%PDF-2."), "is a PDF document, not a trace"},
    {AT(0, "<?xml "), "is XML" EXPORT},
    {AT(0, "<!DOCTYPE html"), "is a web page, not a trace: perhaps a download that failed"},
    {AT(0, "<!doctype html"), "is a web page, not a trace: perhaps a download that failed"},
    {AT(0, "version https://git-lfs."), "is a Git LFS pointer: get the trace with 'git lfs pull'"},
    {0},
};

#define PCAP "is a packet capture" EXPORT

static const struct file_type likely[] = {
    {AT(0, "\x1f\x9d"), "is compressed with compress: pipe it in through zcat"},
    {AT(0, "LZIP"), "is compressed with lzip: pipe it in through 'lzip -dc'"},
    {AT(0, "\x5d\0\0"), "is compressed with lzma: pipe it in through lzcat"},
    {AT(0, "07070"), "is a cpio archive: unpack it"},
    {AT(0, "PAR1"), "is a Parquet table" EXPORT},
    {AT(0, "ORC"), "is an ORC table" EXPORT},
    {AT(0, "Obj\x01"), "is an Avro file" EXPORT},
    {AT(0, "\x07\x74\x61\x65"), "is the raw output of blktrace: print the sectors and sizes as CSV "
                                "with blkparse"},
    {AT(0, "\xd4\xc3\xb2\xa1"), PCAP},
    {AT(0, "\x4d\x3c\xb2\xa1"), PCAP},
    {AT(0, "\x0a\x0d\x0d\x0a"), PCAP},
    {AT(0, "\177ELF"), "is a program or a library. Record a run of it with 'sacache run --trace'"},
    {AT(0, "\xff\xd8\xff"), "is a JPEG image, not a trace"},
    {0},
};

static bool rule_out(struct stream *stream, const struct file_type *type)
{
    for (; type->magic; type++) {
        size_t end = type->offset + type->size;
        if (stream_want(stream, end) >= end &&
            memcmp(stream->next + type->offset, type->magic, type->size) == 0) {
            return message_set(stream->problem, "%s", type->refusal);
        }
    }
    return true;
}

bool magic_rule_out_certain(struct stream *stream)
{
    return rule_out(stream, certain);
}

bool magic_rule_out_likely(struct stream *stream)
{
    return rule_out(stream, likely);
}
