/* GEXF 1.1 to 1.3, which is Gephi's format. Time is ignored. */
#ifndef EC_READ_FORMATS_GEXF_H
#define EC_READ_FORMATS_GEXF_H

#include "read/reader.h"

ec_format_reader ec_read_gexf;

#endif
