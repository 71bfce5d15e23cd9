/* One row for each option of a job or an upload: EC_OPTION(C type, name, fields of ec_option).
 *
 * options.h includes this file to declare a field of ec_options for each row, and options.c
 * includes it to fill ec_option_table. So it has no include guard. Parsing, defaults, the stored
 * JSON and the command's help all follow from the rows. Answers list options in this order.
 *
 * A choice is stored as its index in `choices`, which must follow the order of its C enumeration.
 * Uploads are read before defaults are filled in, so an upload option's default must be stored as
 * zero. A new option sets `is_omitted_when_default`. */

EC_OPTION(ec_preset, preset, .type = EC_OPTION_CHOICE, .applies_to = EC_FOR_JOB,
          .choices = CHOICES("balanced", "fast", "best", "paper"), .default_value = "balanced",
          .help = "How much effort to spend; paper is the 2004 method with no refinement")

EC_OPTION(ec_laplacian_kind, laplacian, .type = EC_OPTION_CHOICE, .applies_to = EC_FOR_JOB,
          .choices = ec_laplacian_names, .default_value = "regularized",
          .paper_default = "combinatorial", .help = "The matrix whose eigenvectors embed the nodes")

EC_OPTION(ec_metric, metric, .type = EC_OPTION_CHOICE, .applies_to = EC_FOR_JOB,
          .choices = CHOICES("angular", "euclidean"), .default_value = "angular",
          .help = "The distance between two embedded nodes")

EC_OPTION(ec_linkage_kind, linkage, .type = EC_OPTION_CHOICE, .applies_to = EC_FOR_JOB,
          .choices = CHOICES("complete", "single", "average", "centroid"),
          .default_value = "complete", .help = "The distance between two clusters")

EC_OPTION(ec_pairs, pairs, .type = EC_OPTION_CHOICE, .applies_to = EC_FOR_JOB,
          .choices = CHOICES("linked", "all"), .default_value = "linked",
          .help = "Which pairs of nodes the linkage measures")

EC_OPTION(uint32_t, max_dimension, .type = EC_OPTION_INTEGER, .applies_to = EC_FOR_JOB,
          .minimum = 1, .maximum = EC_MAX_DIMENSION, .has_auto = true, .default_value = "auto",
          .help = "The highest number of eigenvectors to try")

EC_OPTION(bool, refine, .type = EC_OPTION_BOOLEAN, .applies_to = EC_FOR_JOB,
          .default_value = "true", .paper_default = "false",
          .help = "Whether to improve the spectral partition by a Leiden search")

/* An index into ec_objective_kinds. */
EC_OPTION(unsigned, objective, .type = EC_OPTION_CHOICE, .applies_to = EC_FOR_JOB,
          .choices = ec_objective_names, .default_value = "modularity",
          .is_omitted_when_default = true, .help = "The quality function to maximize")

/* NAN stands for an objective's default where that depends on the graph, as CPM's does. */
EC_OPTION(double, resolution, .type = EC_OPTION_POSITIVE, .applies_to = EC_FOR_JOB,
          .has_auto = true, .default_value = "1", .help = "Higher values give smaller communities")

EC_OPTION(bool, largest_component, .type = EC_OPTION_BOOLEAN, .applies_to = EC_FOR_JOB,
          .default_value = "false", .help = "Whether to analyse only the largest component")

EC_OPTION(ec_solver, solver, .type = EC_OPTION_CHOICE, .applies_to = EC_FOR_JOB,
          .choices = ec_solver_names, .default_value = "auto", .help = "The eigensolver")

EC_OPTION(uint32_t, seed, .type = EC_OPTION_INTEGER, .applies_to = EC_FOR_JOB, .minimum = 0,
          .maximum = UINT32_MAX, .default_value = "0", .help = "The seed of the search")

EC_OPTION(ec_switch, significance, .type = EC_OPTION_SWITCH, .applies_to = EC_FOR_JOB,
          .default_value = "auto", .help = "Whether to compare the graph with rewired ones")

EC_OPTION(double, timeout, .type = EC_OPTION_POSITIVE, .applies_to = EC_FOR_JOB,
          .help = "Seconds after which the job fails")

EC_OPTION(uint32_t, communities, .type = EC_OPTION_INTEGER, .applies_to = EC_FOR_JOB, .minimum = 1,
          .maximum = EC_MAX_NODES, .help = "The exact number of communities to find")

EC_OPTION(uint32_t, min_size, .type = EC_OPTION_INTEGER, .applies_to = EC_FOR_JOB, .minimum = 1,
          .maximum = UINT32_MAX, .help = "The fewest nodes that a community may have")

EC_OPTION(uint32_t, max_size, .type = EC_OPTION_INTEGER, .applies_to = EC_FOR_JOB, .minimum = 1,
          .maximum = UINT32_MAX, .help = "The most nodes that a community may have")

/* A job's id, or EC_OWN_START if the labels came with the request. */
EC_OPTION(ec_name, start, .type = EC_OPTION_NAME, .applies_to = EC_FOR_JOB,
          .help = "A partition to start from, whose community numbers are kept")

EC_OPTION(bool, fixed, .type = EC_OPTION_BOOLEAN, .applies_to = EC_FOR_JOB,
          .default_value = "false", .is_omitted_when_default = true,
          .help = "Whether the start's nodes keep their labels; or a JSON list of those that do")

