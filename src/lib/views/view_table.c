#include "views/view_table.h"

/* ROW(curve) stands for ec_curve_view, which curve.c defines. A job lists views in this order. */
#define VIEWS(ROW)                                                                                 \
    ROW(partition)                                                                                 \
    ROW(dendrogram)                                                                                \
    ROW(curve)                                                                                     \
    ROW(embedding)                                                                                 \
    ROW(overview)                                                                                  \
    ROW(levels)                                                                                    \
    ROW(cover)                                                                                     \
    ROW(community)                                                                                 \
    ROW(comparison)

#define DECLARATION(name) extern const ec_view_type ec_##name##_view;
VIEWS(DECLARATION)

#define ADDRESS(name) &ec_##name##_view,
const ec_view_type *const ec_view_types[] = {VIEWS(ADDRESS) NULL};

_Static_assert(EC_COUNT(ec_view_types) - 1 <= 32, "a request has a bit for each included view");

bool ec_find_view_type(const char *parameter, ec_text name, bool only_linked, unsigned *index,
                       ec_error *error) {
    const char *names[EC_COUNT(ec_view_types)] = {NULL};
    unsigned indices[EC_COUNT(ec_view_types)] = {0};
    unsigned count = 0;
    for (unsigned i = 0; ec_view_types[i]; i++) {
        if (!only_linked || ec_is_linked_view(ec_view_types[i])) {
            names[count] = ec_view_types[i]->name;
            indices[count] = i;
            count++;
        }
    }
    unsigned choice = 0;
    if (!ec_parse_choice(parameter, name, names, &choice, error)) {
        return false;
    }
    *index = indices[choice];
    return true;
}
