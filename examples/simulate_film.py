"""Writes a lineage table like that of a 96-hour film, to follow the tutorial without its data."""

import random

FILM_HOURS = 96
MEAN_HOURS = (24, 34, 48)  # by state
SHAPE = 40


def main() -> None:
    draw = random.Random(1)
    print("id,parent,lifetime_hours,lifetime_censored")
    # Each cell as (id, parent, state, time of birth). Roots were born before the film.
    cells = [(f"t{tree}", "", draw.randrange(3), -draw.uniform(0, 12)) for tree in range(60)]
    while cells:
        name, parent, state, birth = cells.pop()
        end = birth + draw.gammavariate(SHAPE, MEAN_HOURS[state] / SHAPE)
        watched = min(end, FILM_HOURS) - max(birth, 0)
        print(f"{name},{parent},{round(2 * watched) / 2},{int(birth < 0 or end > FILM_HOURS)}")
        if end < FILM_HOURS:
            shared = state if draw.random() < 0.7 else draw.randrange(3)
            cells += [(name + side, name, shared, end) for side in "ab"]


if __name__ == "__main__":
    main()
