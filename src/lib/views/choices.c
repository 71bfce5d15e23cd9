#include "views/choices.h"

#include "detect/options.h"
#include "views/write.h"

/* The name may also be a view's parameter, whose value is then a number unless it is a column's. */
static bool is_string(ec_setting setting) {
    const ec_option *option = ec_option_named(setting.name);
    if (option ? option->type == EC_OPTION_NAME : ec_text_is(setting.name, "column")) {
        return true;
    }
    double number = 0;
    return !ec_text_is(setting.value, "true") && !ec_text_is(setting.value, "false") &&
           !ec_parse_decimal(setting.value, &number);
}

void ec_write_choices(ec_buffer *out, const ec_choices *choices) {
    ec_buffer_puts(out, "[");
    ec_choice choice;
    for (size_t position = 0, count = 0; ec_next_choice(choices, &position, &choice); count++) {
        ec_buffer_puts(out, count > 0 ? ",{" : "{");
        for (size_t i = 0; i < choice.count; i++) {
            ec_setting setting = choice.settings[i];
            ec_write_comma(out, i);
            ec_write_json_string(out, setting.name);
            ec_buffer_puts(out, ":");
            if (is_string(setting)) {
                ec_write_json_string(out, setting.value);
            } else {
                ec_buffer_append(out, setting.value.data, setting.value.size);
            }
        }
        ec_buffer_puts(out, "}");
    }
    ec_buffer_puts(out, "]");
}

void ec_write_warnings(ec_buffer *out, const ec_warnings *warnings) {
    ec_buffer_puts(out, "[");
    for (size_t i = 0; i < warnings->count; i++) {
        ec_write_comma(out, i);
        ec_buffer_printf(out, "{\"code\":\"%s\",\"detail\":", warnings->items[i].code);
        ec_write_json_string(out, ec_text_of(warnings->items[i].detail));
        ec_buffer_puts(out, ",\"choices\":");
        ec_write_choices(out, &warnings->items[i].choices);
        ec_buffer_puts(out, "}");
    }
    ec_buffer_puts(out, "]");
}
