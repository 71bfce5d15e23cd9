#include "detect_command/names.h"

#include <string.h>

static bool is_same_name(const char *known, const char *name, size_t length) {
    if (strlen(known) != length) {
        return false;
    }
    for (size_t i = 0; i < length; i++) {
        if (known[i] != (name[i] == '-' ? '_' : name[i])) {
            return false;
        }
    }
    return true;
}

static bool find_in(eigencut_topic topic, const char *name, size_t length,
                    eigencut_description *found) {
    for (size_t i = 0; eigencut_describe(topic, i, found); i++) {
        if (is_same_name(found->name, name, length)) {
            return true;
        }
    }
    return false;
}

bool find_option(const char *name, size_t length, eigencut_description *found) {
    return find_in(EIGENCUT_JOB_OPTIONS, name, length, found) ||
           find_in(EIGENCUT_READING_OPTIONS, name, length, found);
}

bool find_view_parameter(const char *name, size_t length, eigencut_description *found) {
    return find_in(EIGENCUT_VIEW_PARAMETERS, name, length, found);
}

void print_flag(FILE *out, const char *name) {
    fputs("--", out);
    for (const char *letter = name; *letter; letter++) {
        fputc(*letter == '_' ? '-' : *letter, out);
    }
}
