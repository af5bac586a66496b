"""Plain records that several layers pass to each other. They import nothing above them."""
