"""The link step: finds rulesets and modules, and resolves every name in them once."""
