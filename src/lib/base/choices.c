#include "base/choices.h"

#include <string.h>

static void add_setting(ec_choice *choice, ec_text name, ec_text value) {
    if (choice->count < EC_MAX_SETTINGS) {
        choice->settings[choice->count++] = (ec_setting){.name = name, .value = value};
    }
}

void ec_add_setting(ec_choice *choice, const char *name, ec_text value) {
    add_setting(choice, ec_text_of(name), value);
}

static bool can_be_value(ec_text text) {
    return text.size > 0 && text.size <= EC_MAX_VALUE_SIZE && !memchr(text.data, 0, text.size) &&
           ec_utf8_prefix(text) == text.size;
}

static bool are_equal(const ec_choice *left, const ec_choice *right) {
    bool equal = left->count == right->count;
    for (size_t i = 0; equal && i < left->count; i++) {
        equal = ec_text_equal(left->settings[i].name, right->settings[i].name) &&
                ec_text_equal(left->settings[i].value, right->settings[i].value);
    }
    return equal;
}

static bool is_offered(const ec_choices *choices, const ec_choice *choice) {
    ec_choice earlier;
    for (size_t position = 0; ec_next_choice(choices, &position, &earlier);) {
        if (are_equal(&earlier, choice)) {
            return true;
        }
    }
    return false;
}

static void append(ec_choices *choices, ec_text text) {
    memcpy(choices->bytes + choices->size, text.data, text.size);
    choices->size += text.size;
    choices->bytes[choices->size++] = '\0';
}

void ec_offer_choice(ec_choices *choices, const ec_choice *choice) {
    if (!choices || choice->count == 0 || is_offered(choices, choice)) {
        return;
    }
    size_t size = 1;
    for (size_t i = 0; i < choice->count; i++) {
        if (!can_be_value(choice->settings[i].value)) {
            return;
        }
        size += choice->settings[i].name.size + choice->settings[i].value.size + 2;
    }
    if (size > sizeof choices->bytes - choices->size) {
        return;
    }
    for (size_t i = 0; i < choice->count; i++) {
        append(choices, choice->settings[i].name);
        append(choices, choice->settings[i].value);
    }
    append(choices, ec_text_of(""));
}

void ec_offer_value(ec_choices *choices, const char *name, ec_text value) {
    ec_choice choice = {0};
    ec_add_setting(&choice, name, value);
    ec_offer_choice(choices, &choice);
}

void ec_offer_number(ec_choices *choices, const char *name, uint64_t value) {
    char digits[EC_DIGITS_SIZE];
    ec_offer_value(choices, name, ec_format_unsigned(value, digits));
}

void ec_offer(ec_choices *choices, const char *queries) {
    for (ec_text rest = ec_text_of(queries); rest.size > 0;) {
        ec_choice choice = {0};
        for (ec_text query = ec_text_take(&rest, ' '); query.size > 0;) {
            ec_text value = ec_text_take(&query, '&');
            ec_text name = ec_text_take(&value, '=');
            add_setting(&choice, name, value);
        }
        ec_offer_choice(choices, &choice);
    }
}

static ec_text take_text(const ec_choices *choices, size_t *position) {
    ec_text text = ec_text_of(choices->bytes + *position);
    *position += text.size + 1;
    return text;
}

bool ec_next_choice(const ec_choices *choices, size_t *position, ec_choice *choice) {
    *choice = (ec_choice){0};
    if (*position >= choices->size) {
        return false;
    }
    for (ec_text name; (name = take_text(choices, position)).size > 0;) {
        add_setting(choice, name, take_text(choices, position));
    }
    return true;
}
