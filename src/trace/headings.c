/* The usual names of columns, and the columns of block traces that are published without names. */
#include "trace/headings.h"

#include "record/ascii.h"

#include <string.h>

static const struct {
    unsigned meanings;
    const char *names; /* split by spaces */
} vocabulary[] = {
    {MEANS_KEY, "key keys cachekey id obj objid object objectid item itemid url uri hash "
                "fingerprint page pageid"},
    {MEANS_KEY | MEANS_LOCATION, "path file filename"},
    {MEANS_KEY | MEANS_OFFSET, "block blockid blocknumber"},
    {MEANS_KEY | MEANS_OFFSET | MEANS_SECTORS, "lbn lba sector"},
    {MEANS_KEY | MEANS_OFFSET | MEANS_BYTES, "offset address addr"},
    {MEANS_OFFSET | MEANS_BYTES, "byteoffset offsetbytes iooffset position pos"},
    {MEANS_NO_KEY, "time timestamp ts date datetime clocktime op operation type method rw ttl "
                   "version latency keysize nextaccessvtime"},
    {MEANS_NO_KEY | MEANS_SIZE, "size objsize bytes length len valuesize"},
    {MEANS_SIZE, "iosize reqsize requestsize sizebytes lengthbytes objectsize nbytes"},
    {MEANS_SIZE | MEANS_SECTORS, "sectors sizesectors nsectors nrsectors sectorcount"},
    {MEANS_VOLUME, "disk diskid disknumber disknum diskno volume volumeid vol volid lun asu"},
    {MEANS_LOCATION, "device deviceid devicenumber dev devid drive host hostname server fileid "
                     "inode ino fd"},
    {MEANS_TOTAL, "total totals grandtotal sum"},
};

static struct field past_fillers(struct field field)
{
    while (field.length > 0 && *field.text && strchr(" _-#()[]", *field.text)) {
        field = (struct field){field.text + 1, field.length - 1};
    }
    return field;
}

bool heading_is(struct field heading, struct field name)
{
    for (;;) {
        heading = past_fillers(heading);
        name = past_fillers(name);
        if (heading.length == 0 || name.length == 0 ||
            ascii_lower(*heading.text) != ascii_lower(*name.text)) {
            return heading.length == 0 && name.length == 0;
        }
        heading = (struct field){heading.text + 1, heading.length - 1};
        name = (struct field){name.text + 1, name.length - 1};
    }
}

static bool is_among(struct field heading, const char *names)
{
    for (struct field rest = field_of(names); rest.text;) {
        if (heading_is(heading, field_next_item(&rest, ' '))) {
            return true;
        }
    }
    return false;
}

bool heading_means(struct field heading, enum meaning meaning)
{
    for (size_t i = 0; i < sizeof vocabulary / sizeof *vocabulary; i++) {
        if (vocabulary[i].meanings & meaning && is_among(heading, vocabulary[i].names)) {
            return true;
        }
    }
    return false;
}

void headings_take(struct sample *sample)
{
    char *text = sample->heading_text;
    for (size_t i = 0; i < sample->rows.count; i++) {
        struct field field = sample->rows.fields[i];
        sample->headings[i] = (struct field){memcpy(text, field.text, field.length), field.length};
        text += field.length;
    }
}

static const struct shape {
    const char *publisher;
    const char *headings;
    size_t width;
    size_t operation_column;
    const char *operations;
    size_t size_column;
} shapes[] = {
    {"MSR Cambridge", "Timestamp Hostname DiskNumber Type Offset Size ResponseTime", 7, 3,
     "read write", 5},
    {"Alibaba", "device_id opcode offset length timestamp", 5, 1, "r w", 3},
    {"SPC", "ASU LBA size opcode timestamp", 5, 3, "r w", 2},
};

static bool has_shape(struct sample *sample, uint64_t preamble, const struct shape *shape)
{
    const struct field *fields = sample->rows.fields;
    size_t rows = 0;
    size_t in_sectors = 0;
    if (sample->reach != shape->width) {
        return false;
    }
    for (sample_rewind(sample, preamble); sample_next_data(sample); rows++) {
        uint64_t size = 0;
        if (!is_among(fields[shape->operation_column], shape->operations) ||
            !field_to_amount(fields[shape->size_column], &size)) {
            return false;
        }
        in_sectors += size % SECTOR_SIZE == 0;
    }
    return rows > 0 && 10 * in_sectors >= 9 * rows;
}

const char *headings_supply(struct sample *sample, uint64_t preamble)
{
    for (size_t i = 0; i < sizeof shapes / sizeof *shapes; i++) {
        if (has_shape(sample, preamble, &shapes[i])) {
            struct field rest = field_of(shapes[i].headings);
            for (size_t column = 0; rest.text; column++) {
                sample->headings[column] = field_next_item(&rest, ' ');
            }
            return shapes[i].publisher;
        }
    }
    return NULL;
}
