"""pyHanko's comparison of a file's revisions, allowing for two habits of iText-based signing programs."""

from collections.abc import Iterator

from pyhanko.pdf_utils.reader import HistoricalResolver, RawPdfPath
from pyhanko.sign.diff_analysis import (
    DEFAULT_DIFF_POLICY,
    DiffResult,
    ModificationLevel,
    ReferenceUpdate,
    StandardDiffPolicy,
    WhitelistRule,
)
from pyhanko.sign.diff_analysis.commons import compare_dicts
from pyhanko.sign.diff_analysis.rules_api import Context

from negotiation.documents.signing.reader import Reader


class VersionMark(WhitelistRule):
    """iText writes its version into the root of the page tree."""

    def apply(self, old: HistoricalResolver, new: HistoricalResolver) -> Iterator[ReferenceUpdate]:
        if compare_dicts(old.root["/Pages"], new.root["/Pages"], frozenset({"/ITXT"}), raise_exc=False):
            place = Context.from_absolute(old, RawPdfPath("/Root", "/Pages"))
            yield ReferenceUpdate(old.root.raw_get("/Pages").reference, context_checked=place)


POLICY = StandardDiffPolicy(
    [*DEFAULT_DIFF_POLICY.global_rules, VersionMark().as_qualified(ModificationLevel.LTA_UPDATES)],
    DEFAULT_DIFF_POLICY.form_rule,
    # iText frees an object number that it never used. `only_signs` refuses the freeing of any of ours.
    reject_object_freeing=False,
)


def only_signs(reader: Reader, sealed_revision: int) -> bool:
    """Against the sealed revision alone: comparing walks the whole of its base, and that one is ours."""
    sealed = reader.get_historical_resolver(sealed_revision)
    for revision in range(sealed_revision + 1, reader.xrefs.total_revisions):
        if not all(map(sealed.is_ref_unassignable, reader.xrefs.refs_freed_in_revision(revision))):
            return False
    difference = POLICY.review_file(reader, sealed)
    return (
        isinstance(difference, DiffResult) and difference.modification_level <= ModificationLevel.FORM_FILLING
    )
