"""What capital depends on: the cells, their blend with the panel's view, and the model file."""
