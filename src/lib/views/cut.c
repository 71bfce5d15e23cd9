#include "views/cut.h"

#include "base/sort.h"
#include "explain/evidence.h"
#include "views/write.h"

bool ec_merges_for(const ec_dendrogram *tree, const char *name, uint32_t clusters, uint32_t *merges,
                   ec_error *error) {
    uint32_t components = tree->leaf_count - tree->merge_count;
    if (clusters < components || clusters > tree->leaf_count) {
        return EC_FAIL(
            error, EC_INVALID, "invalid-option",
            "%s runs from %u to %u: from the number of components to the number of nodes.", name,
            components, tree->leaf_count);
    }
    *merges = tree->leaf_count - clusters;
    return true;
}

/* Sets cut->label and cut->count from the community numbers that the result stores, which may have
 * gaps. The labels are places: 0 for the largest community, with ties going to the lower number. */
static bool label_by_numbers(ec_cut *cut, ec_error *error) {
    const ec_result *result = cut->source.result;
    uint32_t leaves = result->leaf_count;
    uint64_t *order = EC_ARRAY(&cut->arena, uint64_t, 2 * (size_t)leaves);
    if (!ec_arena_ok(&cut->arena, error)) {
        return false;
    }
    /* Sort the leaves by number, and give them consecutive labels. */
    for (uint32_t leaf = 0; leaf < leaves; leaf++) {
        order[leaf] = ec_keyed(result->number[leaf], leaf);
    }
    ec_sort_keyed(order, order + leaves, leaves);
    cut->count = 0;
    for (uint32_t i = 0; i < leaves; i++) {
        if (i == 0 || order[i] >> 32 != order[i - 1] >> 32) {
            cut->count++;
        }
        cut->label[(uint32_t)order[i]] = cut->count - 1;
    }
    /* Sort the communities by the key leaves - size, which puts the largest first. */
    for (uint32_t community = 0; community < cut->count; community++) {
        order[community] = ec_keyed(leaves, community);
    }
    for (uint32_t leaf = 0; leaf < leaves; leaf++) {
        order[cut->label[leaf]] -= ec_keyed(1, 0);
    }
    ec_sort_keyed(order, order + leaves, cut->count);
    /* The second half of `order` maps each label to its place. */
    for (uint32_t place = 0; place < cut->count; place++) {
        order[leaves + (uint32_t)order[place]] = place;
    }
    for (uint32_t leaf = 0; leaf < leaves; leaf++) {
        cut->label[leaf] = (uint32_t)order[leaves + cut->label[leaf]];
    }
    return true;
}

/* Fills the communities' numbers, sizes and members, and cut->leaf_of. `numbers` has each leaf's
 * community number; if it is NULL, a community's number is its place. */
static bool list_communities(ec_cut *cut, const uint32_t *numbers, ec_error *error) {
    const ec_result *result = cut->source.result;
    cut->communities = EC_ARRAY(&cut->arena, ec_shown_community, cut->count);
    cut->member_start = EC_ARRAY(&cut->arena, uint32_t, cut->count + 1);
    if (!ec_arena_ok(&cut->arena, error)) {
        return false;
    }
    ec_list_members(cut->label, result->leaf_count, cut->count, cut->member_start, cut->members);
    memset(cut->leaf_of, 0xFF, cut->source.graph->node_count * sizeof *cut->leaf_of);
    for (uint32_t leaf = 0; leaf < result->leaf_count; leaf++) {
        cut->communities[cut->label[leaf]].number = numbers ? numbers[leaf] : cut->label[leaf];
        cut->communities[cut->label[leaf]].size++;
        cut->leaf_of[result->graph_node[leaf]] = leaf;
    }
    return true;
}

/* Whether k selects the job's own partition. It means the dendrogram's cut wherever there is one,
 * in every view, and that is another partition if a community is not connected. */
static bool is_own_k(const ec_result *result, const ec_dendrogram *tree, uint32_t k) {
    bool has_cut = k >= tree->leaf_count - tree->merge_count;
    return k == result->community_count && (ec_is_cut_the_partition(result, tree) || !has_cut);
}

/* `k_name` is the parameter's name in an error. */
static bool make_cut(const ec_view *view, const char *k_name, ec_view_source source, ec_cut *cut,
                     ec_error *error) {
    const ec_result *result = source.result;
    const ec_dendrogram *tree = ec_result_tree(result, view->stage);
    bool is_own_tree = tree == ec_result_tree(result, EC_STAGE_REFINED);
    bool is_own = is_own_tree && (!view->has_k || is_own_k(result, tree, view->k));
    uint32_t merges = tree->cut;
    *cut = (ec_cut){.source = source};
    if (view->has_k && !is_own && !ec_merges_for(tree, k_name, view->k, &merges, error)) {
        return false;
    }
    cut->count = tree->leaf_count - merges;
    cut->modularity = NAN;
    if (result->has_edges) {
        cut->modularity = is_own ? result->modularity : tree->modularity[merges];
    }
    cut->lies_within_own = is_own || (is_own_tree && merges <= tree->cut);
    cut->confidence = is_own ? result->confidence : NULL;
    cut->label = EC_ARRAY(&cut->arena, uint32_t, tree->leaf_count);
    cut->leaf_of = EC_ARRAY(&cut->arena, uint32_t, source.graph->node_count);
    cut->members = EC_ARRAY(&cut->arena, uint32_t, tree->leaf_count);
    cut->strength = EC_ARRAY(&cut->arena, double, tree->leaf_count);
    const uint32_t *numbers = is_own ? result->number : NULL;
    if (!ec_arena_ok(&cut->arena, error)) {
        return false;
    }
    bool ok =
        numbers ? label_by_numbers(cut, error) : ec_dendrogram_cut(tree, merges, cut->label, error);
    return ok && list_communities(cut, numbers, error);
}

