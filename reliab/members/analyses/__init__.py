"""What the methods of `Beam` and `DesignSituation` compute, each with its tables."""
