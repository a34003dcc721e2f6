class Refusal(Exception):
    """An operator's command cannot go on. The message is one plain sentence that says what to do."""
