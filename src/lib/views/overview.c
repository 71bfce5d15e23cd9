/* The view `overview`: the communities as the nodes of a small graph, for drawing. */
#include "base/sort.h"
#include "views/cut.h"
#include "views/write.h"

enum {
    NAMED_MEMBERS = 8 /* how many of a community's strongest members are listed */
};

/* Writes the mean of the members' first two coordinates. */
static void write_centroid(const ec_cut *cut, const uint32_t *members, uint32_t size,
                           ec_buffer *out) {
    const ec_result *result = cut->source.result;
    for (size_t axis = 0; axis < 2; axis++) {
        double sum = 0;
        for (uint32_t i = 0; axis < result->kept_dimensions && i < size; i++) {
            sum += result->coordinates[(size_t)members[i] * result->kept_dimensions + axis];
        }
        ec_buffer_puts(out, axis ? "," : ",\"centroid\":[");
        ec_write_rounded(out, sum / size * result->length_unit);
    }
    ec_buffer_puts(out, "]");
}

/* Writes the community at `place` as a node of the overview. `own` is the job's own partition. */
static void write_node(const ec_cut *cut, const ec_cut *own, uint32_t place, ec_buffer *out) {
    const ec_shown_community *community = &cut->communities[place];
    const uint32_t *members = cut->members + cut->member_start[place];
    ec_buffer_printf(out, "{\"id\":%u,\"size\":%u,\"community\":", community->number,
                     community->size);
    ec_write_number(out, cut->lies_within_own ? ec_number_of(own, members[0]) : (double)NAN);
    ec_buffer_puts(out, ",\"modularity\":");
    ec_write_number(out, ec_modularity_term(&community->sums, &cut->whole));
    ec_write_measures(cut, place, out);
    write_centroid(cut, members, community->size, out);
    for (uint32_t i = 0; i < EC_MIN(community->size, NAMED_MEMBERS); i++) {
        ec_buffer_puts(out, i ? "," : ",\"members\":[");
        ec_write_json_string(out, ec_leaf_id(cut->source, members[i]));
    }
    ec_buffer_puts(out, "]}");
}

/* Returns the place of the community that an edge leaves, and sets *to to that of the one it
 * enters. An undirected edge leaves the lower place. Returns EC_NONE unless the edge joins two
 * different communities among the first `top`. */
static uint32_t places_of(const ec_cut *cut, const ec_edge *edge, uint32_t top, uint32_t *to) {
    if (cut->leaf_of[edge->source] == EC_NONE || cut->leaf_of[edge->target] == EC_NONE) {
        return EC_NONE;
    }
    uint32_t source = cut->label[cut->leaf_of[edge->source]];
    uint32_t target = cut->label[cut->leaf_of[edge->target]];
    bool is_reversed = !cut->source.graph->is_directed && source > target;
    *to = is_reversed ? source : target;
    if (source == target || EC_MAX(source, target) >= top) {
        return EC_NONE;
    }
    return is_reversed ? target : source;
}

typedef struct {
    double positive;
    double negative;
} link_weights;

static void write_link(const ec_cut *cut, uint32_t from, uint32_t to, link_weights weights,
                       ec_buffer *out) {
    ec_buffer_printf(out, "{\"source\":%u,\"target\":%u,\"weight\":", cut->communities[from].number,
                     cut->communities[to].number);
    ec_write_number(out, weights.positive + weights.negative);
    if (cut->source.graph->is_signed) {
        ec_buffer_puts(out, ",\"negative_weight\":");
        ec_write_number(out, weights.negative);
    }
    ec_buffer_puts(out, "}");
}

/* Writes the total weight between each linked pair of the first `top` communities. The edges are
 * sorted by the community that they leave, and each group is then summed by the one that they
 * enter. */
static bool write_links(ec_cut *cut, uint32_t top, ec_buffer *out, ec_error *error) {
    const ec_graph *graph = cut->source.graph;
    uint64_t *between = EC_ARRAY(&cut->arena, uint64_t, 2 * (size_t)graph->edge_count);
    link_weights *weights = EC_ARRAY(&cut->arena, link_weights, top);
    uint32_t *touched = EC_ARRAY(&cut->arena, uint32_t, top);
    if (!ec_arena_ok(&cut->arena, error)) {
        return false;
    }
    uint32_t count = 0;
    uint32_t to = 0;
    for (uint32_t i = 0; i < graph->edge_count; i++) {
        between[count] = ec_keyed(places_of(cut, &graph->edges[i], top, &to), i);
        /* Keeps the edge only if it joins two communities, without a branch. */
        count += between[count] >> 32 != EC_NONE;
    }
    ec_sort_keyed(between, between + count, count);
    for (uint32_t i = 0, written = 0; i < count;) {
        uint32_t from = (uint32_t)(between[i] >> 32);
        uint32_t links = 0;
        for (; i < count && between[i] >> 32 == from; i++) {
            const ec_edge *edge = &graph->edges[(uint32_t)between[i]];
            places_of(cut, edge, top, &to);
            if (weights[to].positive == 0 && weights[to].negative == 0) {
                touched[links++] = to;
            }
            weights[to].positive += fmax(edge->weight, 0);
            weights[to].negative += fmin(edge->weight, 0);
        }
        for (const uint32_t *other = touched; other < touched + links; other++) {
            ec_write_comma(out, written++);
            write_link(cut, from, *other, weights[*other], out);
            weights[*other] = (link_weights){0};
        }
    }
    return true;
}

static bool write_json(ec_cut *cut, const ec_cut *own, uint32_t top, ec_buffer *out,
                       ec_error *error) {
    ec_sum_cut_weights(cut);
    if (!ec_score_evidence(cut, error) || !ec_rank_members(cut, error)) {
        return false;
    }
    ec_buffer_puts(out, "{\"modularity\":");
    ec_write_number(out, cut->modularity);
    ec_buffer_puts(out, cut->source.graph->is_directed ? ",\"directed\":true" : "");
    ec_buffer_printf(out, ",\"community_count\":%u,\"nodes\":[", cut->count);
    for (uint32_t place = 0; place < top; place++) {
        ec_write_comma(out, place);
        write_node(cut, own, place, out);
    }
    ec_buffer_puts(out, "],\"links\":[");
    bool ok = write_links(cut, top, out, error);
    ec_buffer_puts(out, "]}");
    return ok;
}

static bool write_overview(const ec_view *view, ec_view_source source, ec_buffer *out,
                           ec_error *error) {
    ec_cut cut;
    ec_cut own = {0};
    bool ok = ec_make_cut(view, source, &cut, error) &&
              (!view->has_k || ec_make_cut(&(ec_view){0}, source, &own, error)) &&
              write_json(&cut, view->has_k ? &own : &cut,
                         view->top ? EC_MIN(view->top, cut.count) : cut.count, out, error);
    ec_arena_free(&own.arena);
    ec_arena_free(&cut.arena);
    return ok;
}

const ec_view_type ec_overview_view = {
    .name = "overview",
    .help = "The communities, and the weights between them",
    .parameters = "k, stage, top",
    .formats = ec_json_only,
    .write = write_overview,
};
