"""A picture with its marks, results and retouches. All that decides a pixel of it is here."""
