#include "detect/options.h"

#include "objective/kinds.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

static const char *const presets[] = {"balanced", "fast", "best", "paper", NULL};
const char *const ec_laplacian_names[] = {"regularized", "normalized", "combinatorial", NULL};
static const char *const metrics[] = {"angular", "euclidean", NULL};
static const char *const linkages[] = {"complete", "single", "average", "centroid", NULL};
static const char *const pair_scopes[] = {"linked", "all", NULL};
static const char *const duplicate_rules[] = {"sum", "max", NULL};
static const char *const booleans[] = {"false", "true", NULL};
static const char *const switches[] = {"auto", "false", "true", NULL};
static const char *const negative_rules[] = {"refuse", "drop", "absolute", "keep", NULL};
static const char *const loop_rules[] = {"auto", "keep", "drop", NULL};
static const char *const weight_types[] = {"strength", "distance", NULL};
static const char *const point_distances[] = {"euclidean", "cosine", NULL};
#define NAME_OF(constant, name) #name,
const char *const ec_input_format_names[] = {"auto", EC_INPUT_FORMATS(NAME_OF) NULL};
const char *const ec_solver_names[] = {"auto", "arpack", "block", "dense", NULL};

#define FIELD(field) .name = #field, .offset = offsetof(ec_options, field)

const ec_option ec_option_table[EC_OPTION_COUNT] = {
    {FIELD(preset), EC_OPTION_CHOICE, EC_FOR_JOB, presets},
    {FIELD(laplacian), EC_OPTION_CHOICE, EC_FOR_JOB, ec_laplacian_names},
    {FIELD(metric), EC_OPTION_CHOICE, EC_FOR_JOB, metrics},
    {FIELD(linkage), EC_OPTION_CHOICE, EC_FOR_JOB, linkages},
    {FIELD(pairs), EC_OPTION_CHOICE, EC_FOR_JOB, pair_scopes},
    {FIELD(max_dimension), EC_OPTION_INTEGER, EC_FOR_JOB, NULL, 1, EC_MAX_DIMENSION, true},
    {FIELD(refine), EC_OPTION_BOOLEAN, EC_FOR_JOB, booleans},
    {FIELD(objective), EC_OPTION_CHOICE, EC_FOR_JOB, ec_objective_names,
     .unstored = "\"modularity\""},
    {FIELD(resolution), EC_OPTION_POSITIVE, EC_FOR_JOB, .has_auto = true},
    {FIELD(largest_component), EC_OPTION_BOOLEAN, EC_FOR_JOB, booleans},
    {FIELD(solver), EC_OPTION_CHOICE, EC_FOR_JOB, ec_solver_names},
    {FIELD(seed), EC_OPTION_INTEGER, EC_FOR_JOB, NULL, 0, UINT32_MAX},
    {FIELD(significance), EC_OPTION_SWITCH, EC_FOR_JOB, switches},
    {FIELD(timeout), EC_OPTION_POSITIVE, EC_FOR_JOB},
    {FIELD(communities), EC_OPTION_INTEGER, EC_FOR_JOB, NULL, 1, EC_MAX_NODES},
    {FIELD(min_size), EC_OPTION_INTEGER, EC_FOR_JOB, NULL, 1, UINT32_MAX},
    {FIELD(max_size), EC_OPTION_INTEGER, EC_FOR_JOB, NULL, 1, UINT32_MAX},
    {FIELD(start), EC_OPTION_NAME, EC_FOR_JOB},
    {FIELD(fixed), EC_OPTION_BOOLEAN, EC_FOR_JOB, booleans, .unstored = "false"},
    {FIELD(input_format), EC_OPTION_CHOICE, EC_FOR_UPLOAD, ec_input_format_names},
    {FIELD(source), EC_OPTION_NAME, EC_FOR_UPLOAD},
    {FIELD(target), EC_OPTION_NAME, EC_FOR_UPLOAD},
    {FIELD(weight), EC_OPTION_NAME, EC_FOR_UPLOAD},
    {FIELD(node_id), EC_OPTION_NAME, EC_FOR_UPLOAD},
    {FIELD(header), EC_OPTION_SWITCH, EC_FOR_UPLOAD, switches},
    {FIELD(separator), EC_OPTION_SEPARATOR, EC_FOR_UPLOAD},
    {FIELD(bipartite), EC_OPTION_SWITCH, EC_FOR_UPLOAD, switches},
    {FIELD(directed), EC_OPTION_BOOLEAN, EC_FOR_UPLOAD, booleans, .unstored = "false"},
    {FIELD(negative), EC_OPTION_CHOICE, EC_FOR_UPLOAD, negative_rules},
    {FIELD(duplicates), EC_OPTION_CHOICE, EC_FOR_UPLOAD, duplicate_rules},
    {FIELD(self_loops), EC_OPTION_CHOICE, EC_FOR_UPLOAD, loop_rules, .unstored = "\"auto\""},
    {FIELD(weight_type), EC_OPTION_CHOICE, EC_FOR_UPLOAD, weight_types, .unstored = "\"strength\""},
    {FIELD(neighbors), EC_OPTION_INTEGER, EC_FOR_UPLOAD, NULL, 1, EC_MAX_NEIGHBORS, true,
     .unstored = "\"auto\""},
    {FIELD(distance), EC_OPTION_CHOICE, EC_FOR_UPLOAD, point_distances,
     .unstored = "\"euclidean\""},
    {FIELD(rescale), EC_OPTION_SWITCH, EC_FOR_UPLOAD, switches, .unstored = "\"auto\""},
    {FIELD(members), EC_OPTION_NAME, EC_FOR_UPLOAD, .unstored = "null"},
    {FIELD(sheet), EC_OPTION_NAME, EC_FOR_UPLOAD, .unstored = "null"},
};

