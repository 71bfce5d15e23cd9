/* The view `partition`: each node's community, and a description of each community. */
#include "views/cut.h"
#include "views/write.h"

static void write_community(const ec_cut *cut, uint32_t place, ec_buffer *out) {
    const ec_shown_community *group = &cut->communities[place];
    ec_buffer_printf(out, "{\"id\":%u,\"size\":%u,\"nodes\":[", group->number, group->size);
    for (uint32_t i = 0; i < group->size; i++) {
        ec_write_comma(out, i);
        ec_write_json_string(out,
                             ec_leaf_id(cut->source, cut->members[cut->member_start[place] + i]));
    }
    ec_buffer_puts(out, "]");
    ec_write_measures(cut, place, out);
    ec_buffer_puts(out, "}");
}

static void write_json(const ec_cut *cut, ec_buffer *out) {
    uint32_t leaves = cut->source.result->leaf_count;
    ec_buffer_puts(out, "{\"modularity\":");
    ec_write_number(out, cut->modularity);
    ec_buffer_printf(out, ",\"community_count\":%u,\"membership\":{", cut->count);
    for (uint32_t leaf = 0; leaf < leaves; leaf++) {
        ec_write_comma(out, leaf);
        ec_write_json_string(out, ec_leaf_id(cut->source, leaf));
        ec_buffer_puts(out, ":");
        ec_buffer_unsigned(out, ec_number_of(cut, leaf));
    }
    for (uint32_t leaf = 0; cut->confidence && leaf < leaves; leaf++) {
        ec_buffer_puts(out, leaf == 0 ? "},\"confidence\":{" : ",");
        ec_write_json_string(out, ec_leaf_id(cut->source, leaf));
        ec_buffer_printf(out, ":%.5g", cut->confidence[leaf]);
    }
    const uint8_t *side = cut->source.result->side;
    for (uint32_t leaf = 0; side && leaf < leaves; leaf++) {
        ec_buffer_puts(out, leaf == 0 ? "},\"side\":{" : ",");
        ec_write_json_string(out, ec_leaf_id(cut->source, leaf));
        ec_buffer_puts(out, side[leaf] ? ":1" : ":0");
    }
    ec_buffer_puts(out, "},\"communities\":[");
    for (uint32_t place = 0; place < cut->count; place++) {
        ec_write_comma(out, place);
        write_community(cut, place, out);
    }
    ec_buffer_puts(out, "]}");
}

static void write_csv(const ec_cut *cut, ec_buffer *out) {
    const uint8_t *side = cut->source.result->side;
    ec_buffer_printf(out, "node,community%s%s\r\n", cut->confidence ? ",confidence" : "",
                     side ? ",side" : "");
    for (uint32_t leaf = 0; leaf < cut->source.result->leaf_count; leaf++) {
        ec_write_csv_cell(out, ec_leaf_id(cut->source, leaf));
        ec_buffer_printf(out, ",%u", ec_number_of(cut, leaf));
        if (cut->confidence) {
            ec_buffer_printf(out, ",%.5g", cut->confidence[leaf]);
        }
        if (side) {
            ec_buffer_printf(out, ",%u", side[leaf]);
        }
        ec_buffer_puts(out, "\r\n");
    }
}

static bool write_partition(const ec_view *view, ec_view_source source, ec_buffer *out,
                            ec_error *error) {
    ec_cut cut;
    bool ok = ec_make_cut(view, source, &cut, error);
    if (ok && ec_has_format(view, "graphml")) {
        ok = ec_write_graphml(&cut, out, error);
    } else if (ok && ec_has_format(view, "csv")) {
        write_csv(&cut, out);
    } else if (ok) {
        ec_sum_cut_weights(&cut);
        ok = ec_score_evidence(&cut, error);
        if (ok) {
            write_json(&cut, out);
        }
    }
    ec_arena_free(&cut.arena);
    return ok;
}

static const ec_view_format formats[] = {
    {.name = "json", .media_type = EC_JSON_TYPE},
    {.name = "csv", .media_type = EC_CSV_TYPE},
    {.name = "graphml", .media_type = "application/graphml+xml"},
    {0}};

const ec_view_type ec_partition_view = {
    .name = "partition",
    .help = "Each node's community",
    .parameters = "format, k, stage",
    .formats = formats,
    .write = write_partition,
};
