#include "read/points/from_json.h"

#include "read/json/document.h"
#include "read/json/options.h"
#include "read/json/rows.h"
#include "read/points/from_table.h"
#include "read/vocabulary.h"

/* Finds the list of points and any list of their ids, and applies the document's options. The list
 * is the document itself, unless that has a member with a name such as "points". */
static bool find_list(ec_reader *reader, ec_json root, ec_json_rows *rows, ec_error *error) {
    ec_json options = {0};
    rows->items = root;
    for (ec_json_cursor member = ec_json_enter(root); member.has_keys && ec_json_next(&member);) {
        if (ec_json_is_container(ec_json_first(member.value)) &&
            ec_name_is_one_of(member.key,
                              " points vectors embeddings features data x rows items nodes ")) {
            rows->items = member.value;
        } else if (ec_json_is_array(member.value) &&
                   ec_name_is_one_of(member.key, " ids index names ")) {
            rows->ids = member.value;
        } else if (ec_text_is(member.key, "\"options\"")) {
            options = member.value;
        }
    }
    if (rows->items.data == root.data) {
        rows->ids = (ec_json){0};
        return true;
    }
    return !options.data || ec_read_json_options(reader->text, options, reader->options,
                                                 reader->option_context, error);
}

static bool read_rows(ec_reader *reader, void *cloud, ec_error *error) {
    return ec_read_table_points(reader, cloud, error);
}

bool ec_read_json_points(ec_reader *reader, ec_cloud *cloud, ec_error *error) {
    ec_json_rows rows = {.holds_points = true, .max_rows = cloud->max_points};
    ec_json root;
    if (!ec_open_json(reader, &root, error) || !find_list(reader, root, &rows, error)) {
        return false;
    }
    bool ok = ec_read_json_rows(reader, &rows, read_rows, cloud, error);
    cloud->has_header = ec_json_is_object(ec_json_first(rows.items));
    return ok;
}
