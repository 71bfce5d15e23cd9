#include "read/axes.h"

#include <ctype.h>

bool ec_add_axis_name(ec_reader *reader, ec_axes *axes, ec_side side, ec_text name,
                      ec_error *error) {
    ec_builder *names = &axes->names[side];
    uint32_t known = names->node_count;
    uint32_t place = 0;
    names->reservation = reader->builder->reservation;
    if (!ec_builder_node(names, name, &place, error)) {
        return false;
    }
    if (place != known) {
        return EC_FAIL(error, EC_INVALID, "invalid-matrix",
                       "Two %s of the matrix are named \"%.*s\". Rename one, or see "
                       "header= and input_format=.",
                       side == EC_SOURCE ? "rows" : "columns", EC_QUOTE(name));
    }
    return true;
}

/* Whether `column` is `row`, ignoring case, or is what R makes of it. R turns column names into
 * valid variable names, so that "1 a" becomes X1.a. */
static bool is_same_name_in_r(ec_text row, ec_text column) {
    bool has_prefix = column.size > row.size && column.data[0] == 'X';
    size_t at = has_prefix ? 1 : 0;
    for (size_t i = 0; i < row.size; i++, at++) {
        if (at == column.size ||
            (tolower((unsigned char)row.data[i]) != tolower((unsigned char)column.data[at]) &&
             (column.data[at] != '.' || isalnum((unsigned char)row.data[i])))) {
            return false;
        }
    }
    return at == column.size;
}

/* Counts the names that both a row and a column have. */
static uint32_t count_shared_names(const ec_axes *axes) {
    uint32_t shared = 0;
    for (uint32_t i = 0; axes->names[0].node_count > 0 && i < axes->names[1].node_count; i++) {
        if (ec_builder_find(&axes->names[0], ec_builder_node_id(&axes->names[1], i)) != EC_NONE) {
            shared++;
        }
    }
    return shared;
}

/* Whether each column has the name of the row with its index, perhaps as rewritten by R. */
static bool matches_in_order(const ec_axes *axes) {
    bool same =
        axes->names[0].node_count == axes->names[1].node_count && axes->names[0].node_count > 0;
    for (uint32_t i = 0; same && i < axes->names[0].node_count; i++) {
        same = is_same_name_in_r(ec_builder_node_id(&axes->names[0], i),
                                 ec_builder_node_id(&axes->names[1], i));
    }
    return same;
}

bool ec_axes_match(const ec_axes *axes) {
    return axes->counts[0] == axes->counts[1] &&
           (count_shared_names(axes) == axes->counts[0] || matches_in_order(axes));
}

bool ec_axis_is_numbered(const ec_axes *axes, ec_side side) {
    uint64_t first = 0;
    for (uint32_t i = 0; i < axes->names[side].node_count; i++) {
        ec_text name = ec_builder_node_id(&axes->names[side], i);
        uint64_t number = 0;
        bool has_prefix = name.data[0] == 'V' || name.data[0] == 'X';
        bool is_number =
            ec_parse_unsigned(ec_text_after(name, has_prefix ? 1 : 0), UINT32_MAX, &number);
        first = i == 0 ? number : first;
        if (!is_number || first > 1 || number != first + i) {
            return false;
        }
    }
    return true;
}

/* Finds or adds the node of each row or column. If `names` is empty, the ids count from 0. */
static bool add_side(ec_reader *reader, ec_axes *axes, ec_side side, const ec_builder *names,
                     ec_error *error) {
    bool ok = true;
    for (uint32_t i = 0, node = 0; ok && i < axes->counts[side]; i++) {
        char digits[EC_DIGITS_SIZE];
        ok = ec_endpoint_node(reader, side,
                              names->node_count ? ec_builder_node_id(names, i)
                                                : ec_format_unsigned(i, digits),
                              &node, error);
        ec_buffer_append(&axes->nodes[side], &node, sizeof node);
    }
    return ok && ec_buffer_ok(&axes->nodes[side], error);
}

bool ec_add_axis_nodes(ec_reader *reader, ec_axes *axes, ec_error *error) {
    uint32_t shared = count_shared_names(axes);
    bool is_square = axes->counts[0] == axes->counts[1];
    bool is_numbered[] = {ec_axis_is_numbered(axes, EC_SOURCE),
                          ec_axis_is_numbered(axes, EC_TARGET)};
    /* The names contradict the shape if a square matrix has different names on its two axes, or if
     * another matrix has some in common. Names that only count are no evidence either way. */
    bool is_unclear = is_square ? !is_numbered[0] && !is_numbered[1] && !ec_axes_match(axes)
                                : shared > 0 && !is_numbered[0];
    ec_decide_two_mode(reader, !is_square || (is_unclear && shared == 0));
    axes->is_two_mode = reader->prefixes_sides;
    if (is_unclear && reader->options->bipartite == EC_AUTO) {
        ec_offer(
            ec_warn(reader->warnings, "assumed-sides",
                    "The matrix has %llu rows and %llu columns, with %u names in common. They were "
                    "read as %s of node. Say which with bipartite=true or bipartite=false.",
                    (unsigned long long)axes->counts[0], (unsigned long long)axes->counts[1],
                    shared, axes->is_two_mode ? "two kinds" : "one kind"),
            axes->is_two_mode ? "bipartite=true bipartite=false"
                              : "bipartite=false bipartite=true");
    }
    const ec_builder *names[] = {&axes->names[0], &axes->names[1]};
    if (is_square && !axes->is_two_mode && shared < axes->counts[0] &&
        (!is_unclear || shared == 0)) {
        /* The axes are the same nodes under different names, so one set of names serves both. */
        if (names[0]->node_count == 0 || (is_numbered[0] && !is_numbered[1])) {
            names[0] = names[1];
        } else {
            names[1] = names[0];
        }
    }
    return ec_builder_charge_for_nodes(reader->builder, EC_MAX(axes->counts[0], axes->counts[1]),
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