_Static_assert(sizeof(ec_preset) == sizeof(unsigned), "choices are stored through unsigned");

enum {
    LIST_SIZE = 500
};

static void add_to_list(char list[LIST_SIZE], const char *item) {
    size_t used = strlen(list);
    snprintf(list + used, LIST_SIZE - used, "%s%s", used ? ", " : "", item);
}

bool ec_parse_choice(const char *name, ec_text value, const char *const *choices, unsigned *index,
                     ec_error *error) {
    char allowed[LIST_SIZE] = "";
    for (unsigned i = 0; choices[i]; i++) {
        /* Any case, because Python writes True. */
        if (ec_text_is_any_case(value, choices[i])) {
            *index = i;
            return true;
        }
        add_to_list(allowed, choices[i]);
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

static bool parse_number(const ec_option *option, ec_text value, void *field, ec_error *error) {
    double number = 0;
    bool is_auto = option->has_auto && ec_text_is_any_case(value, "auto");
    bool parsed = is_auto || (ec_parse_decimal(value, &number) && isfinite(number));
    const char *or_auto = option->has_auto ? "auto, or " : "";
    if (option->type == EC_OPTION_POSITIVE) {
        *(double *)field = number;
        return is_auto || (parsed && number > 0) ||
               EC_FAIL(error, EC_INVALID, "invalid-option",
                       "%s cannot be \"%.*s\". Allowed: %sa positive number.", option->name,
                       EC_QUOTE(value), or_auto);
    }
    if (!is_auto && !(parsed && number == floor(number) && number >= option->minimum &&
                      number <= option->maximum)) {
        return EC_FAIL(error, EC_INVALID, "invalid-option",
                       "%s cannot be \"%.*s\". Allowed: %sa whole number from %u to %u.",
                       option->name, EC_QUOTE(value), or_auto, option->minimum, option->maximum);
    }
    *(uint32_t *)field = (uint32_t)number;
    return true;
}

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

static bool parse_value(const ec_option *option, ec_text value, void *field, ec_error *error) {
    unsigned index = 0;
    switch (option->type) {
    case EC_OPTION_CHOICE:
    case EC_OPTION_SWITCH:
        return ec_parse_choice(option->name, value, option->choices, field, error);
    case EC_OPTION_BOOLEAN:
        if (!ec_parse_choice(option->name, value, option->choices, &index, error)) {
            return false;
        }
        *(bool *)field = index == 1;
        return true;
    case EC_OPTION_SEPARATOR:
        return parse_separator(value, field, error);
    case EC_OPTION_NAME:
        if (value.size == 0 || value.size >= EC_NAME_SIZE || ec_utf8_prefix(value) < value.size ||
            memchr(value.data, 0, value.size)) {
            return EC_FAIL(error, EC_INVALID, "invalid-option",
                           "%s cannot be \"%.*s\". Allowed: a name of 1 to %d bytes.", option->name,
                           EC_QUOTE(value), EC_NAME_SIZE - 1);
        }
        snprintf(field, EC_NAME_SIZE, "%.*s", (int)value.size, value.data);
        return true;
    default:
        return parse_number(option, value, field, error);
    }
}

const ec_option *ec_option_named(ec_text name) {
    for (size_t i = 0; i < EC_OPTION_COUNT; i++) {
        if (ec_text_is(name, ec_option_table[i].name)) {
            return &ec_option_table[i];
        }
    }
    return NULL;
}

bool ec_options_given(const ec_options *options, const ec_option *option) {
    return options->given >> (option - ec_option_table) & 1;
}

bool ec_options_set(ec_options *options, ec_text name, ec_text value, unsigned option_context,
                    ec_error *error) {
    const ec_option *option = ec_option_named(name);
    if (!option || !(option->option_context & option_context)) {
        char allowed[LIST_SIZE] = "";
        for (size_t i = 0; i < EC_OPTION_COUNT; i++) {
            if (ec_option_table[i].option_context & option_context) {
                add_to_list(allowed, ec_option_table[i].name);
            }
        }
        const char *reason = !option                                ? "is not an option"
                             : option->option_context == EC_FOR_JOB ? "applies only to a job"
                                                                    : "applies only to an upload";
        return EC_FAIL(error, EC_INVALID, "unknown-option", "\"%.*s\" %s. Allowed here: %s.",
                       EC_QUOTE(name), reason, allowed);
    }
    ec_options changed = *options;
    if (option->offset == offsetof(ec_options, start) && ec_text_starts_any_case(value, "{")) {
        changed.membership = value;
        value = ec_text_of(EC_OWN_START);
    }
    if (option->offset == offsetof(ec_options, fixed) && ec_text_starts_any_case(value, "[")) {
        changed.fixed_ids = value;
        value = ec_text_of("true");
    }
    if (!parse_value(option, value, (char *)&changed + option->offset, error)) {
        return false;
    }
    if (!ec_options_given(options, option)) {
        changed.given |= UINT64_C(1) << (option - ec_option_table);
        *options = changed;
    }
    return true;
}

bool ec_is_given(const ec_options *options, const char *name) {
    return ec_options_given(options, ec_option_named(ec_text_of(name)));
}

bool ec_options_complete(ec_options *options, double longest_timeout, ec_error *error) {
    bool paper = options->preset == EC_PAPER;
    if (!ec_is_given(options, "laplacian")) {
        options->laplacian = paper ? EC_COMBINATORIAL : EC_REGULARIZED;
    }
    if (!ec_is_given(options, "refine")) {
        options->refine = !paper;
    }
    if (!ec_is_given(options, "resolution")) {
        options->resolution = ec_objective_kinds[options->objective].fits_graph ? NAN : 1;
    }
    if (!ec_is_given(options, "timeout")) {
        options->timeout = longest_timeout;
    }
    if (!options->refine && (ec_is_constrained(options) || options->start[0])) {
        return EC_FAIL(
            error, EC_INVALID, "conflicting-options",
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
    return options->timeout <= longest_timeout ||
           EC_FAIL(error, EC_INVALID, "invalid-option",
                   "timeout cannot be %g. This server allows at most %g seconds.", options->timeout,
                   longest_timeout);
}
