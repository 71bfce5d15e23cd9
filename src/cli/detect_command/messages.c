#include "detect_command/messages.h"

#include "detect_command/names.h"
#include "flag_values.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#define NAME_LETTERS "abcdefghijklmnopqrstuvwxyz_"

static void print_text(const char *text, size_t size) {
    const unsigned char *bytes = (const unsigned char *)text;
    for (size_t i = 0; i < size; i++) {
        /* In UTF-8, the controls U+0080 to U+009F are the byte 0xC2 and then their own number. */
        bool is_c1 =
            bytes[i] == 0xC2 && i + 1 < size && bytes[i + 1] >= 0x80 && bytes[i + 1] < 0xA0;
        if (is_c1) {
            i++;
        }
        if (is_c1 || bytes[i] < ' ' || bytes[i] == 0x7F) {
            fprintf(stderr, "\\x%02x", bytes[i]);
        } else {
            fputc(bytes[i], stderr);
        }
    }
}

/* The length of the user's text that opens with the quote at `text`. It may hold quotes itself, so
 * it ends only at one that ends a word. */
static size_t quoted_length(const char *text) {
    for (size_t i = 1; text[i]; i++) {
        if (text[i] == '"' && strchr(" ,.;:)&", text[i + 1])) {
            return i + 1;
        }
    }
    return 1;
}

static bool follows(const char *message, const char *place, const char *words) {
    size_t length = strlen(words);
    return (size_t)(place - message) >= length && strncmp(place - length, words, length) == 0;
}

/* Whether an option's name, with no = after it, means the option and is not an ordinary word, as
 * "weight" mostly is. `last_flag_end` is where the last word that did so ended. */
static bool means_option(const char *message, const char *word, size_t length,
                         const char *last_flag_end) {
    bool continues_list = (follows(message, word, ", ") && last_flag_end == word - 2) ||
                          (follows(message, word, " and ") && last_flag_end == word - 5);
    return word == message || continues_list || follows(message, word, "The option ") ||
           memchr(word, '_', length);
}

static bool find_name(const char *word, eigencut_description *found) {
    size_t length = strspn(word, NAME_LETTERS);
    return length > 0 &&
           (find_option(word, length, found) || find_view_parameter(word, length, found));
}

static void print_with_flags(const char *message) {
    const char *last_flag_end = NULL;
    const char *place = message;
    while (*place) {
        eigencut_description option;
        size_t length = strspn(place, NAME_LETTERS);
        bool starts_word = place == message || strchr(" (&", place[-1]);
        bool is_name = starts_word && find_name(place, &option);
        if (is_name && place[length] == '=') {
            print_flag(stderr, option.name);
            place += length + 1;
            if (!strchr(" ,.;", *place)) {
                fputc(' ', stderr);
            }
        } else if (is_name && means_option(message, place, length, last_flag_end)) {
            print_flag(stderr, option.name);
            place += length;
            last_flag_end = place;
        } else if (*place == '&' && find_name(place + 1, &option)) {
            fputc(' ', stderr);
            place++;
        } else {
            length = *place == '"' ? quoted_length(place) : strcspn(place + 1, " (&\"") + 1;
            length = strchr(" (&", *place) ? 1 : length;
            print_text(place, length);
            place += length;
        }
    }
}

static bool is_about_options(const eigencut_error *error) {
    return strcmp(error->code, "unknown-option") == 0 ||
           strcmp(error->code, "invalid-option") == 0 ||
           strcmp(error->code, "conflicting-options") == 0;
}

int report_error(const eigencut_error *error, const eigencut_file *files) {
    fputs("eigencut: ", stderr);
    if (files && error->file > 0) {
        const char *name = files[error->file - 1].name;
        print_text(name, strlen(name));
        if (error->line > 0) {
            fprintf(stderr, ":%zu:%zu", error->line, error->column);
        }
        fputs(": ", stderr);
    }
    /* An option that has a line was set by the file, and is no flag. */
    bool is_in_file = files && error->line > 0;
    if (is_about_options(error) && is_in_file) {
        print_text(error->message, strlen(error->message));
    } else {
        print_with_flags(error->message);
    }
    fputc('\n', stderr);
    return is_about_options(error) && !is_in_file ? EXIT_BAD_FLAG : EXIT_FAILURE;
}

int report_bad_flag(const char *format, ...) {
    char message[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    fputs("eigencut: ", stderr);
    print_text(message, strlen(message));
    fputs(" Try eigencut detect --help.\n", stderr);
    return EXIT_BAD_FLAG;
}

void report_system_error(const char *file_name, int cause) {
    fputs("eigencut: ", stderr);
    print_text(file_name, strlen(file_name));
    fprintf(stderr, ": %s.\n", strerror(cause));
}

void report_warning(const eigencut_warning *warning) {
    fputs("warning: ", stderr);
    print_with_flags(warning->message);
    fprintf(stderr, " [%s]\n", warning->code);
}
