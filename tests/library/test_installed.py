"""The library as `make install` leaves it."""
import os
import re
import subprocess

import pytest

from service import ROOT


def run(*command, **more):
    return subprocess.check_output(list(map(str, command)), text=True, **more)


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    staging = tmp_path_factory.mktemp("installed")
    run("make", "-C", ROOT / "build", "install", f"DESTDIR={staging}", stderr=subprocess.STDOUT)
    return next(staging.rglob("eigencut.pc")).parents[2], staging


def build_and_run(prefix, compiler, source, **variables):
    folder, staging = prefix
    environment = {**os.environ, "PKG_CONFIG_PATH": f"{folder}/lib/pkgconfig",
                   "PKG_CONFIG_SYSROOT_DIR": str(staging), "LD_LIBRARY_PATH": f"{folder}/lib"}
    flags = run("pkg-config", "--cflags", "--libs", "eigencut", env=environment).split()
    run(*compiler, "-Wall", "-Wextra", "-Werror", source, "-o", staging / "program", *flags)
    return run(staging / "program", env={**environment, **variables})


def test_the_example_builds_with_pkg_config(prefix):
    lines = build_and_run(prefix, ["cc", "-std=c99", "-pedantic"],
                          ROOT / "examples" / "communities.c").splitlines()
    assert lines[0] == f"2 communities, modularity {6 / 7 - 1 / 2:.4f}"
    assert [line[-1] for line in lines[1:]] == list("000111")


def test_only_the_headers_functions_are_exported(prefix):
    folder, _ = prefix
    assert os.listdir(folder / "include") == ["eigencut.h"]
    declared = re.findall(r"^(?!typedef)\w.*?\b(eigencut_\w+)\(",
                          (folder / "include" / "eigencut.h").read_text(), re.M)
    library = folder / "lib" / "libeigencut.so"
    symbols = run("nm", "--dynamic", "--defined-only", "--just-symbols", library).split()
    assert sorted(symbols) == sorted(declared)
    assert not re.search("microhttpd|sqlite|libpq|jose", run("readelf", "--dynamic", library))


def test_the_hosts_locale_has_no_say(prefix, tmp_path):
    run("localedef", "--inputfile=de_DE", "--charmap=UTF-8", tmp_path / "de_DE.UTF-8")
    source = ROOT / "tests" / "library" / "in_a_locale.c"
    german = build_and_run(prefix, ["cc"], source, LOCPATH=str(tmp_path), LC_ALL="de_DE.UTF-8")
    plain = build_and_run(prefix, ["cc"], source, LC_ALL="C")
    assert german.splitlines()[-1] == "0,5" and plain.splitlines()[-1] == "0.5"
    assert german.splitlines()[:-1] == plain.splitlines()[:-1] and '"weight":1.0000000001' in german
