"""A meeting's minutes and its briefing pack, as reports that are built from `read_meeting`'s dictionary alone."""