EC_OPTION(ec_input_format, input_format, .type = EC_OPTION_CHOICE, .applies_to = EC_FOR_UPLOAD,
          .choices = ec_input_format_names, .default_value = "auto", .help = "The file's format")

EC_OPTION(ec_name, source, .type = EC_OPTION_NAME, .applies_to = EC_FOR_UPLOAD,
          .taken_by = EC_TAKES_ENDS, .help = "The column or field with one end of each edge")

EC_OPTION(ec_name, target, .type = EC_OPTION_NAME, .applies_to = EC_FOR_UPLOAD,
          .taken_by = EC_TAKES_ENDS, .help = "The column or field with the other end")

EC_OPTION(ec_name, weight, .type = EC_OPTION_NAME, .applies_to = EC_FOR_UPLOAD,
          .help = "The column or attribute with the weights, or none")

EC_OPTION(ec_name, node_id, .type = EC_OPTION_NAME, .applies_to = EC_FOR_UPLOAD,
          .help = "The attribute that names the nodes, or auto")

EC_OPTION(ec_switch, header, .type = EC_OPTION_SWITCH, .applies_to = EC_FOR_UPLOAD,
          .default_value = "auto", .taken_by = EC_TAKES_HEADER, .value_for_any_format = "false",
          .help = "Whether the first row is a header")

EC_OPTION(char, separator, .type = EC_OPTION_SEPARATOR, .applies_to = EC_FOR_UPLOAD,
          .default_value = "auto", .taken_by = EC_TAKES_SEPARATOR,
          .help = "What separates cells: comma, semicolon, tab, space, bar, or the mark itself")

EC_OPTION(ec_decimal, decimal, .type = EC_OPTION_CHOICE, .applies_to = EC_FOR_UPLOAD,
          .choices = CHOICES("auto", "point", "comma"), .default_value = "auto",
          .is_omitted_when_default = true, .help = "The decimal mark in weights and features")

EC_OPTION(ec_switch, bipartite, .type = EC_OPTION_SWITCH, .applies_to = EC_FOR_UPLOAD,
          .default_value = "auto", .help = "Whether the two ends are different kinds of node")

EC_OPTION(bool, directed, .type = EC_OPTION_BOOLEAN, .applies_to = EC_FOR_UPLOAD,
          .default_value = "false", .is_omitted_when_default = true,
          .help = "Whether to keep the edges' direction")

EC_OPTION(ec_negative, negative, .type = EC_OPTION_CHOICE, .applies_to = EC_FOR_UPLOAD,
          .choices = CHOICES("refuse", "drop", "absolute", "keep"), .default_value = "refuse",
          .help = "What to do with negative weights")

EC_OPTION(ec_duplicates, duplicates, .type = EC_OPTION_CHOICE, .applies_to = EC_FOR_UPLOAD,
          .choices = CHOICES("sum", "max"), .default_value = "sum",
          .help = "How the weights of parallel edges combine")

EC_OPTION(ec_self_loops, self_loops, .type = EC_OPTION_CHOICE, .applies_to = EC_FOR_UPLOAD,
          .choices = CHOICES("auto", "keep", "drop"), .default_value = "auto",
          .is_omitted_when_default = true, .help = "What to do with self-loops")

EC_OPTION(ec_weight_type, weight_type, .type = EC_OPTION_CHOICE, .applies_to = EC_FOR_UPLOAD,
          .choices = CHOICES("strength", "distance"), .default_value = "strength",
          .is_omitted_when_default = true,
          .help = "Whether a higher weight means closer or farther")

EC_OPTION(uint32_t, neighbors, .type = EC_OPTION_INTEGER, .applies_to = EC_FOR_UPLOAD, .minimum = 1,
          .maximum = EC_MAX_NEIGHBORS, .has_auto = true, .default_value = "auto",
          .taken_by = EC_TAKES_NEIGHBORS, .is_omitted_when_default = true,
          .help = "For points: how many nearest points each is linked to")

EC_OPTION(ec_point_distance, distance, .type = EC_OPTION_CHOICE, .applies_to = EC_FOR_UPLOAD,
          .choices = CHOICES("euclidean", "cosine"), .default_value = "euclidean",
          .taken_by = EC_TAKES_NEIGHBORS, .is_omitted_when_default = true,
          .help = "For points: the distance between two")

EC_OPTION(ec_switch, rescale, .type = EC_OPTION_SWITCH, .applies_to = EC_FOR_UPLOAD,
          .default_value = "auto", .taken_by = EC_TAKES_NEIGHBORS, .is_omitted_when_default = true,
          .help = "For points: whether to divide each feature by its spread")

EC_OPTION(ec_name, members, .type = EC_OPTION_NAME, .applies_to = EC_FOR_UPLOAD,
          .taken_by = EC_TAKES_MEMBERS, .is_omitted_when_default = true,
          .help = "A column whose cells list nodes, of which each two are linked")

EC_OPTION(ec_name, sheet, .type = EC_OPTION_NAME, .applies_to = EC_FOR_UPLOAD,
          .is_omitted_when_default = true, .help = "The sheet of a workbook to read")
