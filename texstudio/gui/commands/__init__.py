"""The table of menus, and what each command in it does."""
