#include "base/blob.h"

#include <string.h>
#include <zlib.h>

enum {
    TAG_SIZE = 4,
    MAX_PARTS = 32,
    MIN_PART_SIZE = 1 << 19 /* in bytes; a smaller part is not worth a thread */
};

/* Bytes that are split into parts, to be copied or checksummed in parallel. */
typedef struct {
    ec_text bytes;
    size_t part_size;
    char *copy; /* where to copy the bytes, or NULL to checksum them */
    uLong checksums[MAX_PARTS];
} split_bytes;

static ec_text part_of(const split_bytes *work, size_t part) {
    size_t start = part * work->part_size;
    return (ec_text){.data = work->bytes.data + start,
                     .size = EC_MIN(work->part_size, work->bytes.size - start)};
}

static bool checksum_or_copy_part(void *context, size_t part, size_t slot, ec_error *error) {
    (void)slot;
    (void)error;
    split_bytes *work = context;
    ec_text bytes = part_of(work, part);
    if (work->copy) {
        memcpy(work->copy + part * work->part_size, bytes.data, bytes.size);
    } else {
        work->checksums[part] = crc32_z(0, (const Bytef *)bytes.data, bytes.size);
    }
    return true;
}

/* Splits the bytes, processes each part, and returns the number of parts. */
static size_t run_parts(split_bytes *work, ec_thread_pool *pool) {
    ec_error unused_error;
    work->part_size = EC_MAX(ec_divide_up(work->bytes.size, MAX_PARTS), MIN_PART_SIZE);
    size_t count = ec_divide_up(work->bytes.size, work->part_size);
    ec_thread_pool_run(pool, count, checksum_or_copy_part, work, &unused_error);
    return count;
}

static uint32_t checksum(ec_text bytes, ec_thread_pool *pool) {
    split_bytes work = {.bytes = bytes};
    for (size_t part = 1, count = run_parts(&work, pool); part < count; part++) {
        work.checksums[0] = crc32_combine(work.checksums[0], work.checksums[part],
                                          (z_off_t)part_of(&work, part).size);
    }
    return (uint32_t)work.checksums[0];
}

void ec_blob_put_array(ec_buffer *blob, const void *items, size_t size, ec_thread_pool *pool) {
    split_bytes work = {.bytes = {.data = items, .size = size},
                        .copy = ec_buffer_reserve(blob, size)};
    if (work.copy) {
        run_parts(&work, pool);
        blob->size += size;
    }
}

void ec_blob_put(ec_buffer *blob, uint32_t value) {
    ec_buffer_append(blob, &value, sizeof value);
}

void ec_blob_begin(ec_buffer *blob, const char *tag, uint32_t version) {
    blob->size = 0;
    ec_buffer_append(blob, tag, TAG_SIZE);
    ec_blob_put(blob, version);
}

bool ec_blob_end(ec_buffer *blob, ec_thread_pool *pool, ec_error *error) {
    ec_blob_put(blob, checksum(ec_buffer_text(blob), pool));
    return ec_buffer_ok(blob, error);
}

ec_blob_reader ec_blob_open(ec_text blob, const char *tag, uint32_t newest_version,
                            ec_thread_pool *pool) {
    uint32_t stored = 0;
    if (blob.size < TAG_SIZE + sizeof stored || memcmp(blob.data, tag, TAG_SIZE) != 0) {
        return (ec_blob_reader){.damaged = true};
    }
    blob.size -= sizeof stored;
    memcpy(&stored, blob.data + blob.size, sizeof stored);
    ec_blob_reader reader = {.rest = ec_text_after(blob, TAG_SIZE),
                             .damaged = stored != checksum(blob, pool)};
    reader.version = ec_blob_get(&reader);
    if (reader.version == 0 || reader.version > newest_version) {
        reader.damaged = true;
    }
    return reader;
}

void ec_blob_read(ec_blob_reader *reader, void *bytes, size_t size) {
    if (reader->damaged || size > reader->rest.size) {
        reader->damaged = true;
        memset(bytes, 0, size);
        return;
    }
    memcpy(bytes, reader->rest.data, size);
    reader->rest = ec_text_after(reader->rest, size);
}

uint32_t ec_blob_get(ec_blob_reader *reader) {
    uint32_t value = 0;
    ec_blob_read(reader, &value, sizeof value);
    return value;
}

const char *ec_blob_bytes(ec_blob_reader *reader, size_t count, size_t item_size) {
    const char *bytes = reader->rest.data;
    if (reader->damaged || ec_saturating_product(count, item_size) > reader->rest.size) {
        reader->damaged = true;
        return NULL;
    }
    reader->rest = ec_text_after(reader->rest, count * item_size);
    return bytes;
}

void *ec_blob_array(ec_blob_reader *reader, ec_arena *arena, size_t count, size_t item_size) {
    const char *bytes = ec_blob_bytes(reader, count, item_size);
    void *array = bytes ? ec_arena_array(arena, count, item_size) : NULL;
    return array ? memcpy(array, bytes, count * item_size) : NULL;
}

bool ec_blob_close(const ec_blob_reader *reader, const char *what, ec_error *error) {
    if (reader->damaged || reader->rest.size > 0) {
        return EC_FAIL(error, EC_DAMAGED, "damaged-data", "The stored %s is damaged.", what);
    }
    return true;
}
