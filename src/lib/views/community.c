/* The view `communities/{number}`: one community's subgraph, in a form that can be uploaded. */
#include "views/cut.h"
#include "views/graph_data.h"
#include "views/write.h"

/* Writes the first `top` members of the community at `place`, and the edges between them. `shown`
 * is workspace: a flag for each node of the graph, all false at first. */
static void write_subgraph(const ec_cut *cut, uint32_t place, uint32_t top, bool *shown,
                           ec_buffer *out) {
    const ec_graph *graph = cut->source.graph;
    const ec_shown_community *community = &cut->communities[place];
    ec_buffer_printf(out, "{\"community\":%u,\"size\":%u,", community->number, community->size);
    ec_write_upload_options(graph, out);
    ec_buffer_puts(out, "\"nodes\":[");
    for (uint32_t i = 0; i < EC_MIN(community->size, top); i++) {
        uint32_t leaf = cut->members[cut->member_start[place] + i];
        shown[cut->source.result->graph_node[leaf]] = true;
        ec_write_comma(out, i);
        ec_buffer_puts(out, "{\"id\":");
        ec_write_json_string(out, ec_leaf_id(cut->source, leaf));
        if (cut->confidence) {
            ec_buffer_printf(out, ",\"confidence\":%.5g", cut->confidence[leaf]);
        }
        if (cut->source.result->side) {
            ec_buffer_printf(out, ",\"side\":%u", cut->source.result->side[leaf]);
        }
        ec_buffer_puts(out, "}");
    }
    ec_buffer_puts(out, "],\"edges\":[");
    size_t count = 0;
    for (const ec_edge *edge = graph->edges; edge < graph->edges + graph->edge_count; edge++) {
        if (shown[edge->source] && shown[edge->target]) {
            ec_write_comma(out, count++);
            ec_write_edge(graph, edge, out);
        }
    }
    ec_buffer_puts(out, "]}");
}

static bool write_community(const ec_view *view, ec_view_source source, ec_buffer *out,
                            ec_error *error) {
    ec_cut cut;
    bool ok = ec_make_cut(view, source, &cut, error);
    uint32_t place = 0;
    while (ok && place < cut.count && cut.communities[place].number != view->community) {
        place++;
    }
    if (ok && place == cut.count) {
        ok = EC_FAIL(error, EC_NOT_FOUND, "community-not-found",
                     "None of the %u communities has that number. The overview lists them.",
                     cut.count);
    }
    bool *shown = EC_ARRAY(&cut.arena, bool, source.graph->node_count);
    if (ok) {
        ec_sum_cut_weights(&cut);
        ok = ec_rank_members(&cut, error);
    }
    if (ok) {
        write_subgraph(&cut, place, view->top ? view->top : UINT32_MAX, shown, out);
    }
    ec_arena_free(&cut.arena);
    return ok;
}

const ec_view_type ec_community_view = {
    .name = "communities",
    .help = "The nodes and edges of one community",
    .parameters = "k, stage, top",
    .formats = ec_json_only,
    .takes_number = true,
    .write = write_community,
};
