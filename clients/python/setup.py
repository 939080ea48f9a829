"""Generates the package fabtrack.v1 from the API's .proto files while the wheel is built."""

import shutil
import subprocess
from pathlib import Path

from setuptools import setup
from setuptools.command.build_py import build_py

PROTO_ROOT = Path(__file__).resolve().parent.parent.parent / "proto"


def find_program(name: str, debian_package: str) -> str:
    path = shutil.which(name)
    if path is None:
        raise SystemExit(f"{name} is not on the PATH; on Debian, install {debian_package}")
    return path


def generate_stubs(out: Path) -> None:
    protos = sorted(PROTO_ROOT.glob("fabtrack/v1/*.proto"))
    if not protos:
        raise SystemExit(f"{PROTO_ROOT} has no .proto files; build within fabtrack's source tree")
    plugins = {
        "grpc": find_program("grpc_python_plugin", "protobuf-compiler-grpc"),
        "mypy": find_program("protoc-gen-mypy", "mypy-protobuf"),
        "mypy_grpc": find_program("protoc-gen-mypy_grpc", "mypy-protobuf"),
    }
    package = out / "fabtrack" / "v1"
    shutil.rmtree(package, ignore_errors=True)  # An earlier build may have had other files.
    subprocess.run(
        [
            find_program("protoc", "protobuf-compiler"),
            f"--proto_path={PROTO_ROOT}",
            *(f"--plugin=protoc-gen-{name}={path}" for name, path in plugins.items()),
            *(f"--{name}_out={out}" for name in ["python", *plugins]),
            *protos,
        ],
        check=True,
    )
    (package / "__init__.py").touch()


class BuildWithStubs(build_py):
    def run(self) -> None:
        super().run()
        generate_stubs(Path(self.build_lib))


setup(cmdclass={"build_py": BuildWithStubs})
