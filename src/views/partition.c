#include "views/partition.h"

#include "views/write.h"

typedef struct {
    uint32_t size;
    uint32_t first; /* leaf; the rest follow through `next` */
    double internal;
    double boundary;
} community;

typedef struct {
    ec_view_source source;
    uint32_t count;
    uint32_t *label;
    uint32_t *next;
    community *communities;
    double volume;
    const float *confidence; /* NULL but for the refined partition itself */
} partition;

static void measure(partition *cut, uint32_t *label_of_node) {
    const ec_graph *graph = cut->source.graph;
    const ec_result *result = cut->source.result;
    for (uint32_t leaf = result->leaf_count; leaf-- > 0;) {
        community *home = &cut->communities[cut->label[leaf]];
        cut->next[leaf] = home->first;
        home->first = leaf;
        home->size++;
        label_of_node[result->graph_node[leaf]] = cut->label[leaf] + 1; /* 0: out of scope */
    }
    for (uint32_t i = 0; i < graph->edge_count; i++) {
        ec_edge edge = graph->edges[i];
        uint32_t source = label_of_node[edge.source];
        uint32_t target = label_of_node[edge.target];
        if (source == 0 || target == 0) {
            continue;
        }
        cut->volume += 2 * edge.weight;
        if (source == target) {
            cut->communities[source - 1].internal += edge.weight;
        } else {
            cut->communities[source - 1].boundary += edge.weight;
            cut->communities[target - 1].boundary += edge.weight;
        }
    }
}

static void write_community(const partition *cut, uint32_t number, ec_buffer *out) {
    const community *group = &cut->communities[number];
    ec_buffer_printf(out, "{\"id\":%u,\"size\":%u,\"nodes\":[", number, group->size);
    for (uint32_t i = 0, leaf = group->first; i < group->size; i++, leaf = cut->next[leaf]) {
        ec_write_comma(out, i);
        ec_write_json_string(out, ec_leaf_id(cut->source, leaf));
    }
    ec_buffer_puts(out, "],\"internal_weight\":");
    ec_write_number(out, group->internal);
    ec_buffer_puts(out, ",\"conductance\":");
    double volume = 2 * group->internal + group->boundary;
    double smaller = fmax(fmin(volume, cut->volume - volume), group->boundary);
    ec_write_number(out, group->boundary > 0 ? group->boundary / smaller : 0);
    ec_buffer_puts(out, "}");
}

static void write_json(const partition *cut, double modularity, ec_buffer *out) {
    uint32_t leaves = cut->source.result->leaf_count;
    ec_buffer_puts(out, "{\"modularity\":");
    ec_write_number(out, modularity);
    ec_buffer_printf(out, ",\"community_count\":%u,\"membership\":{", cut->count);
    for (uint32_t leaf = 0; leaf < leaves; leaf++) {
        ec_write_comma(out, leaf);
        ec_write_json_string(out, ec_leaf_id(cut->source, leaf));
        ec_buffer_puts(out, ":");
        ec_buffer_unsigned(out, cut->label[leaf]);
    }
    for (uint32_t leaf = 0; cut->confidence && leaf < leaves; leaf++) {
        ec_buffer_puts(out, leaf == 0 ? "},\"confidence\":{" : ",");
        ec_write_json_string(out, ec_leaf_id(cut->source, leaf));
        ec_buffer_printf(out, ":%.5g", cut->confidence[leaf]);
    }
    ec_buffer_puts(out, "},\"communities\":[");
    for (uint32_t number = 0; number < cut->count; number++) {
        ec_write_comma(out, number);
        write_community(cut, number, out);
    }
    ec_buffer_puts(out, "]}");
}

static void write_csv(const partition *cut, ec_buffer *out) {
    ec_buffer_printf(out, "node,community%s\r\n", cut->confidence ? ",confidence" : "");
    for (uint32_t leaf = 0; leaf < cut->source.result->leaf_count; leaf++) {
        ec_write_csv_cell(out, ec_leaf_id(cut->source, leaf));
        ec_buffer_printf(out, ",%u", cut->label[leaf]);
        if (cut->confidence) {
            ec_buffer_printf(out, ",%.5g", cut->confidence[leaf]);
        }
        ec_buffer_puts(out, "\r\n");
    }
}

bool ec_write_partition(const ec_view *view, ec_view_source source, ec_buffer *out,
                        ec_error *error) {
    const ec_result *result = source.result;
    const ec_dendrogram *tree = ec_result_tree(result, view->stage);
    uint32_t merges = tree->cut;
    if (view->has_k && !ec_merges_for(tree, "k", view->k, &merges, error)) {
        return false;
    }
    ec_arena arena = {0};
    partition cut = {
        .source = source,
        .count = tree->leaf_count - merges,
        .label = EC_ARRAY(&arena, uint32_t, tree->leaf_count),
        .next = EC_ARRAY(&arena, uint32_t, tree->leaf_count),
        .communities = EC_ARRAY(&arena, community, tree->leaf_count - merges),
        .confidence =
            tree == &result->refined_tree && merges == tree->cut ? result->confidence : NULL,
    };
    uint32_t *label_of_node = EC_ARRAY(&arena, uint32_t, source.graph->node_count);
    bool ok = ec_arena_ok(&arena, error) && ec_dendrogram_cut(tree, merges, cut.label, error);
    if (ok && view->format == EC_FORMAT_CSV) {
        write_csv(&cut, out);
    } else if (ok) {
        measure(&cut, label_of_node);
        write_json(&cut, result->has_edges ? tree->modularity[merges] : NAN, out);
    }
    ec_arena_free(&arena);
    return ok;
}
