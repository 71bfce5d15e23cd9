/* GML: nested lists of keys and values. */
#ifndef EC_READ_FORMATS_GML_H
#define EC_READ_FORMATS_GML_H

#include "read/reader.h"

ec_format_reader ec_read_gml;

#endif
