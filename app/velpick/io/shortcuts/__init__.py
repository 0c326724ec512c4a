"""velpick's entry in the desktop's menu, and its claim on project files, for one user.

Each system has a module with `add(shortcut)`, which returns the entry's path, and `remove()`,
which returns whether there was one.
"""
