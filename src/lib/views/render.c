#include "views/render.h"

#include "views/community.h"
#include "views/cover.h"
#include "views/curve.h"
#include "views/dendrogram.h"
#include "views/embedding.h"
#include "views/levels.h"
#include "views/overview.h"
#include "views/partition.h"

static ec_view_writer *const writers[] = {
    [EC_VIEW_PARTITION] = ec_write_partition, [EC_VIEW_DENDROGRAM] = ec_write_dendrogram,
    [EC_VIEW_CURVE] = ec_write_curve,         [EC_VIEW_EMBEDDING] = ec_write_embedding,
    [EC_VIEW_OVERVIEW] = ec_write_overview,   [EC_VIEW_COMMUNITY] = ec_write_community,
    [EC_VIEW_LEVELS] = ec_write_levels,       [EC_VIEW_COVER] = ec_write_cover,
};

bool ec_write_view(const ec_view *view, ec_view_source source, ec_buffer *out, ec_error *error) {
    return writers[view->kind](view, source, out, error) && ec_buffer_ok(out, error);
}
