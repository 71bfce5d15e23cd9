#include "read/cell.h"

#include "base/macros.h"

bool ec_cell_is_missing(ec_cell cell, bool expects_number) {
    static const char *const errors[] = {"#N/A",   "#DIV/0!", "#VALUE!", "#REF!",
                                         "#NAME?", "#NUM!",   "#NULL!"};
    ec_text text = cell.text;
    if (text.size == 0 || cell.type == EC_CELL_MISSING) {
        return true;
    }
    if (text.data[0] == '#' && cell.type == EC_CELL_BARE) {
        for (size_t i = 0; i < EC_COUNT(errors); i++) {
            if (ec_text_is(text, errors[i])) {
                return true;
            }
        }
    }
    if ((text.data[0] | 0x20) != 'n') {
        return false;
    }
    if (ec_text_is(text, "NA")) {
        return expects_number || cell.type == EC_CELL_BARE;
    }
    return expects_number && (ec_text_is_any_case(text, "null") || ec_text_is(text, "None"));
}
