"""What is done to a gather before it is analysed: the chain, and its steps."""
