"""What a sitting shows and leaves: the room screen, and the minutes."""
