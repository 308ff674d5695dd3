"""The lumber that beams are laid up from: its grades as a mill knows them, and as the simulation takes them."""
