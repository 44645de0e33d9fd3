"""The plane-stress method: six-node triangles on a gmsh mesh, refined until the peak settles."""
