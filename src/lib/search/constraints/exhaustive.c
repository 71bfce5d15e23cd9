#include "search/constraints/exhaustive.h"

/* Advances to the next partition, or returns false after the last. Partitions are enumerated as
 * restricted growth strings, in which each label is at most one more than the highest before it:
 * 000, 001, 010, 011, 012. */
static bool next_partition(ec_partition *partition, uint32_t nodes) {
    uint32_t *label = partition->label;
    uint32_t count_before[EC_MAX_EXHAUSTIVE_NODES] = {0};
    for (uint32_t node = 1; node < nodes; node++) {
        count_before[node] = EC_MAX(count_before[node - 1], label[node - 1] + 1);
    }
    for (uint32_t node = nodes; node-- > 1;) {
        if (label[node] < count_before[node]) {
            label[node]++;
            partition->count = EC_MAX(count_before[node], label[node] + 1);
            return true;
        }
        label[node] = 0;
    }
    return false;
}

bool ec_try_all_partitions(ec_search *search, const ec_constraints *constraints, ec_partition *best,
                           ec_error *error) {
    const ec_objective *objective = constraints->objective;
    uint32_t nodes = objective->network->node_count;
    uint32_t label[EC_MAX_EXHAUSTIVE_NODES] = {0};
    ec_connected_part parts[EC_MAX_EXHAUSTIVE_NODES];
    ec_partition trial = {.label = label, .count = 1};
    do {
        if (constraints->count && trial.count != constraints->count) {
            continue;
        }
        ec_measure(objective, &trial, NULL, search->community_weight);
        bool is_feasible = false;
        bool is_better = ec_beats_best(objective, &trial, best);
        if (is_better &&
            !ec_check_constraints(search, constraints, &trial, parts, &is_feasible, error)) {
            return false;
        }
        if (is_feasible) {
            ec_partition_copy(best, &trial, nodes);
        }
    } while (next_partition(&trial, nodes));
    return true;
}
