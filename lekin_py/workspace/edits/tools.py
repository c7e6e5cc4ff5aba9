"""Adding, changing and deleting tools."""

from collections.abc import Collection

from lekin_py.model.shop.parts import Operation, Tool
from lekin_py.model.shop.shop import Shop
from lekin_py.workspace.edits.basics import (
    Changes,
    changed,
    each_route,
    free_name,
    named,
    names_of,
    new_names,
    rebuilt,
    refuse_if_used,
)


def add_tool(shop: Shop, like: str | None = None) -> tuple[Shop, str]:
    """The shop with a copy of a tool or a new one, and its name."""
    model = Tool(f"Tool {len(shop.tools) + 1}") if like is None else named(shop.tools, like, "tool")
    name = free_name(model.id, names_of(shop.tools))
    return rebuilt(shop, tools=[*shop.tools, changed(model, id=name)]), name


def change_tools(shop: Shop, changes: Changes) -> Shop:
    """Set fields of tools. Operations follow those that are renamed."""
    names, _ = new_names(changes)

    def follow(operation: Operation) -> Operation:
        return changed(operation, tools=[names.get(n, n) for n in operation.tools]) if operation.tools else operation

    tools = [changed(tool, **changes.get((tool.id, None), {})) for tool in shop.tools]
    return rebuilt(shop, tools=tools, **each_route(shop, follow) if names else {})


def delete_tools(shop: Shop, names: Collection[str]) -> Shop:
    """The shop without these tools, which no operation may hold."""
    for name in names:
        cure = "take it out of their Tools cells first"
        refuse_if_used(shop, f"tool {name!r}", lambda operation: name in operation.tools, cure)  # noqa: B023
    return rebuilt(shop, tools=[tool for tool in shop.tools if tool.id not in names])
