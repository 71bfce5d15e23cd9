#include "read/nodes.h"

#include <string.h>

static const char *const side_prefixes[] = {"source:", "target:"};

enum {
    PREFIX_SIZE = 7 /* the length of either prefix */
};

/* Where a node's name lies in name_bytes. */
typedef struct {
    size_t start;
    uint32_t size;
    int rank; /* 0 if the node has no name */
} node_name;

void ec_decide_two_mode(ec_reader *reader, bool by_default) {
    ec_switch given = reader->options->bipartite;
    reader->prefixes_sides = given == EC_AUTO ? by_default : given == EC_TRUE;
    reader->reading->settled.bipartite = reader->prefixes_sides ? EC_TRUE : EC_FALSE;
}

bool ec_endpoint_node(ec_reader *reader, ec_side side, ec_text id, uint32_t *node,
                      ec_error *error) {
    char prefixed[PREFIX_SIZE + EC_MAX_ID_SIZE];
    if (reader->prefixes_sides && id.size <= EC_MAX_ID_SIZE) {
        memcpy(prefixed, side_prefixes[side], PREFIX_SIZE);
        memcpy(prefixed + PREFIX_SIZE, id.data, id.size);
        id = (ec_text){prefixed, PREFIX_SIZE + id.size};
    }
    return ec_builder_node(reader->builder, id, node, error);
}

/* Returns a node's entry in a table whose entries have `size` bytes, extending the table with
 * zeros if need be. Returns NULL if memory runs out. */
static void *entry_of(ec_buffer *table, uint32_t node, size_t size) {
    size_t needed = ((size_t)node + 1) * size;
    char *added = needed > table->size ? ec_buffer_reserve(table, needed - table->size) : NULL;
    if (added) {
        memset(added, 0, needed - table->size);
        table->size = needed;
    }
    return table->failed ? NULL : table->data + node * size;
}

bool ec_mention_node(ec_reader *reader, ec_text id, uint32_t *node, ec_error *error) {
    uint32_t known = reader->builder->node_count;
    if (!ec_builder_node(reader->builder, id, node, error)) {
        return false;
    }
    const char **mention = *node < known ? NULL
                                         : entry_of(ec_charged(reader, &reader->nodes.mentions),
                                                    *node, sizeof *mention);
    if (mention) {
        *mention = reader->place;
    }
    return ec_buffer_ok(&reader->nodes.mentions, error);
}

static bool names_are_optional(const ec_reader *reader) {
    return strcmp(reader->options->node_id, "auto") == 0;
}

/* Returns an attribute's priority as the source of the nodes' names, or 0 if node_id does not
 * select it. With node_id=auto, "label" beats "name". */
static int name_rank(const ec_reader *reader, ec_text attribute) {
    const char *wanted = reader->options->node_id;
    if (!names_are_optional(reader)) {
        return wanted[0] && ec_text_is_any_case(attribute, wanted) ? 1 : 0;
    }
    if (ec_text_is_any_case(attribute, "label")) {
        return 2;
    }
    return ec_text_is_any_case(attribute, "name") ? 1 : 0;
}

void ec_node_attribute(ec_reader *reader, ec_text name, ec_text value) {
    ec_nodes *nodes = &reader->nodes;
    if (ec_is_sampled(nodes->declared)) {
        ec_note_attribute(&reader->reading->node_attributes, name, value);
    }
    int rank = value.size > 0 ? name_rank(reader, name) : 0;
    if (rank > nodes->pending_rank) {
        nodes->name_bytes.size = nodes->pending_start;
        ec_buffer_append(ec_charged(reader, &nodes->name_bytes), value.data,
                         EC_MIN(value.size, EC_MAX_ID_SIZE + 1));
        nodes->pending_rank = rank;
    }
    if (rank > nodes->name_rank) {
        nodes->name_rank = rank;
        ec_set_name(reader->reading->settled.node_id, name);
    }
}

bool ec_declare_node(ec_reader *reader, ec_text id, uint32_t *node, ec_error *error) {
    ec_nodes *nodes = &reader->nodes;
    uint32_t known = reader->builder->node_count;
    if (!ec_builder_node(reader->builder, id, node, error)) {
        return false;
    }
    const char **mentions = (void *)nodes->mentions.data;
    if (*node < nodes->mentions.size / sizeof *mentions && mentions[*node]) {
        mentions[*node] = NULL;
    } else if (*node < known) {
        ec_warn(reader->warnings, "duplicate-nodes",
                "The id \"%.*s\" is listed more than once. Nodes with one id are one node.",
                EC_QUOTE(id));
    }
    return ec_name_node(reader, *node, error);
}

bool ec_name_node(ec_reader *reader, uint32_t node, ec_error *error) {
    ec_nodes *nodes = &reader->nodes;
    node_name *name = nodes->pending_rank
                          ? entry_of(ec_charged(reader, &nodes->names), node, sizeof *name)
                          : NULL;
    if (name) {
        *name = (node_name){.start = nodes->pending_start,
                            .size = (uint32_t)(nodes->name_bytes.size - nodes->pending_start),
                            .rank = nodes->pending_rank};
    }
    nodes->pending_start = nodes->name_bytes.size;
    nodes->pending_rank = 0;
    nodes->declared++;
    return ec_buffer_ok(&nodes->names, error) && ec_buffer_ok(&nodes->name_bytes, error);
}

