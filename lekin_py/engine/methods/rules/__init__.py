"""Dispatching rules. Begin with `indexes`, where each rule is a function of a few lines.

`candidates` is what such a function sees. One `dispatcher` serves all rules; it groups machines into `stations`, each
with one of the `queues`, and `readiness` tells it when an operation can start. The same dispatcher is `compiled`, from
the same index functions, and `running` chooses between the two. `portfolio` tries the rules in turn for the optimizers,
`flow_shop` has Johnson's rule and NEH, and `tuning` has the constants.
"""
