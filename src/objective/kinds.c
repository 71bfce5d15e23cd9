#include "objective/kinds.h"

#define KINDS(ROW)                                                                                 \
    ROW("modularity", ec_make_modularity)                                                          \
    ROW("cpm", ec_make_cpm)

#define NAME_OF(name, maker) name,
#define MAKER_OF(name, maker) maker,

const char *const ec_objective_names[] = {KINDS(NAME_OF) NULL};
ec_objective_maker *const ec_objective_makers[] = {KINDS(MAKER_OF)};
