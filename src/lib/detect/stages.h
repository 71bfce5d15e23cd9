/* The stages that pipeline.c chooses from to make a job. Each reads and updates the ec_run, and
 * returns false with *error filled if it fails. Any stage may run out of memory, and the longer
 * ones stop when the task is cancelled or times out. */
#ifndef EC_DETECT_STAGES_H
#define EC_DETECT_STAGES_H

#include "detect/run.h"

/* ---- search.c: finding the refined partition ---- */

/* Runs one quick search, and derives from its communities the eigenvalue that the sweep must reach
 * (see explain/dimension_bound.h). The network must have an edge. */
ec_run_stage ec_bound_dimension;

/* Fills run->directions with a k-means grouping of the embedded nodes, unless that is already done.
 * The stages that use it as a start call this themselves. */
ec_run_stage ec_find_directions;

/* Fills run->refined by an iterated Leiden search from singletons, on all cores. Where the
 * communities are faint, it also tries the k-means grouping as a start. */
ec_run_stage ec_search_from_singletons;

/* Fills run->refined by an iterated Leiden search from run->start, on all cores. */
ec_run_stage ec_search_from_start;

/* Fills run->refined for a network without edges: each node is its own community. */
ec_run_stage ec_leave_nodes_alone;

/* Improves run->refined with an ensemble of searches, started from it and the spectral
 * partitions. */
ec_run_stage ec_search_by_ensemble;

/* Replaces run->refined by the sweep's best cut if that has a higher objective. Does nothing if the
 * cut might break max_size, or if a partition of mixed scales has won on description length. */
void ec_prefer_spectral_cut(ec_run *run);

/* Makes each node that has no edge a community of its own in run->refined. Signed graphs need this,
 * because their communities are never split into connected parts. */
ec_run_stage ec_separate_isolated_nodes;

/* Fills run->coarse by aggregating nodes within the refined communities; a small network stays as
 * it is. Also splits any community that is not connected, updates run->refined to match, and frees
 * run->search. */
ec_run_stage ec_coarsen_communities;

/* After a spectral stage on run->coarse, replaces the refined partition by the sweep's best cut if
 * that has a higher objective. A job with a start keeps its partition. */
ec_run_stage ec_prefer_contracted_cut;

/* ---- auto_resolution.c: resolution=auto ---- */

/* Chooses the objective's resolution, given the partition and the tree found at the default one. If
 * it leaves the default, it stores the winning partition in run->fit. It then resets the run for a
 * second search. */
ec_run_stage ec_choose_resolution;

/* After the second search, replaces run->refined by the partition in run->fit, if there is one and
 * its description is shorter. */
ec_run_stage ec_prefer_shorter_description;

/* ---- constraints.c: communities, min_size, max_size and fixed ---- */

/* Replaces run->refined by the best partition found that meets the job's constraints. If one of its
 * communities is not connected, it goes to run->grouped instead, and run->refined holds its
 * connected parts. Fails with "constraints-not-met" if no such partition is found. */
ec_run_stage ec_apply_constraints;

/* ---- outcome.c ---- */

/* Fills run->result and run->report from what the earlier stages found: the dendrograms,
 * coordinates, confidence and community numbers. */
ec_run_stage ec_fill_result;

#endif
