#include "read/json_layout.h"

#include "base/arena.h"

/* The members that hold a graph further in, in order of preference. */
static const char *const wrappers[] = {"elements", "graph", "graphs", "series", "data"};

enum {
    ELEMENTS,
    GRAPH,
    GRAPHS,
    SERIES,
    DATA,
    MAX_WRAPPING = 4
};

typedef struct {
    ec_json nodes;
    ec_json edges;
    ec_json columns;
    ec_json wrapped[EC_COUNT(wrappers)];
} members;

static bool has_key(const ec_json_cursor *member, const char *name) {
    return ec_text_is_any_case(ec_json_raw(member->key), name);
}

static bool has_items(ec_json container) {
    ec_json_cursor cursor = ec_json_enter(container);
    return ec_json_next(&cursor);
}

/* Of two members that may be the list, an array beats anything else, and a full one an empty one.
 */
static int list_rank(ec_json value) {
    return (value.data != NULL) + has_items(value) + 2 * ec_json_is_array(value);
}

static bool keep_list(const ec_json_cursor *member, ec_json *list, ec_json_layout *layout,
                      ec_error *error) {
    if (has_items(*list) && list_rank(member->value) == list_rank(*list)) {
        layout->fault = member->value.data;
        return EC_FAIL(error, EC_INVALID, "ambiguous-graph",
                       "%.*s is a second list of the same kind. Keep one of the two.",
                       EC_QUOTE(member->key));
    }
    *list = list_rank(member->value) > list_rank(*list) ? member->value : *list;
    return true;
}

static bool says_directed(const ec_json_cursor *member) {
    return (has_key(member, "directed") && ec_text_is(member->value, "true")) ||
           (has_key(member, "type") && ec_text_is(member->value, "\"directed\""));
}

static bool list_members(ec_json object, bool outermost, members *found, ec_json_layout *layout,
                         ec_error *error) {
    *found = (members){0};
    bool ok = true;
    for (ec_json_cursor member = ec_json_enter(object); ok && ec_json_next(&member);) {
        layout->directed |= says_directed(&member);
        if (!ec_json_has_value(member.value)) {
            continue;
        }
        if (has_key(&member, "edges") || has_key(&member, "links")) {
            ok = keep_list(&member, &found->edges, layout, error);
        } else if (has_key(&member, "nodes")) {
            ok = keep_list(&member, &found->nodes, layout, error);
        } else if (has_key(&member, "columns")) {
            found->columns = member.value;
        } else if (outermost && has_key(&member, "options")) {
            layout->options = member.value;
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

static bool only_item(ec_json *list, ec_json_layout *layout, ec_error *error) {
    size_t count = 0;
    layout->fault = list->data;
    for (ec_json_cursor item = ec_json_enter(*list); ec_json_next(&item); count++) {
        *list = item.value;
    }
    return count == 1 || EC_FAIL(error, EC_INVALID, count ? "multiple-graphs" : "empty-graph",
                                 "The file holds %zu graphs. Send one graph at a time.", count);
}

static bool settle(const members *found, ec_json_layout *layout, ec_error *error) {
    layout->edges = found->edges;
    /* ECharts calls its nodes "data". */
    bool data_as_nodes = !found->nodes.data && ec_json_is_array(found->wrapped[DATA]);
    layout->nodes = data_as_nodes ? found->wrapped[DATA] : found->nodes;
    if (layout->nodes.data && !ec_json_is_array(layout->nodes) &&
        !ec_json_is_object(layout->nodes)) {
        layout->fault = layout->nodes.data;
        return EC_FAIL(error, EC_INVALID, "invalid-node-list",
                       "The nodes must be an array, or an object keyed by id.");
    }
    layout->fault = layout->edges.data;
    return !layout->edges.data || ec_json_is_array(layout->edges) ||
           EC_FAIL(error, EC_INVALID, "invalid-edge-list", "The edges must be an array.");
}

bool ec_find_json_layout(ec_json root, ec_json_layout *layout, ec_error *error) {
    *layout = (ec_json_layout){0};
    ec_json holder = root;
    size_t wrapper = GRAPH;
    for (int depth = 0; depth < MAX_WRAPPING && holder.data; depth++) {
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
            layout->directed |= says_directed(&option);
        }
        /* Cytoscape leaves out an empty edge list. */
        bool is_graph = ec_json_is_array(found.edges) || (wrapper == ELEMENTS && found.nodes.data);
        for (wrapper = 0; wrapper < DATA && !found.wrapped[wrapper].data;) {
            wrapper++;
        }
        holder = has_items(found.nodes) ? (ec_json){0} : found.wrapped[wrapper];
        if (is_graph || (found.edges.data && !holder.data)) {
            return settle(&found, layout, error);
        }
        if (wrapper == DATA && found.columns.data) {
            layout->fault = found.columns.data;
            return EC_FAIL(
                error, EC_INVALID, "no-edge-list",
                "The JSON is a table with its column names apart. Save each row as an object, as "
                "pandas does with orient=\"records\", or save it as CSV.");
        }
        if ((wrapper == GRAPHS || wrapper == SERIES) && ec_json_is_array(holder) &&
            !only_item(&holder, layout, error)) {
            return false;
        }
    }
    layout->fault = root.data;
    return EC_FAIL(error, EC_INVALID, "no-edge-list",
                   "The JSON has no edge list. Put the edges in an array named \"edges\" or "
                   "\"links\", which may be empty.");
}
