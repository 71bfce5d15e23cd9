#include "http/name_list.h"

bool ec_is_listed(const ec_name_list *list, ec_text name, bool (*matches)(ec_text, ec_text)) {
    for (size_t i = 0; i < list->count; i++) {
        ec_text rest = ec_text_of(list->items[i]);
        if (matches(rest, name)) {
            return true;
        }
        while (list->splits_at_commas && rest.size > 0) {
            ec_text part = ec_text_trim(ec_text_take(&rest, ','));
            if (part.size > 0 && matches(part, name)) {
                return true;
            }
        }
    }
    return false;
}
