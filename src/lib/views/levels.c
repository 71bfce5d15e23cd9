/* The view `levels`: the cuts of the dendrogram that are worth showing. */
#include "explain/levels.h"
#include "detect/rebuilt_network.h"
#include "views/view.h"
#include "views/write.h"

enum {
    BYTES_PER_NODE = 240 /* for the estimate of memory, beyond the rebuilt network */
};

static bool find_levels(ec_view_source source, const ec_dendrogram *tree, ec_tree_levels *levels,
                        ec_error *error) {
    ec_rebuilt_network rebuilt;
    ec_description description;
    ec_join *joins = NULL;
    bool ok = ec_rebuild_network(&rebuilt, source.graph, source.options, source.result, error) &&
              ec_rebuild_joins(&rebuilt, tree, &joins, error) &&
              ec_description_init(&description, &rebuilt.model, &rebuilt.arena, error) &&
              ec_find_levels(&rebuilt.objective, &description, joins, levels, error);
    ec_rebuilt_network_free(&rebuilt);
    return ok;
}

static void write_level(const ec_dendrogram *tree, const ec_tree_level *level, ec_buffer *out) {
    ec_buffer_printf(out, "{\"k\":%u,\"min_resolution\":", tree->leaf_count - level->join_count);
    ec_write_rounded(out, level->min_resolution);
    ec_buffer_puts(out, ",\"max_resolution\":");
    ec_write_rounded(out, level->max_resolution);
    ec_buffer_puts(out, ",\"modularity\":");
    ec_write_number(out, tree->modularity[level->join_count]);
    ec_buffer_puts(out, ",\"score\":");
    ec_write_rounded(out, level->score);
    ec_buffer_printf(out, ",\"clear\":%s}", level->is_clear ? "true" : "false");
}

static bool check_graph(const ec_graph_summary *graph, ec_error *error) {
    if (graph->is_signed) {
        return EC_FAIL_OFFERING(
            "negative=drop", error, EC_INVALID, "conflicting-options",
            "A graph with negative weights has no levels: there a higher resolution may "
            "join communities as well as part them. Ask for a partition with k, or upload "
            "it with negative=drop.");
    }
    return true;
}

static bool write_levels(const ec_view *view, ec_view_source source, ec_buffer *out,
                         ec_error *error) {
    const ec_result *result = source.result;
    const ec_dendrogram *tree = ec_result_tree(result, view->stage);
    ec_tree_levels levels = {0};
    if (!check_graph(&(ec_graph_summary){.is_signed = source.graph->is_signed}, error)) {
        error->choices = (ec_choices){0}; /* the job has run, so no option can help */
        return false;
    }
    if (tree->merge_count > 0 && !find_levels(source, tree, &levels, error)) {
        return false;
    }
    ec_buffer_puts(out, "{\"levels\":[");
    for (size_t i = 0; i < levels.count; i++) {
        ec_write_comma(out, i);
        write_level(tree, &levels.items[i], out);
    }
    ec_buffer_puts(out, "]}");
    return true;
}

static size_t estimate_memory(const ec_view *view, ec_view_source source) {
    (void)view;
    return ec_rebuilt_network_memory(source.graph) +
           (size_t)source.graph->node_count * BYTES_PER_NODE;
}

const ec_view_type ec_levels_view = {
    .name = "levels",
    .help = "The cuts of the dendrogram that are worth showing",
    .parameters = "stage",
    .formats = ec_json_only,
    .write = write_levels,
    .estimate_memory = estimate_memory,
    .check_graph = check_graph,
};
