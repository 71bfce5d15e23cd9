#include "read/formats/numbered.h"

#include "read/nodes.h"

ec_text ec_take_content_line(ec_text *rest, bool skips_blank) {
    while (rest->size > 0) {
        ec_text line = ec_text_trim(ec_text_take_line(rest));
        if (line.size > 0 ? line.data[0] != '%' : !skips_blank) {
            return line;
        }
    }
    return (ec_text){0};
}

bool ec_parse_node_number(ec_reader *reader, ec_text word, uint64_t count, uint32_t *index,
                          ec_error *error) {
    uint64_t number = 0;
    reader->place = word.data;
    if (word.size == 0) {
        return EC_FAIL(error, EC_UNPARSABLE, "invalid-edge",
                       "An edge needs the numbers of two nodes.");
    }
    if (!ec_parse_unsigned(word, count, &number) || number == 0) {
        return EC_FAIL(
            error, EC_INVALID, "unknown-node",
            "\"%.*s\" is not a node's number. They run from 1 to the %llu that the file declares.",
            EC_QUOTE(word), (unsigned long long)count);
    }
    *index = (uint32_t)(number - 1);
    return true;
}

size_t ec_parse_counts(ec_text line, uint64_t *counts, size_t max_counts) {
    size_t found = 0;
    for (ec_text word; (word = ec_text_take_word(&line)).size > 0; found++) {
        for (size_t i = 0; i < word.size; i++) {
            if (found == max_counts || !ec_is_digit(word.data[i])) {
                return 0;
            }
        }
        counts[found] = UINT64_MAX;
        ec_parse_unsigned(word, UINT64_MAX, &counts[found]);
    }
    return found;
}

bool ec_check_node_count(const ec_reader *reader, uint64_t count, ec_error *error) {
    ec_trial trial;
    ec_begin_trial(&trial, reader);
    bool ok = ec_builder_charge_for_nodes(&trial.builder, count, error);
    ec_end_trial(&trial);
    return ok;
}

bool ec_add_matrix_nodes(ec_reader *reader, uint64_t rows, uint64_t columns, uint64_t first,
                         ec_error *error) {
    if (!reader->prefixes_sides) {
        return ec_add_numbered_nodes(reader, EC_SOURCE, EC_MAX(rows, columns), first, error);
    }
    return ec_add_numbered_nodes(reader, EC_SOURCE, rows, first, error) &&
           ec_add_numbered_nodes(reader, EC_TARGET, columns, first, error);
}
