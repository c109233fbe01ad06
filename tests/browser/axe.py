"""What axe-core finds on a page, with all its rules on."""

from axe_playwright_python.sync_playwright import Axe


def serious_findings(page):
    """A line for each element that breaks a rule seriously or critically: the rule, the element and the remedy."""
    return [
        f"{rule['id']}: {node['html'][:300]} {node['failureSummary']}"
        for rule in Axe().run(page).response["violations"]
        for node in rule["nodes"]
        if node["impact"] in ("serious", "critical")
    ]
