#include "read/json/layout.h"

#include "base/arena.h"
#include "read/vocabulary.h"

/* The keys under which a graph may be nested, in order of preference. */
static const char *const wrappers[] = {"elements", "graph", "graphs", "series", "data"};

/* Indices into `wrappers`. */
enum {
    ELEMENTS,
    GRAPH,
    GRAPHS,
    SERIES,
    DATA
};

enum {
    MAX_LEVELS = 4 /* the levels that are searched, counting the top */
};

#define OTHER_EDGE_NAMES " connections relationships rels relations arcs edgelist edgeindex ties "
#define MATRIX_NAMES " matrix adjacencymatrix adjmatrix "
#define ADJACENCY_NAMES " adjacency adj adjacencylist adjlist neighbors neighbours "

/* The members of one object that may be the graph or contain it. */
typedef struct {
    ec_json nodes;
    ec_json edges;
    ec_json other_nodes; /* "vertices", used only if there is no other node list */
    ec_json other_edges; /* one of OTHER_EDGE_NAMES, used if `edges` is missing or empty */
    ec_json wrapped[EC_COUNT(wrappers)]; /* the container under each key of `wrappers` */
} members;

static bool has_key(const ec_json_cursor *member, const char *name) {
    return ec_text_is_any_case(ec_json_raw(member->key), name);
}

/* Whether the value is a container that is not empty. */
static bool has_items(ec_json container) {
    return ec_json_is_container(container) && ec_text_trim(ec_text_after(container, 1)).size > 1;
}

/* Ranks a candidate for the node or edge list. An array beats anything else, and after that a
 * container with items beats one without. */
static int list_rank(ec_json value) {
    if (!value.data) {
        return 0;
    }
    int rank = ec_json_is_array(value) ? 3 : 1;
    return has_items(value) ? rank + 1 : rank;
}

/* Stores the member in *list if it outranks what is there. Fails if both have items and the same
 * rank, as with two full arrays "edges" and "links". */
static bool keep_list(const ec_json_cursor *member, ec_json *list, ec_json_layout *layout,
                      ec_error *error) {
    if (has_items(*list) && list_rank(member->value) == list_rank(*list)) {
        layout->error_at = member->value.data;
        return EC_FAIL(error, EC_INVALID, "ambiguous-graph",
                       "%.*s is a second list of the same kind. Keep one of the two.",
                       EC_QUOTE(member->key));
    }
    *list = list_rank(member->value) > list_rank(*list) ? member->value : *list;
    return true;
}

/* Notes a member that states the graph's direction: "directed": true, or "type": "directed". */
static void note_direction(const ec_json_cursor *member, ec_json_layout *layout) {
    if (has_key(member, "directed") || has_key(member, "type")) {
        bool is_type = has_key(member, "type");
        layout->directed |= ec_text_is(member->value, is_type ? "\"directed\"" : "true");
        layout->undirected |= ec_text_is(member->value, is_type ? "\"undirected\"" : "false");
    }
}

bool ec_is_layout_name(ec_json key) {
    return ec_name_is_one_of(
        key, " nodes edges links vertices elements graph graphs series data options "
             "columns" OTHER_EDGE_NAMES MATRIX_NAMES ADJACENCY_NAMES);
}

/* Classifies a member that is not called nodes, edges or links. */
static void note_other_member(const ec_json_cursor *member, members *found,
                              ec_json_layout *layout) {
    if (!has_items(member->value)) {
        if (!found->other_edges.data && ec_json_is_array(member->value) &&
            ec_name_is_one_of(member->key, OTHER_EDGE_NAMES)) {
            found->other_edges = member->value;
        }
    } else if (!has_items(found->other_edges) && ec_name_is_one_of(member->key, OTHER_EDGE_NAMES)) {
        found->other_edges = member->value;
        layout->is_edge_index =
            ec_name_is_one_of(member->key, " edgeindex ") && ec_json_count(member->value, 3) == 2;
    } else if (ec_name_is_one_of(member->key, MATRIX_NAMES ADJACENCY_NAMES)) {
        layout->adjacency = member->value;
        layout->says_matrix = ec_name_is_one_of(member->key, MATRIX_NAMES);
    } else if (ec_name_is_one_of(member->key, " edgeweight edgeweights edgeattr weights ") &&
               ec_json_is_array(member->value)) {
        layout->weights = member->value;
    } else if (has_key(member, "vertices")) {
        found->other_nodes = member->value;
    } else if (has_key(member, "columns")) {
        layout->columns = member->value;
    } else if (ec_name_is_one_of(member->key, " index labels names ids ") &&
               ec_json_is_array(member->value)) {
        layout->row_names = member->value;
    } else if (ec_json_is_array(member->value) && !ec_is_layout_name(member->key) &&
               member->value.size > layout->unused_list.size) {
        layout->unused_list = member->value;
    }
}

/* Sorts an object's members into `found` and `layout`, in one pass. Only the outermost object
 * may hold eigencut's options. */
