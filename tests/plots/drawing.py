"""Small pictures for tests, and what they say."""

import gossipcli


def drawn(solver, plot, **params):
    tables = gossipcli.sweep({"solver": solver, "params": params})
    return gossipcli.plot(tables, plot), tables[solver]


def legend_of(figure):
    legends = [*figure.legends, *filter(None, (ax.get_legend() for ax in figure.axes))]
    return [text.get_text() for legend in legends for text in legend.texts]
