#include "search/nonadjacent.h"

#include "base/random.h"
#include "base/sort.h"

enum {
    CANDIDATES_PER_RANKING = 2
};

/* The ratios of positive to negative strength for which communities are ranked. */
static const double ratios[EC_NONADJACENT_RANKINGS] = {0, 0.25, 1, 4, 16, 64};

ec_nonadjacent_ranking ec_nonadjacent_ranking_new(const ec_null_model *model, uint32_t bound,
                                                  ec_arena *arena) {
    ec_nonadjacent_ranking nonadjacent = {0};
    if (model->negative_count > 0) {
        nonadjacent.keys = EC_SPARSE_ARRAY(arena, uint64_t, 2 * (size_t)bound);
        for (size_t i = 0; i < EC_NONADJACENT_RANKINGS; i++) {
            nonadjacent.ranked[i] = EC_SPARSE_ARRAY(arena, uint32_t, bound);
        }
    }
    return nonadjacent;
}

void ec_rank_nonadjacent(ec_nonadjacent_ranking *nonadjacent, const ec_null_model *model,
                         const double *community_weight, uint32_t bound, uint64_t salt) {
    nonadjacent->salt = salt;
    for (size_t i = 0; nonadjacent->keys && i < EC_NONADJACENT_RANKINGS; i++) {
        uint32_t count = 0;
        for (uint32_t label = 0; label < bound; label++) {
            double gain_rate = ec_nonadjacent_gain_rate(
                model, ratios[i], EC_NODE_WEIGHTS(model, community_weight, label));
            if (gain_rate > 0) {
                nonadjacent->keys[count++] =
                    ec_keyed(~ec_float_key((float)fmin(gain_rate, FLT_MAX)), label);
            }
        }
        ec_sort_keyed(nonadjacent->keys, nonadjacent->keys + count, count);
        for (uint32_t place = 0; place < count; place++) {
            nonadjacent->ranked[i][place] = (uint32_t)nonadjacent->keys[place];
        }
        nonadjacent->count[i] = count;
    }
}

/* Appends `label` to `found`, unless it is the node's own, is adjacent to the node or is listed
 * already. Returns the new count. */
static uint32_t add_if_new(ec_nonadjacent_query query, uint32_t label, uint32_t *found,
                           uint32_t count) {
    bool is_new = label != query.label && query.sums[label] == 0;
    for (uint32_t i = 0; is_new && i < count; i++) {
        is_new = found[i] != label;
    }
    found[count] = label;
    return is_new ? count + 1 : count;
}

/* A ranking's scan is short, since it skips hardly more labels than the node has neighbours. */
uint32_t ec_list_nonadjacent_candidates(const ec_nonadjacent_ranking *nonadjacent,
                                        const ec_null_model *model, ec_nonadjacent_query query,
                                        uint32_t found[EC_MAX_NONADJACENT_CANDIDATES]) {
    double ratio = ec_sign_ratio(model, query.node_weight);
    if (nonadjacent->count[0] == 0 || isinf(ratio)) {
        return 0;
    }
    size_t lower = 0;
    while (lower + 2 < EC_NONADJACENT_RANKINGS && ratios[lower + 1] <= ratio) {
        lower++;
    }
    uint32_t count = 0;
    for (size_t i = lower; i <= lower + 1; i++) {
        uint32_t enough = count + CANDIDATES_PER_RANKING;
        for (uint32_t place = 0; place < nonadjacent->count[i] && count < enough; place++) {
            count = add_if_new(query, nonadjacent->ranked[i][place], found, count);
        }
    }
    if (nonadjacent->count[lower] == 0) {
        return count;
    }
    uint64_t drawn = ec_mix(nonadjacent->salt + query.node) % nonadjacent->count[lower];
    return add_if_new(query, nonadjacent->ranked[lower][drawn], found, count);
}
