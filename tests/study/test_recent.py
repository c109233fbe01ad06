from elicitation.study.recent import Recent


def test_the_value_that_was_used_longest_ago_makes_way():
    recent, made = Recent(2), []

    def get(key):
        return recent.get(key, lambda: made.append(key) or key.upper())

    assert [get(key) for key in "abacab"] == list("ABACAB")
    assert made == list("abcb")
