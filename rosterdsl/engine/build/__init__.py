"""From a compiled program to the arrays that the engine works on."""
