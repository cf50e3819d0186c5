"""What each command is called and which options it takes. Nothing here imports NumPy.

Every module of this package has a tuple `COMMANDS`, and is found without being listed.
"""
