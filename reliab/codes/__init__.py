"""What standards and handbooks prescribe: specified strength, design equations, classical values."""
