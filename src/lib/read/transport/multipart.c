#include "read/transport/multipart.h"

#include "read/json/options.h"
#include "read/json/scan.h"
#include "read/opening.h"

#include <string.h>

enum {
    MAX_BOUNDARY_SIZE = 200
};

/* One field of the form. */
typedef struct {
    ec_text name;
    ec_text file_name;
    bool is_file; /* it has a filename parameter, even an empty one */
    ec_text content;
} part;

/* Returns the boundary, with its leading "--", which is the first line of the body. */
static ec_text boundary_of(ec_text body) {
    return ec_text_trim(ec_text_take(&body, '\n'));
}

bool ec_is_multipart(ec_text body) {
    body = ec_text_trim(body);
    ec_text first = ec_text_take(&body, '\n');
    return ec_text_starts_any_case(first, "--") && first.size <= MAX_BOUNDARY_SIZE &&
           ec_text_starts_any_case(body, "Content-");
}

/* Removes and returns a header's next parameter, which ends at a semicolon outside quotes. Some
 * clients escape a quote and others leave a backslash as it is, so a quote closes only at the end
 * of a parameter. */
static ec_text take_parameter(ec_text *header) {
    ec_text rest = *header;
    ec_text plain = ec_text_take(header, ';');
    const char *quote = memchr(plain.data, '"', plain.size);
    for (size_t i = quote ? (size_t)(quote - rest.data) + 1 : rest.size; i < rest.size; i++) {
        ec_text after = ec_text_after(rest, i + 1);
        if (rest.data[i] == '"' && (after.size == 0 || ec_matches(after, "_;"))) {
            ec_text_take(&after, ';');
            *header = after;
            return (ec_text){rest.data, i + 1};
        }
    }
    if (quote) {
        header->size = 0;
    }
    return plain;
}

/* Reads the name and filename parameters of a Content-Disposition header. */
static void read_disposition(ec_text header, part *found) {
    while (header.size > 0) {
        ec_text value = ec_text_trim(take_parameter(&header));
        ec_text key = ec_text_take(&value, '=');
        found->is_file |= ec_text_starts_any_case(key, "filename");
        if (value.size >= 2 && value.data[0] == '"') {
            value = (ec_text){value.data + 1, value.size - 2};
        }
        if (ec_text_is_any_case(key, "name") && found->name.size == 0) {
            found->name = value;
        } else if (ec_text_is_any_case(key, "filename")) {
            found->file_name = value;
        }
    }
}

/* Reads the part whose headers start at *rest, and moves *rest to just after the boundary that
 * ends it. Returns false if no line starts with that boundary. */
static bool read_part(ec_text *rest, ec_text boundary, part *found) {
    *found = (part){0};
    for (ec_text header; (header = ec_text_trim(ec_text_take(rest, '\n'))).size > 0;) {
        if (ec_text_starts_any_case(header, "Content-Disposition:")) {
            read_disposition(header, found);
        }
    }
    for (size_t searched = 0;;) {
        const char *end =
            memmem(rest->data + searched, rest->size - searched, boundary.data, boundary.size);
        if (!end) {
            return false;
        }
        size_t size = (size_t)(end - rest->data);
        if (end[-1] == '\n') {
            /* The LF or CR LF before the boundary is not content. */
            found->content = (ec_text){.data = rest->data, .size = size};
            if (size > 1 && end[-2] == '\r') {
                found->content.size -= 2;
            } else if (size > 0) {
                found->content.size -= 1;
            }
            *rest = ec_text_after(*rest, size + boundary.size);
            return true;
        }
        searched = size + 1;
    }
}

static bool holds_graph(const part *found) {
    return found->is_file || ec_text_is(found->name, "graph") || ec_text_is(found->name, "file") ||
           ec_text_is(found->name, "data");
}

static bool use_part(const part *found, ec_files *files, ec_options *options,
                     unsigned option_context, ec_error *error) {
    if (ec_text_is(found->name, "options")) {
        ec_json object;
        return ec_json_check(found->content, &object, error) &&
               ec_read_json_options(found->content, object, options, option_context, error);
    }
    if (!holds_graph(found)) {
        return ec_options_set(options, found->name, ec_text_trim(found->content), option_context,
                              error);
    }
    ec_file *file = ec_add_file(files, found->file_name.size > 0 ? found->file_name : found->name,
                                EC_SENT, error);
    if (!file) {
        return false;
    }
    file->bytes = found->content;
    return true;
}

bool ec_read_multipart(ec_text body, ec_files *files, ec_options *options, unsigned option_context,
                       ec_error *error) {
    ec_text rest = ec_text_trim(body);
    ec_text boundary = boundary_of(rest);
    for (rest = ec_text_after(rest, boundary.size); !ec_text_starts_any_case(rest, "--");) {
        part found;
        ec_text_take(&rest, '\n');
        if (!read_part(&rest, boundary, &found)) {
            return EC_FAIL(error, EC_UNPARSABLE, "invalid-multipart",
                           "The form ends before its closing boundary. Was it cut short?");
        }
        /* A browser sends the fields that were left blank too. */
        if (found.content.size > 0 && !use_part(&found, files, options, option_context, error)) {
            return false;
        }
    }
    return true;
}
