/* METIS: a line of counts, then each node's neighbours on a line of its own, which may be empty. */
#include "read/edges.h"
#include "read/format.h"
#include "read/formats/numbered.h"
#include "read/nodes.h"

typedef struct {
    uint64_t nodes;
    uint64_t edges;
    /* How many numbers on each line describe the node, before its neighbours. */
    uint64_t leading;
    bool has_weights; /* each neighbour is followed by the edge's weight */
    size_t width;     /* how many numbers the heading itself has */
} heading;

/* Parses the first line, "nodes edges [fmt [ncon]]", and returns whether it is valid. The three
 * digits of fmt say whether there are node sizes, node weights and edge weights. ncon is the
 * number of weights for each node. */
static bool parse_heading(ec_text line, heading *head) {
    uint64_t counts[4] = {0, 0, 0, 1};
    size_t width = ec_parse_counts(line, counts, 4);
    uint64_t flags = counts[2];
    *head = (heading){.nodes = counts[0],
                      .edges = counts[1],
                      .leading = flags / 100 + flags / 10 % 10 * counts[3],
                      .has_weights = flags % 10 != 0,
                      .width = width};
    return width >= 2 && flags % 10 <= 1 && flags / 10 % 10 <= 1 && flags / 100 <= 1 &&
           counts[3] < 1000;
}

/* Returns a node's line without the node's own size and weights. */
static ec_text neighbors_of(const heading *head, ec_text line) {
    for (uint64_t i = 0; i < head->leading; i++) {
        ec_text_take_word(&line);
    }
    return line;
}

/* Guesses whether the text is METIS, which has no signature. The whole file must agree with its
 * counts and list each edge from both ends. If all its lines are as wide as the first, it is
 * left to be read as an edge list, with a warning. */
static bool is_metis(ec_reader *reader) {
    ec_text rest = reader->text;
    heading head;
    if (!parse_heading(ec_take_content_line(&rest, true), &head) || head.edges == 0 ||
        head.nodes < 2) {
        return false;
    }
    uint64_t mirrors = 0;
    uint64_t arcs = 0;
    bool ragged = false;
    ec_text line;
    for (uint64_t node = 1; (line = ec_take_content_line(&rest, false)).data; node++) {
        size_t width = head.leading;
        line = neighbors_of(&head, line);
        for (ec_text word; (word = ec_text_take_word(&line)).size > 0; arcs++) {
            uint64_t other = 0;
            if (node > head.nodes || !ec_parse_unsigned(word, head.nodes, &other) || other == 0 ||
                arcs / 2 >= head.edges) {
                return false;
            }
            mirrors += ec_antisymmetric_hash(node, other);
            width++;
            if (head.has_weights && ec_text_take_word(&line).size > 0) {
                width++;
            }
        }
        ragged |= width != head.width && node <= head.nodes;
    }
    bool fits = mirrors == 0 && arcs == 2 * head.edges;
    if (fits && !ragged) {
        ec_choices *choices =
            ec_warn(reader->warnings, "assumed-format",
                    "The file was read as an edge list, but is also a METIS graph. Say which with "
                    "input_format=edges or input_format=metis.");
        ec_offer(choices, "input_format=edges input_format=metis");
    }
    return fits && ragged;
}

static bool read_neighbors(ec_reader *reader, const heading *head, uint64_t node, ec_text line,
                           ec_error *error) {
    bool ok = true;
    line = neighbors_of(head, line);
    for (ec_text word; ok && (word = ec_text_take_word(&line)).size > 0;) {
        if (node >= head->nodes) {
            return EC_FAIL_AT(reader, word.data, error, EC_UNPARSABLE, "invalid-metis",
                              "There are more lines than the %llu nodes declared.",
                              (unsigned long long)head->nodes);
        }
        uint32_t other = 0;
        ok = ec_parse_node_number(reader, word, head->nodes, &other, error) &&
             (!head->has_weights ||
              ec_set_unnamed_weight(reader, ec_text_take_word(&line), error)) &&
             ec_add_edge(reader, (uint32_t)node, other, error);
    }
    return ok;
}

static bool read_metis(ec_reader *reader, ec_error *error) {
    ec_text rest = reader->text;
    ec_text first = ec_take_content_line(&rest, true);
    heading head;
    reader->has_edge_list = true;
    reader->place = first.data;
    bool ok =
        (parse_heading(first, &head) ||
         EC_FAIL(
             error, EC_UNPARSABLE, "invalid-metis",
             "A METIS file starts with its numbers of nodes and edges, and perhaps its flags.")) &&
        ec_check_node_count(reader, head.nodes, error);
    ec_text line;
    for (uint64_t node = 0; ok && (line = ec_take_content_line(&rest, false)).data; node++) {
        ok = read_neighbors(reader, &head, node, line, error);
    }
    ec_merge_reverse_edges(reader, 0);
    if (ok && reader->builder->edge_count != head.edges) {
        return EC_FAIL_AT(reader, first.data, error, EC_UNPARSABLE, "invalid-metis",
                          "The file declares %llu edges, but its lines do not list so many, "
                          "each from both ends.",
                          (unsigned long long)head.edges);
    }
    return ok && ec_add_numbered_nodes(reader, EC_SOURCE, head.nodes, 1, error);
}

const ec_format ec_metis_format = {.recognises = is_metis, .is_guess = true, .read = read_metis};
