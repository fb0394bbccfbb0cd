package engine

import "math"

// memo keeps the latest value of a costly function, whose argument is often constant.
type memo struct {
	known    bool
	argument uint64 // as bits, so that NaN equals itself
	value    float64
}

func (m *memo) holds(argument float64) bool {
	return m.known && m.argument == math.Float64bits(argument)
}

func (m *memo) set(argument, value float64) {
	*m = memo{known: true, argument: math.Float64bits(argument), value: value}
}
