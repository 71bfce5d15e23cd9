/* A workbook's XML, which the checksums of its zip keep from the fuzzer of uploads. The first line
 * is the shared strings, and the rest a sheet. */
#include "fuzz.h"

#include "read/table/rows.h"
#include "read/transport/sheet.h"

/* A cell may start with the mark of its type, which is deliberately no character. */
static void blank_type_marks(ec_buffer *text) {
    for (size_t i = 0; i < text->size; i++) {
        bool starts_cell = i == 0 || text->data[i - 1] == '\t' || text->data[i - 1] == '\n';
        if (starts_cell && ((unsigned char)text->data[i] & 0xF0) == EC_TYPE_MARK) {
            text->data[i] = ' ';
        }
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    ec_text sheet = {(const char *)data, size};
    ec_reservation reservation = {0};
    ec_allowance allowance = {.limit = 1 << 16, .reservation = &reservation};
    ec_shared_strings strings = {0};
    ec_warnings warnings = {0};
    ec_sheet_context context = {
        .strings = &strings, .allowance = &allowance, .warnings = &warnings};
    ec_buffer text = {0};
    ec_error error;
    if (ec_read_shared_strings(ec_text_take_line(&sheet), &strings, &error) &&
        ec_sheet_as_text(sheet, context, &text, &error)) {
        blank_type_marks(&text);
        require(text.size <= 3 * allowance.limit &&
                ec_utf8_prefix(ec_buffer_text(&text)) == text.size);
    } else {
        check_error(&error);
    }
    ec_buffer_free(&strings.bytes);
    ec_buffer_free(&strings.ends);
    ec_buffer_free(&text);
    return 0;
}
