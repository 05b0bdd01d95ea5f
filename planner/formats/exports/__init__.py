"""Results for other programs: workbooks, CSV and iCalendar."""
