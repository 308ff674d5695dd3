"""Many design situations at once: how safe a code makes them, and which factors bring them near the target."""
