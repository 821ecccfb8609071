"""A standalone Spark master with two workers, on this machine's loopback interface only."""

import os
import socket
import subprocess
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

import pyspark

_LOOPBACK = "127.0.0.1"
_START_SECONDS = 120


@contextmanager
def standalone_cluster(folder: Path) -> Iterator[dict[str, Any]]:
    """Yields the study file's `spark` section."""
    folder.mkdir(parents=True, exist_ok=True)
    home = Path(pyspark.__file__).parent
    with socket.socket() as probe:
        probe.bind((_LOOPBACK, 0))
        port = probe.getsockname()[1]
    master = f"spark://{_LOOPBACK}:{port}"
    os.environ.update(SPARK_LOCAL_IP=_LOOPBACK, SPARK_LOCAL_HOSTNAME=_LOOPBACK)

    with ExitStack() as running:

        def start(role: str, name: str, ready: str, *arguments: str) -> None:
            log = folder / f"{name}.log"
            daemon = subprocess.Popen(
                [home / "bin" / "spark-class", f"org.apache.spark.deploy.{role}", *arguments],
                env=os.environ
                | {
                    "SPARK_HOME": str(home),
                    "SPARK_MASTER_OPTS": "-Dspark.master.rest.enabled=false",
                },
                stdout=running.enter_context(log.open("w")),
                stderr=subprocess.STDOUT,
            )
            running.callback(daemon.wait)
            running.callback(daemon.terminate)
            deadline = time.monotonic() + _START_SECONDS
            while ready not in log.read_text():
                if time.monotonic() > deadline or daemon.poll() is not None:
                    raise SystemExit(f"The Spark {name} did not start: see {log}")
                time.sleep(0.5)

        local = ["--host", _LOOPBACK, "--webui-port", "0"]
        start("master.Master", "master", "ALIVE", *local, "--port", str(port))
        for name in ("worker_1", "worker_2"):
            size = ["--cores", "1", "--memory", "4g", "--work-dir", str(folder / name)]
            start("worker.Worker", name, "Successfully registered", *local, *size, master)
        settings = {
            "spark.driver.host": _LOOPBACK,
            "spark.executor.memory": "4g",
            "spark.sql.shuffle.partitions": "8",
        }
        yield {"master": master, "settings": settings}
