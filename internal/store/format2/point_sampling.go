package format2

// PointSampling is what a point knows of how well its samples follow its transients.
type PointSampling struct{ Known bool }
