import pytest
from sklearn.manifold import TSNE


@pytest.fixture(scope="module")
def without_tsne():
    """For the tests of a report that never look at its maps, which take most of its time."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(TSNE, "fit_transform", lambda self, points: points[:, :2])
        yield
