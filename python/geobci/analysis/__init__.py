"""Whether the user is learning, who will do well, and which pipeline serves them best."""
