"""Four ranks on four hosts, which are network namespaces on a bridge that leads nowhere else."""

import json
import os
import secrets
import shutil
import subprocess
from contextlib import ExitStack

import pytest

from program import MPI_ENVIRONMENT, MPI_FLAGS, MPIEXEC, PROGRAM, fit, succeed

NETWORK = "10.66.0"
HOSTS = [f"{NETWORK}.{number}" for number in range(1, 5)]

# Stands in for ssh. Open MPI tells hosts apart by name, so each gets one of its own.
REMOTE_SHELL = """\
#!/bin/sh
host=$1
shift
exec ip netns exec "{prefix}-$host" unshare --uts sh -c "hostname $host && $*"
"""


def call(*command, env=None):
    process = subprocess.run(
        command, stdin=subprocess.DEVNULL, capture_output=True, env=env, text=True, timeout=90
    )
    assert process.returncode == 0, process
    return process.stdout


def ip(namespace, words):
    return call("ip", "-netns", namespace, *words.split())


@pytest.fixture
def prefix():
    """Makes the namespace PREFIX-hub, which has the bridge, and PREFIX-HOST for each host."""
    if os.geteuid() != 0 or not shutil.which("ip"):
        pytest.skip("network namespaces need root and iproute2")
    prefix = f"cleave-{secrets.token_hex(4)}"
    hub = f"{prefix}-hub"
    with ExitStack() as stack:

        def add(namespace):
            call("ip", "netns", "add", namespace)
            stack.callback(call, "ip", "netns", "delete", namespace)
            ip(namespace, "link set lo up")

        try:
            add(hub)
            ip(hub, "link add name switch up type bridge")
        except AssertionError as error:
            pytest.skip(f"cannot make a network namespace with a bridge: {error}")
        ip(hub, f"address add {NETWORK}.254/24 dev switch")
        for port, host in enumerate(HOSTS):
            namespace = f"{prefix}-{host}"
            add(namespace)
            ip(hub, f"link add port{port} type veth peer name eth0 netns {namespace}")
            ip(hub, f"link set port{port} master switch up")
            ip(namespace, f"address add {host}/24 dev eth0")
            ip(namespace, "link set eth0 up")
        yield prefix


def test_four_hosts_over_tcp_agree_with_one_rank(prefix, tmp_path):
    data, result = tmp_path / "data.h5", tmp_path / "result.h5"
    succeed("generate", "lad", "--rows", 4000, "--columns", 20, "-o", data)
    remote_shell = tmp_path / "remote-shell"
    remote_shell.write_text(REMOTE_SHELL.format(prefix=prefix))
    remote_shell.chmod(0o755)
    settings = {
        "OMPI_MCA_plm": "rsh",
        "OMPI_MCA_plm_rsh_agent": str(remote_shell),
        "OMPI_MCA_plm_rsh_no_tree_spawn": "1",
        "OMPI_MCA_pml": "ob1",
        "OMPI_MCA_btl": "self,tcp",
        "OMPI_MCA_btl_tcp_if_include": f"{NETWORK}.0/24",
        "OMPI_MCA_oob_tcp_if_include": f"{NETWORK}.0/24",
    }
    printed = call(
        *["ip", "netns", "exec", f"{prefix}-hub"],
        *[MPIEXEC, *MPI_FLAGS, "--timeout", "60", "--host", ",".join(HOSTS), "-n", "4"],
        *[PROGRAM, "fit", data, "--json", "-o", result],
        env=os.environ | MPI_ENVIRONMENT | settings,
    )

    answer, alone = json.loads(printed), fit(data)
    assert (answer["status"], answer["ranks"]) == ("optimal", 4)
    for key in ("objective", "intercept", "coefficients"):
        assert answer[key] == pytest.approx(alone[key], rel=1e-9)
    assert succeed("show", result, "--json").stdout == printed
    for host in HOSTS:
        (link,) = json.loads(ip(f"{prefix}-{host}", "-json -statistics link show eth0"))
        assert link["stats64"]["tx"]["packets"] >= answer["collectives"]["calls"]
