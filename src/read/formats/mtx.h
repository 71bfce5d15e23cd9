/* Matrix Market, sparse or dense. A matrix that is not square is two-mode. */
#ifndef EC_READ_FORMATS_MTX_H
#define EC_READ_FORMATS_MTX_H

#include "read/reader.h"

ec_format_reader ec_read_mtx;

#endif
