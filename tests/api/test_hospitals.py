from tests.actions.hospitals.imports.support import import_activity, saved
from tests.sheets.support import BY_DRG, BY_SERVICE, DRG_SUMMARY, SUMMARY


def test_an_imported_year_is_moved_to_a_free_one_or_deleted(cast, api):
    import_activity(cast, SUMMARY, 2027)
    import_activity(cast, DRG_SUMMARY, 2025)
    keeper, address = api(cast.direction), f"hospitals/{cast.hospital.pk}/"

    def years():
        return [saved(cast.hospital, year) for year in (2025, 2026, 2027)]

    assert keeper.faults("post", f"{address}move-year/", {"year": 2027, "to": 2025}) == [("to", "duplicate")]
    keeper.post(f"{address}move-year/", {"year": 2027, "to": 2026}, expect=204)
    assert years() == [BY_DRG, BY_SERVICE, {}]

    assert keeper.faults("post", f"{address}remove-year/", {"year": 2027}) == [("year", "unknown")]
    api(cast.administration).post(f"{address}remove-year/", {"year": 2025}, expect=403)
    api(cast.other_management).post(f"{address}remove-year/", {"year": 2025}, expect=404)
    keeper.post(f"{address}remove-year/", {"year": 2025}, expect=204)
    assert years() == [{}, BY_SERVICE, {}]
