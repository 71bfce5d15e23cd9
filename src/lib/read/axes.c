#include "read/axes.h"

#include <ctype.h>

bool ec_add_axis_name(ec_reader *reader, ec_axes *axes, ec_side side, ec_text name,
                      ec_error *error) {
    ec_builder *names = &axes->names[side];
    uint32_t known = names->node_count;
    uint32_t place = 0;
    names->reservation = reader->builder->reservation;
    return ec_builder_node(names, name, &place, error) &&
           (place == known || EC_FAIL(error, EC_INVALID, "invalid-matrix",
                                      "Two %s of the matrix are named \"%.*s\". Rename one, or see "
                                      "header= and input_format=.",
                                      side == EC_SOURCE ? "rows" : "columns", EC_QUOTE(name)));
}

/* R makes a column's name fit for a variable: "1 a" becomes X1.a. */
static bool is_mangled(ec_text row, ec_text column) {
    size_t skipped = column.size > row.size && column.data[0] == 'X';
    size_t at = skipped;
    for (size_t i = 0; i < row.size; i++, at++) {
        if (at == column.size ||
            (tolower((unsigned char)row.data[i]) != tolower((unsigned char)column.data[at]) &&
             (column.data[at] != '.' || isalnum((unsigned char)row.data[i])))) {
            return false;
        }
    }
    return at == column.size;
}

static uint32_t shared_names(const ec_axes *axes) {
    uint32_t shared = 0;
    for (uint32_t i = 0; axes->names[0].node_count > 0 && i < axes->names[1].node_count; i++) {
        shared +=
            ec_builder_find(&axes->names[0], ec_builder_node_id(&axes->names[1], i)) != EC_NONE;
    }
    return shared;
}

static bool matches_in_order(const ec_axes *axes) {
    bool same =
        axes->names[0].node_count == axes->names[1].node_count && axes->names[0].node_count > 0;
    for (uint32_t i = 0; same && i < axes->names[0].node_count; i++) {
        same = is_mangled(ec_builder_node_id(&axes->names[0], i),
                          ec_builder_node_id(&axes->names[1], i));
    }
    return same;
}

bool ec_axes_match(const ec_axes *axes) {
    return axes->counts[0] == axes->counts[1] &&
           (shared_names(axes) == axes->counts[0] || matches_in_order(axes));
}

bool ec_axis_counts(const ec_axes *axes, ec_side side) {
    uint64_t first = 0;
    for (uint32_t i = 0; i < axes->names[side].node_count; i++) {
        ec_text name = ec_builder_node_id(&axes->names[side], i);
        uint64_t number = 0;
        bool is_number = ec_parse_unsigned(
            ec_text_after(name, name.data[0] == 'V' || name.data[0] == 'X'), UINT32_MAX, &number);
        first = i == 0 ? number : first;
        if (!is_number || first > 1 || number != first + i) {
            return false;
        }
    }
    return true;
}

static bool add_side(ec_reader *reader, ec_axes *axes, ec_side side, const ec_builder *names,
                     ec_error *error) {
    bool ok = true;
    for (uint32_t i = 0, node = 0; ok && i < axes->counts[side]; i++) {
        char digits[EC_DIGITS_SIZE];
        ok = ec_end_node(reader, side,
                         names->node_count ? ec_builder_node_id(names, i)
                                           : ec_format_unsigned(i, digits),
                         &node, error);
        ec_buffer_append(&axes->nodes[side], &node, sizeof node);
    }
    return ok && ec_buffer_ok(&axes->nodes[side], error);
}

bool ec_settle_axes(ec_reader *reader, ec_axes *axes, ec_error *error) {
    uint32_t shared = shared_names(axes);
    bool is_square = axes->counts[0] == axes->counts[1];
    bool counts[] = {ec_axis_counts(axes, EC_SOURCE), ec_axis_counts(axes, EC_TARGET)};
    bool is_unclear =
        is_square ? !counts[0] && !counts[1] && !ec_axes_match(axes) : shared > 0 && !counts[0];
    ec_settle_sides(reader, !is_square || (is_unclear && shared == 0));
    axes->is_two_mode = reader->prefixes_sides;
    if (is_unclear && reader->options->bipartite == EC_AUTO) {
        ec_warn(reader->warnings, "assumed-sides",
                "The matrix has %llu rows and %llu columns, with %u names in common. They were "
                "read as %s of node. Say which with bipartite=true or bipartite=false.",
                (unsigned long long)axes->counts[0], (unsigned long long)axes->counts[1], shared,
                axes->is_two_mode ? "two kinds" : "one kind");
    }
    const ec_builder *names[] = {&axes->names[0], &axes->names[1]};
    if (is_square && !axes->is_two_mode && shared < axes->counts[0] &&
        (!is_unclear || shared == 0)) {
        bool prefers_columns = names[0]->node_count == 0 || (counts[0] && !counts[1]);
        names[!prefers_columns] = names[prefers_columns];
    }
    return ec_builder_check_node_limit(reader->builder, EC_MAX(axes->counts[0], axes->counts[1]),
                                       error) &&
           add_side(reader, axes, EC_SOURCE, names[0], error) &&
           add_side(reader, axes, EC_TARGET, names[1], error);
}

void ec_axes_free(ec_axes *axes) {
    for (size_t side = 0; side < 2; side++) {
        ec_builder_free(&axes->names[side]);
        ec_buffer_free(&axes->nodes[side]);
    }
}
