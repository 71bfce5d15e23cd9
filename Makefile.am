AM_CPPFLAGS = -D_GNU_SOURCE -I$(srcdir)/src $(LIBRARIES_CFLAGS)
AM_CFLAGS = -std=c11 -pthread -fno-math-errno -ffp-contract=fast -fstack-protector-strong \
    -Wall -Wextra -Wpedantic -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes \
    -Wformat -Wformat-security -Wvla -Wundef -Wno-missing-field-initializers
if WERROR
AM_CFLAGS += -Werror
endif
LDADD = libservice.a libeigencut.a $(LIBRARIES_LIBS) -lm

ARFLAGS = cr
bin_PROGRAMS = eigencut
eigencut_SOURCES = src/main.c
noinst_LIBRARIES = libeigencut.a libservice.a

# Knows nothing of HTTP, JSON or SQL.
libeigencut_a_SOURCES = \
    src/base/arena.c src/base/arena.h src/base/blob.c src/base/blob.h src/base/buffer.c \
    src/base/buffer.h src/base/clock.c src/base/clock.h src/base/crypto.c src/base/crypto.h \
    src/base/embedded.h src/base/error.c src/base/error.h src/base/heap.h src/base/log.c \
    src/base/log.h src/base/machine.c src/base/machine.h src/base/memory_account.c \
    src/base/memory_account.h src/base/random.h src/base/sort.c src/base/sort.h src/base/task.c \
    src/base/task.h src/base/text.c src/base/text.h src/base/thread_pool.c src/base/thread_pool.h \
    src/graph/builder.c src/graph/builder.h src/graph/canonical.c src/graph/chance_weights.c \
    src/graph/chance_weights.h src/graph/edge_rows.c src/graph/edge_rows.h src/graph/graph.c \
    src/graph/graph.h src/graph/graph_blob.c src/graph/layout.c src/graph/network.c \
    src/graph/network.h src/graph/overlap.c src/graph/overlap.h src/graph/pair_set.c \
    src/graph/pair_set.h src/graph/partition.c src/graph/partition.h src/graph/rewire.c \
    src/graph/rewire.h src/graph/sides.c src/graph/sides.h src/graph/union_find.h \
    src/objective/bipartite.c src/objective/cpm.c src/objective/directed.c \
    src/objective/directed.h src/objective/kinds.c src/objective/kinds.h \
    src/objective/modularity.c src/objective/null_model.h src/objective/objective.c \
    src/objective/objective.h src/objective/signed.c src/objective/signed.h src/spectral/arpack.c \
    src/spectral/basis.c src/spectral/basis.h src/spectral/basis_blob.c src/spectral/block.c \
    src/spectral/chance_term.c src/spectral/chance_term.h src/spectral/dense.c \
    src/spectral/filter.c src/spectral/filter.h src/spectral/kernel.c src/spectral/kernel.h \
    src/spectral/laplacian.c src/spectral/laplacian.h src/spectral/ritz.c src/spectral/ritz.h \
    src/spectral/rough.c src/spectral/rough.h src/spectral/solver.c src/spectral/solver.h \
    src/spectral/tall_matrix.c src/spectral/tall_matrix.h src/linkage/acquaintances.c \
    src/linkage/acquaintances.h src/linkage/dendrogram.c src/linkage/dendrogram.h \
    src/linkage/distance.c src/linkage/distance.h src/linkage/join_times.c \
    src/linkage/join_times.h src/linkage/kmeans.c src/linkage/kmeans.h src/linkage/linkage.c \
    src/linkage/linkage.h src/linkage/linkage_queued.c src/linkage/linkage_queued.h \
    src/linkage/linkage_rounds.c src/linkage/linkage_rounds.h src/linkage/linkage_sorted.c \
    src/linkage/linkage_sorted.h src/linkage/links.c src/linkage/links.h \
    src/linkage/spectral_stage.c src/linkage/spectral_stage.h src/linkage/state.h \
    src/linkage/sweep.c src/linkage/sweep.h src/search/chain.c src/search/chain.h \
    src/search/choice.c src/search/choice.h src/search/clusters.c src/search/clusters.h \
    src/search/coarsening.c src/search/coarsening.h src/search/constrained.c \
    src/search/constrained.h src/search/constraints.c src/search/constraints.h \
    src/search/contraction.c src/search/contraction.h src/search/crossing.c src/search/crossing.h \
    src/search/cycle.c src/search/cycle.h src/search/dealing.c src/search/dealing.h \
    src/search/ensemble.c src/search/ensemble.h src/search/exhaustive.c src/search/exhaustive.h \
    src/search/havens.c src/search/havens.h src/search/kicks.c src/search/kicks.h \
    src/search/level.h src/search/limits.h src/search/merging.c src/search/merging.h \
    src/search/moves.c src/search/moves.h src/search/packing.c src/search/packing.h \
    src/search/pass.c src/search/pass.h src/search/pieces.c src/search/pieces.h \
    src/search/repair.c src/search/repair.h src/search/search.c src/search/search.h \
    src/search/shifting.c src/search/shifting.h src/search/stars.c src/search/stars.h \
    src/search/strangers.c src/search/strangers.h src/search/team.c src/search/team.h \
    src/explain/confidence.c src/explain/cover.c src/explain/cover.h src/explain/description.c \
    src/explain/description.h src/explain/dimension_bound.c src/explain/dimension_bound.h \
    src/explain/evidence.c src/explain/evidence.h src/explain/heights.c src/explain/heights.h \
    src/explain/hierarchy.c src/explain/hierarchy.h src/explain/levels.c src/explain/levels.h \
    src/explain/likelihood.h src/explain/planted.c src/explain/planted.h src/explain/resolution.c \
    src/explain/resolution.h src/explain/significance.c src/explain/significance.h \
    src/explain/subdivide.c src/explain/subdivide.h src/detect/estimate.c src/detect/estimate.h \
    src/detect/feasibility.c src/detect/feasibility.h src/detect/fixed.c src/detect/fixed.h \
    src/detect/input_formats.h src/detect/options.c src/detect/options.h src/detect/outcome.c \
    src/detect/outcome.h src/detect/pipeline.c src/detect/pipeline.h src/detect/plan.c \
    src/detect/plan.h src/detect/presets.c src/detect/presets.h src/detect/replay.c \
    src/detect/replay.h src/detect/result.c src/detect/result.h src/detect/run.h \
    src/detect/scale.c src/detect/scale.h src/detect/search.c src/detect/search.h \
    src/detect/start.c src/detect/start.h src/detect/steering.c src/detect/steering.h

