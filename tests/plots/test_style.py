import pytest

from kmis.plots.style import new_figure, one_legend


@pytest.mark.parametrize("entries", [1, 4, 9])
def test_a_shared_legend_stays_within_its_figure(entries):
    figure, grid = new_figure(1, 2, (5, 3))
    for axes in grid:
        for number in range(entries):
            axes.plot([0, 1], label=f"the line numbered {number}")
    (legend,) = one_legend(figure).legends
    figure.draw_without_rendering()
    box = legend.get_window_extent()
    assert len(legend.get_texts()) == entries
    assert 0 <= box.x0 < box.x1 <= figure.bbox.width
