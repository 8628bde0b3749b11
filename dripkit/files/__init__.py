"""A user's file in, by four stages. A stage imports no later one."""
