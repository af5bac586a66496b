"""What every method would otherwise repeat: check input, crop, scale, run and composite."""
