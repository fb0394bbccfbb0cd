package wall_test

import (
	"math"
	"math/cmplx"

	"github.com/pipewarden/pipewarden/strainrecon"
)

// bessel returns I_n(z) and K_n(z) for n = 0 and 1, each scaled by e^∓z, from their integral forms.
func bessel(z complex128) (i, k [2]complex128) {
	const steps = 4000
	for s := range steps {
		angle := math.Pi * (float64(s) + 0.5) / steps
		t := 8 * (float64(s) + 0.5) / steps
		rising := cmplx.Exp(z*complex(math.Cos(angle)-1, 0)) / steps
		falling := cmplx.Exp(z*complex(1-math.Cosh(t), 0)) * 8 / steps
		i[0] += rising
		i[1] += rising * complex(math.Cos(angle), 0)
		k[0] += falling
		k[1] += falling * complex(math.Cosh(t), 0)
	}
	return i, k
}

// swing is the exact periodic state of an insulated hollow cylinder whose bore follows e^{iωt}.
type swing struct {
	pipe strainrecon.Pipe
	q    complex128 // √(iω/a)
}

func newSwing(pipe strainrecon.Pipe, hertz float64) swing {
	return swing{pipe, cmplx.Sqrt(complex(0, 2*math.Pi*hertz/diffusivity))}
}

// shape is I0(qr) K1(qb) + K0(qr) I1(qb), and its slope.
func (s swing) shape(depth float64) (value, slope complex128) {
	outer := s.pipe.OuterDiameter / 2
	i, k := bessel(s.q * complex(outer-depth, 0))
	io, ko := bessel(s.q * complex(outer, 0))
	grow := cmplx.Exp(s.q * complex(depth, 0))
	return i[0]*ko[1]/grow + k[0]*io[1]*grow, s.q * (i[1]*ko[1]/grow - k[1]*io[1]*grow)
}

func (s swing) at(depth float64) complex128 {
	value, _ := s.shape(depth)
	bore, _ := s.shape(s.pipe.Wall)
	return value / bore
}

// gradient is dT/dr at the bore, per mm.
func (s swing) gradient() complex128 {
	value, slope := s.shape(s.pipe.Wall)
	return slope / value
}

// mean follows from the heat that crosses the bore.
func (s swing) mean() complex128 {
	outer := s.pipe.OuterDiameter / 2
	inner := outer - s.pipe.Wall
	return -s.gradient() * complex(2*inner/(outer*outer-inner*inner), 0) / (s.q * s.q)
}

// rampLags are how far the outer face and the mean trail the bore on a steady ramp, in seconds.
func rampLags(pipe strainrecon.Pipe) (outerLag, meanLag float64) {
	b := pipe.OuterDiameter / 2
	a := b - pipe.Wall
	log := math.Log(b / a)
	return (2*b*b*log - (b*b - a*a)) / (4 * diffusivity), (4*b*b*b*b*log/(b*b-a*a) - 3*b*b + a*a) / (8 * diffusivity)
}
