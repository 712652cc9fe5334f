"""The integration's repair issues, as the user meets them."""

from homeassistant.components.repairs import repairs_flow_manager
from homeassistant.helpers import issue_registry as ir
from homeassistant.setup import async_setup_component


def issues(home):
    found = ir.async_get(home.hass).issues
    return [issue_id for domain, issue_id in found if domain == "ncp_led"]


async def open_repair(home):
    assert await async_setup_component(home.hass, "repairs", {})
    flows = repairs_flow_manager(home.hass)
    (issue_id,) = issues(home)
    try:
        return flows, await flows.async_init("ncp_led", data={"issue_id": issue_id})
    except KeyError:
        # Later versions of Home Assistant take the issue from the context.
        return flows, await flows.async_init("ncp_led", context={"issue_id": issue_id})
