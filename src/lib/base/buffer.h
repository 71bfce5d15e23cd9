/* Growing bytes. A failure sticks, so a run of appends needs one check. */
#ifndef EC_BASE_BUFFER_H
#define EC_BASE_BUFFER_H

#include "base/error.h"
#include "base/text.h"

typedef struct {
    char *data;
    size_t size;
    size_t capacity;
    bool failed;
} ec_buffer;

/* Makes room for `size` more bytes and returns where they go, or NULL. The size is unchanged. */
char *ec_buffer_reserve(ec_buffer *buffer, size_t size);
void ec_buffer_append(ec_buffer *buffer, const void *bytes, size_t size);
void ec_buffer_puts(ec_buffer *buffer, const char *string);
void ec_buffer_unsigned(ec_buffer *buffer, uint64_t value);
void ec_buffer_printf(ec_buffer *buffer, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
ec_text ec_buffer_text(const ec_buffer *buffer);
bool ec_buffer_ok(const ec_buffer *buffer, ec_error *error);
void ec_buffer_free(ec_buffer *buffer);

#endif