libservice_a_SOURCES = \
    src/read/advice.c src/read/advice.h src/read/axes.c src/read/axes.h src/read/bundle.c \
    src/read/bundle.h src/read/diagonal.c src/read/diagonal.h src/read/direction.c \
    src/read/direction.h src/read/distances.c src/read/distances.h src/read/doubts.c \
    src/read/doubts.h src/read/edges.c src/read/edges.h src/read/foreign.c src/read/foreign.h \
    src/read/format.h src/read/formats.c src/read/formats.h src/read/hints.c src/read/hints.h \
    src/read/membership.c src/read/membership.h src/read/nodes.c src/read/nodes.h \
    src/read/numbers.c src/read/numbers.h src/read/opening.c src/read/opening.h src/read/reader.c \
    src/read/reader.h src/read/reading.c src/read/reading.h src/read/similar_ids.c \
    src/read/similar_ids.h src/read/upload.c src/read/upload.h src/read/vocabulary.c \
    src/read/vocabulary.h src/read/xml.c src/read/xml.h src/read/formats/arrays.c \
    src/read/formats/arrays.h src/read/formats/dl.c src/read/formats/dot.c \
    src/read/formats/dot_tokens.c src/read/formats/dot_tokens.h src/read/formats/entities.c \
    src/read/formats/entities.h src/read/formats/gdf.c src/read/formats/gexf.c \
    src/read/formats/gml.c src/read/formats/graphml.c src/read/formats/metis.c \
    src/read/formats/mtx.c src/read/formats/numbered.c src/read/formats/numbered.h \
    src/read/formats/numpy.c src/read/formats/pajek.c src/read/formats/sif.c \
    src/read/formats/xml_graph.c src/read/formats/xml_graph.h src/read/json/check.c \
    src/read/json/cx.c src/read/json/cx.h src/read/json/document.c src/read/json/document.h \
    src/read/json/edges.c src/read/json/edges.h src/read/json/fields.c src/read/json/fields.h \
    src/read/json/graph.c src/read/json/layout.c src/read/json/layout.h src/read/json/matrix.c \
    src/read/json/matrix.h src/read/json/neighbors.c src/read/json/neighbors.h \
    src/read/json/neo4j.c src/read/json/neo4j.h src/read/json/nodes.c src/read/json/nodes.h \
    src/read/json/options.c src/read/json/options.h src/read/json/scan.c src/read/json/scan.h \
    src/read/json/table.c src/read/json/table.h src/read/points/cloud.c src/read/points/cloud.h \
    src/read/points/from_json.c src/read/points/from_json.h src/read/points/from_table.c \
    src/read/points/from_table.h src/read/points/geometry.c src/read/points/geometry.h \
    src/read/points/neighbors.c src/read/points/neighbors.h src/read/points/points.c \
    src/read/points/points.h src/read/table/adjacency.c src/read/table/cell_values.c \
    src/read/table/cell_values.h src/read/table/columns.c src/read/table/columns.h \
    src/read/table/edge_list.c src/read/table/heading.c src/read/table/heading.h \
    src/read/table/margins.c src/read/table/margins.h src/read/table/matrix.c \
    src/read/table/members.c src/read/table/members.h src/read/table/node_table.c \
    src/read/table/node_table.h src/read/table/number_rows.c src/read/table/number_rows.h \
    src/read/table/rows.c src/read/table/rows.h src/read/table/sample.c src/read/table/sample.h \
    src/read/table/table.h src/read/transport/allowance.h src/read/transport/archive.c \
    src/read/transport/archive.h src/read/transport/encoding.c src/read/transport/encoding.h \
    src/read/transport/files.c src/read/transport/files.h src/read/transport/gzip.c \
    src/read/transport/gzip.h src/read/transport/multipart.c src/read/transport/multipart.h \
    src/read/transport/sheet.c src/read/transport/sheet.h src/read/transport/unwrap.c \
    src/read/transport/unwrap.h src/read/transport/workbook.c src/read/transport/workbook.h \
    src/views/community.c src/views/community.h src/views/comparison.c src/views/comparison.h \
    src/views/cover.c src/views/cover.h src/views/curve.c src/views/curve.h src/views/cut.c \
    src/views/cut.h src/views/dendrogram.c src/views/dendrogram.h src/views/documents.c \
    src/views/documents.h src/views/embedding.c src/views/embedding.h src/views/graph_data.c \
    src/views/graph_data.h src/views/graphml_export.c src/views/graphml_export.h \
    src/views/levels.c src/views/levels.h src/views/overview.c src/views/overview.h \
    src/views/partition.c src/views/partition.h src/views/render.c src/views/render.h \
    src/views/view.c src/views/view.h src/views/write.c src/views/write.h src/store/eigenbases.c \
    src/store/graphs.c src/store/graphs.h src/store/import.c src/store/job_rows.c \
    src/store/job_rows.h src/store/jobs.c src/store/owners.c src/store/owners.h src/store/queue.c \
    src/store/session.c src/store/session.h src/store/store.c src/store/store.h src/store/turns.c \
    src/store/turns.h src/store/postgres/address.c src/store/postgres/address.h \
    src/store/postgres/connection.c src/store/postgres/connection.h src/store/postgres/failures.c \
    src/store/postgres/failures.h src/store/postgres/listener.c src/store/postgres/listener.h \
    src/store/postgres/migrate.c src/store/postgres/migrate.h src/store/postgres/postgres.c \
    src/store/postgres/postgres.h src/store/postgres/transaction.c \
    src/store/postgres/transaction.h src/store/postgres/values.c src/store/postgres/values.h \
    src/store/sqlite/connection.c src/store/sqlite/connection.h src/store/sqlite/sqlite.c \
    src/store/sqlite/sqlite.h src/jobs/cache.c src/jobs/cache.h src/jobs/housekeeping.c \
    src/jobs/housekeeping.h src/jobs/job_log.c src/jobs/job_log.h src/jobs/leases.c \
    src/jobs/leases.h src/jobs/lookout.c src/jobs/lookout.h src/jobs/pool.c src/jobs/pool.h \
    src/jobs/retry.c src/jobs/retry.h src/jobs/schedule.c src/jobs/schedule.h src/jobs/state.c \
    src/jobs/state.h src/jobs/worker.c src/jobs/worker.h src/http/access.c src/http/answer.c \
    src/http/connections.c src/http/connections.h src/http/exchange.c src/http/exchange.h \
    src/http/files.c src/http/graphs.c src/http/handlers.h src/http/headers.c src/http/headers.h \
    src/http/job_document.c src/http/job_document.h src/http/job_start.c src/http/job_start.h \
    src/http/jobs.c src/http/key_set.c src/http/key_set.h src/http/lists.c src/http/monitoring.c \
    src/http/request.h src/http/request_key.c src/http/request_key.h src/http/request_queue.c \
    src/http/request_queue.h src/http/results.c src/http/results.h src/http/routes.c \
    src/http/server.c src/http/server.h src/http/shares.c src/http/shares.h src/http/socket.c \
    src/http/socket.h src/http/tokens.c src/http/tokens.h src/http/views.c src/http/waiters.c \
    src/http/waiters.h src/settings.c src/settings.h