bool ec_add_numbered_nodes(ec_reader *reader, ec_side side, uint64_t count, uint64_t first,
                           ec_error *error) {
    bool ok = ec_builder_charge_for_nodes(reader->builder, count, error);
    for (uint64_t i = 0; ok && i < count; i++) {
        char digits[EC_DIGITS_SIZE];
        uint32_t node = 0;
        ok = ec_endpoint_node(reader, side, ec_format_unsigned(first + i, digits), &node, error);
    }
    return ok;
}

/* Fails if an edge names a node that was never declared, unless the file declares none at all. */
static bool check_mentions(ec_reader *reader, ec_error *error) {
    const char *const *mentions = (const void *)reader->nodes.mentions.data;
    size_t count = reader->nodes.declared ? reader->nodes.mentions.size / sizeof *mentions : 0;
    for (uint32_t node = 0; node < count; node++) {
        if (mentions[node]) {
            return EC_FAIL_AT(reader, mentions[node], error, EC_INVALID, "unknown-node",
                              "An edge names node \"%.*s\", which is not among the nodes. Add the "
                              "node, or mend the edge.",
                              EC_QUOTE(ec_builder_node_id(reader->builder, node)));
        }
    }
    return true;
}

static ec_text without_prefix(const ec_reader *reader, uint32_t node) {
    return ec_text_after(ec_builder_node_id(reader->builder, node), PREFIX_SIZE);
}

/* Returns a node's value for the attribute that node_id selected. Its `data` is NULL if it has
 * none. */
static ec_text given_name(const ec_reader *reader, uint32_t node) {
    const node_name *names = (const void *)reader->nodes.names.data;
    if (node >= reader->nodes.names.size / sizeof *names ||
        names[node].rank != reader->nodes.name_rank) {
        return (ec_text){0};
    }
    return (ec_text){reader->nodes.name_bytes.data + names[node].start, names[node].size};
}

/* Returns the attribute that names the nodes, for messages. */
static const char *name_attribute(const ec_reader *reader) {
    return names_are_optional(reader) ? reader->reading->settled.node_id : reader->options->node_id;
}

/* Adds `id` to `renamed` as the new id of `node`, after those of all earlier nodes. */
static bool add_new_id(const ec_reader *reader, ec_builder *renamed, uint32_t node, ec_text id,
                       ec_error *error) {
    ec_text old = ec_builder_node_id(reader->builder, node);
    if (!id.data || ec_utf8_prefix(id) != id.size) {
        return EC_FAIL_OFFERING(
            "node_id=auto", error, EC_INVALID, "missing-id",
            "Node \"%.*s\" has no \"%s\". Give every node one, or choose another node_id.",
            EC_QUOTE(old), name_attribute(reader));
    }
    uint32_t number = 0;
    if (!ec_builder_node(renamed, id, &number, error)) {
        return false;
    }
    if (number != node) {
        return EC_FAIL_OFFERING("node_id=auto", error, EC_INVALID, "duplicate-name",
                                "Nodes \"%.*s\" and \"%.*s\" both have the %s \"%.*s\". "
                                "node_id must be unique: choose another, or leave it out.",
                                EC_QUOTE(ec_builder_node_id(reader->builder, number)),
                                EC_QUOTE(old), name_attribute(reader), EC_QUOTE(id));
    }
    return true;
}

/* Renames all nodes or none. Fails with EC_INVALID if a name is missing or repeated. */
static bool rename_nodes(ec_reader *reader, ec_text (*new_id)(const ec_reader *, uint32_t),
                         ec_error *error) {
    ec_builder renamed = {.reservation = reader->builder->reservation};
    bool ok = true;
    for (uint32_t node = 0; ok && node < reader->builder->node_count; node++) {
        ok = add_new_id(reader, &renamed, node, new_id(reader, node), error);
    }
    if (ok) {
        ec_builder_swap_ids(reader->builder, &renamed);
    }
    ec_builder_free(&renamed);
    return ok;
}

bool ec_drop_needless_prefixes(ec_reader *reader, ec_error *error) {
    bool had_prefixes = reader->prefixes_sides;
    reader->prefixes_sides = false;
    if (!had_prefixes || rename_nodes(reader, without_prefix, error)) {
        return true;
    }
    /* The sides share an id, so the prefixes stay. */
    return error->kind == EC_INVALID;
}

bool ec_finish_nodes(ec_reader *reader, ec_error *error) {
    const char *wanted = reader->options->node_id;
    if (!check_mentions(reader, error)) {
        return false;
    }
    reader->place = NULL;
    if (!ec_drop_needless_prefixes(reader, error)) {
        return false;
    }
    if (reader->nodes.name_rank == 0) {
        if (!wanted[0] || names_are_optional(reader) || strcmp(wanted, "id") == 0) {
            return true;
        }
        return EC_FAIL_OFFERING(
            "node_id=auto", error, EC_INVALID, "unknown-attribute",
            "No node has an attribute \"%s\". Check node_id, or use node_id=auto.", wanted);
    }
    if (rename_nodes(reader, given_name, error)) {
        return true;
    }
    /* With node_id=auto, a missing or repeated name only means that the file's ids stay. */
    reader->reading->settled.node_id[0] = '\0';
    if (!names_are_optional(reader) || error->kind != EC_INVALID) {
        return false;
    }
    ec_warn(reader->warnings, "unused-names", "The nodes keep the file's ids. %s", error->detail);
    return true;
}
