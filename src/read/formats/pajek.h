/* Pajek's .net and .paj files: edges, arcs, lists and matrices, of one mode or two. */
#ifndef EC_READ_FORMATS_PAJEK_H
#define EC_READ_FORMATS_PAJEK_H

#include "read/reader.h"

ec_format_reader ec_read_pajek;

#endif
