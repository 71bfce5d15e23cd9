/* Adjacency lists in JSON. The lists may be keyed by node, be in the nodes' order, or lie in a
 * field of each node. */
#include "read/json/forms.h"

#include "read/edges.h"
#include "read/json/edges.h"
#include "read/vocabulary.h"

enum {
    SAMPLED_NODES = 300,    /* the form is guessed from this many lists */
    SAMPLED_NEIGHBORS = 20, /* the entries that are sampled in each list */
    MAX_FIELDS = 16         /* the most fields that are considered as a node's list of neighbours */
};

/* The usual names of a field that lists a node's neighbours. */
#define LIST_NAMES                                                                                 \
    " neighbors neighbours adjacent adjacency adjacencies adj links edges connections friends "    \
    "imports dependencies deps targets children follows following references out to "

/* One entry of a list of neighbours. */
typedef struct {
    ec_json id;
    ec_json details; /* a weight, an object of attributes, or absent */
} neighbor;

/* Parses the cursor's current entry. It is a member "id": details, an object that names the
 * neighbour and holds the edge's attributes, a pair [id, weight], or a plain id. */
static neighbor neighbor_at(const ec_json_cursor *entry) {
    static const char *const names[] = {"target",    "to",     "node", "nodeTo", "neighbor",
                                        "neighbour", "vertex", "id",   "name"};
    if (entry->has_keys) {
        return (neighbor){.id = entry->key, .details = entry->value};
    }
    for (size_t i = 0; ec_json_is_object(entry->value) && i < EC_COUNT(names); i++) {
        ec_json id = ec_json_member(entry->value, names[i]);
        if (id.data) {
            return (neighbor){.id = id, .details = entry->value};
        }
    }
    ec_json_cursor part = ec_json_enter(entry->value);
    if (ec_json_is_array(entry->value) && ec_json_count(entry->value, 3) == 2 &&
        ec_json_next(&part) && ec_json_next(&part)) {
        return (neighbor){.id = ec_json_first(entry->value), .details = part.value};
    }
    return (neighbor){.id = entry->value};
}

/* Counts over a sample of neighbours. */
typedef struct {
    size_t seen;
    size_t known;   /* those whose id is a known node's */
    size_t numbers; /* those whose id is a number */
} neighbor_counts;

/* Adds the first entries of a list to the counts, looking their ids up in `nodes`. */
static void sample_list(ec_reader *reader, const ec_builder *nodes, ec_json list,
                        neighbor_counts *counts) {
    ec_json_cursor entry = ec_json_enter(list);
    for (size_t i = 0; i < SAMPLED_NEIGHBORS && ec_json_next(&entry); i++) {
        ec_json id = neighbor_at(&entry).id;
        counts->seen++;
        if (ec_builder_find(nodes, ec_json_text(id, &reader->scratch)) != EC_NONE) {
            counts->known++;
        }
        if (ec_json_is_number(id)) {
            counts->numbers++;
        }
    }
}

/* Whether the item is [node, [neighbours]], which is how JavaScript writes an entry of a Map. */
static bool is_map_entry(ec_json item) {
    ec_json_cursor part = ec_json_enter(item);
    return ec_json_is_array(item) && ec_json_next(&part) && !ec_json_is_container(part.value) &&
           ec_json_next(&part) && ec_json_is_array(part.value) && !ec_json_next(&part);
}

/* A cursor over the nodes and their lists of neighbours. */
typedef struct {
    ec_json_cursor item;
    bool has_entries;            /* the items are entries of a JavaScript Map */
    size_t count;                /* the lists so far, including the current one */
    char digits[EC_DIGITS_SIZE]; /* holds `id` if that is the list's position */
    ec_json id;
    ec_json list;
} list_cursor;

static list_cursor enter_lists(ec_json lists) {
    return (list_cursor){.item = ec_json_enter(lists),
                         .has_entries =
                             ec_json_is_array(lists) && is_map_entry(ec_json_first(lists))};
}

/* Moves to the next node, and sets the cursor's `id` and `list`. Returns false at the end. */
static bool next_list(list_cursor *cursor) {
    if (!ec_json_next(&cursor->item)) {
        return false;
    }
    cursor->id = cursor->item.has_keys ? cursor->item.key
                                       : ec_format_unsigned(cursor->count, cursor->digits);
    cursor->list = cursor->item.value;
    cursor->count++;
    ec_json_cursor part = ec_json_enter(cursor->list);
    if (cursor->has_entries && ec_json_next(&part)) {
        cursor->id = part.value;
        cursor->list = ec_json_next(&part) ? part.value : part.key;
    }
    return true;
}

