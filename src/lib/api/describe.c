/* The public description of the tables of options and views. */
#include "api/handles.h"

#include "views/view_table.h"

#include <stdio.h>
#include <string.h>

static void add_value(eigencut_description *description, const char *value) {
    size_t used = strlen(description->values);
    snprintf(description->values + used, sizeof description->values - used, "%s%s", used ? "|" : "",
             value);
}

static void begin(eigencut_description *description, const char *name, const char *help) {
    *description = (eigencut_description){0};
    snprintf(description->name, sizeof description->name, "%s", name);
    snprintf(description->help, sizeof description->help, "%s", help);
}

static void describe_option(const ec_option *option, eigencut_description *description) {
    begin(description, option->name, option->help);
    if (option->default_value) {
        snprintf(description->default_value, sizeof description->default_value, "%s",
                 option->default_value);
    }
    if (option->has_auto) {
        add_value(description, "auto");
    }
    const char *const *choices = ec_option_choices(option);
    if (choices) {
        for (size_t i = 0; choices[i]; i++) {
            add_value(description, choices[i]);
        }
    } else if (option->type == EC_OPTION_INTEGER) {
        add_value(description, "N");
    } else {
        add_value(description, option->type == EC_OPTION_POSITIVE ? "NUMBER" : "NAME");
    }
}

static bool describe_nth_option(unsigned applies_to, size_t index,
                                eigencut_description *description) {
    size_t passed = 0;
    for (const ec_option *option = ec_option_table; option->name; option++) {
        if (option->applies_to != applies_to) {
            continue;
        }
        if (passed == index) {
            describe_option(option, description);
            return true;
        }
        passed++;
    }
    return false;
}

static bool describe_nth_view(size_t index, eigencut_description *description) {
    for (size_t i = 0; ec_view_types[i]; i++) {
        const ec_view_type *view = ec_view_types[i];
        if (i == index) {
            begin(description, view->name, view->help);
            snprintf(description->name, sizeof description->name, "%s%s", view->name,
                     view->takes_number ? "/N" : "");
            snprintf(description->default_value, sizeof description->default_value, "%s",
                     view->formats[0].name);
            for (const ec_view_format *format = view->formats; format->name; format++) {
                add_value(description, format->name);
            }
            return true;
        }
    }
    return false;
}

static bool describe_nth_parameter(size_t index, eigencut_description *description) {
    for (size_t i = 0; ec_view_parameters[i].name; i++) {
        if (i == index) {
            begin(description, ec_view_parameters[i].name, ec_view_parameters[i].help);
            add_value(description, ec_view_parameters[i].values);
            return true;
        }
    }
    return false;
}

bool eigencut_describe(eigencut_topic topic, size_t index, eigencut_description *description) {
    switch (topic) {
    case EIGENCUT_JOB_OPTIONS:
        return describe_nth_option(EC_FOR_JOB, index, description);
    case EIGENCUT_READING_OPTIONS:
        return describe_nth_option(EC_FOR_UPLOAD, index, description);
    case EIGENCUT_VIEWS:
        return describe_nth_view(index, description);
    case EIGENCUT_VIEW_PARAMETERS:
        return describe_nth_parameter(index, description);
    default:
        return false;
    }
}
