"""The functions that programs call, and through which the commands, the workbench and the service go."""
