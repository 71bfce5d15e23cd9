/* The API's small JSON documents, built with Jansson. A function that returns json_t gives a new
 * reference, or NULL if memory ran out. */
#ifndef EC_COMMON_DOCUMENTS_H
#define EC_COMMON_DOCUMENTS_H

#include "detect/pipeline.h"
#include "read/reading.h"

#include <jansson.h>

/* Returns an array of {"code", "detail"}. */
json_t *ec_warnings_json(const ec_warnings *warnings);

/* Returns a job's options, as they are stored. For a job on a stored graph, the options of an
 * upload are null. */
json_t *ec_options_json(const ec_options *options);

/* Returns the `result` member of a job's document. */
json_t *ec_summary_json(const ec_result *result, const ec_report *report, double total_seconds);

/* Returns the `read_as` member, or JSON null if `reading` is NULL. */
json_t *ec_reading_json(const ec_reading *reading);

/* Returns an error as a problem document (RFC 9457). */
json_t *ec_problem_json(const ec_error *error);

/* Returns the HTTP status for a kind of error. */
unsigned ec_http_status(ec_error_kind kind);

/* Returns a number: an integer if it is whole, and null if it is not finite. */
json_t *ec_number_json(double value);

/* Appends the document as compact JSON, and releases it. A NUL follows, which out->size does not
 * count. If `document` is NULL, marks `out` as failed. */
void ec_write_document(ec_buffer *out, json_t *document);

/* Reads back what ec_options_json wrote. */
bool ec_options_from_json(const char *json, ec_options *options, ec_error *error);

#endif
