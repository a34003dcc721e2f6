"""Everything that the workbench's script says."""

from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from negotiation.wording.scenario_problems import PLACE_NAMES

FIELD_NAMES = {**PLACE_NAMES, "title": _("Title of the draft")}

WORDS = {
    "saved": pgettext_lazy("draft", "Saved"),
    "saving": _("Solving and saving…"),
    "typing": _("Typing…"),
    "faulty": _("Not saved: mend the marked cells"),
    "offline": _("Not saved: no connection"),
    "failed": _("Not saved: the server failed"),
    "ended": _("Not saved: log in again"),
    "refused": _("Not saved"),
    "conflict": _("Not saved: choose a version"),
    "notSavedYet": _("The draft must be saved first."),
    "cannotShare": _("A draft with no possible plan cannot be shared."),
    "restored": _("The changes that you had not saved are back."),
    "savedMeanwhile": _("This draft was saved from elsewhere while you had changes unsaved."),
    "clash": _("%(place)s: saved as %(theirs)s, yours is %(mine)s"),
    "clashOfRows": _("%(place)s: changed in both"),
    "not_a_number": _("“%(text)s” is not a number."),
    "ambiguous": _("“%(text)s” could be thousands or decimals. Type it with no thousands separator."),
    "too_large": _("This number is too large."),
    "notWhole": _("it must be a whole number."),
    "required": _("a value is needed."),
    "moreFaults": _("And %(count)s more."),
    "fixedByAdministration": _("Set by the Administration"),
    "theirLock": _("This lock is the Administration's. It can be changed only on the negotiation's page."),
    "theirLockAt": _("Locked by the Administration, priority %(priority)s"),
    "ownLockAt": _("Locked, priority %(priority)s. Press to unlock."),
    "lockIt": _("Lock this goal"),
    "lockOn": _("Lock: %(name)s"),
    "nothingToLock": _("Give this goal a level above zero before locking it."),
    "linesShown": _("%(shown)s of %(all)s lines"),
    "at_min": pgettext_lazy("bound", "min."),
    "at_max": pgettext_lazy("bound", "max."),
    "lastYearMeans": _("Mean weight %(weight)s, mean stay %(stay)s days"),
    "usePerCase": _("%(name)s per case"),
    "protectionOf": _("Protection: %(name)s"),
    "protectionOfService": _("Protection of the whole service: %(name)s"),
    "protectionRange": _("Nothing was changed. Protection is a number from %(least)s to %(most)s."),
    "mixed": pgettext_lazy("protection", "mixed"),
    "riskRange": _("The risk is a number above 0 and below 100."),
    "riskNeedsBeds": _("Give the ward its beds first."),
    "riskTooLow": _("With so few beds, only an empty ward has so low a risk."),
    "riskFailed": _("This could not be worked out just now."),
    "riskSet": _("The limit of %(name)s is now %(limit)s, which keeps the risk within %(risk)s."),
    "pasted": _("Cells pasted: %(count)s."),
    "pasteKept": _("Left out, because they do not apply or the Administration has set them: %(count)s."),
    "pasteStrays": _("Rows whose code matches no line: %(count)s (%(codes)s)."),
    "pasteTooLong": _(
        "Nothing was pasted: the block has %(rows)s rows, and from here there is room for %(room)s."
    ),
    "pasteTooWide": _(
        "Nothing was pasted: the block has %(columns)s columns, and from here there is room for %(room)s."
    ),
    "copied": _("Lines copied: %(count)s. Paste them into a spreadsheet."),
    "cannotCopy": _("The browser did not allow copying. Download the workbook instead."),
    "code": pgettext_lazy("workbench", "Code"),
    "line": pgettext_lazy("results", "Line"),
    "surgery": pgettext_lazy("line filter", "surgery"),
    "bulkDone": _("Lines changed: %(count)s."),
    "bulkKept": _("Left as the Administration set them: %(count)s."),
    "bulkUnreadable": _("Nothing was changed. Write the change like this: %(example)s"),
    "newLine": _("New line"),
    "codeNeeded": _("This cannot be left empty."),
    "codeTaken": _("This code is already in use."),
    "removed": _("“%(name)s” was removed. Undo brings it back."),
    "serviceInUse": _("This service still has lines. Move or remove them first."),
    "wardInUse": _("Some services still use this ward. Move them first."),
}
