"""The loads on a beam, their load cases, and the loss of strength under them."""
