"""The folders stay small enough to take in, and no two of them import each other."""

from pathlib import Path

import grimp

import velpick

ROOT = Path(velpick.__file__).parent


def test_no_folder_is_a_heap():
    sizes = {
        file.parent.relative_to(ROOT).as_posix(): len(list(file.parent.glob("*.py")))
        for file in ROOT.rglob("__init__.py")
    }
    assert {name: size for name, size in sizes.items() if size > 26} == {}
    assert max(sizes[layer] for layer in ("compute", "workflows", "document", "gui")) <= 12


def test_no_two_folders_import_each_other():
    graph = grimp.build_graph("velpick", cache_dir=None)

    def folder(module):
        return module if graph.find_children(module) else module.rpartition(".")[0]

    pairs = {
        (folder(module), folder(imported))
        for module in graph.modules
        for imported in graph.find_modules_directly_imported_by(module)
    }
    assert {(a, b) for a, b in pairs if a < b and (b, a) in pairs} == set()
