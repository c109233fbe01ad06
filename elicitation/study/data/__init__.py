"""What a study knows before its experts speak: losses, cells, scenarios and their analyses."""
