package counting

import "math"

// Method chooses the centre and the first axis of a frame.
type Method int

const (
	// Improved centres the frame on the path's centre of gravity and turns axis I
	// to maximise ∫|u·(p − G)| ds (Morishita 2016, ch. 8). On box and cross paths
	// that axis lies along a narrow direction of the path.
	Improved Method = iota
	// Conventional centres the frame on the origin, with axis I towards the
	// farthest point (Morishita 2016, ch. 3). It depends on the gauges' zero.
	Conventional
)

// String returns the method's name in the configuration.
func (m Method) String() string {
	if m == Conventional {
		return "conventional"
	}
	return "improved"
}

// Frame is the coordinate system in which a block is counted.
type Frame struct {
	Centre Vector
	Axes   [3]Vector // orthonormal; each has its largest component positive
	// FNP is the non-proportionality factor π/(2RL) ∫|u × (p − G)| ds, with R the
	// largest distance from the centre: 0 for a line, 1 for a circle.
	// With [Local] it is the mean of the cycles on axis I, weighted by their damage.
	FNP float64
	// Covariance is that of the path over the time in which it moves, if the options ask for timing.
	Covariance [3]Vector
}

// polyline is a path relative to a centre. Every integral over it is exact along
// each straight segment, so neither sample rate nor dwell changes a frame.
type polyline struct {
	points  []Vector
	lengths []float64 // lengths[i] is from points[i] to points[i+1]
	total   float64
	radius  float64  // the largest distance from the centre
	bundles []bundle // the segments again, for the search of an axis
	search  axisSearch
}

// frame makes the polyline that of a path, and returns the path's Frame.
func (l *polyline) frame(path []keptPoint, method Method) Frame {
	points := resized(l.points, len(path))
	lengths := resized(l.lengths, len(path)-1)
	var moment, centre Vector
	var total float64
	for i := range lengths {
		lengths[i] = distance(&path[i], &path[i+1])
		total += lengths[i]
		moment = moment.plus(path[i].Strain.plus(path[i+1].Strain).times(lengths[i] / 2))
	}
	l.points = points
	l.lengths = lengths
	l.total = total
	if total == 0 {
		return Frame{Axes: [3]Vector{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}}
	}
	if method == Improved {
		centre = moment.times(1 / total) // Morishita eq. 8.1
	}
	for i := range path {
		points[i] = path[i].Strain.minus(centre)
	}
	farthest := l.farthestFrom(Vector{})
	first := farthest.unit()
	if method == Improved {
		first = l.bestAxis()
	}
	l.radius = farthest.Length()
	return Frame{
		Centre: centre,
		Axes:   l.axesFrom(first),
		FNP:    math.Pi / 2 * l.distanceIntegral(first) / (l.radius * total),
	}
}

// axesFrom completes a frame from its first axis. The second points to the path's farthest point from that.
func (l *polyline) axesFrom(first Vector) [3]Vector {
	second := l.farthestFrom(first)
	if second.Length() <= 1e-12*l.radius {
		second = perpendicular(first)
	}
	third := first.cross(second).unit()
	return [3]Vector{withPositiveSign(first), withPositiveSign(third.cross(first)), withPositiveSign(third)}
}

// farthestFrom returns the longest offset of a point from an axis, or from the
// centre if axis is zero. Of offsets equal but for round-off, the first wins.
func (l *polyline) farthestFrom(axis Vector) (best Vector) {
	var toBeat float64
	for _, p := range l.points {
		offset := p.minus(axis.times(axis.dot(p)))
		if offset.dot(offset) > toBeat {
			best = offset
			toBeat = offset.dot(offset) * (1 + 1e-9)
		}
	}
	return best
}

// distanceIntegral is ∫|axis × p| ds.
func (l *polyline) distanceIntegral(axis Vector) float64 {
	var sum float64
	from := axis.cross(l.points[0])
	fromLength := from.Length()
	for i, length := range l.lengths {
		to := axis.cross(l.points[i+1])
		toLength := to.Length()
		sum += length * meanLengthBetween(from, to, fromLength, toLength)
		from = to
		fromLength = toLength
	}
	return sum
}

// meanLength is the mean of |v| as v moves straight from a to b.
func meanLength(a, b Vector) float64 { return meanLengthBetween(a, b, a.Length(), b.Length()) }

// meanLengthBetween is meanLength for when the lengths ra and rb of the two ends are known.
func meanLengthBetween(a, b Vector, ra, rb float64) float64 {
	step := b.minus(a)
	square := step.dot(step)
	span := math.Sqrt(square)
	if span <= 1e-4*ra || span == 0 { // the closed form would cancel; the trapezoid is within 1e-9
		return (ra + rb) / 2
	}
	// ∫√(x² + h²) dx = (x√(x² + h²) + h² asinh(x/h))/2, with h the line's distance from zero.
	// The difference of the two asinh is ln((ra + rb + span)/(ra + rb − span)).
	sum := b.dot(step)*rb - a.dot(step)*ra
	if detour := ra + rb - span; detour > 0 {
		area := a.cross(step)
		sum += area.dot(area) / span * math.Log((ra+rb+span)/detour)
	}
	return sum / (2 * square)
}

func perpendicular(v Vector) Vector {
	if math.Abs(v.X) > 0.5 {
		return v.cross(Vector{0, 1, 0})
	}
	return v.cross(Vector{1, 0, 0})
}

// withPositiveSign makes an axis's largest component positive,
// so that a cycle's mean keeps its sign from block to block.
func withPositiveSign(v Vector) Vector {
	largest := v.X
	for _, component := range [...]float64{v.Y, v.Z} {
		if math.Abs(component) > math.Abs(largest) {
			largest = component
		}
	}
	return v.times(math.Copysign(1, largest))
}
