"""Starting the node graph as processes, and watching over it."""
