/* Validates a text as JSON, once, so that the scanner can trust it. It keeps its own stack of
 * open containers and does not recurse. */
#include "read/json/scan.h"

#include "base/arena.h"

#include <ctype.h>
#include <string.h>

typedef struct {
    const char *at;
    const char *end;
    /* After a syntax error, what was needed; NULL if nesting was too deep. */
    const char *expected;
    size_t depth;
    char closers[EC_MAX_NESTING]; /* the closing bracket of each open container */
} checker;

/* Returns the next character. At the end it returns NUL, which is valid nowhere in JSON. */
static char peek(const checker *state) {
    if (state->at == state->end) {
        return '\0';
    }
    return *state->at;
}

/* Consumes the next character if it is the given one, and returns whether it was. */
static bool accept(checker *state, char character) {
    bool found = peek(state) == character;
    state->at += found;
    return found;
}

/* Records what was needed at this position, for the error message, and returns false. */
static bool expect(checker *state, const char *what) {
    state->expected = what;
    return false;
}

static void skip_space(checker *state) {
    while (ec_is_space(peek(state))) {
        state->at++;
    }
}

/* Checks what follows a backslash in a string. */
static bool check_escape(checker *state) {
    if (accept(state, 'u')) {
        for (int i = 0; i < 4; i++, state->at++) {
            if (!isxdigit((unsigned char)peek(state))) {
                return expect(state, "four hexadecimal digits after \\u");
            }
        }
        return true;
    }
    if (peek(state) && strchr("\"\\/bfnrt", peek(state))) {
        state->at++;
        return true;
    }
    return expect(state, "an escape such as \\n; write a backslash as \\\\");
}

static void skip_plain_text(checker *state) {
    const char *at = state->at;
    while (at < state->end && (unsigned char)*at >= ' ' && *at != '"' && *at != '\\') {
        at++;
    }
    state->at = at;
}

/* Checks the rest of a string, after its opening quote. */
static bool check_string(checker *state) {
    for (skip_plain_text(state); !accept(state, '"'); skip_plain_text(state)) {
        if ((unsigned char)peek(state) < ' ') {
            return expect(state,
                          "a closing quote; write a tab or line end in a string as \\t or \\n");
        }
        if (*state->at++ == '\\' && !check_escape(state)) {
            return false;
        }
    }
    return true;
}

static bool check_digits(checker *state) {
    const char *start = state->at;
    while (ec_is_digit(peek(state))) {
        state->at++;
    }
    return state->at > start || expect(state, "a digit");
}

static bool check_number(checker *state) {
    accept(state, '-');
    if (!accept(state, '0') && !check_digits(state)) {
        return false;
    }
    if (accept(state, '.') && !check_digits(state)) {
        return false;
    }
    if (accept(state, 'e') || accept(state, 'E')) {
        if (peek(state) == '+' || peek(state) == '-') {
            state->at++;
        }
        return check_digits(state);
    }
    return true;
}

static bool check_scalar(checker *state) {
    static const char *const words[] = {"true", "false", "null", "NaN", "Infinity", "-Infinity"};
    if (accept(state, '"')) {
        return check_string(state);
    }
    for (size_t i = 0; !ec_is_digit(peek(state)) && i < EC_COUNT(words); i++) {
        size_t size = strlen(words[i]);
        if ((size_t)(state->end - state->at) >= size && memcmp(state->at, words[i], size) == 0) {
            state->at += size;
            return true;
        }
    }
    return ec_is_digit(peek(state)) || peek(state) == '-' ? check_number(state)
                                                          : expect(state, "a value");
}

/* Checks a member's name and the colon after it. */
static bool check_key(checker *state) {
    skip_space(state);
    if (!accept(state, '"')) {
        return expect(state, "a name in double quotes");
    }
    if (!check_string(state)) {
        return false;
    }
    skip_space(state);
    return accept(state, ':') || expect(state, "a colon");
}

/* After a value: closes the containers that end here, and moves to the next value if any. */
static bool check_after_value(checker *state) {
    for (skip_space(state); state->depth > 0; skip_space(state)) {
        char closer = state->closers[state->depth - 1];
        if (accept(state, ',')) {
            return closer == ']' || check_key(state);
        }
        if (!accept(state, closer)) {
            return expect(state, closer == ']' ? "a comma or ]" : "a comma or }");
        }
        state->depth--;
    }
    return state->at == state->end ||
           expect(state, "the end of the file; put several values in one array");
}

/* Checks the whole text. Each turn of the loop takes one scalar or one opening bracket. */
static bool check_document(checker *state) {
    do {
        skip_space(state);
        char opener = peek(state);
        if (opener == '{' || opener == '[') {
            if (state->depth == EC_MAX_NESTING) {
                return false;
            }
            state->closers[state->depth++] = opener == '{' ? '}' : ']';
            state->at++;
            skip_space(state);
            if (peek(state) != state->closers[state->depth - 1]) {
                if (opener == '{' && !check_key(state)) {
                    return false;
                }
                continue;
            }
        } else if (!check_scalar(state)) {
            return false;
        }
        if (!check_after_value(state)) {
            return false;
        }
    } while (state->depth > 0);
    return true;
}

/* Returns a hint for the error message, given the unexpected character. */
static const char *advice_for(char found) {
    switch (found) {
    case '\'':
        return " JSON takes double quotes only.";
    case '/':
    case '#':
        return " JSON has no comments.";
    case ']':
    case '}':
        return " Is there a comma too many before it?";
    default:
        return "";
    }
}

bool ec_json_check(ec_text text, ec_json *root, ec_error *error) {
    checker state = {.at = text.data, .end = text.data + text.size};
    if (check_document(&state)) {
        *root = ec_text_trim(text);
        return true;
    }
    size_t line = 0;
    size_t column = 0;
    size_t offset = (size_t)(state.at - text.data);
    ec_text_locate(text, offset, &line, &column);
    if (!state.expected) {
        ec_error_set(error, EC_UNPARSABLE, "nesting-too-deep",
                     "Line %zu, column %zu: the JSON is nested more than %d deep. Leave out the "
                     "attribute that holds this.",
                     line, column, EC_MAX_NESTING);
    } else if (state.at == state.end) {
        ec_error_set(error, EC_UNPARSABLE, "invalid-json",
                     "Line %zu, column %zu: the JSON ends early. Was the file cut short?", line,
                     column);
    } else {
        ec_text found = ec_text_after(text, offset);
        ec_error_set(error, EC_UNPARSABLE, "invalid-json",
                     "Line %zu, column %zu: the JSON has \"%.*s\" where it needs %s.%s", line,
                     column, (int)ec_utf8_sequence(found), found.data, state.expected,
                     advice_for(*state.at));
    }
    error->line = line;
    error->column = column;
    return false;
}
