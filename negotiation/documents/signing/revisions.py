"""pyHanko's comparison of a file's revisions, allowing for two habits of iText-based signing programs."""

from collections.abc import Iterator

from pyhanko.pdf_utils import generic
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


class SealedRevision(HistoricalResolver):
    """Tells where each object is used without reading the tags, which are nearly all of a long file.

    An object that is used nowhere else is taken for a tag, and no rule allows a change to one.
    """

    def _load_reverse_xref_cache(self) -> None:
        tags = self.root.raw_get("/StructTreeRoot").reference
        self.cache[tags] = generic.DictionaryObject()
        super()._load_reverse_xref_cache()
        del self.cache[tags]

    def _get_usages_of_ref(self, ref: generic.Reference) -> set[RawPdfPath]:
        if self.reader.xrefs.get_historical_ref(ref, self.revision) is None:
            return super()._get_usages_of_ref(ref)
        return super()._get_usages_of_ref(ref) or {RawPdfPath("/Root", "/StructTreeRoot")}


def only_signs(reader: Reader, sealed_revision: int) -> bool:
    """Against the sealed revision alone: comparing walks the whole of its base, and that one is ours."""
    sealed = SealedRevision(reader, sealed_revision)
    for revision in range(sealed_revision + 1, reader.xrefs.total_revisions):
        if not all(map(sealed.is_ref_unassignable, reader.xrefs.refs_freed_in_revision(revision))):
            return False
    difference = POLICY.review_file(reader, sealed)
    return (
        isinstance(difference, DiffResult) and difference.modification_level <= ModificationLevel.FORM_FILLING
    )
