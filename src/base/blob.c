#include "base/blob.h"

#include <string.h>
#include <zlib.h>

enum {
    TAG_SIZE = 4
};

static uint32_t checksum(ec_text bytes) {
    return (uint32_t)crc32_z(0, (const Bytef *)bytes.data, bytes.size);
}

void ec_blob_put(ec_buffer *blob, uint32_t value) {
    ec_buffer_append(blob, &value, sizeof value);
}

void ec_blob_begin(ec_buffer *blob, const char *tag, uint32_t version) {
    blob->size = 0;
    ec_buffer_append(blob, tag, TAG_SIZE);
    ec_blob_put(blob, version);
}

bool ec_blob_end(ec_buffer *blob, ec_error *error) {
    ec_blob_put(blob, checksum(ec_buffer_text(blob)));
    return ec_buffer_ok(blob, error);
}

ec_blob_reader ec_blob_open(ec_text blob, const char *tag, uint32_t newest_version) {
    uint32_t stored = 0;
    if (blob.size < TAG_SIZE + sizeof stored || memcmp(blob.data, tag, TAG_SIZE) != 0) {
        return (ec_blob_reader){.damaged = true};
    }
    blob.size -= sizeof stored;
    memcpy(&stored, blob.data + blob.size, sizeof stored);
    ec_blob_reader reader = {ec_text_after(blob, TAG_SIZE), stored != checksum(blob)};
    reader.version = ec_blob_get(&reader);
    reader.damaged |= reader.version == 0 || reader.version > newest_version;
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
    if (reader->damaged || ec_times(count, item_size) > reader->rest.size) {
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
    return (!reader->damaged && reader->rest.size == 0) ||
           EC_FAIL(error, EC_DAMAGED, "damaged-data", "The stored %s is damaged.", what);
}