nodist_libservice_a_SOURCES = generated/migrations.c generated/postgres_migrations.c \
    generated/served.c

# Files built into the binary. Migrations run in the order listed.
migrations = \
    migrations/001_initial.sql \
    migrations/002_fair_queue.sql \
    migrations/003_read_as.sql \
    migrations/004_starts.sql \
    migrations/005_claims_and_keys.sql \
    migrations/006_direction_and_signs.sql \
    migrations/007_users.sql
postgres_migrations = \
    migrations/postgres/001_initial.sql \
    migrations/postgres/002_direction_and_signs.sql \
    migrations/postgres/003_users.sql
page = \
    src/web/index.html \
    src/web/style.css \
    src/web/icon.svg \
    src/web/api.js src/web/chart.js src/web/choices.js src/web/colouring.js \
    src/web/compare-view.js src/web/curve-view.js src/web/dendrogram-top.js \
    src/web/dendrogram-view.js src/web/dom.js src/web/embedding-view.js src/web/export-view.js \
    src/web/form.js src/web/graph-view.js src/web/layout.js src/web/load.js src/web/main.js \
    src/web/model.js src/web/paint.js src/web/palette.js src/web/plot.js src/web/reading.js \
    src/web/recent.js src/web/scenes.js src/web/status.js src/web/summary-view.js \
    src/web/table-view.js src/web/token.js \
    examples/karate.json \
    examples/les-miserables.json
