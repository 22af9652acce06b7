"""The table of AHI by the 3%-or-arousal rule, against the same table from DuckDB."""

import math
import os

import duck
from harness import Bench, Command, DisagreementError, execute, phases_of, time_process, timed
from page import paragraphs, table, target, targets

SCALE = 100

# Joins on buckets of 2^19 ms beat joins on the recording alone, and ASOF joins, here. A RERA
# counts as an arousal only if none is scored in it or within 5 s.
AHI = """
    WITH sleep AS (FROM N1 UNION ALL FROM N2 UNION ALL FROM N3 UNION ALL FROM REM),
    causes AS (
      SELECT r, s, s - 30000 AS reach FROM desaturations WHERE drop >= 3
      UNION ALL SELECT r, s, s - 5000 FROM AROUSAL
      UNION ALL SELECT r, s, s - 5000 FROM RERA a
        ANTI JOIN AROUSAL b ON a.r = b.r AND b.s < a.e + 5000 AND a.s < b.e),
    hypopneas AS (
      SELECT *, unnest(generate_series(s >> 19, (e + 30000) >> 19))::int AS b FROM HYPOP),
    events AS (
      SELECT DISTINCT h.r, h.s FROM hypopneas h JOIN causes c
        ON h.r * 1024 + h.b = c.r * 1024 + (c.s >> 19) AND c.s >= h.s AND c.reach < h.e
      UNION ALL SELECT r, s FROM (FROM OA UNION ALL FROM CA UNION ALL FROM MA)),
    stages AS (SELECT *, unnest(generate_series(s >> 19, (e - 1) >> 19))::int AS b FROM sleep),
    counts AS (
      SELECT e.r, count(*) AS n FROM events e JOIN stages z
        ON e.r * 1024 + (e.s >> 19) = z.r * 1024 + z.b AND z.s <= e.s AND e.s < z.e GROUP BY e.r)
    SELECT coalesce(n, 0) * 3600000 / ms AS ahi
    FROM (SELECT r, sum(e - s) AS ms FROM sleep GROUP BY r) LEFT JOIN counts USING (r) ORDER BY r"""


def run(bench: Bench) -> str:
    connection = duck.load(bench, SCALE)
    connection.execute(f"SET threads = {os.cpu_count()}")
    peer, theirs = timed(lambda: connection.execute(AHI).fetchnumpy()["ahi"], seconds=5)
    command: Command = [bench.qel, "table", bench.cohort(SCALE), "ahi_3a", "--format", "csv"]
    ours = [float(row.split(",")[1]) for row in execute(command).splitlines()[1:]]
    if len(ours) != len(theirs) or not all(map(math.isclose, ours, theirs)):
        raise DisagreementError("the AHI tables differ")
    scan, process = phases_of(command, 7)["scan"], time_process(command, 7)
    return paragraphs(
        targets(target("The table's scan, speed over DuckDB's", peer / scan, least=10)),
        table(
            ["Scale", "Scan and print, ms", "Whole process, ms", "DuckDB's warm query, ms"],
            [[SCALE, scan, process, peer]],
        ),
    )
