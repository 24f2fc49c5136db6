"""What `cmake --install` and the Debian package give works by itself, wherever it is put."""

import gzip
import math
import re
import shlex
import shutil

import pytest
from built import BUILD, ROOT, run

PROGRAMS = {"rulecast", "sbml2lbs", "sbml2bcsl", "sbml2chromar"} | {
    f"{language}2sbml" for language in ("lbs", "bcsl", "chromar", "pi", "ambient")
}
DECAY = "rate k = 1; spec A = new{}; A ->{k} | init A 1000\n"


@pytest.fixture(scope="module")
def package(tmp_path_factory):
    if not shutil.which("dpkg-shlibdeps"):
        pytest.skip("this is not Debian or Ubuntu")
    folder = tmp_path_factory.mktemp("package")
    run("cpack", "-B", folder, cwd=BUILD)
    (path,) = folder.glob("*.deb")
    return path


@pytest.fixture(scope="module", params=["moved", "package"])
def prefix(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp(request.param)
    if request.param == "package":
        run("dpkg-deb", "--extract", request.getfixturevalue("package"), folder)
        return folder / "usr"
    run("cmake", "--install", BUILD, "--prefix", "/first place", DESTDIR=folder)
    return (folder / "first place").rename(folder / "second place")


def library(prefix):
    (path,) = prefix.rglob("librulecast.so")
    return path


def test_a_conversion_is_cross_checked_from_another_folder(prefix, tmp_path):
    model = prefix / "share/doc/rulecast/examples/lbs/gene_expression.lbs"
    run(prefix / "bin/lbs2sbml", model, "-o", "m.xml", cwd=tmp_path)
    arguments = ["crosscheck", model, "--against", "m.xml", "--seed", "1", "--json"]
    assert '"verdict": "agrees"' in run(prefix / "bin/rulecast", *arguments, cwd=tmp_path)


def test_nothing_refers_to_the_source_or_the_build(prefix):
    for path in [*prefix.glob("bin/*"), library(prefix)]:
        assert not re.search("RPATH|RUNPATH", run("readelf", "--dynamic", path)), path
    for path in [*prefix.rglob("*.cmake"), *prefix.rglob("*.pc")]:
        assert f"{ROOT}/" not in path.read_text() and str(BUILD) not in path.read_text(), path


def with_pkg_config(prefix, source, folder):
    search = library(prefix).parent / "pkgconfig"
    flags = run("pkg-config", "--cflags", "--libs", "rulecast", PKG_CONFIG_PATH=search)
    strict = ["-std=c99", "-Wall", "-Wextra", "-pedantic", "-Werror"]
    run("cc", *strict, source / "simulate.c", *shlex.split(flags), "-o", folder / "simulate")


def with_find_package(prefix, source, folder):
    run("cmake", "-S", source, "-B", folder, f"-DCMAKE_PREFIX_PATH={prefix}")
    run("cmake", "--build", folder)


@pytest.mark.parametrize("build", [with_pkg_config, with_find_package])
def test_the_c_example_builds_and_runs(build, prefix, tmp_path):
    build(prefix, prefix / "share/doc/rulecast/examples/c", tmp_path)
    (tmp_path / "decay.lbs").write_text(DECAY)
    command = [tmp_path / "simulate", "decay.lbs", "k", "0.01", "out.xml"]
    printed = run(*command, cwd=tmp_path, LD_LIBRARY_PATH=library(prefix).parent)
    assert float(re.search(r"A = (\S+)", printed)[1]) == pytest.approx(1000 / math.e, rel=1e-5)
    assert 'value="0.01"' in (tmp_path / "out.xml").read_text()


def test_the_manuals_program_prints_what_it_shows(prefix, tmp_path):
    page = (prefix / "share/doc/rulecast/docs/api.md").read_text()
    program, shown = re.search(r"```c\n(.*?)```\s*```text\n(.*?)```", page, re.DOTALL).groups()
    (tmp_path / "simulate.c").write_text(program)
    with_pkg_config(prefix, tmp_path, tmp_path)
    assert run(tmp_path / "simulate", LD_LIBRARY_PATH=library(prefix).parent) == shown
    assert shown == "".join(f"{k} {1000 * math.exp(-k):.1f}\n" for k in (1, 2, 3))


def test_the_library_exports_the_public_functions_and_no_more(prefix):
    headers = "".join(path.read_text() for path in prefix.glob("include/rulecast/*.h"))
    declared = set(re.findall(r"^RC_API [^(]*\b(rc_\w+)\(", headers, re.MULTILINE))
    symbols = run("nm", "--dynamic", "--defined-only", library(prefix))
    assert {line.split()[-1] for line in symbols.splitlines()} == declared
    manual = (prefix / "share/doc/rulecast/docs/api.md").read_text()
    assert declared <= set(re.findall(r"`(\w+)`", manual))
    assert "[librulecast.so.0]" in run("readelf", "--dynamic", library(prefix))


def test_every_program_has_a_man_page_and_completion(prefix):
    installed = {path.name for path in prefix.glob("bin/*")}
    assert installed >= PROGRAMS
    for name in installed:
        page = gzip.decompress((prefix / f"share/man/man1/{name}.1.gz").read_bytes()).decode()
        assert name in page.replace("\\-", "-").split(".SH")[1]
        script = prefix / "share/bash-completion/completions" / name
        assert "_rulecast" in run("bash", "-c", f'. "$0" && complete -p {name}', script)


@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        ("rulecast c", "convert check crosscheck"),
        ("rulecast analyze re", "redundant reduce reach"),
        ("rulecast ode m.lbs --unt", "--until"),
        ("rulecast convert m.lbs --to pn", "pnml"),
        ("lbs2sbml --qu", "--quiet"),
        ("lbs2sbml --kinetics s", "stochastic"),
    ],
)
def test_completion(typed, offered):
    script = '. "$0"; COMP_WORDS=("$@") COMP_CWORD=$(($# - 1)); _rulecast; echo "${COMPREPLY[@]}"'
    program, *words = typed.split()
    arguments = [ROOT / "cli/completion.bash", BUILD / "bin" / program, *words]
    assert run("bash", "-c", script, *arguments).strip() == offered


def test_the_package_depends_on_the_libraries_but_not_on_mpi(package):
    depends = run("dpkg-deb", "--field", package, "Depends")
    assert "libsbml" in depends and "libklu" in depends
    assert not re.search("mpi|python|-dev", depends)
