"""Swimming halls and outdoor pools."""
