"""Files that other programs read and write: DXF, meshes, VTU and CalculiX decks."""
