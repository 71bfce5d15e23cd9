#include "base/buffer.h"

#include <malloc.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum {
    MIN_HUGE_PAGE_CAPACITY = 2 << 20 /* a buffer of this many bytes asks for huge pages */
};

static bool charge_growth(const ec_buffer *buffer, size_t capacity) {
    ec_buffer_budget *budget = buffer->budget;
    if (budget &&
        !ec_reservation_grow(budget->reservation, capacity - buffer->capacity, &budget->refusal)) {
        budget->was_refused = true;
        return false;
    }
    return true;
}

char *ec_buffer_reserve(ec_buffer *buffer, size_t size) {
    if (buffer->failed || size > SIZE_MAX / 4 - buffer->size) {
        buffer->failed = true;
        return NULL;
    }
    if (!buffer->data || size > buffer->capacity - buffer->size) {
        /* Spare capacity is charged too, so a large buffer with a budget grows in smaller steps. */
        bool is_frugal = buffer->budget && buffer->capacity >= MIN_HUGE_PAGE_CAPACITY;
        size_t capacity = buffer->capacity + buffer->capacity / (is_frugal ? 8 : 2) + 1000;
        if (capacity < buffer->size + size) {
            capacity = buffer->size + size;
        }
        char *data = charge_growth(buffer, capacity) ? realloc(buffer->data, capacity) : NULL;
        if (!data) {
            buffer->failed = true;
            return NULL;
        }
        if (capacity >= MIN_HUGE_PAGE_CAPACITY) {
            /* The advice covers malloc's whole mapping, from the start of its first page.
             * Otherwise the kernel would split the mapping, and realloc could not grow it. */
            size_t offset = (uintptr_t)data % (size_t)getpagesize();
            madvise(data - offset, offset + malloc_usable_size(data), MADV_HUGEPAGE);
        }
        buffer->data = data;
        buffer->capacity = capacity;
    }
    return buffer->data + buffer->size;
}

void ec_buffer_append(ec_buffer *buffer, const void *bytes, size_t size) {
    char *end = size ? ec_buffer_reserve(buffer, size) : NULL;
    if (end) {
        memcpy(end, bytes, size);
        buffer->size += size;
    }
}

void ec_buffer_puts(ec_buffer *buffer, const char *string) {
    ec_buffer_append(buffer, string, strlen(string));
}

void ec_buffer_unsigned(ec_buffer *buffer, uint64_t value) {
    char digits[EC_DIGITS_SIZE];
    ec_text text = ec_format_unsigned(value, digits);
    ec_buffer_append(buffer, text.data, text.size);
}

void ec_buffer_printf(ec_buffer *buffer, const char *format, ...) {
    for (size_t space = 128; ec_buffer_reserve(buffer, space);) {
        va_list arguments;
        va_start(arguments, format);
        int written = vsnprintf(buffer->data + buffer->size, space, format, arguments);
        va_end(arguments);
        if (written >= 0 && (size_t)written < space) {
            buffer->size += (size_t)written;
            return;
        }
        space = written < 0 ? SIZE_MAX : (size_t)written + 1;
    }
}

ec_text ec_buffer_text(const ec_buffer *buffer) {
    return (ec_text){.data = buffer->data ? buffer->data : "", .size = buffer->size};
}

bool ec_buffer_ok(const ec_buffer *buffer, ec_error *error) {
    if (!buffer->failed) {
        return true;
    }
    if (buffer->budget && buffer->budget->was_refused) {
        *error = buffer->budget->refusal;
        return false;
    }
    return EC_OUT_OF_MEMORY(error);
}

void ec_buffer_free(ec_buffer *buffer) {
    free(buffer->data);
    *buffer = (ec_buffer){0};
}
