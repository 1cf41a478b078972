"""A parcel sent by truck, train and plane. The paper's section 7.1.1 outlines it; the map is our own."""

from umop.domains.writing import Action, Agent, Variables, all_of, any_of, document, nat

_PLACES = ("depot", "junction", "town", "airport", "destination")
_DEPOT, _JUNCTION, _TOWN, _AIRPORT, _DESTINATION = range(len(_PLACES))


def transportation(*, cyclic: bool = False) -> str:
    """With `cyclic`, no road leaves the airport, and so no strong plan exists."""
    roads = {_DEPOT: [_TOWN, _AIRPORT], _TOWN: [_AIRPORT]}
    if not cyclic:
        roads[_AIRPORT] = [_DESTINATION]
    on_road = any_of(*(f"place = {start}" for start in roads))
    arrivals = (
        f"(place = {start} => " + r" \/ ".join(f"place' = {end}" for end in ends) + ")"
        for start, ends in roads.items()
    )
    actions = [
        Action(
            "drive-truck",
            ["place", "fuel"],
            all_of("fuel", on_road),
            all_of(*arrivals),
            "From the depot it may be diverted to the town. fuel' is left open: the tank may run dry.",
        ),
        Action("refuel", ["fuel"], all_of("~fuel", on_road), "fuel'"),
        Action(
            "drive-train",
            ["place"],
            rf"place = {_DEPOT} \/ (place = {_JUNCTION} /\ green)",
            f"place = {_DEPOT} -> place' = {_JUNCTION}, place' = {_AIRPORT}",
            "To the junction, and from there to the airport if the signal allows.",
        ),
        Action("fly", ["place"], rf"place = {_AIRPORT} /\ ~fog", f"place' = {_DESTINATION}"),
        Action("wait"),
    ]
    outlook = (
        "Only a plane leaves the airport, and the fog may last, so there is a strong cyclic plan but no "
        "strong one."
        if cyclic
        else "A road leads all the way, so a strong plan exists: it never waits for the fog or the signal."
    )
    legend = ", ".join(f"{code}: {name}" for code, name in enumerate(_PLACES))
    return document(
        about=f"Transportation: take a parcel from the depot to its destination. {outlook}",
        variables=[
            Variables(nat(len(_PLACES)), ["place"], f"{legend}."),
            Variables("bool", ["fuel"], "The truck has fuel."),
            Variables("bool", ["fog", "green"], "Fog at the airport; the signal at the junction."),
        ],
        system=[Agent("Carrier", actions)],
        environment=[Agent("World", [Action("change", ["fog", "green"], note="Either may change, or not.")])],
        initially=f"place = {_DEPOT}",
        goal=f"place = {_DESTINATION}",
    )
