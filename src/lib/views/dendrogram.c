/* The view `dendrogram`, as SciPy's list of merges, as Newick, or as nested JSON.
 *
 * Every format is written from the top of the tree: the part above its first `skipped` merges, with
 * the clusters at that level as leaves. Without the parameter `top`, no merge is skipped. */
#include "views/cut.h"
#include "views/write.h"

#include <stdio.h>

/* Deeper nesting overflows the stack of common JSON parsers. */
enum {
    MAX_TREE_DEPTH = 400
};

/* The part of a dendrogram that is shown. Its clusters are numbered afresh, as in SciPy. */
typedef struct {
    ec_view_source source;
    const ec_dendrogram *whole;
    bool is_cut_off;     /* the parameter `top` was given */
    uint32_t skipped;    /* how many of the whole tree's first merges are hidden */
    ec_dendrogram tree;  /* its leaf i is community i of the cut after the skipped merges */
    uint32_t *sample;    /* for each cluster, one leaf of the whole tree that lies under it */
    uint32_t *nodes;     /* for each cluster, how many of the graph's nodes lie under it */
    uint32_t *parent;    /* of each cluster; 0 for a root */
    uint32_t *community; /* of each leaf of the whole tree */
    ec_arena arena;
} dendrogram_top;

/* Fills the top's merges, `sample`, `nodes` and `parent`. `number` maps each cluster of the whole
 * tree to its cluster in the top. The caller fills it for the leaves, and this function for the
 * merges. */
static void renumber(dendrogram_top *top, uint32_t *number) {
    const ec_dendrogram *whole = top->whole;
    ec_dendrogram *tree = &top->tree;
    for (uint32_t leaf = 0; leaf < whole->leaf_count; leaf++) {
        top->sample[number[leaf]] = leaf;
        top->nodes[number[leaf]]++;
    }
    for (uint32_t i = 0; i < whole->merge_count; i++) {
        ec_merge merge = whole->merges[i];
        uint32_t left = number[merge.left];
        uint32_t right = number[merge.right];
        uint32_t made = i < top->skipped ? left : tree->leaf_count + i - top->skipped;
        number[whole->leaf_count + i] = made;
        if (i >= top->skipped) {
            tree->merges[i - top->skipped] =
                (ec_merge){.left = left,
                           .right = right,
                           .size = ec_cluster_size(tree, left) + ec_cluster_size(tree, right),
                           .height = merge.height};
            top->nodes[made] = merge.size;
            top->parent[left] = top->parent[right] = made;
            top->sample[made] = top->sample[left];
        }
    }
}

/* Whether the top's leaves are exactly the job's communities, and the result stores numbers for
 * them. */
static bool shows_own_numbers(const dendrogram_top *top) {
    const ec_result *result = top->source.result;
    return result->number && top->whole == &result->refined_tree &&
           top->skipped == top->whole->cut && top->is_cut_off &&
           ec_is_cut_the_partition(result, top->whole);
}

/* Sets place[leaf] to the top's leaf that holds each leaf of the whole tree. The top's leaves are
 * ordered as the view `partition` lists the communities at that level. */
static bool order_leaves(const dendrogram_top *top, uint32_t *place, ec_error *error) {
    if (!shows_own_numbers(top)) {
        return ec_dendrogram_cut(top->whole, top->skipped, place, error);
    }
    ec_cut cut;
    bool ok = ec_make_cut(&(ec_view){0}, top->source, &cut, error);
    if (ok) {
        memcpy(place, cut.label, top->whole->leaf_count * sizeof *place);
    }
    ec_arena_free(&cut.arena);
    return ok;
}

static bool build_top(dendrogram_top *top, ec_error *error) {
    const ec_dendrogram *whole = top->whole;
    ec_dendrogram *tree = &top->tree;
    *tree = (ec_dendrogram){.leaf_count = whole->leaf_count - top->skipped,
                            .merge_count = whole->merge_count - top->skipped,
                            .modularity = whole->modularity + top->skipped};
    size_t clusters = (size_t)tree->leaf_count + tree->merge_count;
    tree->merges = EC_ARRAY(&top->arena, ec_merge, tree->merge_count);
    top->sample = EC_ARRAY(&top->arena, uint32_t, clusters);
    top->nodes = EC_ARRAY(&top->arena, uint32_t, clusters);
    top->parent = EC_ARRAY(&top->arena, uint32_t, clusters);
    top->community = EC_ARRAY(&top->arena, uint32_t, whole->leaf_count);
    uint32_t *number =
        EC_ARRAY(&top->arena, uint32_t, (size_t)whole->leaf_count + whole->merge_count);
    if (!ec_arena_ok(&top->arena, error) || !order_leaves(top, number, error) ||
        !ec_dendrogram_cut(whole, whole->cut, top->community, error)) {
        return false;
    }
    if (top->source.result->number && whole == &top->source.result->refined_tree) {
        top->community = top->source.result->number;
    }
    renumber(top, number);
    return true;
}

