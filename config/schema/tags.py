"""The sections of the API reference, in the order of the work."""

#: A section's name, what it holds, and the apps whose routes it lists.
SECTIONS = (
    ("Projects", "Projects, members, invitations, files and the change feed.", ("projects", "guide", "demo")),
    ("Dashboard", "The figures of a project, a portfolio and an item.", ("dashboard",)),
    ("Requirements", "Requirements, failure definitions, the trace and the DVP&R.", ("requirements",)),
    ("Items and functions", "The two trees, their matrix and drafted failure modes.", ("functions", "structure")),
    ("Worksheets", "Worksheets, their rows and cells, and their reports.", ("failures", "kinds")),
    ("Import and export", "Spreadsheets in and out, and merging a returned file.", ("exchange", "merging")),
    ("Failure net", "Modes as causes of modes.", ("net",)),
    ("Checks", "Gaps in a worksheet, and waivers.", ("checks",)),
    ("Actions", "Actions, their owners and their evidence.", ("actions",)),
    ("Review", "Comments and blind rating.", ("comments", "rounds")),
    ("Revisions", "Numbered revisions, their approval, and history.", ("revisions", "history")),
    ("Scales", "Rating criteria, AP tables and management plans.", ("scales",)),
    ("Reuse", "Search, suggestions and foundation worksheets.", ("reuse",)),
    ("Weights", "AHP surveys and weighted RPN.", ("ahp",)),
    ("Production", "Production risk, lots and faults.", ("production",)),
    ("Growth", "Reliability growth plans, studies and test results.", ("growth",)),
    ("Spares", "Spares plans, their stages and the optimiser.", ("csp",)),
    ("Meetings", "ILS-MT meetings, decisions and minutes.", ("meetings",)),
    ("Calculators", "The mathematics alone. Nothing is stored.", ()),
    ("Archive", "A whole project as one file, for another installation.", ("archive",)),
    ("Jobs", "Work that answers 202 and goes on in the background.", ("jobs",)),
    ("Webhooks", "Signed deliveries of a project's changes.", ("webhooks",)),
    ("Account", "Your profile, tokens and inbox, and all accounts for administrators.", ("accounts", "notices")),
)
TAGS = [{"name": name, "description": description} for name, description, _apps in SECTIONS]
_BY_APP = {app: name for name, _description, apps in SECTIONS for app in apps}


def section_of(path: str, module: str) -> str:
    """An app that is not listed gets a section of its own name, after the others."""
    app = module.split(".")[1]
    return "Calculators" if "/calc/" in path else _BY_APP.get(app, app.capitalize())
