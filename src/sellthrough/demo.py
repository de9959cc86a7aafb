"""The demo retailer. Its seed is fixed because the demo's levers name its products."""

from sellthrough.simulator import Retailer


def demo_retailer() -> Retailer:
    return Retailer(live=1000, weeks=156, seed=2022)
