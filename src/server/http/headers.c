#include "http/headers.h"

#include <string.h>
#include <strings.h>

static const char *const names[EC_HEADER_COUNT] = {
    [EC_ACCEPT_ENCODING] = "Accept-Encoding",
    [EC_REQUESTED_HEADERS] = "Access-Control-Request-Headers",
    [EC_CONTENT_ENCODING] = "Content-Encoding",
    [EC_IF_NONE_MATCH] = "If-None-Match",
    [EC_PREFER] = "Prefer",
    [EC_TRANSFER_ENCODING] = "Transfer-Encoding",
    [EC_EXPECT] = "Expect",
    [EC_AUTHORIZATION] = "Authorization",
    [EC_CONTENT_LENGTH] = "Content-Length",
    [EC_HOST] = "Host",
    [EC_ORIGIN] = "Origin",
    [EC_FETCH_SITE] = "Sec-Fetch-Site",
    [EC_IDEMPOTENCY_KEY] = "Idempotency-Key",
};

typedef struct {
    ec_headers *headers;
    ec_error *error;
    bool ok;
} reading;

/* Records one header line. A repeated list header is joined to the earlier lines; any other must
 * repeat the same value. */
static bool add_value(ec_headers *headers, size_t header, const char *value, ec_error *error) {
    const char *earlier = headers->values[header];
    if (!earlier) {
        headers->values[header] = value;
        return true;
    }
    if (header >= EC_LIST_HEADER_COUNT) {
        return strcmp(earlier, value) == 0 ||
               EC_FAIL(error, EC_UNPARSABLE, "invalid-header",
                       "The request gives %s two values. Keep one.", names[header]);
    }
    ec_buffer *joined = &headers->joined[header];
    ec_buffer_printf(joined, "%s, %s", joined->size ? "" : earlier, value);
    headers->values[header] = joined->failed ? NULL : joined->data;
    return ec_buffer_ok(joined, error);
}

static enum MHD_Result read_line(void *context, enum MHD_ValueKind kind, const char *name,
                                 const char *value) {
    (void)kind;
    reading *state = context;
    for (size_t header = 0; header < EC_HEADER_COUNT; header++) {
        if (strcasecmp(name, names[header]) == 0) {
            state->ok = add_value(state->headers, header, value ? value : "", state->error);
            break;
        }
    }
    return state->ok ? MHD_YES : MHD_NO;
}

bool ec_headers_read(ec_headers *headers, struct MHD_Connection *handle, ec_error *error) {
    reading state = {.headers = headers, .error = error, .ok = true};
    MHD_get_connection_values(handle, MHD_HEADER_KIND, read_line, &state);
    if (!state.ok) {
        return false;
    }
    /* With any coding but chunked, libmicrohttpd would wait for the connection to close. */
    const char *coding = headers->values[EC_TRANSFER_ENCODING];
    if (coding && strcasecmp(coding, "chunked") != 0) {
        return EC_FAIL(error, EC_NOT_IMPLEMENTED, "unsupported-transfer-encoding",
                       "The Transfer-Encoding \"%.*s\" is not read. Use chunked, and "
                       "Content-Encoding for gzip.",
                       EC_QUOTE(ec_text_of(coding)));
    }
    return true;
}

void ec_headers_free(ec_headers *headers) {
    for (size_t header = 0; header < EC_LIST_HEADER_COUNT; header++) {
        ec_buffer_free(&headers->joined[header]);
    }
}

/* Removes and returns what precedes the first separator that is not in quotes. */
static ec_text take_item(ec_text *rest, char separator) {
    size_t size = 0;
    for (bool quoted = false; size < rest->size && (quoted || rest->data[size] != separator);
         size++) {
        if (rest->data[size] == '"') {
            quoted = !quoted;
        }
        if (quoted && rest->data[size] == '\\' && size + 1 < rest->size) {
            size++; /* skip the escaped character */
        }
    }
    ec_text item = {rest->data, size};
    *rest = ec_text_after(*rest, size < rest->size ? size + 1 : size);
    return ec_text_trim(item);
}

static bool is_gzip(ec_text coding) {
    return ec_text_is_any_case(coding, "gzip") || ec_text_is_any_case(coding, "x-gzip");
}

bool ec_accepts_gzip(const ec_headers *headers) {
    for (ec_text rest = ec_text_of(headers->values[EC_ACCEPT_ENCODING]); rest.size > 0;) {
        ec_text weight = take_item(&rest, ',');
        if (is_gzip(take_item(&weight, ';'))) {
            double quality = 1;
            take_item(&weight, '=');
            return !ec_parse_decimal(ec_text_trim(weight), &quality) || quality > 0;
        }
    }
    return false;
}

bool ec_declares_gzip(const ec_headers *headers, bool *gzip, ec_error *error) {
    ec_text all = ec_text_of(headers->values[EC_CONTENT_ENCODING]);
    *gzip = false;
    for (ec_text rest = all; rest.size > 0;) {
        ec_text coding = take_item(&rest, ',');
        if (is_gzip(coding) && !*gzip) {
            *gzip = true;
        } else if (coding.size > 0 && !ec_text_is_any_case(coding, "identity")) {
            return EC_FAIL(error, EC_UNSUPPORTED, "unsupported-encoding",
                           "The Content-Encoding \"%.*s\" is not read. Use gzip, or none.",
                           EC_QUOTE(all));
        }
    }
    return true;
}

double ec_preferred_wait(const ec_headers *headers) {
    for (ec_text rest = ec_text_of(headers->values[EC_PREFER]); rest.size > 0;) {
        ec_text preference = take_item(&rest, ',');
        ec_text value = take_item(&preference, ';');
        bool is_wait = ec_text_is_any_case(take_item(&value, '='), "wait");
        value = ec_text_trim(value);
        if (value.size >= 2 && value.data[0] == '"' && value.data[value.size - 1] == '"') {
            value = (ec_text){value.data + 1, value.size - 2};
        }
        double seconds = 0;
        if (is_wait && ec_parse_decimal(value, &seconds)) {
            return seconds;
        }
    }
    return 0;
}
