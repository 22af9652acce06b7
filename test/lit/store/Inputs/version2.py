"""Writes the files from which the version2 databases were made, into the current folder."""

from pathlib import Path

HEADER = "subject,label,start,end,drop"


def night(name, number):
    stages = ["W", "N1", "N2", "N3", "N2", "REM"] * 4
    yield from (f"{name},{stage},{600 * i},{600 * i + 600}," for i, stage in enumerate(stages))
    for i in range(40):
        yield f"{name},SPO2_DESAT,{350 * i + number},{350 * i + number + 12.5},{3 + i % 3}"
    yield f"{name},CA,{1730 + 9 * number},{1745 + 9 * number},"


nights = [row for number in range(12) for row in night(f"n{number}", number)]
nights.append("n0,CA,1730,1745,")  # a doubled event, for the audit
Path("nights.csv").write_text("\n".join([HEADER, *nights, ""]))
# Enough stretches for a stored 2DFC, and times that need 64 bits.
long = [f"long,{'CA' if i % 9 == 0 else 'SNORE'},{3 * i},{3 * i + 1}," for i in range(2400)]
Path("long.csv").write_text("\n".join([HEADER, *long, "long,CA,5000000000,5000000001,", ""]))
ages = [f"n{number},{40 + number},{'fm'[number % 2]}" for number in range(12)]
Path("people.csv").write_text("\n".join(["subject,age,sex", *ages, ""]))
