"""General widgets and actions, from which the panels, dialogs and menus are built."""
