"""The Jobs window. Begin with `sheet`, its columns and cells; `panel` has its commands.

`catalogue` is its page of parts, and `dialogs` order a part, save a route as one, and split an order.
"""
