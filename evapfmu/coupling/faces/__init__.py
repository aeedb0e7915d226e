"""A water surface as arrays of mesh faces, for any CFD code."""

from evapfmu.coupling.faces.surface import REFERENCE_HEIGHT, FaceFlows, FaceSurface, Saturation, vapour_pressure

__all__ = ["REFERENCE_HEIGHT", "FaceFlows", "FaceSurface", "Saturation", "vapour_pressure"]
