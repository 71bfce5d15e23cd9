/* The small JSON documents of the API, built with Jansson. Each function returns a new value, or
 * NULL if memory ran out. */
#ifndef EC_COMMON_DOCUMENTS_H
#define EC_COMMON_DOCUMENTS_H

#include "detect/pipeline.h"
#include "read/reading.h"

#include <jansson.h>

json_t *ec_warnings_json(const ec_warnings *warnings);

/* The upload's options are null for a job on a stored graph. */
json_t *ec_options_json(const ec_options *options);
json_t *ec_summary_json(const ec_result *result, const ec_report *report, double total_seconds);

/* Null for NULL. */
json_t *ec_reading_json(const ec_reading *reading);

/* RFC 9457. */
json_t *ec_problem_json(const ec_error *error);
unsigned ec_http_status(ec_error_kind kind);

/* A whole number is written without a fraction; one that is not finite, as null. */
json_t *ec_number_json(double value);

/* Appends the value, compactly and with a NUL after the end, and releases it. NULL fails `out`. */
void ec_write_document(ec_buffer *out, json_t *document);

/* Reads back what ec_options_json wrote. */
bool ec_options_from_json(const char *json, ec_options *options, ec_error *error);

#endif
