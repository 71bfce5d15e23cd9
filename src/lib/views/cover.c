/* The view `cover`: overlapping communities, with each node's share in each community that it
 * belongs to. */
#include "explain/cover.h"
#include "detect/rebuilt_network.h"
#include "views/cut.h"
#include "views/write.h"

enum {
    BYTES_PER_EDGE = 48 /* for the estimate of memory, beyond the rebuilt network */
};

typedef struct {
    ec_cut cut;
    ec_rebuilt_network rebuilt;
    ec_cover cover;
} covering;

/* Returns the leaf's communities with its shares in them, and sets *count to their number. */
static const ec_affiliation *affiliations_of(const covering *state, uint32_t leaf,
                                             uint32_t *count) {
    uint32_t node = state->rebuilt.node_of[leaf];
    *count = state->cover.count[node];
    return state->cover.affiliations + state->cover.start[node];
}

static void write_json(const covering *state, ec_buffer *out) {
    const ec_cut *cut = &state->cut;
    ec_buffer_puts(out, "{\"memberships\":{");
    for (uint32_t leaf = 0, count = 0; leaf < cut->source.result->leaf_count; leaf++) {
        const ec_affiliation *own = affiliations_of(state, leaf, &count);
        ec_write_comma(out, leaf);
        ec_write_json_string(out, ec_leaf_id(cut->source, leaf));
        for (uint32_t i = 0; i < count; i++) {
            ec_buffer_puts(out, i == 0 ? ":[{\"community\":" : "},{\"community\":");
            ec_buffer_unsigned(out, cut->communities[own[i].community].number);
            ec_buffer_puts(out, ",\"share\":");
            ec_write_number(out, own[i].weight);
        }
        ec_buffer_puts(out, "}]");
    }
    ec_buffer_puts(out, "}}");
}

static void write_csv(const covering *state, ec_buffer *out) {
    const ec_cut *cut = &state->cut;
    ec_buffer_puts(out, "node,community,share\r\n");
    for (uint32_t leaf = 0, count = 0; leaf < cut->source.result->leaf_count; leaf++) {
        const ec_affiliation *own = affiliations_of(state, leaf, &count);
        for (uint32_t i = 0; i < count; i++) {
            ec_write_csv_cell(out, ec_leaf_id(cut->source, leaf));
            ec_buffer_printf(out, ",%u,", cut->communities[own[i].community].number);
            ec_write_number(out, own[i].weight);
            ec_buffer_puts(out, "\r\n");
        }
    }
}

/* Relabels the cut by the network's nodes, and computes state->cover from it. */
static bool find_cover(covering *state, ec_error *error) {
    ec_rebuilt_network *rebuilt = &state->rebuilt;
    ec_partition partition = {.label =
                                  EC_ARRAY(&rebuilt->arena, uint32_t, rebuilt->network.node_count),
                              .count = state->cut.count};
    if (!ec_arena_ok(&rebuilt->arena, error)) {
        return false;
    }
    for (uint32_t node = 0; node < rebuilt->network.node_count; node++) {
        partition.label[node] = state->cut.label[rebuilt->leaf_of[node]];
    }
    return ec_find_cover(&rebuilt->network, &partition, &state->cover, error);
}

static bool write_cover(const ec_view *view, ec_view_source source, ec_buffer *out,
                        ec_error *error) {
    covering state = {0};
    bool ok =
        ec_make_cut(view, source, &state.cut, error) &&
        ec_rebuild_network(&state.rebuilt, source.graph, source.options, source.result, error) &&
        find_cover(&state, error);
    if (ok && ec_has_format(view, "csv")) {
        write_csv(&state, out);
    } else if (ok) {
        write_json(&state, out);
    }
    ec_arena_free(&state.cover.arena);
    ec_rebuilt_network_free(&state.rebuilt);
    ec_arena_free(&state.cut.arena);
    return ok;
}

static size_t estimate_memory(const ec_view *view, ec_view_source source) {
    (void)view;
    return ec_rebuilt_network_memory(source.graph) +
           (size_t)source.graph->edge_count * BYTES_PER_EDGE;
}

const ec_view_type ec_cover_view = {
    .name = "cover",
    .help = "Each node's shares in overlapping communities",
    .parameters = "format, k, stage",
    .formats = ec_json_or_csv,
    .write = write_cover,
    .estimate_memory = estimate_memory,
};
