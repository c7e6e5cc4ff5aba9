"""The Replan menu. Begin with `commands`; its `dialog` shows one of the `forms` beside a `preview`.

`promise_dialog` answers when an order can be delivered, and shares the `order_forms` with the rush order.
"""
