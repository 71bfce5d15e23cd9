#include "objective/community_sums.h"

#include <math.h>

static ec_arc_sums *sums_for(ec_community_sums *sums, double weight) {
    return weight < 0 ? &sums->negative : &sums->positive;
}

void ec_sum_edge(double weight, bool is_directed, ec_community_sums *source,
                 ec_community_sums *target, ec_community_sums *whole) {
    double magnitude = fabs(weight);
    double reverse = is_directed ? 0 : magnitude / 2;
    sums_for(source, weight)->out += magnitude - reverse;
    sums_for(source, weight)->in += reverse;
    sums_for(target, weight)->in += magnitude - reverse;
    sums_for(target, weight)->out += reverse;
    sums_for(source, weight)->inside += source == target ? magnitude : 0;
    sums_for(whole, weight)->inside += magnitude;
}

/* Returns a community's modularity term in the graph of the edges of one sign, which weigh
 * `total`. */
static double term_of_sign(ec_arc_sums community, double total) {
    if (total <= 0) {
        return 0;
    }
    return community.inside / total - (community.out / total) * (community.in / total);
}

double ec_modularity_term(const ec_community_sums *community, const ec_community_sums *whole) {
    double positive = whole->positive.inside;
    double negative = whole->negative.inside;
    double all = positive + negative;
    return positive / all * term_of_sign(community->positive, positive) -
           negative / all * term_of_sign(community->negative, negative);
}