/* Writes the node's id if the leaf is a single node, and otherwise "cluster-N". */
static void write_leaf_name(const dendrogram_top *top, uint32_t leaf,
                            void (*write)(ec_buffer *, ec_text), ec_buffer *out) {
    if (top->nodes[leaf] == 1) {
        write(out, ec_leaf_id(top->source, top->sample[leaf]));
        return;
    }
    char name[32];
    snprintf(name, sizeof name, "cluster-%u",
             shows_own_numbers(top) ? top->community[top->sample[leaf]] : leaf);
    write(out, ec_text_of(name));
}

static bool has_graph_heights(const dendrogram_top *top) {
    return top->source.result->graph_heights && top->whole == &top->source.result->refined_tree;
}

/* Returns a cluster's height for output. Distances are stored as multiples of length_unit. */
static double height_of(const dendrogram_top *top, uint32_t cluster) {
    return ec_cluster_height(&top->tree, cluster) *
           (has_graph_heights(top) ? 1 : top->source.result->length_unit);
}

/* Writes the format `json`: the leaves, SciPy's linkage matrix, and the modularity at each
 * level. */
static void write_merges(const dendrogram_top *top, bool with_sizes, ec_buffer *out) {
    const ec_dendrogram *tree = &top->tree;
    ec_buffer_printf(out, "{\"dimension\":%u,\"leaves\":[", top->source.result->dimension);
    for (uint32_t leaf = 0; leaf < tree->leaf_count; leaf++) {
        ec_write_comma(out, leaf);
        write_leaf_name(top, leaf, ec_write_json_string, out);
    }
    for (uint32_t leaf = 0; with_sizes && leaf < tree->leaf_count; leaf++) {
        ec_buffer_printf(out, "%s%u", leaf == 0 ? "],\"leaf_sizes\":[" : ",", top->nodes[leaf]);
    }
    ec_buffer_puts(out, "],\"merges\":[");
    for (uint32_t i = 0; i < tree->merge_count; i++) {
        ec_write_comma(out, i);
        ec_buffer_printf(out, "[%u,%u,", tree->merges[i].left, tree->merges[i].right);
        /* Zero is written as 0.0, or NumPy would read a linkage whose heights are all 0 as
         * integers. */
        double height = height_of(top, tree->leaf_count + i);
        ec_buffer_printf(out, height > 0 ? "%.8g,%u]" : "%.1f,%u]", height, tree->merges[i].size);
    }
    ec_buffer_puts(out, "],\"modularity\":[");
    for (uint32_t i = 0; i <= tree->merge_count; i++) {
        ec_write_comma(out, i);
        ec_write_number(out, top->source.result->has_edges ? tree->modularity[i] : NAN);
    }
    ec_buffer_puts(out, "],\"cut\":");
    bool has_cut =
        top->whole->cut >= top->skipped && ec_is_cut_the_partition(top->source.result, top->whole);
    ec_write_number(out, has_cut ? top->whole->cut - top->skipped : (double)NAN);
    if (has_graph_heights(top)) {
        ec_buffer_printf(out, ",\"height_measure\":\"%s\"",
                         top->source.result->has_signs ? "opposition" : "inverse_resolution");
    }
    ec_buffer_puts(out, "}");
}

/* Writes what comes before a cluster's children, in Newick or in nested JSON. */
static void open_cluster(const dendrogram_top *top, uint32_t cluster, bool newick, ec_buffer *out) {
    bool is_leaf = cluster < top->tree.leaf_count;
    if (newick) {
        if (is_leaf) {
            write_leaf_name(top, cluster, ec_write_newick_label, out);
        } else {
            ec_buffer_puts(out, "(");
        }
        return;
    }
    ec_buffer_puts(out, is_leaf ? "{\"name\":" : "{\"name\":null");
    if (is_leaf) {
        write_leaf_name(top, cluster, ec_write_json_string, out);
    }
    ec_buffer_printf(out, ",\"size\":%u,\"height\":", top->nodes[cluster]);
    ec_write_rounded(out, height_of(top, cluster));
    /* The cluster exists after this many merges of the whole tree. If that is no later than the
     * cut, it lies within one community. */
    uint32_t needed = top->skipped + (is_leaf ? 0 : cluster - top->tree.leaf_count + 1);
    bool within = top->nodes[cluster] == 1 || needed <= top->whole->cut;
    ec_buffer_puts(out, ",\"community\":");
    ec_write_number(out, within ? top->community[top->sample[cluster]] : (double)NAN);
    ec_buffer_puts(out, is_leaf ? "" : ",\"children\":[");
}

/* Writes what comes after a cluster's children. `above` is its parent's height, which gives
 * Newick's branch length, or is negative if it has no parent. */
