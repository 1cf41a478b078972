"""Logistics in the encoding of the paper's section 7.2.1: vehicles are places that a package can be in."""

from umop.domains.writing import Action, Agent, Variables, all_of, document, nat


def logistics(packages: int, cities: int, planes: int) -> str:
    parcels = [f"package{i}" for i in range(packages)]
    trucks = [f"truck{city}" for city in range(cities)]
    fleet = [f"plane{i}" for i in range(planes)]
    stands_at = {truck: f"{2 * city} + {truck}" for city, truck in enumerate(trucks)}
    stands_at |= {plane: f"2 * {plane}" for plane in fleet}

    actions = [Action(f"drive-{truck}", [truck], eff=f"{truck}' = 1 - {truck}") for truck in trucks]
    actions += [
        Action(f"fly-{plane}-city{city}", [plane], f"{plane} != {city}", f"{plane}' = {city}")
        for plane in fleet
        for city in range(cities)
    ]
    for parcel in parcels:
        for inside, (vehicle, place) in enumerate(stands_at.items(), 2 * cities):
            actions += [
                Action(f"load-{parcel}-{vehicle}", [parcel], f"{parcel} = {place}", f"{parcel}' = {inside}"),
                Action(
                    f"unload-{parcel}-{vehicle}", [parcel], f"{parcel} = {inside}", f"{parcel}' = {place}"
                ),
            ]

    def post_office(city: int) -> int:
        return 2 * (city % cities) + 1

    return document(
        about=f"Logistics, {cities} cities, each with an airport, a post office and a truck. Planes fly "
        "between the airports. Each package goes from one city's post office to the next city's.",
        variables=[
            Variables(nat(2), trucks, "0: at its city's airport, 1: at the post office."),
            Variables(nat(cities), fleet, "The city that the plane is in."),
            Variables(
                nat(3 * cities + planes),
                parcels,
                f"2c: city c's airport, 2c + 1: its post office, {2 * cities} + c: in its truck, "
                f"{3 * cities} + n: in plane n.",
            ),
        ],
        system=[Agent("Dispatcher", actions)],
        initially=all_of(
            *(f"{truck} = 0" for truck in trucks),
            *(f"{plane} = {i % cities}" for i, plane in enumerate(fleet)),
            *(f"{parcel} = {post_office(i)}" for i, parcel in enumerate(parcels)),
        ),
        goal=all_of(*(f"{parcel} = {post_office(i + 1)}" for i, parcel in enumerate(parcels))),
    )
