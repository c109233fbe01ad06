"""Experts who are not in the room: deadlines, who is late, invitations and reminders, and their questions."""
