"""Uses the header, the CMake package and the pkg-config file as a project outside the checkout would."""

import shutil
import tempfile
from pathlib import Path

from linking import declared, symbols
from machines import HOST, ROOT, WARNINGS, WORK, require, run

PROJECT = """\
cmake_minimum_required(VERSION 3.13)
project(gateway C)
find_package(fortalice 0.1 REQUIRED)
foreach(kind static shared)
  add_executable(cmake-${kind} showering.c)
  target_link_libraries(cmake-${kind} fortalice::${kind})
endforeach()
"""
SONAME = "libfortalice.so.0"


def check_header() -> None:
    run(ROOT / "ffi" / "header", "--check")
    for compiler, language, standards in (("cc", "c", ("c99", "c2x")), ("c++", "c++", ("c++11", "c++20"))):
        for standard in standards:
            flags = (f"-std={standard}", *WARNINGS, "-Wconversion", "-Wshadow", "-DFORTALICE_ALLOC", "-fsyntax-only")
            # The model's header includes the library's.
            run(compiler, *flags, "-Iinclude", "-include", WORK / "model.h", "-x", language, "/dev/null")


def check_packages() -> None:
    with tempfile.TemporaryDirectory() as name:
        project = Path(name)
        # Moving the installation shows that nothing in it names where it was built.
        prefix = shutil.copytree(HOST.prefix, project / "sdk", symlinks=True)
        shutil.copy(ROOT / "examples" / "showering.c", project)
        (project / "CMakeLists.txt").write_text(PROJECT)
        run("cmake", ".", f"-DCMAKE_PREFIX_PATH={prefix}", cwd=project)
        run("cmake", "--build", ".", cwd=project)

        query = ("env", f"PKG_CONFIG_PATH={prefix}/lib/pkgconfig", "pkg-config", "--cflags", "--libs", "fortalice")
        run("cc", "showering.c", *run(*query).split(), f"-Wl,-rpath,{prefix}/lib", "-o", "pc-shared", cwd=project)
        run("cc", "showering.c", *run(*query, "--static").split(), "-static", "-o", "pc-static", cwd=project)

        for program in ("cmake-static", "cmake-shared", "pc-static", "pc-shared"):
            require("18 minutes in winter: abnormal" in run(project / program), f"{program} gives a wrong answer")
            is_shared = f"[{SONAME}]" in run("readelf", "--dynamic", project / program)
            require(is_shared == program.endswith("shared"), f"{program} is linked in the wrong way")
        exported = symbols(prefix / "lib" / SONAME, "--dynamic", "--defined-only")
        require(exported == declared(HOST.alloc), "the shared library and the header differ")
