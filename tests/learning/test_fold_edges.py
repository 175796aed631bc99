import pytest

from grammardsl.learning.fold_edges import fold_edges
from grammardsl.model.sentence import Place


@pytest.mark.parametrize(
    ("sizes", "edges"),
    [((2, 3, 2, 2), [0, 2, 5, 9]), ((1, 1, 7), [0, 1, 2, 9]), ((4, 5), [0, 3, 6, 9])],
)
def test_folds_end_with_documents_if_there_are_enough(sizes, edges):
    places = [Place(document=n) for n, size in enumerate(sizes) for _ in range(size)]
    assert fold_edges(places, 3) == edges
