"""`umop generate`: the paper's domains at any size. Each command imports only its own domain."""

from typing import Annotated

import typer

app = typer.Typer(
    help="Write one of the paper's domains as NADL, on standard output.",
    rich_markup_mode=None,
    no_args_is_help=True,
    add_completion=False,
)

# A size that is one number in the text may be huge. One that repeats text is capped, so that a slip of
# the finger cannot fill the memory.
_MAX_RANGE = 2**32
_MAX_COUNT = 500

Positions = Annotated[int, typer.Argument(min=2, max=_MAX_RANGE, help="Number of positions.")]
Length = Annotated[int, typer.Argument(min=1, max=_MAX_RANGE, help="Steps along the road.")]
Width = Annotated[int, typer.Option(min=2, max=_MAX_RANGE, help="Columns of the grid.")]
Height = Annotated[int, typer.Option(min=2, max=_MAX_RANGE, help="Rows of the grid.")]


def _write(text: str) -> None:
    typer.echo(text, nl=False)


@app.command()
def robot_baby(positions: Positions = 4) -> None:
    """A robot lifts a block; a baby may break it."""
    from umop.domains import robot_baby

    _write(robot_baby.robot_baby(positions))


@app.command()
def domain1(length: Length = 5) -> None:
    """A sure road, and a short cut with retries."""
    from umop.domains import short_cuts

    _write(short_cuts.domain1(length))


@app.command()
def domain2(length: Length = 5) -> None:
    """A road with retries, and a risky short cut."""
    from umop.domains import short_cuts

    _write(short_cuts.domain2(length))


@app.command()
def beam_walk(positions: Positions = 6) -> None:
    """Cross a beam, starting again after each fall."""
    from umop.domains import beam_walk

    _write(beam_walk.beam_walk(positions))


@app.command()
def power_plant(
    units: Annotated[int, typer.Argument(min=1, max=_MAX_COUNT, help="Heat exchangers, and turbines.")] = 4,
    deterministic: Annotated[bool, typer.Option("--deterministic", help="No more units fail.")] = False,
    agents: Annotated[
        int | None,
        typer.Option(min=1, help="Share the 3 x UNITS + 1 controls among this many agents, not one each."),
    ] = None,
) -> None:
    """Bring a failing power plant to a good state."""
    from umop.domains import power_plant

    controls = power_plant.control_count(units)
    if agents is not None and agents > controls:
        raise typer.BadParameter(
            f"this plant has only {controls} controls to share.", param_hint="'--agents'"
        )
    _write(power_plant.power_plant(units, deterministic=deterministic, agents=agents))


@app.command()
def soccer(
    players: Annotated[int, typer.Argument(min=1, max=_MAX_COUNT, help="Players a side.")] = 3,
    width: Width = 8,
    height: Height = 8,
    single_agent: Annotated[
        bool, typer.Option("--single-agent", help="One agent a team: one of its players acts at a time.")
    ] = False,
) -> None:
    """Score whatever the defenders do."""
    from umop.domains import soccer

    _write(soccer.soccer(players, width, height, single_agent=single_agent))


@app.command()
def obstacle(
    obstacles: Annotated[int, typer.Argument(min=1, max=_MAX_COUNT, help="Number of obstacles.")] = 2,
    width: Width = 8,
    height: Height = 4,
) -> None:
    """Cross a grid, wherever its obstacles are."""
    from umop.domains import obstacle

    _write(obstacle.obstacle(obstacles, width, height))


@app.command()
def gripper(
    balls: Annotated[int, typer.Argument(min=1, max=_MAX_COUNT, help="Number of balls.")] = 4,
) -> None:
    """Carry balls to the next room, two at a time."""
    from umop.domains import gripper

    _write(gripper.gripper(balls))


@app.command()
def movie(
    objects: Annotated[int, typer.Argument(min=1, max=_MAX_RANGE, help="Objects of each food.")] = 5,
) -> None:
    """Fetch snacks and rewind the film."""
    from umop.domains import movie

    _write(movie.movie(objects))


@app.command()
def logistics(
    packages: Annotated[int, typer.Argument(min=1, max=_MAX_COUNT, help="Number of packages.")] = 2,
    cities: Annotated[int, typer.Option(min=2, max=100, help="Cities, each with one truck.")] = 2,
    planes: Annotated[int, typer.Option(min=1, max=100, help="Number of planes.")] = 1,
) -> None:
    """Deliver packages by truck and plane."""
    from umop.domains import logistics

    _write(logistics.logistics(packages, cities, planes))


@app.command()
def transportation(
    cyclic: Annotated[
        bool, typer.Option("--cyclic", help="Close the last road, which leaves only a strong cyclic plan.")
    ] = False,
) -> None:
    """Send a parcel despite fog and empty tanks."""
    from umop.domains import transportation

    _write(transportation.transportation(cyclic=cyclic))


@app.command()
def pursuit(
    side: Annotated[int, typer.Argument(min=2, max=_MAX_RANGE, help="Side of the square grid.")] = 4,
    hunters: Annotated[int, typer.Option(min=1, max=_MAX_COUNT, help="Number of hunters.")] = 2,
) -> None:
    """Hunters corner a prey on a grid."""
    from umop.domains import pursuit

    _write(pursuit.pursuit(side, hunters))


@app.command()
def example(
    name: Annotated[str | None, typer.Argument(help="A file name; its ending may be left out.")] = None,
) -> None:
    """Print a shipped example, or list them all."""
    from umop.base.errors import did_you_mean, printable
    from umop.domains.examples import example_files

    files = example_files()
    if name is None:
        _write("".join(f"{file_name}\n" for file_name in files))
        return
    matches = [path for path in files.values() if name in (path.name, path.stem)]
    if len(matches) > 1:
        raise typer.BadParameter(f"say which: {' or '.join(path.name for path in matches)}.")
    if not matches:
        hint = did_you_mean(name, (path.stem for path in files.values()))
        hint = hint or "`umop generate example` lists them."
        raise typer.BadParameter(f"there is no example '{printable(name)}'; {hint}")
    _write(matches[0].read_text(encoding="utf-8"))