served = api/openapi.yaml
if WITH_PAGE
served += $(page) $(D3)
endif

embed = $(MKDIR_P) generated && (cd $(srcdir) && $(SHELL) scripts/embed $$table $$files) \
    >$@.part && mv $@.part $@
generated/migrations.c: $(migrations) scripts/embed Makefile
	@table=ec_migration_files files='$(migrations)'; $(embed)
generated/postgres_migrations.c: $(postgres_migrations) scripts/embed Makefile
	@table=ec_postgres_migration_files files='$(postgres_migrations)'; $(embed)
generated/served.c: $(served) scripts/embed Makefile
	@table=ec_served_files files='$(served)'; $(embed)
CLEANFILES = $(nodist_libservice_a_SOURCES) $(EXTRA_PROGRAMS)

if HAVE_CHECK
check_PROGRAMS = tests/unit/unit_tests
TESTS = $(check_PROGRAMS)
else
check-local:
	@echo "The tests need Check. Install the package check, then configure again."; exit 1
endif
tests_unit_unit_tests_SOURCES = \
    tests/unit/main.c tests/unit/support.c tests/unit/support.h tests/unit/test_base.c \
    tests/unit/test_chaos.c tests/unit/test_formats.c tests/unit/test_linkage.c \
    tests/unit/test_refinement.c tests/unit/test_search.c tests/unit/test_spectral.c \
    tests/unit/test_store.c
tests_unit_unit_tests_LDADD = $(LDADD) $(CHECK_LIBS)
tests_unit_unit_tests_LDFLAGS = -Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=posix_memalign

# These need clang: see scripts/fuzz.
EXTRA_PROGRAMS = tests/fuzz/fuzz_blobs tests/fuzz/fuzz_options tests/fuzz/fuzz_sheet \
    tests/fuzz/fuzz_upload
tests_fuzz_fuzz_blobs_LDFLAGS = -fsanitize=fuzzer
tests_fuzz_fuzz_options_LDFLAGS = -fsanitize=fuzzer
tests_fuzz_fuzz_sheet_LDFLAGS = -fsanitize=fuzzer
tests_fuzz_fuzz_upload_LDFLAGS = -fsanitize=fuzzer
.PHONY: fuzzers
fuzzers: $(EXTRA_PROGRAMS)

EXTRA_DIST = $(migrations) $(postgres_migrations) \
    $(page) api bench docker docs examples scripts src/web/types.d.ts \
    tests/browser tests/conftest.py tests/fuzz/fuzz.h tests/fuzz/seeds tests/http tests/releases \
    tests/support tests/types \
    CHANGELOG.md Dockerfile .dockerignore setup.cfg
dist-hook:
	if test -f $(srcdir)/configure.generated; then cp -p $(srcdir)/configure.generated $(distdir); fi
	rm -f $(distdir)/docker/.env
	find $(distdir) -name __pycache__ -prune -exec rm -rf {} +
