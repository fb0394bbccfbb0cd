package counting

import "math"

// spreadWeight turns a variance into a squared mean distance. It is exact for a zigzag.
const spreadWeight = 0.75

// ownLoop is one cycle's part of the path, at the cycle's own scale. It is our own use of Morishita's §3.4.
//
// The way out is the leg between the cycle's reversals. The way back is the legs after and before that, taken together.
// Both are cut into slices along the counted axis, and the loop runs through the slices' centres of gravity.
// So a vibration widens the loop, but adds no length to it, and no weight to a hold.
type ownLoop struct {
	swing
	path       []keptPoint
	values     []float64
	axis       Vector
	origin     Vector  // the first reversal, from which the loop's points are measured
	size       float64 // the range
	low, scale float64 // the level of a value is (value − low)·scale: 0 at the first reversal, and 1 at the second
	out, back  slicedLeg
	excursions [2]side // the longest, and the longest the other way; zero if they are short
	strays     []stray // working space
}

// measure makes this the loop of a swing, and returns its f_NP in its own frame.
// A half cycle is also measured on the path as it was at its end, so that later load takes nothing from it.
func (o *ownLoop) measure(path []keptPoint, values []float64, axis Vector, s *swing) (fnp float64) {
	if s.count < 1 && s.last > s.to {
		early := *s
		early.last = s.to
		fnp = o.measureOn(path[:s.to+1], values, axis, &early)
	}
	return max(fnp, o.measureOn(path, values, axis, s))
}

// measureOn is measure for one length of the path.
//
// Slices do not see an excursion at right angles to the axis, like the arm of a cross. So the loop is also
// measured with its longest excursion to either side in place of its spread, and the larger f_NP holds.
func (o *ownLoop) measureOn(path []keptPoint, values []float64, axis Vector, s *swing) float64 {
	span := values[s.to] - values[s.from]
	*o = ownLoop{
		swing:  *s,
		strays: o.strays[:0],
		path:   path,
		values: values,
		axis:   axis,
		origin: path[s.from].Strain,
		size:   math.Abs(span),
		low:    values[s.from],
		scale:  1 / span,
	}
	o.cutLegs()
	var room [2*loopSlices + 2]side
	sides := o.appendSides(room[:0])
	fnp := o.fnp(sides)
	if !o.findExcursions() {
		return fnp
	}
	for k := range sides {
		sides[k].spread = symmetric{}
	}
	return max(fnp, o.fnp(append(sides, o.excursions[:]...)))
}

// diameter is about the longest line across a measured loop.
func (o *ownLoop) diameter() Vector {
	var room [2*loopSlices + 4]Vector
	corners := append(room[:0], Vector{}, o.point(o.to))
	for k := range loopSlices {
		corners = append(corners, o.out[k].mean, o.back[k].mean)
	}
	for _, e := range o.excursions {
		corners = append(corners, e.start.plus(e.step))
	}
	longest := corners[1]
	toBeat := longest.dot(longest) * (1 + tieShare)
	for i, a := range corners {
		for _, b := range corners[:i] {
			if line := a.minus(b); line.dot(line) > toBeat {
				longest = line
				toBeat = line.dot(line) * (1 + tieShare)
			}
		}
	}
	return longest
}

func (o *ownLoop) level(i int32) float64 { return (o.values[i] - o.low) * o.scale }

func (o *ownLoop) point(i int32) Vector { return o.path[i].Strain.minus(o.origin) }

// cutLegs fills the slices. Where there is no way back, the path is taken to retrace the way out.
func (o *ownLoop) cutLegs() {
	for i := o.from; i < o.to; i++ {
		o.addIfRising(&o.out, i, i+1)
	}
	for i := o.to; i < o.last && o.level(i) > loopMargin; i++ {
		o.addIfRising(&o.back, i+1, i)
	}
	for i := o.from; i > o.first && o.level(i) < 1-loopMargin; i-- {
		o.addIfRising(&o.back, i, i-1)
	}
	o.out.finish(o.axis)
	o.back.finish(o.axis)
	for k := range o.back {
		if o.back[k].weight == 0 {
			o.back[k] = o.out[k]
		}
	}
}

// addIfRising passes over a segment that runs against its leg, as that is the way back of a smaller cycle.
func (o *ownLoop) addIfRising(leg *slicedLeg, from, to int32) {
	const roundOffLevel = 1e-12
	if x, y := o.level(from), o.level(to); y-x > roundOffLevel {
		leg.add(o.point(from), o.point(to), x, y)
	}
}

// side is a straight part of a loop.
type side struct {
	start, step Vector
	length      float64   // twice the step's for an excursion, which returns
	spread      symmetric // the covariance of the path about it
}

// appendSides joins the slices.
func (o *ownLoop) appendSides(sides []side) []side {
	var corners [2 * loopSlices]*slice
	for k := range loopSlices {
		corners[k] = &o.out[k]
		corners[len(corners)-1-k] = &o.back[k]
	}
	for k, from := range corners {
		to := corners[(k+1)%len(corners)]
		// A vibration widens neighbouring slices alike, and a step aside only one.
		narrower := from
		if to.spread.trace() < from.spread.trace() {
			narrower = to
		}
		step := to.mean.minus(from.mean)
		sides = append(sides, side{from.mean, step, step.Length(), narrower.spread})
	}
	return sides
}

// fnp is π/(2RL) ∫|u × (p − G)| ds along some sides, with G their centre of gravity and u their long axis.
func (o *ownLoop) fnp(sides []side) float64 {
	var length float64
	var centre Vector
	var inertia symmetric
	for k := range sides {
		s := &sides[k]
		middle := s.start.plus(s.step.times(0.5))
		length += s.length
		centre = centre.plus(middle.times(s.length))
		inertia.add(s.length, middle)
		inertia.add(s.length/12, s.step)
		inertia.addTimes(s.length, &s.spread)
	}
	centre = centre.times(1 / length) // Morishita eq. 8.1
	inertia.add(-length, centre)
	axis := inertia.longAxis()

	var offAxis float64
	squaredRadius := o.size * o.size / 4
	roundOffVariance := 1e-12 * squaredRadius // its root would show in a line's f_NP
	for k := range sides {
		s := &sides[k]
		start := s.start.minus(centre)
		end := start.plus(s.step)
		width := max(0, s.spread.trace()-axis.dot(s.spread.apply(axis))-roundOffVariance)
		for _, share := range [...]float64{0.25, 0.75} {
			away := axis.cross(start.plus(s.step.times(share)))
			offAxis += s.length / 2 * math.Sqrt(away.dot(away)+spreadWeight*width)
		}
		// A zigzag reaches √3 times its standard deviation.
		squaredRadius = max(squaredRadius, end.dot(end)+3*s.spread.trace())
	}
	return min(1, math.Pi/2*offAxis/(math.Sqrt(squaredRadius)*length))
}
