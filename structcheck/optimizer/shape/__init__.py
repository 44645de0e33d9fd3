"""What the holes and the topology method share: from a solid blank to a verified cut part."""
