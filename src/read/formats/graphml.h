/* GraphML, as networkx, igraph, Gephi and yEd write it. */
#ifndef EC_READ_FORMATS_GRAPHML_H
#define EC_READ_FORMATS_GRAPHML_H

#include "read/reader.h"

ec_format_reader ec_read_graphml;

#endif
