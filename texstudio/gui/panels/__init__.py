"""The panels around the canvas. They display the model and pass the user's edits to it."""
