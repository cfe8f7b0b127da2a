"""CBC through `mip.Model`, in a process of its own."""
