package plant

import "github.com/pipewarden/pipewarden/strainrecon"

// Gauges are the strain gauges of a point.
type Gauges struct {
	Kind        string // rosette, gauge, tube or section
	Layout      strainrecon.Gauges
	Channels    []string            // keys of [Plant.Channels], in the layout's order
	Placements  []strainrecon.Gauge // in the same order
	WithoutZero []string            // the names of the channels whose zero is not given
}
