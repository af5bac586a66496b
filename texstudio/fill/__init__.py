"""All that surrounds a method: groups of holes, their context, planes, guides and wrapping."""
