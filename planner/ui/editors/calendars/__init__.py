"""The Calendars page."""
