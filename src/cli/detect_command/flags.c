#include "detect_command/flags.h"

#include "detect_command/messages.h"
#include "detect_command/names.h"
#include "flag_values.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum {
    MAX_VIEW_PARAMETERS = 64
};

/* One flag and its value, from "--name value" or "--name=value". */
typedef struct {
    const char *name; /* without the dashes, and not terminated */
    size_t name_length;
    const char *value; /* NULL if there is none */
} flag;

/* A view's parameters are set last, because --view may come after them. */
typedef struct {
    command_line *line;
    const char *view_name; /* NULL until --view */
    flag view_parameters[MAX_VIEW_PARAMETERS];
    size_t view_parameter_count;
} parser;

static bool is_named(flag given, const char *name) {
    return strlen(name) == given.name_length && strncmp(given.name, name, given.name_length) == 0;
}

static bool is_own_flag(flag given) {
    return is_named(given, "view") || is_named(given, "labels") || is_named(given, "threads") ||
           is_named(given, "memory");
}

static bool is_flag(const char *argument) {
    return strncmp(argument, "--", 2) == 0;
}

/* Whether the argument after a flag such as --directed is its value, and not a file. */
static bool is_switch_value(const char *argument) {
    return strcasecmp(argument, "true") == 0 || strcasecmp(argument, "false") == 0 ||
           strcasecmp(argument, "auto") == 0 || argument[0] == '[';
}

/* Takes the flag at *next and its value. A flag that can be true is so with no value. */
static flag take_flag(char ***next) {
    const char *name = **next + 2;
    (*next)++;
    flag given = {.name = name, .name_length = strcspn(name, "=")};
    if (name[given.name_length] == '=') {
        given.value = name + given.name_length + 1;
        return given;
    }
    eigencut_description option;
    bool is_switch =
        find_option(name, given.name_length, &option) && strstr(option.values, "|true");
    const char *following = **next;
    if (following && (is_switch ? is_switch_value(following) : !is_flag(following))) {
        given.value = following;
        (*next)++;
    } else if (is_switch) {
        given.value = "true";
    }
    return given;
}

/* Parses a positive whole number, which may end in a unit of size if `is_size`. */
static bool parse_amount(const char *text, bool is_size, size_t *amount) {
    size_t length = strlen(text);
    double unit = is_size ? find_size_unit(text, &length) : 1;
    char *end = NULL;
    double number = strtod(text, &end) * unit;
    if (end != text + length || !(number >= 1 && number <= 1e15)) {
        return false;
    }
    *amount = (size_t)number;
    return is_size || number == floor(number);
}

static int use_own_flag(parser *state, flag given) {
    command_line *line = state->line;
    if (is_named(given, "view")) {
        state->view_name = given.value;
    } else if (is_named(given, "labels")) {
        line->labels_path = given.value;
    } else if (is_named(given, "threads") && !parse_amount(given.value, false, &line->threads)) {
        return report_bad_flag("--threads cannot be \"%s\". Give a whole number from 1.",
                               given.value);
    } else if (is_named(given, "memory") && !parse_amount(given.value, true, &line->memory)) {
        return report_bad_flag("--memory cannot be \"%s\". Give a size such as 512M.", given.value);
    }
    return EXIT_SUCCESS;
}

static int set_option(eigencut_options *options, const char *name, const char *value) {
    eigencut_error error;
    if (eigencut_options_set(options, name, value, &error)) {
        return EXIT_SUCCESS;
    }
    report_error(&error, NULL);
    return EXIT_BAD_FLAG;
}

static bool compares(const parser *state) {
    return state->view_name && strcasecmp(state->view_name, "compare") == 0;
}

