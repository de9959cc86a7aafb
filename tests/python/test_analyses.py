import jinja2
import pytest
from shops import ROOT


@pytest.mark.parametrize("path", sorted((ROOT / "analyses").glob("*.sql")), ids=lambda path: path.stem)
def test_the_analysis_answers_on_the_demo(demo, path):
    """With its costs doubled, as none of its prices is below cost."""
    plan = "(select * replace (2 * unit_cost as unit_cost) from markdown_plan)"
    query = jinja2.Template(path.read_text()).render(ref=lambda name: plan if name == "markdown_plan" else name)
    assert len(demo.query(query)) > 0
