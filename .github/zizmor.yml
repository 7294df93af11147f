rules:
  # The actions are GitHub's own, and are named by their tags.
  unpinned-uses:
    disable: true
