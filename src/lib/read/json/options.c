#include "read/json/options.h"

#include "read/json/scan.h"

/* Graphology's exports have an "options" object of their own, whose members are ignored. */
static bool is_graphology_option(ec_text name) {
    return ec_text_is(name, "type") || ec_text_is(name, "multi") ||
           ec_text_is(name, "allowSelfLoops");
}

bool ec_read_json_options(ec_text text, ec_text object, ec_options *options,
                          unsigned option_context, ec_error *error) {
    const char *place = object.data;
    bool ok = ec_json_is_object(object) ||
              EC_FAIL(error, EC_INVALID, "invalid-option",
                      "\"options\" must be an object, such as {\"preset\": \"fast\"}.");
    ec_buffer scratch[2] = {{0}};
    for (ec_json_cursor member = ec_json_enter(object); ok && ec_json_next(&member);) {
        ec_text name = ec_json_string(member.key, &scratch[0]);
        ec_text value = ec_json_is_string(member.value) ? ec_json_string(member.value, &scratch[1])
                                                        : member.value;
        /* The options keep a pointer to labels given as JSON, so those must not lie in `scratch`.
         */
        bool is_kept = (ec_text_is(name, "start") && ec_text_starts_any_case(value, "{")) ||
                       (ec_text_is(name, "fixed") && ec_text_starts_any_case(value, "["));
        if (is_kept && ec_json_is_string(member.value)) {
            value = ec_json_raw(member.value);
        }
        bool unset = !ec_json_has_value(member.value) && ec_option_named(name);
        place = member.value.data;
        ok = ec_buffer_ok(&scratch[0], error) && ec_buffer_ok(&scratch[1], error) &&
             (unset || is_graphology_option(name) ||
              ec_options_set(options, name, value, option_context, error));
    }
    if (!ok) {
        ec_json_locate(text, place, error);
    }
    ec_buffer_free(&scratch[0]);
    ec_buffer_free(&scratch[1]);
    return ok;
}
