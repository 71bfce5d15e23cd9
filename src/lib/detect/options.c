#include "detect/options.h"

#include "objective/kinds.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#define FORMAT_NAME(constant, name) #name,
const char *const ec_input_format_names[] = {"auto", EC_INPUT_FORMATS(FORMAT_NAME) NULL};
const char *const ec_laplacian_names[] = {"regularized", "normalized", "combinatorial", NULL};
const char *const ec_solver_names[] = {"auto", "arpack", "block", "dense", NULL};

#define CHOICES(...) ((const char *const[]){__VA_ARGS__, NULL})
#define EC_OPTION(c_type, field, ...)                                                              \
    {.name = #field, .offset = offsetof(ec_options, field), .size = sizeof(c_type), __VA_ARGS__},

const ec_option ec_option_table[] = {
#include "detect/option_rows.h"
    {.name = NULL}};

_Static_assert(EC_COUNT(ec_option_table) - 1 <= 64, "ec_options.given has a bit for each option");
_Static_assert(sizeof(ec_preset) == sizeof(unsigned), "choices are stored through unsigned");

void ec_add_to_list(char list[EC_LIST_SIZE], const char *item) {
    size_t used = strlen(list);
    snprintf(list + used, EC_LIST_SIZE - used, "%s%s", used ? ", " : "", item);
}

bool ec_parse_choice(const char *name, ec_text value, const char *const *choices, unsigned *index,
                     ec_error *error) {
    char allowed[EC_LIST_SIZE] = "";
    for (unsigned i = 0; choices[i]; i++) {
        /* Any case, because Python writes True. */
        if (ec_text_is_any_case(value, choices[i])) {
            *index = i;
            return true;
        }
        ec_add_to_list(allowed, choices[i]);
    }
    return EC_FAIL(error, EC_INVALID, "invalid-option", "%s cannot be \"%.*s\". Allowed: %s.", name,
                   EC_QUOTE(value), allowed);
}

bool ec_parse_bounded(const char *name, ec_text value, uint32_t minimum, uint32_t maximum,
                      uint32_t *number, ec_error *error) {
    uint64_t parsed = 0;
    if (!ec_parse_unsigned(value, maximum, &parsed) || parsed < minimum) {
        return EC_FAIL(error, EC_INVALID, "invalid-option",
                       "%s cannot be \"%.*s\": %s runs from %u to %u, in whole numbers.", name,
                       EC_QUOTE(value), name, minimum, maximum);
    }
    *number = (uint32_t)parsed;
    return true;
}

/* Parses a positive number into a double, or a whole number into a uint32_t, as the option's type
 * says. "auto" is stored as 0. */
static bool parse_number(const ec_option *option, ec_text value, void *field, ec_error *error) {
    double number = 0;
    bool is_auto = option->has_auto && ec_text_is_any_case(value, "auto");
    bool is_number = !is_auto && ec_parse_decimal(value, &number) && isfinite(number);
    const char *or_auto = option->has_auto ? "auto, or " : "";
    if (option->type == EC_OPTION_POSITIVE) {
        if (!is_auto && !(is_number && number > 0)) {
            return EC_FAIL(error, EC_INVALID, "invalid-option",
                           "%s cannot be \"%.*s\". Allowed: %sa positive number.", option->name,
                           EC_QUOTE(value), or_auto);
        }
        *(double *)field = number;
        return true;
    }
    bool is_in_range = is_number && number == floor(number) && number >= option->minimum &&
                       number <= option->maximum;
    if (!is_auto && !is_in_range) {
        return EC_FAIL(error, EC_INVALID, "invalid-option",
                       "%s cannot be \"%.*s\". Allowed: %sa whole number from %u to %u.",
                       option->name, EC_QUOTE(value), or_auto, option->minimum, option->maximum);
    }
    *(uint32_t *)field = (uint32_t)number;
    return true;
}

/* Parses a separator's name, or the character itself. "auto" is stored as NUL. */
static bool parse_separator(ec_text value, char *separator, ec_error *error) {
    static const char *const names[][2] = {{"auto", ""},  {"comma", ","}, {"semicolon", ";"},
                                           {"tab", "\t"}, {"\\t", "\t"},  {"space", " "},
                                           {"bar", "|"},  {"pipe", "|"}};
    for (size_t i = 0; i < EC_COUNT(names); i++) {
        if (ec_text_is_any_case(value, names[i][0])) {
            *separator = names[i][1][0];
            return true;
        }
    }
    if (value.size != 1 || !value.data[0] || !strchr(",;\t |:~^/!&*=>@$", value.data[0])) {
        return EC_FAIL(error, EC_INVALID, "invalid-option",
                       "separator cannot be \"%.*s\". Allowed: auto, comma, semicolon, tab, space, "
                       "bar, or one mark such as a colon.",
                       EC_QUOTE(value));
    }
    *separator = value.data[0];
    return true;
}

static bool parse_name(const ec_option *option, ec_text value, char *name, ec_error *error) {
    if (value.size == 0 || value.size >= EC_NAME_SIZE || ec_utf8_prefix(value) < value.size ||
        memchr(value.data, 0, value.size)) {
        return EC_FAIL(error, EC_INVALID, "invalid-option",
                       "%s cannot be \"%.*s\". Allowed: a name of 1 to %d bytes.", option->name,
                       EC_QUOTE(value), EC_NAME_SIZE - 1);
    }
    snprintf(name, EC_NAME_SIZE, "%.*s", (int)value.size, value.data);
    return true;
}

const char *const *ec_option_choices(const ec_option *option) {
    static const char *const booleans[] = {"false", "true", NULL};
    static const char *const switches[] = {"auto", "false", "true", NULL};
    if (option->type == EC_OPTION_BOOLEAN) {
        return booleans;
    }
    return option->type == EC_OPTION_SWITCH ? switches : option->choices;
}

/* Parses the value into the option's field, without marking the option as given. */
static bool parse_value(const ec_option *option, ec_text value, ec_options *options,
                        ec_error *error) {
    void *field = (char *)options + option->offset;
    unsigned index = 0;
    switch (option->type) {
    case EC_OPTION_CHOICE:
    case EC_OPTION_SWITCH:
        return ec_parse_choice(option->name, value, ec_option_choices(option), field, error);
    case EC_OPTION_BOOLEAN:
        if (!ec_parse_choice(option->name, value, ec_option_choices(option), &index, error)) {
            return false;
        }
        *(bool *)field = index == 1;
        return true;
    case EC_OPTION_SEPARATOR:
        return parse_separator(value, field, error);
    case EC_OPTION_NAME:
        return parse_name(option, value, field, error);
    default:
        return parse_number(option, value, field, error);
    }
}

const ec_option *ec_option_named(ec_text name) {
    for (const ec_option *option = ec_option_table; option->name; option++) {
        if (ec_text_is(name, option->name)) {
            return option;
        }
    }
    return NULL;
}

/* Returns the option's bit in ec_options.given. */
static uint64_t given_bit(const ec_option *option) {
    return UINT64_C(1) << (option - ec_option_table);
}

bool ec_options_given(const ec_options *options, const ec_option *option) {
    return (options->given & given_bit(option)) != 0;
}

bool ec_is_given(const ec_options *options, const char *name) {
    return ec_options_given(options, ec_option_named(ec_text_of(name)));
}

bool ec_option_equals(const ec_options *options, const ec_option *option, const char *value) {
    ec_options parsed = {0};
    ec_error ignored;
    if (value && !parse_value(option, ec_text_of(value), &parsed, &ignored)) {
        return false;
    }
    const void *left = (const char *)options + option->offset;
    const void *right = (const char *)&parsed + option->offset;
    switch (option->type) {
    case EC_OPTION_NAME:
        return strcmp(left, right) == 0;
    case EC_OPTION_POSITIVE:
        return *(const double *)left == *(const double *)right;
    default:
        return memcmp(left, right, option->size) == 0;
    }
}

/* Fails with a list of the options that this context allows. `option` is the one that `name` names,
 * or NULL if there is none. */
static bool refuse_option(ec_text name, const ec_option *option, unsigned option_context,
                          ec_error *error) {
    char allowed[EC_LIST_SIZE] = "";
    for (const ec_option *other = ec_option_table; other->name; other++) {
        if (other->applies_to & option_context) {
            ec_add_to_list(allowed, other->name);
        }
    }
    const char *reason = "is not an option";
    if (option) {
        reason = option->applies_to == EC_FOR_JOB ? "applies only to a job"
                                                  : "applies only to an upload";
    }
    return EC_FAIL(error, EC_INVALID, "unknown-option", "\"%.*s\" %s. Allowed here: %s.",
                   EC_QUOTE(name), reason, allowed);
}

bool ec_options_set(ec_options *options, ec_text name, ec_text value, unsigned option_context,
                    ec_error *error) {
    const ec_option *option = ec_option_named(name);
    if (!option || !(option->applies_to & option_context)) {
        return refuse_option(name, option, option_context, error);
    }
    ec_options changed = *options;
    /* A start or a list of fixed nodes may be JSON, which ec_read_json_labels parses later. */
    if (ec_text_is(name, "start") && ec_text_starts_any_case(value, "{")) {
        changed.start_json = value;
        value = ec_text_of(EC_OWN_START);
    }
    if (ec_text_is(name, "fixed") && ec_text_starts_any_case(value, "[")) {
        changed.fixed_json = value;
        value = ec_text_of("true");
    }
    if (!parse_value(option, value, &changed, error)) {
        return false;
    }
    /* The first value given wins. A later one is only checked. */
    if (!ec_options_given(options, option)) {
        changed.given |= given_bit(option);
        *options = changed;
    }
    return true;
}

void ec_options_inherit(ec_options *options, const ec_options *fallback, unsigned option_context) {
    for (const ec_option *option = ec_option_table; option->name; option++) {
        if ((option->applies_to & option_context) && ec_options_given(fallback, option) &&
            !ec_options_given(options, option)) {
            memcpy((char *)options + option->offset, (const char *)fallback + option->offset,
                   option->size);
            options->given |= given_bit(option);
        }
    }
}

/* Gives each job option that was not set its default. A resolution whose default depends on the
 * graph is left as NAN. */
static bool fill_job_defaults(ec_options *options, ec_error *error) {
    for (const ec_option *option = ec_option_table; option->name; option++) {
        const char *value = option->default_value;
        if (options->preset == EC_PAPER && option->paper_default) {
            value = option->paper_default;
        }
        bool needs_default = option->applies_to == EC_FOR_JOB && !ec_options_given(options, option);
        if (needs_default && value && !parse_value(option, ec_text_of(value), options, error)) {
            return false;
        }
    }
    if (!ec_is_given(options, "resolution") && ec_objective_kinds[options->objective].fits_graph) {
        options->resolution = NAN;
    }
    return true;
}

bool ec_options_complete(ec_options *options, double max_timeout, ec_error *error) {
    if (!fill_job_defaults(options, error)) {
        return false;
    }
    if (!ec_is_given(options, "timeout")) {
        options->timeout = max_timeout;
    }
    if (!options->refine && (ec_is_constrained(options) || options->start[0])) {
        return EC_FAIL_OFFERING(
            "refine=true", error, EC_INVALID, "conflicting-options",
            "communities, min_size, max_size, start and fixed steer the refinement, and this "
            "job has none. Add refine=true, or choose another preset.");
    }
    if (options->fixed && !options->start[0]) {
        return EC_FAIL(error, EC_INVALID, "conflicting-options",
                       "fixed needs a start, which gives the fixed nodes their labels.");
    }
    if (options->max_size && options->min_size > options->max_size) {
        return EC_FAIL(error, EC_INVALID, "conflicting-options",
                       "min_size is %u, which is above max_size, %u.", options->min_size,
                       options->max_size);
    }
    if (options->timeout > max_timeout) {
        return EC_FAIL(error, EC_INVALID, "invalid-option",
                       "timeout cannot be %g. This server allows at most %g seconds.",
                       options->timeout, max_timeout);
    }
    return true;
}

static bool is_usable(const ec_choice *choice, unsigned option_context) {
    for (size_t i = 0; i < choice->count; i++) {
        const ec_option *option = ec_option_named(choice->settings[i].name);
        if (!option || !(option->applies_to & option_context)) {
            return false;
        }
    }
    return true;
}

void ec_keep_usable_choices(ec_choices *choices, unsigned option_context) {
    ec_choices usable = {0};
    ec_choice choice;
    for (size_t position = 0; ec_next_choice(choices, &position, &choice);) {
        if (is_usable(&choice, option_context)) {
            ec_offer_choice(&usable, &choice);
        }
    }
    *choices = usable;
}

void ec_keep_usable_advice(ec_warnings *warnings, unsigned option_context) {
    for (size_t i = 0; i < warnings->count; i++) {
        ec_keep_usable_choices(&warnings->items[i].choices, option_context);
    }
}
