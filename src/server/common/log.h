/* One logfmt line an event, on standard error. */
#ifndef EC_COMMON_LOG_H
#define EC_COMMON_LOG_H

#include "base/text.h"

typedef struct {
    char text[2048];
    size_t size;
} ec_log_line;

void ec_log_begin(ec_log_line *line, const char *level, const char *event);

/* Quotes and escapes the value where needed, so that it cannot forge a field or a line. */
void ec_log_field(ec_log_line *line, const char *name, const char *value);
void ec_log_number(ec_log_line *line, const char *name, uint64_t value);
void ec_log_end(ec_log_line *line);

/* A whole line whose only field is `detail`. */
void ec_log(const char *level, const char *event, const char *detail);

#endif
