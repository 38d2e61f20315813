"""PDF. `report` renders any report; a document of another shape is put together from `document` and `grid`.

Lines and pages are broken here, from the fonts' own widths, and typst only paints them. So the number of pages is known
before the first is painted, a merged cell can be repeated after a break, and a few pages can be painted at a time.
"""
