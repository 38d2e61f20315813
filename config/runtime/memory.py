import gc


def calm_collector() -> None:
    """Call it once the program is loaded.

    A large worksheet is millions of small objects with no cycles. With Python's defaults the collector walks them, and
    all of Django, again and again while they are made, and stops every thread to do it.
    """
    gc.freeze()
    gc.set_threshold(50_000, 20, 20)
