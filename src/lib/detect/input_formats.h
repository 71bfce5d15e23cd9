/* One row for each input format, in the order in which they are tried on a file. ROW(GML, gml)
 * declares the value input_format=gml, the constant EC_INPUT_GML, and ec_gml_format, which one file
 * of read/ defines. Formats with no identifying mark, which can only be guessed, come last. */
#ifndef EC_DETECT_INPUT_FORMATS_H
#define EC_DETECT_INPUT_FORMATS_H

#define EC_INPUT_FORMATS(ROW)                                                                      \
    ROW(POINTS, points)                                                                            \
    ROW(NUMPY, numpy)                                                                              \
    ROW(JSON, json)                                                                                \
    ROW(GRAPHML, graphml)                                                                          \
    ROW(GEXF, gexf)                                                                                \
    ROW(DOT, dot)                                                                                  \
    ROW(GML, gml)                                                                                  \
    ROW(GDF, gdf)                                                                                  \
    ROW(DL, dl)                                                                                    \
    ROW(PAJEK, pajek)                                                                              \
    ROW(MULTINET, multinet)                                                                        \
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

/* The groups of options that only some formats take. An option's row names its group, and an
 * ec_format names the groups that it takes. */
enum {
    EC_TAKES_ENDS = 1,
    EC_TAKES_HEADER = 2,
    EC_TAKES_SEPARATOR = 4,
    EC_TAKES_MEMBERS = 8,
    EC_TAKES_NEIGHBORS = 16
};

#endif
