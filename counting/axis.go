package counting

import (
	"math"

	"gonum.org/v1/gonum/mat"
)

const (
	axisTolerance = 1e-4 // no direction beats the chosen axis by a larger share
	maxClimbs     = 200
)

// probe is the objective F(u) = ∫|u·p| ds in one direction.
type probe struct {
	direction Vector
	value     float64
}

// patch is a spherical triangle of directions, with an upper bound on F in it.
type patch struct {
	corners [3]probe
	bound   float64
}

// axisSearch finds the global maximum of F by branch and bound. F is convex and
// homogeneous, so inside a patch it never exceeds the linear function through
// the corners, and |∇F(u)| is a value that the direction of ∇F(u) reaches.
type axisSearch struct {
	line     *polyline
	gradient Vector // the longest found
	// seen is F at the middles of the edges of one generation of patches, which neighbours share.
	seen           map[Vector]float64
	patches, finer []patch
}

// bestAxis returns the unit vector that maximises F, which is axis I of the improved method.
func (l *polyline) bestAxis() Vector {
	l.bundle()
	search := &l.search
	search.line = l
	search.gradient = Vector{}
	if search.seen == nil {
		search.seen = map[Vector]float64{}
	}
	clear(search.seen)
	// Starting from the path's own axes makes the search turn with the gauges.
	axes := l.inertiaAxes()
	patches := search.patches[:0]
	finer := search.finer
	for _, signs := range [][2]float64{{1, 1}, {1, -1}, {-1, 1}, {-1, -1}} { // a hemisphere, as F(−u) = F(u)
		a := search.probe(axes[2])
		b := search.probe(axes[1].times(signs[0]))
		c := search.probe(axes[0].times(signs[1]))
		patches = append(patches, newPatch(a, b, c))
	}
	for len(patches) > 0 {
		enough := search.gradient.Length() * (1 + axisTolerance)
		clear(search.seen)
		finer = finer[:0]
		for i := range patches {
			if p := &patches[i]; p.bound > enough {
				a := p.corners[0]
				b := p.corners[1]
				c := p.corners[2]
				ab := search.between(a, b)
				bc := search.between(b, c)
				ca := search.between(c, a)
				finer = append(finer, newPatch(a, ab, ca), newPatch(b, bc, ab))
				finer = append(finer, newPatch(c, ca, bc), newPatch(ab, bc, ca))
			}
		}
		patches, finer = finer, patches
	}
	search.patches = patches
	search.finer = finer
	return l.climb(search.gradient.unit())
}

func (s *axisSearch) between(a, b probe) probe { return s.probe(a.direction.plus(b.direction).unit()) }

// probe evaluates F, and keeps its gradient if that is the longest so far.
func (s *axisSearch) probe(u Vector) probe {
	value, ok := s.seen[u]
	if !ok {
		gradient := s.line.gradient(u)
		value = gradient.dot(u)
		s.seen[u] = value
		// The margin keeps round-off from choosing between the equal maxima of a symmetric path.
		if gradient.Length() > s.gradient.Length()*(1+1e-9) {
			s.gradient = gradient
		}
	}
	return probe{u, value}
}

// newPatch bounds F by the most that the linear function through the corners reaches on the patch.
func newPatch(a, b, c probe) patch {
	p := patch{corners: [3]probe{a, b, c}, bound: max(a.value, b.value, c.value)}
	volume := a.direction.dot(b.direction.cross(c.direction))
	var normals [3]Vector // of each corner's opposite edge, pointing inwards
	var slope Vector      // slope·u equals F at the corners
	for i, corner := range p.corners {
		normals[i] = p.corners[(i+1)%3].direction.cross(p.corners[(i+2)%3].direction).times(1 / volume)
		slope = slope.plus(normals[i].times(corner.value))
	}
	inside := true
	for i, normal := range normals {
		if slope.dot(normal) >= 0 {
			continue
		}
		inside = false
		// The slope points past this edge: its best may lie on the edge.
		from, to := p.corners[(i+1)%3].direction, p.corners[(i+2)%3].direction
		pole := from.cross(to).unit()
		onEdge := slope.minus(pole.times(slope.dot(pole)))
		if from.cross(onEdge).dot(pole) >= 0 && onEdge.cross(to).dot(pole) >= 0 {
			p.bound = max(p.bound, onEdge.Length())
		}
	}
	if inside {
		p.bound = slope.Length()
	}
	return p
}

// climb follows u ← ∇F/|∇F|, which never lowers F, to the nearest maximum.
func (l *polyline) climb(u Vector) Vector {
	for range maxClimbs {
		next := l.gradient(u).unit()
		if next.minus(u).Length() < 1e-12 {
			return next
		}
		u = next
	}
	return u
}

// inertiaAxes returns the eigenvectors of ∫p pᵀ ds by rising eigenvalue. Each
// points towards the first part of the path that lies clearly off centre along
// it, so that their signs too turn with the gauges.
func (l *polyline) inertiaAxes() [3]Vector {
	product := func(a1, b1, a2, b2 float64) float64 { return 2*a1*a2 + a1*b2 + b1*a2 + 2*b1*b2 }
	var xx, xy, xz, yy, yz, zz float64
	for k, length := range l.lengths {
		a, b := l.points[k], l.points[k+1]
		xx += length * product(a.X, b.X, a.X, b.X)
		xy += length * product(a.X, b.X, a.Y, b.Y)
		xz += length * product(a.X, b.X, a.Z, b.Z)
		yy += length * product(a.Y, b.Y, a.Y, b.Y)
		yz += length * product(a.Y, b.Y, a.Z, b.Z)
		zz += length * product(a.Z, b.Z, a.Z, b.Z)
	}
	axes := [3]Vector{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}
	var eigen mat.EigenSym
	if !eigen.Factorize(mat.NewSymDense(3, []float64{xx, xy, xz, xy, yy, yz, xz, yz, zz}), true) {
		return axes
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	for i := range axes {
		axes[i] = Vector{vectors.At(0, i), vectors.At(1, i), vectors.At(2, i)}
		for _, p := range l.points {
			if along := axes[i].dot(p); math.Abs(along) > 1e-6*p.Length() {
				axes[i] = axes[i].times(math.Copysign(1, along))
				break
			}
		}
	}
	return axes
}
