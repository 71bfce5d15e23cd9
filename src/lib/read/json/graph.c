/* Works out which form a JSON document has, and hands it to the reader of that form. */
#include "read/direction.h"
#include "read/format.h"
#include "read/json/document.h"
#include "read/json/edges.h"
#include "read/json/forms.h"
#include "read/json/options.h"
#include "read/json/table.h"
#include "read/vocabulary.h"

#include <string.h>

typedef bool edge_reader(ec_json_graph *graph, ec_error *error);

/* The ways to match the edges' ends to nodes, in the order tried: by the nodes' ids, by their
 * positions, or by another of their fields. */
static const struct {
    bool by_index;
    const char *field;
} attempts[] = {{.field = ""},
                {.by_index = true, .field = ""},
                {.field = "_id"},
                {.field = "label"},
                {.field = "name"}};

/* Reads the nodes and then the edges, discarding any earlier attempt. */
static bool read_once(ec_json_graph *graph, edge_reader *read_edges, ec_error *error) {
    ec_reader_restart(graph->reader);
    graph->listed.size = graph->listed_count = 0;
    graph->unknown_end = false;
    if (!ec_read_json_nodes(graph, error)) {
        return false;
    }
    if (graph->listed_count == 0) {
        ec_decide_two_mode(graph->reader, false);
    }
    return read_edges(graph, error);
}

/* Reads the nodes and the edges. If an end matches no node, it tries the other `attempts`. If
 * all fail, it reports the error of the one that read the most edges, or that of reading by
 * position if that failed for a reason other than an unknown end. */
static bool read_nodes_and_edges(ec_json_graph *graph, edge_reader *read_edges, ec_error *error) {
    ec_reader *reader = graph->reader;
    ec_warnings before = *reader->warnings;
    bool ok = read_once(graph, read_edges, error);
    /* "vertices" may not be the node list after all, so this tries again without it. */
    if (!ok && graph->layout.nodes_are_guessed) {
        graph->layout.nodes = (ec_json){0};
        *reader->warnings = before;
        return read_once(graph, read_edges, error);
    }
    const char *error_at = reader->place;
    uint32_t max_edges_read = reader->builder->edge_count;
    bool may_retry = graph->unknown_end;
    for (size_t i = 1; !ok && may_retry && i < EC_COUNT(attempts); i++) {
        ec_error other;
        *reader->warnings = before;
        graph->by_index = attempts[i].by_index;
        ec_name_field(&graph->dialect, EC_FIELD_CUSTOM_ID, attempts[i].field);
        ok = read_once(graph, read_edges, &other);
        /* Matching by a field means nothing if the nodes lack that field. */
        bool applies = graph->by_index || graph->nodes_have_ids;
        bool got_further = reader->builder->edge_count > max_edges_read ||
                           (graph->by_index && !graph->unknown_end);
        ok = ok && applies;
        if (!ok && applies && got_further) {
            *error = other;
            error_at = reader->place;
            max_edges_read = reader->builder->edge_count;
        }
    }
    if (ok && graph->by_index) {
        ec_warn(reader->warnings, "index-endpoints",
                "The edges' ends are not the nodes' ids, so they were read as positions in the "
                "node list, from 0.");
    }
    reader->place = error_at;
    return ok;
}

static bool read_matrix(ec_json_graph *graph, ec_json rows, ec_error *error) {
    graph->reader->has_edge_list = true;
    graph->reader->reading->settled.input_format = EC_INPUT_MATRIX;
    return ec_read_json_matrix(graph, rows, error);
}

/* Reads the node list, if there is a separate one, and then the lists of neighbours. */
static bool read_neighbors(ec_json_graph *graph, ec_json lists, ec_error *error) {
    return (graph->layout.mixed || ec_read_json_nodes(graph, error)) &&
           ec_read_neighbor_lists(graph, lists, error);
}

static bool refuse_layout(ec_reader *reader, ec_json root, ec_error *error) {
    return EC_FAIL_AT(reader, root.data, error, EC_INVALID, "no-edge-list",
                      "The JSON has no edge list. Put the edges in an array named \"edges\" or "
                      "\"links\", which may be empty. For columns of ends, name them with source= "
                      "and target=; for lists of neighbours, use input_format=adjacency.");
}

