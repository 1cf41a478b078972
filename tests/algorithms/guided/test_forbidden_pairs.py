from treacherous import closings


def test_an_operator_is_forbidden_only_where_it_risks_a_dead_end(monkeypatch):
    close_calls = 0
    for truth, operators, *_ in closings(monkeypatch):
        for operator in operators:
            for condition in operator.forbidden:
                assert not truth.safe_states(operator, condition)
                close_calls += bool(truth.safe_states(operator))
    assert close_calls >= 500
