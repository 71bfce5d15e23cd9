/* The view `compare`: how well the job's partition agrees with another, on their common nodes. */
#include "graph/overlap.h"
#include "views/choices.h"
#include "views/cut.h"
#include "views/write.h"

/* Returns the modularity of the partition `label`, on the subgraph of the leaves that have a label
 * in `other`. `sums` is zeroed workspace, with an item for each of the `count` labels. */
static double modularity_of(const ec_cut *cut, const uint32_t *label, const uint32_t *other,
                            ec_community_sums *sums, uint32_t count) {
    const ec_graph *graph = cut->source.graph;
    ec_community_sums whole = {0};
    for (const ec_edge *edge = graph->edges; edge < graph->edges + graph->edge_count; edge++) {
        uint32_t source = cut->leaf_of[edge->source];
        uint32_t target = cut->leaf_of[edge->target];
        if (source != EC_NONE && target != EC_NONE && other[source] != EC_NONE &&
            other[target] != EC_NONE) {
            ec_sum_edge(edge->weight, graph->is_directed, &sums[label[source]],
                        &sums[label[target]], &whole);
        }
    }
    double modularity = 0;
    for (uint32_t i = 0; i < count; i++) {
        modularity += ec_modularity_term(&sums[i], &whole);
    }
    return modularity;
}

/* Writes "matches": for each of the job's communities, the other partition's community that shares
 * the most nodes with it. Then closes the object. `best` is zeroed workspace, with an item for each
 * community. */
static void write_matches(const ec_cut *cut, const ec_overlaps *table, const ec_membership *other,
                          ec_overlap *best, ec_buffer *out) {
    for (const ec_overlap *cell = table->cells; cell < table->cells + table->count; cell++) {
        if (cell->shared > best[cell->own].shared) {
            best[cell->own] = *cell;
        }
    }
    ec_buffer_puts(out, ",\"matches\":[");
    for (uint32_t place = 0, written = 0; place < cut->count; place++) {
        ec_overlap match = best[place];
        if (match.shared == 0) {
            continue;
        }
        ec_text name = ec_builder_node_id(&other->names, match.other);
        uint32_t number = 0;
        uint32_t sizes[] = {table->own_sizes[place], table->other_sizes[match.other_rank]};
        ec_write_comma(out, written++);
        ec_buffer_printf(out,
                         "{\"community\":%u,\"size\":%u,\"match\":", cut->communities[place].number,
                         sizes[0]);
        if (ec_parse_community_number(name, &number)) {
            ec_buffer_unsigned(out, number);
        } else {
            ec_write_json_string(out, name);
        }
        ec_buffer_printf(out, ",\"match_size\":%u,\"overlap\":%u,\"jaccard\":", sizes[1],
                         match.shared);
        ec_write_number(out, (double)match.shared / (sizes[0] + sizes[1] - match.shared));
        ec_buffer_puts(out, "}");
    }
    ec_buffer_puts(out, "]}");
}

/* Writes the agreement scores and the matches as a JSON object. Fails if the partitions have no
 * node in common. */
static bool compare(ec_cut *cut, const ec_membership *other, ec_buffer *out, ec_error *error) {
    uint32_t leaves = cut->source.result->leaf_count;
    uint32_t *label = EC_ARRAY(&cut->arena, uint32_t, leaves);
    ec_community_sums *sums =
        EC_ARRAY(&cut->arena, ec_community_sums, cut->count + other->names.node_count);
    ec_overlap *best = EC_ARRAY(&cut->arena, ec_overlap, cut->count);
    for (uint32_t leaf = 0; label && leaf < leaves; leaf++) {
        label[leaf] = ec_label_of(other, ec_leaf_id(cut->source, leaf));
    }
    ec_overlaps table;
    ec_agreement scores;
    if (!ec_arena_ok(&cut->arena, error) ||
        !ec_count_overlaps(cut->label, label, leaves, &cut->arena, &table, error)) {
        return false;
    }
    if (table.node_count == 0) {
        return EC_FAIL(error, EC_INVALID, "no-common-nodes",
                       "The other partition has none of this job's nodes, such "
                       "as \"%.*s\". Send a label for each node's id.",
                       EC_QUOTE(ec_leaf_id(cut->source, 0)));
    }
    if (!ec_score_agreement(&table, &scores, error)) {
        return false;
    }
    const struct {
        const char *name;
        double value;
    } figures[] = {
        {"{\"node_count\":", table.node_count},
        {",\"only_here\":", leaves - table.node_count},
        {",\"only_there\":", other->ids.node_count - table.node_count},
        {",\"k\":", cut->count},
        {",\"other_k\":", other->names.node_count},
        {",\"ami\":", scores.adjusted_mutual_information},
        {",\"nmi\":", scores.normalized_mutual_information},
        {",\"ari\":", scores.adjusted_rand_index},
        {",\"modularity\":", modularity_of(cut, cut->label, label, sums, cut->count)},
        {",\"other_modularity\":",
         modularity_of(cut, label, label, sums + cut->count, other->names.node_count)},
    };
    for (size_t i = 0; i < EC_COUNT(figures); i++) {
        ec_buffer_puts(out, figures[i].name);
        ec_write_number(out, figures[i].value);
    }
    write_matches(cut, &table, other, best, out);
    return ec_buffer_ok(out, error);
}

static bool write_comparison(const ec_view *view, ec_view_source source, ec_buffer *out,
                             ec_error *error) {
    ec_cut cut;
    bool ok = ec_make_cut(view, source, &cut, error) && compare(&cut, view->labels, out, error);
    if (ok) {
        ec_reopen_object(out);
        bool is_refined = source.result->refined && view->stage == EC_STAGE_REFINED;
        ec_buffer_printf(out,
                         ",\"stage\":\"%s\",\"warnings\":", is_refined ? "refined" : "spectral");
        ec_write_warnings(out, view->label_warnings);
        ec_buffer_puts(out, "}");
    }
    ec_arena_free(&cut.arena);
    return ok;
}

const ec_view_type ec_comparison_view = {
    .name = "compare",
    .help = "The agreement with another partition",
    .parameters = "k, other_k, stage, column, node_id",
    .formats = ec_json_only,
    .takes_labels = true,
    .write = write_comparison,
};