static int use_flag(parser *state, flag given) {
    eigencut_description option;
    eigencut_description parameter;
    bool is_option = find_option(given.name, given.name_length, &option);
    bool is_parameter = find_view_parameter(given.name, given.name_length, &parameter);
    if (!is_option && !is_parameter && !is_own_flag(given)) {
        return report_bad_flag("Unknown flag \"--%.*s\".", (int)given.name_length, given.name);
    }
    if (!given.value) {
        return report_bad_flag("--%.*s needs a value.", (int)given.name_length, given.name);
    }
    if (is_own_flag(given)) {
        return use_own_flag(state, given);
    }
    /* --node-id is both. It names a column of the labels only after --view compare. */
    if (is_parameter && (!is_option || compares(state))) {
        if (state->view_parameter_count == MAX_VIEW_PARAMETERS) {
            return report_bad_flag("A view takes at most %d flags.", MAX_VIEW_PARAMETERS);
        }
        state->view_parameters[state->view_parameter_count++] = given;
        return EXIT_SUCCESS;
    }
    if (is_named(given, "start")) {
        state->line->start_path = given.value[0] == '{' ? NULL : given.value;
        if (state->line->start_path) {
            return EXIT_SUCCESS;
        }
    }
    return set_option(state->line->options, option.name, given.value);
}

static int add_path(command_line *line, const char *path) {
    if (line->path_count == MAX_PATHS) {
        return report_bad_flag("A graph may have at most %d files.", MAX_PATHS);
    }
    line->paths[line->path_count++] = path;
    return EXIT_SUCCESS;
}

static int read_arguments(parser *state, char **next) {
    bool flags_have_ended = false;
    int status = EXIT_SUCCESS;
    while (status == EXIT_SUCCESS && *next && !state->line->wants_help) {
        const char *argument = *next;
        if (flags_have_ended || argument[0] != '-' || strcmp(argument, "-") == 0) {
            status = add_path(state->line, *next++);
        } else if (strcmp(argument, "--") == 0) {
            flags_have_ended = true;
            next++;
        } else if (strcmp(argument, "--help") == 0 || strcmp(argument, "-h") == 0) {
            state->line->wants_help = true;
        } else if (is_flag(argument)) {
            status = use_flag(state, take_flag(&next));
        } else {
            status = report_bad_flag("Unknown flag \"%s\".", argument);
        }
    }
    return status;
}

/* With no --view, the output is the partition as CSV. A view that is named has its own defaults,
 * as it has on the server. */
static int make_view(const parser *state) {
    eigencut_error error;
    command_line *line = state->line;
    line->view = eigencut_options_new(state->view_name ? state->view_name : "partition", &error);
    if (!line->view) {
        return report_error(&error, NULL);
    }
    int status = state->view_name ? EXIT_SUCCESS : set_option(line->view, "format", "csv");
    for (size_t i = 0; status == EXIT_SUCCESS && i < state->view_parameter_count; i++) {
        flag given = state->view_parameters[i];
        eigencut_description parameter;
        find_view_parameter(given.name, given.name_length, &parameter);
        status = set_option(line->view, parameter.name, given.value);
    }
    return status;
}

static bool is_standard_input(const char *path) {
    return path && strcmp(path, "-") == 0;
}

static int check_paths(const parser *state) {
    const command_line *line = state->line;
    if (line->path_count == 0) {
        return report_bad_flag("Name the graph's file, or - for standard input.");
    }
    if (compares(state) != (line->labels_path != NULL)) {
        return report_bad_flag("--view compare and --labels FILE go together.");
    }
    size_t uses = is_standard_input(line->start_path) ? 1 : 0;
    uses += is_standard_input(line->labels_path) ? 1 : 0;
    for (size_t i = 0; i < line->path_count; i++) {
        uses += is_standard_input(line->paths[i]) ? 1 : 0;
    }
    return uses > 1 ? report_bad_flag("Only one file can be standard input.") : EXIT_SUCCESS;
}

int read_command_line(char **arguments, command_line *line) {
    eigencut_error error;
    *line = (command_line){.options = eigencut_options_new(NULL, &error)};
    if (!line->options) {
        return report_error(&error, NULL);
    }
    parser state = {.line = line};
    int status = read_arguments(&state, arguments);
    if (status != EXIT_SUCCESS || line->wants_help) {
        return status;
    }
    status = make_view(&state);
    return status == EXIT_SUCCESS ? check_paths(&state) : status;
}

void free_command_line(command_line *line) {
    eigencut_options_free(line->options);
    eigencut_options_free(line->view);
}
