"""Time as numbered slots: timelines, calendars, and sets and amounts over them."""
