"""What is open and what is booked, through time: calendars, and the entries of machines and profiles."""
