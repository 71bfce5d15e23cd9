/* The options of an upload and of a job. option_rows.h declares each one. */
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
    EC_DECIMAL_AUTO,
    EC_DECIMAL_IS_POINT,
    EC_DECIMAL_IS_COMMA
} ec_decimal;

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

/* An option applies either to the job or to the reading of its upload. An "option context" is a
 * set of these bits, and says which options a request may hold. */
enum {
    EC_FOR_JOB = 1,
    EC_FOR_UPLOAD = 2
};

enum {
    EC_NAME_SIZE = 128,
    EC_MAX_NEIGHBORS = 1000
};

/* The name of a column, an attribute or a sheet. It is empty if none was given. */
typedef char ec_name[EC_NAME_SIZE];

/* The value of the option `start` when the request gives the labels itself, and not a job's id. */
#define EC_OWN_START "membership"

/* A zeroed struct has no option set; ec_options_complete fills in the defaults. A number is 0 where
 * it is `auto` or was not given. */
typedef struct {
#define EC_OPTION(c_type, field, ...) c_type field;
#include "detect/option_rows.h"
#undef EC_OPTION
    /* `start` may be a JSON object of labels, and `fixed` a JSON list of ids. These point into the
     * caller's text until the upload has parsed them. */
    ec_text start_json;
    ec_text fixed_json;
    uint64_t given; /* bit i is set if row i of ec_option_table has been set */
} ec_options;

typedef enum {
    EC_OPTION_CHOICE,   /* one of `choices`, stored as an enumeration */
    EC_OPTION_BOOLEAN,  /* bool */
    EC_OPTION_SWITCH,   /* ec_switch: true, false or auto */
    EC_OPTION_INTEGER,  /* uint32_t, from `minimum` to `maximum` */
    EC_OPTION_POSITIVE, /* double */
    EC_OPTION_NAME,     /* ec_name */
    EC_OPTION_SEPARATOR /* char, which is 0 for auto */
} ec_option_type;

typedef struct {
    const char *name;
    size_t offset; /* of its field in ec_options */
    size_t size;
    ec_option_type type;
    unsigned applies_to;        /* EC_FOR_JOB or EC_FOR_UPLOAD */
    const char *const *choices; /* ends with NULL */
    uint32_t minimum;
    uint32_t maximum;
    bool has_auto;             /* whether a number may also be `auto` */
    const char *default_value; /* as a user would write it; NULL if the default is to have none */
    const char *paper_default; /* the default under preset=paper, if that differs */
    /* If not 0, the option is refused for a format that lacks this EC_TAKES_ bit. Its default and
     * `value_for_any_format` are accepted everywhere. */
    unsigned taken_by;
    const char *value_for_any_format;
    /* A replica that runs an older release refuses a stored job with an option that it does not
     * know. So a newer option is stored only with the jobs that change it. */
    bool is_omitted_when_default;
    const char *help;
} ec_option;

/* Ends with a row that has no name. */
extern const ec_option ec_option_table[];

extern const char *const ec_laplacian_names[];
extern const char *const ec_solver_names[];
extern const char *const ec_input_format_names[];

/* Returns NULL if there is no such option. */
const ec_option *ec_option_named(ec_text name);

/* The words that an option of type choice, boolean or switch takes. NULL for other types. */
const char *const *ec_option_choices(const ec_option *option);

/* Checks the value and sets the option. An option that is already set keeps its first value, which
 * is how a query wins over a body. Fails if the option is not one of `option_context`. */
bool ec_options_set(ec_options *options, ec_text name, ec_text value, unsigned option_context,
                    ec_error *error);

/* Gives `options` each option of `option_context` that is set in `fallback` but not in itself. */
void ec_options_inherit(ec_options *options, const ec_options *fallback, unsigned option_context);

/* Whether the user has set the option, be it to its default. */
bool ec_options_given(const ec_options *options, const ec_option *option);
bool ec_is_given(const ec_options *options, const char *name);

/* Whether the option has this value, written as a user would. NULL stands for no value. */
bool ec_option_equals(const ec_options *options, const ec_option *option, const char *value);

static inline bool ec_option_is_default(const ec_options *options, const ec_option *option) {
    return ec_option_equals(options, option, option->default_value);
}

/* Fills in the defaults of a job's options, and fails if the options contradict each other.
 * `max_timeout` is both the default and the limit of `timeout`. */
bool ec_options_complete(ec_options *options, double max_timeout, ec_error *error);

/* Drops each choice that names anything but an option of `option_context`, since the request could
 * not take it. For instance, a job on a stored graph cannot be given bipartite=true. */
void ec_keep_usable_choices(ec_choices *choices, unsigned option_context);

/* Does that to the choices of each warning. */
void ec_keep_usable_advice(ec_warnings *warnings, unsigned option_context);

/* The options that a job's request could hold. Reading an upload always sets `weight`. */
static inline unsigned ec_option_context_of(const ec_options *options) {
    return options->weight[0] ? EC_FOR_JOB | EC_FOR_UPLOAD : EC_FOR_JOB;
}

/* Whether the job has resolution=auto. The options must be complete. */
static inline bool ec_fits_resolution(const ec_options *options) {
    return options->resolution == 0;
}

static inline bool ec_is_constrained(const ec_options *options) {
    return options->communities || options->min_size || options->max_size || options->fixed;
}

/* Finds the value, in any case, among choices that end with NULL. The error lists the choices. */
bool ec_parse_choice(const char *name, ec_text value, const char *const *choices, unsigned *index,
                     ec_error *error);

/* Parses a whole number within the bounds. The error gives the bounds. */
bool ec_parse_bounded(const char *name, ec_text value, uint32_t minimum, uint32_t maximum,
                      uint32_t *number, ec_error *error);

enum {
    EC_LIST_SIZE = 500
};

/* Appends an item to a comma-separated list for a message. */
void ec_add_to_list(char list[EC_LIST_SIZE], const char *item);

#endif
