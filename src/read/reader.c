#include "read/reader.h"

#include "read/json_scan.h"

#include <math.h>

bool ec_parse_weight(ec_text text, const char *subject, size_t number, double *weight,
                     ec_error *error) {
    bool parsed = ec_parse_decimal(ec_text_trim(text), weight);
    return (parsed && isfinite(*weight) && *weight >= 0) ||
           EC_FAIL(error, EC_INVALID, "invalid-weight",
                   "%s %zu has the weight \"%.*s\", which is %s. Mend it, name another with "
                   "weight=NAME, or ignore them all with weight=none.",
                   subject, number, EC_QUOTE(text),
                   parsed && *weight < 0 ? "negative" : "not a finite number");
}

void ec_warn_of_direction(const ec_reader *reader) {
    ec_warn(reader->warnings, "directed",
            "The file says that the graph is directed. It was read as undirected.");
}

static bool is_graphology_option(ec_text name) {
    return ec_text_is(name, "type") || ec_text_is(name, "multi") ||
           ec_text_is(name, "allowSelfLoops");
}

bool ec_read_json_options(ec_text text, ec_text object, ec_options *options, unsigned scope,
                          ec_error *error) {
    const char *place = object.data;
    bool ok = ec_json_is_object(object) ||
              EC_FAIL(error, EC_INVALID, "invalid-option",
                      "\"options\" must be an object, such as {\"preset\": \"fast\"}.");
    ec_buffer scratch[2] = {{0}};
    for (ec_json_cursor member = ec_json_enter(object); ok && ec_json_next(&member);) {
        ec_text name = ec_json_string(member.key, &scratch[0]);
        ec_text value = ec_json_is_string(member.value) ? ec_json_string(member.value, &scratch[1])
                                                        : member.value;
        bool unset = !ec_json_has_value(member.value) && ec_option_named(name);
        place = member.value.data;
        ok = ec_buffer_ok(&scratch[0], error) && ec_buffer_ok(&scratch[1], error) &&
             (unset || is_graphology_option(name) ||
              ec_options_set(options, name, value, scope, error));
    }
    if (!ok) {
        ec_json_locate(text, place, error);
    }
    ec_buffer_free(&scratch[0]);
    ec_buffer_free(&scratch[1]);
    return ok;
}