static bool list_members(ec_json object, bool outermost, members *found, ec_json_layout *layout,
                         ec_error *error) {
    *found = (members){0};
    bool ok = true;
    for (ec_json_cursor member = ec_json_enter(object); ok && ec_json_next(&member);) {
        note_direction(&member, layout);
        if (!ec_json_has_value(member.value)) {
            continue;
        }
        if (has_key(&member, "edges") || has_key(&member, "links")) {
            ok = keep_list(&member, &found->edges, layout, error);
        } else if (has_key(&member, "nodes")) {
            ok = keep_list(&member, &found->nodes, layout, error);
        } else if (outermost && has_key(&member, "options")) {
            layout->options = member.value;
        } else {
            note_other_member(&member, found, layout);
        }
        for (size_t i = 0; i < EC_COUNT(wrappers); i++) {
            bool holds = ec_json_is_object(member.value) || ec_json_is_array(member.value);
            if (holds && has_key(&member, wrappers[i])) {
                found->wrapped[i] = member.value;
            }
        }
    }
    return ok;
}

/* Replaces a list of graphs by its only item. Fails if it has none, or several. */
static bool take_only_item(ec_json *list, ec_json_layout *layout, ec_error *error) {
    size_t count = 0;
    layout->error_at = list->data;
    for (ec_json_cursor item = ec_json_enter(*list); ec_json_next(&item); count++) {
        *list = item.value;
    }
    if (count == 1) {
        return true;
    }
    return EC_FAIL(error, EC_INVALID, count ? "multiple-graphs" : "empty-graph",
                   "The file holds %zu graphs. Send one graph at a time.", count);
}

/* Chooses the node list and the edge list among an object's members. Fails if either is not a
 * container. */
static bool choose_lists(const members *found, ec_json_layout *layout, ec_error *error) {
    bool uses_other =
        !has_items(found->edges) && (has_items(found->other_edges) || !found->edges.data);
    layout->edges = uses_other ? found->other_edges : found->edges;
    if (!uses_other && found->other_edges.size > layout->unused_list.size) {
        layout->unused_list = found->other_edges;
    }
    layout->is_edge_index &= uses_other;
    layout->nodes = found->nodes;
    /* ECharts calls its nodes "data", and Kumu "elements". */
    ec_json others[] = {found->wrapped[DATA], uses_other ? found->wrapped[ELEMENTS] : (ec_json){0},
                        found->other_nodes};
    for (size_t i = 0; !layout->nodes.data && i < EC_COUNT(others); i++) {
        layout->nodes = ec_json_is_array(others[i]) ? others[i] : layout->nodes;
        layout->nodes_are_guessed = layout->nodes.data && i == 2 && !uses_other;
    }
    if (layout->nodes.data && !ec_json_is_container(layout->nodes)) {
        layout->error_at = layout->nodes.data;
        return EC_FAIL(error, EC_INVALID, "invalid-node-list",
                       "The nodes must be an array, or an object keyed by id.");
    }
    layout->error_at = layout->edges.data;
    if (!layout->edges.data || ec_json_is_container(layout->edges)) {
        return true;
    }
    return EC_FAIL(error, EC_INVALID, "invalid-edge-list", "The edges must be an array.");
}

bool ec_find_json_layout(ec_json root, ec_json_layout *layout, ec_error *error) {
    *layout = (ec_json_layout){0};
    ec_json holder = root;
    size_t wrapper = GRAPH;
    for (int depth = 0; depth < MAX_LEVELS && ec_json_is_container(holder); depth++) {
        layout->holder = holder;
        if (ec_json_is_array(holder)) {
            layout->nodes = layout->edges = holder;
            layout->mixed = true;
            return true;
        }
        members found;
        if (!list_members(holder, depth == 0, &found, layout, error)) {
            return false;
        }
        for (ec_json_cursor option = ec_json_enter(layout->options);
             option.has_keys && ec_json_next(&option);) {
            note_direction(&option, layout);
        }
        /* Cytoscape leaves out an empty edge list. */
        if (wrapper == ELEMENTS && found.nodes.data && !found.edges.data) {
            found.edges = ec_text_of("[]");
        }
        for (wrapper = 0; wrapper < DATA && !found.wrapped[wrapper].data;) {
            wrapper++;
        }
        /* The search ends here if this object has nodes or an array of edges, or has no wrapper.
         * It also ends if "elements" or "data" is an array beside a list of edges, since that is
         * a node list. */
        holder = has_items(found.nodes) ? (ec_json){0} : found.wrapped[wrapper];
        if (ec_json_is_array(found.edges) || !holder.data ||
            (ec_json_is_array(holder) && ec_json_is_array(found.other_edges) &&
             (wrapper == ELEMENTS || wrapper == DATA))) {
            return choose_lists(&found, layout, error);
        }
        if ((wrapper == GRAPHS || wrapper == SERIES) && ec_json_is_array(holder) &&
            !take_only_item(&holder, layout, error)) {
            return false;
        }
    }
    return true;
}
