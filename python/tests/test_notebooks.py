from pathlib import Path

import nbclient
import nbformat
import pytest


@pytest.mark.parametrize("name", ["sweep", "capacity-credit"])
def test_a_notebook_plots_its_answer(name):
    notebook = nbformat.read(Path(__file__).parents[2] / "notebooks" / f"{name}.ipynb", as_version=4)
    claims = {
        "sweep": "assert (mean['third compressor'] > 3 * mean['second crew']).all() and (mean.diff().dropna() < 0).all(axis=None)",
        "capacity-credit": "one, two, four = table['value']\nassert 0 < one < two < four < 100 and one > two - one > (four - two) / 2",
    }
    notebook.cells.append(nbformat.v4.new_code_cell(claims[name]))  # what its last paragraph says
    nbclient.execute(notebook)
    assert any("image/png" in output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", []))
