/* Writes and reads the framing that all stored blobs share: a four-letter tag, a 32-bit version,
 * little-endian fields, and a CRC-32 of all that. docs/architecture.md lists the fields of each
 * kind of blob.
 *
 * Where a function takes a thread pool, idle cores help to copy or checksum. The pool may be
 * NULL. */
#ifndef EC_BASE_BLOB_H
#define EC_BASE_BLOB_H

#include "base/arena.h"
#include "base/buffer.h"
#include "base/thread_pool.h"

#if __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "Blobs are little-endian, and their arrays are copied as they lie in memory."
#endif

/* Empties the buffer, and writes the tag and the version. */
void ec_blob_begin(ec_buffer *blob, const char *tag, uint32_t version);

/* Appends a 32-bit field. A lack of memory is reported by ec_blob_end. */
void ec_blob_put(ec_buffer *blob, uint32_t value);

/* Appends `size` bytes. A lack of memory is reported by ec_blob_end. */
void ec_blob_put_array(ec_buffer *blob, const void *items, size_t size, ec_thread_pool *pool);

/* Appends the checksum. Fails if any write to the blob ran out of memory. */
bool ec_blob_end(ec_buffer *blob, ec_thread_pool *pool, ec_error *error);

/* A cursor in a blob. Reading past the end yields zeros and sets `damaged`, so a decoder can
 * read all fields and check once with ec_blob_close. A decoder also sets `damaged` itself when a
 * value is invalid. */
typedef struct {
    ec_text rest; /* the bytes not yet read, without the checksum */
    bool damaged;
    uint32_t version;
} ec_blob_reader;

/* Returns a reader at the first field. It is marked as damaged if the tag or the checksum is
 * wrong, or the version is not between 1 and `newest_version`. */
ec_blob_reader ec_blob_open(ec_text blob, const char *tag, uint32_t newest_version,
                            ec_thread_pool *pool);

/* Reads a 32-bit field. Returns 0 if the blob is damaged or too short. */
uint32_t ec_blob_get(ec_blob_reader *reader);

/* Copies the next `size` bytes to `bytes`, or zeros if the blob is damaged or too short. */
void ec_blob_read(ec_blob_reader *reader, void *bytes, size_t size);

/* Skips `count` items and returns their address within the blob, which may be unaligned. Returns
 * NULL if the blob is damaged or too short. */
const char *ec_blob_bytes(ec_blob_reader *reader, size_t count, size_t item_size);

/* Copies the next `count` items into a new array. It checks that the blob holds them first, so a
 * damaged count cannot cause a huge allocation. Returns NULL if the blob is damaged or too
 * short, or the arena fails. */
void *ec_blob_array(ec_blob_reader *reader, ec_arena *arena, size_t count, size_t item_size);

/* Fails with EC_DAMAGED if the reader is marked as damaged or has bytes left. `what` names the
 * blob in the message, for example "graph". */
bool ec_blob_close(const ec_blob_reader *reader, const char *what, ec_error *error);

#endif
