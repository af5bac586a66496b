"""The widgets round the canvas. They only show the model and ask things of it."""
