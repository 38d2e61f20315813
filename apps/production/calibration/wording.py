"""Why there is no fit, and what to bear in mind about one."""

from django.utils.translation import gettext as _

from ..methods.cuts import NoCuts
from ..methods.regression import FEWEST_ROWS, Fit, NoFit
from .fitting import Calibration

SIGNIFICANT = 0.05
#: Ten rows for each of the two weights is the usual rule of thumb.
_ENOUGH_ROWS = 20
#: Past this, a coefficient's variance is over ten times what it would be without the correlation.
_HIGH_CORRELATION = 0.95


def why_no_fit(fit: NoFit, rows: int) -> str:
    return {
        "too_few_rows": _("A fit needs at least %(fewest)s rows with units in mass production. There are %(rows)s.")
        % {"fewest": FEWEST_ROWS, "rows": rows},
        "constant_plant": _("Every row has the same rate of plant faults, so their weight cannot be estimated."),
        "constant_field": _("Every row has the same rate of field faults, so their weight cannot be estimated."),
        "constant_target": _(
            "Every row has the same risk score, so there is nothing to explain. Enter your own scores."
        ),
        "collinear": _(
            "Plant and field faults move together in these rows (they are collinear), so their weights cannot be told "
            "apart. Add rows in which they differ."
        ),
    }[fit.reason]


def why_no_cuts(cuts: NoCuts) -> str:
    return {
        "too_few_rows": _("Fitting the cuts needs at least %(fewest)s rows.") % {"fewest": FEWEST_ROWS},
        "one_level": _("Every row has the same known level, so no cut can be placed. Enter the levels that you know."),
        "one_score": _("Every row has the same score, so no cut can be placed."),
        "unrelated": _("The known levels do not rise with the score, so no cut does better than one level for all."),
    }[cuts.reason]


def cautions(found: Calibration) -> list[str]:
    if not isinstance(fit := found.fit, Fit):
        return []
    rows, entered = len(found.observations), found.entered_scores
    raised = {
        _("With fewer than %(enough)s rows, one row can move the fit a long way.") % {"enough": _ENOUGH_ROWS}: (
            rows < _ENOUGH_ROWS
        ),
        _("The fit is not significant at the 0.05 level: chance alone could explain as much."): (
            (fit.p_value or 0) >= SIGNIFICANT
        ),
        _("A weight is negative, so more faults would lower the score."): any(
            each.value < 0 for each in fit.coefficients[1:]
        ),
        _("Plant and field faults are highly correlated, so each weight is uncertain on its own."): (
            abs(fit.correlation) > _HIGH_CORRELATION
        ),
        _(
            "Rows without an entered score use effect level × Method I level. That comes from the same fault counts, "
            "so R² and the p-values flatter the fit."
        ): entered < rows,
        _("Entered and computed scores are mixed. Check that the entered ones also run from 1 to 25."): (
            0 < entered < rows
        ),
    }
    return [text for text, applies in raised.items() if applies]
