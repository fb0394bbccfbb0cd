package format2

// PointGauges is what a point knows of its gauges' zeros.
type PointGauges struct{ Known bool }
