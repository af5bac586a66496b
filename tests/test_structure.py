"""Rules of the source's design that import-linter cannot hold."""

import ast
from collections import Counter
from pathlib import Path

import texstudio
from texstudio.tasks.registry import TASKS

ROOT = Path(texstudio.__file__).parent
TREES = {path.relative_to(ROOT): ast.parse(path.read_text("utf-8")) for path in ROOT.rglob("*.py")}


def test_no_two_public_classes_share_a_name():
    nodes = (node for tree in TREES.values() for node in tree.body)
    names = Counter(node.name for node in nodes if isinstance(node, ast.ClassDef))
    assert [name for name, count in names.items() if count > 1 and name[0] != "_"] == []


def test_only_tasks_and_methods_compare_a_tasks_name():
    comparisons = [
        f"{path}:{node.lineno}"
        for path, tree in TREES.items()
        if path.parts[0] not in ("tasks", "methods")
        for node in ast.walk(tree)
        if isinstance(node, ast.Compare | ast.MatchValue)
        and any(isinstance(each, ast.Constant) and each.value in TASKS for each in ast.walk(node))
    ]
    assert comparisons == []
