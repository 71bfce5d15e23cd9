#include "read/advice.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

void ec_spell_option(char *message, size_t capacity, const char *name, ec_text value) {
    const char *quote = "";
    for (size_t i = 0; i < value.size; i++) {
        if (!isalnum((unsigned char)value.data[i]) && value.data[i] != '_') {
            quote = "\"";
        }
    }
    size_t used = strlen(message);
    if (used + strlen(name) + value.size + sizeof " =\"\"" <= capacity) {
        snprintf(message + used, capacity - used, " %s=%s%.*s%s", name, quote, (int)value.size,
                 value.data ? value.data : "", quote);
    }
}
