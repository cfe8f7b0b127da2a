"""No file of the package is in a circle of imports, even inside a function."""

from graphlib import TopologicalSorter

import grimp


def test_imports_have_an_order():
    graph = grimp.build_graph("rosterdsl", cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    assert len(list(TopologicalSorter(imports).static_order())) == len(imports) > 300
