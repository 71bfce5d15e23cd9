/* What the lists of graphs and of jobs share. */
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
    return (ec_page){0, DEFAULT_LIMIT};
}

void ec_separate_item(ec_buffer *out) {
    ec_buffer_append(out, ",", out->size > 0 && out->data[out->size - 1] == '}');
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
    char text[EC_TIME_SIZE] = "null";
    if (wall_time > 0) {
        ec_format_time(wall_time, text);
    }
    ec_buffer_append(out, "\"", wall_time > 0);
    ec_buffer_puts(out, text);
    ec_buffer_append(out, "\"", wall_time > 0);
}

void ec_add_owner(ec_buffer *out, const char *owner) {
    if (owner[0]) {
        ec_reopen_object(out);
        ec_buffer_puts(out, ",\"owner\":\"");
        ec_buffer_puts(out, owner);
        ec_buffer_puts(out, "\"}");
    }
}