static void close_cluster(const dendrogram_top *top, uint32_t cluster, double above, bool newick,
                          ec_buffer *out) {
    bool is_leaf = cluster < top->tree.leaf_count;
    if (!newick) {
        ec_buffer_puts(out, is_leaf ? "}" : "]}");
        return;
    }
    if (!is_leaf) {
        ec_buffer_puts(out, ")");
    }
    if (above >= 0) {
        ec_buffer_puts(out, ":");
        ec_write_rounded(out, above - height_of(top, cluster));
    }
}

/* Writes the tree under `root`, and returns its depth. It follows parent links instead of
 * recursing, so a tree of any depth needs no stack. */
static uint32_t write_subtree(const dendrogram_top *top, uint32_t root, double above_root,
                              bool newick, ec_buffer *out) {
    const ec_dendrogram *tree = &top->tree;
    uint32_t deepest = 0;
    for (uint32_t cluster = root, depth = 0;;) {
        open_cluster(top, cluster, newick, out);
        if (cluster >= tree->leaf_count) {
            cluster = tree->merges[cluster - tree->leaf_count].left;
            depth++;
            deepest = EC_MAX(deepest, depth);
            continue;
        }
        for (;; cluster = top->parent[cluster], depth--) {
            if (cluster == root) {
                close_cluster(top, cluster, above_root, newick, out);
                return deepest;
            }
            close_cluster(top, cluster, height_of(top, top->parent[cluster]), newick, out);
            uint32_t sibling = tree->merges[top->parent[cluster] - tree->leaf_count].right;
            if (cluster != sibling) {
                ec_buffer_puts(out, ",");
                cluster = sibling;
                break;
            }
        }
    }
}

/* Writes Newick or nested JSON. A disconnected graph gives a forest, whose trees are joined under
 * an extra root at the greatest of their heights. Fails if the JSON would be nested too deeply. */
static bool write_nested(const dendrogram_top *top, bool newick, ec_buffer *out, ec_error *error) {
    uint32_t clusters = top->tree.leaf_count + top->tree.merge_count;
    bool forest = top->tree.leaf_count - top->tree.merge_count > 1;
    double highest = forest ? 0 : -1;
    for (uint32_t cluster = 0; forest && cluster < clusters; cluster++) {
        highest = EC_MAX(highest, height_of(top, cluster));
    }
    if (forest && !newick) {
        ec_buffer_printf(out, "{\"name\":null,\"size\":%u,\"height\":", top->whole->leaf_count);
        ec_write_rounded(out, highest);
        ec_buffer_puts(out, ",\"community\":null,\"children\":[");
    }
    if (forest && newick) {
        ec_buffer_puts(out, "(");
    }
    uint32_t deepest = 0;
    for (uint32_t cluster = clusters, roots = 0; cluster-- > 0;) {
        if (top->parent[cluster] == 0) {
            ec_write_comma(out, roots++);
            uint32_t depth = write_subtree(top, cluster, highest, newick, out);
            deepest = EC_MAX(deepest, depth);
        }
    }
    if (forest) {
        ec_buffer_puts(out, newick ? ")" : "]}");
    }
    if (newick) {
        ec_buffer_puts(out, ";\n");
    } else if (deepest > MAX_TREE_DEPTH) {
        uint32_t fitting_top = top->tree.leaf_count - top->tree.merge_count + MAX_TREE_DEPTH - 1;
        ec_error_set(error, EC_INVALID, "tree-too-deep",
                     "The tree is %u levels deep, and nested JSON is limited to %d. Add top=%u to "
                     "keep only the highest clusters, or use another format.",
                     deepest, MAX_TREE_DEPTH, fitting_top);
        ec_offer_number(&error->choices, "top", fitting_top);
        ec_offer(&error->choices, "format=json format=newick");
        return false;
    }
    return true;
}

static bool write_dendrogram(const ec_view *view, ec_view_source source, ec_buffer *out,
                             ec_error *error) {
    dendrogram_top top = {.source = source,
                          .whole = ec_result_tree(source.result, view->stage),
                          .is_cut_off = view->top > 0};
    uint32_t leaves = view->top ? EC_MIN(view->top, top.whole->leaf_count) : top.whole->leaf_count;
    bool ok =
        ec_merges_for(top.whole, "top", leaves, &top.skipped, error) && build_top(&top, error);
    if (ok && ec_has_format(view, "json")) {
        write_merges(&top, view->top > 0, out);
    } else if (ok) {
        ok = write_nested(&top, ec_has_format(view, "newick"), out, error);
    }
    ec_arena_free(&top.arena);
    return ok;
}

static const ec_view_format formats[] = {
    {.name = "json", .media_type = EC_JSON_TYPE},
    {.name = "newick", .media_type = "text/plain; charset=utf-8"},
    {.name = "tree", .media_type = EC_JSON_TYPE},
    {0}};

const ec_view_type ec_dendrogram_view = {
    .name = "dendrogram",
    .help = "The hierarchy of merges",
    .parameters = "format, stage, top",
    .formats = formats,
    .write = write_dendrogram,
};
