/* The values of a repeatable flag. */
#ifndef EC_HTTP_NAME_LIST_H
#define EC_HTTP_NAME_LIST_H

#include "base/text.h"

enum {
    EC_MAX_NAMES = 64
};

typedef struct {
    const char *items[EC_MAX_NAMES];
    size_t count;
    bool splits_at_commas; /* an item also stands for each of its parts between commas */
} ec_name_list;

/* Whether `matches(entry, name)` holds for any entry of the list. */
bool ec_is_listed(const ec_name_list *list, ec_text name, bool (*matches)(ec_text, ec_text));

#endif
