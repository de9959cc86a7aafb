import jinja2
import pytest
from shops import ROOT


@pytest.mark.parametrize("path", sorted((ROOT / "analyses").glob("*.sql")), ids=lambda path: path.stem)
def test_the_analysis_answers_on_the_demo(demo, path):
    assert len(demo.query(jinja2.Template(path.read_text()).render(ref=str))) > 0
