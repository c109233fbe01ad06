"""What is made of the engine's figures: the result, its allocation, the appetite and what-ifs."""