bool ec_make_cut(const ec_view *view, ec_view_source source, ec_cut *cut, ec_error *error) {
    return make_cut(view, "k", source, cut, error);
}

void ec_sum_cut_weights(ec_cut *cut) {
    const ec_graph *graph = cut->source.graph;
    for (const ec_edge *edge = graph->edges; edge < graph->edges + graph->edge_count; edge++) {
        uint32_t source = cut->leaf_of[edge->source];
        uint32_t target = cut->leaf_of[edge->target];
        if (source == EC_NONE || target == EC_NONE) {
            continue;
        }
        double size = fabs(edge->weight);
        ec_shown_community *from = &cut->communities[cut->label[source]];
        ec_shown_community *to = &cut->communities[cut->label[target]];
        cut->volume += 2 * size;
        cut->strength[source] += size;
        cut->strength[target] += size;
        ec_sum_edge(edge->weight, graph->is_directed, &from->sums, &to->sums, &cut->whole);
        if (from != to) {
            from->boundary += size;
            to->boundary += size;
        }
    }
}

bool ec_rank_members(ec_cut *cut, ec_error *error) {
    uint64_t *order = EC_ARRAY(&cut->arena, uint64_t, 2 * (size_t)cut->communities[0].size);
    for (uint32_t community = 0; order && cut->volume > 0 && community < cut->count; community++) {
        uint32_t *members = cut->members + cut->member_start[community];
        uint32_t size = cut->communities[community].size;
        for (uint32_t i = 0; i < size; i++) {
            order[i] = ec_keyed(~ec_float_key((float)(cut->strength[members[i]] / cut->volume)),
                                members[i]);
        }
        ec_sort_keyed(order, order + size, size);
        for (uint32_t i = 0; i < size; i++) {
            members[i] = (uint32_t)order[i];
        }
    }
    return ec_arena_ok(&cut->arena, error);
}

bool ec_score_evidence(ec_cut *cut, ec_error *error) {
    ec_grouping grouping = {.graph = cut->source.graph,
                            .leaf_of = cut->leaf_of,
                            .label = cut->label,
                            .side = cut->source.result->side,
                            .leaf_count = cut->source.result->leaf_count,
                            .count = cut->count};
    cut->evidence = EC_ARRAY(&cut->arena, double, cut->count);
    return ec_arena_ok(&cut->arena, error) && ec_weigh_evidence(&grouping, cut->evidence, error);
}

void ec_write_measures(const ec_cut *cut, uint32_t place, ec_buffer *out) {
    const ec_shown_community *community = &cut->communities[place];
    ec_buffer_puts(out, ",\"internal_weight\":");
    const ec_community_sums *sums = &community->sums;
    ec_write_number(out, sums->positive.inside - sums->negative.inside);
    ec_buffer_puts(out, ",\"conductance\":");
    double volume = 2 * (sums->positive.inside + sums->negative.inside) + community->boundary;
    /* Conductance is boundary / min(volume, the rest's volume). The fmax keeps it at most 1
     * despite rounding. */
    double smaller = fmax(fmin(volume, cut->volume - volume), community->boundary);
    ec_write_number(out, community->boundary > 0 ? community->boundary / smaller : 0);
    ec_buffer_puts(out, ",\"evidence\":");
    ec_write_rounded(out, cut->evidence[place]);
    ec_buffer_puts(out,
                   cut->evidence[place] < EC_WEAK_BELOW ? ",\"weak\":true" : ",\"weak\":false");
}

bool ec_refuse_other_k(ec_error *error) {
    return EC_FAIL(
        error, EC_INVALID, "invalid-option",
        "other_k cuts another job's dendrogram, and these labels have none. Leave it out.");
}

bool ec_add_partition(const ec_view *view, ec_view_source source, ec_membership *membership,
                      ec_error *error) {
    ec_cut cut;
    bool ok = make_cut(view, "other_k", source, &cut, error);
    for (uint32_t leaf = 0; ok && leaf < source.result->leaf_count; leaf++) {
        char digits[EC_DIGITS_SIZE];
        ok = ec_membership_add(membership, ec_leaf_id(source, leaf),
                               ec_format_unsigned(ec_number_of(&cut, leaf), digits), error);
    }
    ec_arena_free(&cut.arena);
    return ok;
}
