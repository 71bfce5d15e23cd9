/* The choices that a warning or an error offers, likeliest first. A choice is a set of options to
 * add to the same request, such as input_format=adjacency with header=true. The request must accept
 * each, and it must settle what the message is about.
 *
 * Each function accepts NULL for `choices`, and then does nothing. It passes over a choice that is
 * there already, that does not fit, or whose value no option could take. */
#ifndef EC_BASE_CHOICES_H
#define EC_BASE_CHOICES_H

#include "base/text.h"

enum {
    EC_CHOICES_SIZE = 1024,
    EC_MAX_SETTINGS = 6,     /* in one choice */
    EC_MAX_VALUE_SIZE = 127, /* of an option */
};

/* Starts zeroed. Each name and each value ends with a NUL, and each choice with a further one. */
typedef struct {
    size_t size;
    char bytes[EC_CHOICES_SIZE];
} ec_choices;

typedef struct {
    ec_text name;
    ec_text value;
} ec_setting;

typedef struct {
    ec_setting settings[EC_MAX_SETTINGS];
    size_t count;
} ec_choice;

/* Adds choices that are written as queries, with a space between two, as in
 * "input_format=adjacency&header=true input_format=edges". It is for the program's own text. */
void ec_offer(ec_choices *choices, const char *queries);

/* Adds the choice of one option, whose value may come from the user's file. */
void ec_offer_value(ec_choices *choices, const char *name, ec_text value);

/* Adds the choice of one option that takes a whole number. */
void ec_offer_number(ec_choices *choices, const char *name, uint64_t value);

/* Builds a choice of several options, which starts zeroed, and adds it. */
void ec_add_setting(ec_choice *choice, const char *name, ec_text value);
void ec_offer_choice(ec_choices *choices, const ec_choice *choice);

/* Gives the choice at *position, which starts at 0, and moves past it. Returns false at the end. */
bool ec_next_choice(const ec_choices *choices, size_t *position, ec_choice *choice);

#endif
