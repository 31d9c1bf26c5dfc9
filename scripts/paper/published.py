"""What Tables 1 to 3 of the paper print. Its times are from a Pentium IV at 2.4 GHz, with AC3.2."""

from dataclasses import dataclass

ALGORITHMS = ["sac1", "sds", "sac3", "sac3+"]


@dataclass(frozen=True)
class Published:
    """Seconds and checks follow `ALGORITHMS`. None is a run that ran out of memory."""

    removed: int
    seconds: list[float | None]
    checks: list[int | None]


TABLE_1 = {
    "cc-20-2": Published(0, [14.44, 14.43, 3.46, 3.48], [800, 800, 819, 819]),
    "cc-20-3": Published(0, [22.61, 22.71, 7.01, 7.02], [1200, 1200, 1200, 1200]),
    "gr-34-8": Published(351, [66.08, 17.43, 38.28, 18.62], [6335, 3340, 5299, 1558]),
    "gr-34-9": Published(513, [111.44, 31.29, 91.50, 32.03], [8474, 4720, 11017, 2013]),
    "qa-5": Published(9, [2.47, 2.50, 0.93, 0.96], [622, 622, 732, 732]),
    "qa-6": Published(48, [27.55, 14.34, 8.23, 4.38], [2523, 1702, 2855, 1448]),
}
TABLE_2 = {
    "scen02": Published(0, [20.97, 20.73, 4.09, 4.08], [8004, 8004, 8005, 8005]),
    "scen05": Published(13814, [11.79, 20.03, 1.55, 1.87], [6513, 4865, 4241, 2389]),
    "graph03": Published(1274, [215.88, 136.93, 74.97, 39.10], [20075, 17069, 22279, 8406]),
    "graph10": Published(2572, [1389.59, None, 675.64, 349.53], [74321, None, 82503, 29398]),
    "graph14": Published(0, [154.16, None, 31.17, 32.72], [36716, None, 36719, 36719]),
}
TABLE_3 = {
    "js-1": Published(0, [29.61, 29.58, 18.17, 19.04], [5760, 5760, 6029, 6029]),
    "js-2": Published(0, [40.40, 38.58, 31.13, 31.07], [6315, 6315, 6718, 6718]),
}
