#include "read/formats.h"

#include "read/foreign.h"
#include "read/format.h"
#include "read/json/document.h"

#define FORMAT_OF(constant, name) [EC_INPUT_##constant] = &ec_##name##_format,
static const ec_format *const formats[] = {EC_INPUT_FORMATS(FORMAT_OF)};

/* Whether the format accepts the value that the option has. */
static bool takes_option(const ec_format *format, const ec_options *options,
                         const ec_option *option) {
    if (!option->taken_by || (format->takes & option->taken_by)) {
        return true;
    }
    if (option->value_for_any_format &&
        ec_option_equals(options, option, option->value_for_any_format)) {
        return true;
    }
    return ec_option_is_default(options, option);
}

/* Returns the name of an option that is set although the format has no use for it, or NULL. */
static const char *unusable_option(const ec_format *format, const ec_options *options) {
    for (const ec_option *option = ec_option_table; option->name; option++) {
        if (!takes_option(format, options, option)) {
            return option->name;
        }
    }
    return NULL;
}

/* Returns the first format that recognises the text, or EC_INPUT_AUTO. Tries either the formats
 * that have a signature, or those that can only be guessed. */
static ec_input_format recognise(ec_reader *reader, bool among_guesses) {
    for (unsigned name = EC_INPUT_AUTO + 1; name < EC_COUNT(formats); name++) {
        const ec_format *format = formats[name];
        bool is_ruled_out = format->is_guess && unusable_option(format, reader->options);
        if (format->is_guess == among_guesses && format->recognises && !is_ruled_out &&
            format->recognises(reader)) {
            return (ec_input_format)name;
        }
    }
    return EC_INPUT_AUTO;
}

bool ec_has_signature(ec_reader *reader) {
    return recognise(reader, false) != EC_INPUT_AUTO;
}

/* Tries the formats with a signature, then refuses known formats that we cannot read, then tries
 * the guesses. Anything else is taken for an edge list. */
static bool guess_format(ec_reader *reader, ec_input_format *chosen, ec_error *error) {
    *chosen = recognise(reader, false);
    if (*chosen != EC_INPUT_AUTO) {
        return true;
    }
    const char *foreign = ec_foreign_format(reader->text);
    if (foreign) {
        ec_refuse_format(foreign, error);
        return false;
    }
    *chosen = recognise(reader, true);
    if (*chosen == EC_INPUT_AUTO) {
        *chosen = EC_INPUT_EDGES;
    }
    return true;
}

/* Follows input_format, or guesses if it is auto. A NumPy array, or a matrix or adjacency list in
 * JSON, goes to the reader of its container. */
static bool choose_format(ec_reader *reader, ec_input_format *chosen, ec_error *error) {
    ec_json root;
    *chosen = reader->options->input_format;
    if (*chosen == EC_INPUT_AUTO) {
        return guess_format(reader, chosen, error);
    }
    if (*chosen != EC_INPUT_POINTS && ec_numpy_format.recognises(reader)) {
        *chosen = EC_INPUT_NUMPY;
    } else if (*chosen == EC_INPUT_MATRIX || *chosen == EC_INPUT_ADJACENCY) {
        *chosen = ec_is_json(reader->text) ? EC_INPUT_JSON : *chosen;
    } else if (*chosen == EC_INPUT_EDGES && ec_is_json(reader->text) &&
               ec_json_check(reader->text, &root, error)) {
        return EC_FAIL_OFFERING(
            "input_format=json", error, EC_INVALID, "invalid-option",
            "The file is JSON, and input_format=edges is for rows of text. Use input_format=json.");
    }
    return true;
}

bool ec_read_any_format(ec_reader *reader, ec_error *error) {
    ec_input_format chosen = EC_INPUT_AUTO;
    if (!choose_format(reader, &chosen, error)) {
        return false;
    }
    const char *unusable = unusable_option(formats[chosen], reader->options);
    if (unusable) {
        return EC_FAIL(error, EC_INVALID, "invalid-option",
                       "The option %s does not apply to a file read as %s. Leave it out, or "
                       "choose another input_format.",
                       unusable, ec_input_format_names[chosen]);
    }
    reader->reading->settled.input_format = chosen;
    return formats[chosen]->read(reader, error);
}
