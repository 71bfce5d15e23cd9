#include "objective/directed.h"

void ec_imbalance_of_arcs(const ec_network *network, int sign, double *imbalance, size_t stride) {
    for (const ec_edge *arc = network->arcs; arc < network->arcs + network->arc_count; arc++) {
        double weight = sign * arc->weight;
        if (weight > 0 && arc->source < network->node_count) {
            imbalance[arc->source * stride] += weight;
            imbalance[arc->target * stride] -= weight;
        }
    }
}
