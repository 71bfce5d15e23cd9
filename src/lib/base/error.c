#include "base/error.h"

#include "base/text.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void ec_error_set(ec_error *error, ec_error_kind kind, const char *code, const char *format, ...) {
    ec_error fresh = {.kind = kind, .code = code}; /* an argument may point into *error */
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(fresh.detail, sizeof fresh.detail, format, arguments);
    va_end(arguments);
    ec_utf8_sanitize(fresh.detail);
    *error = fresh;
}

ec_choices *ec_warn(ec_warnings *warnings, const char *code, const char *format, ...) {
    for (size_t i = 0; i < warnings->count; i++) {
        if (strcmp(warnings->items[i].code, code) == 0) {
            return NULL;
        }
    }
    if (warnings->count == EC_MAX_WARNINGS) {
        return NULL;
    }
    ec_warning *warning = &warnings->items[warnings->count++];
    *warning = (ec_warning){.code = code};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(warning->detail, sizeof warning->detail, format, arguments);
    va_end(arguments);
    ec_utf8_sanitize(warning->detail);
    return &warning->choices;
}

void ec_withdraw_warning(ec_warnings *warnings, const char *code) {
    size_t kept = 0;
    for (size_t i = 0; i < warnings->count; i++) {
        if (strcmp(warnings->items[i].code, code) != 0) {
            warnings->items[kept++] = warnings->items[i];
        }
    }
    warnings->count = kept;
}

void ec_advise(ec_error *error, const char *advice) {
    size_t used = strlen(error->detail);
    if (used + 1 + strlen(advice) < sizeof error->detail) {
        snprintf(error->detail + used, sizeof error->detail - used, " %s", advice);
    }
}
