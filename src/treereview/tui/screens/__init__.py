"""Whole screens and dialogs, each of which takes its keys one by one."""
