"""What a placement is worth: its objectives and its violations."""
