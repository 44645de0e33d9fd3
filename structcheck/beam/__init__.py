"""The beam method: frames solved by anastruct from geometry and external loads."""
