/* Cytoscape's CX2. A document is an array of objects, each of which holds a fragment of one
 * "aspect", such as the nodes or the edges. */
#include "read/json/forms.h"

#include "read/foreign.h"

bool ec_is_cx(ec_json root) {
    ec_json first = ec_json_is_array(root) ? ec_json_first(root) : (ec_json){0};
    return ec_json_member(first, "CXVersion").data ||
           ec_json_member(first, "numberVerification").data;
}

/* Records the declared attributes that have an alias, "a", or a default value, "v". */
static void add_aliases(ec_json declarations, ec_aliases *aliases) {
    for (ec_json_cursor attribute = ec_json_enter(declarations);
         attribute.has_keys && aliases->count < EC_MAX_ALIASES && ec_json_next(&attribute);) {
        ec_json alias = ec_json_member(attribute.value, "a");
        aliases->items[aliases->count].name = ec_json_raw(attribute.key);
        aliases->items[aliases->count].alias =
            ec_json_raw(ec_json_is_string(alias) ? alias : attribute.key);
        aliases->items[aliases->count].default_value = ec_json_member(attribute.value, "v");
        if (alias.data || aliases->items[aliases->count].default_value.data) {
            aliases->count++;
        }
    }
}

bool ec_open_cx2(ec_json_graph *graph, ec_json root, ec_error *error) {
    if (!ec_json_member(ec_json_first(root), "CXVersion").data) {
        return ec_refuse_format("Cytoscape's CX, version 1", error);
    }
    graph->is_cx2 = true;
    graph->layout = (ec_json_layout){.nodes = root, .edges = root};
    for (ec_list_cursor list = ec_enter_list(graph, root, "attributeDeclarations");
         ec_next_in_list(&list);) {
        add_aliases(ec_json_member(list.item.value, "nodes"), &graph->node_aliases);
        add_aliases(ec_json_member(list.item.value, "edges"), &graph->edge_aliases);
    }
    return true;
}
