"""Colling, Ehlbeck and Görlacher (1991): characteristic strength from laminations and finger joints."""

import reliab
from published import Figures, classical, given, normal

SOURCE = "Colling et al. (1991)"
CLASSES = {"LH25": (25, 18, 27.5), "LH30": (30, 24, 34.5), "LH35": (35, 30, 40), "LH40": (40, 37, 46)}
PLANTS = ["plant 1", "plant 2", "plant 3", "plant 4", "15 mm", "20 mm", "all"]
# For each series: Table 3's mean and CoV in tension, Table 4's in bending, and Table 5's ratio of 5th percentiles.
JOINTS = {
    "I": (
        [37.1, 33.5, 35.3, 29.7, 35.4, 32.5, 33.9], [0.27, 0.23, 0.16, 0.19, 0.26, 0.20, 0.23],
        [51.1, 48.2, 51.6, 45.2, 49.6, 48.7, 49.2], [0.17, 0.14, 0.16, 0.15, 0.16, 0.17, 0.16],
        [0.55, 0.57, 0.68, 0.60, 0.55, 0.63, 0.58],
    ),
    "II": (
        [38.8, 36.0, 35.1, 33.1, 37.3, 34.3, 35.7], [0.15, 0.16, 0.22, 0.15, 0.16, 0.19, 0.18],
        [54.7, 48.4, 54.2, 47.0, 52.1, 50.7, 51.3], [0.09, 0.09, 0.12, 0.10, 0.11, 0.13, 0.12],
        [0.63, 0.64, 0.50, 0.64, 0.64, 0.59, 0.61],
    ),
    "III": (
        [48.8, 42.9, 42.7, 34.6, 45.9, 38.9, 42.5], [0.17, 0.14, 0.16, 0.11, 0.17, 0.18, 0.19],
        [66.3, 58.9, 63.1, 54.0, 62.6, 59.0, 60.8], [0.09, 0.10, 0.13, 0.07, 0.11, 0.13, 0.13],
        [0.62, 0.65, 0.63, 0.59, 0.65, 0.60, 0.60],
    ),
}  # fmt: skip


def fifth_percentiles(means, covs):
    beams = {plant: given(normal(f"{mean} MPa", cov)) for plant, mean, cov in zip(PLANTS, means, covs)}
    return reliab.run({"beams": beams})["beams"]["r05_mpa"]


def figures():
    beams = {name: given(normal("40 MPa", 0.1), depth="300 mm", span="5.4 m") for name in CLASSES}
    # A board's tensile strength is 0.6 of the bending strength that names its class.
    keys = {
        name: {"lamination_tension": f"{0.6 * board} MPa", "joint_bending": f"{joint} MPa"}
        for name, (_, board, joint) in CLASSES.items()
    }
    pick, listed = classical(beams, keys), [row[0] for row in CLASSES.values()]
    why = "The class is rounded down from the value that its laminations give."
    yield Figures(
        "Table 8, class from its laminations by eq. 5 (MPa)",
        "formula",
        list(CLASSES),
        listed,
        pick("Colling, wood", "characteristic strength"),
        within=0.5,
        why=why,
    )
    why = "An error in the table: eq. 11 requires 28.75 MPa for the joints of LH25, not 27.5."
    yield Figures(
        "Table 7, class from its joints by eq. 10 (MPa)",
        "formula",
        list(CLASSES),
        listed,
        pick("Colling, joint", "characteristic strength"),
        within=0.5,
        why=why,
    )
    for series, (*tables, published) in JOINTS.items():
        ratios = fifth_percentiles(*tables[:2]) / fifth_percentiles(*tables[2:])
        # The CoVs are printed to two places, which moves a ratio by up to 0.015.
        yield Figures(
            f"Table 5, series {series}, joint tension over bending",
            "formula",
            PLANTS,
            published,
            ratios,
            within=0.02,
            why="An error in the table: Tables 3 and 4 give the value computed here.",
        )
