/* Warns of ids that look alike. They stay different nodes, so that no graph changes its id. */
#ifndef EC_READ_CHECKS_SIMILAR_IDS_H
#define EC_READ_CHECKS_SIMILAR_IDS_H

#include "read/reader.h"

bool ec_warn_of_similar_ids(const ec_reader *reader, ec_error *error);

#endif
