"""The AIPS-98 movie domain (the paper's section 7.2.1)."""

from umop.domains.writing import Action, Agent, Variables, all_of, document, nat

_FOODS = ("chips", "dip", "pop", "cheese", "crackers")


def movie(objects: int) -> str:
    actions = [
        Action(
            "rewind",
            ["rewound", "at_zero"],
            eff=r"rewound' /\ ~at_zero'",
            note="Rewinding moves the counter, so it has to come before the reset.",
        ),
        Action("reset-counter", ["at_zero"], eff="at_zero'"),
        *(Action(f"get-{food}", [food], eff=f"{food}' = 1") for food in _FOODS),
    ]
    return document(
        about=f"Movie, {objects} of each food. Fetch five snacks, rewind the film and zero the counter.",
        variables=[
            Variables("bool", ["rewound", "at_zero"]),
            Variables(nat(objects + 1), _FOODS, "Which one has been fetched; 0: none."),
        ],
        system=[Agent("Host", actions)],
        initially=all_of("~rewound", "~at_zero", *(f"{food} = 0" for food in _FOODS)),
        goal=all_of("rewound", "at_zero", *(f"{food} > 0" for food in _FOODS)),
    )
