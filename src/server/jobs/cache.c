#include "jobs/cache.h"

#include "base/clock.h"
#include "common/log.h"
#include "objective/kinds.h"

#include <stdio.h>
#include <string.h>

/* Columns are written a batch at a time, so that other writers get their turn. */
enum {
    BATCH_BYTES = 4 << 20,
    BATCH_COLUMNS = 256,
    COLUMN_OVERHEAD_BYTES = 28 /* the bytes of an encoded column's header and checksum */
};

/* The pause between attempts to get a lock that another server holds. */
#define SECONDS_BETWEEN_TRIES 0.05

/* The names of Laplacians and solvers come from static tables, so their pointers can be
 * compared. */
static bool same_key(ec_basis_key left, ec_basis_key right) {
    return strcmp(left.graph->text, right.graph->text) == 0 && left.laplacian == right.laplacian &&
           left.solver == right.solver;
}

/* Takes the lock in memory. Returns false if another job of this server holds it. */
static bool try_local_lock(ec_cache_entry *entry) {
    ec_cache *cache = entry->cache;
    pthread_mutex_lock(&cache->lock);
    const ec_cache_entry *holder = cache->locked;
    while (holder && !same_key(holder->key, entry->key)) {
        holder = holder->next_locked;
    }
    if (!holder) {
        entry->next_locked = cache->locked;
        cache->locked = entry;
    }
    pthread_mutex_unlock(&cache->lock);
    return !holder;
}

static void release_local_lock(ec_cache_entry *entry) {
    pthread_mutex_lock(&entry->cache->lock);
    ec_cache_entry **link = &entry->cache->locked;
    while (*link != entry) {
        link = &(*link)->next_locked;
    }
    *link = entry->next_locked;
    pthread_mutex_unlock(&entry->cache->lock);
}

/* Takes the lock in memory and then, in a shared store, the one in the database. */
static bool try_lock(void *context) {
    ec_cache_entry *entry = context;
    ec_store *store = entry->cache->store;
    if (ec_seconds() < entry->next_try || !try_local_lock(entry)) {
        return false;
    }
    if (!ec_store_is_shared(store)) {
        return true;
    }
    ec_error error;
    bool locked = false;
    if (!ec_store_lock_basis(store, entry->key, entry->claim, &locked, &error)) {
        return true; /* without the database, compute the basis here rather than wait */
    }
    if (locked) {
        return true;
    }
    entry->next_try = ec_seconds() + SECONDS_BETWEEN_TRIES;
    release_local_lock(entry);
    return false;
}

static void unlock(void *context) {
    ec_cache_entry *entry = context;
    ec_store *store = entry->cache->store;
    ec_error error;
    if (ec_store_is_shared(store) &&
        !ec_store_unlock_basis(store, entry->key, entry->claim, &error)) {
        ec_log("warn", "cache-write-failed", error.detail);
    }
    release_local_lock(entry);
}

typedef struct {
    ec_basis *basis;
    ec_task *task;
} loading;

/* Appends one stored column to the basis. Stops the loading if the column is damaged, or the
 * task is cancelled or times out. */
static bool append_column(void *context, ec_text blob) {
    const loading *into = context;
    ec_error error;
    if (!ec_basis_decode_column(into->basis, blob, &error)) {
        ec_log("warn", "cache-read-failed", error.detail);
        return false;
    }
    return ec_task_checkpoint(into->task, &error);
}

/* The key under which this basis is stored. Bases with a model, and approximate ones, have keys
 * of their own. */
static ec_basis_key key_of(const ec_cache_entry *entry, const ec_basis *basis) {
    ec_basis_key key = entry->key;
    if (basis->model) {
        key.laplacian = entry->model_operator;
    }
    key.numerics = ec_basis_numerics_version(basis);
    return key;
}

static void load(void *context, ec_basis *basis, uint32_t column_count, ec_task *task) {
    const ec_cache_entry *entry = context;
    ec_store *store = entry->cache->store;
    uint32_t held = basis->column_count;
    loading into = {.basis = basis, .task = task};
    ec_error error;
    if (!ec_store_load_columns(store, key_of(entry, basis), held, column_count, append_column,
                               &into, &error)) {
        ec_log("warn", "cache-read-failed", error.detail);
    }
    if (basis->column_count > held && !ec_store_touch_basis(store, key_of(entry, basis), &error)) {
        ec_log("warn", "cache-write-failed", error.detail);
    }
}

/* The encoded size, in bytes, of the columns from `first` on. */
static size_t stored_size(const ec_basis *basis, uint32_t first) {
    size_t bytes = 0;
    for (uint32_t position = first; position < basis->column_count; position++) {
        const ec_column *column = &basis->columns[position];
        bytes += COLUMN_OVERHEAD_BYTES + column->component_count * sizeof(double) +
                 column->row_count * sizeof(float);
    }
    return bytes;
}

/* Stores the columns from `first` on, with one transaction for each batch. */
static bool write_columns(const ec_cache_entry *entry, const ec_basis *basis, uint32_t first,
                          ec_task *task, ec_error *error) {
    ec_buffer blobs[BATCH_COLUMNS] = {{0}};
    bool ok = true;
    while (ok && first < basis->column_count) {
        uint32_t count = 0;
        for (size_t bytes = 0; ok && first + count < basis->column_count && count < BATCH_COLUMNS &&
                               bytes < BATCH_BYTES;
             bytes += blobs[count++].size) {
            ok = ec_basis_encode_column(basis, first + count, &blobs[count], error);
        }
        ok = ok && ec_task_checkpoint(task, error) &&
             ec_store_save_columns(entry->cache->store, key_of(entry, basis), first, blobs, count,
                                   error);
        first += count;
    }
    for (size_t i = 0; i < BATCH_COLUMNS; i++) {
        ec_buffer_free(&blobs[i]);
    }
    return ok;
}

static void save(void *context, const ec_basis *basis, uint32_t first, ec_task *task) {
    const ec_cache_entry *entry = context;
    const ec_cache *cache = entry->cache;
    if (stored_size(basis, 0) > cache->size_limit) {
        return;
    }
    /* The cache must not use up the disk, because results need it. */
    if (!ec_store_has_disk_space(cache->store, stored_size(basis, first))) {
        ec_log("warn", "cache-write-failed", "The disk has no room for the eigenbasis.");
        return;
    }
    ec_error error;
    bool ok = write_columns(entry, basis, first, task, &error) &&
              ec_store_evict_bases(cache->store, cache->size_limit, &error);
    if (!ok) {
        ec_log("warn", "cache-write-failed", error.detail);
    }
}

ec_basis_cache ec_cache_open(ec_cache *cache, const ec_graph_key *graph, const ec_options *options,
                             ec_cache_entry *entry) {
    *entry = (ec_cache_entry){.cache = cache,
                              .key = {.graph = graph,
                                      .laplacian = ec_laplacian_names[options->laplacian],
                                      .solver = ec_solver_names[options->solver],
                                      .numerics = EC_NUMERICS_VERSION}};
    snprintf(entry->model_operator, sizeof entry->model_operator, "%s%s model%s",
             entry->key.laplacian,
             ec_objective_kinds[options->objective].needs_sides ? " two-mode" : "",
             options->largest_component ? " of the largest component" : "");
    return (ec_basis_cache){
        .context = entry, .try_lock = try_lock, .unlock = unlock, .load = load, .save = save};
}
