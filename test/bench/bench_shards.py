"""6,000 areas with their own mortality: on one server, and sharded over two."""

import os
import subprocess

from harness import Session, median_seconds, report, require_agreement
from workload import create_workload, sources

HOSTS = (os.environ["PGHOST"], os.environ["SECOND_HOST"])
VIEW = f"""CREATE VIEW indicators AS
           SELECT * FROM popproj.project_indicators({sources('w')}, 'w.mortality')"""


def prepare(session: Session, keep: str) -> None:
    create_workload(session, "w", 6000, 50)
    for table in ("census", "assumptions", "mortality"):
        session.run(f"DELETE FROM w.{table} WHERE NOT ({keep})")
        session.run(f"VACUUM FULL w.{table}")
    session.run(VIEW)


whole = Session()
prepare(whole, "true")
for half, host in enumerate(HOSTS):
    subprocess.run(["createdb", "-h", host, "shard"], check=True)
    shard = Session(host=host, dbname="shard")
    shard.run("CREATE EXTENSION popproj")
    prepare(shard, f"right(area, 1)::int % 2 = {half}")
subprocess.run(["psql", "-Xq", "-v", f"host_1={HOSTS[0]}", "-v", f"host_2={HOSTS[1]}",
                "-v", "database=shard", "-f", "doc/examples/shards.psql"], check=True)

one, two = (f"SELECT sum(population) FROM {view}" for view in ("indicators", "gathered"))
require_agreement("shards", abs(whole.value(two) / whole.value(one) - 1), 1e-12)
alone, shared = median_seconds(lambda: whole.run(one), lambda: whole.run(two), runs=3)
report("two servers against one", alone / shared, "x faster", shared < alone, "any gain",
       f"{shared * 1e3:.1f} ms against {alone * 1e3:.1f} ms")
