#include "search/nonadjacent.h"

#include "base/random.h"
#include "base/sort.h"

enum {
    FROM_EACH_RANKING = 2
};

static const double ratios[EC_NONADJACENT_RANKINGS] = {0, 0.25, 1, 4, 16, 64};

ec_nonadjacent_ranking ec_nonadjacent_ranking_new(const ec_null_model *model, uint32_t bound,
                                                  ec_arena *arena) {
    ec_nonadjacent_ranking havens = {0};
    if (model->negative_count > 0) {
        havens.keys = EC_SPARSE_ARRAY(arena, uint64_t, 2 * (size_t)bound);
        for (size_t i = 0; i < EC_NONADJACENT_RANKINGS; i++) {
            havens.ranked[i] = EC_SPARSE_ARRAY(arena, uint32_t, bound);
        }
    }
    return havens;
}

void ec_rank_nonadjacent(ec_nonadjacent_ranking *havens, const ec_null_model *model,
                         const double *node_weight, uint32_t bound, uint64_t salt) {
    havens->salt = salt;
    for (size_t i = 0; havens->keys && i < EC_NONADJACENT_RANKINGS; i++) {
        uint32_t count = 0;
        for (uint32_t label = 0; label < bound; label++) {
            double appeal = ec_nonadjacent_gain_rate(model, ratios[i],
                                                     EC_NODE_WEIGHTS(model, node_weight, label));
            if (appeal > 0) {
                havens->keys[count++] =
                    ec_keyed(~ec_float_key((float)fmin(appeal, FLT_MAX)), label);
            }
        }
        ec_sort_keyed(havens->keys, havens->keys + count, count);
        for (uint32_t place = 0; place < count; place++) {
            havens->ranked[i][place] = (uint32_t)havens->keys[place];
        }
        havens->count[i] = count;
    }
}

static uint32_t add_if_new(ec_nonadjacent_query seeker, uint32_t label, uint32_t *found,
                           uint32_t count) {
    bool is_new = label != seeker.label && seeker.sums[label] == 0;
    for (uint32_t i = 0; is_new && i < count; i++) {
        is_new = found[i] != label;
    }
    found[count] = label;
    return is_new ? count + 1 : count;
}

/* It passes over no more labels than the node has neighbours. */
uint32_t ec_list_nonadjacent_candidates(const ec_nonadjacent_ranking *havens,
                                        const ec_null_model *model, ec_nonadjacent_query seeker,
                                        uint32_t found[EC_MAX_NONADJACENT_CANDIDATES]) {
    double ratio = ec_sign_ratio(model, seeker.node_weight);
    if (havens->count[0] == 0 || isinf(ratio)) {
        return 0;
    }
    size_t lower = 0;
    while (lower + 2 < EC_NONADJACENT_RANKINGS && ratios[lower + 1] <= ratio) {
        lower++;
    }
    uint32_t count = 0;
    for (size_t i = lower; i <= lower + 1; i++) {
        uint32_t enough = count + FROM_EACH_RANKING;
        for (uint32_t place = 0; place < havens->count[i] && count < enough; place++) {
            count = add_if_new(seeker, havens->ranked[i][place], found, count);
        }
    }
    if (havens->count[lower] == 0) {
        return count;
    }
    uint64_t drawn = ec_mix(havens->salt + seeker.node) % havens->count[lower];
    return add_if_new(seeker, havens->ranked[lower][drawn], found, count);
}