/* Reads a document that has nodes but no edge list, in which each node must list its neighbours
 * in a field. Fails if that gives no edge. */
static bool read_nodes_alone(ec_json_graph *graph, ec_json root, ec_error *error) {
    graph->layout.mixed = false;
    return ec_read_json_nodes(graph, error) && ec_read_neighbor_fields(graph, error) &&
           (graph->reader->builder->edge_count > 0 || refuse_layout(graph->reader, root, error));
}

/* Reads an ordinary list of edges. If an array of mixed items turns out to hold only nodes, it
 * looks for neighbours in their fields. */
static bool read_edge_objects(ec_json_graph *graph, ec_error *error) {
    ec_reader *reader = graph->reader;
    if (!ec_name_json_ends(graph, error) ||
        !read_nodes_and_edges(graph, ec_read_json_edges, error)) {
        return false;
    }
    return !graph->layout.mixed || reader->builder->edge_count > 0 ||
           ec_read_neighbor_fields(graph, error);
}

/* Reads a list of edges. If that fails or finds none, and the list is a table of records, the rules
 * for tables get a try: they know more names for the ends, and leave out rows that lack one. */
static bool read_edges_or_records(ec_json_graph *graph, ec_error *error) {
    ec_reader *reader = graph->reader;
    ec_warnings before = *reader->warnings;
    bool ok = read_edge_objects(graph, error);
    bool is_unclear =
        ok ? reader->builder->edge_count == 0
           : strcmp(error->code, "unknown-node") == 0 || strcmp(error->code, "invalid-edge") == 0;
    if (!is_unclear || (graph->layout.nodes.data && !graph->layout.mixed) ||
        !ec_is_json_records(graph->layout.edges, ok)) {
        return ok;
    }
    ec_json nodes = graph->layout.nodes;
    ec_error other;
    *reader->warnings = before;
    graph->layout.nodes = (ec_json){0};
    graph->by_index = false;
    if (read_once(graph, ec_read_json_table, &other)) {
        return true;
    }
    graph->layout.nodes = nodes;
    ec_name_field(&graph->dialect, EC_FIELD_CUSTOM_ID, "");
    *reader->warnings = before;
    reader->ends_are_guessed = false;
    reader->width = 0;
    reader->reading->settled.header = EC_AUTO;
    return read_edge_objects(graph, error);
}

/* Whether an object's first value is an edge, as in a list of edges that is keyed by id. */
static bool holds_edge_objects(ec_json object, const ec_options *options) {
    ec_json keys[2];
    return ec_has_json_ends(ec_json_first(object), keys) ||
           (options->source[0] && ec_json_member(ec_json_first(object), options->source).data);
}

/* Returns the part of the document that holds the edges, the lists of neighbours or the matrix.
 * It is absent if only a node list was found. */
static ec_json body_of(const ec_json_layout *layout) {
    if (layout->adjacency.data && !ec_json_first(layout->edges).data) {
        return layout->adjacency;
    }
    return layout->edges.data || layout->nodes.data ? layout->edges : layout->holder;
}

/* Reads a document for which the options say input_format=matrix or input_format=adjacency. */
static bool read_requested_form(ec_json_graph *graph, ec_json root, ec_error *error) {
    const ec_options *options = graph->reader->options;
    ec_json body = body_of(&graph->layout);
    if (options->input_format == EC_INPUT_MATRIX && !ec_json_is_object(body)) {
        return read_matrix(graph, body.data ? body : root, error);
    }
    if (!body.data || options->target[0] ||
        (graph->layout.mixed && ec_json_is_object(ec_json_first(body)))) {
        graph->layout.nodes = graph->layout.nodes.data ? graph->layout.nodes : body;
        return read_nodes_alone(graph, root, error);
    }
    return read_neighbors(graph, body, error);
}

/* Guesses the document's form and reads it. In order, it considers nodes that list their
 * neighbours, a matrix, a table of columns, lists of neighbours, and a list of edges. */
