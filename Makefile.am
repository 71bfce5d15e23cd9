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
    src/base/arena.c src/base/arena.h src/base/blob.c src/base/blob.h src/base/budget.c \
    src/base/budget.h src/base/buffer.c src/base/buffer.h src/base/clock.c src/base/clock.h \
    src/base/crew.c src/base/crew.h src/base/crypto.c src/base/crypto.h src/base/embedded.h \
    src/base/error.c src/base/error.h src/base/log.c src/base/log.h src/base/machine.c \
    src/base/machine.h src/base/random.h src/base/sort.c src/base/sort.h src/base/task.c \
    src/base/task.h src/base/text.c src/base/text.h \
    src/graph/builder.c src/graph/builder.h src/graph/canonical.c src/graph/graph.c \
    src/graph/graph.h src/graph/network.c src/graph/network.h src/graph/union_find.h \
    src/spectral/arpack.c src/spectral/basis.c src/spectral/basis.h src/spectral/basis_blob.c \
    src/spectral/block.c src/spectral/dense.c src/spectral/filter.c src/spectral/filter.h \
    src/spectral/kernel.c src/spectral/kernel.h src/spectral/laplacian.c \
    src/spectral/laplacian.h src/spectral/ritz.c src/spectral/ritz.h src/spectral/solver.c \
    src/spectral/solver.h src/spectral/tall.c src/spectral/tall.h \
    src/cluster/confidence.c src/cluster/dendrogram.c src/cluster/dendrogram.h \
    src/cluster/distance.c src/cluster/distance.h src/cluster/ensemble.c src/cluster/ensemble.h \
    src/cluster/kmeans.c src/cluster/kmeans.h src/cluster/leiden.c src/cluster/leiden.h \
    src/cluster/level.c src/cluster/level.h src/cluster/linkage.c src/cluster/linkage.h \
    src/cluster/linkage_queued.c src/cluster/links.c src/cluster/links.h \
    src/cluster/modularity.c src/cluster/modularity.h src/cluster/moves.c src/cluster/moves.h \
    src/cluster/planted.c src/cluster/planted.h src/cluster/refiner.c src/cluster/refiner.h \
    src/cluster/shake.c src/cluster/shake.h \
    src/detect/options.c src/detect/options.h src/detect/pipeline.c src/detect/pipeline.h \
    src/detect/plan.c src/detect/plan.h src/detect/result.c src/detect/result.h \
    src/detect/sweep.c src/detect/sweep.h

libservice_a_SOURCES = \
    src/formats/columns.c src/formats/columns.h src/formats/documents.c src/formats/documents.h \
    src/formats/edge_list.c src/formats/encoding.c src/formats/encoding.h src/formats/gzip.c \
    src/formats/gzip.h src/formats/json_check.c src/formats/json_fields.c \
    src/formats/json_fields.h src/formats/json_graph.c src/formats/json_layout.c \
    src/formats/json_layout.h src/formats/json_scan.c src/formats/json_scan.h \
    src/formats/multipart.c src/formats/multipart.h src/formats/reader.c src/formats/reader.h \
    src/formats/rows.c src/formats/rows.h src/formats/sniff.c src/formats/sniff.h \
    src/formats/table.c src/formats/table.h src/formats/upload.c src/formats/upload.h \
    src/formats/view.c src/formats/view.h src/formats/view_dendrogram.c \
    src/formats/view_partition.c src/formats/write.c src/formats/write.h \
    src/store/database.c src/store/eigenbases.c src/store/graphs.c src/store/jobs.c \
    src/store/session.c src/store/session.h src/store/store.h \
    src/jobs/cache.c src/jobs/cache.h src/jobs/janitor.c src/jobs/pool.c src/jobs/pool.h \
    src/jobs/worker.c src/jobs/worker.h \
    src/http/access.c src/http/answer.c src/http/exchange.c src/http/exchange.h src/http/files.c \
    src/http/graphs.c src/http/handlers.h src/http/job_document.c src/http/job_document.h \
    src/http/jobs.c src/http/lane.c src/http/lane.h src/http/lists.c src/http/monitoring.c \
    src/http/peers.c src/http/peers.h src/http/request.h src/http/routes.c src/http/server.c \
    src/http/server.h src/http/socket.c src/http/socket.h src/http/views.c src/http/waiters.c \
    src/http/waiters.h \
    src/settings.c src/settings.h
nodist_libservice_a_SOURCES = generated/migrations.c generated/served.c

# Files built into the binary. Migrations run in the order listed.
migrations = \
    migrations/001_initial.sql
page = \
    src/web/index.html \
    src/web/style.css \
    src/web/icon.svg \
    src/web/api.js src/web/chart.js src/web/crown.js src/web/curve-view.js \
    src/web/dendrogram-view.js src/web/dom.js src/web/embedding-view.js src/web/export-view.js \
    src/web/form.js src/web/graph-view.js src/web/layout.js src/web/main.js src/web/model.js \
    src/web/paint.js src/web/palette.js src/web/plot.js src/web/recent.js src/web/scenes.js \
    src/web/status.js src/web/summary-view.js src/web/table-view.js \
    examples/karate.json examples/les-miserables.json
served = api/openapi.yaml
if WITH_PAGE
served += $(page) $(D3)
endif

embed = $(MKDIR_P) generated && (cd $(srcdir) && $(SHELL) scripts/embed $$table $$files) \
    >$@.part && mv $@.part $@
generated/migrations.c: $(migrations) scripts/embed Makefile
	@table=ec_migration_files files='$(migrations)'; $(embed)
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
    tests/unit/test_refinement.c tests/unit/test_spectral.c tests/unit/test_store.c
tests_unit_unit_tests_LDADD = $(LDADD) $(CHECK_LIBS)
tests_unit_unit_tests_LDFLAGS = -Wl,--wrap=malloc,--wrap=calloc,--wrap=realloc,--wrap=posix_memalign

# These need clang: see scripts/fuzz.
EXTRA_PROGRAMS = tests/fuzz/fuzz_blobs tests/fuzz/fuzz_options tests/fuzz/fuzz_upload
tests_fuzz_fuzz_blobs_LDFLAGS = -fsanitize=fuzzer
tests_fuzz_fuzz_options_LDFLAGS = -fsanitize=fuzzer
tests_fuzz_fuzz_upload_LDFLAGS = -fsanitize=fuzzer
.PHONY: fuzzers
fuzzers: $(EXTRA_PROGRAMS)

EXTRA_DIST = $(migrations) $(page) api bench docker docs examples scripts src/web/types.d.ts \
    tests/browser tests/conftest.py tests/fuzz/fuzz.h tests/fuzz/seeds tests/http tests/releases \
    tests/support \
    Dockerfile .dockerignore setup.cfg
dist-hook:
	if test -f $(srcdir)/configure.generated; then cp -p $(srcdir)/configure.generated $(distdir); fi
	find $(distdir) -name __pycache__ -prune -exec rm -rf {} +
