ACLOCAL_AMFLAGS = -I build-aux
AM_CPPFLAGS = -D_GNU_SOURCE -I$(srcdir)/include -I$(srcdir)/src/lib -I$(srcdir)/src/server \
    -I$(srcdir)/src/cli $(LIBRARY_CFLAGS) $(SERVER_CFLAGS)
# Hidden symbols let the compiler inline across the shared library as it would in a program.
AM_CFLAGS = -std=c11 -pthread -fvisibility=hidden \
    -fno-math-errno -ffp-contract=fast -fstack-protector-strong \
    -Wall -Wextra -Wpedantic -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes \
    -Wformat -Wformat-security -Wvla -Wundef -Wno-missing-field-initializers
if WERROR
AM_CFLAGS += -Werror
endif

# ./configure writes this list of the source files, with scripts/list-sources.
include $(srcdir)/sources.am

# The library's objects. The program links them directly, because the server uses inner headers.
noinst_LTLIBRARIES = libcore.la
libcore_la_SOURCES = $(library_sources)
libcore_la_LIBADD = $(LIBRARY_LIBS) -lm

# The installed library. Raise -version-info by libtool's rules when eigencut.h gains a function.
lib_LTLIBRARIES = libeigencut.la
libeigencut_la_SOURCES =
libeigencut_la_LIBADD = libcore.la
libeigencut_la_LDFLAGS = -version-info 0:0:0 -no-undefined -export-symbols-regex '^eigencut_'
include_HEADERS = include/eigencut.h
pkgconfigdir = $(libdir)/pkgconfig
pkgconfig_DATA = eigencut.pc

# Builds the example as a user would, against the installed library, and runs it on two triangles.
installcheck-local:
	flags=$$(PKG_CONFIG_PATH=$(DESTDIR)$(pkgconfigdir) PKG_CONFIG_SYSROOT_DIR=$(DESTDIR) \
	    $(PKG_CONFIG) --cflags --libs eigencut) && \
	    $(CC) $(CFLAGS) -o installed-example $(srcdir)/examples/communities.c $$flags
	LD_LIBRARY_PATH=$(DESTDIR)$(libdir) ./installed-example | grep -qx '2 communities, modularity 0.3571'
	rm -f installed-example

ARFLAGS = cr
AR_FLAGS = cr
noinst_LIBRARIES = libserver.a
libserver_a_SOURCES = $(server_sources)
nodist_libserver_a_SOURCES = generated/migrations.c generated/postgres_migrations.c \
    generated/served.c

LDADD = libserver.a libcore.la $(SERVER_LIBS)
bin_PROGRAMS = eigencut
eigencut_SOURCES = $(cli_sources)

# Files built into the binary. Migrations run in the order listed.
migrations = \
    migrations/001_initial.sql \
    migrations/002_fair_queue.sql \
    migrations/003_read_as.sql \
    migrations/004_starts.sql \
    migrations/005_claims_and_keys.sql \
    migrations/006_direction_and_signs.sql \
    migrations/007_users.sql \
    migrations/008_job_texts.sql
postgres_migrations = \
    migrations/postgres/001_initial.sql \
    migrations/postgres/002_direction_and_signs.sql \
    migrations/postgres/003_users.sql \
    migrations/postgres/004_job_texts.sql
page = $(web_files) \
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
CLEANFILES = $(nodist_libserver_a_SOURCES) $(EXTRA_PROGRAMS)

if HAVE_CHECK
check_PROGRAMS = tests/unit/unit_tests
TESTS = $(check_PROGRAMS)
else
check-local:
	@echo "The tests need Check. Install the package check, then configure again."; exit 1
endif
tests_unit_unit_tests_SOURCES = $(unit_test_sources)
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
    $(page) api bench docker docs examples scripts src/server/web/types.d.ts \
    tests/browser tests/conftest.py tests/fuzz/fuzz.h tests/fuzz/seeds tests/http tests/library \
    tests/releases \
    tests/support tests/types \
    CHANGELOG.md Dockerfile .dockerignore setup.cfg
dist-hook:
	if test -f $(srcdir)/configure.generated; then cp -p $(srcdir)/configure.generated $(distdir); fi
	rm -f $(distdir)/docker/.env
	find $(distdir) -name __pycache__ -prune -exec rm -rf {} +
