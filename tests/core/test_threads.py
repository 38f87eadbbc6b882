import threading

import pytest

from dracula_milp.core.threads import on_thread
from processes import output_of


def refuse(thread):
    raise RuntimeError("can't start new thread")


@pytest.mark.parametrize("can_start", [True, False])
def test_a_future_holds_the_value_or_the_error(can_start, monkeypatch):
    if not can_start:
        monkeypatch.setattr(threading.Thread, "start", refuse)

    assert (on_thread(threading.get_ident).result() != threading.get_ident()) == can_start
    assert on_thread(int, "11", base=2).result() == 3
    assert isinstance(on_thread(int, "no number").exception(), ValueError)


def test_work_goes_on_after_the_main_script_has_ended(tmp_path):
    source = """
        import threading

        def late():
            threading.main_thread().join()
            from dracula_milp.core.threads import on_thread
            print(on_thread(sum, [1, 2]).result())

        threading.Thread(target=late).start()
    """
    assert output_of(tmp_path, source) == "3\n"
