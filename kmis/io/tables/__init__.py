"""Tables of cells, in the order of reading.

``delimited`` and ``workbook`` make a ``table``, and ``titles`` and ``sizes`` take off what stands
above it. ``layout`` then asks each layout's module whether the first rows fit its grammar, which is
written in the terms of ``rows`` and ``headers``. That module reads all the rows, and refuses what
is left over. ``advice`` finds the options that a refusal offers.
"""
