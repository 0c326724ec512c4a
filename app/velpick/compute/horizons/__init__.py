"""Following a reflector: its time along a stack, and its velocity along its horizon."""
