from unittest.mock import Mock

import pytest

from reliab import InputError
from reliab.service import processes


def test_a_dead_workers_broken_pipe_as_on_windows(monkeypatch, tmp_path):
    pipe = Mock(**{"poll.side_effect": BrokenPipeError})
    context = Mock(**{"Pipe.return_value": (pipe, Mock()), "Process.return_value.pid": None})
    monkeypatch.setattr(processes, "_PROCESSES", context)
    with pytest.raises(InputError, match="the worker process stopped"):
        processes.supervise(tmp_path, run=True, seconds=60, memory_mb=100_000)
