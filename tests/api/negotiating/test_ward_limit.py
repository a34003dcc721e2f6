import optimizer


def test_a_risk_gives_a_wards_limit(api, cast):
    caller = api(cast.direction)
    small, large = (caller.get(f"ward-limit/?beds={beds}&risk=0.05")["max_occupancy"] for beds in (28, 100))
    assert small == optimizer.occupancy_for_risk(28, 0.05) < large
    for query, path in [
        ("beds=28&risk=1", "risk"),
        ("beds=0&risk=0.1", "beds"),
        ("beds=nan&risk=0.1", "beds"),
    ]:
        assert [fault[0] for fault in caller.faults("get", f"ward-limit/?{query}")] == [path]
