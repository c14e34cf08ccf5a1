"""Compiles the Cython modules. Everything else about the package is in pyproject.toml."""

import os
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

# Fused multiply-add would make work counts, and so answers, differ between processors.
FLAGS = ["-std=c++17", "-g0", "-ffp-contract=off"]
if not any(flag.startswith("-O") for flag in os.environ.get("CXXFLAGS", "").split()):
    FLAGS.append("-O2")

extensions = [
    Extension(".".join(path.with_suffix("").parts), [str(path)], language="c++", extra_compile_args=FLAGS)
    for path in sorted(Path("gismo").rglob("*.pyx"))
]
# Cython's worker processes may import this file again.
if __name__ == "__main__":
    cores = os.cpu_count() or 1
    setup(
        ext_modules=cythonize(extensions, build_dir="build/cython", language_level=3, nthreads=cores),
        options={"build_ext": {"parallel": cores}},
    )
