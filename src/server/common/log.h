/* The server's log: one line for each event on standard error, in logfmt (name=value pairs). */
#ifndef EC_COMMON_LOG_H
#define EC_COMMON_LOG_H

#include "base/text.h"

/* A line that is being built. Whatever does not fit is left out. */
typedef struct {
    char text[2048];
    size_t size;
} ec_log_line;

/* Starts a line with the fields time, level and event. */
void ec_log_begin(ec_log_line *line, const char *level, const char *event);

/* Appends name=value. The value is quoted and escaped where needed, so that it cannot forge a
 * field or a line, and a long one is truncated. */
void ec_log_field(ec_log_line *line, const char *name, const char *value);

/* Appends name=value for a number. */
void ec_log_number(ec_log_line *line, const char *name, uint64_t value);

/* Writes the line in a single call, so that the lines of different threads do not mix. */
void ec_log_end(ec_log_line *line);

/* Logs a whole line, whose only field after the event is `detail`. */
void ec_log(const char *level, const char *event, const char *detail);

#endif