static bool read_detected_form(ec_json_graph *graph, ec_json root, ec_error *error) {
    ec_json_layout *layout = &graph->layout;
    const ec_options *options = graph->reader->options;
    ec_json body = body_of(layout);
    /* Options that name ends or a header show that the body is a list or a table of edges. */
    bool may_guess = !options->source[0] && !options->target[0] && options->header != EC_TRUE &&
                     !options->members[0];
    bool is_adjacency = body.data && body.data == layout->adjacency.data;
    ec_json target = options->source[0]
                         ? (ec_json){0}
                         : ec_json_member(ec_json_first(layout->nodes), options->target);
    if (!body.data || (layout->mixed && ec_json_is_array(target))) {
        return read_nodes_alone(graph, root, error);
    }
    if (is_adjacency || (may_guess && layout->mixed && ec_is_json_matrix(graph, body))) {
        return ec_json_is_array(body) && (layout->says_matrix || ec_is_json_matrix(graph, body))
                   ? read_matrix(graph, body, error)
                   : read_neighbors(graph, body, error);
    }
    bool has_lists = may_guess && (layout->mixed || ec_json_is_object(body)) &&
                     ec_is_neighbor_lists(graph, body);
    layout->edges = body;
    /* What could be either a table or lists of neighbours is a table only if it has at most
     * three members, and the first has a number for its key. */
    if (ec_is_json_table(graph, body) &&
        !(has_lists && (ec_json_count(body, 4) > 3 || !ec_is_numeral(ec_json_first_key(body))))) {
        layout->nodes = layout->mixed ? (ec_json){0} : layout->nodes;
        return read_nodes_and_edges(graph, ec_read_json_table, error);
    }
    if (has_lists) {
        return read_neighbors(graph, body, error);
    }
    if (ec_json_is_array(body) || holds_edge_objects(body, options)) {
        return read_edges_or_records(graph, error);
    }
    if (body.data != layout->holder.data) {
        graph->reader->place = body.data;
        return EC_FAIL_OFFERING(
            ec_json_is_object(body) ? "input_format=adjacency" : "", error, EC_INVALID,
            "invalid-edge-list",
            "The edges must be an array. For lists of neighbours, use input_format=adjacency.");
    }
    layout->nodes = body;
    return ec_json_is_object(ec_json_first(body)) ? read_nodes_alone(graph, root, error)
                                                  : refuse_layout(graph->reader, root, error);
}

/* Warns if the largest unused list looks like edges, or is most of the file and much longer than
 * the graph that was read. */
static void warn_of_unused_list(const ec_json_graph *graph, ec_json root) {
    const ec_json_layout *layout = &graph->layout;
    ec_json first = ec_json_first(layout->unused_list);
    ec_json keys[2];
    bool has_ends =
        ec_has_json_ends(first, keys) && ec_name_is_one_of(keys[0], " source from src sourceid ");
    if (has_ends || (2 * layout->unused_list.size > root.size && ec_json_is_container(first) &&
                     ec_json_count(layout->unused_list, SIZE_MAX) >
                         (size_t)2 * (graph->reader->builder->edge_count +
                                      graph->reader->builder->node_count))) {
        ec_warn(graph->reader->warnings, "ignored-content",
                "A list at line %zu was ignored, though it %s. If it holds edges, move them to the "
                "list named \"edges\", and name their fields with source= and target=.",
                ec_line_of(graph->reader, layout->unused_list.data),
                has_ends ? "looks like edges" : "is most of the file");
    }
}

/* Whether the top object maps each node to its neighbours. This is tested before the search for
 * a layout, because a graph of words may have nodes called "data" or "edges". */
static bool is_keyed_by_node(ec_json_graph *graph, ec_json root) {
    return ec_json_is_object(root) && !ec_is_layout_name(ec_json_first_key(root)) &&
           ec_json_count(root, 4) > 3 && ec_is_neighbor_lists(graph, root);
}

/* Recognises VOSviewer's {"network": {"items": [...], "links": [...]}}. If so, it sets the
 * layout, and makes "strength" the default weight. */