bool ec_is_neighbor_lists(ec_json_graph *graph, ec_json lists) {
    ec_reader *reader = graph->reader;
    list_cursor cursor = enter_lists(lists);
    bool is_by_position = !cursor.item.has_keys && !cursor.has_entries;
    /* Bit n is set if some list has n entries. Arrays of one length, or only of lengths 2 and 3,
     * are more likely edges or a matrix. */
    uint64_t widths = 0;
    while (is_by_position && cursor.count < SAMPLED_NODES && next_list(&cursor) &&
           ec_json_is_array(cursor.list)) {
        widths |= (uint64_t)1 << ec_json_count(cursor.list, 63);
    }
    if (is_by_position && (__builtin_popcountll(widths) < 2 || widths == (1 << 2 | 1 << 3))) {
        return false;
    }
    ec_builder owners = {.reservation = reader->builder->reservation};
    ec_error ignored;
    bool fits = true;
    for (cursor = enter_lists(lists); fits && next_list(&cursor);) {
        uint32_t owner = 0;
        fits =
            (ec_json_is_container(cursor.list) || !ec_json_has_value(cursor.list)) &&
            ec_builder_node(&owners, ec_json_text(cursor.id, &reader->scratch), &owner, &ignored);
    }
    neighbor_counts counts = {0};
    for (cursor = enter_lists(lists); fits && cursor.count < SAMPLED_NODES && next_list(&cursor);) {
        sample_list(reader, &owners, cursor.list, &counts);
    }
    ec_builder_free(&owners);
    return counts.known > 0 &&
           (is_by_position ? counts.known == counts.seen : 5 * counts.known >= counts.seen);
}

/* Adds the edge from `node` to `other`, with any weight among the neighbour's attributes. */
static bool add_edge(ec_json_graph *graph, uint32_t node, uint32_t other, neighbor next,
                     ec_error *error) {
    ec_fields fields;
    ec_json_fields(next.details, &graph->dialect, &graph->reader->scratch, &fields);
    fields.ends[0] = next.id;
    return (!next.details.data || ec_read_json_weight(graph, next.details, &fields, error)) &&
           ec_add_edge(graph->reader, node, other, error);
}

/* Sets *node to a neighbour's node, given its position in the node list or its id. */
static bool find_neighbor(ec_json_graph *graph, ec_json value, uint32_t *node, ec_error *error) {
    if (graph->by_index) {
        return ec_resolve_end(graph, EC_TARGET, value, node, error);
    }
    ec_text id;
    return ec_json_id(value, &graph->reader->scratch, &id, error) &&
           ec_endpoint_node(graph->reader, EC_TARGET, id, node, error);
}

/* Adds the edge, or the parallel edges, that one entry of a node's list stands for. */
static bool add_neighbor(ec_json_graph *graph, uint32_t node, neighbor next, ec_error *error) {
    ec_reader *reader = graph->reader;
    uint32_t other = 0;
    reader->place = next.id.data;
    if (!find_neighbor(graph, next.id, &other, error)) {
        return false;
    }
    if (ec_json_has_value(next.details) && !ec_json_is_object(next.details)) {
        reader->place = next.details.data;
        return ec_add_cell(reader, node, other, ec_json_text(next.details, &reader->scratch),
                           error);
    }
    /* networkx numbers the parallel edges of a multigraph. */
    ec_json_cursor parallel = ec_json_enter(next.details);
    if (!ec_json_next(&parallel) || !ec_is_numeral(ec_json_raw(parallel.key)) ||
        !ec_json_is_object(parallel.value)) {
        return add_edge(graph, node, other, next, error);
    }
    bool ok = true;
    do {
        ok = add_edge(graph, node, other, (neighbor){.id = next.id, .details = parallel.value},
                      error);
    } while (ok && ec_json_next(&parallel));
    return ok;
}

static bool read_list(ec_json_graph *graph, uint32_t node, ec_json list, ec_error *error) {
    if (ec_json_has_value(list) && !ec_json_is_container(list)) {
        return EC_FAIL_AT(graph->reader, list.data, error, EC_INVALID, "invalid-adjacency",
                          "A node's neighbours must be an array or an object, not %.*s.",
                          EC_QUOTE(list));
    }
    bool ok = true;
    for (ec_json_cursor entry = ec_json_enter(list); ok && ec_json_next(&entry);) {
        ok = add_neighbor(graph, node, neighbor_at(&entry), error);
    }
    return ok;
}

/* Counts each edge once if all are listed from both ends, and records the format. Returns true. */
static bool finish(ec_json_graph *graph) {
    ec_merge_reverse_edges(graph->reader, 0);
    graph->reader->reading->settled.input_format = EC_INPUT_ADJACENCY;
    return true;
}

