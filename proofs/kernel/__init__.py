"""The checker: everything a proof rests on, apart from the definitions.

It searches for nothing. It expands definitions, confirms each antidifference it is offered by
one difference or derivative, and compares rational functions.
"""
