#include "search/constraints/constraints.h"

#include "search/leiden/connected_parts.h"

void ec_describe_connected_parts(const ec_constraints *constraints, const ec_partition *partition,
                                 ec_connected_part *parts) {
    const ec_level level = ec_level_of(constraints->objective);
    memset(parts, 0, partition->count * sizeof *parts);
    for (uint32_t node = level.node_count; node-- > 0;) {
        ec_connected_part *part = &parts[partition->label[node]];
        part->node = node;
        part->size = ec_add_sizes(part->size, ec_node_size(&level, node));
        part->is_component =
            ++part->node_count ==
            ec_component_size(constraints->objective->network, constraints->component_of[node]);
    }
}

bool ec_check_constraints(ec_search *search, const ec_constraints *constraints,
                          const ec_partition *partition, ec_connected_part *parts,
                          bool *is_feasible, ec_error *error) {
    const ec_level level = ec_level_of(constraints->objective);
    const uint32_t *label = partition->label;
    ec_partition connected = {.label = search->subcommunity};
    *is_feasible = false;
    if (constraints->count && partition->count != constraints->count) {
        return true;
    }
    if (!ec_common_connected_parts(search, &level, &label, 1, &connected, error)) {
        return false;
    }
    ec_describe_connected_parts(constraints, &connected, parts);
    uint32_t *size = memset(search->community_size, 0, partition->count * sizeof *size);
    uint32_t *partial_parts = memset(search->scratch, 0, partition->count * sizeof *partial_parts);
    for (const ec_connected_part *part = parts; part < parts + connected.count; part++) {
        size[label[part->node]] = ec_add_sizes(size[label[part->node]], part->size);
        if (!part->is_component) {
            partial_parts[label[part->node]]++;
        }
    }
    /* A community may have several parts only if a count is given, and then all but one of them
     * must be whole components. */
    *is_feasible = constraints->count || connected.count == partition->count;
    for (const ec_connected_part *part = parts; *is_feasible && part < parts + connected.count;
         part++) {
        uint32_t community = label[part->node];
        bool is_exempt = constraints->exempts_small_components && part->is_component &&
                         size[community] == part->size &&
                         ec_is_too_small(&constraints->limits, part->size);
        *is_feasible = partial_parts[community] <= 1 &&
                       (is_exempt || ec_size_violation(&constraints->limits, size[community]) == 0);
    }
    return true;
}