bool ec_read_neighbor_lists(ec_json_graph *graph, ec_json lists, ec_error *error) {
    ec_reader *reader = graph->reader;
    list_cursor cursor = enter_lists(lists);
    bool is_in_order = !cursor.item.has_keys && !cursor.has_entries && graph->listed_count > 0;
    neighbor_counts counts = {0};
    while (is_in_order && cursor.count < SAMPLED_NODES && next_list(&cursor)) {
        sample_list(reader, reader->builder, cursor.list, &counts);
    }
    /* Neighbours are positions in the node list if all are numbers and some are not ids. */
    graph->by_index = counts.known < counts.seen && counts.numbers == counts.seen;
    if (graph->listed_count == 0) {
        ec_decide_two_mode(reader, false);
    }
    bool ok = !is_in_order || ec_json_count(lists, SIZE_MAX) == graph->listed_count ||
              EC_FAIL_AT(reader, lists.data, error, EC_INVALID, "invalid-adjacency",
                         "There must be a list of neighbours for each of the %zu nodes.",
                         graph->listed_count);
    for (cursor = enter_lists(lists); ok && next_list(&cursor);) {
        ec_text id;
        uint32_t node = is_in_order ? ec_listed_node(graph, cursor.count - 1) : 0;
        reader->place = cursor.item.value.data;
        ok = (is_in_order || (ec_json_id(cursor.id, &reader->scratch, &id, error) &&
                              ec_endpoint_node(reader, EC_SOURCE, id, &node, error))) &&
             read_list(graph, node, cursor.list, error);
    }
    reader->has_edge_list = true;
    return ok && finish(graph);
}

/* A field of the nodes that may list their neighbours. */
typedef struct {
    ec_text name;
    neighbor_counts counts;
} candidate;

/* Samples the nodes for fields that hold a non-empty container. Fills `fields`, which has
 * MAX_FIELDS entries, and returns how many it found. */
static size_t sample_fields(ec_json_graph *graph, candidate *fields) {
    size_t count = 0;
    size_t sampled = 0;
    for (ec_json_cursor node = ec_json_enter(graph->layout.nodes);
         sampled < SAMPLED_NODES && ec_json_next(&node);) {
        bool has_list = false;
        for (ec_field_cursor field = ec_enter_fields(node.value); ec_next_field(&field);) {
            size_t i = 0;
            while (i < count && !ec_text_equal(fields[i].name, ec_json_raw(field.key))) {
                i++;
            }
            if (i < MAX_FIELDS && ec_json_first(field.value).data) {
                count = EC_MAX(count, i + 1);
                fields[i].name = ec_json_raw(field.key);
                sample_list(graph->reader, graph->reader->builder, field.value, &fields[i].counts);
                has_list = true;
            }
        }
        if (has_list) {
            sampled++;
        }
    }
    return count;
}

/* Chooses the field that lists the neighbours: the one that the option `target` names, else one
 * with a usual name, else one that mostly holds node ids. Returns NULL if there is none, and
 * warns if the choice is a guess. */
static const candidate *choose_field(ec_reader *reader, const candidate *fields, size_t count) {
    const char *given = reader->options->target;
    const candidate *best = NULL;
    size_t qualified = 0;
    for (const candidate *field = fields; field < fields + count; field++) {
        bool is_usual = ec_name_is_one_of(field->name, LIST_NAMES);
        bool qualifies = given[0] ? ec_text_is_any_case(field->name, given)
                                  : is_usual || 2 * field->counts.known > field->counts.seen;
        if (!qualifies) {
            continue;
        }
        if (!best || (is_usual && !ec_name_is_one_of(best->name, LIST_NAMES))) {
            best = field;
        }
        qualified++;
    }
    if (best && !given[0] &&
        (qualified > 1 || !ec_name_is_one_of(best->name, LIST_NAMES) ||
         (best->counts.known == 0 && best->counts.numbers == 0))) {
        ec_warn(reader->warnings, "assumed-neighbors",
                "The field \"%.*s\" was taken for each node's neighbours. Name the right one with "
                "target=.",
                EC_QUOTE(best->name));
    }
    return best;
}

bool ec_read_neighbor_fields(ec_json_graph *graph, ec_error *error) {
    ec_reader *reader = graph->reader;
    candidate fields[MAX_FIELDS] = {0};
    const candidate *chosen = choose_field(reader, fields, sample_fields(graph, fields));
    if (!chosen) {
        return true;
    }
    graph->by_index = chosen->counts.known == 0 && chosen->counts.numbers == chosen->counts.seen;
    reader->reading->settled.source[0] = '\0';
    ec_set_name(reader->reading->settled.target, chosen->name);
    bool ok = true;
    ec_json_cursor node = ec_json_enter(graph->layout.nodes);
    for (size_t position = 0; ok && position < graph->listed_count && ec_json_next(&node);
         position++) {
        for (ec_field_cursor field = ec_enter_fields(node.value); ok && ec_next_field(&field);) {
            if (ec_text_equal(ec_json_raw(field.key), chosen->name)) {
                ok = read_list(graph, ec_listed_node(graph, position), field.value, error);
            }
        }
    }
    return ok && finish(graph);
}
