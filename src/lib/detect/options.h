/* The options of an upload and a job. One table drives their parsing, bounds and reporting. */
#ifndef EC_DETECT_OPTIONS_H
#define EC_DETECT_OPTIONS_H

#include "detect/input_formats.h"
#include "graph/builder.h"
#include "linkage/linkage.h"

typedef enum {
    EC_BALANCED,
    EC_FAST,
    EC_BEST,
    EC_PAPER
} ec_preset;

typedef enum {
    EC_AUTO,
    EC_FALSE,
    EC_TRUE
} ec_switch;

typedef enum {
    EC_LOOPS_AUTO,
    EC_LOOPS_KEEP,
    EC_LOOPS_DROP
} ec_self_loops;

typedef enum {
    EC_STRENGTH,
    EC_DISTANCE
} ec_weight_type;

typedef enum {
    EC_POINTS_EUCLIDEAN,
    EC_POINTS_COSINE
} ec_point_distance;

typedef enum {
    EC_NEGATIVE_REFUSE,
    EC_NEGATIVE_DROP,
    EC_NEGATIVE_ABSOLUTE,
    EC_NEGATIVE_KEEP
} ec_negative;

enum {
    EC_FOR_JOB = 1,
    EC_FOR_UPLOAD = 2,
    EC_NAME_SIZE = 128,
    EC_MAX_NEIGHBORS = 1000
};

#define EC_OWN_START "membership"

/* Zeroed, it holds no choice; ec_options_complete then fills in the defaults. */
typedef struct {
    ec_preset preset;
    ec_laplacian_kind laplacian;
    ec_metric metric;
    ec_linkage_kind linkage;
    ec_pairs pairs;
    uint32_t max_dimension; /* 0 for auto */
    bool refine;
    unsigned objective; /* its place in ec_objective_names */
    double resolution;  /* 0 for auto; NAN for the objective's own on the graph */
    bool largest_component;
    ec_solver solver;
    uint32_t seed;
    ec_switch significance;
    double timeout;
    uint32_t communities; /* 0 for any, like the next two */
    uint32_t min_size;
    uint32_t max_size;
    char start[EC_NAME_SIZE]; /* a job's id, or EC_OWN_START */
    ec_text membership;       /* with that, the JSON object, until the upload has read it */
    bool fixed;
    ec_text fixed_ids; /* likewise, the JSON list, if not all of the start's nodes are */
    ec_input_format input_format;
    char source[EC_NAME_SIZE]; /* each name is empty for the default rule */
    char target[EC_NAME_SIZE];
    char weight[EC_NAME_SIZE];
    char node_id[EC_NAME_SIZE];
    ec_switch header;
    char separator; /* 0 for auto */
    ec_switch bipartite;
    bool directed;
    ec_negative negative;
    ec_duplicates duplicates;
    ec_self_loops self_loops;
    ec_weight_type weight_type;
    uint32_t neighbors; /* 0 for auto */
    ec_point_distance distance;
    ec_switch rescale;
    char members[EC_NAME_SIZE];
    char sheet[EC_NAME_SIZE];
    uint64_t given; /* a bit for each option in the table that has been set */
} ec_options;

typedef enum {
    EC_OPTION_CHOICE,
    EC_OPTION_BOOLEAN,
    EC_OPTION_SWITCH, /* a boolean, or auto */
    EC_OPTION_INTEGER,
    EC_OPTION_POSITIVE,
    EC_OPTION_NAME,
    EC_OPTION_SEPARATOR,
} ec_option_type;

typedef struct {
    const char *name;
    size_t offset;
    ec_option_type type;
    unsigned option_context;
    const char *const *choices; /* in the enumeration's order, ending with NULL */
    uint32_t minimum;
    uint32_t maximum;
    bool has_auto; /* stored as 0 */
    /* For one that the last release lacks, the JSON of its default. It is stored only if it
     * differs, so that older replicas can run the other jobs. */
    const char *unstored;
} ec_option;

enum {
    EC_OPTION_COUNT = 37
};
extern const ec_option ec_option_table[EC_OPTION_COUNT];
extern const char *const ec_laplacian_names[];
extern const char *const ec_solver_names[];
extern const char *const ec_input_format_names[];

/* NULL if there is no such option. */
const ec_option *ec_option_named(ec_text name);

/* Checks the value and sets the option, unless it has been set already. `scope` says which
 * options apply. */
bool ec_options_set(ec_options *options, ec_text name, ec_text value, unsigned option_context,
                    ec_error *error);
bool ec_options_given(const ec_options *options, const ec_option *option);
bool ec_is_given(const ec_options *options, const char *name);

/* Fills in what the preset and the server's limit on time imply. */
bool ec_options_complete(ec_options *options, double longest_timeout, ec_error *error);

static inline bool ec_fits_resolution(const ec_options *options) {
    return options->resolution == 0;
}

static inline bool ec_is_constrained(const ec_options *options) {
    return options->communities || options->min_size || options->max_size || options->fixed;
}

/* Finds a value among choices that end with NULL. The error lists them. */
bool ec_parse_choice(const char *name, ec_text value, const char *const *choices, unsigned *index,
                     ec_error *error);
bool ec_parse_bounded(const char *name, ec_text value, uint32_t minimum, uint32_t maximum,
                      uint32_t *number, ec_error *error);

#endif
