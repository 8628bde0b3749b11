"""A user's file in, by four stages. A stage imports only `units` and the stages before it."""
