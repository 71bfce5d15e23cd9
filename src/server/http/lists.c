/* Pagination and JSON helpers for the lists of graphs and of jobs. handlers.h declares them. */
#include "http/handlers.h"

#include "base/clock.h"
#include "views/write.h"

enum {
    DEFAULT_LIMIT = 50,
    MAX_LIMIT = 1000
};

bool ec_set_page(ec_page *page, const ec_parameter *parameter, const char *allowed,
                 ec_error *error) {
    if (ec_text_is(parameter->name, "limit")) {
        return ec_parse_bounded("limit", parameter->value, 1, MAX_LIMIT, &page->limit, error);
    }
    if (!ec_text_is(parameter->name, "cursor")) {
        return EC_UNKNOWN_PARAMETER(error, parameter, allowed);
    }
    uint64_t cursor = 0;
    bool ok = ec_parse_unsigned(parameter->value, INT64_MAX, &cursor);
    page->cursor = (int64_t)cursor;
    return ok || EC_FAIL(error, EC_INVALID, "invalid-option",
                         "cursor cannot be \"%.*s\". Use the \"next\" of the page before.",
                         EC_QUOTE(parameter->value));
}

ec_page ec_begin_list(ec_request *request) {
    ec_buffer_puts(&request->answer, "{\"items\":[");
    return (ec_page){.cursor = 0, .limit = DEFAULT_LIMIT};
}

void ec_separate_item(ec_buffer *out) {
    if (out->size > 0 && out->data[out->size - 1] == '}') {
        ec_buffer_puts(out, ",");
    }
}

bool ec_end_list(ec_request *request, ec_page page) {
    if (page.cursor > 0) {
        ec_buffer_printf(&request->answer, "],\"next\":\"%lld\"}", (long long)page.cursor);
    } else {
        ec_buffer_puts(&request->answer, "],\"next\":null}");
    }
    return ec_answer_json(request, MHD_HTTP_OK);
}

void ec_write_time(ec_buffer *out, int64_t wall_time) {
    if (wall_time <= 0) {
        ec_buffer_puts(out, "null");
        return;
    }
    char text[EC_TIME_SIZE];
    ec_format_time(wall_time, text);
    ec_buffer_puts(out, "\"");
    ec_buffer_puts(out, text);
    ec_buffer_puts(out, "\"");
}

void ec_add_owner(ec_buffer *out, const char *owner) {
    if (owner[0]) {
        ec_reopen_object(out);
        ec_buffer_puts(out, ",\"owner\":\"");
        ec_buffer_puts(out, owner);
        ec_buffer_puts(out, "\"}");
    }
}
