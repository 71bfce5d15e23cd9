/* The formats that can be read, in the order in which they are recognised. Each row is an ec_format
 * that one file of read/ defines. Those that are only guessed come last. */
#ifndef EC_DETECT_INPUT_FORMATS_H
#define EC_DETECT_INPUT_FORMATS_H

#define EC_INPUT_FORMATS(ROW)                                                                      \
    ROW(POINTS, points)                                                                            \
    ROW(NUMPY, numpy)                                                                              \
    ROW(JSON, json)                                                                                \
    ROW(GRAPHML, graphml)                                                                          \
    ROW(GEXF, gexf)                                                                                \
    ROW(GML, gml)                                                                                  \
    ROW(DOT, dot)                                                                                  \
    ROW(GDF, gdf)                                                                                  \
    ROW(DL, dl)                                                                                    \
    ROW(PAJEK, pajek)                                                                              \
    ROW(MTX, mtx)                                                                                  \
    ROW(METIS, metis)                                                                              \
    ROW(SIF, sif)                                                                                  \
    ROW(MATRIX, matrix)                                                                            \
    ROW(ADJACENCY, adjacency)                                                                      \
    ROW(EDGES, edges)

#define EC_INPUT_CONSTANT(constant, name) EC_INPUT_##constant,

typedef enum {
    EC_INPUT_AUTO,
    EC_INPUT_FORMATS(EC_INPUT_CONSTANT)
} ec_input_format;

#endif
