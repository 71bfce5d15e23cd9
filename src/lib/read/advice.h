/* Options, written out as a message offers them. */
#ifndef EC_READ_ADVICE_H
#define EC_READ_ADVICE_H

#include "base/buffer.h"

/* Adds a space and name=value, with quotes around a value that is not one word. It is left out if
 * it does not fit. */
void ec_spell_option(char *message, size_t capacity, const char *name, ec_text value);

/* Offers name=value, both in the error's detail and among its choices. */
static inline void ec_advise_choice(ec_error *error, const char *name, ec_text value) {
    ec_spell_option(error->detail, sizeof error->detail, name, value);
    ec_offer_value(&error->choices, name, value);
}

/* Copies choices into the list that ec_warn returned, which may be NULL. */
static inline void ec_set_choices(ec_choices *offered, const ec_choices *choices) {
    if (offered) {
        *offered = *choices;
    }
}

#endif
