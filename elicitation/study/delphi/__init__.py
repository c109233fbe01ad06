"""The experts' part: the briefing, the exercises, the rounds and the answers."""
