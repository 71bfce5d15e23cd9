/* The frame of every stored blob: a four-letter tag, a version, little-endian fields and a CRC-32.
 * docs/architecture.md gives the layouts. */
#ifndef EC_BASE_BLOB_H
#define EC_BASE_BLOB_H

#include "base/arena.h"
#include "base/buffer.h"
#include "base/thread_pool.h"

#if __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "Blobs are little-endian, and their arrays are copied as they lie in memory."
#endif

void ec_blob_begin(ec_buffer *blob, const char *tag, uint32_t version);
void ec_blob_put(ec_buffer *blob, uint32_t value);

/* The pool's idle cores help, unless it is NULL. */
void ec_blob_put_array(ec_buffer *blob, const void *items, size_t size, ec_thread_pool *pool);
bool ec_blob_end(ec_buffer *blob, ec_thread_pool *pool, ec_error *error);

/* Reading past the end yields zeros and sets `damaged`. */
typedef struct {
    ec_text rest;
    bool damaged;
    uint32_t version;
} ec_blob_reader;

ec_blob_reader ec_blob_open(ec_text blob, const char *tag, uint32_t newest_version,
                            ec_thread_pool *pool);
uint32_t ec_blob_get(ec_blob_reader *reader);
void ec_blob_read(ec_blob_reader *reader, void *bytes, size_t size);

/* Items where they lie in the blob, unaligned. NULL if it does not hold so many. */
const char *ec_blob_bytes(ec_blob_reader *reader, size_t count, size_t item_size);

/* Allocates only once the blob is known to hold that many items. NULL on any failure. */
void *ec_blob_array(ec_blob_reader *reader, ec_arena *arena, size_t count, size_t item_size);

/* True if the whole blob was read and nothing was amiss. */
bool ec_blob_close(const ec_blob_reader *reader, const char *what, ec_error *error);

#endif
