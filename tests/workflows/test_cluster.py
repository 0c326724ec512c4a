"""A real cluster of two worker processes on this machine's loopback address."""

import os
import signal
import socket
import sys

import pytest
from distributed import Client, LocalCluster

from tests.reference.segy_line import write_line
from velpick.compute.velocity.field_sections import FieldRecipe
from velpick.core.errors import SeismicFileError, SettingError
from velpick.core.field import VelocityField
from velpick.core.picks import VelocityFunction
from velpick.core.progress import Cancelled, Monitor
from velpick.core.source import DataFile
from velpick.workflows.export.line_files import write_field, write_nmo, write_stack
from velpick.workflows.models import load_model
from velpick.workflows.picking.autopick import pick_locations
from velpick.workflows.picking.recipe import PickRecipe
from velpick.workflows.runner import cluster as client_side
from velpick.workflows.runner import cluster_worker
from velpick.workflows.runner.cluster import ClusterError
from velpick.workflows.runner.line_jobs import StackRecipe
from velpick.workflows.runner.workers import Workers
from velpick.workflows.survey import open_survey

PICKS = VelocityField({11: VelocityFunction([0.5, 0.9], [1800, 2400])})
RECIPE = StackRecipe(PICKS)


def local_cluster(workers):
    return LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        processes=True,
    )


@pytest.fixture(scope="module")
def client():
    with local_cluster(2) as cluster, Client(cluster, set_as_default=False) as client:
        yield client


@pytest.fixture
def remote(client):
    client.wait_for_workers(2, timeout=120)
    return Workers(scheduler=client.scheduler.address)


@pytest.fixture
def survey(tmp_path):
    with open_survey(DataFile(str(write_line(tmp_path / "line.sgy", shuffled=True)))) as survey:
        yield survey


@pytest.fixture
def out(tmp_path):
    (tmp_path / "out").mkdir()
    return tmp_path / "out"


@pytest.mark.parametrize(
    ("write", "settings"),
    [(write_stack, [RECIPE]), (write_nmo, [RECIPE]), (write_field, [PICKS, FieldRecipe()])],
)
def test_the_cluster_writes_the_same_file(remote, survey, out, write, settings):
    write(survey, *settings, out / "local.sgy")
    write(survey, *settings, out / "remote.sgy", remote)
    assert (out / "remote.sgy").read_bytes() == (out / "local.sgy").read_bytes()


def test_the_cluster_makes_the_same_picks(remote, survey):
    here = pick_locations(survey, survey.locations, PickRecipe())
    assert all(here.functions.values())
    assert here.stiffness
    assert pick_locations(survey, survey.locations, PickRecipe(), remote) == here


def test_a_cancelled_job_leaves_no_file(remote, survey, out):
    monitor = Monitor(lambda done, total: done and monitor.cancel())
    with pytest.raises(Cancelled):
        write_stack(survey, RECIPE, out / "stack.sgy", remote, monitor)
    assert not list(out.iterdir())


@pytest.mark.skipif(sys.platform == "win32", reason="an open file cannot be renamed there")
@pytest.mark.parametrize(
    ("other", "message"), [(False, "cannot read .*line.sgy"), (True, "different file")]
)
def test_a_path_that_the_workers_do_not_share(remote, survey, out, monkeypatch, other, message):
    fingerprint = cluster_worker.file_fingerprint

    def seen_here_only(path):
        found = fingerprint(path)
        path.rename(path.with_name("moved.sgy"))
        if other:
            write_line(path)
        return found

    # The workers are other processes, which keep the real function.
    monkeypatch.setattr(cluster_worker, "file_fingerprint", seen_here_only)
    with pytest.raises(SeismicFileError, match=f"{message}.*every worker sees"):
        write_stack(survey, RECIPE, out / "stack.sgy", remote)
    assert not list(out.iterdir())


def test_another_version_on_the_cluster_is_refused(remote, survey, out, monkeypatch):
    monkeypatch.setattr(client_side, "__version__", "0.0.0")
    with pytest.raises(SettingError, match=r"Install velpick 0\.0\.0"):
        write_stack(survey, RECIPE, out / "stack.sgy", remote)


def test_a_worker_killed_midway_changes_nothing(client, remote, out):
    model = open_survey(load_model("burst-line"))
    recipe = StackRecipe(model.truth)
    victim, killed_at = min(client.run(os.getpid).values()), []

    def kill(done, total):
        if done >= total // 3 and not killed_at:
            killed_at.append(done / total)
            os.kill(victim, getattr(signal, "SIGKILL", signal.SIGTERM))

    write_stack(model, recipe, out / "remote.sgy", remote, Monitor(kill))
    write_stack(model, recipe, out / "local.sgy")
    assert killed_at[0] < 0.5
    assert victim not in client.run(os.getpid, on_error="ignore").values()
    assert (out / "remote.sgy").read_bytes() == (out / "local.sgy").read_bytes()


def test_an_unreachable_scheduler(survey, out, monkeypatch):
    monkeypatch.setattr(client_side, "CONNECT_SECONDS", 0.3)
    with socket.socket() as reserved:
        # Bound but not listening: the port is closed, and nobody else can take it.
        reserved.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        with pytest.raises(ClusterError, match=f"Cannot reach a Dask scheduler at {address}"):
            write_stack(survey, RECIPE, out / "stack.sgy", Workers(scheduler=address))
    assert not list(out.iterdir())


def test_a_scheduler_without_workers(survey, out, monkeypatch):
    monkeypatch.setattr(client_side, "FIRST_WORKER_SECONDS", 0.1)
    with local_cluster(0) as cluster, pytest.raises(ClusterError, match="no workers"):
        write_stack(survey, RECIPE, out / "stack.sgy", Workers(scheduler=cluster.scheduler_address))


@pytest.mark.parametrize("address", ["", "127.0.0.1", "tcp://127.0.0.1:port"])
def test_an_address_needs_a_host_and_a_port(survey, out, address):
    with pytest.raises(SettingError, match="host and port"):
        write_stack(survey, RECIPE, out / "stack.sgy", Workers(scheduler=address))


def test_an_adaptive_cluster_starts_its_first_worker_for_the_job(survey, out):
    with local_cluster(0) as cluster:
        cluster.adapt(minimum=0, maximum=1, interval="100ms")
        remote = Workers(scheduler=cluster.scheduler_address)
        write_field(survey, PICKS, FieldRecipe(), out / "remote.sgy", remote)
    write_field(survey, PICKS, FieldRecipe(), out / "local.sgy")
    assert (out / "remote.sgy").read_bytes() == (out / "local.sgy").read_bytes()
