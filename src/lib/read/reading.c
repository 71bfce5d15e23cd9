#include "read/reading.h"

#include "read/numbers.h"

#include <string.h>

void ec_set_name(char name[EC_NAME_SIZE], ec_text text) {
    bool fits = text.size > 0 && text.size < EC_NAME_SIZE && !memchr(text.data, 0, text.size) &&
                ec_utf8_prefix(text) == text.size;
    if (fits) {
        memmove(name, text.data, text.size);
    }
    name[fits ? text.size : 0] = '\0';
}

void ec_note_attribute(ec_attributes *attributes, ec_text name, ec_text value) {
    ec_attribute *found = attributes->items;
    while (found < attributes->items + attributes->count && !ec_text_is(name, found->name)) {
        found++;
    }
    if (found == attributes->items + EC_MAX_ATTRIBUTES) {
        return;
    }
    if (found == attributes->items + attributes->count) {
        *found = (ec_attribute){0};
        ec_set_name(found->name, name);
        if (found->name[0] != '\0') {
            attributes->count++;
        }
    }
    double number = 0;
    if (ec_parse_local_number(value, &number) == EC_NOT_A_NUMBER) {
        found->has_text |= !ec_cell_is_missing((ec_cell){.text = value}, true);
    } else if (found->value_count < EC_SAMPLED_VALUES) {
        found->values[found->value_count++] = number;
    }
}