static bool find_vosviewer(ec_json_graph *graph, ec_json root) {
    /* The first key is tested first, because looking up a member takes a pass over the file. */
    if (!ec_json_is_object(root) ||
        !ec_name_is_one_of(ec_json_first_key(root), " network config info ")) {
        return false;
    }
    ec_json network = ec_json_member(root, "network");
    ec_json items = ec_json_member(network, "items");
    ec_json links = ec_json_member(network, "links");
    if (!ec_json_is_array(items) || !ec_json_is_array(links)) {
        return false;
    }
    graph->layout.nodes = items;
    graph->layout.edges = links;
    graph->layout.undirected = true;
    char *weight = graph->reader->options->weight;
    if (!weight[0] && ec_json_member(ec_json_first(links), "strength").data) {
        ec_set_name(weight, ec_text_of("strength"));
    }
    return true;
}

/* Sets graph->layout, and applies any options that the document holds. */
static bool find_layout(ec_json_graph *graph, ec_json root, ec_error *error) {
    ec_reader *reader = graph->reader;
    ec_json_layout *layout = &graph->layout;
    if (ec_is_cx(root)) {
        return ec_open_cx2(graph, root, error);
    }
    if (find_vosviewer(graph, root)) {
        layout->holder = layout->edges;
    } else if (is_keyed_by_node(graph, root)) {
        layout->holder = root;
    } else if (!ec_find_json_layout(root, layout, error)) {
        reader->place = layout->error_at;
        return false;
    }
    reader->has_edge_list = layout->edges.data && !layout->mixed;
    return !layout->options.data ||
           ec_read_json_options(reader->text, layout->options, reader->options,
                                reader->option_context, error);
}

static bool read_document(ec_json_graph *graph, ec_json root, ec_error *error) {
    const ec_options *options = graph->reader->options;
    if (!find_layout(graph, root, error)) {
        return false;
    }
    if (options->input_format == EC_INPUT_POINTS) {
        return ec_points_format.read(graph->reader, error);
    }
    ec_start_dialect(&graph->dialect);
    ec_name_field(&graph->dialect, EC_FIELD_CUSTOM_WEIGHT, options->weight);
    if (graph->is_cx2) {
        return read_edge_objects(graph, error);
    }
    if (options->input_format == EC_INPUT_MATRIX || options->input_format == EC_INPUT_ADJACENCY) {
        return read_requested_form(graph, root, error);
    }
    if (options->input_format != EC_INPUT_AUTO && options->input_format != EC_INPUT_JSON) {
        return EC_FAIL(
            error, EC_INVALID, "invalid-option",
            "The file is JSON, so its input_format is json, matrix, adjacency or points.");
    }
    if (!options->source[0] && ec_is_neo4j(root)) {
        return ec_read_neo4j(graph, root, error);
    }
    if (!read_detected_form(graph, root, error)) {
        return false;
    }
    warn_of_unused_list(graph, root);
    return true;
}

static bool read_json_graph(ec_reader *reader, ec_error *error) {
    ec_json root;
    ec_json_graph graph = {.reader = reader};
    bool ok = ec_open_json(reader, &root, error) && read_document(&graph, root, error) &&
              ec_buffer_ok(&reader->scratch, error) && ec_buffer_ok(&graph.key_scratch, error);
    if (ok && reader->options->members[0] && !reader->reading->settled.members[0]) {
        ok = EC_FAIL(
            error, EC_INVALID, "invalid-option",
            "The option members does not apply to this JSON, which is no table. Leave it out.");
    }
    if (graph.layout.directed) {
        ec_warn_of_direction(reader);
    }
    if (graph.layout.undirected) {
        ec_mark_all_undirected(reader);
    }
    ec_buffer_free(&graph.key_scratch);
    ec_buffer_free(&graph.listed);
    return ok;
}

static bool is_json(ec_reader *reader) {
    return ec_is_json(reader->text);
}

const ec_format ec_json_format = {.recognises = is_json,
                                  .takes = EC_TAKES_ENDS | EC_TAKES_HEADER | EC_TAKES_MEMBERS,
                                  .read = read_json_graph};
