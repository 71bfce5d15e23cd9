/* A growable array of bytes. Once it runs out of memory, later appends do nothing, so a caller
 * can append many times and then check once with ec_buffer_ok. */
#ifndef EC_BASE_BUFFER_H
#define EC_BASE_BUFFER_H

#include "base/memory_account.h"
#include "base/text.h"

/* Makes a buffer's growth count against a reservation, for contents whose size cannot be known
 * beforehand, such as an answer that repeats long ids. Several buffers may share one budget. */
typedef struct {
    ec_reservation *reservation;
    bool was_refused;
    ec_error refusal; /* why the reservation could not grow */
} ec_buffer_budget;

/* A zeroed buffer is empty and ready for use. The data has no terminator, and moves as it grows. */
typedef struct {
    char *data;
    size_t size;
    size_t capacity;
    bool failed;
    ec_buffer_budget *budget; /* or NULL */
} ec_buffer;

/* Makes space for `size` more bytes and returns their address, or NULL if there is no memory.
 * The caller adds what it writes there to buffer->size. */
char *ec_buffer_reserve(ec_buffer *buffer, size_t size);

/* Appends `size` bytes. */
void ec_buffer_append(ec_buffer *buffer, const void *bytes, size_t size);

/* Appends a string, without its terminator or a newline. */
void ec_buffer_puts(ec_buffer *buffer, const char *string);

/* Appends a number in decimal. */
void ec_buffer_unsigned(ec_buffer *buffer, uint64_t value);

/* Appends text formatted as by printf. */
void ec_buffer_printf(ec_buffer *buffer, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Returns the contents, which are valid until the buffer next grows. The pointer is never NULL. */
ec_text ec_buffer_text(const ec_buffer *buffer);

/* Returns false if the buffer has ever failed to grow. The error is its budget's refusal, or else
 * that memory ran out. */
bool ec_buffer_ok(const ec_buffer *buffer, ec_error *error);

/* Frees the data, and leaves the buffer empty, with no budget, and ready for use. */
void ec_buffer_free(ec_buffer *buffer);

#endif
