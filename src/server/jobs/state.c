#include "jobs/state.h"

#include "detect/estimate.h"
#include "detect/feasibility.h"
#include "jobs/job_log.h"

#include <string.h>

const double ec_time_bounds[EC_TIME_BUCKETS] = {0.01, 0.1, 1, 10, 60, 600, INFINITY};

void ec_pool_wake(ec_pool *pool) {
    pthread_mutex_lock(&pool->lock);
    pool->queue_version++;
    pthread_cond_broadcast(&pool->changed);
    pthread_mutex_unlock(&pool->lock);
}

ec_worker *ec_find_worker(ec_pool *pool, const char *id) {
    for (size_t i = 0; i < pool->worker_count; i++) {
        if (pool->workers[i].busy && strcmp(pool->workers[i].job.id, id) == 0) {
            return &pool->workers[i];
        }
    }
    return NULL;
}

void ec_pool_notice_end(ec_pool *pool, const char *id) {
    pthread_mutex_lock(&pool->lock);
    for (size_t i = 0; i < pool->worker_count; i++) {
        if (pool->workers[i].busy && strcmp(pool->workers[i].job.id, id) == 0) {
            pool->workers[i].task.cancelled = true;
        }
    }
    ec_job_listener listener = pool->listener;
    pthread_mutex_unlock(&pool->lock);
    if (listener.job_ended) {
        listener.job_ended(listener.context, id);
    }
}

void ec_pool_announce_end(ec_pool *pool, const char *id, ec_job_status status, const char *detail) {
    ec_log_job(id, ec_job_status_names[status], detail);
    pthread_mutex_lock(&pool->lock);
    pool->totals.ended[status]++;
    pthread_mutex_unlock(&pool->lock);
    ec_pool_notice_end(pool, id);
}

/* A worker holds the graph's blob while it lays the network out. The job's estimate allows for the
 * edges and for short ids, so this returns what the blob has beyond those. */
static size_t bytes_of_long_ids(const ec_graph_record *graph) {
    size_t usual =
        ((size_t)graph->summary.node_count + graph->summary.edge_count) * sizeof(ec_edge);
    return graph->bytes > usual ? graph->bytes - usual : 0;
}

bool ec_admit_job(const ec_pool *pool, const ec_options *options, const ec_graph_record *graph,
                  size_t total, size_t *memory, ec_error *error) {
    const ec_graph_summary *size = &graph->summary;
    *memory = ec_estimate_memory(options, size, pool->settings.threads) + bytes_of_long_ids(graph);
    return ec_check_feasible(options, size, error) && ec_check_job_memory(*memory, total, error);
}
