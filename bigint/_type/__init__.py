"""What the slots and methods of the types need from Python."""
