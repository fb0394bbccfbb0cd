package counting

import "math"

// lanes is the number of segments that a vector instruction takes at once.
const lanes = 4

// bundle holds segments, each from middle − half to middle + half, by coordinate.
// Unused lanes are zero. gradient_amd64.s relies on this layout.
type bundle struct {
	middle, half [3][lanes]float64
	length       [lanes]float64
}

// heightBias makes a segment that lies in the plane u·p = 0 count as above it, and not as 0/0.
const heightBias = 1e-300

// bundle lays the segments out for [polyline.gradient].
func (l *polyline) bundle() {
	l.bundles = resized(l.bundles, (len(l.lengths)+lanes-1)/lanes)
	l.bundles[len(l.bundles)-1] = bundle{}
	for i, length := range l.lengths {
		b := &l.bundles[i/lanes]
		k := i % lanes
		middle := l.points[i+1].plus(l.points[i]).times(0.5)
		half := l.points[i+1].minus(l.points[i]).times(0.5)
		b.middle[0][k] = middle.X
		b.middle[1][k] = middle.Y
		b.middle[2][k] = middle.Z
		b.half[0][k] = half.X
		b.half[1][k] = half.Y
		b.half[2][k] = half.Z
		b.length[k] = length
	}
}

// portableGradient is ∇F(u) = ∫ sign(u·p) p ds. Along a segment the mean of the sign is
// r = u·middle / max(|u·middle|, |u·half|), and the mean of sign(u·p) p is
// r middle + (1 − r²)/2 sign(u·half) half. That needs no branch on whether the sign changes.
func portableGradient(bundles []bundle, u Vector) (sum Vector) {
	for i := range bundles {
		b := &bundles[i]
		for k := range lanes {
			middle := Vector{b.middle[0][k], b.middle[1][k], b.middle[2][k]}
			half := Vector{b.half[0][k], b.half[1][k], b.half[2][k]}
			height := u.dot(middle) + heightBias
			rise := u.dot(half)
			r := height / max(math.Abs(height), math.Abs(rise))
			sum = sum.plus(middle.times(b.length[k] * r).plus(half.times(math.Copysign(b.length[k]*(1-r*r)/2, rise))))
		}
	}
	return sum
}
