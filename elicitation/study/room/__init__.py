"""A sitting: the panel in one room, one risk at a time, with a screen that names nobody."""
